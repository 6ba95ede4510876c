//! The triples of a change, read as the few things that KGCL can speak of.

use std::collections::BTreeMap;

use crate::graph::{Literal, Vocab, iri, ns};
use crate::report::terminal::inert;

const SYNONYMS: [(Vocab, &str); 5] = [
    (Vocab::HasExactSynonym, "exact "),
    (Vocab::HasBroadSynonym, "broad "),
    (Vocab::HasNarrowSynonym, "narrow "),
    (Vocab::HasRelatedSynonym, "related "),
    (Vocab::AltLabel, ""),
];

/// One thing that is said of a term.
#[derive(PartialEq, Eq)]
pub(super) struct Fact<'a> {
    /// An IRI, or nothing for an axiom that has no named subject.
    pub(super) subject: &'a str,
    pub(super) says: Says<'a>,
}

/// Ids and texts are as KGCL writes them.
#[derive(PartialEq, Eq)]
pub(super) enum Says<'a> {
    IsClass,
    IsDeprecated,
    ReplacedBy(String),
    Label(Text<'a>),
    Definition(Text<'a>),
    Synonym {
        scope: &'static str,
        text: Text<'a>,
    },
    InSubset(String),
    Edge {
        predicate: String,
        object: String,
    },
    /// The annotations on an axiom, such as the sources of a definition.
    Notes {
        is_on_definition: bool,
        notes: Vec<Part<'a>>,
    },
    Other,
}

#[derive(PartialEq, Eq)]
pub(super) struct Text<'a> {
    /// In its quotes. It is None if KGCL cannot hold the text.
    pub(super) quoted: Option<String>,
    pub(super) language: Option<&'a str>,
}

/// A predicate and an object, as N-Triples writes them.
type Part<'a> = (&'a str, &'a str);

impl<'a> Text<'a> {
    /// KGCL has no escapes. OAK mangles a double quote, and reads a backslash in two ways.
    fn of(term: &'a str) -> Self {
        let literal = Literal::parse(term).filter(|literal| literal.datatype.is_none());
        let is_plain = |text: &str| {
            !text.is_empty() && !text.contains(['\'', '"', '\\']) && inert(text) == text
        };
        Self {
            language: literal.as_ref().and_then(|literal| literal.language),
            quoted: literal.filter(|it| is_plain(&it.text)).map(|it| format!("'{}'", it.text)),
        }
    }

    pub(super) fn tagged(&self) -> Option<String> {
        let tag = self.language.map(|language| format!("@{language}")).unwrap_or_default();
        Some(format!("{}{tag}", self.quoted.as_ref()?))
    }

    /// A definition has no place for a language.
    pub(super) fn untagged(&self) -> Option<&str> {
        self.quoted.as_deref().filter(|_| self.language.is_none())
    }
}

/// A term as an OBO file names it, or else its IRI.
pub(super) fn id(term: &str) -> String {
    let curie =
        iri::obo_curie(term).filter(|curie| iri::expand_obo(curie).as_deref() == Some(term));
    let shorthand = || Some(term.strip_prefix(ns::OBO)?.split_once('#')?.1.to_owned());
    curie.or_else(shorthand).filter(|id| !id.is_empty()).unwrap_or_else(|| format!("<{term}>"))
}

/// The facts in some lines of N-Triples, which hold each blank-node structure whole.
pub(super) fn read(lines: &[String]) -> Vec<Fact<'_>> {
    let mut by_subject: BTreeMap<&str, Vec<Part<'_>>> = BTreeMap::new();
    for line in lines {
        let mut terms = line.strip_suffix(" .").unwrap_or(line).splitn(3, ' ');
        if let (Some(subject), Some(predicate), Some(object)) =
            (terms.next(), terms.next(), terms.next())
        {
            by_subject.entry(subject).or_default().push((predicate, object));
        }
    }
    let mut objects: Vec<&str> = by_subject.values().flatten().map(|part| part.1).collect();
    objects.sort_unstable();
    let mut facts = Vec::new();
    for (&subject, parts) in &by_subject {
        if let Some(subject) = named(subject) {
            // An OBO id only repeats the IRI.
            let telling = parts.iter().filter(|part| part.0 != Vocab::OboId.text());
            facts.extend(telling.map(|&part| Fact { subject, says: says(part, &by_subject) }));
        } else if objects.binary_search(&subject).is_err() {
            facts.push(notes(parts).unwrap_or(Fact { subject: "", says: Says::Other }));
        }
    }
    facts
}

fn named(term: &str) -> Option<&str> {
    term.strip_prefix('<')?.strip_suffix('>')
}

fn value<'a>(node: &[Part<'a>], predicate: Vocab) -> Option<&'a str> {
    node.iter().find(|part| part.0 == predicate.text()).map(|part| part.1)
}

fn says<'a>((predicate, object): Part<'a>, nodes: &BTreeMap<&str, Vec<Part<'a>>>) -> Says<'a> {
    let is = |known: Vocab| predicate == known.text();
    let edge = || {
        if let Some(parent) = named(object) {
            return Some(Says::Edge {
                predicate: "rdfs:subClassOf".to_owned(),
                object: id(parent),
            });
        }
        let [predicate, object] = [Vocab::OnProperty, Vocab::SomeValuesFrom]
            .map(|part| named(value(nodes.get(object)?, part)?).map(id));
        Some(Says::Edge { predicate: predicate?, object: object? })
    };
    let is_true = || Literal::parse(object).is_some_and(|literal| literal.text == "true");
    match named(object) {
        _ if is(Vocab::Type) && object == Vocab::Class.text() => Says::IsClass,
        _ if is(Vocab::SubClassOf) => edge().unwrap_or(Says::Other),
        Some(replacement) if is(Vocab::ReplacedBy) => Says::ReplacedBy(id(replacement)),
        Some(subset) if is(Vocab::InSubset) => Says::InSubset(id(subset)),
        _ if is(Vocab::Deprecated) && is_true() => Says::IsDeprecated,
        _ if is(Vocab::Label) || is(Vocab::PrefLabel) => Says::Label(Text::of(object)),
        _ if is_definition(predicate) => Says::Definition(Text::of(object)),
        _ => match SYNONYMS.iter().find(|(known, _)| is(*known)) {
            Some((_, scope)) => Says::Synonym { scope, text: Text::of(object) },
            None => Says::Other,
        },
    }
}

fn is_definition(predicate: &str) -> bool {
    [Vocab::OboDefinition, Vocab::SkosDefinition].iter().any(|known| known.text() == predicate)
}

/// The fact that an `owl:Axiom` node states.
fn notes<'a>(node: &[Part<'a>]) -> Option<Fact<'a>> {
    let subject = named(value(node, Vocab::AnnotatedSource)?)?;
    let is_on_definition = is_definition(value(node, Vocab::AnnotatedProperty)?);
    let mut notes = node.to_vec();
    notes.retain(|part| part.0 != Vocab::AnnotatedTarget.text());
    notes.sort_unstable();
    Some(Fact { subject, says: Says::Notes { is_on_definition, notes } })
}
