//! Writes a dependent file again with its terms replaced. All are replaced at once, so names may be
//! swapped or chained.

use std::collections::{BTreeMap, BTreeSet};

use oxigraph::io::{RdfFormat, RdfParser, RdfSerializer};
use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNode, Quad, Term};

use super::usage::{Content, Usage, is_separator};
use crate::error::{Error, Result};
use crate::formats::{ExportFormat, JSON_LD, RDF_XML, Syntax};
use crate::graph::{Graph, Prefixes, iri, ns};

/// The IRI of a term, and that of the one term which stands for it now.
pub(super) struct Replacement {
    pub(super) old: String,
    pub(super) new: String,
}

/// The replacement for each name, as the file writes it.
pub(super) type Replacements = BTreeMap<String, Replacement>;

pub(super) fn file(
    usage: Usage,
    replacements: &Replacements,
    prefixes: &[&Prefixes],
) -> Result<String> {
    match usage.content {
        Content::Rdf(graph, syntax, text) => rdf(&graph, syntax, &text, replacements)
            .map_err(|error| Error::input(format!("cannot be written again: {error}"))),
        Content::List(text) => Ok(text
            .split_inclusive('\n')
            .map(|line| list_line(line, replacements, prefixes))
            .collect()),
        Content::Query => Err(Error::input(
            "a query is not rewritten, since its meaning may have to change; `impact` lists its terms",
        )),
    }
}

/// RDF keeps its syntax and its named graphs. The OWL syntaxes and OBO come out as Turtle.
fn rdf(
    graph: &Graph,
    syntax: &Syntax,
    text: &str,
    replacements: &Replacements,
) -> std::io::Result<String> {
    let candidates = if syntax.is_turtle() {
        vec![RdfFormat::NTriples, RdfFormat::NQuads, RdfFormat::Turtle, RdfFormat::TriG]
    } else if *syntax == JSON_LD {
        vec![ExportFormat::Jsonld.rdf()]
    } else {
        Vec::new()
    };
    let parsed = candidates.into_iter().find_map(|format| Some((format, quads_in(text, format)?)));
    let (format, quads) = parsed.unwrap_or_else(|| {
        let format = if *syntax == RDF_XML { RdfFormat::RdfXml } else { RdfFormat::Turtle };
        let quads = graph.rdf_triples().map(|triple| triple.in_graph(GraphName::DefaultGraph));
        (format, quads.collect())
    });
    let mut serializer = RdfSerializer::from_format(format);
    for (prefix, namespace) in &graph.prefixes {
        if format == RdfFormat::RdfXml && prefix.is_empty() {
            continue;
        }
        // If terms have left a prefix's namespace, the prefix now stands for their new one.
        let moved = replacements.values().find(|term| iri::split(&term.old).0 == namespace);
        let namespace = moved.map_or(namespace.as_str(), |term| iri::split(&term.new).0);
        serializer = serializer.clone().with_prefix(prefix, namespace).unwrap_or(serializer);
    }
    let replaced = |node: NamedNode| match replacements.get(node.as_str()) {
        Some(replacement) => NamedNode::new_unchecked(&replacement.new),
        None => node,
    };
    let mut writer = serializer.for_writer(Vec::new());
    for Quad { subject, predicate, object, graph_name } in quads {
        let subject = if let NamedOrBlankNode::NamedNode(node) = subject {
            replaced(node).into()
        } else {
            subject
        };
        let object =
            if let Term::NamedNode(node) = object { replaced(node).into() } else { object };
        writer.serialize_quad(&Quad {
            subject,
            predicate: replaced(predicate),
            object,
            graph_name,
        })?;
    }
    Ok(String::from_utf8_lossy(&writer.finish()?).into_owned())
}

/// The quads of a text, if it is strictly in this format.
fn quads_in(text: &str, format: RdfFormat) -> Option<Vec<Quad>> {
    let parser = RdfParser::from_format(format).with_base_iri(ns::RELATIVE).ok()?;
    parser.for_slice(text).collect::<Result<_, _>>().ok()
}

/// Each name is replaced by one written in the same way, and all else on the line stays.
fn list_line(line: &str, replacements: &Replacements, prefixes: &[&Prefixes]) -> String {
    let cells = line.split_inclusive(is_separator).map(|cell| {
        let name = cell.trim_end_matches(is_separator).trim();
        let Some(Replacement { old, new }) =
            replacements.get(name).filter(|_| !line.starts_with('#'))
        else {
            return cell.to_owned();
        };
        let written = match name.split_once(':') {
            _ if name == old => new.clone(),
            Some(_) => prefixes
                .iter()
                .map(|prefixes| iri::curie(new, prefixes).into_owned())
                .find(|curie| curie.contains(':'))
                .unwrap_or_else(|| new.clone()),
            None if name == iri::local_name(old) => iri::local_name(new).to_owned(),
            // The name is a label. A label is prose, so it is left as it is.
            None => return cell.to_owned(),
        };
        cell.replacen(name, &written, 1)
    });
    cells.collect()
}

/// A SPARQL Update for the default graph and for every named graph.
pub(super) fn update(replacements: &Replacements) -> String {
    let rows: BTreeSet<String> = replacements
        .values()
        .map(|Replacement { old, new }| format!("    (<{old}> <{new}>)\n"))
        .collect();
    let rows = String::from_iter(rows);
    let lookups: String = ["s", "p", "o"]
        .map(|term| format!("  OPTIONAL {{ VALUES (?{term} ?{term}1) {{\n{rows}  }} }}\n"))
        .concat();
    let bindings = ["s", "p", "o"]
        .map(|term| format!("BIND(COALESCE(?{term}1, ?{term}) AS ?{term}2)"))
        .join(" ");
    let operation = |within: &dyn Fn(&str) -> String| {
        let (old, new) = (within("?s ?p ?o"), within("?s2 ?p2 ?o2"));
        format!(
            "DELETE {{ {old} }}\nINSERT {{ {new} }}\nWHERE {{\n  {old}\n{lookups}  \
             FILTER(BOUND(?s1) || BOUND(?p1) || BOUND(?o1))\n  {bindings}\n}}"
        )
    };
    format!(
        "{} ;\n{}\n",
        operation(&|triple| format!("{triple} .")),
        operation(&|triple| format!("GRAPH ?g {{ {triple} }}"))
    )
}
