//! Read-only SPARQL over the changes, or over an ontology as it stood at a version.

mod answer;
mod budget;
pub(crate) mod drawn;
mod native;
mod version;

use std::time::Duration;

use oxigraph::model::{GraphName, NamedNode};
use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::Query;

pub(crate) use self::answer::Answer;
use self::version::VersionDataset;
use crate::error::{Error, Result};
use crate::formats::query::{on_large_stack, parse};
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

/// Bounds on one query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct QueryLimits {
    /// Seconds that a query may run.
    pub(crate) seconds: u64,
    /// Rows that a query may give.
    pub(crate) rows: usize,
    /// Values that a query may hold in memory, and triples that inference may add.
    pub(crate) values: usize,
}

impl Default for QueryLimits {
    fn default() -> Self {
        Self { seconds: 30, rows: 1_000_000, values: 20_000_000 }
    }
}

/// What a query runs over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    pub(crate) history: Option<String>,
    /// The version of the ontology to query. If there is none, the changes are queried.
    pub(crate) version: Option<String>,
    pub(crate) infer: bool,
    /// The protocol's `default-graph-uri` and `named-graph-uri`.
    pub(crate) default_graphs: Vec<String>,
    pub(crate) named_graphs: Vec<String>,
}

impl Target {
    fn names_graphs(&self) -> bool {
        !self.default_graphs.is_empty() || !self.named_graphs.is_empty()
    }
}

/// Runs a query. It can fetch nothing: there is no handler for `SERVICE`, and `FROM` only names a
/// history.
pub(crate) fn run(
    store: &Store,
    text: &str,
    target: &Target,
    limits: QueryLimits,
) -> Result<Answer> {
    on_large_stack(|| {
        let query = parse(text)?;
        store.steadily(|| match (&target.history, &target.version) {
            (Some(name), Some(version)) => {
                let history = store.history(name)?;
                let model = history.model(history.place(version)?)?;
                let dataset = VersionDataset::new(&model, target.infer, limits.values)?;
                evaluate(&query, dataset, target, limits)
            }
            (None, Some(_)) => Err(Error::input("a version needs its history")),
            (_, None) if target.infer => {
                Err(Error::input("inference needs a history and a version"))
            }
            (name, None) => {
                let dataset = store.dataset(name.as_deref(), budget::check)?;
                let natively = if target.names_graphs() {
                    None
                } else {
                    native::evaluate(&query, &dataset, limits)
                };
                natively.unwrap_or_else(|| evaluate(&query, dataset, target, limits))
            }
        })
    })
}

fn evaluate<'a>(
    query: &Query,
    dataset: impl QueryableDataset<'a>,
    target: &Target,
    limits: QueryLimits,
) -> Result<Answer> {
    let evaluator = QueryEvaluator::new();
    let mut prepared = evaluator.prepare(query);
    if target.names_graphs() {
        prepared.dataset_mut().set_default_graph(
            graph_names(&target.default_graphs)?.into_iter().map(GraphName::from).collect(),
        );
        prepared.dataset_mut().set_available_named_graphs(
            graph_names(&target.named_graphs)?.into_iter().map(Into::into).collect(),
        );
    }
    budget::start(Duration::from_secs(limits.seconds), limits.values);
    gather(prepared.execute(budget::Metered(dataset)), limits.rows, failure)
}

/// Reads all results of a query. `explain` gives the error for a failure of the engine.
fn gather(
    results: Result<QueryResults<'_>, QueryEvaluationError>,
    limit: usize,
    explain: impl Fn(QueryEvaluationError) -> Error,
) -> Result<Answer> {
    Ok(match results.map_err(&explain)? {
        QueryResults::Solutions(rows) => Answer::Rows(
            rows.variables().to_vec(),
            collect(rows.map(|row| row.map(|row| row.values().to_vec()).map_err(&explain)), limit)?,
        ),
        QueryResults::Boolean(truth) => Answer::Boolean(truth),
        QueryResults::Graph(triples) => {
            Answer::Triples(collect(triples.map(|triple| triple.map_err(&explain)), limit)?)
        }
    })
}

fn graph_names(iris: &[String]) -> Result<Vec<NamedNode>> {
    let names: Result<Vec<_>, _> = iris.iter().map(NamedNode::new).collect();
    names.map_err(|error| Error::input(format!("a graph's name is not an IRI: {error}")))
}

/// Gathers the rows of an answer, and fails if there are more than `limit`.
fn collect<T>(rows: impl Iterator<Item = Result<T>>, limit: usize) -> Result<Vec<T>> {
    let rows = rows.take(limit.saturating_add(1)).collect::<Result<Vec<_>>>()?;
    if rows.len() > limit {
        return Err(Error::limit(format!(
            "the query gives more rows than the limit (--max-query-rows {limit}); add LIMIT"
        )));
    }
    Ok(rows)
}

fn failure(error: QueryEvaluationError) -> Error {
    match error {
        QueryEvaluationError::Dataset(cause) => cause
            .downcast::<Error>()
            .map_or_else(|cause| Error::system("the query failed", cause), |error| *error),
        QueryEvaluationError::UnsupportedService(_) | QueryEvaluationError::UnboundService => {
            Error::input("SERVICE is not allowed: nothing is ever fetched")
        }
        other => Error::input(other.to_string()),
    }
}
