//! What the CLI and the API both offer, apart from the terminal and from HTTP.
//!
//! A request is a value that both can make, and a reply is its finished bytes. So the two cannot disagree, and a command
//! gives the same output whether it opens the store itself or goes through a server.

mod compare;
pub(crate) mod demo;
mod feed;
mod orders;
mod parameters;
mod questions;

pub(crate) use compare::{Comparison, DiffReport, Validation, validate};
pub(crate) use orders::{Comment, Order, Upload, Uploaded};
pub(crate) use parameters::*;
pub(crate) use questions::{Fates, FatesRequest, Histories, Hits, Question, Versions, histories, search};

use serde::Serialize;

use crate::error::{Problem, Result};
use crate::report::{self, Format};

/// A finished answer.
pub(crate) struct Reply {
    pub(crate) media_type: String,
    pub(crate) body: Vec<u8>,
    /// What the reader should know, and the body has no place for.
    pub(crate) warnings: Vec<String>,
    /// Whether it tells of a check that failed.
    pub(crate) failed: bool,
}

impl Reply {
    pub(crate) fn new(format: Format, body: impl Into<Vec<u8>>) -> Self {
        Self { media_type: format.media_type().to_owned(), body: body.into(), warnings: Vec::new(), failed: false }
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
