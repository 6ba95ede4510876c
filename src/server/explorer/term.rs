//! A term: the answer in a sentence, its change path, and how it stood at any version.

use maud::{Markup, html};
use serde::Deserialize;

use super::frame::{
    Page, address, changes_table, crumbs, diagram, tabs, term_link, value, version_picker,
};
use super::urls::{api_url, change_url, history_url, term_url};
use super::visit::Visit;
use crate::change::Severity;
use crate::diagram::{Links, Picture};
use crate::error::Result;
use crate::graph::{Id, iri};
use crate::provenance::{Fate, FateStatus, Lifetime, Namer, Path};
use crate::server::state::Shared;
use crate::service::{Context, Question, TermName, VersionRange, questions};
use crate::store::{History, Term};
use crate::{prose, report};

const MAX_RELATIVES: usize = 24;
const MAX_AXIOMS: usize = 300;

#[derive(Deserialize)]
struct PageParameters {
    resource: String,
    /// `why` or `fate`.
    view: Option<String>,
    /// `table`, or else the graph.
    show: Option<String>,
    #[serde(default)]
    unfold: bool,
    /// The version to show it in. Of several terms that have had the IRI, it chooses one.
    at: Option<String>,
    /// An earlier version, for the diagram to mark what differs.
    since: Option<String>,
}

fn lifetime_url(history: &History<'_>, resource: &str, version: Option<&str>) -> String {
    let at = version.map(|version| format!("&at={}", iri::encode(version)));
    term_url(history.name(), resource) + &at.unwrap_or_default()
}

fn picture(history: &History<'_>, path: &Path, unfold: bool, namer: &Namer<'_>) -> Markup {
    let links = Links {
        term: &|resource, version| lifetime_url(history, resource, version),
        change: &|change| change_url(history.name(), change),
    };
    Picture::new(history, path, 0, unfold, namer).svg(Some(&links))
}

/// Which way the change path runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    /// Back to where the term came from.
    Why,
    /// On to what became of it.
    Fate,
}

impl View {
    fn named(name: &str) -> Self {
        if name == "fate" { Self::Fate } else { Self::Why }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Why => "why",
            Self::Fate => "fate",
        }
    }
}

/// The term that a page is about.
struct Subject {
    term: Term,
    /// Its own time, if other terms have had its IRI.
    lifetime: Option<Lifetime>,
    others: Vec<Lifetime>,
}

impl Subject {
    fn find(parameters: &PageParameters, context: &Context<'_>) -> Result<Self> {
        let (history, languages) = (context.history, &context.languages);
        let at = parameters.at.as_deref().map_or(Ok(history.last()), |at| history.place(at))?;
        let followed = history.follow(history.resolved(&parameters.resource)?, at, languages)?;
        let (term, others) = (followed.life.term, followed.others);
        let lifetime = (!others.is_empty()).then(|| history.lifetime(&term, languages));
        Ok(Self { term, lifetime, others })
    }

    /// The range in which a question about the IRI is about this term.
    fn range(&self, view: View) -> VersionRange {
        match (&self.lifetime, view) {
            (None, _) => VersionRange::default(),
            (Some(own), View::Why) => VersionRange { from: None, to: Some(own.last.clone()) },
            (Some(own), View::Fate) => VersionRange { from: Some(own.from.clone()), to: None },
        }
    }

    fn fate(&self, context: &Context<'_>) -> Result<Fate> {
        let parameters = questions::Fate::about(self.term.iri(), self.range(View::Fate));
        questions::Fate::answer(&parameters, context)
    }

    fn path_back(&self, context: &Context<'_>) -> Result<Path> {
        let parameters = questions::Why::about(self.term.iri(), self.range(View::Why));
        Ok(questions::Why::answer(&parameters, context)?.path)
    }
}

/// The change path alone, for an iframe.
pub(super) fn embedded(shared: &Shared, visit: &Visit) -> Result<Page> {
    let history = shared.store.history(&visit.history)?;
    let context = Context::new(&history, &visit.options);
    let parameters: PageParameters = visit.parameters()?;
    let subject = Subject::find(&parameters, &context)?;
    let path = match parameters.view.as_deref().map_or(View::Why, View::named) {
        View::Why => subject.path_back(&context)?,
        View::Fate => subject.fate(&context)?.path,
    };
    let content = picture(&history, &path, parameters.unfold, &context.namer());
    Ok(Page { is_bare: true, ..Page::new(&parameters.resource, content) })
}

pub(super) fn page(shared: &Shared, visit: &Visit) -> Result<Page> {
    let history = shared.store.history(&visit.history)?;
    let context = Context::new(&history, &visit.options);
    let parameters: PageParameters = visit.parameters()?;
    let subject = Subject::find(&parameters, &context)?;
    let (resource, fate) = (subject.term.iri(), subject.fate(&context)?);
    let (window, namer) = (context.window(&subject.range(View::Why)), context.namer());
    let default_view = if fate.status == FateStatus::Present { View::Why } else { View::Fate };
    let view = parameters.view.as_deref().map_or(default_view, View::named);
    let path = match view {
        View::Why => subject.path_back(&context)?,
        View::Fate => fate.path.clone(),
    };
    let label = fate.label.as_deref().map(|label| prose::one_line(label, 200));
    let title = label.unwrap_or_else(|| iri::short_name(resource).into());
    // Another term with the same label is told apart by its short name.
    let name_at = |other: &str, version: usize| {
        let short = iri::short_name(other);
        let name = namer.label_at(other, version).unwrap_or_else(|| short.to_string());
        if name == title { short.replace('_', " ") } else { name }
    };
    let content = html! {
        (crumbs(&history))
        h1 {
            (title)
            @if fate.status != FateStatus::Present {
                " " span.badge.notice { (fate.status.name()) }
            }
        }
        p.identity { b { (iri::short_name(resource)) } " " (address(resource)) }
        p.lead.answer {
            (report::opening(&history, resource, &window, &name_at)) " "
            (report::standing(&fate, &|other| name_at(other, history.last())))
        }
        (ways_on(&history, &fate, &namer))
        (other_lifetimes(&history, &subject))
        (path_section(&history, &subject, &path, view, &parameters, visit, &namer))
        (version_section(&context, &subject.term, view, &parameters)?)
    };
    Ok(Page::new(&title, content).of(&history))
}

/// Links to what stands for a term now, or may.
fn ways_on(history: &History<'_>, fate: &Fate, namer: &Namer<'_>) -> Markup {
    let link = |other: &str| term_link(history, namer, other, history.last());
    html! {
        @if fate.status != FateStatus::Present &&
            !(fate.current.is_empty() && fate.candidates.is_empty()) {
            p.actions {
                "Go to "
                @for other in fate.current.iter().chain(&fate.candidates).take(12) { (link(other)) }
            }
        }
        @for suggestion in &fate.suggestions {
            p { "Consider " (link(&suggestion.target)) span.muted { (report::reasons(suggestion)) } }
        }
    }
}

fn other_lifetimes(history: &History<'_>, subject: &Subject) -> Markup {
    html! {
        @if !subject.others.is_empty() {
            p.notice {
                "This id has also stood for "
                (prose::counted(subject.others.len(), "other term")) ":"
            }
            ul.relatives { @for other in subject.others.iter().rev() { li {
                a href=(lifetime_url(history, subject.term.iri(), Some(&other.last))) {
                    (other.label.as_deref().unwrap_or("a term with no label"))
                }
                span.small.muted {
                    " from " (other.from)
                    @if let Some(until) = &other.until { ", gone in " (until) }
                }
            } } }
        }
    }
}

fn path_section(
    history: &History<'_>,
    subject: &Subject,
    path: &Path,
    view: View,
    parameters: &PageParameters,
    visit: &Visit,
    namer: &Namer<'_>,
) -> Markup {
    let is_fate = view == View::Fate;
    let is_table = parameters.show.as_deref() == Some("table");
    let has_foldable = path.changes.iter().filter(|change| !change.is_namespace_move()).count()
        > Picture::LONG
        && path.changes.iter().any(|change| change.severity >= Severity::Editorial);
    let directions = [
        ("Where it came from", visit.with(&[("view", "why")]), !is_fate),
        ("What became of it", visit.with(&[("view", "fate")]), is_fate),
    ];
    let forms = [
        ("Graph", visit.with(&[("show", "")]), !is_table),
        ("Table", visit.with(&[("show", "table")]), is_table),
    ];
    html! {
        h2 { "Change path" }
        div.toolbar { (tabs("Direction", &directions)) (tabs("Form", &forms)) }
        @if path.changes.is_empty() {
            p.empty {
                "It has not changed in this history. " a href=(history_url(history.name())) {
                    "See what did"
                }
                "."
            }
        } @else if is_table {
            (changes_table(history, &path.changes[path.changes.len().saturating_sub(500)..], namer))
            @for cycle in &path.cycles { p.notice { "↺ " (report::cycle_sentence(cycle)) } }
        } @else {
            div.picture tabindex="0" role="region" aria-label="The change path, which scrolls"
                data-end[!is_fate] {
                (picture(history, path, parameters.unfold, namer))
            }
            p.legend.small.muted {
                "Time runs to the right, and each row is a term. Pick a change for its details. "
                @for severity in Severity::ALL {
                    span.tight {
                        span class={ "tone " (severity.name()) } {
                            (severity.symbol())
                        }
                        " " (severity.name())
                    }
                    " "
                }
            }
        }
        p.actions.small {
            @if has_foldable && !is_table {
                a href=(visit.with(&[("unfold", if parameters.unfold { "" } else { "true" })])) {
                    @if parameters.unfold { "Fold" } @else { "Show" } " the editorial changes"
                }
            }
            (other_formats(history.name(), subject, view))
        }
    }
}

/// Links to the same change path outside this page.
fn other_formats(history: &str, subject: &Subject, view: View) -> Markup {
    let query = format!("resource={}", iri::encode(subject.term.iri()));
    let pair = |name: &str, version: Option<&String>| {
        version.map(|version| format!("&{name}={}", iri::encode(version))).unwrap_or_default()
    };
    let VersionRange { from, to } = subject.range(view);
    let range = pair("from", from.as_ref()) + &pair("to", to.as_ref());
    let (at, view) = (pair("at", subject.lifetime.as_ref().map(|own| &own.last)), view.name());
    let formats = [("SVG", "svg"), ("DOT", "dot"), ("Mermaid", "mermaid"), ("JSON", "json")];
    html! {
        @for (text, format) in formats {
            a href=(api_url(history, &format!("{view}?{query}{range}&format={format}"))) { (text) }
        }
        a href={ (history_url(history)) "/embed?" (query) (at) "&view=" (view) } { "For an iframe" }
        a href=(api_url(history, &format!("feed?{query}"))) { "Atom feed" }
    }
}

fn version_section(
    context: &Context<'_>,
    term: &Term,
    view: View,
    parameters: &PageParameters,
) -> Result<Markup> {
    let history = context.history;
    let last_seen = term
        .spans()
        .last()
        .map_or(history.last(), |span| span.end.saturating_sub(1).min(history.last()));
    let at = match &parameters.at {
        Some(label) => history.place(label)?,
        None => last_seen,
    };
    let since = match parameters.since.as_deref() {
        None | Some("") => None,
        Some(label) => Some(history.place(label)?).filter(|&since| since < at),
    };
    Ok(html! {
        h2 #version { "As it stood in " (history.label(at)) }
        form.fields action="#version" {
            input type="hidden" name="resource" value=(parameters.resource);
            input type="hidden" name="view" value=(view.name());
            (version_picker(history, "Version", "at", at))
            label { "Mark changes since" select name="since" {
                option value="" { "none" }
                @for version in 0..history.last() {
                    option selected[since == Some(version)] value=(history.label(version)) {
                        (history.label(version))
                    }
                }
            } }
            button { "Show" }
        }
        (diagram(context, term.iri_at(at), since, at))
        @match at_version(context, term.iri_at(at), at) {
            Ok(shown) => (shown),
            Err(error) => p.empty { (error) ". Pick another version." },
        }
    })
}

/// A term's axioms and its relatives in one version.
fn at_version(context: &Context<'_>, resource: &str, at: usize) -> Result<Markup> {
    let (history, namer) = (context.history, &context.namer());
    let range = VersionRange { from: None, to: Some(history.label(at).to_owned()) };
    let blame = questions::Blame::answer(&(TermName::new(resource), range), context)?;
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
                                a href=(change_url(history.name(), change)) title=(change.summary) {
                                    (axiom.version)
                                }
                                @if let Some(author) = &change.author {
                                    div.muted.small { (author) }
                                }
                            },
                            None => span.muted { "the start" },
                        } }
                    } } }
                }
                @if blame.axioms.len() > MAX_AXIOMS {
                    p.muted {
                        "And " (blame.axioms.len() - MAX_AXIOMS) " more, which " code {
                            "ontotrace blame"
                        }
                        " lists."
                    }
                }
            }
            (relatives(context, resource, at)?)
        }
    })
}

/// The parents and children of a term in one version.
fn relatives(context: &Context<'_>, resource: &str, at: usize) -> Result<Markup> {
    let (history, namer) = (context.history, &context.namer());
    let model = history.model(at)?;
    let (hierarchy, id) = (model.hierarchy(), model.terms().find_iri(resource));
    let link = |id: Id| term_link(history, namer, model.terms().iri(id), at);
    let children: Vec<Id> = id.into_iter().flat_map(|id| hierarchy.children(id)).collect();
    // A line is a parent, followed by one chain of its ancestors. The hierarchy may have a cycle.
    let line_from = |parent: Id| -> Vec<Id> {
        let mut seen = std::collections::BTreeSet::new();
        let ancestors = std::iter::successors(Some(parent), |&id| hierarchy.parents(id).next());
        ancestors.take_while(|&id| seen.insert(id)).take(5).collect()
    };
    let parents = id.into_iter().flat_map(|id| hierarchy.parents(id));
    let lines: Vec<Vec<Id>> = parents.take(MAX_RELATIVES).map(line_from).collect();
    Ok(html! {
        section {
            h3 { "Its place in the hierarchy" }
            @if lines.is_empty() && children.is_empty() {
                p.muted { "It has no parents and no children." }
            }
            @if !lines.is_empty() {
                h4 { "Under" }
                ul.relatives { @for line in &lines { li {
                    b { (link(line[0])) }
                    @for &id in &line[1..] { span.small.muted { " ‹ " (link(id)) } }
                } } }
            }
            @if !children.is_empty() {
                h4 { "Over" }
                ul.relatives {
                    @for &child in children.iter().take(MAX_RELATIVES) { li { (link(child)) } }
                }
                @if children.len() > MAX_RELATIVES {
                    p.muted { "and " (prose::number(children.len() - MAX_RELATIVES)) " more" }
                }
            }
        }
    })
}
