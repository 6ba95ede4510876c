//! Some deleted and added statements that are looked at together.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use crate::detect::difference::{EditId, StatementEdit};
use crate::detect::step::Step;
use crate::graph::{Side, Sides};

/// As in a diff of text, what was deleted in one place and what was added there.
#[derive(Default)]
pub(super) struct Hunk {
    pub(super) deleted: Vec<EditId>,
    pub(super) added: Vec<EditId>,
}

/// A deleted statement, and the added one that takes its place.
pub(super) type Replacement = Sides<EditId>;

impl Hunk {
    pub(super) fn new(step: &Step<'_>, edits: Vec<EditId>) -> Self {
        let (added, deleted) = edits.into_iter().partition(|&edit| step[edit].is_added());
        Self { deleted, added }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.deleted.is_empty() && self.added.is_empty()
    }

    pub(super) fn is_two_sided(&self) -> bool {
        !self.deleted.is_empty() && !self.added.is_empty()
    }

    pub(super) fn on(&self, side: Side) -> &[EditId] {
        side.pick(&self.deleted, &self.added)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = EditId> {
        self.deleted.iter().chain(&self.added).copied()
    }

    /// Each edit with its side.
    pub(super) fn each(&self) -> impl Iterator<Item = (Side, EditId)> {
        Side::BOTH.into_iter().flat_map(|side| self.on(side).iter().map(move |&edit| (side, edit)))
    }

    /// Takes out the edits that pass.
    pub(super) fn take_where(
        &mut self,
        step: &Step<'_>,
        passes: impl Fn(&StatementEdit) -> bool,
    ) -> Self {
        let take =
            |edits: &mut Vec<EditId>| edits.extract_if(.., |id| passes(&step[*id])).collect();
        Self { deleted: take(&mut self.deleted), added: take(&mut self.added) }
    }

    /// Takes out each deleted and added edit that have the same key, where no other edit has it.
    pub(super) fn pair_by<K: Hash + Eq>(
        &mut self,
        key: impl Fn(EditId) -> Option<K>,
    ) -> Vec<Replacement> {
        if !self.is_two_sided() {
            return Vec::new();
        }
        let mut by_key: HashMap<K, Sides<Vec<EditId>>> = HashMap::default();
        for (side, edit) in self.each() {
            if let Some(key) = key(edit) {
                by_key.entry(key).or_default()[side].push(edit);
            }
        }
        let one_to_one = |same: &Sides<Vec<EditId>>| match (&same.old[..], &same.new[..]) {
            (&[old], &[new]) => Some(Replacement { old, new }),
            _ => None,
        };
        let mut pairs: Vec<Replacement> = by_key.values().filter_map(one_to_one).collect();
        pairs.sort_unstable_by_key(|pair| pair.old);
        self.remove(&pairs);
        pairs
    }

    pub(super) fn remove(&mut self, pairs: &[Replacement]) {
        let paired: HashSet<EditId> = pairs.iter().flat_map(|pair| [pair.old, pair.new]).collect();
        self.deleted.retain(|edit| !paired.contains(edit));
        self.added.retain(|edit| !paired.contains(edit));
    }
}
