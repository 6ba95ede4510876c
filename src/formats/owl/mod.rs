//! The OWL 2 syntaxes. Each reader gives axioms as [`Node`]s, and one mapping turns those into
//! triples.

pub(super) mod functional;
pub(super) mod gbs;
pub(super) mod graphol;
mod lexer;
pub(super) mod manchester;
mod manchester_expression;
mod manchester_rule;
mod mapping;
pub(super) mod xml;

pub(super) use mapping::Mapping;

use crate::graph::{Builder, Id, ns};

/// A literal whose language and datatype are given apart, as XML gives them.
fn literal(
    builder: &mut Builder,
    text: &str,
    language: Option<&str>,
    datatype: Option<&str>,
) -> Id {
    builder.literal(text, language, datatype.filter(|datatype| !is_plain_text(datatype)))
}

/// Whether the datatype is one of OWL's ways to say that a literal has none.
fn is_plain_text(datatype: &str) -> bool {
    matches!(datatype.strip_prefix(ns::RDF), Some("PlainLiteral" | "langString"))
}

/// A piece of an ontology, shaped as the functional syntax writes it.
#[derive(Clone, Debug)]
pub(super) enum Node {
    /// An IRI, literal or anonymous individual.
    Term(Id),
    /// `name(arguments)`. A bare list in brackets has no name.
    Call(String, Vec<Node>),
}

impl Node {
    pub(super) fn call(name: impl Into<String>, arguments: impl Into<Vec<Self>>) -> Self {
        Self::Call(name.into(), arguments.into())
    }
}
