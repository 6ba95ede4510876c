//! A history: its versions, its most changed terms, and its changes.

use maud::{Markup, html};

use super::frame::{Page, changes_table, term_link, verdict_buttons, version_picker};
use super::urls::{api_url, term_url};
use super::visit::Visit;
use crate::change::{Severity, Summary, family_rank, wording};
use crate::error::Result;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{Changes, Namer, TermCount};
use crate::report::{badge, headline};
use crate::server::state::Shared;
use crate::service::{
    Context, Question, Selection, StepOptions, TermLimit, VersionRange, questions,
};
use crate::store::{History, Stored};

const PAGE_SIZE: usize = 50;
const MOST_CHANGED: usize = 10;
/// How many versions the timeline shows at most.
const TIMELINE: usize = 30;

pub(super) fn page(shared: &Shared, visit: &Visit) -> Result<Page> {
    let history = shared.store.history(&visit.history)?;
    let context = Context::new(&history, &visit.options);
    let mut range: VersionRange = visit.parameters()?;
    let selection: Selection = visit.parameters()?;
    let StepOptions { cursor, .. } = visit.parameters()?;
    // A link that names only a version means the step that led to it.
    if range.from.is_none() {
        range.from = range.to.as_deref().and_then(|to| label_before(&history, to));
    }
    let (from, to) = history.places(&context.window(&range))?;
    let most_changed = TermLimit { limit: Some(MOST_CHANGED) };
    let statistics = questions::Statistics::answer(&(range.clone(), most_changed), &context)?;
    let listed = page_of_changes(&context, &range, &selection, cursor.clone());
    let namer = context.namer();
    let content = html! {
        nav.crumbs aria-label="Where you are" { a href="/" { "Histories" } }
        h1 { (history.name()) }
        p.lead {
            (prose::counted(history.stored().len(), "version")) ". From " (history.label(from))
            " to " (history.label(to)) ": " (headline(&statistics.summary)) "."
        }
        p.actions {
            a href={ "/add?history=" (iri::encode(history.name())) } { "Add a version" }
            a href=(api_url(history.name(), "feed")) { "Atom feed" }
            a href=(api_url(history.name(), "export?format=nquads"))
                download={ (history.name()) ".nq" } {
                "N-Quads"
            }
        }
        div.columns {
            section { h2 { "Versions" } (timeline(&history, visit, from, to)) }
            section {
                (ranking(history.name(), &statistics.most_changed))
            }
        }
        (near_misses(&history, &namer, from, to)?)
        h2 #changes { "Changes" }
        (filters(&history, &statistics.summary, &selection, from, to))
        @match listed {
            Err(error) => p.empty role="alert" { (error) },
            Ok(listed) if listed.total == 0 => p.empty {
                "No change fits. Pick other versions, or " a href="?#changes" {
                    "clear the filters"
                }
                "."
            },
            Ok(listed) => {
                (changes_table(&history, &listed.changes, &namer))
                nav.actions aria-label="Pages" {
                    span.muted {
                        (listed.changes.len()) " of " (prose::counted(listed.total, "change"))
                    }
                    @if cursor.is_some() {
                        a href={ (visit.with(&[("cursor", "")])) "#changes" } { "First page" }
                    }
                    @if let Some(next) = &listed.next {
                        a rel="next" href={ (visit.with(&[("cursor", next)])) "#changes" } {
                            "Next page"
                        }
                    }
                    a href=(csv_url(&history, visit, from)) download="changes.csv" { "All as CSV" }
                }
            }
        }
    };
    history.check_reads()?;
    Ok(Page::new(history.name(), content).of(&history))
}

fn ranking(history: &str, terms: &[TermCount]) -> Markup {
    html! {
        h2 { "Most changed terms" }
        @if terms.is_empty() {
            p.empty { "Nothing changed here. Add a later version, or pick others below." }
        }
        ol.ranking { @for term in terms { li {
            a href=(term_url(history, &term.resource)) {
                (term.label.clone().unwrap_or_else(|| iri::short_name(&term.resource).into()))
            }
            " " span.muted.tight { (prose::counted(term.changes, "change")) }
        } } }
    }
}

/// The address of all the changes that pass the page's filters, as CSV.
fn csv_url(history: &History<'_>, visit: &Visit, from: usize) -> String {
    let query = visit.with(&[("cursor", ""), ("format", "csv"), ("from", history.label(from))]);
    api_url(history.name(), &format!("changes{query}"))
}

fn label_before(history: &History<'_>, label: &str) -> Option<String> {
    let version = history.place(label).ok()?.checked_sub(1)?;
    Some(history.label(version).to_owned())
}

/// The changes for the table. A selection that cannot be read is ignored.
fn page_of_changes(
    context: &Context<'_>,
    range: &VersionRange,
    selection: &Selection,
    cursor: Option<String>,
) -> Result<Changes> {
    let selection =
        if selection.query().is_ok() { selection.clone() } else { Selection::default() };
    let selection = Selection { limit: Some(PAGE_SIZE), triples: false, ..selection };
    questions::ListChanges::stored(range, &selection, &StepOptions { net: false, cursor }, context)
}

fn timeline(history: &History<'_>, visit: &Visit, from: usize, to: usize) -> Markup {
    let end = if history.stored().len() <= TIMELINE { history.last() } else { to };
    let shown = &history.stored()[(end + 1).saturating_sub(TIMELINE)..=end];
    let most = shown.iter().map(|stored| stored.version.changes).max().unwrap_or(0).max(1);
    let range_url = |from: usize, to: usize| {
        visit.with(&[("from", history.label(from)), ("to", history.label(to)), ("cursor", "")])
    };
    html! {
        ol.timeline { @for stored in shown.iter().rev() {
            @let (version, summary) = (&stored.version, stored.summary());
            li.chosen[from + 1 == to && stored.place == to && history.last() > 1] {
                div {
                    @if stored.place == 0 { b { (version.label) } } @else {
                        a href={ (range_url(stored.place - 1, stored.place)) "#changes" } {
                            b { (version.label) }
                        }
                    }
                    @let day = version.date.as_ref().map(|date| format!("{date:.10}"));
                    @let day = day.filter(|day| *day != version.label);
                    @for fact in day.iter().chain(&version.author) {
                        span.muted.small { " · " (fact) }
                    }
                }
                @if let Some(comment) = &version.comment {
                    div.small { (prose::one_line(comment, 160)) }
                }
                @if stored.place == 0 {
                    div.muted.small {
                        "The first version"
                        @if let Some(triples) = version.triples {
                            ", " (prose::counted(triples, "triple"))
                        }
                    }
                } @else { (step(stored, &summary, most)) }
            }
        } }
        @if shown[0].place > 0 { a href=(range_url(0, shown[0].place)) { "Earlier versions" } }
    }
}

fn step(stored: &Stored, summary: &Summary, most: usize) -> Markup {
    let mut families: Vec<(&String, &usize)> = summary.by_family.iter().collect();
    families.sort_by_key(|(family, _)| family_rank(family));
    let tallies: Vec<String> = families
        .iter()
        .map(|(family, count)| format!("{}\u{a0}{family}", prose::number(**count)))
        .collect();
    let bars = summary.by_severity.iter().scan(0.0, |left, (&severity, &count)| {
        let width = 100.0 * count as f64 / most as f64;
        *left += width;
        Some((severity, *left - width, width))
    });
    html! {
        svg.bar aria-hidden="true" {
            @for (severity, left, width) in bars {
                rect class=(severity.name()) x=(format!("{left:.2}%"))
                    width=(format!("{:.2}%", width.max(0.4))) height="100%" {}
            }
        }
        div.small {
            @for (&severity, &count) in &summary.by_severity {
                span.tally { (badge(severity)) " " (prose::number(count)) } " "
            }
            @if stored.version.changes == 0 { span.muted { "No changes" } }
        }
        div.muted.small { (tallies.join(" · ")) }
    }
}

fn filters(
    history: &History<'_>,
    summary: &Summary,
    selection: &Selection,
    from: usize,
    to: usize,
) -> Markup {
    let option = |value: &str, count: usize, chosen: &[String]| {
        html! {
            option value=(value) selected[chosen.iter().any(|one| one == value)] {
                (value.replace('_', " ")) " (" (prose::number(count)) ")"
            }
        }
    };
    let kinds = [("Families", &summary.by_family), ("Types", &summary.by_type)];
    html! {
        form.fields action="#changes" {
            (version_picker(history, "From", "from", from))
            (version_picker(history, "To", "to", to))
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
            button { "Show" }
        }
    }
}

fn near_misses(history: &History<'_>, namer: &Namer<'_>, from: usize, to: usize) -> Result<Markup> {
    let mut all = Vec::new();
    for version in (from + 1..=to)
        .rev()
        .take(TIMELINE)
        .filter(|&version| history.stored()[version].has_suggestions)
    {
        all.extend(
            history
                .details(version)?
                .suggestions
                .into_iter()
                .map(|suggestion| (version, suggestion)),
        );
    }
    Ok(html! { @if !all.is_empty() { details.panel open[all.len() <= 3] {
        summary { (prose::counted(all.len(), "possible rename")) " to review" }
        p.muted {
            "These terms went and came in the same step and look alike, but not enough to be "
            "sure. Confirm a pair to join their histories."
        }
        table.rows { @for (version, suggestion) in all.iter().take(100) { tr {
            td.tight { (history.label(*version)) }
            td.main {
                (term_link(history, namer, &suggestion.source, *version)) " → "
                (term_link(history, namer, &suggestion.target, *version))
                div.muted.small {
                    (prose::capitalised(wording::strength(suggestion.confidence))) ": "
                    (suggestion.evidence.join("; "))
                }
            }
            td.tight {
                @let sources = std::slice::from_ref(&suggestion.source);
                @let targets = std::slice::from_ref(&suggestion.target);
                (verdict_buttons(history, history.label(*version), sources, targets, true))
            }
        } } }
    } } })
}
