//! Tells syntaxes apart by how a file begins.

use super::{text, xml};
use crate::error::{Error, Result};
use crate::graph::ns;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// Also TriG, N-Triples and N-Quads.
    Turtle,
    RdfXml,
    JsonLd,
    Obo,
    Functional,
    OwlXml,
    Manchester,
    Graphol,
    Gbs,
}

impl Syntax {
    pub(super) fn is_xml(self) -> bool {
        matches!(self, Self::RdfXml | Self::OwlXml | Self::Graphol | Self::Gbs)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Turtle => "Turtle",
            Self::RdfXml => "RDF/XML",
            Self::JsonLd => "JSON-LD",
            Self::Obo => "OBO",
            Self::Functional => "OWL functional syntax",
            Self::OwlXml => "OWL/XML",
            Self::Graphol => "Graphol",
            Self::Gbs => "GBS",
            Self::Manchester => "Manchester syntax",
        }
    }
}

pub(crate) fn sniff(text: &str) -> Result<Syntax> {
    let mut start = text.trim_start();
    while start.starts_with(['#', '!']) {
        start = start.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
    }
    let (word, after) = start
        .split_at(start.find(|c: char| !c.is_alphanumeric() && !"-_".contains(c)).unwrap_or(0));
    let second = start.get(1..).unwrap_or_default().trim_start();
    Ok(match (word, after.trim_start().chars().next()) {
        ("", Some('<')) if is_markup(start) => return xml_syntax(text),
        ("", Some('{')) if second.starts_with(['"', '}']) => Syntax::JsonLd,
        ("", Some('[')) if second.starts_with('{') => Syntax::JsonLd,
        ("", Some('['))
            if ["Term]", "Typedef]", "Instance]"].iter().any(|name| second.starts_with(name)) =>
        {
            Syntax::Obo
        }
        ("Prefix" | "Ontology", Some('(')) => Syntax::Functional,
        ("Prefix" | "Ontology" | "Class" | "ObjectProperty", _) if after.starts_with(':') => {
            Syntax::Manchester
        }
        // A Turtle file cannot begin with a prefixed name, since no prefix is declared yet.
        (tag, Some(':'))
            if tag == "format-version"
                || (!tag.is_empty() && tag != "_" && is_obo(text, after)) =>
        {
            Syntax::Obo
        }
        _ => Syntax::Turtle,
    })
}

fn is_obo(text: &str, after_tag: &str) -> bool {
    after_tag.starts_with(": ")
        && ["[Term]", "[Typedef]", "\nformat-version:"].iter().any(|mark| text.contains(mark))
}

/// Whether text that begins with `<` is XML, and not an IRI.
fn is_markup(start: &str) -> bool {
    let tag = start.split('>').next().unwrap_or_default();
    start.starts_with("<?")
        || start.starts_with("<!")
        || tag.contains("xmlns")
        || tag.contains("=\"")
        || {
            let name = &tag[1..];
            !name.is_empty() && start.contains(&format!("</{name}>")) && !name.contains('/')
        }
}

fn xml_syntax(text: &str) -> Result<Syntax> {
    let tag = xml::root_tag(text)?;
    let name = xml::tag_name(tag);
    match name.rsplit(':').next().unwrap_or(name) {
        "html" | "HTML" => Err(text::html_page(text)),
        "RDF" => Ok(Syntax::RdfXml),
        "graphol" => Ok(Syntax::Graphol),
        "domain" => Ok(Syntax::Gbs),
        "Ontology" if !tag.contains(":about") => Ok(Syntax::OwlXml),
        _ if tag.contains(ns::RDF) || tag.contains("xmlns:rdf") => Ok(Syntax::RdfXml),
        _ => Err(Error::input(format!(
            "this is XML, but its root element <{name}> is not that of an ontology"
        ))),
    }
}
