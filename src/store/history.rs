//! One history and its versions.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use super::content::Content;
use super::fault::Fault;
use super::journal::Journal;
use super::objects::Objects;
use super::records::details::{DetailsRecord, LogRecord};
use super::records::hashes::Hashes;
use super::{Details, KeptLog, Store, Stored, Version};
use crate::error::{Error, Result};
use crate::graph::{Modules, Prefixes};

/// A named sequence of versions, and the changes between them.
///
/// ```
/// use ontotrace::{Document, IngestOptions, Metadata, Store, Window};
///
/// let store = Store::in_memory()?;
/// for version in ["1.1.0", "2.0.0"] {
///     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
///     store.ingest("music", vec![(document, Metadata::default())], &IngestOptions::default())?;
/// }
/// let history = store.history("music")?;
/// assert_eq!(history.versions().len(), 2);
/// assert_eq!(history.when("Fiddle", &Window::default())?.version, "2.0.0");
/// # Ok::<(), ontotrace::Error>(())
/// ```
#[derive(Clone)]
pub struct History<'a> {
    pub(super) store: &'a Store,
    pub(super) content: Arc<Content>,
    /// Why the first read through this value failed, if any has.
    failure: Arc<OnceLock<String>>,
}

impl<'a> History<'a> {
    pub(super) fn new(store: &'a Store, content: Arc<Content>) -> Self {
        Self { store, content, failure: Arc::default() }
    }
}

impl std::fmt::Debug for History<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("History")
            .field("name", &self.name())
            .field("revision", &self.revision())
            .field("versions", &self.stored().len())
            .finish_non_exhaustive()
    }
}

impl History<'_> {
    /// Its name in the store.
    pub fn name(&self) -> &str {
        &self.content.name
    }

    /// Its versions, oldest first.
    pub fn versions(&self) -> Vec<Version> {
        self.stored().iter().map(|stored| stored.version.clone()).collect()
    }

    /// A token that changes whenever the history does.
    pub fn revision(&self) -> String {
        format!("{:016x}", self.content.journal.revision)
    }

    pub(crate) fn stored(&self) -> &[Stored] {
        &self.content.journal.versions
    }

    /// The history as it was before it had the version at `place`.
    pub(crate) fn before(&self, place: usize) -> Self {
        let journal = Journal { versions: self.stored()[..place].to_vec(), ..Journal::default() };
        let content = Content::new(self.name(), journal, Arc::clone(&self.content.is_stale));
        Self::new(self.store, content)
    }

    /// The position of the latest version.
    pub(crate) fn last(&self) -> usize {
        self.stored().len().saturating_sub(1)
    }

    /// The number of changes in all its steps.
    pub(crate) fn change_count(&self) -> usize {
        self.stored().iter().map(|stored| stored.version.changes).sum()
    }

    pub(crate) fn label(&self, place: usize) -> &str {
        self.stored().get(place).map_or("", |stored| &stored.version.label)
    }

    /// The prefixes of every version, the latest first.
    pub(crate) fn prefixes(&self) -> Vec<&Prefixes> {
        let mut all: Vec<&Prefixes> =
            self.stored().iter().rev().map(|stored| &stored.prefixes).collect();
        all.dedup();
        all
    }

    /// Fails if a step has been dropped or replaced since this value was made. The index and the
    /// objects no longer fit it then, so this is asked after each read of them.
    pub(super) fn check_current(&self) -> Result<()> {
        if !self.content.is_stale.load(Ordering::SeqCst) {
            return Ok(());
        }
        Err(Error::Stale(format!(
            "a version of {} has been dropped or derived again since revision {}; get the history \
             from the store again",
            self.name(),
            self.revision()
        )))
    }

    /// The error for a fault in an object of the version at `place`.
    pub(super) fn error(&self, place: usize, fault: Fault) -> Error {
        let stale = self.check_current().err();
        self.remember(stale.unwrap_or_else(|| fault.in_version(self.name(), self.label(place))))
    }

    /// Keeps the failure of a read for [`Self::check_reads`].
    pub(super) fn remember(&self, error: Error) -> Error {
        _ = self.failure.set(error.to_string());
        error
    }

    /// Fails if any read through this value has. Code that looks up labels goes on without one that
    /// it cannot read, so this is asked before an answer is given or a step is stored.
    pub(crate) fn check_reads(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |failure| Err(Error::Storage(failure.clone())))
    }

    /// Reads the object of a version that `choose` picks. None if the version has no such object.
    pub(super) fn read_object<T>(
        &self,
        place: usize,
        choose: fn(&Hashes) -> &Option<String>,
        read: impl FnOnce(Objects<'_>, &str) -> Result<T, Fault>,
    ) -> Result<Option<T>> {
        let hash = self.stored().get(place).and_then(|stored| choose(&stored.objects).as_deref());
        let value = hash.map(|hash| read(self.store.objects_of(self.name()), hash));
        value.transpose().map_err(|fault| self.error(place, fault))
    }

    pub(super) fn read_json<T: serde::de::DeserializeOwned>(
        &self,
        place: usize,
        choose: fn(&Hashes) -> &Option<String>,
    ) -> Result<Option<T>> {
        self.read_object(place, choose, |objects, hash| objects.get_json(hash))
    }

    pub(crate) fn details(&self, place: usize) -> Result<Details> {
        let record: Option<DetailsRecord> = self.read_json(place, |hashes| &hashes.details)?;
        Ok(record.unwrap_or_default().into())
    }

    /// The log that the step to a version came with.
    pub(crate) fn kept_log(&self, place: usize) -> Result<Option<KeptLog>> {
        Ok(self.read_json::<LogRecord>(place, |hashes| &hashes.log)?.map(Into::into))
    }

    /// The modules of all its versions.
    pub(crate) fn module_names(&self) -> Result<BTreeSet<String>> {
        let mut seen = BTreeSet::new();
        let mut names = BTreeSet::new();
        for stored in self.stored().iter().filter(|stored| seen.insert(&stored.objects.modules)) {
            let modules: Option<Modules> =
                self.read_json(stored.place, |hashes| &hashes.modules)?;
            names.extend(modules.into_iter().flat_map(|modules| modules.names));
        }
        Ok(names)
    }
}
