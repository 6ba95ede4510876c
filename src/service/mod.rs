//! What the CLI and the API both offer, apart from the terminal and from HTTP.
//!
//! A request is a value that both can make, and a reply is its finished bytes. So the two cannot disagree, and a command
//! gives the same output whether it opens the store itself or goes through a server.

mod compare;
pub(crate) mod demo;
mod export;
mod feed;
mod histories;
mod limits;
mod listing;
mod locate;
mod orders;
mod outcomes;
mod parameters;
mod questions;
mod sparql;
mod term;
mod types;
mod validate;

use std::io::{self, Write};

use serde::Serialize;

use crate::error::{Error, Problem, Result};
use crate::report::{self, Format};
pub(crate) use compare::{Comparison, DiffReport};
pub(crate) use histories::{
    Histories, HistoryEntry, Hits, Verification, histories, search, verify,
};
pub(crate) use limits::{LimitFlags, QueryLimitFlags};
pub(crate) use orders::{NewNote, Order, Upload, Uploaded};
pub(crate) use outcomes::ingested_text;
pub(crate) use parameters::{
    At, Between, Folding, Look, Rewrite, Selection, Start, Steps, Subject, Top, Topic, Triples,
    Words,
};
pub(crate) use questions::{Fates, FatesRequest, Question, Versions};
pub(crate) use sparql::SparqlParameters;
pub(crate) use types::types;
pub(crate) use validate::{Validation, validate};

/// The bytes of an answer.
pub(crate) enum Body {
    Ready(Vec<u8>),
    /// Too many to be worth holding in memory, where they can be written as they are made.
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
    /// What the reader should know, and the body has no place for.
    pub(crate) warnings: Vec<String>,
    /// Whether it tells of a check that failed.
    pub(crate) failed: bool,
}

impl Reply {
    pub(crate) fn new(format: Format, body: impl Into<Vec<u8>>) -> Self {
        Self {
            media_type: format.media_type().to_owned(),
            body: Body::Ready(body.into()),
            warnings: Vec::new(),
            failed: false,
        }
    }

    pub(crate) fn json(value: &impl Serialize) -> Result<Self> {
        Ok(Self::new(Format::Json, report::json(value)?))
    }

    /// The value as JSON, or as text.
    pub(crate) fn json_or_text(
        look: &Look,
        value: &impl Serialize,
        text: impl FnOnce() -> Result<String>,
    ) -> Result<Self> {
        match look.format() {
            Format::Json => Self::json(value),
            Format::Text => Ok(Self::new(Format::Text, text()?)),
            other => Err(other.refused(Format::PLAIN)),
        }
    }

    fn warned(mut self, warnings: &[Problem]) -> Self {
        self.warnings.extend(warnings.iter().map(Problem::to_string));
        self
    }
}
