//! A term: the answer in a sentence, its change path, and how it stood at any version.

use maud::{Markup, html};
use serde::Deserialize;

use super::address::{Address, View};
use super::frame::{Page, iri_link, tabs};
use super::scene::Scene;
use super::visit::Visit;
use super::{background, inferred, standing};
use crate::change::{Place, Severity};
use crate::diagram::{Links, Picture};
use crate::error::Result;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{Fate, FateStatus, Lifetime, Path};
use crate::report::{self, Sweep};
use crate::service::{Context, Question, VersionRange, questions};
use crate::store::{History, Store, Term};

const MAX_ROWS: usize = 500;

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

fn lifetime_url(scene: &Scene<'_>, resource: &str, version: Option<&str>) -> String {
    let at = version.map(str::to_owned);
    scene.visit.link(Address::Term { resource: resource.to_owned(), view: None, at })
}

fn picture(scene: &Scene<'_>, path: &Path, unfold: bool) -> Markup {
    let links = Links {
        term: &|resource, version| lifetime_url(scene, resource, version),
        change: &|change| scene.change_url(change),
    };
    Picture::new(scene.history, path, Place::FIRST, unfold, &scene.namer).svg(Some(&links))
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
pub(super) fn embedded(store: &Store, visit: &Visit) -> Result<Page> {
    let history = store.history(&visit.history)?;
    let scene = &Scene::new(&history, visit);
    let context = &scene.context;
    let parameters: PageParameters = visit.parameters()?;
    let subject = Subject::find(&parameters, context)?;
    let path = match parameters.view.as_deref().map_or(View::Why, View::named) {
        View::Why => subject.path_back(context)?,
        View::Fate => subject.fate(context)?.path,
    };
    let content = picture(scene, &path, parameters.unfold);
    Ok(Page { is_bare: true, ..Page::new(&parameters.resource, content) })
}

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    let history = store.history(&visit.history)?;
    let scene = &Scene::new(&history, visit);
    let context = &scene.context;
    let parameters: PageParameters = visit.parameters()?;
    let subject = Subject::find(&parameters, context)?;
    let (resource, fate) = (subject.term.iri(), subject.fate(context)?);
    let (window, namer) = (context.window(&subject.range(View::Why)), &scene.namer);
    let view = parameters.view.as_deref().map_or(usual_view(&fate), View::named);
    let at = shown_version(&history, &subject.term, &parameters)?;
    let path = match view {
        View::Why => subject.path_back(context)?,
        View::Fate => fate.path.clone(),
    };
    let label = fate.label.as_deref().map(|label| prose::one_line(label, 200));
    let title = label.unwrap_or_else(|| iri::short_name(resource).into());
    // Another term with the same label is told apart by its short name.
    let name_at = |other: &str, version: Place| {
        let short = iri::short_name(other);
        let name = namer.label_at(other, version).unwrap_or_else(|| short.to_string());
        if name == title { short.replace('_', " ") } else { name }
    };
    let name = |other: &str| name_at(other, history.last());
    let gist = report::Gist::of(&path);
    let mut sentences = Vec::from_iter(gist.as_ref().and_then(|gist| gist.absorbed(&name)));
    sentences.push(report::opening(&history, resource, &window, &name_at));
    // That a term is no longer in use matters more than where it came from.
    let position = if fate.status == FateStatus::Present { sentences.len() } else { 0 };
    sentences.insert(position, report::standing(&fate, &name));
    let turning_point = gist.and_then(|gist| gist.turning_point());
    let content = html! {
        (scene.crumbs())
        h1 {
            (title)
            @if fate.status != FateStatus::Present {
                " " span.badge.notice { (fate.status.name()) }
            }
        }
        p.identity { b { (iri::short_name(resource)) } " " (iri_link(resource)) }
        (standing::definition(scene, subject.term.iri_at(at), at))
        p.lead.answer { (sentences.join(" ")) }
        @if let Some(change) = turning_point.filter(|change| change.has_background()) {
            p { a href=(scene.change_url(change)) { (change.summary) } }
            dl.facts { (background::facts(change, &history)) }
        }
        (ways_on(scene, &fate))
        (other_lifetimes(scene, &subject))
        h2 { "Change path" }
        (toolbar(scene, &fate, view, &parameters))
        (path_section(scene, &subject, &path, view, &parameters))
        (version_section(scene, &subject.term, view, &parameters)?)
    };
    Ok(Page::new(&title, content).of(&history))
}

fn usual_view(fate: &Fate) -> View {
    if fate.status == FateStatus::Present { View::Why } else { View::Fate }
}

/// Links to what stands for a term now, or may.
fn ways_on(scene: &Scene<'_>, fate: &Fate) -> Markup {
    let link = |other: &str| scene.term_link(other, scene.history.last());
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

fn other_lifetimes(scene: &Scene<'_>, subject: &Subject) -> Markup {
    html! {
        @if !subject.others.is_empty() {
            p.notice {
                "This id has also stood for "
                (prose::counted(subject.others.len(), "other term")) ":"
            }
            ul.relatives { @for other in subject.others.iter().rev() { li {
                a href=(lifetime_url(scene, subject.term.iri(), Some(&other.last))) {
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

fn toolbar(scene: &Scene<'_>, fate: &Fate, view: View, parameters: &PageParameters) -> Markup {
    let visit = scene.visit;
    let direction = |text, other: View| {
        let view_in_site = (other != usual_view(fate)).then_some(other);
        let (resource, at) = (parameters.resource.clone(), parameters.at.clone());
        let url = match visit.is_served() {
            true => visit.with(&[("view", other.name())]),
            false => visit.link(Address::Term { resource, view: view_in_site, at }),
        };
        (text, url, other == view)
    };
    let directions =
        [direction("Where it came from", View::Why), direction("What became of it", View::Fate)];
    let is_table = parameters.show.as_deref() == Some("table");
    let forms = [
        ("Graph", visit.with(&[("show", "")]), !is_table),
        ("Table", visit.with(&[("show", "table")]), is_table),
    ];
    html! {
        div.toolbar { (tabs("Direction", &directions)) @if visit.is_served() { div.off-phone { (tabs("Form", &forms)) } } }
    }
}

fn path_section(
    scene: &Scene<'_>,
    subject: &Subject,
    path: &Path,
    view: View,
    parameters: &PageParameters,
) -> Markup {
    let (visit, is_fate) = (scene.visit, view == View::Fate);
    let is_table = parameters.show.as_deref() == Some("table");
    let has_foldable = path.folded().contains(&true);
    let table = || {
        let latest = &path.changes[path.changes.len().saturating_sub(MAX_ROWS)..];
        scene.changes_table(&latest.iter().map(Sweep::single).collect::<Vec<_>>())
    };
    html! {
        @if path.changes.is_empty() {
            p.empty {
                "It has not changed in this history. " a href=(visit.link(Address::History)) {
                    "See what did"
                }
                "."
            }
        } @else if is_table {
            (table())
            @for cycle in &path.cycles { p.notice { "↺ " (report::cycle_sentence(cycle)) } }
        } @else {
            div.picture.off-phone[visit.is_served()] tabindex="0" role="region"
                aria-label="The change path, which scrolls"
                data-end[!is_fate] {
                (picture(scene, path, parameters.unfold))
            }
            p.legend.small.muted.off-phone[visit.is_served()] {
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
            @if visit.is_served() {
                div.on-phone { (table()) }
            } @else {
                details.all { summary { "As a table" } (table()) }
            }
        }
        p.actions.small {
            @if has_foldable && !is_table && visit.is_served() {
                a href=(visit.with(&[("unfold", if parameters.unfold { "" } else { "true" })])) {
                    @if parameters.unfold { "Fold" } @else { "Show" } " the editorial changes"
                }
            }
            @if visit.is_served() { (other_formats(scene, subject, view)) }
            a href=(visit.link(Address::Feed(Some(subject.term.iri().to_owned())))) { "Atom feed" }
        }
    }
}

/// Links to the same change path outside this page.
fn other_formats(scene: &Scene<'_>, subject: &Subject, view: View) -> Markup {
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
            a href=(scene.api_url(&format!("{view}?{query}{range}&format={format}"))) { (text) }
        }
        a href={ (scene.visit.link(Address::History)) "/embed?" (query) (at) "&view=" (view) } {
            "For an iframe"
        }

    }
}

/// The version to show a term in: the one that was asked for, or else the last that has it.
fn shown_version(history: &History<'_>, term: &Term, parameters: &PageParameters) -> Result<Place> {
    let end = term.spans().last().map_or(Place::NEVER, |span| span.end);
    let last_seen = end.previous_or_first().min(history.last());
    parameters.at.as_deref().map_or(Ok(last_seen), |label| history.place(label))
}

fn version_section(
    scene: &Scene<'_>,
    term: &Term,
    view: View,
    parameters: &PageParameters,
) -> Result<Markup> {
    let history = scene.history;
    let at = shown_version(history, term, parameters)?;
    let since = match parameters.since.as_deref() {
        None | Some("") => None,
        Some(label) => Some(history.place(label)?).filter(|&since| since < at),
    };
    Ok(html! {
        h2 #version {
            @if at == history.last() && !scene.visit.is_served() { "As it stands now" }
            @else { "As it stood in " (history.label(at)) }
        }
        @if scene.visit.is_served() {
            form.fields action={ (scene.visit.path) "#version" } {
                input type="hidden" name="resource" value=(parameters.resource);
                input type="hidden" name="view" value=(view.name());
                (scene.version_picker("Version", "at", at))
                label { "Mark changes since" select name="since" {
                    option value="" { "none" }
                    @for version in Place::all(history.last().index()) {
                        option selected[since == Some(version)] value=(history.label(version)) {
                            (history.label(version))
                        }
                    }
                } }
                button { "Show" }
            }
        }
        (scene.diagram(term.iri_at(at), since, at))
        @match standing::axioms_and_relatives(scene, term.iri_at(at), at) {
            Ok(shown) => (shown),
            Err(error) => p.empty { (error) "." },
        }
        (inferred::parents(scene, term.iri_at(at), at))
    })
}
