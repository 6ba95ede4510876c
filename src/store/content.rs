//! A history's journal in memory: loading it, and removing the objects that it does not name.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::catalog::Catalog;
use super::credit::GroupIndex;
use super::fault::{Fault, storage};
use super::folder::Folder;
use super::ids::Ids;
use super::journal::{self, Copies, Journal};
use super::keys::Keys;
use super::objects::{self, Objects};
use super::{Store, names};
use crate::change::Note;
use crate::error::{Error, Result};

/// One revision of a history. It never changes: an edit makes another.
pub(super) struct Content {
    pub(super) name: String,
    pub(super) journal: Journal,
    /// The notes by the id of their change.
    pub(super) notes: BTreeMap<String, Vec<Note>>,
    /// Set when an edit drops or replaces a step. Revisions that only add share one flag.
    pub(super) is_stale: Arc<AtomicBool>,
    pub(super) ids: OnceLock<Ids>,
    pub(super) keys: OnceLock<Keys>,
    pub(super) catalog: OnceLock<Catalog>,
    pub(super) groups: OnceLock<GroupIndex>,
}

impl Content {
    pub(super) fn new(name: &str, journal: Journal, is_stale: Arc<AtomicBool>) -> Arc<Self> {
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
            catalog: OnceLock::new(),
            groups: OnceLock::new(),
        })
    }
}

impl Store {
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
    pub(super) fn content(&self, name: &str) -> Result<Arc<Content>> {
        self.checked_content(name).map_err(|fault| match fault {
            Fault::Damage(what) => Error::Storage(format!(
                "the store is damaged: {name} has lost its journal, since {what}. Put one of them \
                 back from a backup, or remove the rest with `ontotrace delete {name}` and ingest \
                 it again"
            )),
            Fault::Machine(error) => error,
        })
    }

    pub(super) fn checked_content(&self, name: &str) -> Result<Arc<Content>, Fault> {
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
    pub(super) fn load_journal(&self, name: &str) -> Result<Journal, Fault> {
        if !names::is_history_name(name) {
            return Ok(Journal::default());
        }
        let reading = self.journal_of(name).read()?;
        let damage = reading.damage.join(" and ");
        let Some(journal) = reading.journal else {
            // A history gets a journal before it gets an object, so objects alone mean a loss.
            let has_objects =
                self.names_in_files()?.contains(name) && !self.objects_of(name).list()?.is_empty();
            let is_lost = reading.has_files || has_objects;
            return if is_lost { Err(Fault::Damage(damage)) } else { Ok(Journal::default()) };
        };
        if reading.copies_differ && !journal.versions.is_empty() {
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
}
