//! Finding new homes for the notes on changes that a history no longer has.

use xxhash_rust::xxh3::xxh3_64;

use crate::change::Change;
use crate::error::Result;
use crate::store::{Edit, History, NotedChange};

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

/// Moves the notes on some removed changes to the candidates.
pub(super) fn carry_over(
    edit: &mut Edit<'_>,
    removed: ChangesOf<'_>,
    candidates: ChangesOf<'_>,
) -> Result<Carried> {
    rehome(edit, &noted(removed)?, candidates)
}

/// Those of some changes that have notes, as they are known once they have gone.
pub(super) fn noted(ChangesOf { history, mut changes }: ChangesOf<'_>) -> Result<Vec<NotedChange>> {
    changes.retain(|change| !change.notes.is_empty());
    history.add_triples(&mut changes)?;
    let noted = |change: &Change| NotedChange {
        id: change.id.clone(),
        notes: change.notes.len(),
        triples: triples(change).collect(),
    };
    Ok(changes.iter().map(noted).collect())
}

/// Each triple of a step is in exactly one change. So the notes on a removed change go to the
/// candidate that now has most of its triples.
pub(super) fn rehome(
    edit: &mut Edit<'_>,
    removed: &[NotedChange],
    mut candidates: ChangesOf<'_>,
) -> Result<Carried> {
    let mut carried = Carried::default();
    if removed.is_empty() {
        return Ok(carried);
    }
    candidates.history.add_triples(&mut candidates.changes)?;
    for old in removed {
        let shared = |new: &Change| {
            triples(new).filter(|key| old.triples.contains(key)).count()
                + usize::from(new.id == old.id)
        };
        // In reverse, so that the earliest of several equals wins.
        let heir = candidates.changes.iter().rev().max_by_key(|new| shared(new));
        match heir.filter(|heir| shared(heir) > 0) {
            Some(heir) => {
                edit.move_notes(&old.id, heir);
                carried.moved += old.notes;
            }
            None => carried.hidden += old.notes,
        }
    }
    Ok(carried)
}

fn triples(change: &Change) -> impl Iterator<Item = u64> {
    change.added.iter().chain(&change.deleted).flatten().map(|line| xxh3_64(line.as_bytes()))
}
