//! The order of a step's changes.

use rayon::prelude::*;

use super::draft::{Delta, Finished};
use crate::change::{Change, family_rank};

pub(super) fn sorted(mut finished: Vec<Finished>) -> (Vec<Change>, Vec<Delta>) {
    // A change is large, so the keys are sorted, and each change is moved just once afterwards.
    let mut keys: Vec<_> = finished.par_iter().map(sort_key).zip(0..finished.len()).collect();
    keys.par_sort_unstable();
    let order: Vec<usize> = keys.into_iter().map(|(_, index)| index).collect();
    let deltas = order.iter().map(|&index| std::mem::take(&mut finished[index].delta)).collect();
    let mut changes: Vec<Change> = finished.into_iter().map(|each| each.change).collect();
    permute(&mut changes, order);
    (changes, deltas)
}

/// The log's operations come first, in its order. The rest are sorted by severity and type, so
/// that a store can filter a step by those without reading its changes.
fn sort_key(Finished { change, operation, .. }: &Finished) -> impl Ord + Send {
    (
        operation.is_none(),
        *operation,
        change.severity,
        family_rank(&change.family),
        !change.is_namespace_move(),
        &change.type_name,
        &change.about,
        &change.arguments,
    )
}

/// Moves the item at `order[index]` to each `index`, by following each cycle of the permutation.
/// That needs no second list.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..items.len() {
        let mut index = start;
        while order[index] != start && order[index] != index {
            let from = std::mem::replace(&mut order[index], index);
            items.swap(index, from);
            index = from;
        }
        order[index] = index;
    }
}
