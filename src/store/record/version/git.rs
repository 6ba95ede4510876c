//! What a history keeps of its git repository.
//!
//! The command line works these out, and sends them as they are if a server holds the store.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::changelog::Hint;
use crate::forge::Forge;
use crate::store::record::is_default;

/// One of the commits that a version brings together, as a merge does those of its branch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct BranchCommit {
    pub(crate) id: String,
    /// Its author, and then its co-authors.
    pub(crate) authors: Vec<String>,
    pub(crate) date: Option<String>,
    pub(crate) message: String,
    /// The message of the merge of its pull request, unless that is the version's own commit.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) merge_message: Option<String>,
}

/// What one commit did to the ontology. Triples and words are given by their hashes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Contribution {
    /// It made the whole step.
    Everything,
    /// It added and deleted these triples.
    Triples { added: BTreeSet<u64>, deleted: BTreeSet<u64> },
    /// The file does not parse before or after it. These words are in the parts that it edited.
    Words(BTreeSet<u64>),
    /// Its edits were not looked at.
    #[default]
    Unknown,
}

/// The repository of a history, as it stood at the last ingest.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Upstream {
    /// A hash of its head, tags and remote. While that stays the same, there is nothing to ingest.
    pub(crate) state: String,
    pub(crate) forge: Option<Forge>,
    /// Oldest first.
    pub(crate) tags: Vec<Tag>,
    pub(crate) commits: Vec<CommitGroup>,
    /// What all the versions rest on, such as where a shallow clone was cut. Only ingest reads it.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) basis: String,
    /// What the history lacks, each with the warning that says so.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) gaps: BTreeMap<Gap, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) set_aside: Vec<SetAside>,
}

impl Upstream {
    /// Its state, and after a slash its basis.
    pub(crate) fn token(&self) -> String {
        if self.basis.is_empty() {
            self.state.clone()
        } else {
            format!("{}/{}", self.state, self.basis)
        }
    }
}

/// A part of its repository that a history may lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Gap {
    /// The commits before its first version.
    Start,
    /// The commits after its last version.
    Rest,
    /// Some imports of its last version.
    Imports,
}

/// What people have said of a step, while its history is made again and has not come to it yet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SetAside {
    /// The label of the version that the step led to.
    pub(crate) version: String,
    pub(crate) hints: Vec<KeptHint>,
    pub(crate) noted: Vec<NotedChange>,
}

/// The old name, the new name, and whether their match is forbidden.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct KeptHint(String, String, bool);

impl From<Hint> for KeptHint {
    fn from(hint: Hint) -> Self {
        Self(hint.old, hint.new, hint.forbidden)
    }
}

impl From<KeptHint> for Hint {
    fn from(KeptHint(old, new, forbidden): KeptHint) -> Self {
        Self { old, new, forbidden, line: None }
    }
}

/// A change that has notes, as it is known once it has gone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NotedChange {
    pub(crate) id: String,
    /// Their number.
    pub(crate) notes: usize,
    /// The hashes of the triples that it added and deleted.
    pub(crate) triples: BTreeSet<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Tag {
    pub(crate) name: String,
    /// The commit of the latest version that it includes.
    pub(crate) version: String,
}

/// Commits that stand for the same version, and were first in the same release.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CommitGroup {
    /// The commit of that version.
    pub(crate) version: String,
    /// The earliest tag that includes them.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) release: Option<String>,
    /// Their ids, each cut to [`SHORT_ID`] digits.
    pub(crate) ids: Vec<String>,
}

/// How many digits of a commit's id are kept where there are many of them.
pub(crate) const SHORT_ID: usize = 10;
