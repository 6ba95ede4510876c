//! Changing a history. Nothing shows, and nothing is lost, until the edit is committed.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use oxigraph::model::Quad;
use parking_lot::MutexGuard;

use super::disk::Access;
use super::history::{Content, rebuild};
use super::layout::{self, Part, node, quad};
use super::objects::compress;
use super::records::{NoteRecord, VersionRecord};
use super::step::{Derived, fill};
use super::{History, Store, Stored, Version, storage};
use crate::change::{Change, Note};
use crate::error::{Error, Result};
use crate::graph::{Graph, Prefixes};

/// From this many quads on, the bulk loader is faster than a transaction.
const BULK: usize = 20_000;
/// A version is rebuilt from at most this many steps.
const MAX_CHAIN: usize = 256;

pub(crate) struct Edit<'a> {
    store: &'a Store,
    _writer: MutexGuard<'a, ()>,
    before: Arc<Content>,
    /// The versions as they will be.
    versions: Vec<Stored>,
    added: Vec<Quad>,
    removed: Vec<Quad>,
    committed: bool,
}

impl Store {
    /// Starts an edit, once any other has ended. If `revision` is given, the history must still be
    /// at it.
    pub(crate) fn edit(&self, name: &str, revision: Option<&str>) -> Result<Edit<'_>> {
        layout::check_name(name)?;
        if self.folder.as_ref().is_some_and(|folder| folder.access == Access::Read) {
            return Err(Error::input("the store was opened to read only"));
        }
        let writer = self.writer.lock();
        let before = self.content(name)?;
        let edit = Edit {
            store: self,
            _writer: writer,
            versions: before.versions.clone(),
            before,
            added: Vec::new(),
            removed: Vec::new(),
            committed: true,
        };
        match (revision, edit.history().revision()) {
            (Some(expected), now) if expected != now => Err(Error::Stale(format!(
                "{name} has changed since revision {expected}, and is now at {now}; look again, then repeat the edit"
            ))),
            _ => Ok(edit),
        }
    }
}

impl<'a> Edit<'a> {
    /// The history as it was when the edit began. It may have no versions.
    pub(crate) fn history(&self) -> History<'a> {
        History { store: self.store, content: Arc::clone(&self.before) }
    }

    pub(crate) fn name(&self) -> &str {
        &self.before.name
    }

    pub(crate) fn versions(&self) -> &[Stored] {
        &self.versions
    }

    pub(crate) fn last(&self) -> Option<&Stored> {
        self.versions.last()
    }

    pub(crate) fn last_label(&self) -> Option<String> {
        self.last().map(|last| last.version.label.clone())
    }

    pub(crate) fn find(&self, label: &str) -> Option<&Stored> {
        self.versions.iter().find(|stored| stored.version.label == label)
    }

    /// The content of a version, which may be one that this edit adds.
    pub(crate) fn graph(&self, place: usize) -> Result<Graph> {
        rebuild(self.store, &self.versions, place)
    }

    /// Adds a version at the end. `graph` is its content, if that is known.
    pub(crate) fn push(
        &mut self,
        version: Version,
        graph: Option<&Graph>,
        prefixes: Prefixes,
        derived: Derived,
    ) -> Result<&Stored> {
        self.committed = false;
        let version = Version {
            hash: graph.map(Graph::content_hash),
            triples: graph.map(Graph::len),
            ..version
        };
        let mut stored =
            Stored { place: self.versions.len(), version, prefixes, ..Stored::default() };
        let objects = &self.store.objects;
        stored.modules = graph
            .and_then(|graph| graph.modules.as_ref())
            .map(|modules| objects.put_json(modules))
            .transpose()?;
        // A snapshot is taken when the steps since the last one amount to a good part of the graph.
        // Then both the size of the store and the time to rebuild a version stay in proportion to
        // the changes.
        let chain: Vec<&Stored> =
            self.versions.iter().rev().take_while(|earlier| earlier.snapshot.is_none()).collect();
        let edits: usize = chain
            .iter()
            .map(|step| step.triples_added + step.triples_deleted)
            .chain(derived.step.iter().map(|step| step.triples_added + step.triples_deleted))
            .sum();
        let follows_content = self.versions.last().is_some_and(|last| last.version.hash.is_some());
        let snapshot = graph.filter(|graph| {
            !follows_content || chain.len() >= MAX_CHAIN || edits > (graph.len() / 2).max(2000)
        });
        let (snapshot, filled) = rayon::join(
            || snapshot.map(|graph| objects.put(compress(&graph.to_snapshot())?)).transpose(),
            || fill(self.store, &self.before.name, &mut stored, derived),
        );
        stored.snapshot = snapshot?;
        self.added.append(&mut filled?);
        self.versions.push(stored);
        Ok(&self.versions[self.versions.len() - 1])
    }

    /// Puts another step in the place of the one that led to a stored version.
    pub(crate) fn replace_step(&mut self, place: usize, derived: Derived) -> Result<()> {
        self.committed = false;
        self.remove_step(place)?;
        let mut quads = fill(self.store, &self.before.name, &mut self.versions[place], derived)?;
        self.added.append(&mut quads);
        Ok(())
    }

    /// Takes out the versions from `place` on, with the notes on their changes.
    pub(crate) fn truncate(&mut self, place: usize) -> Result<()> {
        self.committed = false;
        (place..self.versions.len()).try_for_each(|place| self.remove_step(place))?;
        self.versions.truncate(place);
        for found in self.records(layout::NOTE)? {
            let change = layout::change(
                &self.before.name,
                &layout::from_json::<NoteRecord>(&found.object)?.change,
            );
            if place == 0
                || self
                    .history()
                    .change_named(&change)?
                    .is_some_and(|change| change.place.version >= place)
            {
                self.removed.push(found);
            }
        }
        Ok(())
    }

    pub(crate) fn add_note(&mut self, change: &Change, note: Note) -> Result<()> {
        let earlier = self.before.notes.get(&change.id).map_or(0, Vec::len);
        let stored = NoteRecord::new(change.id.clone(), earlier, note);
        self.added.push(quad(
            layout::history(&self.before.name),
            node(layout::NOTE),
            layout::json(&stored)?,
        ));
        Ok(())
    }

    fn records(&self, predicate: &str) -> Result<Vec<Quad>> {
        layout::find(
            &self.store.index,
            Some(layout::history(&self.before.name).as_ref().into()),
            Some(&node(predicate)),
            None,
        )
        .collect()
    }

    fn remove_step(&mut self, place: usize) -> Result<()> {
        let index = &self.store.index;
        let of = |part| {
            layout::find(
                index,
                None,
                Some(&layout::predicate(&self.before.name, place, part)),
                None,
            )
        };
        for change in self.history().step_changes(place) {
            let subject = layout::change(&self.before.name, &change?.id);
            self.removed.extend(
                layout::find(index, Some((&subject).into()), None, None)
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        self.removed.extend(of(Part::State).chain(of(Part::Key)).collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    /// Makes the whole edit visible at once, and durable. Gives the history's new revision.
    pub(crate) fn commit(mut self) -> Result<String> {
        let (store, name) = (self.store, self.before.name.clone());
        let same = |stored: &Stored| {
            self.before.versions.get(stored.place).is_some_and(|before| {
                before.objects().eq(stored.objects()) && before.runs == stored.runs
            })
        };
        for stored in self.versions.iter().filter(|stored| !same(stored)) {
            self.added.push(quad(
                layout::history(&name),
                node(layout::VERSION),
                layout::json(&VersionRecord::from(stored.clone()))?,
            ));
        }
        for found in self.records(layout::VERSION)? {
            let place = layout::from_json::<VersionRecord>(&found.object)?.place;
            self.removed.extend(
                self.versions.get(place).is_none_or(|stored| !same(stored)).then_some(found),
            );
        }
        let removes = !self.removed.is_empty();
        if !removes && self.added.is_empty() {
            return Ok(self.history().revision());
        }
        let written = self.write(removes);
        store.histories.write().remove(&name);
        // Even again, if `write` got as far as making it odd.
        store.removals.fetch_add(store.removals.load(Ordering::SeqCst) % 2, Ordering::SeqCst);
        written?;
        self.committed = !removes;
        store.sync()?;
        Ok(History { store, content: store.content(&name)? }.revision())
    }

    fn write(&mut self, removes: bool) -> Result<()> {
        let mut added = std::mem::take(&mut self.added);
        if !removes && added.len() >= BULK {
            let mut loader =
                self.store.index.bulk_loader().with_num_threads(rayon::current_num_threads());
            // Each call is one batch, and batches are encoded side by side.
            let size = added.len().div_ceil(rayon::current_num_threads().min(4));
            while !added.is_empty() {
                loader
                    .load_quads(added.split_off(added.len().saturating_sub(size)))
                    .map_err(storage)?;
            }
            return loader.commit().map_err(storage);
        }
        let mut transaction = self.store.index.start_transaction().map_err(storage)?;
        self.removed.iter().for_each(|quad| transaction.remove(quad));
        transaction.extend(&added);
        self.store.removals.fetch_add(removes.into(), Ordering::SeqCst);
        transaction.commit().map_err(storage)
    }
}

impl Drop for Edit<'_> {
    fn drop(&mut self) {
        // What cannot be swept now is swept when the store is next opened.
        if !self.committed {
            _ = self.store.sweep();
        }
    }
}
