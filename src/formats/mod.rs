//! Bytes to a [`Graph`] and back. A syntax is recognised by content, never by the file's name.

mod conflict;
mod element;
mod json_ld;
mod obo;
mod obo_graphs;
mod owl;
mod pieces;
pub(crate) mod query;
mod rdf;
mod rdf_1_2;
mod series;
mod sniff;
mod syntax;
pub(crate) mod table;
pub(crate) mod text;
mod write;
mod xml;
mod xml_literal;

use std::path::Path;

use self::syntax::{Input, Nearby, Signature, Syntax};
use crate::error::{Error, Problem, Result, in_file};
use crate::graph::{Builder, Graph, Tally, located};
use crate::limits::Limits;
pub(crate) use element::Element;
pub(crate) use series::Series;
pub(crate) use sniff::sniff;
pub(crate) use syntax::Notation;
pub use write::ExportFormat;
pub(crate) use write::{fit_for_xml, to_term, to_triple, write_triples};

/// A file that has been loaded but not yet read: an ontology, a change log or hints.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Source {
    /// `name` is used in messages, and to label a version.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// Loads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match std::fs::read(path) {
            Ok(bytes) => Ok(Self::new(name, bytes)),
            Err(error) => {
                let problem = Problem::new(format!("cannot be read: {error}")).caused_by(error);
                Err(problem.in_file(&name).into())
            }
        }
    }

    /// Its name, and its text however it was saved.
    pub(crate) fn decode(self, limits: &Limits) -> Result<(String, String)> {
        let text = text::decode(self.bytes, limits).map_err(|error| error.in_file(&self.name))?;
        Ok((self.name, text))
    }

    /// The text of what may be a table, and a warning if its encoding was guessed.
    pub(crate) fn decode_table(self, limits: &Limits) -> Result<(String, Option<Problem>)> {
        let decoded = text::unpack_table(self.bytes, limits)
            .and_then(|(text, saved)| Ok((text::tidy(text)?, saved.warning())));
        decoded.map_err(|error| error.in_file(&self.name))
    }
}

/// One version of an ontology, as read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The name of the file.
    pub name: String,
    /// Its content.
    pub graph: Graph,
    /// What had to be mended or left out.
    pub warnings: Vec<Problem>,
}

impl Document {
    /// Reads a file in any supported syntax, gzipped or not.
    ///
    /// ```
    /// # use ontotrace::{Document, Limits, Source};
    /// let source = Source::new("zoo.owl", "[Term]\nid: ZOO:0001\nname: cat\n");
    /// let document = Document::read(source, &Limits::default())?;
    /// assert!(document.graph.lines().any(|line| line.contains("\"cat\"")));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        Self::read_among(source, &mut |_| None, limits)
    }

    /// Reads a file together with those that it cannot be read without: the contexts of JSON-LD, and
    /// the schemas that one of GBS imports and may override.
    pub(crate) fn read_among(source: Source, nearby: Nearby<'_>, limits: &Limits) -> Result<Self> {
        let (name, text) = source.decode(limits)?;
        let (graph, warnings) =
            parse(text, nearby, limits).map_err(|error| error.in_file(&name))?;
        Ok(Self { warnings: in_file(warnings, &name), name, graph })
    }

    /// Loads and reads a file, within the default limits.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::open(path)?, &Limits::default())
    }
}

/// The graph of decoded text, and the warnings.
pub(crate) fn read_text(text: String, limits: &Limits) -> Result<(Graph, Vec<Problem>)> {
    parse(text, &mut |_| None, limits)
}

fn parse(mut text: String, nearby: Nearby<'_>, limits: &Limits) -> Result<(Graph, Vec<Problem>)> {
    let syntax = sniff(&text)?;
    if matches!(syntax.signature, Signature::Xml(_)) {
        text = xml::prepare(text, limits)?;
    }
    let mut builder = build(syntax, &text, nearby, limits)?;
    let warnings = located(&builder.take_warnings(), &text);
    drop(text);
    Ok((finish(builder, syntax, limits)?.graph, warnings))
}

fn build(syntax: &Syntax, text: &str, nearby: Nearby<'_>, limits: &Limits) -> Result<Builder> {
    let mut builder = Builder::for_file(text.len());
    (syntax.read)(Input { text, nearby, limits }, &mut builder)
        .map_err(|error| conflict::explain(text, error))?;
    Ok(builder)
}

fn finish(builder: Builder, syntax: &Syntax, limits: &Limits) -> Result<Tally> {
    let tally = builder.finish(limits)?;
    if tally.graph.is_empty() {
        return Err(Error::input(format!(
            "the file is empty: read as {}, it states nothing",
            syntax.name
        )));
    }
    Ok(tally)
}

/// The cause given when a file stops in the middle of something.
const TRUNCATED: &str = "the file ends too early, as a truncated download does";

/// The message of a JSON parser, which ends with a position of its own.
fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _position)| cause).to_owned()
}

fn too_deep(line: usize, limits: &Limits) -> Error {
    Error::Limit(Problem::at(
        line,
        format!("nested deeper than the limit (--max-nesting {})", limits.nesting),
    ))
}
