//! Logs written in RDF, as instances of a change ontology. Classes and properties are known by
//! their local names.

use super::written::Written;
use super::{Entries, LogEntry};
use crate::change::Language;
use crate::error::{Problem, Result, line_at};
use crate::formats;
use crate::graph::{Graph, Id, Vocab, iri, ns};
use crate::limits::Limits;
use crate::model::lexicon::squeeze;

/// What our own export says of a change besides its arguments.
const DESCRIPTIVE: [&str; 13] = [
    "id",
    "step",
    "mentions",
    "severity",
    "origin",
    "position",
    "summary",
    "arguments",
    "added",
    "deleted",
    "confidence",
    "evidence",
    "note",
];

pub(super) fn is_rdf(text: &str) -> bool {
    let is_call = |line: &str| {
        line.split_once('(')
            .is_some_and(|(head, _)| !head.contains('"') && head.ends_with(char::is_alphabetic))
    };
    let typed = [" a ", "\ta ", "rdf:type", "#type>"].iter().any(|mark| text.contains(mark));
    is_fragment(text)
        || formats::sniff(text)
            .is_ok_and(|syntax| !syntax.is_turtle() || (typed && !text.lines().any(is_call)))
}

/// Whether it is individuals cut out of an RDF/XML file, with no root element.
fn is_fragment(text: &str) -> bool {
    text.trim_start().starts_with("<owl:NamedIndividual")
}

/// Gives a fragment its root element, and a value to each entity that it uses. No line is added.
fn enclose(fragment: &str) -> String {
    let names = fragment.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
    let names = names.filter(|name| {
        !["amp", "lt", "gt", "quot", "apos"].contains(name)
            && name.chars().all(|c| c.is_alphanumeric() || c == '-')
    });
    let entities: std::collections::BTreeSet<String> =
        names.map(|name| format!("<!ENTITY {name} \"{}{name}#\">", ns::RELATIVE)).collect();
    let namespaces: String = iri::WELL_KNOWN
        .iter()
        .map(|(prefix, namespace)| format!(" xmlns:{prefix}=\"{namespace}\""))
        .collect();
    format!(
        "<!DOCTYPE rdf:RDF [{}]><rdf:RDF xmlns=\"{}\"{namespaces}>{fragment}</rdf:RDF>",
        String::from_iter(entities),
        ns::CHANGE
    )
}

pub(super) fn read(text: String, language: &Language, limits: &Limits) -> Result<Entries> {
    let (graph, warnings) =
        formats::read_text(if is_fragment(&text) { enclose(&text) } else { text.clone() }, limits)?;
    let mut log = Entries { prefixes: graph.prefixes.clone(), warnings, ..Entries::default() };
    for subject in graph.triples().chunk_by(|a, b| a[0] == b[0]).map(|triples| triples[0][0]) {
        match entry(&graph, subject, language, &text) {
            Ok(entry) => log.entries.extend(entry),
            Err(problem) => log.problems.push(problem),
        }
    }
    // A graph has no order, so the labels give one: u2 comes before u10.
    log.entries.sort_by_cached_key(|entry| {
        entry.reference.clone().map(|reference| (reference.len(), reference))
    });
    Ok(log)
}

fn entry(
    graph: &Graph,
    subject: Id,
    language: &Language,
    text: &str,
) -> Result<Option<LogEntry>, Problem> {
    let terms = graph.terms();
    let local = |id: Id| iri::local_name(terms.iri(id));
    let is_ours = |class: &Id| {
        language.find(local(*class)).is_none()
            && terms.iri(*class).starts_with(ns::CHANGE)
            && !local(*class).contains('_')
    };
    let classes = graph
        .values(subject, Vocab::Type)
        .filter(|class| !iri::is_reserved(terms.iri(*class)) && !is_ours(class));
    let Some(class) = classes.min_by_key(|&class| language.find(local(class)).is_none()) else {
        return Ok(None);
    };
    let mut entry = LogEntry { type_name: local(class).to_owned(), ..LogEntry::default() };
    if terms.is_iri(subject) {
        let name = local(subject);
        let offset = ['"', '>', ' ', '\n'].iter().flat_map(|end| {
            [';', '#', ':', '/'].map(|start| text.find(&format!("{start}{name}{end}")))
        });
        entry.line = offset.flatten().min().map(|offset| line_at(text.as_bytes(), offset));
        entry.reference = Some(name.to_owned());
    }
    let (mut from, mut to) = (None, None);
    for &[_, predicate, object] in
        graph.about(subject).iter().filter(|triple| !iri::is_reserved(terms.iri(triple[1])))
    {
        let literal = terms.literal(object);
        let plain =
            literal.as_ref().map_or(local(object), |literal| literal.text.trim()).to_owned();
        let value = match literal {
            Some(literal) if !iri::is_absolute(&plain) => Written::Text {
                text: plain.clone(),
                language: literal.language.map(str::to_owned),
                datatype: None,
            },
            Some(_) => Written::Name(plain.clone()),
            None if terms.is_blank(object) => {
                return Err(Problem::at(
                    entry.line,
                    format!("{} has a blank node as its value", local(predicate)),
                ));
            }
            None => Written::Iri(terms.iri(object).to_owned()),
        };
        match squeeze(local(predicate)).as_str() {
            "fromversion" => from = Some(plain),
            "toversion" => to = Some(plain),
            "ref" => entry.reference = Some(plain),
            name if DESCRIPTIVE.contains(&name) || ["author", "date"].contains(&name) => {}
            _ => entry.named.push((local(predicate).to_owned(), vec![value])),
        }
    }
    Ok(Some(LogEntry { step: from.zip(to), ..entry }))
}
