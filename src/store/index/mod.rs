//! Oxigraph, which finds changes by what they are about, and answers SPARQL.
//!
//! [`triples`] says what it holds. With the `rocksdb` feature it is on disk, and holds every
//! history. Otherwise, and whenever the one on disk cannot be used, it is in memory, and holds the
//! histories that have been asked about.
//!
//! No answer comes from an index that has failed. A [`Database`] remembers its first
//! [`Trouble`](database::Trouble), [`Upkeep`] then replaces it, and the question is asked again.

mod database;
mod dataset;
mod disk;
mod lookup;
mod triples;
mod update;
mod upkeep;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use oxigraph::model::{NamedNode, Term};
use parking_lot::{Mutex, RwLock};

use self::upkeep::Upkeep;
use super::record::{HistoryReader, Record};
use crate::error::Result;
#[cfg(feature = "rocksdb")]
pub(super) use database::MARK;
use database::{Database, subject_iri};
pub(crate) use dataset::Dataset;
pub(super) use lookup::Lookup;

pub(crate) struct Index {
    /// Whether it is meant to be on disk.
    has_folder: bool,
    /// None until it is first needed.
    current: RwLock<Option<Arc<Database>>>,
    /// Held while the index is opened or written to. Lookups that it can answer go on meanwhile.
    upkeep: Mutex<upkeep::Progress>,
    failures: Arc<AtomicU64>,
}

impl Index {
    pub(super) fn new(has_folder: bool) -> Self {
        Self {
            has_folder: has_folder && cfg!(feature = "rocksdb"),
            current: RwLock::default(),
            upkeep: Mutex::default(),
            failures: Arc::default(),
        }
    }

    /// How often a database has failed. What was read while this number rose must be read again.
    pub(super) fn failures(&self) -> u64 {
        self.failures.load(Ordering::SeqCst)
    }

    /// Waits for its turn to open or write to the index. The caller must hold no [`Database`],
    /// since replacing one waits until nobody does.
    pub(super) fn upkeep<'a>(&'a self, record: &'a Record) -> Upkeep<'a> {
        Upkeep { index: self, record, progress: self.upkeep.lock() }
    }

    /// Builds the index on disk afresh. If that fails, the next question says why.
    pub(super) fn rebuild(&self, record: &Record) {
        self.upkeep(record).rebuild();
    }

    /// The IRIs of the changes that have this value of a property. Some may be of other histories,
    /// or of later versions.
    fn changes_with(
        &self,
        record: &Record,
        history: &HistoryReader<'_>,
        property: &NamedNode,
        value: &Term,
    ) -> Result<Vec<String>> {
        loop {
            let database = self.covering(record, std::slice::from_ref(history))?;
            let triples = database.find(None, Some(property.as_ref()), Some(value.as_ref()));
            let found = triples.map(|triple| Ok(subject_iri(&triple?).to_owned())).collect();
            if database.trouble().is_none() {
                return history.check_current().and(found);
            }
        }
    }

    /// A database that holds all versions of these histories.
    pub(super) fn covering(
        &self,
        record: &Record,
        histories: &[HistoryReader<'_>],
    ) -> Result<Arc<Database>> {
        loop {
            if let Some(database) = self.ready_for(histories) {
                return Ok(database);
            }
            let mut upkeep = self.upkeep(record);
            upkeep.open()?;
            for history in histories {
                history.check_current()?;
                let outcome = upkeep.catch_up(history.name());
                // Damage in a later version than this value has is no concern of its own.
                if self.ready_for(std::slice::from_ref(history)).is_none() {
                    outcome?;
                }
            }
            upkeep.complete();
        }
    }

    fn ready_for(&self, histories: &[HistoryReader<'_>]) -> Option<Arc<Database>> {
        let database = self.current.read().clone()?;
        let covers_all = histories.iter().all(|history| database.covers(history));
        (covers_all && database.trouble().is_none()).then_some(database)
    }
}
