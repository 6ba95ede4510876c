//! The RDF syntaxes, read by Oxigraph's parsers. They run leniently, and the builder mends IRIs
//! with a warning.

use std::cell::LazyCell;

use oxigraph::io::{RdfFormat, RdfParser, RdfSyntaxError};
use oxigraph::model::vocab::rdf::XML_LITERAL;
use oxigraph::model::{Literal, NamedOrBlankNode, Term, Triple};
use oxrdfxml::RdfXmlParser;

use super::syntax::{Notation, Signature, Syntax};
use super::{TRUNCATED, rdf_1_2, xml_literal};
use crate::error::{Error, Kind, Problem, Result, line_at};
use crate::graph::{Builder, ns};

/// Turtle, and also TriG, N-Triples and N-Quads. It has no signature of its own, so any text may be
/// Turtle.
pub(super) const TURTLE: Syntax = Syntax {
    name: "Turtle",
    notation: Notation::Turtle,
    signature: Signature::Text(|_| true),
    read: |input, builder| read_turtle(input.text, builder),
};

pub(super) const RDF_XML: Syntax = Syntax {
    name: "RDF/XML",
    notation: Notation::RdfXml,
    signature: Signature::Xml(|root| {
        root.local_name == "RDF" || root.tag.contains(ns::RDF) || root.tag.contains("xmlns:rdf")
    }),
    read: |input, builder| read_xml(input.text, builder),
};

impl Syntax {
    pub(crate) fn is_turtle(&self) -> bool {
        *self == TURTLE
    }
}

fn read_turtle(text: &str, builder: &mut Builder) -> Result<()> {
    // The TriG parser also reads Turtle and N-Triples, so only N-Quads needs a second try. If both
    // fail, the error that is further into the file is the real one.
    let Err(trig) = read_quads(text, RdfFormat::TriG, builder) else { return Ok(()) };
    *builder = Builder::default();
    read_quads(text, RdfFormat::NQuads, builder).map_err(|quads| {
        rdf_1_2::explain(text, if quads.line > trig.line { quads } else { trig }).into()
    })
}

fn read_xml(text: &str, builder: &mut Builder) -> Result<()> {
    if let Some(refusal) = rdf_1_2::in_xml(text) {
        return Err(refusal.into());
    }
    let parser = RdfXmlParser::new()
        .lenient()
        .with_base_iri(ns::RELATIVE)
        .map_err(|error| Error::input(error.to_string()))?;
    let mut triples = parser.for_slice(text);
    let mut first = true;
    // A value with an `rdf:datatype` is text, and stays as it is written.
    let has_markup_values = LazyCell::new(|| {
        text.contains("parseType=\"Literal\"") || text.contains("parseType='Literal'")
    });
    while let Some(triple) = triples.next() {
        let offset = triples.buffer_position() as usize;
        let mut triple = triple.map_err(|error| {
            Problem::at_offset(text.as_bytes(), offset, error.to_string()).caused_by(error)
        })?;
        if let Term::Literal(literal) = &mut triple.object
            && literal.datatype() == XML_LITERAL
            && *has_markup_values
            && let Some(canonical) = xml_literal::canonical(literal.value())
        {
            *literal = Literal::new_typed_literal(canonical, XML_LITERAL);
        }
        add(builder, &triple);
        // Prefixes go out of scope with their element, so they are taken while the root is open.
        if std::mem::take(&mut first) {
            triples.prefixes().for_each(|(prefix, namespace)| builder.prefix(prefix, namespace));
        }
    }
    Ok(())
}

pub(super) fn read_quads(
    text: &str,
    format: RdfFormat,
    builder: &mut Builder,
) -> Result<(), Problem> {
    let parser = RdfParser::from_format(format).lenient().with_base_iri(ns::RELATIVE);
    let mut quads = parser.map_err(|error| Problem::new(error.to_string()))?.for_slice(text);
    let json = matches!(format, RdfFormat::JsonLd { .. });
    let mut named_graph = None;
    let mut undefined = std::collections::BTreeSet::new();
    for quad in quads.by_ref() {
        let quad = quad.map_err(|error| syntax_problem(text, &error).caused_by(error))?;
        if json && !quad.predicate.as_str().contains(':') {
            undefined.insert(quad.predicate.into_string());
            continue;
        }
        if let Term::Literal(literal) = &quad.object
            && let Some(tag) = literal.language().filter(|tag| tag.contains("--"))
        {
            let line = text.find(tag).map(|offset| line_at(text.as_bytes(), offset));
            return Err(rdf_1_2::refusal(line, "a base direction"));
        }
        if named_graph.is_none() && !quad.graph_name.is_default_graph() {
            named_graph = Some(quad.graph_name.to_string());
        }
        add(builder, &quad.into());
    }
    quads.prefixes().for_each(|(prefix, namespace)| builder.prefix(prefix, namespace));
    for key in undefined {
        builder.warn_about(
            &format!("\"{key}\""),
            format!("the key \"{key}\" is not in the @context, so it was left out"),
        );
    }
    if let Some(name) = named_graph {
        let cause = format!("graph names such as {name} are not kept: all graphs are read as one");
        builder.warn_near(&name, Problem::new(cause).of_kind(Kind::GraphNames));
    }
    Ok(())
}

fn syntax_problem(text: &str, error: &RdfSyntaxError) -> Problem {
    let message = error.to_string();
    // The parser's message begins with a position of its own.
    let cause = message
        .strip_prefix("Parser error")
        .and_then(|rest| rest.split_once(": "))
        .map_or(&*message, |(_position, cause)| cause);
    let at_end =
        error.location().is_some_and(|span| span.end.offset as usize >= text.trim_end().len());
    let ended = cause.to_lowercase().contains("unexpected end")
        || (at_end && !text.trim_end().ends_with(['.', '}', ']']));
    let cause = if ended { format!("{TRUNCATED} ({cause})") } else { cause.to_owned() };
    Problem::at(error.location().map(|span| span.start.line as usize + 1), cause)
}

fn add(builder: &mut Builder, triple: &Triple) {
    let subject = match &triple.subject {
        NamedOrBlankNode::NamedNode(node) => builder.iri(node.as_str()),
        NamedOrBlankNode::BlankNode(node) => builder.labelled_blank(node.as_str()),
    };
    let predicate = builder.iri(triple.predicate.as_str());
    let object = match &triple.object {
        Term::NamedNode(node) => builder.iri(node.as_str()),
        Term::BlankNode(node) => builder.labelled_blank(node.as_str()),
        Term::Literal(literal) => {
            let datatype = literal.datatype().as_str();
            let plain =
                literal.language().is_some() || datatype.strip_prefix(ns::XSD) == Some("string");
            builder.literal(literal.value(), literal.language(), (!plain).then_some(datatype))
        }
    };
    builder.add(subject, predicate, object);
}
