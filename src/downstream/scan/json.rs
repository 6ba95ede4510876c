//! The strings of a JSON-LD or OBO Graphs file that are IRIs.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::{Form, Scan, quoted_length, resolved};
use crate::graph::{iri, ns};

/// A string, and where it stands.
struct Text<'a> {
    /// Without its quotes.
    range: Range<usize>,
    is_key: bool,
    is_in_context: bool,
    /// The key that it is a value of, through any arrays, `@list` and `@set`.
    key: &'a str,
    /// The key of the object that has that key.
    outer_key: &'a str,
}

/// What the contexts of a file say. They are read as one, since few files redefine a term.
#[derive(Default)]
struct Context<'a> {
    /// Each term, with what it stands for if that is said.
    terms: HashMap<&'a str, &'a str>,
    /// The terms whose strings are IRIs.
    links: HashSet<&'a str>,
    /// The terms whose strings are read as keys are.
    names: HashSet<&'a str>,
}

pub(super) fn scan(text: &str, scan: &mut Scan) {
    let strings = strings(text);
    let mut context = Context::default();
    for string in strings.iter().filter(|string| string.is_in_context && !string.is_key) {
        context.learn(string, text, scan);
    }
    for string in &strings {
        let value = &text[string.range.clone()];
        let is_namespace = || scan.bindings.iter().any(|bound| bound.range == string.range);
        if value.starts_with('@') || (string.is_in_context && is_namespace()) {
            continue;
        }
        let key = context.terms.get(string.key).filter(|alias| alias.starts_with('@'));
        let key = key.copied().unwrap_or(string.key);
        let is_name = string.is_key
            || matches!(key, "@type" | "@reverse")
            || context.names.contains(key)
            || (string.is_in_context && (key == "@id" || !key.starts_with('@')));
        // A term that the context defines keeps its name, and its definition is what changes.
        let is_defined = is_name && context.terms.contains_key(value);
        if !is_defined && (is_name || key == "@id" || context.links.contains(key)) {
            context.note(text, string.range.clone(), is_name, scan);
        }
    }
}

/// OBO Graphs has no context. Its ids are whole IRIs, or else OBO ids.
pub(super) fn scan_obo_graphs(text: &str, scan: &mut Scan) {
    for string in strings(text).into_iter().filter(|string| !string.is_key) {
        let value = &text[string.range.clone()];
        let key = string.key.trim_end_matches('s');
        let is_id = matches!(key, "id" | "sub" | "pred" | "obj") || key.ends_with("Id");
        if iri::is_absolute(value) && string.outer_key != "xrefs" && string.key != "xrefs" {
            scan.note(text, value.to_owned(), string.range.into(), Form::JsonIri);
        } else if let Some(iri) = iri::expand_obo(value).filter(|_| is_id) {
            scan.note(text, iri, string.range.into(), Form::OboId);
        }
    }
}

impl<'a> Context<'a> {
    fn learn(&mut self, string: &Text<'a>, text: &'a str, scan: &mut Scan) {
        let value = &text[string.range.clone()];
        match (string.key, value) {
            ("@type", "@id") => _ = self.links.insert(string.outer_key),
            ("@type", "@vocab") => _ = self.names.insert(string.outer_key),
            _ => {}
        }
        let term =
            if matches!(string.key, "@id" | "@reverse") { string.outer_key } else { string.key };
        if term == "@vocab" {
            scan.bind("", value, string.range.clone(), 0);
        } else if term != "@base" && value.ends_with(['/', '#', '_', ':']) {
            scan.bind(term, value, string.range.clone(), 0);
        }
        if term != value {
            self.terms.insert(term, value);
        }
    }

    fn note(&self, text: &str, range: Range<usize>, is_name: bool, scan: &mut Scan) {
        let value = text[range.clone()].replace("\\/", "/");
        let may_be_short = !iri::is_absolute(&value) && (is_name || value.contains(':'));
        if !may_be_short || !scan.note_prefixed(text, range.clone().into(), Form::JsonName) {
            let base = self.terms.get("@base").copied().unwrap_or(ns::RELATIVE);
            scan.note(text, resolved(&value, base), range.into(), Form::JsonIri);
        }
    }
}

fn strings(text: &str) -> Vec<Text<'_>> {
    // The latest key of each object that is open.
    let mut keys: Vec<&str> = Vec::new();
    let (mut strings, mut at) = (Vec::new(), 0);
    while let Some(offset) = text[at..].find(['"', '{', '}']) {
        at += offset;
        if !text[at..].starts_with('"') {
            if text[at..].starts_with('{') {
                keys.push("")
            } else {
                _ = keys.pop()
            }
            at += 1;
            continue;
        }
        let end = at + quoted_length(&text[at..], "\"");
        let Some(value) = text[at + 1..end].strip_suffix('"') else { break };
        let is_key = text[end..].trim_start().starts_with(':');
        if let Some(latest) = keys.last_mut().filter(|_| is_key) {
            *latest = value;
        }
        let mut around = keys.iter().rev().filter(|key| !matches!(**key, "@list" | "@set"));
        strings.push(Text {
            range: at + 1..end - 1,
            is_key,
            is_in_context: keys.contains(&"@context"),
            key: around.next().copied().unwrap_or_default(),
            outer_key: around.next().copied().unwrap_or_default(),
        });
        at = end;
    }
    strings
}
