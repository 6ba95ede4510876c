//! Reading one revision of a history: its journal, and the objects that this names.

use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use super::content::Content;
use super::fault::Fault;
use super::files::Files;
use super::journal::Journal;
use super::objects::Objects;
use super::version::{Hashes, Stored};
use crate::change::Place;
use crate::error::{Error, Result};

/// One revision of a history. Every view reads through this, and each read is checked.
#[derive(Clone)]
pub(crate) struct HistoryReader<'a> {
    files: &'a Files,
    pub(in crate::store) content: Arc<Content>,
    /// Why the first read through this value failed, if any has.
    failure: Arc<OnceLock<String>>,
}

impl<'a> HistoryReader<'a> {
    pub(crate) fn new(files: &'a Files, content: Arc<Content>) -> Self {
        Self { files, content, failure: Arc::default() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.content.name
    }

    /// A token that changes whenever the history does.
    pub(crate) fn revision(&self) -> String {
        format!("{:016x}", self.content.journal.revision)
    }

    pub(crate) fn stored(&self) -> &[Stored] {
        &self.content.journal.versions
    }

    /// The history as it was before it had the version at `place`.
    pub(crate) fn before(&self, place: Place) -> Self {
        let journal =
            Journal { versions: self.stored()[..place.index()].to_vec(), ..Journal::default() };
        let content = Content::new(self.name(), journal, Arc::clone(&self.content.is_stale));
        Self::new(self.files, content)
    }

    /// The number of changes in all its steps.
    pub(crate) fn change_count(&self) -> usize {
        self.stored().iter().map(|stored| stored.version.changes).sum()
    }

    pub(crate) fn label(&self, place: Place) -> &str {
        self.stored().get(place.index()).map_or("", |stored| &stored.version.label)
    }

    /// Fails if a step has been dropped or replaced since this value was made. The index and the
    /// objects no longer fit it then, so this is asked after each read of them.
    pub(in crate::store) fn check_current(&self) -> Result<()> {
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
    pub(in crate::store) fn error(&self, place: Place, fault: Fault) -> Error {
        let stale = self.check_current().err();
        self.remember(stale.unwrap_or_else(|| fault.in_version(self.name(), self.label(place))))
    }

    /// Keeps the failure of a read for [`Self::check_reads`].
    pub(in crate::store) fn remember(&self, error: Error) -> Error {
        _ = self.failure.set(error.to_string());
        error
    }

    /// Fails if any read through this value has. Code that looks up labels goes on without one that
    /// it cannot read, so this is asked before an answer is given or a step is stored.
    pub(crate) fn check_reads(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |failure| Err(Error::Storage(failure.clone())))
    }

    pub(in crate::store) fn objects(&self) -> Objects<'_> {
        Objects { files: self.files, history: self.name() }
    }

    /// Reads the object of a version that `choose` picks. None if the version has no such object.
    pub(in crate::store) fn read_object<T>(
        &self,
        place: Place,
        choose: fn(&Hashes) -> &Option<String>,
        read: impl FnOnce(Objects<'_>, &str) -> Result<T, Fault>,
    ) -> Result<Option<T>> {
        let hash =
            self.stored().get(place.index()).and_then(|stored| choose(&stored.objects).as_deref());
        let value = hash.map(|hash| read(self.objects(), hash));
        value.transpose().map_err(|fault| self.error(place, fault))
    }

    pub(in crate::store) fn read_json<T: serde::de::DeserializeOwned>(
        &self,
        place: Place,
        choose: fn(&Hashes) -> &Option<String>,
    ) -> Result<Option<T>> {
        self.read_object(place, choose, |objects, hash| objects.get_json(hash))
    }
}
