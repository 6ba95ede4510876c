//! Histories, in a folder or in memory. `docs/store.md` gives the format.
//!
//! A store has two halves:
//!
//! - The **record** is all that was ingested or edited. Each history has a [`journal`], which lists
//!   its versions and names their [`objects`]: snapshots, changes, triples and the states of terms.
//!   Every read of the record is checked against a checksum.
//! - The [`index`] is Oxigraph, with each change as an instance of the change ontology. It is
//!   derived from the record alone, so it is built again whenever it cannot be trusted.
//!
//! An [`Edit`] writes its objects, commits by replacing the journal, and then updates the index. A
//! question asks the index which changes are about a term, and reads those from the objects.

mod backup;
mod blocks;
mod catalog;
mod changes;
mod content;
mod credit;
mod dataset;
mod deltas;
mod edit;
mod fault;
mod files;
mod folder;
mod graphs;
mod history;
mod holder;
mod ids;
mod index;
mod journal;
mod keys;
mod linked;
mod logged_states;
pub(crate) mod messages;
#[cfg(feature = "rocksdb")]
mod migrate;
mod names;
mod objects;
mod places;
mod records;
mod states;
mod step;
mod terms;
mod verify;
mod version;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Mutex, RwLock};

use self::content::Content;
use self::fault::Fault;
use self::files::Files;
use self::folder::Folder;
use self::index::Index;
use crate::error::{Error, Result};
pub(crate) use backup::unpack;
pub(crate) use catalog::Entry;
pub(crate) use changes::Key;
pub(crate) use dataset::Dataset;
pub(crate) use deltas::{ADDED, DELETED, edits_by_change};
pub(crate) use edit::{Edit, Mended, NewVersion};
pub(crate) use fault::storage;
pub(crate) use folder::Access;
pub use history::History;
pub(crate) use holder::Address;
pub(crate) use linked::prefixes as linked_prefixes;
pub(crate) use logged_states::states_from_log;
pub(crate) use names::parse_change;
pub(crate) use records::git::{
    BranchCommit, CommitGroup, Contribution, Forge, SHORT_ID, Tag, Upstream,
};
pub(crate) use records::reading::Reading;
pub(crate) use states::{State, states_between};
pub(crate) use step::{Derived, NewStep};
pub(crate) use terms::Term;
pub use verify::Verified;
pub use version::Version;
pub(crate) use version::{Branch, Details, KeptLog, Run, Stored, TextFile, instant};

/// Is told, in a sentence, what the store does of its own accord, such as building its index again.
pub(crate) type Notify = fn(&str);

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
    journals: Files,
    objects: Files,
    index: Index,
    /// Declared after the index, so that its lock is released only once that is closed.
    folder: Option<Folder>,
    pub(crate) notify: Notify,
    /// Held for the whole of an edit.
    writer: Mutex<()>,
    /// The number of edits that have dropped or replaced a step.
    rewrites: AtomicU64,
    /// The histories that have been read.
    contents: RwLock<BTreeMap<String, Arc<Content>>>,
    /// The histories that have files, once the folder has been listed.
    listing: Mutex<Option<BTreeSet<String>>>,
    models: graphs::Cache,
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let folder = self.folder.as_ref().map(|folder| &folder.path);
        f.debug_struct("Store").field("folder", &folder).finish_non_exhaustive()
    }
}

impl Store {
    /// An empty store that lasts as long as the value.
    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(Files::in_memory(), Files::in_memory(), None, log_notice))
    }

    /// Opens the store in a folder to read and write, and makes it if there is none. A store of an
    /// earlier format is migrated. Fails if it is in use.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_now(folder.as_ref(), Access::Write, log_notice)
    }

    /// Opens a store to read, which many processes can do at once. Nothing in the folder is
    /// written to. Fails if a process is writing to it.
    pub fn open_read_only(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_now(folder.as_ref(), Access::ReadOnly, log_notice)
    }

    fn open_now(path: &Path, access: Access, notify: Notify) -> Result<Self> {
        Self::open_for(path, access, notify)?.ok_or_else(|| Self::in_use(path))
    }

    fn in_folder(folder: Folder, notify: Notify) -> Self {
        let journals = Files::Folder(folder.path.join(folder::JOURNAL));
        let objects = Files::Folder(folder.path.join(folder::OBJECTS));
        Self::new(journals, objects, Some(folder), notify)
    }

    fn new(journals: Files, objects: Files, folder: Option<Folder>, notify: Notify) -> Self {
        Self {
            journals,
            objects,
            index: Index::new(folder.is_some()),
            folder,
            notify,
            writer: Mutex::default(),
            rewrites: AtomicU64::default(),
            contents: RwLock::default(),
            listing: Mutex::default(),
            models: graphs::Cache::default(),
        }
    }

    /// The names of its histories, in order.
    pub fn names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for name in self.names_in_files()? {
            match self.checked_content(&name) {
                Ok(content) if content.journal.versions.is_empty() => {}
                Ok(_) | Err(Fault::Damage(_)) => names.push(name),
                Err(Fault::Machine(error)) => return Err(error),
            }
        }
        Ok(names)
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
        Ok(History::new(self, self.content(name)?))
    }

    /// Every history. One that has lost its journal is left out, with a notice.
    pub(crate) fn histories(&self) -> Result<Vec<History<'_>>> {
        let mut histories = Vec::new();
        for name in self.names_in_files()? {
            match self.checked_content(&name) {
                Ok(content) if content.journal.versions.is_empty() => {}
                Ok(content) => histories.push(History::new(self, content)),
                Err(Fault::Damage(what)) => {
                    (self.notify)(&format!("The history {name} is left out, since {what}."));
                }
                Err(Fault::Machine(error)) => return Err(error),
            }
        }
        Ok(histories)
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
        let disturbances = || self.rewrites.load(Ordering::SeqCst) + self.index.failures();
        loop {
            let before = disturbances();
            let result = read();
            if disturbances() == before {
                return result;
            }
        }
    }
}
