//! A finished answer, which the command line prints and the server sends.

use std::io::{self, Write};

use oxigraph::model::Triple;
use serde::Serialize;

use super::parameters::OutputOptions;
use crate::error::{Error, Problem, Result};
use crate::formats::{ExportFormat, write_triples};
use crate::report::{self, Format};
use crate::store::linked_prefixes;

/// The bytes of an answer.
pub(crate) enum Body {
    Ready(Vec<u8>),
    /// A large answer, which is written as it is made so that it is never all in memory.
    Streamed(Box<Writer>),
}

type Writer = dyn FnOnce(&mut (dyn Write + Send)) -> io::Result<()> + Send;

impl Body {
    pub(crate) fn write_to(self, out: &mut (dyn Write + Send)) -> io::Result<()> {
        match self {
            Self::Ready(bytes) => out.write_all(&bytes),
            Self::Streamed(write) => write(out),
        }
    }

    pub(crate) fn into_bytes(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Ready(ready) => bytes = ready,
            Self::Streamed(write) => write(&mut bytes)
                .map_err(|error| Error::system("cannot write the answer", error))?,
        }
        Ok(bytes)
    }
}

/// A finished answer.
pub(crate) struct Reply {
    pub(crate) media_type: String,
    pub(crate) body: Body,
    /// Warnings go beside the body, since most formats cannot hold them.
    pub(crate) warnings: Vec<String>,
    /// Whether it tells of a check that failed.
    pub(crate) failed: bool,
    /// What the answer was made from. That may be slow to free, which a program that is about to
    /// exit can spare itself.
    pub(crate) remains: Option<Box<dyn Send>>,
}

impl Reply {
    pub(crate) fn new(format: Format, body: impl Into<Vec<u8>>) -> Self {
        Self {
            media_type: format.media_type().to_owned(),
            body: Body::Ready(body.into()),
            warnings: Vec::new(),
            failed: false,
            remains: None,
        }
    }

    pub(crate) fn json(value: &impl Serialize) -> Result<Self> {
        Ok(Self::new(Format::Json, report::json(value)?))
    }

    /// The value as JSON, or as text.
    pub(crate) fn json_or_text(
        options: &OutputOptions,
        value: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<Self> {
        match options.format() {
            Format::Json => Self::json(value),
            Format::Text => Ok(Self::new(Format::Text, text())),
            other => Err(other.refused(Format::PLAIN)),
        }
    }

    /// Triples of the store, in the RDF `syntax` that the format stands for.
    pub(super) fn linked_data(
        format: Format,
        syntax: ExportFormat,
        triples: Vec<Triple>,
    ) -> Result<Self> {
        let mut body = Vec::new();
        write_triples(triples.into_iter(), syntax, &linked_prefixes(), &mut body)
            .map_err(|error| Error::system("cannot write RDF", error))?;
        Ok(Self::new(format, body))
    }

    pub(super) fn with_warnings(mut self, warnings: &[Problem]) -> Self {
        self.warnings.extend(warnings.iter().map(Problem::to_string));
        self
    }
}
