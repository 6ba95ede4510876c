//! A history while it is being changed. Nothing shows, and nothing is lost, until it is written.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use parking_lot::MutexGuard;

use super::content::Content;
use super::fault::{Fault, storage};
use super::folder::Access;
use super::histories::Record;
use super::ids::Ids;
use super::journal::{Journal, Written};
use super::names;
use super::objects::Objects;
use super::reader::HistoryReader;
use super::step::{self, Derived};
use super::version::{Reading, SHORT_ID, Stored, StoredNote, Upstream, Version};
use crate::change::{Change, Note, Place};
use crate::error::{Error, Result};
use crate::graph::{Graph, Prefixes};

/// A version is rebuilt from at most this many steps.
const MAX_CHAIN: usize = 256;
/// Steps with fewer triples than this in all never call for a snapshot.
const MIN_EDITS: usize = 2000;
/// The next revision of one history. It may change the journal in any way: the journals before and
/// after tell which objects are no longer needed.
pub(crate) struct Draft<'a> {
    record: &'a Record,
    _writer: MutexGuard<'a, ()>,
    before: Arc<Content>,
    /// The journal as it will be.
    journal: Journal,
    /// Whether there may be objects to remove when the edit ends.
    needs_sweep: bool,
}

/// A version that is to be stored.
pub(crate) struct NewVersion<'a> {
    pub(crate) version: Version,
    /// Its content, unless it is known only from a log.
    pub(crate) graph: Option<&'a Graph>,
    pub(crate) prefixes: Prefixes,
    pub(crate) reading: Reading,
}

impl NewVersion<'_> {
    /// A version that is known only from a log.
    pub(crate) fn logged(version: Version, prefixes: Prefixes) -> Self {
        Self { version, graph: None, prefixes, reading: Reading::default() }
    }
}

/// How a damaged version was mended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mended {
    /// It has the changes that it had.
    Restored,
    /// Detection gives other objects today than the lost ones, so the whole step was replaced.
    Replaced,
}

impl Record {
    fn lock_for_edit(&self, name: &str) -> Result<MutexGuard<'_, ()>> {
        names::check_history_name(name)?;
        if self.folder.as_ref().is_some_and(|folder| folder.access != Access::Write) {
            return Err(Error::input("the store was opened to read only"));
        }
        Ok(self.writer.lock())
    }

    /// Starts an edit, once any other has ended. If `revision` is given, the history must still be
    /// at it.
    pub(crate) fn draft(&self, name: &str, revision: Option<&str>) -> Result<Draft<'_>> {
        let writer = self.lock_for_edit(name)?;
        let before = self.content(name)?;
        // Kept even if it is empty, so that no reader goes to the files while they are changing.
        self.contents.write().insert(name.to_owned(), Arc::clone(&before));
        let journal = before.journal.clone();
        let draft = Draft { record: self, _writer: writer, before, journal, needs_sweep: false };
        match (revision, draft.before().revision()) {
            (Some(expected), now) if expected != now => Err(Error::Stale(format!(
                "{name} has changed since revision {expected}, and is now at {now}; look again, \
                 then repeat the edit"
            ))),
            _ => Ok(draft),
        }
    }

    /// Removes the files of a history that has lost its journal, and says whether it was one.
    /// `then` is given the empty history, before any other edit can start.
    pub(crate) fn delete_if_lost(
        &self,
        name: &str,
        then: impl FnOnce(&HistoryReader<'_>),
    ) -> Result<bool> {
        if !matches!(self.checked_content(name), Err(Fault::Damage(_))) {
            return Ok(false);
        }
        let _writer = self.lock_for_edit(name)?;
        if !matches!(self.checked_content(name), Err(Fault::Damage(_))) {
            return Ok(false);
        }
        let empty = Content::new(name, Journal::default(), Arc::default());
        self.sweep(&empty)?;
        then(&self.reader(empty));
        Ok(true)
    }
}

impl<'a> Draft<'a> {
    pub(crate) fn name(&self) -> &str {
        &self.before.name
    }

    /// The history as it was when the draft began. It may have no versions.
    pub(in crate::store) fn before(&self) -> HistoryReader<'a> {
        self.record.reader(Arc::clone(&self.before))
    }

    /// The history as it will be.
    pub(in crate::store) fn after(&self) -> HistoryReader<'a> {
        self.record.reader(Content::new(self.name(), self.journal.clone(), Arc::default()))
    }

    /// The versions as they will be.
    pub(crate) fn versions(&self) -> &[Stored] {
        &self.journal.versions
    }

    pub(crate) fn last(&self) -> Option<&Stored> {
        self.versions().last()
    }

    /// The place of a version that is added at the end.
    pub(crate) fn end(&self) -> Place {
        Place::new(self.versions().len())
    }

    pub(crate) fn last_label(&self) -> Option<String> {
        self.last().map(|last| last.version.label.clone())
    }

    pub(crate) fn find(&self, label: &str) -> Option<&Stored> {
        self.versions().iter().find(|stored| stored.version.label == label)
    }

    fn objects(&self) -> Objects<'_> {
        self.record.objects_of(self.name())
    }

    /// Must come before any object is written. A new history first gets a journal with no versions,
    /// so that what a kill leaves of it is not taken for a history that has lost its journal.
    fn prepare_to_write(&mut self) -> Result<()> {
        let is_first_write = !std::mem::replace(&mut self.needs_sweep, true);
        if is_first_write && self.before.journal.versions.is_empty() {
            self.record.journal_of(self.name()).write(&self.before.journal)?;
            *self.record.listing.lock() = None;
        }
        Ok(())
    }

    /// Adds a version at the end.
    pub(crate) fn push(&mut self, new: NewVersion<'_>, derived: Derived) -> Result<&Stored> {
        self.insert(self.end(), new, derived)
    }

    /// Adds a version at `place`. If another was there, its step must be replaced next.
    pub(crate) fn insert(
        &mut self,
        place: Place,
        new: NewVersion<'_>,
        derived: Derived,
    ) -> Result<&Stored> {
        self.prepare_to_write()?;
        let (NewVersion { version, graph, prefixes, reading }, objects) = (new, self.objects());
        let version = Version {
            hash: graph.map(Graph::content_hash),
            triples: graph.map(Graph::len),
            ..version
        };
        let mut stored = Stored { place, version, prefixes, reading, ..Stored::default() };
        if let Some(graph) = graph {
            stored.objects.modules = step::put_modules(objects, graph)?;
        }
        let edits =
            derived.step.as_ref().map_or(0, |step| step.triples_added + step.triples_deleted);
        let earlier = &self.versions()[..place.index()];
        let whole = graph.filter(|graph| needs_snapshot(earlier, edits, graph));
        let (snapshot, step) = rayon::join(
            || whole.map(|graph| step::put_snapshot(objects, graph)).transpose(),
            || derived.put(objects, &mut stored),
        );
        step?;
        stored.objects.snapshot = snapshot?;
        self.journal.versions.insert(place.index(), stored);
        self.journal.versions[place.index() + 1..].iter_mut().for_each(|later| later.place += 1);
        Ok(&self.journal.versions[place.index()])
    }

    /// Puts another step in the place of the one that led to a stored version.
    pub(crate) fn replace_step(&mut self, place: Place, derived: Derived) -> Result<()> {
        self.prepare_to_write()?;
        let mut stored = self.versions()[place].clone();
        derived.put(self.objects(), &mut stored)?;
        self.journal.versions[place.index()] = stored;
        Ok(())
    }

    /// Whether any object of a version is missing or does not match its hash.
    pub(crate) fn is_damaged(&self, place: Place) -> Result<bool> {
        self.any_damaged(self.versions()[place].objects.all())
    }

    /// Whether a step has just these changes. If its ids are lost, only their number is compared.
    pub(crate) fn has_changes(&self, place: Place, changes: &[Change]) -> Result<bool> {
        let stored = &self.versions()[place];
        let has_each = match stored.objects.ids.as_ref().map(|hash| self.objects().get(hash)) {
            Some(Ok(bytes)) => {
                let ids = Ids::new(&[bytes]);
                changes.iter().all(|change| !ids.find(&change.id).is_empty())
            }
            Some(Err(Fault::Machine(error))) => return Err(error),
            Some(Err(Fault::Damage(_))) | None => true,
        };
        Ok(has_each && changes.len() == stored.version.changes)
    }

    /// Whether the object that says what the commits of a version's branch did is damaged.
    pub(crate) fn has_lost_contributions(&self, place: Place) -> Result<bool> {
        self.any_damaged(&self.versions()[place].objects.contributions)
    }

    /// Whether a step came with a log, whose object is damaged.
    pub(crate) fn has_lost_log(&self, place: Place) -> Result<bool> {
        self.any_damaged(&self.versions()[place].objects.log)
    }

    fn any_damaged<'h>(&self, hashes: impl IntoIterator<Item = &'h String>) -> Result<bool> {
        for hash in hashes {
            if self.objects().damage(hash)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Writes the damaged objects that hold the content of a version again, if it has any.
    pub(in crate::store) fn mend_content(
        &mut self,
        place: Place,
        graph: Option<&Graph>,
    ) -> Result<()> {
        self.prepare_to_write()?;
        let mut stored = self.versions()[place].clone();
        if let Some(graph) = graph {
            if self.any_damaged(&stored.objects.snapshot)? {
                stored.objects.snapshot = Some(step::put_snapshot(self.objects(), graph)?);
            }
            if self.any_damaged(&stored.objects.modules)? && graph.modules.is_some() {
                stored.objects.modules = step::put_modules(self.objects(), graph)?;
            }
        }
        self.journal.versions[place.index()] = stored;
        Ok(())
    }

    /// Writes the damaged objects of a step again, from the step as it is derived today.
    pub(in crate::store) fn mend_step(&mut self, place: Place, derived: Derived) -> Result<Mended> {
        self.prepare_to_write()?;
        let mut stored = self.versions()[place].clone();
        // The same bytes get the same name, so this mends each object that comes out as before.
        derived.put(self.objects(), &mut stored)?;
        if !self.is_damaged(place)? {
            return Ok(Mended::Restored);
        }
        self.journal.versions[place.index()] = stored;
        Ok(Mended::Replaced)
    }

    /// Takes out the versions from `place` on, with the notes on their changes.
    pub(crate) fn truncate(&mut self, place: Place) {
        self.needs_sweep = true;
        if let Some(upstream) = &mut self.journal.upstream {
            // The history is no longer up to date with its repository.
            upstream.state.clear();
        }
        let dropped = self.journal.versions.split_off(place.index());
        let is_dropped = |label: &String| dropped.iter().any(|one| one.version.label == *label);
        self.journal
            .notes
            .retain(|note| place > Place::FIRST && !note.version.as_ref().is_some_and(is_dropped));
    }

    /// Takes out every version, but keeps the notes for the changes of those that follow.
    pub(crate) fn clear_versions(&mut self) {
        self.needs_sweep = true;
        self.journal.versions.clear();
    }

    /// Gives each stored commit its author and co-authors, if these have its short id.
    pub(crate) fn set_authors(&mut self, authors: &BTreeMap<String, Vec<String>>) {
        let of = |commit: &str| authors.get(commit.get(..SHORT_ID)?);
        for Stored { version, branch, .. } in &mut self.journal.versions {
            if let Some([author, others @ ..]) =
                version.commit.as_deref().and_then(of).map(Vec::as_slice)
            {
                version.author = Some(author.clone()).filter(|name| !name.trim().is_empty());
                version.co_authors = others.to_vec();
            }
            for commit in branch {
                of(&commit.id).into_iter().for_each(|names| commit.authors.clone_from(names));
            }
        }
    }

    pub(crate) fn add_note(&mut self, change: &Change, note: Note) {
        let (version, change) = (Some(change.to.clone()), change.id.clone());
        self.journal.notes.push(StoredNote { version, change, note });
    }

    pub(crate) fn set_upstream(&mut self, upstream: Upstream) {
        self.journal.upstream = Some(upstream);
    }

    /// Puts the notes of the change that has an id on another.
    pub(crate) fn move_notes(&mut self, from: &str, to: &Change) {
        for note in self.journal.notes.iter_mut().filter(|note| note.change == from) {
            note.change.clone_from(&to.id);
            note.version = Some(to.to.clone());
        }
    }

    /// Gives the draft its revision, and makes its objects durable. Says whether it changes anything.
    pub(in crate::store) fn seal(&mut self) -> Result<bool> {
        self.journal.revision = self.journal.fingerprint()?;
        if self.journal.revision == self.before.journal.fingerprint()? {
            return Ok(false);
        }
        self.journal.edits += 1;
        self.record.objects.sync().map_err(storage)?;
        Ok(true)
    }

    /// Writes the journal of a sealed draft, which commits it. If this fails, the history is as it was.
    ///
    /// Readers can go on with the old revision until [`Record::publish`], unless it loses a step. Then
    /// the new one is published at once, after `on_rewrite` and before any reader can ask for it.
    pub(in crate::store) fn write(
        &mut self,
        on_rewrite: impl FnOnce(),
    ) -> Result<HistoryReader<'a>> {
        let record = self.record;
        let Written { journal, unfinished } =
            record.journal_of(self.name()).write(&self.journal)?;
        // The edit is stored now, so nothing below may be reported as its failure.
        if let Some(error) = unfinished {
            self.needs_sweep = false;
            (record.notify)(&format!("The edit is stored, but with only one journal: {error}."));
        }
        let only_adds = self.only_adds();
        let is_stale = if only_adds { Arc::clone(&self.before.is_stale) } else { Arc::default() };
        let after = Content::new(self.name(), journal, is_stale);
        if !only_adds {
            let mut contents = record.contents.write();
            record.rewrites.fetch_add(1, Ordering::SeqCst);
            self.before.is_stale.store(true, Ordering::SeqCst);
            on_rewrite();
            contents.insert(self.name().to_owned(), Arc::clone(&after));
        }
        Ok(record.reader(after))
    }

    /// Whether every version stays where it was, with the objects that it had.
    fn only_adds(&self) -> bool {
        let old = &self.before.journal.versions;
        let stays = |(old, new): (&Stored, &Stored)| {
            old.version.label == new.version.label && old.objects == new.objects
        };
        old.len() <= self.versions().len() && old.iter().zip(self.versions()).all(stays)
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        let Ok(content) = self.record.content(self.name()) else { return };
        if self.needs_sweep {
            // What cannot be removed now is removed by the next edit of this history.
            _ = self.record.sweep(&content);
        }
        if content.journal.versions.is_empty() {
            self.record.contents.write().remove(self.name());
        }
    }
}

/// Whether a version that follows the `earlier` ones by `edits` triples is to be stored whole.
///
/// It is when the steps since the last snapshot amount to half of the graph. Then both the size of
/// the store and the time to rebuild a version stay in proportion to the changes.
fn needs_snapshot(earlier: &[Stored], edits: usize, graph: &Graph) -> bool {
    let chain = earlier.iter().rev().take_while(|stored| stored.objects.snapshot.is_none());
    let earlier_edits: usize =
        chain.clone().map(|stored| stored.triples_added + stored.triples_deleted).sum();
    !earlier.last().is_some_and(Stored::has_content)
        || chain.count() >= MAX_CHAIN
        || earlier_edits + edits > (graph.len() / 2).max(MIN_EDITS)
}
