//! The answer to a query, and the formats that it is written in.

use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::model::{Term, Triple, Variable};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};

use crate::formats::fit_for_xml;
use crate::graph::ns;
use crate::report::Format;
use crate::report::terminal::Pen;

/// A value for each variable, or `None` where it is unbound.
pub(crate) type Row = Vec<Option<Term>>;

pub(crate) enum Answer {
    Rows(Vec<Variable>, Vec<Row>),
    Boolean(bool),
    Triples(Vec<Triple>),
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

    /// Gives the media type and the bytes. The format is the first of those `wanted` that suits
    /// this kind of answer, or else JSON for rows and Turtle for triples.
    pub(crate) fn write(
        &self,
        wanted: &[Format],
        pen: Pen,
    ) -> std::io::Result<(&'static str, Vec<u8>)> {
        let format = wanted.iter().find_map(results_format).unwrap_or(QueryResultsFormat::Json);
        let serializer = QueryResultsSerializer::from_format(format);
        let wants_text = wanted.first() == Some(&Format::Text);
        let as_text = |text: String| (Format::Text.media_type(), text.into_bytes());
        Ok(match self {
            Self::Boolean(truth) if wants_text => as_text(format!("{truth}\n")),
            Self::Rows(variables, rows) if wants_text => as_text(table(variables, rows, pen)),
            Self::Boolean(truth) => {
                (format.media_type(), serializer.serialize_boolean_to_writer(Vec::new(), *truth)?)
            }
            Self::Rows(variables, rows) => {
                let mut writer =
                    serializer.serialize_solutions_to_writer(Vec::new(), variables.clone())?;
                for row in rows {
                    let mut row = row.clone();
                    if format == QueryResultsFormat::Xml {
                        row = row.into_iter().map(|term| term.map(fit_for_xml)).collect();
                    }
                    let cells = variables.iter().zip(&row);
                    writer
                        .serialize(cells.filter_map(|(name, term)| Some((name, term.as_ref()?))))?;
                }
                (format.media_type(), writer.finish()?)
            }
            Self::Triples(triples) => {
                let syntax =
                    wanted.iter().find_map(|format| format.rdf_syntax()).unwrap_or_default().rdf();
                let mut writer = RdfSerializer::from_format(syntax).for_writer(Vec::new());
                for mut triple in triples.iter().cloned() {
                    if syntax == RdfFormat::RdfXml {
                        triple.object = fit_for_xml(triple.object);
                    }
                    writer.serialize_triple(&triple)?;
                }
                (syntax.media_type(), writer.finish()?)
            }
        })
    }
}

fn results_format(format: &Format) -> Option<QueryResultsFormat> {
    match format {
        Format::Json => Some(QueryResultsFormat::Json),
        Format::Xml => Some(QueryResultsFormat::Xml),
        Format::Csv => Some(QueryResultsFormat::Csv),
        Format::Tsv => Some(QueryResultsFormat::Tsv),
        _ => None,
    }
}

fn table(variables: &[Variable], rows: &[Row], pen: Pen) -> String {
    if rows.is_empty() {
        return "No rows.\n".to_owned();
    }
    let cells = |row: &Row| -> Vec<String> {
        let terms = (0..variables.len()).map(|column| row.get(column).and_then(Option::as_ref));
        terms.map(|term| term.map(cell).unwrap_or_default()).collect()
    };
    let headings: Vec<&str> = variables.iter().map(Variable::as_str).collect();
    pen.table(&headings, &rows.iter().map(cells).collect::<Vec<_>>())
}

fn cell(term: &Term) -> String {
    match term {
        Term::Literal(literal) => literal.value().to_owned(),
        Term::NamedNode(node) => match node.as_str().strip_prefix(ns::CHANGE) {
            Some(name) => format!("ot:{name}"),
            None => node.as_str().to_owned(),
        },
        other => other.to_string(),
    }
}
