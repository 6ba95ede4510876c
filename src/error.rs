//! What can go wrong, in the words a user needs to mend it.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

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
    #[serde(skip)]
    cause: Cause,
}

/// What a problem is about, for code that treats some apart. A message can then be reworded freely.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Other,
    /// A file has named graphs, which are read as one.
    GraphNames,
    /// A file was read without another that it needs, and that may be nearby.
    LacksFile,
    /// A history lacks a part of its repository. Each answer from it says so too.
    Gap,
}

/// What lies behind a problem.
#[derive(Clone, Default)]
struct Cause {
    kind: Kind,
    /// The error of the system or of a parser. It is only ever read, so a panic cannot leave it
    /// broken.
    error: Option<Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>>,
}

/// Problems are equal if they say the same, since a cause does not survive being sent as JSON.
impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

impl fmt::Debug for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.as_ref().map(|error| &error.0).fmt(f)
    }
}

impl Problem {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into(), cause: Cause::default() }
    }

    /// Keeps the error that the problem was made from, for `source()` to give.
    pub(crate) fn caused_by(
        mut self,
        cause: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        self.cause.error = Some(Arc::new(AssertUnwindSafe(Box::new(cause))));
        self
    }

    pub(crate) fn of_kind(mut self, kind: Kind) -> Self {
        self.cause.kind = kind;
        self
    }

    pub(crate) fn is(&self, kind: Kind) -> bool {
        self.cause.kind == kind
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

impl std::error::Error for Problem {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let cause = self.cause.error.as_ref()?;
        Some(&*cause.0)
    }
}

/// Why a call failed.
///
/// Its message is complete. Where an input could not be loaded or parsed, `source()` also gives the
/// error of the system or of the parser.
///
/// ```
/// use std::error::Error as _;
/// use std::io;
///
/// let error = ontotrace::Document::open("no-such-file.ttl").unwrap_err();
/// assert!(error.to_string().starts_with("no-such-file.ttl: cannot be read"));
/// let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
/// assert_eq!(cause.map(io::Error::kind), Some(io::ErrorKind::NotFound));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Bad input or usage, with every problem that was found.
    Input(Vec<Problem>),
    /// The input is past one of the stated [`Limits`](crate::Limits).
    Limit(Problem),
    /// The history knows no such resource or change.
    Unknown {
        /// What was looked for, and where.
        message: String,
        /// Resources with a similar name.
        suggestions: Vec<String>,
    },
    /// A name matches several resources or changes.
    Ambiguous {
        /// What was looked for.
        message: String,
        /// Everything it matches.
        matches: Vec<String>,
    },
    /// There is no such history or version.
    NotFound(String),
    /// The request contradicts what the store already holds.
    Conflict(String),
    /// The history has changed since the revision that an edit was made for.
    Stale(String),
    /// The store or the system failed.
    Storage(String),
    /// There is no room left on the disk.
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
    pub(crate) fn system(doing: impl fmt::Display, cause: impl fmt::Display + Any) -> Self {
        let kind = (&cause as &dyn Any).downcast_ref().map(io::Error::kind);
        if kind == Some(io::ErrorKind::StorageFull) {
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(problems) => f.write_str(&lines(problems)),
            Self::Limit(problem) => write!(f, "{problem}"),
            Self::Unknown { message, suggestions } => {
                write!(f, "{message}{}", listed("Did you mean:", suggestions))
            }
            Self::Ambiguous { message, matches } => {
                write!(f, "{message}{}", listed("Use one of:", matches))
            }
            Self::NotFound(message)
            | Self::Conflict(message)
            | Self::Stale(message)
            | Self::Storage(message) => f.write_str(message),
            Self::DiskFull(doing) => write!(
                f,
                "{doing}: the disk is full. Nothing was lost; free some space and try again"
            ),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Input(problems) => problems.iter().find_map(|problem| problem.source()),
            Self::Limit(problem) => problem.source(),
            _ => None,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_is_told_by_its_kind() {
        let full = io::Error::new(io::ErrorKind::StorageFull, "kein Platz");
        assert!(matches!(Error::system("saving", full), Error::DiskFull(_)));
        assert!(matches!(Error::system("saving", "No space left on device"), Error::Storage(_)));
    }
}
