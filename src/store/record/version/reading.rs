//! How a version was read from its file.

use serde::{Deserialize, Serialize};

use crate::store::record::is_default;

/// A reader that is corrected gives other triples for the same file. This is what tells such a
/// difference from an edit to the file. A version of a format 1 store has the default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Reading {
    /// The release of ontotrace that read it.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) reader: Option<String>,
    /// A hash of the bytes that were read, if the caller had them.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) fingerprint: Option<String>,
    /// Whether it is the same file as the version before, read again.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) is_repeat: bool,
}
