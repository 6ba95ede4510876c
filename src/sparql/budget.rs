//! Stops a query that is out of time or memory.
//!
//! The evaluator checks its cancellation token only when it reads a triple, so a join over triples
//! that it has already read could run for ever. But every step of its work copies terms, and we
//! choose their type. [`Counted`] counts its copies, and checks the budget now and then. When the
//! budget is spent it unwinds the stack, which is safe because each query has its own thread.

use std::cell::Cell;
use std::time::{Duration, Instant};

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
struct Budget {
    started: Instant,
    time: Duration,
    /// How many terms may be alive at once.
    values: usize,
}

thread_local! {
    static BUDGET: Cell<Option<Budget>> = const { Cell::new(None) };
    /// How many terms have been made, and how many of them dropped.
    static MADE: Cell<usize> = const { Cell::new(0) };
    static DROPPED: Cell<usize> = const { Cell::new(0) };
}

/// Sets the time and the number of live values for the query on this thread.
pub(super) fn start(time: Duration, values: usize) {
    BUDGET.set(Some(Budget { started: Instant::now(), time, values }));
}

/// Fails if the query on this thread has spent its time, or holds too many values.
pub(super) fn check() -> Result<()> {
    let Some(Budget { started, time, values }) = BUDGET.get() else { return Ok(()) };
    if started.elapsed() > time {
        Err(out_of_time(time.as_secs()))
    } else if MADE.get().saturating_sub(DROPPED.get()) > values {
        Err(Error::limit(format!(
            "the query holds more values than the limit (--max-query-values {values})"
        )))
    } else {
        Ok(())
    }
}

pub(super) fn out_of_time(seconds: u64) -> Error {
    Error::limit(format!("the query ran past the limit (--max-query-seconds {seconds})"))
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
