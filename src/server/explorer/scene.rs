//! A history as one page shows it, and the parts that several of its pages use.

use maud::{Markup, html};

use super::address::{Address, api_url};
use super::visit::Visit;
use crate::change::wording::{self, Style};
use crate::change::{Change, Piece, Place, Value};
use crate::graph::iri;
use crate::prose;
use crate::provenance::Namer;
use crate::report::{Sweep, background, badge, remarks};
use crate::service::{Context, Question, TermName, VersionRange, questions};
use crate::store::History;

/// How many of the terms of a mass edit are listed.
const MAX_LISTED: usize = 200;

pub(super) struct Scene<'a> {
    pub(super) history: &'a History<'a>,
    pub(super) context: Context<'a>,
    pub(super) namer: Namer<'a>,
    pub(super) visit: &'a Visit,
}

impl<'a> Scene<'a> {
    pub(super) fn new(history: &'a History<'a>, visit: &'a Visit) -> Self {
        let context = Context::new(history, &visit.options);
        Self { history, context, namer: Namer::new(history, &visit.languages), visit }
    }

    pub(super) fn term_url(&self, resource: &str) -> String {
        self.visit.link(Address::term(resource))
    }

    pub(super) fn change_url(&self, change: &Change) -> String {
        self.visit.link(Address::Change(change.id.clone()))
    }

    /// The page of the steps between two versions.
    pub(super) fn span_url(&self, from: Place, to: Place) -> String {
        let [from, to] = [from, to].map(|place| self.history.label(place).to_owned());
        self.visit.link(Address::Span { from, to })
    }

    pub(super) fn api_url(&self, rest: &str) -> String {
        api_url(self.history.name(), rest)
    }

    pub(super) fn crumbs(&self) -> Markup {
        html! {
            nav.crumbs aria-label="Where you are" {
                @if self.visit.is_served() { a href="./" { "Histories" } " / " }
                a href=(self.visit.link(Address::History)) { (self.history.name()) }
            }
        }
    }

    pub(super) fn version_picker(&self, label: &str, field: &str, chosen: Place) -> Markup {
        html! {
            label { (label) select name=(field) {
                @for stored in self.history.stored() {
                    option selected[stored.place == chosen] value=(stored.version.label) {
                        (stored.version.label)
                    }
                }
            } }
        }
    }

    pub(super) fn name(&self, resource: &str, version: Place) -> String {
        self.namer.label_at(resource, version).unwrap_or_else(|| {
            wording::name(resource, Style::Label, &|_| None).trim_matches('\'').to_owned()
        })
    }

    /// A term by its name, as a link if the history has it.
    pub(super) fn term_link(&self, resource: &str, version: Place) -> Markup {
        let name = self.name(resource, version);
        html! {
            @if self.namer.knows(resource) {
                a href=(self.term_url(resource)) title=(iri::short_name(resource)) { (name) }
            } @else { span title=(resource) { (name) } }
        }
    }

    /// A value with its terms as links. A namesake of the term that it is `about` gets its IRI.
    pub(super) fn value(&self, value: &Value, about: &str, version: Place) -> Markup {
        let is_namesake =
            |other: &str| other != about && iri::local_name(other) == iri::local_name(about);
        html! {
            @for piece in value.pieces() { @match piece {
                Piece::Iri(iri) if is_namesake(iri) => {
                    (self.term_link(iri, version)) " " span.muted.small { "in " code { (iri::split(iri).0) } }
                },
                Piece::Iri(iri) => (self.term_link(iri, version)),
                Piece::Syntax(syntax) => span.keyword { (syntax) },
                Piece::Literal(literal) => {
                    @if literal.text.len() > 400 {
                        details.long {
                            summary { (prose::one_line(&literal.text, 160)) }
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
    pub(super) fn diagram(&self, resource: &str, from: Option<Place>, to: Place) -> Markup {
        let label = |version: Place| self.history.label(version).to_owned();
        let range = VersionRange { from: from.map(label), to: Some(label(to)) };
        let query = serde_html_form::to_string(&range).unwrap_or_default();
        let parameters = (TermName::new(resource), range);
        let Ok(mut drawing) = questions::Diagram::answer(&parameters, &self.context) else {
            return html! {};
        };
        // The page says which version it is. In a site, the label would change with each new one.
        if from.is_none() {
            drawing.title = self.name(resource, to);
        }
        let href = |iri: &str| self.namer.knows(iri).then(|| self.term_url(iri));
        html! {
            div.picture tabindex="0" role="region" aria-label="Its axioms as a diagram, which scrolls" {
                (drawing.svg(Some(&href)))
            }
            p.legend.small.muted {
                "In Graphol notation: an arrow reads “is included in”, and a dashed line feeds an "
                "operator. Rectangles are classes, diamonds and circles are properties, and a white "
                "or black box is a property’s domain or range. "
                @if self.visit.is_served() {
                    a href=(self.api_url(&format!("diagram?{query}&resource={}", iri::encode(resource)))) { "SVG" }
                }
            }
        }
    }

    /// A row for each edit. One that was made to many terms lists them.
    pub(super) fn changes_table(&self, edits: &[Sweep<&Change>]) -> Markup {
        html! {
            table.rows {
                thead { tr { th { "Version" } th { "Severity" } th { "Change" } th { "Term" } } }
                tbody { @for edit in edits { @let change = edit.first; tr {
                    td.tight { (change.to) }
                    td.tight { (badge(change.severity)) }
                    td.main {
                        @if edit.len() > 1 { b { (edit.times()) } }
                        a.plain href=(self.change_url(change)) { (change.summary) }
                        @for remark in remarks(change) { div.muted.small { (remark) } }
                        @if edit.len() == 1 && change.has_background() {
                            div.muted.small { (background::in_brief_html(change)) }
                        }
                        @if !change.notes.is_empty() {
                            div.muted.small { (prose::counted(change.notes.len(), "note")) }
                        }
                        @if edit.len() > 1 { (self.others(&edit.rest)) }
                    }
                    td.term { (self.id_link(&change.about)) }
                } } }
            }
        }
    }

    fn id_link(&self, resource: &str) -> Markup {
        html! {
            @if self.namer.knows(resource) {
                a href=(self.term_url(resource)) { (iri::short_name(resource)) }
            }
        }
    }

    fn others(&self, changes: &[&Change]) -> Markup {
        html! {
            details.all {
                summary { "Likewise for " (prose::counted(changes.len(), "more term")) }
                p.actions {
                    @for change in changes.iter().take(MAX_LISTED) { (self.id_link(&change.about)) }
                    @if changes.len() > MAX_LISTED { span.muted { "and more" } }
                }
            }
        }
    }

    /// Buttons that confirm or reject a succession in the step to a version.
    pub(super) fn verdict_buttons(
        &self,
        version: Place,
        sources: &[String],
        targets: &[String],
        can_confirm: bool,
    ) -> Markup {
        if !self.visit.is_served() {
            return html! {};
        }
        let url = self
            .api_url(&format!("versions/{}/corrections", iri::encode(self.history.label(version))));
        let afterwards = self.span_url(version.previous_or_first(), version);
        let button = |text: &str, reject: bool| {
            let body =
                serde_json::json!({ "sources": sources, "targets": targets, "reject": reject });
            html! {
                form.inline data-post=(url) data-revision=(self.history.revision())
                    data-next=(afterwards) data-body=(body) { button { (text) } }
            }
        };
        html! {
            @if can_confirm { (button("Confirm", false)) }
            (button("Reject", true))
        }
    }
}
