//! A history's journal in memory.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::ids::Ids;
use super::journal::Journal;
use super::keys::Keys;
use crate::change::Note;

/// One revision of a history. It never changes: an edit makes another.
pub(crate) struct Content {
    pub(crate) name: String,
    pub(crate) journal: Journal,
    /// The notes by the id of their change.
    pub(crate) notes: BTreeMap<String, Vec<Note>>,
    /// Set when an edit drops or replaces a step. Revisions that only add share one flag.
    pub(super) is_stale: Arc<AtomicBool>,
    /// These three are loaded when they are first needed.
    pub(crate) ids: OnceLock<Ids>,
    pub(crate) keys: OnceLock<Keys>,
    /// The index of each commit's group in its upstream, by the commit's short id.
    pub(crate) groups: OnceLock<HashMap<String, usize>>,
}

impl Content {
    pub(crate) fn new(name: &str, journal: Journal, is_stale: Arc<AtomicBool>) -> Arc<Self> {
        let mut notes: BTreeMap<String, Vec<Note>> = BTreeMap::new();
        for stored in &journal.notes {
            notes.entry(stored.change.clone()).or_default().push(stored.note.clone());
        }
        Arc::new(Self {
            name: name.to_owned(),
            journal,
            notes,
            is_stale,
            ids: OnceLock::new(),
            keys: OnceLock::new(),
            groups: OnceLock::new(),
        })
    }
}
