//! A version and a note on disk.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::convert_all;
use super::enums::SeverityRecord;
use crate::change::Note;
use crate::store::{Run, Stored, Version};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct VersionRecord {
    pub(crate) place: usize,
    version: MetadataRecord,
    prefixes: BTreeMap<String, String>,
    runs: Vec<RunRecord>,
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

#[derive(Default, Serialize, Deserialize)]
struct MetadataRecord {
    label: String,
    date: Option<String>,
    author: Option<String>,
    comment: Option<String>,
    commit: Option<String>,
    hash: Option<String>,
    triples: Option<usize>,
    changes: usize,
}

#[derive(Serialize, Deserialize)]
struct RunRecord {
    type_name: String,
    family: String,
    severity: SeverityRecord,
    count: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct NoteRecord {
    /// The id of the change that the note is on.
    pub(crate) change: String,
    /// How many notes that change had before.
    pub(crate) place: usize,
    note: NoteTextRecord,
}

#[derive(Serialize, Deserialize)]
struct NoteTextRecord {
    text: String,
    author: Option<String>,
    date: String,
}

impl NoteRecord {
    pub(crate) fn new(change: String, place: usize, Note { text, author, date }: Note) -> Self {
        Self { change, place, note: NoteTextRecord { text, author, date } }
    }
}

impl From<NoteRecord> for Note {
    fn from(record: NoteRecord) -> Self {
        let NoteTextRecord { text, author, date } = record.note;
        Self { text, author, date }
    }
}

impl From<Stored> for VersionRecord {
    fn from(stored: Stored) -> Self {
        let Version { label, date, author, comment, commit, hash, triples, changes } =
            stored.version;
        Self {
            place: stored.place,
            version: MetadataRecord {
                label,
                date,
                author,
                comment,
                commit,
                hash,
                triples,
                changes,
            },
            prefixes: stored.prefixes,
            runs: convert_all(stored.runs),
            triples_added: stored.triples_added,
            triples_deleted: stored.triples_deleted,
            has_suggestions: stored.has_suggestions,
            moves: stored.moves,
            type_iris: stored.type_iris,
            snapshot: stored.snapshot,
            records: stored.records,
            deltas: stored.deltas,
            synonyms: stored.synonyms,
            details: stored.details,
            modules: stored.modules,
        }
    }
}

impl From<VersionRecord> for Stored {
    fn from(record: VersionRecord) -> Self {
        let MetadataRecord { label, date, author, comment, commit, hash, triples, changes } =
            record.version;
        Self {
            place: record.place,
            version: Version { label, date, author, comment, commit, hash, triples, changes },
            prefixes: record.prefixes,
            runs: convert_all(record.runs),
            triples_added: record.triples_added,
            triples_deleted: record.triples_deleted,
            has_suggestions: record.has_suggestions,
            moves: record.moves,
            type_iris: record.type_iris,
            snapshot: record.snapshot,
            records: record.records,
            deltas: record.deltas,
            synonyms: record.synonyms,
            details: record.details,
            modules: record.modules,
        }
    }
}

impl From<Run> for RunRecord {
    fn from(Run { type_name, family, severity, count }: Run) -> Self {
        Self { type_name, family, severity: severity.into(), count }
    }
}

impl From<RunRecord> for Run {
    fn from(RunRecord { type_name, family, severity, count }: RunRecord) -> Self {
        Self { type_name, family, severity: severity.into(), count }
    }
}
