//! Finds the ids that were given to another concept within one step.
//!
//! `ZOO:2` was "aviary" and is now "shark tank", while the new `ZOO:3` has the aviary's label and
//! definition. The aviary was renamed to `ZOO:3`, and the shark tank is a new term. If `ZOO:3` was
//! there before, its own term may have gone on to `ZOO:4`, or have changed places with the aviary.
//!
//! Labels also move for other reasons: two were mixed up, or a term hands its name to a new child.
//! Then the rest of what is said about the term stays with its id, and so does the term.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::matcher::Matcher;
use super::names;
use super::profile::Profile;
use super::table::Succession;
use super::wording::{self, Wording};
use crate::change::{Effect, Origin};
use crate::graph::{Id, Side, Sides, Vocab, iri};
use crate::model::{AxiomKind, lexicon};

/// Texts that share so much of their words are one text, reworded.
const REWORDED: f64 = 0.6;
/// A reworded definition has moved if it is so much more like the other id's than its own id's.
const CLEARLY: f64 = 0.3;

/// A label that went from one id to another, with nothing to say that its term stayed behind.
struct Shift {
    ids: Sides<Id>,
    has_definition_moved: bool,
    /// Whether it can be believed without a neighbour that shifted too.
    stands_alone: bool,
}

pub(super) fn find(matcher: &mut Matcher<'_>) {
    let relabelled = relabelled(matcher);
    if relabelled.is_empty() {
        return;
    }
    let loose = Sides::from_fn(|side| -> BTreeSet<Id> {
        matcher.unmatched(side).into_iter().chain(relabelled.iter().copied()).collect()
    });
    let pairs = moved_labels(matcher, &loose).into_iter().filter(|ids| {
        (relabelled.contains(&ids.old) || relabelled.contains(&ids.new))
            && matcher.is_own(ids.old)
            && matcher.may_succeed(ids.old, ids.new)
    });
    let shifts: Vec<Shift> = pairs.filter_map(|ids| Shift::of(matcher, ids, &loose)).collect();
    let ends =
        Sides::from_fn(|side| -> HashSet<Id> { shifts.iter().map(|it| it.ids[side]).collect() });
    for shift in shifts {
        let Sides { old, new } = shift.ids;
        if shift.stands_alone || ends.new.contains(&old) || ends.old.contains(&new) {
            let reused = [old, new].into_iter().filter(|id| relabelled.contains(id));
            reused.for_each(|id| matcher.identity.mark_reused(id));
            matcher.add(shift.rename(matcher));
        }
    }
}

/// The own terms that are in use in both versions, under different labels.
fn relabelled(matcher: &Matcher<'_>) -> BTreeSet<Id> {
    let deleted = matcher.edits.all().iter().take_while(|edit| edit.side == Side::Old);
    let labels = deleted.filter(|edit| edit.kind == AxiomKind::Label && !edit.annotates_axiom());
    let stays_in_use = |&id: &Id| {
        Side::BOTH.iter().all(|&side| {
            let roles = matcher.version(side).roles(id);
            roles.is_term() && !roles.is_obsolete() && !matcher.identity.is_explained(id, side)
        })
    };
    let has_another_label = |&id: &Id| {
        let labels = wording::label_key(matcher.old, id).zip(wording::label_key(matcher.new, id));
        labels.is_some_and(|(old, new)| old != new) && matcher.is_own(id)
    };
    labels.map(|edit| edit.resource).filter(stays_in_use).filter(has_another_label).collect()
}

/// The pairs of an old and a new term that are alone in having some label.
fn moved_labels(matcher: &Matcher<'_>, loose: &Sides<BTreeSet<Id>>) -> Vec<Sides<Id>> {
    let mut bearers: HashMap<u64, Sides<Vec<Id>>> = HashMap::default();
    for side in Side::BOTH {
        for &id in &loose[side] {
            if let Some(label) = wording::label_key(matcher.version(side), id) {
                bearers.entry(label).or_default()[side].push(id);
            }
        }
    }
    let alone = bearers.values().filter_map(|ids| match (&ids.old[..], &ids.new[..]) {
        (&[old], &[new]) => Some(Sides { old, new }),
        _ => None,
    });
    let mut pairs: Vec<Sides<Id>> = alone.collect();
    pairs.sort_unstable_by_key(|pair| pair.old);
    pairs
}

/// A predicate and its object, or `None` and a child.
type Fact = (Option<Id>, Id);

impl Shift {
    fn of(matcher: &Matcher<'_>, ids: Sides<Id>, loose: &Sides<BTreeSet<Id>>) -> Option<Self> {
        let profile = |side: Side, id: Id| Profile::of(matcher.version(side), id);
        let facts = |side: Side, id: Id| facts(matcher, side, id, loose);
        let term = Sides::from_fn(|side| profile(side, ids[side]));
        // Each of the two ids that both versions have, as the other version has it.
        let mut reused = Side::BOTH.to_vec();
        reused.retain(|&side| matcher.version(side.other()).has(ids[side]));
        let others: Vec<(Side, Profile)> =
            reused.iter().map(|&side| (side, profile(side.other(), ids[side]))).collect();

        let likeness = |old: Id, new: Id| {
            wording::likeness_of_definitions(Sides {
                old: (matcher.old, old),
                new: (matcher.new, new),
            })
        };
        let stayed =
            reused.iter().filter_map(|&side| likeness(ids[side], ids[side])).fold(0.0, f64::max);
        let moved = likeness(ids.old, ids.new);
        let wording = |side: Side, id: Id| Wording::of(matcher.version(side), id);
        let defined = Sides::from_fn(|side| wording(side, ids[side]));
        let is_kept =
            |&side: &Side| defined[side].shares_a_definition(&wording(side.other(), ids[side]));
        let is_word_for_word = defined.old.shares_a_definition(&defined.new);
        let has_definition_moved = match is_word_for_word {
            true => !reused.iter().any(is_kept),
            false => moved.is_some_and(|moved| moved >= REWORDED && moved - stayed >= CLEARLY),
        };
        let is_code = |(side, other): &(Side, Profile)| {
            let name = names::words(iri::local_name(matcher.terms.iri(ids[*side])));
            let mut labels = term[*side].labels.iter().chain(&other.labels);
            other.is_opaque || labels.all(|label| names::likeness(&name, label) == 0.0)
        };
        if has_definition_moved && is_word_for_word && reused == [Side::Old] {
            return Some(Self { ids, has_definition_moved, stands_alone: true });
        }
        // An id that spells a label says which term it is, whatever the labels do.
        if !others.iter().all(is_code) {
            return None;
        }
        let said = Sides::from_fn(|side| facts(side, ids[side]));
        let (mut went, mut left) = (&said.old & &said.new, 0);
        for &side in &reused {
            let at_id = &said[side] & &facts(side.other(), ids[side]);
            left += at_id.difference(&said[side.other()]).count();
            went = &went - &at_id;
        }
        let keeps_label_as_synonym = others.iter().any(|(side, other)| match side {
            Side::Old => term.old.labels.iter().any(|label| other.synonyms.contains(label)),
            Side::New => other.labels.iter().any(|label| term.new.synonyms.contains(label)),
        });
        let is_label_enough = moved.is_none_or(|moved| moved >= REWORDED && moved >= stayed)
            && (stayed < REWORDED || moved.is_some())
            && went.len().max(1) > left
            && !keeps_label_as_synonym;
        let hierarchy = matcher.new.hierarchy();
        let stands_alone = (left == 0 || has_definition_moved)
            && others.iter().all(|(side, other)| term[*side].has_unrelated_labels(other))
            && !hierarchy.is_within(ids.new, ids.old)
            && !hierarchy.is_within(ids.old, ids.new);
        (has_definition_moved || is_label_enough).then_some(Self {
            ids,
            has_definition_moved,
            stands_alone,
        })
    }

    fn rename(&self, matcher: &Matcher<'_>) -> Succession {
        let Sides { old, new } = self.ids;
        let (what, confidence) = match self.has_definition_moved {
            true => ("label and definition", 0.95),
            false => ("label", 0.8),
        };
        let mut evidence = vec![format!("its {what} moved to {}", matcher.name(new))];
        if let Some(label) = lexicon::label(&matcher.new.graph, old, &[]) {
            evidence.push(format!("{} now stands for \"{label}\"", matcher.name(old)));
        }
        Succession {
            confidence: Some(confidence),
            evidence,
            ..Succession::new(Effect::Renames, vec![old], vec![new], Origin::Inferred)
        }
    }
}

/// What one version says of an id. Its code stays with it in any case, and a `loose` neighbour may
/// be another term on the other side, so those are left out.
fn facts(matcher: &Matcher<'_>, side: Side, id: Id, loose: &Sides<BTreeSet<Id>>) -> BTreeSet<Fact> {
    let model = matcher.version(side);
    let said = model.graph.about(id).iter().filter(|triple| {
        !matches!(
            matcher.terms.vocab(triple[1]),
            Some(Vocab::Notation | Vocab::Identifier | Vocab::DcIdentifier | Vocab::OboId)
        )
    });
    let children = model.hierarchy().children(id).map(|child| (None, child));
    let all = said.map(|&[_, predicate, object]| (Some(predicate), object)).chain(children);
    all.filter(|(_, other)| !loose[side].contains(other)).collect()
}
