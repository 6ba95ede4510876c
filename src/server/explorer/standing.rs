//! A term as it stood in one version: its definition, its axioms and its relatives.

use maud::{Markup, html};

use super::scene::Scene;
use crate::change::Place;
use crate::error::Result;
use crate::graph::{Id, Literal};
use crate::model::{AxiomKind, Expr, lexicon};
use crate::prose;
use crate::service::{Question, TermName, VersionRange, WithInferred, questions};

const MAX_RELATIVES: usize = 24;
const MAX_AXIOMS: usize = 300;
const MAX_DEFINITION: usize = 480;

/// Its definition or, if it has none, its comment. Nothing if the version is known only from logs.
pub(super) fn definition(scene: &Scene<'_>, resource: &str, at: Place) -> Markup {
    let Ok(model) = scene.history.model(at) else { return html! {} };
    let terms = model.terms();
    let said = model.find(resource).map(|id| model.graph.about(id)).unwrap_or_default();
    let text_of = |wanted: AxiomKind| -> Option<Literal<'_>> {
        let texts = said.iter().filter(|&&[_, predicate, object]| {
            AxiomKind::of_predicate(terms, predicate, &Expr::Term(object)) == Some(wanted)
        });
        let texts = texts
            .filter_map(|triple| terms.literal(triple[2]))
            .filter(|it| !it.text.trim().is_empty());
        texts.min_by_key(|literal| lexicon::rank(literal.language, &scene.visit.languages))
    };
    html! {
        @if let Some(literal) = text_of(AxiomKind::Definition).or_else(|| text_of(AxiomKind::Comment)) {
            p.definition lang=[literal.language] { (prose::one_line(&literal.text, MAX_DEFINITION)) }
        }
    }
}

/// A term's axioms and its relatives in one version.
pub(super) fn axioms_and_relatives(scene: &Scene<'_>, resource: &str, at: Place) -> Result<Markup> {
    let history = scene.history;
    let range = VersionRange { from: None, to: Some(history.label(at).to_owned()) };
    let blame = questions::Blame::answer(
        &(TermName::new(resource), range, WithInferred::default()),
        &scene.context,
    )?;
    Ok(html! {
        div.columns {
            section {
                h3 { "Its axioms, and the change behind each" }
                table.rows {
                    thead { tr { th { "Axiom" } th { "Since" } } }
                    tbody { @for axiom in blame.axioms.iter().take(MAX_AXIOMS) { tr {
                        td.main { (scene.value(&axiom.value, resource, at)) }
                        td.tight { @match &axiom.change {
                            Some(change) => {
                                a href=(scene.change_url(change)) title=(change.summary) {
                                    (axiom.version)
                                }
                                @if let Some(author) = &change.author {
                                    div.muted.small { (author) }
                                }
                                @if let Some(link) = change.links.first() {
                                    a.small href=[&link.url] title=[&link.title] { (link.name) }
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
            (relatives(scene, resource, at)?)
        }
    })
}

/// The parents and children of a term in one version.
fn relatives(scene: &Scene<'_>, resource: &str, at: Place) -> Result<Markup> {
    let model = scene.history.model(at)?;
    let (hierarchy, id) = (model.hierarchy(), model.terms().find_iri(resource));
    let link = |id: Id| scene.term_link(model.terms().iri(id), at);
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
