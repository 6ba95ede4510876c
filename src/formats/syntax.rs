//! What each reader declares of its syntax: its name, how to recognise it, and how to read it.

use super::Source;
use crate::error::Result;
use crate::graph::Builder;
use crate::limits::Limits;

/// A syntax that versions can be read from.
pub(crate) struct Syntax {
    /// Its name in messages.
    pub(super) name: &'static str,
    pub(super) signature: Signature,
    pub(crate) notation: Notation,
    pub(super) read: fn(Input<'_>, &mut Builder) -> Result<()>,
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// How a syntax writes the names of terms, for a migration that must find them in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Turtle,
    Sparql,
    Functional,
    Manchester,
    Obo,
    OboGraphs,
    JsonLd,
    RdfXml,
    OwlXml,
    /// XML in which any value may be an IRI, a CURIE or a local name.
    OtherXml,
}

/// How a file shows that it is in a syntax.
pub(super) enum Signature {
    /// It is XML, with a root element that passes this test.
    Xml(fn(&XmlRoot<'_>) -> bool),
    /// It is not XML, and its opening passes this test.
    Text(fn(&Opening<'_>) -> bool),
}

/// The root element of an XML file.
pub(super) struct XmlRoot<'a> {
    /// Its name without a prefix.
    pub(super) local_name: &'a str,
    /// Its whole start tag, with the attributes.
    pub(super) tag: &'a str,
}

/// How a file begins, once white space and comments are passed over.
pub(super) struct Opening<'a> {
    /// The letters, digits, `-` and `_` that it begins with. There may be none.
    pub(super) word: &'a str,
    /// All that follows that word.
    pub(super) rest: &'a str,
    /// The whole file.
    pub(super) text: &'a str,
}

impl<'a> Opening<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut start = text.trim_start();
        while start.starts_with(['#', '!']) {
            start = start.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let is_in_word = |next: char| next.is_alphanumeric() || next == '-' || next == '_';
        let (word, rest) = start.split_at(start.find(|next| !is_in_word(next)).unwrap_or(0));
        Self { word, rest, text }
    }

    /// What follows a bracket and any white space, if the file begins with that bracket.
    pub(super) fn after(&self, bracket: char) -> Option<&'a str> {
        let inside = self.rest.strip_prefix(bracket).filter(|_| self.word.is_empty());
        inside.map(str::trim_start)
    }
}

/// Gives a file that another names: a schema by its name, or a context by its path.
pub(crate) type Nearby<'a> = &'a mut dyn FnMut(&str) -> Option<Source>;

/// What a reader is given.
pub(super) struct Input<'a> {
    /// The decoded file. In XML, its entities are already expanded.
    pub(super) text: &'a str,
    pub(super) nearby: Nearby<'a>,
    pub(super) limits: &'a Limits,
}
