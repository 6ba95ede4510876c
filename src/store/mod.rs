//! Histories, in a folder or in memory. `docs/store.md` gives the format.
//!
//! A store has three parts, each of which knows only those before it:
//!
//! - The [`record`] is all that was ingested or edited: a journal for each history, and the objects
//!   that it names. Every read of it is checked against a checksum.
//! - The [`views`] read versions, changes, terms, triples and RDF from one revision of a history.
//! - The [`index`] is Oxigraph, with each change as an instance of the change ontology. It is
//!   derived from the record alone, so it is built again whenever it cannot be trusted.
//!
//! The files beside this one are the front, which puts them together as a [`Store`], a [`History`]
//! and an [`Edit`]. An edit writes its objects, commits by replacing the journal, and then updates
//! the index. A question asks the index which changes are about a term, and reads those from the
//! objects.

mod backup;
mod edit;
mod history;
mod index;
#[cfg(feature = "rocksdb")]
mod migrate;
mod open;
mod record;
mod scratch;
mod views;

use self::index::Index;
use self::record::{HistoryReader, Notify, Record};
use self::views::Cache;
use crate::error::{Error, Result};
pub(crate) use backup::unpack;
pub(crate) use edit::Edit;
pub use history::History;
pub(crate) use index::Dataset;
pub use record::Version;
pub(crate) use record::deltas::{ADDED, DELETED, edits_by_change};
pub(crate) use record::folder::Access;
pub(crate) use record::holder::Address;
pub(crate) use record::step::{Derived, NewStep};
pub(crate) use record::{
    Branch, BranchCommit, CommitGroup, Contribution, Gap, KeptLog, Mended, NewVersion, NotedChange,
    Reading, Run, SHORT_ID, SetAside, State, Stored, Tag, TextFile, Upstream, instant,
    states_between, states_from_log, storage,
};
pub use views::Verified;
pub(crate) use views::iris::parse_change;
pub(crate) use views::{CatalogTerm, Key, Term, prefixes as linked_prefixes};

/// Gives a notice to whoever subscribes to `tracing`.
pub(crate) fn log_notice(notice: &str) {
    tracing::warn!("{notice}");
}

/// A set of histories, in memory or in a folder.
///
/// What it does of its own accord, such as building a damaged index again, it tells as warnings
/// through `tracing`.
///
/// ```
/// use ontotrace::{Document, IngestOptions, Metadata, Store};
///
/// let folder = tempfile::tempdir()?;
/// let store = Store::open(&folder)?;
/// let first = Document::open("datasets/instruments/1.0.0.ttl")?;
/// store.ingest("music", vec![(first, Metadata::default())], &IngestOptions::default())?;
/// drop(store);
///
/// assert_eq!(Store::open_read_only(&folder)?.names()?, ["music"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Store {
    index: Index,
    /// Declared after the index, so that its folder's lock is released only once that is closed.
    record: Record,
    cache: Cache,
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let folder = self.record.folder.as_ref().map(|folder| &folder.path);
        f.debug_struct("Store").field("folder", &folder).finish_non_exhaustive()
    }
}

impl Store {
    /// An empty store that lasts as long as the value.
    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(Record::in_memory(log_notice)))
    }

    fn new(record: Record) -> Self {
        Self { index: Index::new(record.folder.is_some()), record, cache: Cache::default() }
    }

    /// Sends its notices elsewhere from now on.
    pub(crate) fn notify_by(&mut self, notify: Notify) {
        self.record.notify = notify;
    }

    /// The names of its histories, in order.
    pub fn names(&self) -> Result<Vec<String>> {
        self.record.names()
    }

    /// A history as it stands now. Versions that are added later do not show in it. Once one of its
    /// versions is dropped or derived again, it answers with [`Error::Stale`].
    pub fn history(&self, name: &str) -> Result<History<'_>> {
        let history = self.history_or_empty(name)?;
        if history.stored().is_empty() {
            let others = self.names()?;
            let hint = if others.is_empty() {
                "`ontotrace ingest` starts one".to_owned()
            } else {
                format!("there is {}", others.join(", "))
            };
            return Err(Error::NotFound(format!("there is no history \"{name}\"; {hint}")));
        }
        Ok(history)
    }

    pub(crate) fn history_or_empty(&self, name: &str) -> Result<History<'_>> {
        Ok(History::new(self, self.record.latest(name)?))
    }

    /// Every history. One that has lost its journal is left out, with a notice.
    pub(crate) fn histories(&self) -> Result<Vec<History<'_>>> {
        Ok(self.record.all()?.into_iter().map(|reader| History::new(self, reader)).collect())
    }

    /// All histories for SPARQL, or the one that is named. Use it within [`Store::steadily`], and ask
    /// the store nothing else while it lives.
    pub(crate) fn dataset<'a>(
        &'a self,
        name: Option<&str>,
        on_time: impl Fn() -> Result<()> + 'a,
    ) -> Result<Dataset<'a>> {
        let names = name.map_or_else(|| self.names(), |name| Ok(vec![name.to_owned()]))?;
        let histories: Vec<HistoryReader<'a>> =
            names.iter().map(|name| Ok(self.history(name)?.reader)).collect::<Result<_>>()?;
        self.index.dataset(&self.record, histories, on_time)
    }

    /// Verifies every history, as [`History::verify`] does. The error names all that are damaged.
    pub fn verify(&self) -> Result<Vec<Verified>> {
        let verified = self.steadily(|| views::verify_record(&self.record));
        let index = self.index.upkeep(&self.record).verify();
        verified.and_then(|verified| index.map(|()| verified))
    }

    /// Reads a history, and reads it again if a step was corrected or dropped meanwhile, so that
    /// none is seen in part.
    pub fn read<T>(&self, name: &str, read: impl Fn(&History<'_>) -> Result<T>) -> Result<T> {
        self.steadily(|| {
            let history = self.history(name)?;
            let value = read(&history)?;
            history.check_reads().map(|()| value)
        })
    }

    /// Repeats `read` until no step was rewritten, and the index did not fail, while it ran.
    pub(crate) fn steadily<T>(&self, read: impl Fn() -> Result<T>) -> Result<T> {
        let disturbances = || self.record.rewrite_count() + self.index.failures();
        loop {
            let before = disturbances();
            let result = read();
            if disturbances() == before {
                return result;
            }
        }
    }
}
