//! Brings edits with the same key together.

use rayon::prelude::*;

use crate::detect::difference::EditId;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Keyed<K> {
    pub(super) key: K,
    pub(super) edit: EditId,
}

impl<K: Eq> Keyed<K> {
    pub(super) fn has_same_key(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

/// The edits in the order of their keys, and then of their ids.
pub(super) fn sorted_by_key<K: Ord + Send>(
    edits: Vec<EditId>,
    key: impl Fn(EditId) -> K + Sync,
) -> Vec<Keyed<K>> {
    let mut keyed: Vec<_> =
        edits.into_par_iter().map(|edit| Keyed { key: key(edit), edit }).collect();
    keyed.par_sort_unstable();
    keyed
}
