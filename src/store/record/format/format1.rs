//! What only format 1 has. It is read for the migration, and never written. Its changes and its
//! states of terms are as they are now.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::details::{DetailsRecord, FileRecord};
use super::enums::SeverityRecord;
use super::journal::HintRecord;
use crate::change::{Note, Place};
use crate::store::record::{Hashes, Run, Stored, Version};

#[derive(Deserialize)]
pub(crate) struct OldVersion {
    place: usize,
    version: OldMetadata,
    prefixes: BTreeMap<String, String>,
    runs: Vec<OldRun>,
    triples_added: usize,
    triples_deleted: usize,
    has_suggestions: bool,
    moves: Vec<(String, String)>,
    type_iris: BTreeMap<String, String>,
    snapshot: Option<String>,
    records: Option<String>,
    deltas: Option<String>,
    synonyms: Option<String>,
    details: Option<String>,
    modules: Option<String>,
}

#[derive(Deserialize)]
struct OldMetadata {
    label: String,
    date: Option<String>,
    author: Option<String>,
    comment: Option<String>,
    commit: Option<String>,
    hash: Option<String>,
    triples: Option<usize>,
    changes: usize,
}

#[derive(Deserialize)]
struct OldRun {
    type_name: String,
    family: String,
    severity: SeverityRecord,
    count: usize,
}

#[derive(Deserialize)]
pub(crate) struct OldDetails {
    #[serde(flatten)]
    pub(crate) details: DetailsRecord,
    pub(crate) log: Option<FileRecord>,
    pub(crate) language: Option<FileRecord>,
    pub(crate) hints: Vec<HintRecord>,
}

#[derive(Deserialize)]
pub(crate) struct OldNote {
    /// The id of the change that the note is on.
    pub(crate) change: String,
    /// How many notes that change had before.
    pub(crate) place: usize,
    note: OldNoteText,
}

#[derive(Deserialize)]
struct OldNoteText {
    text: String,
    author: Option<String>,
    date: String,
}

impl From<OldNote> for Note {
    fn from(old: OldNote) -> Self {
        let OldNoteText { text, author, date } = old.note;
        Self { text, author, date }
    }
}

/// The hashes in the result are still those of the old objects.
impl From<OldVersion> for Stored {
    fn from(old: OldVersion) -> Self {
        let OldMetadata { label, date, author, comment, commit, hash, triples, changes } =
            old.version;
        let run = |OldRun { type_name, family, severity, count }| Run {
            type_name,
            family,
            severity: severity.into(),
            count,
        };
        Self {
            place: Place::new(old.place),
            version: Version {
                label,
                date,
                author,
                comment,
                commit,
                hash,
                triples,
                changes,
                co_authors: Vec::new(),
            },
            prefixes: old.prefixes,
            runs: old.runs.into_iter().map(run).collect(),
            triples_added: old.triples_added,
            triples_deleted: old.triples_deleted,
            has_suggestions: old.has_suggestions,
            moves: old.moves,
            type_iris: old.type_iris,
            objects: Hashes {
                snapshot: old.snapshot,
                modules: old.modules,
                synonyms: old.synonyms,
                changes: old.records,
                deltas: old.deltas,
                details: old.details,
                ..Hashes::default()
            },
            ..Self::default()
        }
    }
}
