//! A file that depends on an ontology, as it was saved and as it reads.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::verify::{BLANK, Fact};
use crate::change::{Piece, Value};
use crate::error::{Kind, Problem, Result, in_file};
use crate::formats::text::{self, Saved};
use crate::formats::{self, Notation, Source, query};
use crate::graph::{Graph, Prefixes};
use crate::limits::Limits;

/// What a file says, unless it is a list or a table.
pub(super) enum Meaning {
    Triples(Graph),
    /// The IRIs of a query or an update, each as often as it is used.
    Query(Vec<String>),
}

pub(super) struct Dependent {
    pub(super) name: String,
    /// All of the text, with its own line ends.
    pub(super) text: String,
    pub(super) saved: Saved,
    /// None for a list or a table.
    pub(super) parsed: Option<(Notation, Meaning)>,
    pub(super) warnings: Vec<Problem>,
}

impl Dependent {
    pub(super) fn read(Source { name, bytes }: Source, limits: &Limits) -> Result<Self> {
        let file = Self::of_bytes(bytes, limits).map_err(|error| error.in_file(&name))?;
        Ok(Self { warnings: in_file(file.warnings, &name), name, ..file })
    }

    pub(super) fn of_bytes(bytes: Vec<u8>, limits: &Limits) -> Result<Self> {
        let (text, saved) = text::unpack_table(bytes, limits)?;
        let tidy = text::tidy(text.clone())?;
        let (parsed, mut warnings) = match formats::read_text(tidy.clone(), limits) {
            Ok((graph, warnings)) => {
                (Some((formats::sniff(&tidy)?.notation, Meaning::Triples(graph))), warnings)
            }
            Err(_) if is_sparql(&tidy) => {
                (Some((Notation::Sparql, Meaning::Query(iris_of_query(&tidy)?))), Vec::new())
            }
            Err(error) if is_meant_as_ontology(&tidy)? => return Err(error),
            Err(_) => (None, Vec::new()),
        };
        warnings.retain(|warning| !warning.is(Kind::GraphNames));
        warnings.extend(saved.warning());
        Ok(Self { name: String::new(), text, saved, parsed, warnings })
    }

    pub(super) fn graph(&self) -> Option<&Graph> {
        match &self.parsed {
            Some((_, Meaning::Triples(graph))) => Some(graph),
            _ => None,
        }
    }
}

impl Meaning {
    /// Each IRI, with how often it is used.
    pub(super) fn uses(&self) -> BTreeMap<&str, usize> {
        let mut uses = BTreeMap::new();
        let mut count = |iri| *uses.entry(iri).or_default() += 1;
        match self {
            Self::Triples(graph) => {
                let (terms, all) = (graph.terms(), graph.triples().as_flattened());
                all.iter().filter(|&&id| terms.is_iri(id)).for_each(|&id| count(terms.iri(id)));
            }
            Self::Query(iris) => iris.iter().for_each(|iri| count(iri)),
        }
        uses
    }

    /// What it says, to compare with another. Of a query, only the IRIs are compared.
    pub(super) fn facts(&self) -> HashSet<Fact<'_>> {
        match self {
            Self::Triples(graph) => {
                let terms = graph.terms();
                let text = |id| if terms.is_blank(id) { BLANK } else { terms.iri(id) };
                graph.triples().iter().map(|triple| triple.map(text)).collect()
            }
            Self::Query(iris) => iris.iter().map(|iri| [BLANK, iri, BLANK]).collect(),
        }
    }

    pub(super) fn prefixes(&self) -> Prefixes {
        match self {
            Self::Triples(graph) => graph.prefixes.clone(),
            Self::Query(_) => Prefixes::new(),
        }
    }
}

fn iris_of_query(text: &str) -> Result<Vec<String>> {
    let written = Value::of_expression(&query::expanded(text)?);
    let iris = written.pieces().filter_map(|piece| match piece {
        Piece::Iri(iri) => Some(iri.to_owned()),
        _ => None,
    });
    Ok(iris.collect())
}

/// Whether text that cannot be read is a broken ontology, and so not a list of names.
fn is_meant_as_ontology(text: &str) -> Result<bool> {
    Ok(!formats::sniff(text)?.is_turtle()
        || text.contains("@prefix")
        || text.lines().any(|line| line.trim_end().ends_with(" .")))
}

fn is_sparql(text: &str) -> bool {
    let keywords = ["select", "construct", "ask", "describe", "insert", "delete"];
    text.contains('{')
        && text
            .split(|next: char| next.is_whitespace() || next == '{')
            .any(|word| keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword)))
}
