//! The journals and objects of all histories, and the latest revision of each.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Mutex, RwLock};

use super::content::Content;
use super::fault::{Fault, storage};
use super::files::{self, Files, TEMPORARY};
use super::folder::Folder;
use super::journal::{self, Copies, Journal};
use super::names::{self, JOURNAL, OBJECTS};
use super::objects::{self, Objects, hash_of, is_hash};
use super::reader::HistoryReader;
use crate::error::{Error, Result};

/// Is told, in a sentence, what the store does of its own accord, such as building its index again.
pub(crate) type Notify = fn(&str);

/// All that was ingested or edited.
pub(crate) struct Record {
    pub(crate) journals: Files,
    pub(crate) objects: Files,
    pub(crate) folder: Option<Folder>,
    pub(crate) notify: Notify,
    /// Held for the whole of an edit.
    pub(crate) writer: Mutex<()>,
    /// The number of edits that have dropped or replaced a step.
    pub(super) rewrites: AtomicU64,
    /// The histories that have been read.
    pub(super) contents: RwLock<BTreeMap<String, Arc<Content>>>,
    /// The histories that have files, once the folder has been listed.
    pub(super) listing: Mutex<Option<BTreeSet<String>>>,
}

impl Record {
    pub(crate) fn in_memory(notify: Notify) -> Self {
        Self {
            journals: Files::in_memory(),
            objects: Files::in_memory(),
            folder: None,
            notify,
            writer: Mutex::default(),
            rewrites: AtomicU64::default(),
            contents: RwLock::default(),
            listing: Mutex::default(),
        }
    }

    pub(crate) fn in_folder(folder: Folder, notify: Notify) -> Self {
        Self {
            journals: Files::Folder(folder.path.join(JOURNAL)),
            objects: Files::Folder(folder.path.join(OBJECTS)),
            folder: Some(folder),
            ..Self::in_memory(notify)
        }
    }

    /// The names of its histories, in order.
    pub(crate) fn names(&self) -> Result<Vec<String>> {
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

    /// A history as it stands now. It has no versions if there is no such history.
    pub(crate) fn latest(&self, name: &str) -> Result<HistoryReader<'_>> {
        Ok(self.reader(self.content(name)?))
    }

    pub(crate) fn reader(&self, content: Arc<Content>) -> HistoryReader<'_> {
        HistoryReader::new(&self.objects, content)
    }

    /// Every history. One that has lost its journal is left out, with a notice.
    pub(crate) fn all(&self) -> Result<Vec<HistoryReader<'_>>> {
        let mut histories = Vec::new();
        for name in self.names_in_files()? {
            match self.checked_content(&name) {
                Ok(content) if content.journal.versions.is_empty() => {}
                Ok(content) => histories.push(self.reader(content)),
                Err(Fault::Damage(what)) => {
                    (self.notify)(&format!("The history {name} is left out, since {what}."));
                }
                Err(Fault::Machine(error)) => return Err(error),
            }
        }
        Ok(histories)
    }

    /// What was read while this number rose must be read again.
    pub(crate) fn rewrite_count(&self) -> u64 {
        self.rewrites.load(Ordering::SeqCst)
    }

    /// Makes a revision the latest of its history.
    pub(crate) fn publish(&self, history: &HistoryReader<'_>) {
        self.contents.write().insert(history.name().to_owned(), Arc::clone(&history.content));
    }

    pub(super) fn objects_of<'a>(&'a self, history: &'a str) -> Objects<'a> {
        Objects { files: &self.objects, history }
    }

    pub(super) fn journal_of<'a>(&'a self, history: &'a str) -> Copies<'a> {
        Copies { files: &self.journals, history }
    }

    /// Every history that has a journal or an object. Some may have no versions.
    pub(super) fn names_in_files(&self) -> Result<BTreeSet<String>> {
        let mut listing = self.listing.lock();
        if let Some(names) = &*listing {
            return Ok(names.clone());
        }
        let journals = self.journals.list().map_err(storage)?;
        let objects = self.objects.list().map_err(storage)?;
        let with_journal = journals.iter().filter_map(|file| journal::parse_file(file));
        let with_objects = objects.iter().filter_map(|file| Some(objects::parse_file(file)?.0));
        let found: BTreeSet<&str> = with_journal.chain(with_objects).collect();
        let names = found.into_iter().filter(|name| names::is_history_name(name));
        Ok(listing.insert(names.map(str::to_owned).collect()).clone())
    }

    /// The latest revision of a history. It has no versions if there is no such history.
    pub(crate) fn content(&self, name: &str) -> Result<Arc<Content>> {
        self.checked_content(name).map_err(|fault| match fault {
            Fault::Damage(what) => Error::Storage(format!(
                "the store is damaged: {name} has lost its journal, since {what}. Put one of them \
                 back from a backup, or remove the rest with `ontotrace delete {name}` and ingest \
                 it again"
            )),
            Fault::Machine(error) => error,
        })
    }

    pub(crate) fn checked_content(&self, name: &str) -> Result<Arc<Content>, Fault> {
        if let Some(content) = self.contents.read().get(name) {
            return Ok(Arc::clone(content));
        }
        // Loaded under the lock, so that an edit cannot come between the loading and the keeping.
        let mut contents = self.contents.write();
        if let Some(content) = contents.get(name) {
            return Ok(Arc::clone(content));
        }
        let content = Content::new(name, self.load_journal(name)?, Arc::default());
        if !content.journal.versions.is_empty() {
            contents.insert(name.to_owned(), Arc::clone(&content));
        }
        Ok(content)
    }

    /// Reads a journal, and writes it again if only one copy is right.
    pub(crate) fn load_journal(&self, name: &str) -> Result<Journal, Fault> {
        if !names::is_history_name(name) {
            return Ok(Journal::default());
        }
        let found = self.journal_of(name).read()?;
        let damage = found.damage.join(" and ");
        let Some(journal) = found.journal else {
            // A history gets a journal before it gets an object, so objects alone mean a loss.
            let has_objects =
                self.names_in_files()?.contains(name) && !self.objects_of(name).list()?.is_empty();
            let is_lost = found.has_files || has_objects;
            return if is_lost { Err(Fault::Damage(damage)) } else { Ok(Journal::default()) };
        };
        if found.copies_differ && !journal.versions.is_empty() {
            let may_mend = self.folder.as_ref().is_some_and(Folder::may_mend);
            let is_mended = may_mend && self.journal_of(name).write(&journal).is_ok();
            if !damage.is_empty() {
                let remedy = if is_mended { "it was written again from" } else { "this uses" };
                (self.notify)(&format!("The store's {damage}, so {remedy} the other copy."));
            }
        }
        Ok(journal)
    }

    /// Removes the objects of a history that its journal does not name, and the journal too if it
    /// has no versions. Only a writer may call this.
    pub(super) fn sweep(&self, content: &Content) -> Result<()> {
        let versions = &content.journal.versions;
        let named = versions.iter().flat_map(|stored| stored.objects.all()).collect();
        self.objects_of(&content.name).keep_only(&named)?;
        if versions.is_empty() {
            self.objects.sync().map_err(storage)?;
            self.journal_of(&content.name).remove()?;
        }
        Ok(())
    }

    /// Removes temporary files, the objects of edits that were never committed, and the objects of
    /// format 1 that have been converted.
    pub(crate) fn remove_leftovers(&self, path: &Path) -> io::Result<()> {
        for folder in [path.to_owned(), path.join(JOURNAL), path.join(OBJECTS)] {
            for name in files::list(&folder)?.iter().filter(|name| name.starts_with(TEMPORARY)) {
                _ = files::remove(&folder.join(name));
            }
        }
        for name in self.objects.list()?.iter().filter(|name| is_hash(name)) {
            if hash_of(&self.objects.read(name)?) == *name {
                self.objects.remove(name)?;
            }
        }
        for name in self.names_in_files().unwrap_or_default() {
            _ = self.content(&name).and_then(|content| self.sweep(&content));
        }
        Ok(())
    }
}
