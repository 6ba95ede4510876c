//! What all pages have around their content, and the parts that several of them use.

use maud::{DOCTYPE, Markup, html};

use super::urls::{api_url, change_url, history_url, term_url};
use crate::change::wording::{self, Style};
use crate::change::{Change, Piece, Value};
use crate::graph::{iri, ns};
use crate::prose;
use crate::provenance::Namer;
use crate::report::{badge, remarks};
use crate::service::{Context, Question, TermName, VersionRange, questions};
use crate::store::History;

pub(super) struct Page {
    pub(super) title: String,
    pub(super) content: Markup,
    /// The history that the page is about. Its search box looks only there.
    pub(super) history: Option<String>,
    /// Whether it has a search box of its own.
    pub(super) has_search: bool,
    /// Whether it is for an iframe.
    pub(super) is_bare: bool,
}

impl Page {
    pub(super) fn new(title: &str, content: Markup) -> Self {
        Self { title: title.to_owned(), content, history: None, has_search: false, is_bare: false }
    }

    pub(super) fn of(self, history: &History<'_>) -> Self {
        Self { history: Some(history.name().to_owned()), ..self }
    }

    pub(super) fn render(&self) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · ontotrace" }
                    link rel="stylesheet" href="/assets/explorer.css";
                    link rel="icon" href="/assets/icon.svg";
                    @if self.is_bare { base target="_blank"; } @else {
                        script type="module" src="/assets/explorer.js" {}
                    }
                }
                @if self.is_bare { body.bare { (self.content) } } @else { body {
                    a.skip href="#content" { "Skip to the content" }
                    header.top {
                        a.brand href="/" {
                            img src="/assets/icon.svg" alt="" width="24" height="24"; "ontotrace"
                        }
                        @if !self.has_search { (search_box(self.history.as_deref(), "")) }
                        nav aria-label="Sections" {
                            a href="/add" { "Add" }
                            a href="/query" { "Query" }
                            a href="/sparql" { "SPARQL" }
                            a href="/docs/" { "API" }
                        }
                    }
                    main #content { (self.content) }
                } }
            }
        }
    }
}

pub(super) fn search_box(history: Option<&str>, text: &str) -> Markup {
    let hint = history.map_or_else(
        || "Find a term, by a past name too".to_owned(),
        |name| format!("Find a term in {name}"),
    );
    html! {
        form.search action="/search" role="search" {
            input type="search" name="q" value=(text) placeholder=(hint) aria-label=(hint)
                autocomplete="off" required;
            @if let Some(name) = history { input type="hidden" name="history" value=(name); }
            button { "Search" }
        }
    }
}

pub(super) fn crumbs(history: &History<'_>) -> Markup {
    html! {
        nav.crumbs aria-label="Where you are" {
            a href="/" { "Histories" }
            " / " a href=(history_url(history.name())) {
                (history.name())
            }
        }
    }
}

/// Links between views of one thing.
pub(super) fn tabs(label: &str, views: &[(&str, String, bool)]) -> Markup {
    html! {
        nav.tabs aria-label=(label) {
            @for (text, url, is_current) in views {
                a href=(url) aria-current=[is_current.then_some("page")] { (text) }
            }
        }
    }
}

pub(super) fn version_picker(
    history: &History<'_>,
    label: &str,
    field: &str,
    chosen: usize,
) -> Markup {
    html! {
        label { (label) select name=(field) {
            @for stored in history.stored() {
                option selected[stored.place == chosen] value=(stored.version.label) {
                    (stored.version.label)
                }
            }
        } }
    }
}

/// An IRI, as a link only if it is a web address.
pub(super) fn address(iri: &str) -> Markup {
    let is_web = (iri.starts_with("http://") || iri.starts_with("https://"))
        && !iri.starts_with(ns::RELATIVE);
    html! {
        @if is_web {
            a.muted href=(iri) rel="noreferrer" { code { (iri) } }
        } @else { code.muted { (iri) } }
    }
}

/// A term by its name, as a link if the history has it.
pub(super) fn term_link(
    history: &History<'_>,
    namer: &Namer<'_>,
    resource: &str,
    version: usize,
) -> Markup {
    let name = namer.label_at(resource, version).unwrap_or_else(|| {
        wording::name(resource, Style::Label, &|_| None).trim_matches('\'').to_owned()
    });
    html! {
        @if namer.knows(resource) {
            a href=(term_url(history.name(), resource)) title=(iri::short_name(resource)) { (name) }
        } @else { span title=(resource) { (name) } }
    }
}

/// A value with its terms as links.
pub(super) fn value(
    history: &History<'_>,
    namer: &Namer<'_>,
    value: &Value,
    version: usize,
) -> Markup {
    html! {
        @for piece in value.pieces() { @match piece {
            Piece::Iri(iri) => (term_link(history, namer, iri, version)),
            Piece::Syntax(syntax) => span.keyword { (syntax) },
            Piece::Literal(literal) => {
                @if literal.text.len() > 400 {
                    details.long {
                        summary {
                            (prose::one_line(&literal.text, 160))
                        }
                        span.literal lang=[literal.language] { (literal.text) }
                    }
                } @else { span.literal lang=[literal.language] { "“" (literal.text) "”" } }
                @if let Some(language) = literal.language.filter(|_| literal.text.len() <= 400) {
                    " " span.badge { (language) }
                }
            },
        } }
    }
}

/// A term in Graphol notation, or nothing if the versions do not have it.
pub(super) fn diagram(
    context: &Context<'_>,
    resource: &str,
    from: Option<usize>,
    to: usize,
) -> Markup {
    let (history, namer) = (context.history, context.namer());
    let label = |version: usize| history.label(version).to_owned();
    let range = VersionRange { from: from.map(label), to: Some(label(to)) };
    let Ok(drawing) = questions::Diagram::answer(&(TermName::new(resource), range), context) else {
        return html! {};
    };
    let href = |iri: &str| namer.knows(iri).then(|| term_url(history.name(), iri));
    let versions = from
        .map(|from| ("from", history.label(from)))
        .into_iter()
        .chain([("to", history.label(to)), ("resource", resource)]);
    let query = serde_html_form::to_string(versions.collect::<Vec<_>>()).unwrap_or_default();
    html! {
        div.picture tabindex="0" role="region" aria-label="Its axioms as a diagram, which scrolls" {
            (drawing.svg(Some(&href)))
        }
        p.legend.small.muted {
            "In Graphol notation: an arrow reads “is included in”, and a dashed line feeds an "
            "operator. Rectangles are classes, diamonds and circles are properties, and a white or "
            "black box is a property’s domain or range. "
            a href=(api_url(history.name(), &format!("diagram?{query}"))) { "SVG" }
        }
    }
}

pub(super) fn changes_table(
    history: &History<'_>,
    changes: &[Change],
    namer: &Namer<'_>,
) -> Markup {
    html! {
        table.rows {
            thead { tr { th { "Version" } th { "Severity" } th { "Change" } th { "Term" } } }
            tbody { @for change in changes { tr {
                td.tight { (change.to) }
                td.tight { (badge(change.severity)) }
                td.main {
                    a.plain href=(change_url(history.name(), change)) { (change.summary) }
                    @for remark in remarks(change) { div.muted.small { (remark) } }
                    @if !change.notes.is_empty() {
                        div.muted.small { (prose::counted(change.notes.len(), "note")) }
                    }
                }
                td.term {
                    @if namer.knows(&change.about) {
                        a href=(term_url(history.name(), &change.about)) {
                            (iri::short_name(&change.about))
                        }
                    }
                }
            } } }
        }
    }
}

/// Buttons that confirm or reject a succession in the step to a version.
pub(super) fn verdict_buttons(
    history: &History<'_>,
    version: &str,
    sources: &[String],
    targets: &[String],
    can_confirm: bool,
) -> Markup {
    let url = api_url(history.name(), &format!("versions/{}/corrections", iri::encode(version)));
    let afterwards = format!("{}?to={}", history_url(history.name()), iri::encode(version));
    let button = |text: &str, reject: bool| {
        let body = serde_json::json!({ "sources": sources, "targets": targets, "reject": reject });
        html! {
            form.inline data-post=(url) data-revision=(history.revision()) data-next=(afterwards)
                data-body=(body) { button { (text) } }
        }
    };
    html! {
        @if can_confirm { (button("Confirm", false)) }
        (button("Reject", true))
    }
}
