//! Opening the index, keeping it up to date, and replacing it when it is in trouble.

use std::sync::Arc;
use std::time::Duration;

use oxigraph::model::Triple;
use parking_lot::MutexGuard;

use super::database::{Database, Mode, Trouble};
use super::update::{Update, indexed_part};
use super::{Index, disk, triples};
use crate::change::Place;
use crate::error::Result;
use crate::store::record::folder::{Access, Folder};
use crate::store::record::{HistoryReader, Record, journal, storage};
use crate::store::views::RdfView;

/// An index on disk that fails more often than this between two edits is given up.
const MAX_REBUILDS: usize = 2;
/// Loading this many changes into memory takes about half a second.
const SLOW_CHANGES: usize = 20_000;

#[derive(Default)]
pub(super) struct Progress {
    rebuilds: usize,
    /// Whether the index on disk has been given up until the next edit.
    is_given_up: bool,
    /// Whether the index on disk is new, and has yet to be given the other histories.
    is_incomplete: bool,
    has_said_slow: bool,
}

/// The right to open, write to and replace the index.
pub(crate) struct Upkeep<'a> {
    pub(super) index: &'a Index,
    pub(super) record: &'a Record,
    pub(super) progress: MutexGuard<'a, Progress>,
}

impl<'a> Upkeep<'a> {
    fn notify(&self, notice: &str) {
        (self.record.notify)(notice);
    }

    /// The folder of the index, unless that is in memory.
    fn folder(&self) -> Option<&'a Folder> {
        self.record.folder.as_ref().filter(|_| self.index.has_folder && !self.progress.is_given_up)
    }

    /// The database, which is opened or replaced if it has to be.
    pub(super) fn open(&mut self) -> Result<Arc<Database>> {
        let current = self.index.current.read().clone();
        let trouble = current.as_ref().and_then(|database| database.trouble().cloned());
        match current {
            Some(database) if trouble.is_none() => return Ok(database),
            unusable => drop(unusable),
        }
        self.replace(trouble)
    }

    fn replace(&mut self, trouble: Option<Trouble>) -> Result<Arc<Database>> {
        self.close();
        let database = match self.folder().and_then(|folder| self.open_on_disk(folder, trouble)) {
            Some(database) => database,
            None => {
                let oxigraph = oxigraph::store::Store::new().map_err(storage)?;
                let database = Database::new(oxigraph, Mode::Memory, None, &self.index.failures);
                database.initialise()?;
                database
            }
        };
        *self.index.current.write() = Some(Arc::clone(&database));
        Ok(database)
    }

    fn close(&mut self) {
        let mut open = self.index.current.write().take().filter(|open| open.mode != Mode::Memory);
        // RocksDB's files must be closed before they are opened again, so this waits for the
        // queries that are still using them.
        while let Some(Err(shared)) = open.map(Arc::try_unwrap) {
            open = Some(shared);
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Tries the remedy for each trouble in turn. None if the index on disk has to be given up.
    fn open_on_disk(&mut self, folder: &Folder, trouble: Option<Trouble>) -> Option<Arc<Database>> {
        let failures = &self.index.failures;
        let mode = if folder.access == Access::Write { Mode::WriteDisk } else { Mode::ReadDisk };
        let mut attempt = trouble.map_or_else(|| self.open_existing(folder, mode), Err);
        loop {
            let trouble = match attempt {
                Ok(database) => return Some(database),
                Err(trouble) => trouble,
            };
            // Nobody needs to hear that a store with no histories has no index.
            let has_histories = self.record.names().is_ok_and(|names| !names.is_empty());
            let complaint = complaint(&trouble).filter(|_| has_histories);
            let is_hopeless = matches!(trouble, Trouble::Unavailable(_))
                || self.progress.rebuilds >= MAX_REBUILDS
                || !folder.may_mend();
            if is_hopeless {
                complaint.inspect(|it| self.notify(&format!("{it}, so one in memory is used.")));
                self.progress.is_given_up = true;
                return None;
            }
            attempt = if matches!(trouble, Trouble::Behind) {
                self.open_existing(folder, Mode::WriteDisk)
            } else {
                complaint.inspect(|it| self.notify(&format!("{it}, so it is being built again.")));
                self.progress.rebuilds += 1;
                self.progress.is_incomplete = true;
                disk::create(folder, failures)
            };
        }
    }

    fn open_existing(&self, folder: &Folder, mode: Mode) -> Result<Arc<Database>, Trouble> {
        let database = disk::open(folder, mode, &self.index.failures)?;
        let files = self.record.journals.list()?;
        let histories: Vec<&str> =
            files.iter().filter_map(|file| journal::parse_file(file)).collect();
        // The quick build deletes a history without telling the index.
        if database.holds_only(&histories) { Ok(database) } else { Err(Trouble::Stale) }
    }

    pub(super) fn rebuild(&mut self) {
        if self.folder().is_some() && self.replace(Some(Trouble::Discarded)).is_ok() {
            self.complete();
        }
    }

    /// Gives a new index on disk every history, for the sake of those who open it with Oxigraph. A
    /// history that cannot be read says so when it is asked about.
    pub(crate) fn complete(&mut self) {
        while std::mem::take(&mut self.progress.is_incomplete) {
            let rebuilds = self.progress.rebuilds;
            for name in self.record.names().unwrap_or_default() {
                if self.folder().is_some() {
                    self.progress.is_incomplete = true;
                    _ = self.catch_up(&name);
                }
            }
            self.progress.is_incomplete = self.progress.rebuilds != rebuilds;
        }
    }

    /// Brings the index of a history up to its latest revision.
    pub(super) fn catch_up(&mut self, name: &str) -> Result<()> {
        self.follow(&self.record.latest(name)?, None)
    }

    /// Makes lookups in a history wait until its index has been brought up to date.
    pub(crate) fn uncover(&self, name: &str) {
        if let Some(database) = self.index.current.read().as_ref() {
            database.covered.write().remove(name);
        }
    }

    /// Brings the index up to an edit that has just been committed. What fails here is tried again
    /// by the next question, which can report it.
    pub(crate) fn follow_edit(
        &mut self,
        after: &HistoryReader<'_>,
        before: Option<&HistoryReader<'_>>,
    ) {
        self.progress.rebuilds = 0;
        // The edit found room on the disk, so the index may find some too.
        if std::mem::take(&mut self.progress.is_given_up) {
            self.close();
        }
        if self.folder().is_some() {
            _ = self.open();
        }
        let is_wanted = self.index.current.read().as_ref().is_some_and(|database| {
            database.mode != Mode::Memory || database.marks.read().contains_key(after.name())
        });
        if is_wanted {
            _ = self.follow(after, before);
        }
    }

    fn follow(
        &mut self,
        latest: &HistoryReader<'_>,
        before: Option<&HistoryReader<'_>>,
    ) -> Result<()> {
        loop {
            let database = self.open()?;
            let outcome = self.update(&database, latest, before);
            if database.trouble().is_none() {
                return outcome;
            }
        }
    }

    fn update(
        &mut self,
        database: &Database,
        latest: &HistoryReader<'_>,
        before: Option<&HistoryReader<'_>>,
    ) -> Result<()> {
        let Some(update) = Update::plan(database, latest, before)? else { return Ok(()) };
        let is_expected =
            self.progress.is_incomplete || before.is_some_and(|before| update.starts_from(before));
        match database.mode {
            _ if !update.writes() => {}
            _ if update.is_mostly_removal(database) => {
                return Err(database.fail(Trouble::Discarded));
            }
            Mode::ReadDisk => return Err(database.fail(Trouble::Behind)),
            Mode::WriteDisk if !is_expected => {
                self.notify(&format!(
                    "The index is being brought up to date with {}.",
                    latest.name()
                ));
            }
            Mode::Memory if update.changes >= SLOW_CHANGES => self.say_slow(latest.name()),
            _ => {}
        }
        update.apply(database)
    }

    fn say_slow(&mut self, history: &str) {
        let could_be_on_disk = self.record.folder.is_some() && cfg!(not(feature = "rocksdb"));
        if could_be_on_disk && !std::mem::replace(&mut self.progress.has_said_slow, true) {
            self.notify(&format!(
                "This build loads {history} into memory each time it starts. The full build keeps \
                 an index on disk, and is much faster on a history of this size."
            ));
        }
    }

    /// Compares the index on disk with what the histories give, and builds it again if they differ.
    pub(crate) fn verify(&mut self) -> Result<()> {
        if self.folder().is_none() {
            return Ok(());
        }
        self.open()?;
        for name in self.record.names()? {
            if self.folder().is_some() {
                // Damage to a history is not the index's, and is reported with that history.
                _ = self.catch_up(&name);
            }
        }
        self.complete();
        let database = self.open()?;
        if database.mode == Mode::Memory {
            return Ok(());
        }
        let outcome = self.compare(&database);
        if database.trouble().is_none() {
            return outcome;
        }
        drop(database);
        self.open()?;
        self.complete();
        Ok(())
    }

    /// Puts the database in trouble unless it has every triple that it should, and no other.
    fn compare(&self, database: &Arc<Database>) -> Result<()> {
        let found = database.read_all()?;
        let differs = |how: &str| database.fail(Trouble::Damaged(how.to_owned()));
        let marks = database.marks.read().clone();
        let mut expected = marks.len();
        let mut expect = |triple: Triple| {
            expected += 1;
            if database.contains(&triple)? { Ok(()) } else { Err(differs("it lacks a triple")) }
        };
        Database::first_triples().try_for_each(&mut expect)?;
        let mut is_all_read = true;
        for name in marks.keys() {
            let history = self.record.latest(name).ok();
            let Some(indexed) = history.and_then(|history| indexed_part(database, &history)) else {
                is_all_read = false;
                continue;
            };
            RdfView(&indexed).describe().into_iter().try_for_each(&mut expect)?;
            for place in Place::all(indexed.stored().len()) {
                is_all_read &= triples::of_step(&indexed, place, &mut expect).is_ok();
            }
        }
        if is_all_read && found > expected {
            return Err(differs("it has triples that no history gives"));
        }
        Ok(())
    }
}

/// What the user is told of a trouble, as the start of a sentence.
fn complaint(trouble: &Trouble) -> Option<String> {
    let state = match trouble {
        Trouble::Discarded => return None,
        Trouble::Missing => "is missing".to_owned(),
        Trouble::Behind | Trouble::Stale => "is out of date".to_owned(),
        Trouble::Damaged(cause) => format!("is damaged ({cause:.200})"),
        Trouble::Unavailable(cause) => format!("cannot be used ({cause:.200})"),
    };
    Some(format!("The store's index {state}"))
}
