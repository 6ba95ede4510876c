//! Histories in Oxigraph. `docs/store.md` gives the format.
//!
//! Changes and the states of terms are quads. Their text, and the triples that Oxigraph would
//! rewrite, are in objects beside it. Objects are written first and all quads in one atomic write,
//! so a step is there whole or not at all.

mod backup;
mod blocks;
mod catalog;
mod deltas;
mod disk;
mod edit;
mod history;
mod layout;
mod linked;
mod objects;
mod records;
mod sparql;
mod states;
mod step;
mod terms;
mod verify;
mod version;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Mutex, RwLock};

use self::history::Content;
use self::objects::Objects;
use crate::error::{Error, Result};
use crate::model::Model;
pub(crate) use backup::unpack;
pub(crate) use catalog::Entry;
pub(crate) use deltas::{ADDED, DELETED};
pub(crate) use disk::{Access, Address};
pub(crate) use edit::Edit;
pub use history::History;
pub(crate) use layout::{Key, parse_change};
pub(crate) use linked::prefixes as linked_prefixes;
pub(crate) use states::{State, states_between, states_from_log};
pub(crate) use step::{Derived, NewStep};
pub(crate) use terms::Term;
pub use verify::Verified;
pub use version::Version;
pub(crate) use version::{Details, Inputs, Run, Stored, TextFile, instant};

/// A set of histories, in memory or in a folder.
///
/// ```
/// use ontotrace::{Document, IngestOptions, Metadata, Store};
///
/// let store = Store::in_memory()?;
/// let first = Document::open("datasets/instruments/1.0.0.ttl")?;
/// store.ingest("music", vec![(first, Metadata::default())], &IngestOptions::default())?;
/// assert_eq!(store.names()?, ["music"]);
///
/// store.delete("music", None)?;
/// assert!(store.history("music").is_err());
/// # Ok::<(), ontotrace::Error>(())
/// ```
pub struct Store {
    index: oxigraph::store::Store,
    objects: Objects,
    /// Declared after the index, so that it is released only once that is closed.
    folder: Option<disk::Folder>,
    /// Held for the whole of an edit.
    writer: Mutex<()>,
    /// Odd while something is being taken out, and higher after it.
    removals: AtomicU64,
    histories: RwLock<BTreeMap<String, Arc<Content>>>,
    /// The versions that were rebuilt last, by content hash.
    rebuilt: Mutex<Vec<(String, Arc<Model>)>>,
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let folder = self.folder.as_ref().map(|folder| &folder.path);
        f.debug_struct("Store").field("folder", &folder).finish_non_exhaustive()
    }
}

pub(crate) fn storage(error: impl std::fmt::Display) -> Error {
    Error::system("the store failed", error)
}

pub(crate) fn damaged(what: impl std::fmt::Display) -> Error {
    Error::Storage(format!("the store is damaged: {what}. Restore it from a backup"))
}

impl Store {
    /// An empty store that lasts as long as the value.
    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(oxigraph::store::Store::new().map_err(storage)?, Objects::default(), None))
    }

    /// Opens the store in a folder to read and write, and makes it if there is none. Fails if it is
    /// in use.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_for(folder.as_ref(), Access::Write)?.ok_or_else(|| disk::in_use(folder.as_ref()))
    }

    /// Opens a store to read, which many processes can do at once. Fails if one is writing to it.
    pub fn open_read_only(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_for(folder.as_ref(), Access::Read)?.ok_or_else(|| disk::in_use(folder.as_ref()))
    }

    fn new(index: oxigraph::store::Store, objects: Objects, folder: Option<disk::Folder>) -> Self {
        Self {
            index,
            objects,
            folder,
            writer: Mutex::default(),
            removals: AtomicU64::default(),
            histories: RwLock::default(),
            rebuilt: Mutex::default(),
        }
    }

    /// The names of its histories, in order.
    pub fn names(&self) -> Result<Vec<String>> {
        layout::history_names(&self.index)
    }

    /// A history as it stands now. Versions that are added later do not show in it.
    pub fn history(&self, name: &str) -> Result<History<'_>> {
        let content = self.content(name)?;
        if content.versions.is_empty() {
            let others = self.names()?;
            let hint = if others.is_empty() {
                "`ontotrace ingest` starts one".to_owned()
            } else {
                format!("there is {}", others.join(", "))
            };
            return Err(Error::NotFound(format!("there is no history \"{name}\"; {hint}")));
        }
        Ok(History { store: self, content })
    }

    /// Every history, less any that is deleted meanwhile.
    pub(crate) fn histories(&self) -> Result<Vec<History<'_>>> {
        self.names()?
            .iter()
            .map(|name| self.history(name))
            .filter(|found| !matches!(found, Err(Error::NotFound(_))))
            .collect()
    }

    /// Reads a history, and reads it again if a step was corrected or dropped meanwhile, so that
    /// none is seen in part.
    pub fn read<T>(&self, name: &str, read: impl Fn(&History<'_>) -> Result<T>) -> Result<T> {
        self.steadily(|| read(&self.history(name)?))
    }

    pub(crate) fn steadily<T>(&self, read: impl Fn() -> Result<T>) -> Result<T> {
        loop {
            let before = self.removals.load(Ordering::SeqCst);
            if before % 2 == 1 {
                std::thread::sleep(std::time::Duration::from_millis(1));
                continue;
            }
            let result = read();
            if self.removals.load(Ordering::SeqCst) == before {
                return result;
            }
        }
    }

    fn content(&self, name: &str) -> Result<Arc<Content>> {
        if let Some(content) = self.histories.read().get(name) {
            return Ok(Arc::clone(content));
        }
        // Loaded under the lock, so that a commit cannot slip in between the loading and the
        // keeping.
        let mut histories = self.histories.write();
        let content = Arc::new(Content::load(&self.index, name)?);
        if !content.versions.is_empty() {
            histories.insert(name.to_owned(), Arc::clone(&content));
        }
        Ok(content)
    }

    /// Removes the objects that no version refers to. Only a writer may call it.
    fn sweep(&self) -> Result<()> {
        let mut kept = std::collections::BTreeSet::new();
        for name in self.names()? {
            kept.extend(
                Content::load(&self.index, &name)?
                    .versions
                    .iter()
                    .flat_map(Stored::objects)
                    .cloned(),
            );
        }
        self.objects.keep_only(&kept)
    }
}
