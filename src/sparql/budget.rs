//! Stops a query that is out of time or memory.
//!
//! The evaluator checks its cancellation token only when it reads a triple, so a join over triples
//! that it has already read could run for ever. But every step of its work copies terms, and we
//! choose their type. [`Counted`] counts its copies, and checks the budget now and then. When the
//! budget is spent it unwinds the stack, which is safe because each query has its own thread.

use std::cell::{Cell, RefCell};

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use super::runner::Runner;
use crate::error::{Error, Result};

thread_local! {
    static RUNNER: RefCell<Option<Runner>> = const { RefCell::new(None) };
    /// How many terms have been made, and how many of them dropped.
    static MADE: Cell<usize> = const { Cell::new(0) };
    static DROPPED: Cell<usize> = const { Cell::new(0) };
}

/// Sets the limits for the query on this thread.
pub(super) fn start(runner: &Runner) {
    RUNNER.set(Some(runner.clone()));
}

/// Fails if the query on this thread has spent its time, or holds too many values.
fn check() -> Result<()> {
    let Some(runner) = RUNNER.with_borrow(Clone::clone) else { return Ok(()) };
    let values = runner.limits.values;
    if MADE.get().saturating_sub(DROPPED.get()) > values {
        return Err(Error::limit(format!(
            "the query holds more values than the limit (--max-query-values {values})"
        )));
    }
    runner.check()
}

/// A term that is counted.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Counted<T>(T);

impl<T> Counted<T> {
    fn new(term: T) -> Self {
        MADE.set(MADE.get() + 1);
        if MADE.get().is_multiple_of(1024)
            && let Err(error) = check()
        {
            std::panic::resume_unwind(Box::new(error));
        }
        Self(term)
    }
}

impl<T: Clone> Clone for Counted<T> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<T> Drop for Counted<T> {
    fn drop(&mut self) {
        DROPPED.set(DROPPED.get() + 1);
    }
}

/// A dataset whose terms are counted.
pub(super) struct Metered<D>(pub(super) D);

impl<'a, D: QueryableDataset<'a>> QueryableDataset<'a> for Metered<D> {
    type InternalTerm = Counted<D::InternalTerm>;
    type Error = D::Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Self::InternalTerm>,
        predicate: Option<&Self::InternalTerm>,
        object: Option<&Self::InternalTerm>,
        graph_name: Option<Option<&Self::InternalTerm>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Self::InternalTerm>, D::Error>> + use<'a, D> {
        let [subject, predicate, object] =
            [subject, predicate, object].map(|term| term.map(|term| &term.0));
        let graph_name = graph_name.map(|name| name.map(|name| &name.0));
        self.0.internal_quads_for_pattern(subject, predicate, object, graph_name).map(|quad| {
            let InternalQuad { subject, predicate, object, graph_name } = quad?;
            let [subject, predicate, object] = [subject, predicate, object].map(Counted::new);
            Ok(InternalQuad {
                subject,
                predicate,
                object,
                graph_name: graph_name.map(Counted::new),
            })
        })
    }

    fn internal_named_graphs(
        &self,
    ) -> impl Iterator<Item = Result<Self::InternalTerm, D::Error>> + use<'a, D> {
        self.0.internal_named_graphs().map(|name| name.map(Counted::new))
    }

    fn internalize_term(&self, term: Term) -> Result<Self::InternalTerm, D::Error> {
        self.0.internalize_term(term).map(Counted::new)
    }

    fn externalize_term(&self, term: Self::InternalTerm) -> Result<Term, D::Error> {
        self.0.externalize_term(term.0.clone())
    }
}
