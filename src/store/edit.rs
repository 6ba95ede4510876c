//! Changing a history: a draft of its record, and the index kept in step with that.

use std::ops::{Deref, DerefMut};

use super::Store;
use super::history::History;
use super::record::step::Derived;
use super::record::{Draft, Mended};
use super::views::GraphView;
use crate::change::Place;
use crate::error::Result;
use crate::graph::Graph;

/// An edit of one history. It is a [`Draft`] that can be asked questions, and committed.
pub(crate) struct Edit<'a> {
    store: &'a Store,
    draft: Draft<'a>,
}

impl Store {
    /// Starts an edit, once any other has ended. If `revision` is given, the history must still be
    /// at it.
    pub(crate) fn edit(&self, name: &str, revision: Option<&str>) -> Result<Edit<'_>> {
        Ok(Edit { store: self, draft: self.record.draft(name, revision)? })
    }

    /// Removes the files of a history that has lost its journal, and says whether it was one.
    pub(crate) fn delete_if_lost(&self, name: &str) -> Result<bool> {
        let Self { record, index, .. } = self;
        record.delete_if_lost(name, |empty| index.upkeep(record).follow_edit(empty, None))
    }
}

impl<'a> Deref for Edit<'a> {
    type Target = Draft<'a>;

    fn deref(&self) -> &Draft<'a> {
        &self.draft
    }
}

impl<'a> DerefMut for Edit<'a> {
    fn deref_mut(&mut self) -> &mut Draft<'a> {
        &mut self.draft
    }
}

impl<'a> Edit<'a> {
    /// The history as it was when the edit began. It may have no versions.
    pub(crate) fn history(&self) -> History<'a> {
        History::new(self.store, self.draft.before())
    }

    /// The history as it will be. The index does not know it yet, so it is only good for reading
    /// versions, the states of terms, and changes by their positions.
    pub(crate) fn preview(&self) -> History<'a> {
        History::new(self.store, self.draft.after())
    }

    /// The content of a version, which may be one that this edit adds.
    pub(crate) fn graph(&self, place: Place) -> Result<Graph> {
        GraphView(&self.draft.after()).rebuild(place)
    }

    /// Writes the damaged objects of a version again. `graph` is its content, if it has any.
    /// `derive` is called only if the step is damaged.
    pub(crate) fn mend(
        &mut self,
        place: Place,
        graph: Option<&Graph>,
        derive: impl FnOnce(&Self) -> Result<Derived>,
    ) -> Result<Mended> {
        self.draft.mend_content(place, graph)?;
        if !self.draft.is_damaged(place)? {
            return Ok(Mended::Restored);
        }
        let derived = derive(self)?;
        self.draft.mend_step(place, derived)
    }

    /// Makes the whole edit visible at once, and durable. Gives the history's new revision. If this
    /// fails, the history is as it was.
    pub(crate) fn commit(self) -> Result<String> {
        let Self { store: Store { record, index, .. }, mut draft } = self;
        let before = draft.before();
        if !draft.seal()? {
            return Ok(before.revision());
        }
        let mut upkeep = index.upkeep(record);
        // Readers can go on with the old revision while the index grows, but not while it loses what
        // they need.
        let after = draft.write(|| upkeep.uncover(before.name()))?;
        upkeep.follow_edit(&after, Some(&before));
        record.publish(&after);
        upkeep.complete();
        Ok(after.revision())
    }
}
