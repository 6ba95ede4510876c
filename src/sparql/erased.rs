//! Any of our datasets behind one type. The evaluator is large, and is compiled again for each type
//! of dataset that it is given.

use std::rc::Rc;

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use super::version::Node;
use crate::error::{Error, Result};
use crate::graph::Id;

/// A term of any dataset.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum AnyTerm {
    Id(Id),
    Term(Rc<Term>),
    Text(Rc<String>),
}

/// The terms of one dataset.
pub(super) trait OwnTerm: Sized {
    fn erase(self) -> AnyTerm;
    /// None if another dataset made it.
    fn restore(term: &AnyTerm) -> Option<Self>;
}

impl OwnTerm for Term {
    fn erase(self) -> AnyTerm {
        AnyTerm::Term(self.into())
    }

    fn restore(term: &AnyTerm) -> Option<Self> {
        if let AnyTerm::Term(term) = term { Some(Self::clone(term)) } else { None }
    }
}

impl OwnTerm for Node {
    fn erase(self) -> AnyTerm {
        match self {
            Self::Known(id) => AnyTerm::Id(id),
            Self::Other(term) => AnyTerm::Term(term.into()),
        }
    }

    fn restore(term: &AnyTerm) -> Option<Self> {
        match term {
            AnyTerm::Id(id) => Some(Self::Known(*id)),
            other => Some(Self::Other(Term::restore(other)?.into())),
        }
    }
}

impl OwnTerm for Rc<String> {
    fn erase(self) -> AnyTerm {
        AnyTerm::Text(self)
    }

    fn restore(term: &AnyTerm) -> Option<Self> {
        if let AnyTerm::Text(text) = term { Some(Self::clone(text)) } else { None }
    }
}

type Found<'a, T> = Box<dyn Iterator<Item = Result<T>> + 'a>;

/// [`QueryableDataset`] in a form that can be boxed.
trait Source<'a> {
    fn quads(
        &self,
        triple: [Option<&AnyTerm>; 3],
        graph: Option<Option<&AnyTerm>>,
    ) -> Found<'a, InternalQuad<AnyTerm>>;
    fn graphs(&self) -> Found<'a, AnyTerm>;
    fn internalize(&self, term: Term) -> Result<AnyTerm>;
    fn externalize(&self, term: &AnyTerm) -> Result<Term>;
}

impl<'a, D: QueryableDataset<'a, InternalTerm: OwnTerm, Error = Error>> Source<'a> for D {
    fn quads(
        &self,
        triple: [Option<&AnyTerm>; 3],
        graph: Option<Option<&AnyTerm>>,
    ) -> Found<'a, InternalQuad<AnyTerm>> {
        let own = |term: Option<&AnyTerm>| term.and_then(D::InternalTerm::restore);
        let ([subject, predicate, object], graph) = (triple.map(own), graph.map(own));
        let quads = self.internal_quads_for_pattern(
            subject.as_ref(),
            predicate.as_ref(),
            object.as_ref(),
            graph.as_ref().map(Option::as_ref),
        );
        Box::new(quads.map(|quad| {
            quad.map(|quad| InternalQuad {
                subject: quad.subject.erase(),
                predicate: quad.predicate.erase(),
                object: quad.object.erase(),
                graph_name: quad.graph_name.map(OwnTerm::erase),
            })
        }))
    }

    fn graphs(&self) -> Found<'a, AnyTerm> {
        Box::new(self.internal_named_graphs().map(|name| name.map(OwnTerm::erase)))
    }

    fn internalize(&self, term: Term) -> Result<AnyTerm> {
        self.internalize_term(term).map(OwnTerm::erase)
    }

    fn externalize(&self, term: &AnyTerm) -> Result<Term> {
        let foreign = || Error::system("the query failed", "a term is of another dataset");
        self.externalize_term(OwnTerm::restore(term).ok_or_else(foreign)?)
    }
}

pub(super) struct AnyDataset<'a>(Box<dyn Source<'a> + 'a>);

impl<'a> AnyDataset<'a> {
    pub(super) fn new(
        dataset: impl QueryableDataset<'a, InternalTerm: OwnTerm, Error = Error>,
    ) -> Self {
        Self(Box::new(dataset))
    }
}

impl<'a> QueryableDataset<'a> for AnyDataset<'a> {
    type InternalTerm = AnyTerm;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&AnyTerm>,
        predicate: Option<&AnyTerm>,
        object: Option<&AnyTerm>,
        graph_name: Option<Option<&AnyTerm>>,
    ) -> impl Iterator<Item = Result<InternalQuad<AnyTerm>>> + use<'a> {
        self.0.quads([subject, predicate, object], graph_name)
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<AnyTerm>> + use<'a> {
        self.0.graphs()
    }

    fn internalize_term(&self, term: Term) -> Result<AnyTerm> {
        self.0.internalize(term)
    }

    fn externalize_term(&self, term: AnyTerm) -> Result<Term> {
        self.0.externalize(&term)
    }
}
