//! Writes a graph in an RDF syntax.

use std::io::{self, Write};

use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfSerializer};
use oxigraph::model::{self, BlankNode, NamedNode, NamedOrBlankNode, Term};

use crate::graph::{Graph, Literal, Prefixes, iri};

/// A syntax that graphs can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// N-Triples, sorted, with canonical blank nodes.
    Ntriples,
    /// Turtle.
    #[default]
    Turtle,
    /// RDF/XML.
    Rdfxml,
    /// JSON-LD.
    Jsonld,
}

impl ExportFormat {
    pub(crate) fn rdf(self) -> RdfFormat {
        match self {
            Self::Ntriples => RdfFormat::NTriples,
            Self::Turtle => RdfFormat::Turtle,
            Self::Rdfxml => RdfFormat::RdfXml,
            Self::Jsonld => RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() },
        }
    }
}

impl Graph {
    /// Writes every triple, with each literal as it was read. RDF/XML fails if a literal has a
    /// character that XML does not allow.
    ///
    /// ```
    /// # use ontotrace::{Document, ExportFormat, Limits, Source};
    /// let graph = Document::open("datasets/people/O0.ttl")?.graph;
    /// let mut xml = Vec::new();
    /// graph.write(ExportFormat::Rdfxml, &mut xml).unwrap();
    /// let again = Document::read(Source::new("O0.rdf", xml), &Limits::default())?.graph;
    /// assert_eq!(again.content_hash(), graph.content_hash());
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn write(&self, format: ExportFormat, mut out: impl Write) -> io::Result<()> {
        if format == ExportFormat::Ntriples {
            return self.lines().try_for_each(|line| writeln!(out, "{line}"));
        }
        let mut texts = self.triples().iter().map(|triple| triple.map(|id| self.terms().text(id)));
        let is_unfit =
            |text: &str| Literal::parse(text).is_some_and(|it| it.text.contains(is_outside_xml));
        if format == ExportFormat::Rdfxml
            && let Some([subject, ..]) = texts.find(|triple| is_unfit(triple[2]))
        {
            let cause = format!(
                "a value of {subject} has a control character, which XML cannot hold; use Turtle"
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        write_triples(self.rdf_triples(), format, &self.prefixes, out)
    }

    /// The triples as Oxigraph's.
    pub(crate) fn rdf_triples(&self) -> impl Iterator<Item = model::Triple> {
        self.triples().iter().filter_map(|triple| to_triple(triple.map(|id| self.terms().text(id))))
    }
}

pub(crate) fn write_triples(
    triples: impl Iterator<Item = model::Triple>,
    format: ExportFormat,
    prefixes: &Prefixes,
    mut out: impl Write,
) -> io::Result<()> {
    let mut serializer = RdfSerializer::from_format(format.rdf());
    let mut all: Prefixes = iri::WELL_KNOWN[..4]
        .iter()
        .map(|&(name, namespace)| (name.into(), namespace.into()))
        .collect();
    // A JSON-LD context would turn an IRI whose scheme is also a prefix into another.
    all.extend(
        prefixes
            .clone()
            .into_iter()
            .filter(|(name, _)| format != ExportFormat::Jsonld && is_prefix(name)),
    );
    for (name, namespace) in all {
        serializer = serializer.clone().with_prefix(name, namespace).unwrap_or(serializer);
    }
    let mut writer = serializer.for_writer(&mut out);
    for mut triple in triples {
        if format == ExportFormat::Rdfxml {
            triple.object = fit_for_xml(triple.object);
        }
        writer.serialize_triple(&triple)?;
    }
    writer.finish()?;
    if format == ExportFormat::Turtle { Ok(()) } else { writeln!(out) }
}

fn is_outside_xml(next: char) -> bool {
    matches!(next, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// The term with U+FFFD for each character that XML does not allow, not even as a reference.
pub(crate) fn fit_for_xml(term: Term) -> Term {
    match &term {
        Term::Literal(literal) if literal.value().contains(is_outside_xml) => {
            let text = literal.value().replace(is_outside_xml, "\u{fffd}");
            match literal.language() {
                Some(tag) => {
                    model::Literal::new_language_tagged_literal_unchecked(text, tag).into()
                }
                None => model::Literal::new_typed_literal(text, literal.datatype()).into(),
            }
        }
        _ => term,
    }
}

/// Whether both Turtle and XML allow the name as a prefix.
fn is_prefix(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '-' || next == '_')
        && !name.to_lowercase().starts_with("xml")
}

/// Three terms in N-Triples as Oxigraph's triple, if each may stand where it does.
pub(crate) fn to_triple(terms: [&str; 3]) -> Option<model::Triple> {
    let [subject, predicate, object] = terms.map(to_term);
    Some(model::Triple::new(
        NamedOrBlankNode::try_from(subject).ok()?,
        NamedNode::try_from(predicate).ok()?,
        object,
    ))
}

pub(crate) fn to_term(text: &str) -> Term {
    match (Literal::parse(text), text.strip_prefix("_:")) {
        (Some(Literal { text, language: Some(language), .. }), _) => {
            model::Literal::new_language_tagged_literal_unchecked(text, language).into()
        }
        (Some(Literal { text, datatype: Some(datatype), .. }), _) => {
            model::Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype)).into()
        }
        (Some(literal), _) => model::Literal::new_simple_literal(literal.text).into(),
        (None, Some(label)) => BlankNode::new_unchecked(label).into(),
        (None, None) => NamedNode::new_unchecked(text.trim_matches(['<', '>'])).into(),
    }
}
