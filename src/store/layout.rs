//! The quads of the index, all in its default graph.
//!
//! Every quad of a step has a predicate of that step, or a change of that step as its subject. So a
//! step can be found and taken out without a list of its quads, and no step refers to another.

use oxigraph::model::{
    BlankNode, GraphName, GraphNameRef, Literal, NamedNode, NamedOrBlankNodeRef, Quad, Term,
    TermRef,
};
use oxigraph::store::Store as Index;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{damaged, storage};
use crate::error::{Error, Result};
use crate::graph::ns;

const ROOT: &str = "urn:ontotrace:";
pub(super) const VERSION: &str = "urn:ontotrace:_/version";
pub(super) const NOTE: &str = "urn:ontotrace:_/note";

/// What a predicate of a step leads to.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// From a resource to its state.
    State,
    /// From a [`key`] to what it finds.
    Key,
}

/// What a [`key`] finds. The names of these are part of the store format.
#[derive(Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Key {
    /// The terms with a local name.
    Name,
    /// The terms with a label.
    Label,
    /// The changes with a label in the log.
    Ref,
    /// The places of the changes whose ids are in a [`bucket`].
    Id,
    /// The places of the changes that are about a resource.
    About,
    /// The places of the other changes that name it.
    Mentions,
}

pub(super) fn check_name(name: &str) -> Result<()> {
    let plain = name.chars().all(|next| next.is_alphanumeric() || "._-".contains(next));
    if plain
        && name.starts_with(char::is_alphanumeric)
        && name.len() <= 100
        && oxiri::Iri::parse(history(name).as_str()).is_ok()
    {
        return Ok(());
    }
    Err(Error::input(format!(
        "\"{name}\" cannot name a history: use up to 100 letters, digits, `.`, `_` and `-`, starting with a letter or digit"
    )))
}

pub(super) fn node(iri: impl Into<String>) -> NamedNode {
    NamedNode::new_unchecked(iri)
}

/// A term of the change ontology.
pub(super) fn word(name: &str) -> NamedNode {
    node([ns::CHANGE, name].concat())
}

pub(super) fn history(name: &str) -> NamedNode {
    node([ROOT, name].concat())
}

pub(super) fn change(history: &str, id: &str) -> NamedNode {
    node([ROOT, history, "/changes/", id].concat())
}

/// The history and id of a change's IRI.
pub(crate) fn parse_change(iri: &str) -> Option<(&str, &str)> {
    iri.strip_prefix(ROOT)?.split_once("/changes/")
}

pub(super) fn predicate(history: &str, version: usize, part: Part) -> NamedNode {
    node(format!("{ROOT}{history}/{version}/{}", ["state", "key"][part as usize]))
}

/// The version that a predicate is of, if it is of this history.
pub(super) fn version_of(predicate: &NamedNode, history: &str) -> Option<usize> {
    predicate
        .as_str()
        .strip_prefix(ROOT)?
        .strip_prefix(history)?
        .strip_prefix('/')?
        .split('/')
        .next()?
        .parse()
        .ok()
}

/// The node for a name of some kind. Oxigraph keeps a numbered blank node in its keys, with no
/// string beside them.
pub(super) fn key(history: &str, kind: Key, name: &str) -> BlankNode {
    BlankNode::new_from_unique_id(xxhash_rust::xxh3::xxh3_128(
        [history, kind.into(), name].join("\n").as_bytes(),
    ))
}

pub(super) fn quad(
    subject: impl Into<oxigraph::model::NamedOrBlankNode>,
    predicate: NamedNode,
    object: impl Into<Term>,
) -> Quad {
    Quad::new(subject, predicate, object, GraphName::DefaultGraph)
}

/// The start of a change's id, and the rest. The ids of a step that start alike share one quad,
/// which lists ` rest=place` for each, since a quad takes many times the room of an id.
pub(super) fn bucket(id: &str) -> (&str, &str) {
    id.split_at_checked(3).unwrap_or((id, ""))
}

/// The OBO term that a folded local name would be of. Those need no key.
pub(super) fn obo_iri(folded: &str) -> String {
    [ns::OBO, &folded.to_uppercase().replace(' ', "_")].concat()
}

/// Ascending places in a step, each as its distance from the one before, in hexadecimal.
pub(super) fn places(places: &[usize]) -> Literal {
    let before = [&0].into_iter().chain(places);
    let distances: Vec<String> =
        places.iter().zip(before).map(|(place, before)| format!("{:x}", place - before)).collect();
    Literal::new_simple_literal(distances.join(" "))
}

pub(super) fn parse_places(object: &Term) -> Result<Vec<usize>> {
    let Term::Literal(distances) = object else {
        return Err(damaged(format_args!("{object} is not a list of places")));
    };
    let mut place = 0usize;
    let next = |distance| {
        place = place.saturating_add(usize::from_str_radix(distance, 16).map_err(damaged)?);
        Ok(place)
    };
    distances.value().split(' ').map(next).collect()
}

pub(super) fn json(value: &impl Serialize) -> Result<Literal> {
    serde_json::to_string(value).map(Literal::new_simple_literal).map_err(storage)
}

pub(super) fn from_json<T: DeserializeOwned>(object: &Term) -> Result<T> {
    let Term::Literal(literal) = object else {
        return Err(damaged(format_args!("{object} is not a record")));
    };
    serde_json::from_str(literal.value()).map_err(damaged)
}

pub(super) fn find(
    index: &Index,
    subject: Option<NamedOrBlankNodeRef<'_>>,
    predicate: Option<&NamedNode>,
    object: Option<TermRef<'_>>,
) -> impl Iterator<Item = Result<Quad>> + use<> {
    let quads = index.quads_for_pattern(
        subject,
        predicate.map(NamedNode::as_ref),
        object,
        Some(GraphNameRef::DefaultGraph),
    );
    quads.map(|quad| quad.map_err(storage))
}

pub(super) fn subject_iri(quad: &Quad) -> &str {
    if let oxigraph::model::NamedOrBlankNode::NamedNode(node) = &quad.subject {
        node.as_str()
    } else {
        ""
    }
}

pub(super) fn history_names(index: &Index) -> Result<Vec<String>> {
    let names = find(index, None, Some(&node(VERSION)), None)
        .map(|quad| Ok(subject_iri(&quad?).trim_start_matches(ROOT).to_owned()));
    Ok(names.collect::<Result<std::collections::BTreeSet<_>>>()?.into_iter().collect())
}
