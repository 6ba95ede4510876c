//! Read-only SPARQL over the changes, or over an ontology as it stood at a version.

mod budget;
pub(crate) mod drawn;
mod version;

use std::time::Duration;

use oxigraph::io::RdfSerializer;
use oxigraph::model::{GraphName, NamedNode, Term, Triple, Variable};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::Query;

use self::version::VersionDataset;
use crate::error::{Error, Result};
use crate::formats::query::{on_large_stack, parse};
use crate::graph::ns;
use crate::report::Format;
use crate::report::terminal::Pen;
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
    /// With one, the ontology at that version, and without, the changes.
    pub(crate) version: Option<String>,
    pub(crate) infer: bool,
    /// The protocol's `default-graph-uri` and `named-graph-uri`.
    pub(crate) default_graphs: Vec<String>,
    pub(crate) named_graphs: Vec<String>,
}

pub(crate) enum Answer {
    Rows(Vec<Variable>, Vec<Vec<Option<Term>>>),
    Boolean(bool),
    Triples(Vec<Triple>),
}

/// Runs a query. It can fetch nothing: there is no handler for `SERVICE`, and `FROM` only names a history.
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
                evaluate(
                    &query,
                    VersionDataset::new(&model, target.infer, limits.values)?,
                    target,
                    limits,
                )
            }
            (None, Some(_)) => Err(Error::input("a version needs its history")),
            (_, None) if target.infer => {
                Err(Error::input("inference needs a history and a version"))
            }
            (name, None) => evaluate(
                &query,
                store.dataset(name.as_deref(), budget::check_time)?,
                target,
                limits,
            ),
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
    if !target.default_graphs.is_empty() || !target.named_graphs.is_empty() {
        let nodes = |iris: &[String]| {
            iris.iter()
                .map(NamedNode::new)
                .collect::<Result<Vec<_>, _>>()
                .map_err(|error| Error::input(format!("a graph's name is not an IRI: {error}")))
        };
        prepared.dataset_mut().set_default_graph(
            nodes(&target.default_graphs)?.into_iter().map(GraphName::from).collect(),
        );
        prepared.dataset_mut().set_available_named_graphs(
            nodes(&target.named_graphs)?.into_iter().map(Into::into).collect(),
        );
    }
    budget::start(Duration::from_secs(limits.seconds), limits.values);
    fn collect<T>(
        rows: impl Iterator<Item = Result<T, QueryEvaluationError>>,
        most: usize,
    ) -> Result<Vec<T>> {
        let rows =
            rows.take(most.saturating_add(1)).collect::<Result<Vec<_>, _>>().map_err(failure)?;
        if rows.len() > most {
            Err(Error::limit(format!(
                "the query gives more rows than the limit (--max-query-rows {most}); add LIMIT"
            )))
        } else {
            Ok(rows)
        }
    }
    Ok(match prepared.execute(budget::Metered(dataset)).map_err(failure)? {
        QueryResults::Solutions(rows) => Answer::Rows(
            rows.variables().to_vec(),
            collect(rows.map(|row| row.map(|row| row.values().to_vec())), limits.rows)?,
        ),
        QueryResults::Boolean(truth) => Answer::Boolean(truth),
        QueryResults::Graph(triples) => Answer::Triples(collect(triples, limits.rows)?),
    })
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

impl Answer {
    pub(crate) const FORMATS: &'static [Format] = &[
        Format::Text,
        Format::Json,
        Format::Xml,
        Format::Csv,
        Format::Tsv,
        Format::Turtle,
        Format::Ntriples,
        Format::Rdfxml,
        Format::Jsonld,
    ];

    /// The media type and bytes in the first of the formats that suits this kind of answer, or else in its usual one.
    pub(crate) fn write(
        &self,
        wanted: &[Format],
        pen: Pen,
    ) -> std::io::Result<(&'static str, Vec<u8>)> {
        let results = |format: &Format| match format {
            Format::Json => Some(QueryResultsFormat::Json),
            Format::Xml => Some(QueryResultsFormat::Xml),
            Format::Csv => Some(QueryResultsFormat::Csv),
            Format::Tsv => Some(QueryResultsFormat::Tsv),
            _ => None,
        };
        let format = wanted.iter().find_map(results).unwrap_or(QueryResultsFormat::Json);
        let serializer = QueryResultsSerializer::from_format(format);
        let as_text = |text: String| Ok((Format::Text.media_type(), text.into_bytes()));
        match (self, wanted.first()) {
            (Self::Boolean(truth), Some(Format::Text)) => as_text(format!("{truth}\n")),
            (Self::Rows(_, rows), Some(Format::Text)) if rows.is_empty() => {
                as_text("No rows.\n".to_owned())
            }
            (Self::Rows(variables, rows), Some(Format::Text)) => {
                let cell = |term: &Option<Term>| match term {
                    Some(Term::Literal(literal)) => literal.value().to_owned(),
                    Some(Term::NamedNode(node)) => node
                        .as_str()
                        .strip_prefix(ns::CHANGE)
                        .map_or_else(|| node.as_str().to_owned(), |name| format!("ot:{name}")),
                    other => other.as_ref().map(Term::to_string).unwrap_or_default(),
                };
                let rows: Vec<Vec<String>> = rows
                    .iter()
                    .map(|row| {
                        (0..variables.len())
                            .map(|column| cell(row.get(column).unwrap_or(&None)))
                            .collect()
                    })
                    .collect();
                as_text(
                    pen.table(&variables.iter().map(Variable::as_str).collect::<Vec<_>>(), &rows),
                )
            }
            (Self::Boolean(truth), _) => Ok((
                format.media_type(),
                serializer.serialize_boolean_to_writer(Vec::new(), *truth)?,
            )),
            (Self::Rows(variables, rows), _) => {
                let mut writer =
                    serializer.serialize_solutions_to_writer(Vec::new(), variables.clone())?;
                rows.iter().try_for_each(|row| {
                    writer.serialize(
                        variables
                            .iter()
                            .zip(row)
                            .filter_map(|(variable, term)| Some((variable, term.as_ref()?))),
                    )
                })?;
                Ok((format.media_type(), writer.finish()?))
            }
            (Self::Triples(triples), _) => {
                let syntax =
                    wanted.iter().find_map(|format| format.rdf_syntax()).unwrap_or_default().rdf();
                let mut writer = RdfSerializer::from_format(syntax).for_writer(Vec::new());
                triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
                Ok((syntax.media_type(), writer.finish()?))
            }
        }
    }
}
