//! Sets aside the edits that say nothing new.
//!
//! `Kitten subClassOf Cat` is deleted, and `Kitten subClassOf Feline` is added. If `Cat` was
//! renamed to `Feline`, the two are one statement. To find such pairs, each statement gets a *key*:
//! a hash of what it means, taken with the new names of its terms. Edits with the same key say the
//! same.
//!
//! A pair can also lack one half. If the other version already makes the statement in triples that
//! did not change, a lone edit says nothing new either.

mod attach;
mod keys;
mod symmetric;
mod unchanged;

use rayon::prelude::*;

use self::keys::{Keyed, sorted_by_key};
use self::unchanged::Unchanged;
use super::difference::{EditId, StatementEdit, Status};
use super::identity::{MoveId, SuccessionId};
use super::step::Step;
use crate::graph::{Id, Side};
use crate::model::AxiomKind;

/// Edits that all make the same statement.
pub(super) struct Paired {
    pub(super) cause: Cause,
    pub(super) edits: Vec<EditId>,
}

/// Why the triples of a statement differ, though it says the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// It names a term that was renamed, merged, split or replaced.
    Succession(SuccessionId),
    /// It names a term whose namespace moved.
    Move(MoveId),
    /// It is written another way, such as with its operands in another order.
    Rewrite,
}

/// Pairs what can be paired, and settles which resource and which other edit each edit belongs to.
pub(super) fn pair(step: &mut Step<'_>) -> Vec<Paired> {
    for (_, edit) in step.edits.iter_mut().filter(|(_, edit)| edit.side == Side::Old) {
        edit.resource = step.identity.new_name(edit.resource);
    }
    let mut paired = pair_across_renames(step);
    if step.identity.has_stand_ins() {
        paired.extend(pair_across_merges(step));
    }
    paired.extend(symmetric::pair(step));
    attach::orient_symmetric_axioms(step);
    attach::axiom_annotations(step);
    attach::merged_ids(step);
    paired
}

/// Pairs the statements that are the same but for renames, moves and the way they are written.
fn pair_across_renames(step: &mut Step<'_>) -> Vec<Paired> {
    struct Judged {
        key: u64,
        is_in_other_version: bool,
    }
    let new_name = |id: Id, side: Side| step.new_name(id, side);
    let judge = |unchanged: &mut Unchanged, edit: &StatementEdit| {
        let key = edit.statement.key(step.terms, &|id| new_name(id, edit.side));
        Judged { key, is_in_other_version: unchanged.includes(step, edit, key, &new_name) }
    };
    // The look-ups are made before sorting by key. In their own order the edits read neighbouring
    // parts of the graphs, which is much faster than reading them in the order of a hash.
    let judged: Vec<Judged> =
        step.edits.all().par_iter().map_init(Unchanged::default, judge).collect();
    let keyed = sorted_by_key(step.edits.ids().collect(), |edit| judged[edit.index()].key);

    let mut paired = Vec::new();
    for same in keyed.chunk_by(Keyed::has_same_key) {
        let (first, edits) = (same[0].edit, same.iter().map(|keyed| keyed.edit));
        if has_both_sides(step, same) || judged[first.index()].is_in_other_version {
            step.edits.mark(edits.clone(), Status::Paired);
            paired.push(Paired { cause: cause(step, &step[first]), edits: edits.collect() });
        } else {
            // One version makes the statement several times, and that is one change.
            step.edits.mark(edits.skip(1), Status::PartOf(first));
        }
    }
    paired
}

/// The rename, or else the move, of the first term in a statement that has one.
fn cause(step: &Step<'_>, edit: &StatementEdit) -> Cause {
    let rename = match edit.side {
        Side::Old => edit.statement.find_map(|id| step.identity.rename_of(id)),
        Side::New => None,
    };
    let namespace_move = || edit.statement.find_map(|id| step.identity.move_of(id));
    (rename.map(Cause::Succession))
        .or_else(|| namespace_move().map(Cause::Move))
        .unwrap_or(Cause::Rewrite)
}

/// Pairs the statements that are the same once the terms of each merge, split and replacement are
/// taken for one term. If `Auto` was merged into `Car`, this pairs `Taxi subClassOf Auto` with
/// `Taxi subClassOf Car`.
fn pair_across_merges(step: &mut Step<'_>) -> Vec<Paired> {
    let one_name = |id: Id, side: Side| {
        let id = step.new_name(id, side);
        step.identity.stand_in(id, side).map_or(id, |stand_in| stand_in.term)
    };
    // A term that takes the label or definition of one that is merged into it has been reworded,
    // which is a change of its own.
    let is_wording = |edit: &StatementEdit| {
        matches!(edit.kind, AxiomKind::Label | AxiomKind::Definition | AxiomKind::Comment)
    };
    let edits = step.edits.unexplained().filter(|(_, edit)| !is_wording(edit));
    let keyed = sorted_by_key(edits.map(|(id, _)| id).collect(), |edit| {
        step[edit].statement.key(step.terms, &|id| one_name(id, step[edit].side))
    });
    let followed: Vec<Option<SuccessionId>> =
        step.edits.all().par_iter().map(|edit| followed_succession(step, edit)).collect();

    let (mut paired, mut unchanged) = (Vec::new(), Unchanged::default());
    for same in keyed.chunk_by(Keyed::has_same_key) {
        let edits = same.iter().map(|keyed| keyed.edit);
        let follower = edits.clone().find_map(|edit| Some((edit, followed[edit.index()]?)));
        let Some((edit, succession)) = follower else { continue };
        if has_both_sides(step, same)
            || unchanged.includes(step, &step[edit], same[0].key, &one_name)
        {
            paired.push(Paired { cause: Cause::Succession(succession), edits: edits.collect() });
        }
    }
    step.edits.mark(paired.iter().flat_map(|pair| pair.edits.iter().copied()), Status::Paired);
    paired
}

/// The merge, split or replacement that an edit may be following.
fn followed_succession(step: &Step<'_>, edit: &StatementEdit) -> Option<SuccessionId> {
    let stand_in = |id: Id| step.identity.stand_in(step.new_name(id, edit.side), edit.side);
    let succession = edit.statement.find_map(stand_in)?.succession;
    // An obsolete term is still there, so what is said about it is a change to that term. Only the
    // references to it follow its replacement.
    let is_about_kept_term = step.identity[succession].keeps_source()
        && step.identity.stand_in(edit.resource, edit.side).is_some();
    (!is_about_kept_term).then_some(succession)
}

/// Among edits with the same key the deleted ones come first, so the two ends tell.
fn has_both_sides(step: &Step<'_>, same: &[Keyed<u64>]) -> bool {
    matches!(same, [first, .., last] if step[first.edit].side != step[last.edit].side)
}
