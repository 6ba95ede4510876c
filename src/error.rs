//! What can go wrong, in the words a user needs to mend it.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One fault or oddity in an input, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Problem {
    /// The file as the user named it.
    pub file: Option<String>,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// What is wrong and, where we know, what to try.
    pub message: String,
}

impl Problem {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    pub(crate) fn at(line: impl Into<Option<usize>>, message: impl Into<String>) -> Self {
        Self { line: line.into(), ..Self::new(message) }
    }

    /// A problem at a byte offset of `text`.
    pub(crate) fn at_offset(text: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self::at(line_at(text, offset), message)
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

/// The line that a byte offset is on, counted from 1.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text[..offset.min(text.len())]).count() + 1
}

/// The problems, each put in `file` unless it names another.
pub(crate) fn in_file(problems: Vec<Problem>, file: &str) -> Vec<Problem> {
    problems.into_iter().map(|problem| problem.in_file(file)).collect()
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input or usage, with every problem that was found.
    #[error("{}", lines(.0))]
    Input(Vec<Problem>),
    /// The input is past one of the stated [`Limits`](crate::Limits).
    #[error("{0}")]
    Limit(Problem),
    /// The history knows no such resource or change.
    #[error("{message}{}", listed("Did you mean:", .suggestions))]
    Unknown {
        /// What was looked for, and where.
        message: String,
        /// Resources with a similar name.
        suggestions: Vec<String>,
    },
    /// A name matches several resources or changes.
    #[error("{message}{}", listed("Use one of:", .matches))]
    Ambiguous {
        /// What was looked for.
        message: String,
        /// Everything it matches.
        matches: Vec<String>,
    },
    /// There is no such history or version.
    #[error("{0}")]
    NotFound(String),
    /// The request contradicts what the store already holds.
    #[error("{0}")]
    Conflict(String),
    /// The history has changed since the revision that an edit was made for.
    #[error("{0}")]
    Stale(String),
    /// The store or the system failed.
    #[error("{0}")]
    Storage(String),
    /// There is no room left on the disk.
    #[error("{0}: the disk is full. Nothing was lost; free some space and try again")]
    DiskFull(String),
}

impl Error {
    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Problem::new(cause).into()
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::Limit(Problem::new(cause))
    }

    pub(crate) fn unknown(message: String) -> Self {
        Self::Unknown { message, suggestions: Vec::new() }
    }

    /// A failure of the system while `doing` something.
    pub(crate) fn system(doing: impl fmt::Display, cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        // RocksDB reports ENOSPC as text only.
        if cause.contains("No space left on device") {
            Self::DiskFull(doing.to_string())
        } else {
            Self::Storage(format!("{doing}: {cause}"))
        }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        match self {
            Self::Input(problems) => Self::Input(in_file(problems, file)),
            Self::Limit(problem) => Self::Limit(problem.in_file(file)),
            other => other,
        }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(vec![problem])
    }
}

fn lines(problems: &[Problem]) -> String {
    problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n")
}

fn listed(heading: &str, items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!(". {heading}\n  {}", items.join("\n  ")) }
}
