//! The entries of a journal.
//!
//! An edit writes every entry again. So an entry with a key that this build does not know is
//! refused, or the edit would lose that key.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::enums::SeverityRecord;
use super::{convert_all, is_default};
use crate::change::Note;
use crate::changelog::Hint;
use crate::model::Conventions;
use crate::store::record::{
    BranchCommit, Hashes, Reading, Run, Stored, StoredNote, Upstream, Version,
};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum JournalLine {
    Header(HeaderRecord),
    Version(Box<VersionRecord>),
    Note(NoteRecord),
    Upstream(Upstream),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HeaderRecord {
    pub(crate) edits: u64,
    pub(crate) revision: u64,
}

/// A version and the step that led to it. Its position is that of the entry, and is stored nowhere.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct VersionRecord {
    label: String,
    #[serde(skip_serializing_if = "is_default")]
    date: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    author: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    co_authors: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    comment: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    commit: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    hash: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    triples: Option<usize>,
    /// None if they are those of the version before.
    #[serde(skip_serializing_if = "is_default")]
    prefixes: Option<BTreeMap<String, String>>,
    #[serde(skip_serializing_if = "is_default")]
    own: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    replaced_by: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    runs: Vec<RunRecord>,
    #[serde(skip_serializing_if = "is_default")]
    triples_added: usize,
    #[serde(skip_serializing_if = "is_default")]
    triples_deleted: usize,
    #[serde(skip_serializing_if = "is_default")]
    has_suggestions: bool,
    #[serde(skip_serializing_if = "is_default")]
    moves: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    type_iris: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    hints: Vec<HintRecord>,
    #[serde(skip_serializing_if = "is_default")]
    reading: Reading,
    #[serde(skip_serializing_if = "is_default")]
    branch: Vec<BranchCommit>,
    objects: Hashes,
}

/// The type, family, severity and number of some consecutive changes.
#[derive(PartialEq, Serialize, Deserialize)]
struct RunRecord(String, String, SeverityRecord, usize);

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HintRecord {
    old: String,
    new: String,
    forbidden: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NoteRecord {
    version: Option<String>,
    change: String,
    text: String,
    author: Option<String>,
    date: String,
}

impl VersionRecord {
    pub(crate) fn new(stored: &Stored, previous: Option<&Stored>) -> Self {
        let stored = stored.clone();
        let keeps_prefixes = previous.is_some_and(|previous| previous.prefixes == stored.prefixes);
        Self {
            label: stored.version.label,
            date: stored.version.date,
            author: stored.version.author,
            co_authors: stored.version.co_authors,
            comment: stored.version.comment,
            commit: stored.version.commit,
            hash: stored.version.hash,
            triples: stored.version.triples,
            prefixes: (!keeps_prefixes).then_some(stored.prefixes),
            own: stored.conventions.own,
            replaced_by: stored.conventions.replaced_by,
            runs: convert_all(stored.runs),
            triples_added: stored.triples_added,
            triples_deleted: stored.triples_deleted,
            has_suggestions: stored.has_suggestions,
            moves: stored.moves,
            type_iris: stored.type_iris,
            hints: convert_all(stored.hints),
            reading: stored.reading,
            branch: stored.branch,
            objects: stored.objects,
        }
    }

    pub(crate) fn into_stored(self, previous: Option<&Stored>) -> Stored {
        let runs: Vec<Run> = convert_all(self.runs);
        let earlier_prefixes = || previous.map(|previous| previous.prefixes.clone());
        Stored {
            version: Version {
                label: self.label,
                date: self.date,
                author: self.author,
                co_authors: self.co_authors,
                comment: self.comment,
                commit: self.commit,
                hash: self.hash,
                triples: self.triples,
                changes: runs.iter().map(|run| run.count).sum(),
            },
            prefixes: self.prefixes.or_else(earlier_prefixes).unwrap_or_default(),
            conventions: Conventions { own: self.own, replaced_by: self.replaced_by },
            runs,
            triples_added: self.triples_added,
            triples_deleted: self.triples_deleted,
            has_suggestions: self.has_suggestions,
            moves: self.moves,
            type_iris: self.type_iris,
            hints: convert_all(self.hints),
            reading: self.reading,
            branch: self.branch,
            objects: self.objects,
            ..Stored::default()
        }
    }
}

impl From<Run> for RunRecord {
    fn from(run: Run) -> Self {
        Self(run.type_name, run.family, run.severity.into(), run.count)
    }
}

impl From<RunRecord> for Run {
    fn from(RunRecord(type_name, family, severity, count): RunRecord) -> Self {
        Self { type_name, family, severity: severity.into(), count }
    }
}

impl From<Hint> for HintRecord {
    fn from(Hint { old, new, forbidden, .. }: Hint) -> Self {
        Self { old, new, forbidden }
    }
}

impl From<HintRecord> for Hint {
    fn from(HintRecord { old, new, forbidden }: HintRecord) -> Self {
        Self { old, new, forbidden, line: None }
    }
}

impl From<StoredNote> for NoteRecord {
    fn from(StoredNote { version, change, note }: StoredNote) -> Self {
        Self { version, change, text: note.text, author: note.author, date: note.date }
    }
}

impl From<NoteRecord> for StoredNote {
    fn from(NoteRecord { version, change, text, author, date }: NoteRecord) -> Self {
        Self { version, change, note: Note { text, author, date } }
    }
}
