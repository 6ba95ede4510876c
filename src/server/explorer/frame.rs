//! What all pages have around their content.

use maud::{DOCTYPE, Markup, html};

use super::visit::Visit;
use crate::graph::ns;
use crate::prose;
use crate::store::History;

pub(super) struct Page {
    pub(super) title: String,
    pub(super) content: Markup,
    /// The history that the page is about. Its search box looks only there.
    pub(super) history: Option<String>,
    /// What that history lacks.
    pub(super) gaps: Vec<String>,
    /// Whether it has a search box of its own.
    pub(super) has_search: bool,
    /// Whether it is for an iframe.
    pub(super) is_bare: bool,
}

impl Page {
    pub(super) fn new(title: &str, content: Markup) -> Self {
        let (title, gaps) = (title.to_owned(), Vec::new());
        Self { title, content, history: None, gaps, has_search: false, is_bare: false }
    }

    pub(super) fn of(self, history: &History<'_>) -> Self {
        let gaps = history.gaps().iter().map(|gap| prose::capitalised(&gap.message)).collect();
        Self { history: Some(history.name().to_owned()), gaps, ..self }
    }

    pub(super) fn render(&self, visit: &Visit) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · ontotrace" }
                    base href=(visit.root()) target=[self.is_bare.then_some("_blank")];
                    link rel="stylesheet" href="assets/explorer.css";
                    link rel="icon" href="assets/icon.svg";
                    @if !self.is_bare {
                        script type="module" src="assets/explorer.js" {}
                    }
                }
                @if self.is_bare { body.bare { (self.content) } } @else { body {
                    a.skip href={ (visit.with(&[])) "#content" } { "Skip to the content" }
                    header.top {
                        a.brand href="./" {
                            img src="assets/icon.svg" alt="" width="24" height="24"; "ontotrace"
                        }
                        @if !self.has_search { (search_box(visit, self.history.as_deref(), "")) }
                        nav aria-label="Sections" {
                            @if visit.is_served() {
                                a href="add" { "Add" }
                                a href="query" { "Query" }
                                a href="sparql" { "SPARQL" }
                                a href="docs/" { "API" }
                            } @else { a href="terms/" { "All terms" } }
                        }
                    }
                    main #content {
                        @for gap in &self.gaps { p.notice role="note" { (gap) "." } }
                        (self.content)
                    }
                } }
            }
        }
    }
}

pub(super) fn search_box(visit: &Visit, history: Option<&str>, text: &str) -> Markup {
    let hint = history.map_or_else(
        || "Find a term, by a past name too".to_owned(),
        |name| format!("Find a term in {name}"),
    );
    html! {
        form.search action=(if visit.is_served() { "search" } else { "terms/" }) role="search"
            data-index=[(!visit.is_served()).then_some("search.json")] {
            input type="search" name="q" value=(text) placeholder=(hint) aria-label=(hint)
                autocomplete="off" required;
            @if let Some(name) = history { input type="hidden" name="history" value=(name); }
            button { "Search" }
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

/// An IRI, as a link only if it is a web address.
pub(super) fn iri_link(iri: &str) -> Markup {
    let is_web = (iri.starts_with("http://") || iri.starts_with("https://"))
        && !iri.starts_with(ns::RELATIVE);
    html! {
        @if is_web {
            a.muted href=(iri) rel="noreferrer" { code { (iri) } }
        } @else { code.muted { (iri) } }
    }
}
