//! The questions about a store as a whole.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Look, Reply, Top, Words};
use crate::error::Result;
use crate::provenance::Hit;
use crate::store::{History, Store, Verified};
use crate::{prose, report};

#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct HistoryEntry {
    pub(crate) name: String,
    versions: usize,
    changes: usize,
    /// The label of its latest version.
    latest: String,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct Histories {
    pub(crate) histories: Vec<HistoryEntry>,
}

impl HistoryEntry {
    fn of(history: &History<'_>) -> Self {
        let (name, latest) = (history.name().to_owned(), history.label(history.last()).to_owned());
        Self { name, versions: history.stored().len(), changes: history.change_count(), latest }
    }
}

fn table(entries: &[HistoryEntry], look: &Look) -> String {
    if entries.is_empty() {
        return "The store is empty; `ontotrace ingest` starts a history.\n".to_owned();
    }
    let row = |entry: &HistoryEntry| {
        vec![
            entry.name.clone(),
            entry.versions.to_string(),
            prose::number(entry.changes),
            entry.latest.clone(),
        ]
    };
    look.pen().table(
        &["history", "versions", "changes", "latest"],
        &entries.iter().map(row).collect::<Vec<_>>(),
    )
}

pub(crate) fn histories(store: &Store, look: &Look) -> Result<Reply> {
    let all = Histories { histories: store.histories()?.iter().map(HistoryEntry::of).collect() };
    Reply::json_or_text(look, &all, || Ok(table(&all.histories, look)))
}

pub(super) fn history(history: &History<'_>, look: &Look) -> Result<Reply> {
    let entry = [HistoryEntry::of(history)];
    Reply::json_or_text(look, &entry[0], || Ok(table(&entry, look)))
}

/// What was checked of each history.
#[derive(Serialize, ToSchema)]
pub(crate) struct Verification {
    histories: Vec<Verified>,
}

pub(crate) fn verify(histories: &[History<'_>], look: &Look) -> Result<Reply> {
    let all =
        Verification { histories: histories.iter().map(History::verify).collect::<Result<_>>()? };
    let line = |verified: &Verified| {
        let counts = [
            (verified.versions, "version"),
            (verified.replayed, "step"),
            (verified.changes, "change"),
        ];
        let [versions, steps, changes] = counts.map(|(count, noun)| prose::counted(count, noun));
        format!("{} is sound: {versions}, {steps} replayed, {changes} read.\n", verified.history)
    };
    Reply::json_or_text(look, &all, || Ok(all.histories.iter().map(line).collect()))
}

/// Searches every history.
pub(crate) fn search(store: &Store, words: &Words, top: &Top, look: &Look) -> Result<Reply> {
    hits(store.search(&words.q, top.count(), &look.languages())?, look)
}

pub(super) fn hits(hits: Vec<Hit>, look: &Look) -> Result<Reply> {
    let all = Hits { hits };
    Reply::json_or_text(look, &all, || Ok(report::hits(&all.hits, look.pen())))
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Hits {
    hits: Vec<Hit>,
}
