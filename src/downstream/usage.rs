//! The names that a dependent file uses.

use std::collections::BTreeMap;

use crate::change::{Piece, Value};
use crate::error::{Problem, Result, in_file};
use crate::formats::{self, Source, Syntax, query};
use crate::graph::Graph;
use crate::limits::Limits;

pub(super) enum Content {
    /// The text is kept too, because a [`Graph`] does not keep the names of named graphs.
    Rdf(Graph, &'static Syntax, String),
    Query,
    List(String),
}

pub(super) struct Usage {
    pub(super) content: Content,
    /// IRIs or, in a list, names as they are written, with how often each stands there.
    pub(super) names: BTreeMap<String, usize>,
    pub(super) warnings: Vec<Problem>,
}

/// What separates the names in a list.
pub(super) fn is_separator(next: char) -> bool {
    matches!(next, '\n' | '\t' | ',' | ';' | '"' | '<' | '>')
}

impl Usage {
    pub(super) fn read(source: Source, limits: &Limits) -> Result<Self> {
        let (name, text) = source.decode(limits)?;
        let mut usage = Self::of_text(text, limits).map_err(|error| error.in_file(&name))?;
        usage.warnings.retain(|warning| !warning.message.starts_with("graph names"));
        usage.warnings = in_file(usage.warnings, &name);
        Ok(usage)
    }

    fn of_text(text: String, limits: &Limits) -> Result<Self> {
        let mut names = BTreeMap::new();
        let mut count = |name: &str| *names.entry(name.to_owned()).or_default() += 1;
        let (content, warnings) = match formats::read_text(text.clone(), limits) {
            Ok((graph, warnings)) => {
                let terms = graph.terms();
                for &id in graph.triples().as_flattened().iter().filter(|&&id| terms.is_iri(id)) {
                    count(terms.iri(id));
                }
                (Content::Rdf(graph, formats::sniff(&text)?, text), warnings)
            }
            Err(_) if is_sparql(&text) => {
                let written = query::expanded(&text)?;
                Value::of_expression(&written).pieces().for_each(|piece| {
                    if let Piece::Iri(iri) = piece {
                        count(iri)
                    }
                });
                (Content::Query, Vec::new())
            }
            Err(error) if is_meant_as_ontology(&text)? => return Err(error),
            Err(_) => {
                let lines = text.lines().filter(|line| !line.starts_with('#'));
                lines
                    .flat_map(|line| line.split(is_separator))
                    .map(str::trim)
                    .filter(|name| !name.is_empty())
                    .for_each(count);
                (Content::List(text), Vec::new())
            }
        };
        Ok(Self { content, names, warnings })
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.content, Content::List(_))
    }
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
