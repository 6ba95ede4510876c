//! The two ways in which reading a store can fail, which must never be taken for one another.

use std::fmt::Display;
use std::io;

use crate::error::Error;

/// Why a file of the store could not be used.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The file is missing, or is not what was written. This says which file, and which of the two.
    Damage(String),
    /// The machine refused, as it does without permission or descriptors. The file may be sound.
    Machine(Error),
}

impl Fault {
    /// The fault behind a failure to read `file`.
    pub(crate) fn reading(file: impl Display, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Damage(format!("{file} is missing")),
            _ => {
                Self::Machine(Error::system(format_args!("cannot read the store's {file}"), error))
            }
        }
    }

    /// Bytes that passed their checksum, and still make no sense.
    pub(crate) fn malformed(cause: impl Display) -> Self {
        Self::Damage(format!("an object cannot be decoded ({cause})"))
    }

    /// The error for the user, if the file belongs to this version of this history.
    pub(crate) fn in_version(self, history: &str, label: &str) -> Error {
        match self {
            Self::Damage(what) => Error::Storage(format!(
                "the store is damaged: in {history}, version {label}, {what}. Ingest that version \
                 again to mend it; `ontotrace verify` lists all that is affected"
            )),
            Self::Machine(error) => error,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Machine(error)
    }
}

/// A failure of the machine while the store was being used.
pub(crate) fn storage(error: impl Display + 'static) -> Error {
    Error::system("the store failed", error)
}
