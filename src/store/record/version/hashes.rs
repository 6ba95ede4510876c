//! The objects of one version.

use serde::{Deserialize, Serialize};

use crate::store::record::is_default;

/// The hash of each object of a version. An object that would be empty may be left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Hashes {
    /// All its triples. Most versions have none, and are rebuilt from an earlier one.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) snapshot: Option<String>,
    /// Which of its files says what, if it was read with its imports.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) modules: Option<String>,
    /// The new states of terms.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) states: Option<String>,
    /// What those are found by.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) keys: Option<String>,
    /// The synonyms that terms gained.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) synonyms: Option<String>,
    /// The changes of its step.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) changes: Option<String>,
    /// Their ids.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) ids: Option<String>,
    /// Their triples.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) deltas: Option<String>,
    /// What is seldom needed of the step.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) details: Option<String>,
    /// The log that the step came with.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) log: Option<String>,
    /// What each commit of its branch did.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) contributions: Option<String>,
}

impl Hashes {
    /// An object that is not listed here would be removed, so every field is named.
    pub(crate) fn all(&self) -> impl Iterator<Item = &String> {
        let Self {
            snapshot,
            modules,
            states,
            keys,
            synonyms,
            changes,
            ids,
            deltas,
            details,
            log,
            contributions,
        } = self;
        [
            snapshot,
            modules,
            states,
            keys,
            synonyms,
            changes,
            ids,
            deltas,
            details,
            log,
            contributions,
        ]
        .into_iter()
        .flatten()
    }
}
