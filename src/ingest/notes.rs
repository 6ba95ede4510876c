//! Finding new homes for the notes on changes that a history no longer has.

use std::collections::BTreeSet;

use crate::change::Change;
use crate::error::Result;
use crate::store::{Edit, History};

/// Some changes, and the revision of the history that has them.
pub(super) struct ChangesOf<'a> {
    pub(super) history: &'a History<'a>,
    pub(super) changes: Vec<Change>,
}

/// The numbers of notes that found a home, and that did not.
#[derive(Default)]
pub(super) struct Carried {
    pub(super) moved: usize,
    pub(super) hidden: usize,
}

/// Each triple of a step is in exactly one change. So the notes on a removed change go to the
/// candidate that now has most of its triples.
pub(super) fn carry_over(
    edit: &mut Edit<'_>,
    mut removed: ChangesOf<'_>,
    mut candidates: ChangesOf<'_>,
) -> Result<Carried> {
    let mut carried = Carried::default();
    removed.changes.retain(|change| !change.notes.is_empty());
    if removed.changes.is_empty() {
        return Ok(carried);
    }
    removed.history.add_triples(&mut removed.changes)?;
    candidates.history.add_triples(&mut candidates.changes)?;
    for old in &removed.changes {
        let own: BTreeSet<&String> = triples(old).collect();
        let shared = |new: &Change| triples(new).filter(|line| own.contains(line)).count();
        // In reverse, so that the earliest of several equals wins.
        let heir = candidates.changes.iter().rev().max_by_key(|new| shared(new));
        match heir.filter(|heir| shared(heir) > 0) {
            Some(heir) => {
                edit.move_notes(old, heir);
                carried.moved += old.notes.len();
            }
            None => carried.hidden += old.notes.len(),
        }
    }
    Ok(carried)
}

fn triples(change: &Change) -> impl Iterator<Item = &String> {
    change.added.iter().chain(&change.deleted).flatten()
}
