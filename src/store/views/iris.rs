//! The IRIs of histories and of their parts.

use oxigraph::model::NamedNode;

use crate::graph::{iri, ns};

const ROOT: &str = "urn:ontotrace:";
const CHANGES: &str = "/changes/";

pub(crate) fn node(iri: impl Into<String>) -> NamedNode {
    NamedNode::new_unchecked(iri)
}

/// A term of the change ontology.
pub(crate) fn ot(name: &str) -> NamedNode {
    node([ns::CHANGE, name].concat())
}

pub(crate) fn history(name: &str) -> NamedNode {
    node([ROOT, name].concat())
}

/// The name of the history that has this IRI.
pub(crate) fn parse_history(iri: &str) -> Option<&str> {
    iri.strip_prefix(ROOT)
}

fn part(history: &str, kind: &str, name: &str) -> NamedNode {
    node(format!("{ROOT}{history}/{kind}/{}", iri::encode(name)))
}

pub(crate) fn version(history: &str, label: &str) -> NamedNode {
    part(history, "versions", label)
}

/// The step that led to the version with this label.
pub(crate) fn step(history: &str, label: &str) -> NamedNode {
    part(history, "steps", label)
}

pub(crate) fn author(history: &str, name: &str) -> NamedNode {
    part(history, "authors", name)
}

pub(crate) fn change(history: &str, id: &str) -> NamedNode {
    node([ROOT, history, CHANGES, id].concat())
}

/// The history and the id of the change that has this IRI.
pub(crate) fn parse_change(iri: &str) -> Option<(&str, &str)> {
    iri.strip_prefix(ROOT)?.split_once(CHANGES)
}
