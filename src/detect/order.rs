//! The order of a step's changes.

use rayon::prelude::*;

use super::Delta;
use crate::change::{self, Change};

pub(super) fn sorted(mut found: Vec<(Change, Delta)>) -> (Vec<Change>, Vec<Delta>) {
    // A change is large, so only its key is sorted.
    let mut keys: Vec<_> =
        found.par_iter().enumerate().map(|(place, (change, _))| (rank(change), place)).collect();
    keys.par_sort_unstable();
    let order: Vec<usize> = keys.into_iter().map(|(_, place)| place).collect();
    let deltas = order.iter().map(|&place| std::mem::take(&mut found[place].1)).collect();
    let mut changes: Vec<Change> = found.into_iter().map(|(change, _)| change).collect();
    arrange(&mut changes, order);
    (changes, deltas)
}

/// Sorting by severity and type keeps each in few runs, which is what lets a store filter a step without reading it.
fn rank(change: &Change) -> impl Ord + Send {
    let logged = if change.origin == change::Origin::Log { change.place.index } else { usize::MAX };
    let family = change::family_rank(&change.family);
    (
        logged,
        change.severity,
        family,
        !change.is_namespace_move(),
        &change.type_name,
        &change.about,
        &change.arguments,
    )
}

/// Brings the item at `order[place]` to each place, with no second list.
fn arrange<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        while order[place] != start && order[place] != place {
            let from = std::mem::replace(&mut order[place], place);
            items.swap(place, from);
            place = from;
        }
        order[place] = place;
    }
}
