//! Evaluates a parsed query over any dataset, in this process.

use oxigraph::model::{GraphName, NamedNode};
use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::Query;

use super::answer::Answer;
use super::budget;
use super::erased::AnyDataset;
use super::merged::Merged;
use super::runner::Runner;
use crate::error::{Error, Result};

/// The protocol's `default-graph-uri` and `named-graph-uri`.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Graphs {
    pub(crate) default: Vec<String>,
    pub(crate) named: Vec<String>,
}

impl Graphs {
    pub(super) fn are_given(&self) -> bool {
        !self.default.is_empty() || !self.named.is_empty()
    }
}

/// It can fetch nothing: there is no handler for `SERVICE`, and `FROM` only names a history.
pub(super) fn evaluate(
    query: &Query,
    dataset: AnyDataset<'_>,
    graphs: &Graphs,
    runner: &Runner,
) -> Result<Answer> {
    let evaluator = QueryEvaluator::new();
    let mut prepared = evaluator.prepare(query);
    if graphs.are_given() {
        let [default, named] = [graph_names(&graphs.default)?, graph_names(&graphs.named)?];
        prepared
            .dataset_mut()
            .set_default_graph(default.into_iter().map(GraphName::from).collect());
        prepared
            .dataset_mut()
            .set_available_named_graphs(named.into_iter().map(Into::into).collect());
    }
    budget::start(runner);
    let mut merged = Merged { dataset: budget::Metered(dataset), graphs: Vec::new() };
    if let Some(several @ [_, _, ..]) = prepared.dataset().default_graph_graphs() {
        for graph in several {
            let GraphName::NamedNode(name) = graph else { continue };
            let name = merged.dataset.internalize_term(name.clone().into());
            merged.graphs.push(name.map_err(|error| Error::system("the query failed", error))?);
        }
        prepared.dataset_mut().set_default_graph(vec![GraphName::DefaultGraph]);
    }
    gather(prepared.execute(merged), runner.limits.rows, failure)
}

/// Reads all results of a query. `explain` gives the error for a failure of the engine.
pub(super) fn gather(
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

pub(super) fn failure(error: QueryEvaluationError) -> Error {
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
