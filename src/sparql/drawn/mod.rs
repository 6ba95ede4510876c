//! Queries that are drawn, in the visual language OntoVQL: the document, and running it.

mod compile;
mod palette;
mod shape;

use std::collections::BTreeSet;

use oxigraph::model::Term;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use self::palette::{Palette, PaletteQuery};
use super::answer::Row;
use super::{Answer, Runner, Target};
use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::provenance::Namer;
use crate::store::{History, Store, parse_change};

const SHOWN_ROWS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = QueryNodeKind)]
enum Kind {
    Concept,
    Unknown,
    Individual,
    AndGroup,
    OrGroup,
    And,
    Or,
}

/// A vertex. Other keys, such as where it stands on the canvas, are the drawer's own.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[schema(as = QueryNode)]
struct Node {
    id: String,
    kind: Kind,
    /// The IRI of a concept or an individual, or those of a group's concepts.
    #[serde(default)]
    terms: Vec<String>,
    /// Whether it is left out of the answer's columns.
    #[serde(default)]
    hidden: bool,
}

/// A role between two vertices or, with no `role`, a connection from an AND or OR node to a branch.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[schema(as = QueryEdge)]
struct Edge {
    from: String,
    to: String,
    role: Option<String>,
}

/// A drawn query.
#[derive(Clone, Debug, Deserialize, ToSchema)]
pub(crate) struct DrawnQuery {
    history: String,
    /// Ask the ontology at this version, with light-weight inference. With none, ask the changes.
    version: Option<String>,
    /// Another version, to give the answers that were gained and lost since it.
    since: Option<String>,
    /// Whether different vertices must stand for different things.
    #[serde(default)]
    distinct: bool,
    nodes: Vec<Node>,
    #[serde(default)]
    edges: Vec<Edge>,
}

/// One value of an answer.
#[derive(Serialize, ToSchema)]
#[schema(as = QueryCell)]
struct Cell {
    /// The IRI, or the text of a literal.
    value: String,
    /// What to show.
    label: String,
    /// The id, if it is a change.
    change: Option<String>,
    /// Whether it is a term of the history.
    term: bool,
}

/// How many rows there are, and the first of them.
#[derive(Serialize, ToSchema)]
#[schema(as = QueryRows)]
struct Rows {
    count: usize,
    rows: Vec<Vec<Cell>>,
}

/// A connected part, which is a query of its own.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = QueryPart)]
struct Part {
    /// The ids of its vertices.
    nodes: Vec<String>,
    /// The ids of those that are columns.
    columns: Vec<String>,
    /// What it still lacks. It has no SPARQL then.
    problem: Option<String>,
    sparql: Option<String>,
    answers: Option<Rows>,
    gained: Option<Rows>,
    lost: Option<Rows>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = QueryParts)]
pub(crate) struct Parts {
    parts: Vec<Part>,
}

impl DrawnQuery {
    pub(crate) fn run(
        &self,
        store: &Store,
        languages: &[String],
        runner: &Runner,
    ) -> Result<Parts> {
        let history = store.history(&self.history)?;
        let Parts { mut parts } = self.compile()?;
        let [at, since] = [&self.version, &self.since]
            .map(|label| label.as_deref().map(|label| history.place(label)).transpose());
        let versions = match (at?, since?) {
            (None, Some(_)) => {
                return Err(Error::input("`since` needs a `version` to compare with"));
            }
            (at, since) => at.zip(since),
        };
        let namer = Namer::new(&history, languages);
        let shown = |rows: Vec<&Row>| {
            let first = rows
                .iter()
                .take(SHOWN_ROWS)
                .map(|row| row.iter().map(|term| cell(term.as_ref(), &history, &namer)).collect());
            Some(Rows { count: rows.len(), rows: first.collect() })
        };
        // The earlier version is asked the same query, with the IRIs that the terms had then.
        let mut earlier_parts = Vec::new();
        if let Some((at, since)) = versions {
            earlier_parts =
                self.renamed(|iri| history.counterpart(iri, at, since))?.compile()?.parts;
        }
        for (index, part) in parts.iter_mut().enumerate() {
            let Some(sparql) = &part.sparql else { continue };
            let now = sorted(self.rows(store, sparql, self.version.as_deref(), runner)?);
            part.answers = shown(now.iter().collect());
            let Some((at, since)) = versions else { continue };
            let Some(earlier_sparql) = &earlier_parts[index].sparql else { continue };
            let before = self.rows(store, earlier_sparql, self.since.as_deref(), runner)?;
            let before = sorted(with_later_iris(before, &history, since, at)?);
            part.gained = shown(only_in(&now, &before));
            part.lost = shown(only_in(&before, &now));
        }
        history.check_reads()?;
        Ok(Parts { parts })
    }

    /// Runs one part over a version with inference or, if there is no version, over the changes.
    fn rows(
        &self,
        store: &Store,
        sparql: &str,
        version: Option<&str>,
        runner: &Runner,
    ) -> Result<Vec<Row>> {
        let target = Target {
            history: Some(self.history.clone()),
            version: version.map(str::to_owned),
            infer: version.is_some(),
            ..Target::default()
        };
        match runner.run(store, sparql, &target)? {
            Answer::Rows(_, rows) => Ok(rows),
            _ => Ok(Vec::new()),
        }
    }

    /// The same query about terms with other IRIs.
    fn renamed(&self, rename: impl Fn(&str) -> Result<String>) -> Result<Self> {
        let mut query = self.clone();
        let roles = query.edges.iter_mut().flat_map(|edge| &mut edge.role);
        for iri in query.nodes.iter_mut().flat_map(|node| &mut node.terms).chain(roles) {
            *iri = rename(iri)?;
        }
        Ok(query)
    }
}

fn key(row: &Row) -> Vec<Option<String>> {
    row.iter().map(|term| term.as_ref().map(Term::to_string)).collect()
}

fn sorted(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort_by_cached_key(key);
    rows
}

fn only_in<'a>(rows: &'a [Row], others: &[Row]) -> Vec<&'a Row> {
    let others: BTreeSet<_> = others.iter().map(key).collect();
    rows.iter().filter(|row| !others.contains(&key(row))).collect()
}

/// Gives the terms in some rows the IRIs that they have in version `to`, so that an answer that was
/// only renamed is neither gained nor lost.
fn with_later_iris(
    mut rows: Vec<Row>,
    history: &History<'_>,
    from: Place,
    to: Place,
) -> Result<Vec<Row>> {
    let (model, mut names) = (history.model(to)?, foldhash::HashMap::default());
    for term in rows.iter_mut().flatten().flatten() {
        let Term::NamedNode(node) = term else { continue };
        if model.find(node.as_str()).is_none() {
            if !names.contains_key(node) {
                names.insert(node.clone(), history.counterpart(node.as_str(), from, to)?);
            }
            *node = oxigraph::model::NamedNode::new_unchecked(&names[node]);
        }
    }
    Ok(rows)
}

fn cell(term: Option<&Term>, history: &History<'_>, namer: &Namer<'_>) -> Cell {
    let plain = |value: &str, label: &str| Cell {
        value: value.to_owned(),
        label: label.to_owned(),
        change: None,
        term: false,
    };
    let iri = match term {
        Some(Term::NamedNode(node)) => node.as_str(),
        Some(Term::Literal(literal)) => return plain(literal.value(), literal.value()),
        Some(other) => return plain(&other.to_string(), "(unnamed)"),
        None => return plain("", ""),
    };
    match parse_change(iri).and_then(|(_, id)| history.change(id).ok()) {
        Some(change) => Cell { change: Some(change.id), ..plain(iri, &change.summary) },
        None if namer.knows(iri) => Cell { term: true, ..plain(iri, &namer.name(iri)) },
        None => plain(iri, &readable_name(iri)),
    }
}

/// The last part of an IRI, as people write it.
fn readable_name(name: &str) -> String {
    percent_encoding::percent_decode_str(iri::local_name(name))
        .decode_utf8_lossy()
        .replace('_', " ")
}
