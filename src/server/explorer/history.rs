//! A history: its charts, its versions, its most changed terms, and its changes.

use maud::{Markup, html};

use super::address::Address;
use super::frame::Page;
use super::scene::Scene;
use super::visit::Visit;
use super::{charts, timeline};
use crate::change::{Place, Severity, Summary, wording};
use crate::error::Result;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{Changes, TermCount};
use crate::report::{self, headline};
use crate::service::questions::{self, ChartKind};
use crate::service::{Question, Selection, StepOptions, TermLimit, VersionRange};
use crate::store::{History, Store};

/// A page of changes has about so many rows, and folds at most so many changes into them.
const ROWS: usize = 50;
const MAX_FOLDED: usize = 2000;
/// A static site has no further pages, so its one page is longer.
const ROWS_IN_SITE: usize = 200;
const MOST_CHANGED: usize = 10;

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    let history = store.history(&visit.history)?;
    let scene = &Scene::new(&history, visit);
    let mut range: VersionRange = visit.parameters()?;
    let is_whole = range.from.is_none() && range.to.is_none();
    // A link that names only a version means the step that led to it.
    if range.from.is_none() {
        range.from = range.to.as_deref().and_then(|to| label_before(&history, to));
    }
    let (from, to) = history.places(&scene.context.window(&range))?;
    let most_changed = TermLimit { limit: Some(MOST_CHANGED) };
    let statistics = questions::Statistics::answer(&(range.clone(), most_changed), &scene.context)?;
    // In a site, the page of a span leaves out what would change with each new version.
    let has_charts = is_whole || visit.is_served();
    let content = html! {
        @if !is_whole { (scene.crumbs()) } @else if visit.is_served() {
            nav.crumbs aria-label="Where you are" { a href="./" { "Histories" } }
        }
        h1 { (history.name()) }
        p.lead {
            @if has_charts { (prose::counted(history.stored().len(), "version")) ". " }
            "From " (history.label(from)) " to " (history.label(to)) " it had "
            (headline(&statistics.summary)) "."
        }
        (actions(scene, is_whole))
        @if has_charts { (charts::over_time(scene, from, to)?) }
        div.columns {
            section { h2 { "Versions" } (timeline::render(scene, from, to)) }
            section {
                @if has_charts {
                    (charts::shares(scene, ChartKind::Contributors, &range)?)
                    (charts::shares(scene, ChartKind::Branches, &range)?)
                }
                (ranking(scene, &statistics.most_changed))
            }
        }
        (near_misses(scene, from, to)?)
        h2 #changes { "Changes" }
        @if visit.is_served() { (filters(scene, &statistics.summary, &visit.parameters()?, from, to)) }
        (changes(scene, &range, from)?)
    };
    history.check_reads()?;
    Ok(Page::new(history.name(), content).of(&history))
}

fn actions(scene: &Scene<'_>, is_whole: bool) -> Markup {
    let (name, visit) = (scene.history.name(), scene.visit);
    html! {
        p.actions {
            @if !is_whole { a href=(visit.link(Address::History)) { "The whole history" } }
            @if visit.is_served() {
                a href={ "add?history=" (iri::encode(name)) } { "Add a version" }
                a href=(scene.api_url("export?format=nquads")) download={ (name) ".nq" } { "N-Quads" }
            }
            a href=(visit.link(Address::Feed(None))) { "Atom feed" }
        }
    }
}

fn ranking(scene: &Scene<'_>, terms: &[TermCount]) -> Markup {
    html! {
        h2 { "Most changed terms" }
        @if terms.is_empty() { p.empty { "No term changed here." } }
        ol.ranking { @for term in terms { li {
            a href=(scene.term_url(&term.resource)) {
                (term.label.clone().unwrap_or_else(|| iri::short_name(&term.resource).into()))
            }
            " " span.muted.tight { (prose::counted(term.changes, "change")) }
        } } }
    }
}

fn label_before(history: &History<'_>, label: &str) -> Option<String> {
    let version = history.place(label).ok()?.previous()?;
    Some(history.label(version).to_owned())
}

fn changes(scene: &Scene<'_>, range: &VersionRange, from: Place) -> Result<Markup> {
    let visit = scene.visit;
    let steps = StepOptions { net: false, ..visit.parameters()? };
    let from = scene.history.label(from);
    let as_csv = visit.query_with(&[("cursor", ""), ("format", "csv"), ("from", from)]);
    Ok(html! { @match page_of_changes(scene, range, visit.parameters()?, &steps) {
        Err(error) => p.empty role="alert" { (error) },
        Ok(listed) if listed.total == 0 => p.empty {
            "No change fits. Pick other versions, or "
            a href={ (visit.link(Address::History)) "#changes" } { "clear the filters" } "."
        },
        Ok(listed) => {
            (scene.changes_table(&report::fold(&listed.changes)))
            nav.actions aria-label="Pages" {
                span.muted {
                    (prose::number(listed.changes.len())) " of " (prose::counted(listed.total, "change"))
                }
                @if steps.cursor.is_some() {
                    a href={ (visit.with(&[("cursor", "")])) "#changes" } { "First page" }
                }
                @if visit.is_served() {
                    @if let Some(next) = &listed.next {
                        a rel="next" href={ (visit.with(&[("cursor", next)])) "#changes" } {
                            "Next page"
                        }
                    }
                    a href=(scene.api_url(&format!("changes?{as_csv}"))) download="changes.csv" {
                        "All as CSV"
                    }
                }
            }
        }
    } })
}

/// As many changes as fold into a page of rows. A selection that cannot be read is ignored.
fn page_of_changes(
    scene: &Scene<'_>,
    range: &VersionRange,
    selection: Selection,
    steps: &StepOptions,
) -> Result<Changes> {
    let selection = if selection.query().is_ok() { selection } else { Selection::default() };
    let first = |count: usize| {
        let selection = Selection { limit: Some(count), triples: false, ..selection.clone() };
        questions::ListChanges::stored(range, &selection, steps, &scene.context)
    };
    let many = first(MAX_FOLDED)?;
    let rows = if scene.visit.is_served() { ROWS } else { ROWS_IN_SITE };
    let first_left_out = report::fold(&many.changes).get(rows).map(|edit| edit.first.place);
    match many.changes.iter().position(|change| Some(change.place) == first_left_out) {
        Some(count) => first(count),
        None => Ok(many),
    }
}

fn filters(
    scene: &Scene<'_>,
    summary: &Summary,
    selection: &Selection,
    from: Place,
    to: Place,
) -> Markup {
    let option = |value: &str, count: usize, chosen: &[String]| {
        html! {
            option value=(value) selected[chosen.iter().any(|one| one == value)] {
                (value.replace('_', " ")) " (" (prose::number(count)) ")"
            }
        }
    };
    let StepOptions { author: authors, .. } = scene.visit.parameters().unwrap_or_default();
    let kinds = [("Families", &summary.by_family), ("Types", &summary.by_type)];
    html! {
        form.fields action={ (scene.visit.path) "#changes" } {
            (scene.version_picker("From", "from", from))
            (scene.version_picker("To", "to", to))
            label { "Severity" select name="severity" {
                option value="" { "any" }
                @for severity in Severity::ALL {
                    @let count = summary.by_severity.get(&severity).copied().unwrap_or(0);
                    (option(severity.name(), count, &selection.severity))
                }
            } }
            label { "Kind" select name="type" {
                option value="" { "any" }
                @for (title, counts) in kinds {
                    optgroup label=(title) {
                        @for (name, &count) in counts { (option(name, count, &selection.types)) }
                    }
                }
            } }
            label {
                "Term" input name="resource" value=[selection.resource.first()]
                placeholder="name or id";
            }
            @if scene.history.version_view().authors().next().is_some() {
                label { "Author" input name="author" value=[authors.first()]; }
            }
            button { "Show" }
        }
    }
}

fn near_misses(scene: &Scene<'_>, from: Place, to: Place) -> Result<Markup> {
    let (history, mut all) = (scene.history, Vec::new());
    for version in from
        .steps_to(to)
        .rev()
        .take(timeline::LENGTH)
        .filter(|&version| history.stored()[version].has_suggestions)
    {
        all.extend(
            history
                .version_view()
                .details(version)?
                .suggestions
                .into_iter()
                .map(|suggestion| (version, suggestion)),
        );
    }
    Ok(html! { @if !all.is_empty() { details.panel open[all.len() <= 3] {
        summary { (prose::counted(all.len(), "possible successor")) " to review" }
        p.muted {
            "These terms were deleted, and another may stand in for each, but that is not sure."
            @if scene.visit.is_served() { " Confirm a pair to join their histories." }
        }
        table.rows { @for (version, suggestion) in all.iter().take(100) { tr {
            td.tight { (history.label(*version)) }
            td.main {
                (scene.term_link(&suggestion.source, *version)) " → "
                (scene.term_link(&suggestion.target, *version))
                div.muted.small {
                    (prose::capitalised(wording::strength(suggestion.confidence))) ": "
                    (suggestion.evidence.join("; "))
                }
            }
            td.tight {
                @let sources = std::slice::from_ref(&suggestion.source);
                @let targets = std::slice::from_ref(&suggestion.target);
                (scene.verdict_buttons(*version, sources, targets, true))
            }
        } } }
    } } })
}
