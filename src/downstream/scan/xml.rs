//! The names, attributes and text of an XML file that are IRIs.

use std::ops::Range;

use foldhash::HashMap;

use super::{Extent, Form, Known, Mention, Scan, range_in, resolved};
use crate::formats::Notation;
use crate::graph::{iri, ns};

/// A value that is an IRI as it stands.
const VALUE: Form = Form::XmlValue { before: "", after: "" };
/// Entities within entities are expanded no deeper than this.
const MAX_ENTITY_DEPTH: usize = 16;

struct Attribute<'a> {
    name: &'a str,
    value: &'a str,
}

impl Attribute<'_> {
    fn local_name(&self) -> &str {
        local_name(self.name)
    }
}

/// An element whose end tag is still to come.
struct Open<'a> {
    name: &'a str,
    start_tag: Range<usize>,
    base: String,
    /// The indexes of the prefixes that it declares.
    bindings: Range<usize>,
}

struct Scanner<'a> {
    text: &'a str,
    notation: Notation,
    known: &'a Known<'a>,
    scan: &'a mut Scan,
    entities: HashMap<&'a str, &'a str>,
    open: Vec<Open<'a>>,
}

pub(super) fn scan<'a>(
    text: &'a str,
    notation: Notation,
    known: &'a Known<'a>,
    scan: &'a mut Scan,
) {
    let entities = HashMap::default();
    let mut scanner = Scanner { text, notation, known, scan, entities, open: Vec::new() };
    let mut at = 0;
    while let Some(offset) = text[at..].find('<') {
        at += offset;
        let markup = &text[at..at + markup_length(&text[at..])];
        if let Some(entity) = markup.strip_prefix("<!ENTITY") {
            let name = entity.split_whitespace().next();
            if let Some((name, value)) = name.zip(entity.split(['"', '\'']).nth(1)) {
                scanner.entities.entry(name).or_insert(value);
            }
        } else if markup.starts_with("</") {
            scanner.end(markup);
        } else if !markup[1..].starts_with(['!', '?']) {
            scanner.start(markup);
        }
        at += markup.len();
    }
}

/// The length of the tag, comment or declaration that a text begins with.
fn markup_length(text: &str) -> usize {
    for (opening, closing) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if text.starts_with(opening) {
            return text.find(closing).map_or(text.len(), |at| at + closing.len());
        }
    }
    let mut quote = None;
    for (at, next) in text.char_indices() {
        match (quote, next) {
            (None, '"' | '\'') => quote = Some(next),
            (None, '>' | '[') => return at + 1,
            (Some(open), _) if open == next => quote = None,
            _ => {}
        }
    }
    text.len()
}

fn local_name(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

fn tag_name(tag: &str) -> &str {
    let ends_name = |next: char| next.is_whitespace() || next == '/' || next == '>';
    tag.trim_start_matches(['<', '/']).split(ends_name).next().unwrap_or_default()
}

fn attributes(tag: &str) -> Vec<Attribute<'_>> {
    let (mut attributes, mut rest) = (Vec::new(), tag);
    while let Some((before, after)) = rest.split_once('=') {
        let mut quoted = after.trim_start().chars();
        let Some((value, after)) = quoted.next().and_then(|q| quoted.as_str().split_once(q)) else {
            break;
        };
        attributes.extend(before.split_whitespace().last().map(|name| Attribute { name, value }));
        rest = after;
    }
    attributes
}

impl<'a> Scanner<'a> {
    fn start(&mut self, tag: &'a str) {
        let (name, attributes) = (tag_name(tag), attributes(tag));
        let value_of = |name: &str| Some(attributes.iter().find(|each| each.name == name)?.value);
        let inherited = self.base();
        let base = value_of("xml:base").or(value_of("ontologyIRI"));
        let base =
            base.map_or(inherited.to_owned(), |base| resolved(&self.unescaped(base), inherited));
        let (start_tag, first) = (range_in(self.text, tag), self.scan.bindings.len());
        for attribute in &attributes {
            if let Some(prefix) = attribute.name.strip_prefix("xmlns")
                && self.notation == Notation::RdfXml
            {
                self.bind(prefix.trim_start_matches(':'), attribute.value, start_tag.start);
            }
        }
        self.open.push(Open { name, start_tag, base, bindings: first..self.scan.bindings.len() });
        match (self.notation, value_of("name").zip(value_of("IRI"))) {
            (Notation::RdfXml, _) => {
                self.note_name(name, Form::XmlStartTag);
                attributes.iter().for_each(|attribute| self.rdf_attribute(attribute));
            }
            (Notation::OwlXml, Some((prefix, namespace))) => self.bind(prefix, namespace, 0),
            (Notation::OwlXml, None) => attributes.iter().for_each(|each| self.owl_attribute(each)),
            _ => attributes.iter().for_each(|attribute| self.any_value(attribute.value)),
        }
        if tag.ends_with("/>") {
            self.close(range_in(self.text, tag).end);
        }
    }

    fn end(&mut self, tag: &'a str) {
        let Some(Open { name, start_tag, .. }) = self.open.last() else { return };
        let end_tag = range_in(self.text, tag);
        let (name, element) = (local_name(name), start_tag.start..end_tag.end);
        let content = self.text[start_tag.end..end_tag.start].trim();
        match (self.notation, name) {
            (Notation::RdfXml, _) => self.note_name(tag_name(tag), Form::XmlEndTag),
            (Notation::OwlXml, "IRI" | "Import") => self.note_iri(content),
            (Notation::OwlXml, "AbbreviatedIRI") => {
                let place = Extent { range: element, value: range_in(self.text, content) };
                let form = Form::XmlValue { before: "<IRI>", after: "</IRI>" };
                self.scan.note_prefixed(self.text, place, form);
            }
            (Notation::OtherXml, name) if name != "lexicalForm" => self.any_value(content),
            _ => {}
        }
        self.close(end_tag.end);
    }

    fn close(&mut self, at: usize) {
        for index in self.open.pop().into_iter().flat_map(|element| element.bindings) {
            self.scan.bindings[index].scope.end = at;
        }
    }

    fn bind(&mut self, prefix: &str, value: &str, from: usize) {
        self.scan.bind(prefix, &self.unescaped(value), range_in(self.text, value), from);
    }

    fn rdf_attribute(&mut self, attribute: &Attribute<'a>) {
        let (prefix, _) = attribute.name.split_once(':').unwrap_or_default();
        let binding = self.scan.binding_of(prefix, range_in(self.text, attribute.name).start);
        let is_rdf = binding.is_some_and(|index| self.scan.bindings[index].namespace == ns::RDF);
        match attribute.local_name() {
            "about" | "resource" | "datatype" | "type" if is_rdf => self.note_iri(attribute.value),
            "ID" if is_rdf => {
                let iri = resolved(&format!("#{}", attribute.value), self.base());
                let form = Form::XmlValue { before: "about=\"", after: "\"" };
                self.scan.note(self.text, iri, self.whole(attribute), form);
            }
            _ if !prefix.is_empty() => self.note_name(attribute.name, Form::XmlAttribute),
            _ => {}
        }
    }

    fn owl_attribute(&mut self, attribute: &Attribute<'a>) {
        match attribute.local_name() {
            "IRI" | "datatypeIRI" => self.note_iri(attribute.value),
            "abbreviatedIRI" => {
                let form = Form::XmlValue { before: "IRI=\"", after: "\"" };
                self.scan.note_prefixed(self.text, self.whole(attribute), form);
            }
            _ => {}
        }
    }

    /// An attribute from its local name to its closing quote.
    fn whole(&self, attribute: &Attribute<'_>) -> Extent {
        let value = range_in(self.text, attribute.value);
        Extent { range: range_in(self.text, attribute.local_name()).start..value.end + 1, value }
    }

    /// Graphol and GBS write a term in full, with a prefix or by its name alone, in many places.
    fn any_value(&mut self, value: &str) {
        if value.contains('<') {
            return;
        }
        let range = range_in(self.text, value);
        if iri::is_absolute(value) {
            self.note_iri(value);
        } else if let Some(iri) = iri::expand(value, self.known.prefixes) {
            self.scan.note(self.text, iri, range.into(), VALUE);
        } else if let Some(iri) = self.known.only_named(value).filter(|_| !value.is_empty()) {
            let (iri, local) = (iri.to_owned(), range.clone());
            self.scan.mentions.push(Mention { iri, range, form: Form::Bare, local, binding: None });
        }
    }

    fn note_name(&mut self, name: &str, form: Form) {
        self.scan.note_prefixed(self.text, range_in(self.text, name).into(), form);
    }

    fn note_iri(&mut self, value: &str) {
        let resolve = match self.notation {
            Notation::OwlXml => iri::resolve_in_owl_xml,
            _ => resolved,
        };
        let iri = resolve(&self.unescaped(value), self.base());
        self.scan.note(self.text, iri, range_in(self.text, value).into(), VALUE);
    }

    fn base(&self) -> &str {
        self.open.last().map_or(ns::RELATIVE, |element| &element.base)
    }

    fn unescaped(&self, value: &str) -> String {
        let mut expanded = String::new();
        self.expand(value, 0, &mut expanded);
        quick_xml::escape::unescape(&expanded).map_or_else(|_| expanded.clone(), Into::into)
    }

    /// The reader has already refused a file whose entities expand past the limit.
    fn expand(&self, value: &str, depth: usize, out: &mut String) {
        let mut parts = value.split('&');
        out.extend(parts.next());
        for part in parts {
            let entity = part.split_once(';').filter(|_| depth < MAX_ENTITY_DEPTH);
            match entity.and_then(|(name, rest)| Some((self.entities.get(name)?, rest))) {
                Some((value, rest)) => {
                    self.expand(value, depth + 1, out);
                    out.push_str(rest);
                }
                None => out.extend(["&", part]),
            }
        }
    }
}
