//! One version as a dataset, straight from its sorted triples, so that nothing is loaded and no
//! literal is rewritten.

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use crate::error::{Error, Result};
use crate::formats::to_term;
use crate::graph::{Id, write_literal};
use crate::model::{Index, Model};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Known(Id),
    /// A term of the query that the version does not have.
    Other(Box<Term>),
}

pub(super) struct VersionDataset<'a> {
    model: &'a Model,
    index: &'a Index,
}

impl<'a> VersionDataset<'a> {
    pub(super) fn new(model: &'a Model, infer: bool, limit: usize) -> Result<Self> {
        let index = model.index(infer, limit).ok_or_else(|| {
            Error::limit(format!(
                "inference adds more triples than the limit (--max-query-values {limit})"
            ))
        })?;
        Ok(Self { model, index })
    }
}

impl<'a> QueryableDataset<'a> for VersionDataset<'a> {
    type InternalTerm = Node;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph_name: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>>> + use<'a> {
        let pattern = [subject, predicate, object];
        let can_match = graph_name == Some(None)
            && pattern.iter().all(|node| !matches!(node, Some(Node::Other(_))));
        let ids =
            pattern.map(|node| if let Some(&Node::Known(id)) = node { Some(id) } else { None });
        let found = can_match.then(|| self.index.find(ids));
        found.into_iter().flatten().map(|triple| {
            let [subject, predicate, object] = triple.map(Node::Known);
            Ok(InternalQuad { subject, predicate, object, graph_name: None })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<Node> {
        let mut text = String::new();
        match &term {
            Term::Literal(literal) => write_literal(
                &mut text,
                literal.value(),
                literal.language(),
                Some(literal.datatype().as_str()),
            ),
            other => text = other.to_string(),
        }
        let known = self.model.terms().find_or_vocab(&text);
        Ok(known.map_or_else(|| Node::Other(Box::new(term)), Node::Known))
    }

    fn externalize_term(&self, term: Node) -> Result<Term> {
        Ok(match term {
            Node::Known(id) => to_term(self.model.terms().text(id)),
            Node::Other(term) => *term,
        })
    }
}
