//! A term: the answer in a sentence, its change path, and how it stood at any version.

use maud::{Markup, html};
use serde::Deserialize;

use super::frame::{
    Page, address, changes_table, crumbs, diagram, tabs, term_link, value, version_picker,
};
use super::{Shared, Visit, api_url, change_url, history_url, term_url};
use crate::change::Severity;
use crate::diagram::{Links, Picture};
use crate::error::Result;
use crate::graph::{Id, iri};
use crate::provenance::{FateStatus, Namer, Path, Scope, Window};
use crate::store::{History, Term};
use crate::{prose, report};

const MAX_RELATIVES: usize = 24;
const MAX_AXIOMS: usize = 300;

#[derive(Deserialize)]
struct Asked {
    resource: String,
    /// `why` or `fate`.
    view: Option<String>,
    /// `table`, or else the graph.
    show: Option<String>,
    #[serde(default)]
    unfold: bool,
    /// The version to show it in.
    at: Option<String>,
    /// An earlier version, for the diagram to mark what differs.
    since: Option<String>,
}

fn picture(history: &History<'_>, path: &Path, unfold: bool, namer: &Namer<'_>) -> Markup {
    let links = Links {
        term: &|resource| term_url(history.name(), resource),
        change: &|change| change_url(history.name(), change),
    };
    Picture::new(history, path, 0, unfold, namer).svg(Some(&links))
}

pub(super) fn embedded(shared: &Shared, visit: &Visit) -> Result<Page> {
    let (history, asked): (_, Asked) = (shared.store.history(&visit.name)?, visit.parameters()?);
    let window = Window::whole(&visit.languages);
    let path = if asked.view.as_deref() == Some("fate") {
        history.fate(&asked.resource, &window)?.path
    } else {
        history.why(&asked.resource, Scope::About, &window)?.path
    };
    Ok(Page {
        is_bare: true,
        ..Page::new(
            &asked.resource,
            picture(&history, &path, asked.unfold, &Namer::new(&history, &visit.languages)),
        )
    })
}

pub(super) fn page(shared: &Shared, visit: &Visit) -> Result<Page> {
    let (history, asked): (_, Asked) = (shared.store.history(&visit.name)?, visit.parameters()?);
    let (window, namer) = (Window::whole(&visit.languages), Namer::new(&history, &visit.languages));
    let found = history.resolved(&asked.resource)?;
    let resource = found.term.iri();
    let fate = history.fate(resource, &window)?;
    let is_fate =
        asked.view.as_ref().map_or(fate.status != FateStatus::Present, |view| view == "fate");
    let path = if is_fate {
        fate.path.clone()
    } else {
        history.why(resource, Scope::About, &window)?.path
    };
    // Of two terms with one label, the name tells which is meant.
    let name = |other: &str| {
        if namer.name(other) == namer.name(resource) {
            iri::short_name(other).replace('_', " ")
        } else {
            namer.name(other)
        }
    };
    let content = html! {
        (crumbs(&history))
        h1 { (namer.name(resource)) @if fate.status != FateStatus::Present { " " span.badge.notice { (fate.status.name()) } } }
        p.identity { b { (iri::short_name(resource)) } " " (address(resource)) }
        p.lead.answer { (report::opening(&history, resource, &window, &name)) " " (report::standing(&fate, &name)) }
        @if fate.status != FateStatus::Present && !(fate.current.is_empty() && fate.candidates.is_empty()) {
            p.actions { "Go to " @for other in fate.current.iter().chain(&fate.candidates).take(12) { (term_link(&history, &namer, other, history.last())) } }
        }
        (path_section(&history, resource, &path, is_fate, &asked, visit, &namer))
        (version_section(&history, &found.term, view_name(is_fate), &asked, visit, &namer)?)
    };
    Ok(Page::new(&namer.name(resource), content).of(&history))
}

fn view_name(is_fate: bool) -> &'static str {
    if is_fate { "fate" } else { "why" }
}

fn path_section(
    history: &History<'_>,
    resource: &str,
    path: &Path,
    is_fate: bool,
    asked: &Asked,
    visit: &Visit,
    namer: &Namer<'_>,
) -> Markup {
    let (view, is_table) = (view_name(is_fate), asked.show.as_deref() == Some("table"));
    let has_foldable = path.changes.iter().filter(|change| !change.is_namespace_move()).count()
        > Picture::LONG
        && path.changes.iter().any(|change| change.severity >= Severity::Editorial);
    let query = format!("resource={}", iri::encode(resource));
    html! {
        h2 { "Change path" }
        div.toolbar {
            (tabs("Direction", &[("Where it came from", visit.with(&[("view", "why")]), !is_fate), ("What became of it", visit.with(&[("view", "fate")]), is_fate)]))
            (tabs("Form", &[("Graph", visit.with(&[("show", "")]), !is_table), ("Table", visit.with(&[("show", "table")]), is_table)]))
        }
        @if path.changes.is_empty() {
            p.empty { "It has not changed in this history. " a href=(history_url(history.name())) { "See what did" } "." }
        } @else if is_table {
            (changes_table(history, &path.changes[path.changes.len().saturating_sub(500)..], namer))
            @for cycle in &path.cycles { p.notice { "↺ " (report::cycle_sentence(cycle)) } }
        } @else {
            div.picture tabindex="0" role="region" aria-label="The change path, which scrolls" data-end[!is_fate] { (picture(history, path, asked.unfold, namer)) }
            p.legend.small.muted {
                "Time runs to the right, and each row is a term. Pick a change for its details. "
                @for severity in Severity::ALL { span.tight { span class={ "tone " (severity.name()) } { (severity.symbol()) } " " (severity.name()) } " " }
            }
        }
        p.actions.small {
            @if has_foldable && !is_table { a href=(visit.with(&[("unfold", if asked.unfold { "" } else { "true" })])) { @if asked.unfold { "Fold" } @else { "Show" } " the editorial changes" } }
            @for (text, format) in [("SVG", "svg"), ("DOT", "dot"), ("Mermaid", "mermaid"), ("JSON", "json")] { a href=(api_url(history.name(), &format!("{view}?{query}&format={format}"))) { (text) } }
            a href={ (history_url(history.name())) "/embed?" (query) "&view=" (view) } { "For an iframe" }
            a href=(api_url(history.name(), &format!("feed?{query}"))) { "Atom feed" }
        }
    }
}

fn version_section(
    history: &History<'_>,
    term: &Term,
    view: &str,
    asked: &Asked,
    visit: &Visit,
    namer: &Namer<'_>,
) -> Result<Markup> {
    let last_seen = term
        .spans()
        .last()
        .map_or(history.last(), |span| span.end.saturating_sub(1).min(history.last()));
    let at =
        asked.at.as_deref().map(|label| history.place(label)).transpose()?.unwrap_or(last_seen);
    let since = asked
        .since
        .as_deref()
        .filter(|label| !label.is_empty())
        .map(|label| history.place(label))
        .transpose()?
        .filter(|&since| since < at);
    Ok(html! {
        h2 #version { "As it stood in " (history.label(at)) }
        form.fields action="#version" {
            input type="hidden" name="resource" value=(asked.resource);
            input type="hidden" name="view" value=(view);
            (version_picker(history, "Version", "at", at))
            label { "Mark changes since" select name="since" {
                option value="" { "none" }
                @for place in 0..history.last() { option selected[since == Some(place)] value=(history.label(place)) { (history.label(place)) } }
            } }
            button { "Show" }
        }
        (diagram(history, term.iri_at(at), since, at, namer))
        @match at_version(history, term.iri_at(at), at, visit, namer) {
            Ok(shown) => (shown),
            Err(error) => p.empty { (error) ". Pick another version." },
        }
    })
}

fn at_version(
    history: &History<'_>,
    resource: &str,
    at: usize,
    visit: &Visit,
    namer: &Namer<'_>,
) -> Result<Markup> {
    let blame = history.blame(
        resource,
        &Window {
            to: Some(history.label(at).to_owned()),
            languages: visit.languages.clone(),
            ..Window::default()
        },
    )?;
    let model = history.model(at)?;
    let (hierarchy, id) = (model.hierarchy(), model.terms().find_iri(resource));
    let link = |id: Id| term_link(history, namer, model.terms().iri(id), at);
    let children: Vec<Id> = id.into_iter().flat_map(|id| hierarchy.children(id)).collect();
    // Each parent, with one way from it to the top.
    let lines =
        id.into_iter().flat_map(|id| hierarchy.parents(id)).take(MAX_RELATIVES).map(|parent| {
            let mut seen = std::collections::BTreeSet::new();
            std::iter::successors(Some(parent), |&id| hierarchy.parents(id).next())
                .take_while(|&id| seen.insert(id))
                .take(5)
                .collect::<Vec<_>>()
        });
    let lines: Vec<Vec<Id>> = lines.collect();
    Ok(html! {
        div.columns {
            section {
                h3 { "Its axioms, and the change behind each" }
                table.rows {
                    thead { tr { th { "Axiom" } th { "Since" } } }
                    tbody { @for axiom in blame.axioms.iter().take(MAX_AXIOMS) { tr {
                        td.main { (value(history, namer, &axiom.value, at)) }
                        td.tight { @match &axiom.change {
                            Some(change) => {
                                a href=(change_url(history.name(), change)) title=(change.summary) { (axiom.version) }
                                @if let Some(author) = &change.author { div.muted.small { (author) } }
                            },
                            None => span.muted { "the start" },
                        } }
                    } } }
                }
                @if blame.axioms.len() > MAX_AXIOMS { p.muted { "And " (blame.axioms.len() - MAX_AXIOMS) " more, which " code { "ontotrace blame" } " lists." } }
            }
            section {
                h3 { "Its place in the hierarchy" }
                @if lines.is_empty() && children.is_empty() { p.muted { "It has no parents and no children." } }
                @if !lines.is_empty() { h4 { "Under" } ul.relatives { @for line in &lines { li { @for (index, &id) in line.iter().enumerate() {
                    @if index == 0 { b { (link(id)) } } @else { span.small.muted { " ‹ " (link(id)) } }
                } } } } }
                @if !children.is_empty() {
                    h4 { "Over" }
                    ul.relatives { @for &child in children.iter().take(MAX_RELATIVES) { li { (link(child)) } } }
                    @if children.len() > MAX_RELATIVES { p.muted { "and " (prose::number(children.len() - MAX_RELATIVES)) " more" } }
                }
            }
        }
    })
}
