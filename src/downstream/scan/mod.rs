//! Finds where the text of a file writes each IRI, so that just those places can be changed.
//!
//! The scanners know only as much of a syntax as that needs, and are given text that its reader has
//! accepted. They may miss a place or mistake one, so what comes of them is always read back.

mod json;
mod obo;
pub(super) mod tokens;
mod xml;

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::formats::Notation;
use crate::graph::{Prefixes, iri};

/// The declaration of a prefix.
pub(super) struct Binding {
    pub(super) prefix: String,
    pub(super) namespace: String,
    /// Where the namespace is written.
    pub(super) range: Range<usize>,
    /// The part of the text in which it holds, unless a later one has the same prefix.
    pub(super) scope: Range<usize>,
}

/// What kind of place a name stands in. That decides how another can be written there.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Form {
    /// `<IRI>`, in Turtle, SPARQL or a text syntax of OWL.
    Bracketed,
    /// `prefix:name` there.
    Prefixed,
    /// An id in OBO.
    OboId,
    /// The inside of a JSON string that is an IRI.
    JsonIri,
    /// The inside of a JSON string that is short for one.
    JsonName,
    /// XML text that may be a whole IRI, if it is put between these.
    XmlValue { before: &'static str, after: &'static str },
    /// The name in a start tag.
    XmlStartTag,
    /// The name in an end tag.
    XmlEndTag,
    /// The name of an attribute.
    XmlAttribute,
    /// A name whose namespace the syntax fixes.
    Bare,
}

/// One place where an IRI is written.
#[derive(Clone)]
pub(super) struct Mention {
    pub(super) iri: String,
    pub(super) range: Range<usize>,
    pub(super) form: Form,
    /// The part of the range that is the end of the IRI, as it stands. The rest says the namespace.
    pub(super) local: Range<usize>,
    /// The index of the prefix that it is written with.
    pub(super) binding: Option<usize>,
}

/// The places of a file.
#[derive(Default)]
pub(super) struct Scan {
    pub(super) bindings: Vec<Binding>,
    /// In the order of the text.
    pub(super) mentions: Vec<Mention>,
    /// The names that are in no triple, such as those of graphs and datatypes.
    pub(super) other_names: Vec<Mention>,
}

/// The IRIs that the reader of a file found in it.
pub(super) struct Known<'a> {
    iris: HashSet<&'a str>,
    /// None for a local name that several of them have.
    by_local_name: HashMap<&'a str, Option<&'a str>>,
    prefixes: &'a Prefixes,
}

impl<'a> Known<'a> {
    pub(super) fn new(iris: impl Iterator<Item = &'a str>, prefixes: &'a Prefixes) -> Self {
        let iris: HashSet<&str> = iris.collect();
        let mut by_local_name = HashMap::default();
        for &known in iris.iter().filter(|known| !iri::is_reserved(known)) {
            let entry = by_local_name.entry(iri::local_name(known));
            entry.and_modify(|only| *only = None).or_insert(Some(known));
        }
        Self { iris, by_local_name, prefixes }
    }

    fn only_named(&self, local_name: &str) -> Option<&'a str> {
        *self.by_local_name.get(local_name)?
    }
}

impl Scan {
    pub(super) fn of(text: &str, notation: Notation, known: &Known<'_>) -> Self {
        let mut scan = Self::default();
        match notation {
            Notation::Turtle | Notation::Sparql | Notation::Functional | Notation::Manchester => {
                tokens::scan(text, notation, &mut scan);
            }
            Notation::Obo => obo::scan(text, known, &mut scan),
            Notation::OboGraphs => json::scan_obo_graphs(text, &mut scan),
            Notation::JsonLd => json::scan(text, &mut scan),
            Notation::RdfXml | Notation::OwlXml | Notation::OtherXml => {
                xml::scan(text, notation, known, &mut scan);
            }
        }
        let is_unknown = |mention: &mut Mention| !known.iris.contains(mention.iri.as_str());
        scan.other_names = scan.mentions.extract_if(.., is_unknown).collect();
        // In Manchester syntax a keyword looks like a name.
        scan.other_names.retain(|_| notation != Notation::Manchester);
        scan.mentions.sort_by_key(|mention| mention.range.start);
        scan
    }

    /// The parts of the text that are neither an IRI nor the namespace of a prefix.
    pub(super) fn between<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let mentions = self.mentions.iter().map(|mention| &mention.range);
        let mut taken = Vec::from_iter(mentions.chain(self.bindings.iter().map(|it| &it.range)));
        taken.sort_by_key(|range| range.start);
        let (mut parts, mut done) = (Vec::new(), 0);
        for range in taken {
            parts.push(&text[done..range.start.max(done)]);
            done = done.max(range.end);
        }
        parts.push(&text[done..]);
        parts
    }

    fn bind(&mut self, prefix: &str, namespace: &str, range: Range<usize>, from: usize) {
        let (prefix, namespace) = (prefix.to_owned(), namespace.to_owned());
        self.bindings.push(Binding { prefix, namespace, range, scope: from..usize::MAX });
    }

    /// The index of the declaration that a prefix has at a place in the text.
    pub(super) fn binding_of(&self, prefix: &str, at: usize) -> Option<usize> {
        self.bindings.iter().rposition(|bound| bound.prefix == prefix && bound.scope.contains(&at))
    }

    /// Notes an IRI that is written in full, or relative to a base, at `value` within `range`.
    fn note(&mut self, text: &str, iri: String, place: Extent, form: Form) {
        let name = iri::local_name(&iri);
        let length = if text[place.value.clone()].ends_with(name) { name.len() } else { 0 };
        let local = place.value.end - length..place.value.end;
        self.mentions.push(Mention { iri, range: place.range, form, local, binding: None });
    }

    /// Notes `prefix:name`, or a name with no colon as one with the empty prefix. Says whether the
    /// prefix is known.
    fn note_prefixed(&mut self, text: &str, place: Extent, form: Form) -> bool {
        let Extent { range, value } = place;
        let written = &text[value.clone()];
        let (prefix, name) = written.split_once(':').unwrap_or(("", written));
        let binding = self.binding_of(prefix, value.start);
        let iri = match binding {
            Some(index) => Some(self.bindings[index].namespace.clone() + &name.replace('\\', "")),
            None => iri::expand(written, &Prefixes::new()),
        };
        let Some(iri) = iri else { return false };
        let local = value.end - name.len()..value.end;
        self.mentions.push(Mention { iri, range, form, local, binding });
        true
    }
}

/// A name, with as much around it as must change if it is written in another way.
#[derive(Clone)]
struct Extent {
    range: Range<usize>,
    value: Range<usize>,
}

impl From<Range<usize>> for Extent {
    fn from(range: Range<usize>) -> Self {
        Self { value: range.clone(), range }
    }
}

/// A reference made absolute.
fn resolved(reference: &str, base: &str) -> String {
    if iri::is_absolute(reference) {
        return reference.to_owned();
    }
    oxiri::Iri::parse_unchecked(base).resolve_unchecked(reference).into_inner()
}

/// Where a slice of a text is in it.
pub(super) fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// The length of a string up to and with its closing quote. `text` begins with the opening one.
fn quoted_length(text: &str, quote: &str) -> usize {
    let mut at = quote.len();
    while at < text.len() {
        match &text.as_bytes()[at..] {
            [b'\\', ..] => at += 2,
            rest if rest.starts_with(quote.as_bytes()) => return at + quote.len(),
            _ => at += 1,
        }
    }
    text.len()
}
