//! Read-only SPARQL over the changes, or over an ontology as it stood at a version.

mod answer;
mod budget;
pub(crate) mod drawn;
mod engine;
mod erased;
pub(crate) mod isolated;
mod merged;
mod native;
mod runner;
mod version;

use spareval::QueryableDataset;
use spargebra::Query;

pub(crate) use self::answer::Answer;
pub(crate) use self::engine::Graphs;
use self::erased::{AnyDataset, OwnTerm};
use self::isolated::Worker;
pub(crate) use self::runner::{Abandoned, QueryLimits, Runner};
use self::version::VersionDataset;
use crate::error::{Error, Result};
use crate::formats::query::{parse, with_stack_for};
use crate::store::Store;

/// The title and text of each example query.
pub(crate) fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    let all = [
        include_str!("examples/renames.rq"),
        include_str!("examples/renamed-to.rq"),
        include_str!("examples/counts.rq"),
        include_str!("examples/breaking.rq"),
        include_str!("examples/predecessors.rq"),
        include_str!("examples/authors.rq"),
    ];
    all.into_iter()
        .map(|query| (query.lines().next().unwrap_or_default().trim_start_matches("# "), query))
}

/// What a query runs over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    pub(crate) history: Option<String>,
    /// The version of the ontology to query. If there is none, the changes are queried.
    pub(crate) version: Option<String>,
    pub(crate) infer: bool,
    pub(crate) graphs: Graphs,
}

/// A query that has been parsed, here or in a process of its own.
enum Parsed {
    Here(Box<Query>),
    Apart(Worker),
}

impl Runner {
    pub(crate) fn run(&self, store: &Store, text: &str, target: &Target) -> Result<Answer> {
        // A client's query is parsed here only if it is short.
        let most = if self.worker_program().is_some() { native::MAX_BYTES } else { usize::MAX };
        with_stack_for(text.len().min(most), || {
            store.steadily(|| self.attempt(store, text, target))
        })
    }

    fn attempt(&self, store: &Store, text: &str, target: &Target) -> Result<Answer> {
        let parsed = match self.worker_program() {
            Some(program) => Parsed::Apart(Worker::start(program, text, &target.graphs, self)?),
            None => Parsed::Here(parse(text)?.into()),
        };
        match (&target.history, &target.version) {
            (Some(name), Some(version)) => {
                let history = store.history(name)?;
                let model = history.model(history.place(version)?)?;
                let dataset = VersionDataset::new(&model, target.infer, self.limits.values)?;
                self.evaluate(parsed, dataset, target)
            }
            (None, Some(_)) => Err(Error::input("a version needs its history")),
            (_, None) if target.infer => {
                Err(Error::input("inference needs a history and a version"))
            }
            (name, None) => {
                let dataset = store.dataset(name.as_deref(), || self.check())?;
                let plain = match &parsed {
                    _ if target.graphs.are_given() => None,
                    Parsed::Here(query) => Some(Query::clone(query)),
                    Parsed::Apart(worker) => worker.is_plain.then(|| parse(text)).transpose()?,
                };
                let natively = plain.and_then(|query| native::evaluate(query, &dataset, self));
                natively.unwrap_or_else(|| self.evaluate(parsed, dataset, target))
            }
        }
    }

    fn evaluate<'a>(
        &self,
        parsed: Parsed,
        dataset: impl QueryableDataset<'a, InternalTerm: OwnTerm, Error = Error>,
        target: &Target,
    ) -> Result<Answer> {
        match parsed {
            Parsed::Here(query) => {
                engine::evaluate(&query, AnyDataset::new(dataset), &target.graphs, self)
            }
            Parsed::Apart(worker) => worker.evaluate(&dataset, self),
        }
    }
}
