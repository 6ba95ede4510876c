//! The questions about a store as a whole.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::parameters::{OutputOptions, SearchText, TermLimit};
use super::reply::Reply;
use crate::error::Result;
use crate::provenance::Hit;
use crate::report::terminal::Pen;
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
    pub(super) fn of(history: &History<'_>) -> Self {
        let (name, latest) = (history.name().to_owned(), history.label(history.last()).to_owned());
        Self { name, versions: history.stored().len(), changes: history.change_count(), latest }
    }
}

pub(super) fn table(entries: &[HistoryEntry], pen: Pen) -> String {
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
    let rows: Vec<_> = entries.iter().map(row).collect();
    pen.table(&["history", "versions", "changes", "latest"], &rows)
}

pub(crate) fn histories(store: &Store, options: &OutputOptions) -> Result<Reply> {
    let all = Histories { histories: store.histories()?.iter().map(HistoryEntry::of).collect() };
    Reply::json_or_text(options, &all, || table(&all.histories, options.pen()))
}

/// What was checked of each history.
#[derive(Serialize, ToSchema)]
pub(crate) struct Verification {
    histories: Vec<Verified>,
}

impl Verification {
    pub(crate) fn of_history(history: &History<'_>) -> Result<Self> {
        Ok(Self { histories: vec![history.verify()?] })
    }

    pub(crate) fn of_store(store: &Store) -> Result<Self> {
        Ok(Self { histories: store.verify()? })
    }

    pub(crate) fn write(&self, options: &OutputOptions) -> Result<Reply> {
        let line = |verified: &Verified| {
            let name = &verified.history;
            let versions = prose::counted(verified.versions, "version");
            let steps = prose::counted(verified.replayed, "step");
            let changes = prose::counted(verified.changes, "change");
            format!("{name} is sound: {versions}, {steps} replayed, {changes} read.\n")
        };
        Reply::json_or_text(options, self, || self.histories.iter().map(line).collect())
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Hits {
    pub(crate) hits: Vec<Hit>,
}

impl Hits {
    /// Searches every history.
    pub(crate) fn in_store(
        store: &Store,
        (text, terms): &(SearchText, TermLimit),
        options: &OutputOptions,
    ) -> Result<Self> {
        Ok(Self { hits: store.search(&text.q, terms.count(), &options.languages())? })
    }

    pub(crate) fn write(&self, options: &OutputOptions) -> Result<Reply> {
        Reply::json_or_text(options, self, || report::hits(&self.hits, options.pen()))
    }
}
