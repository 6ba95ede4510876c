//! An [`Identity`] in the making, and what is still unmatched.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::table::{Identity, Manner, Succession};
use crate::change::{Effect, Origin};
use crate::detect::difference::{Difference, Edits};
use crate::graph::{Id, Side, Sides, Terms, Vocab, iri};
use crate::model::{AxiomKind, Model, Ownership};

/// The confidence of an inferred merge or split. These are found by rules, and have no points.
const MERGE_CONFIDENCE: f64 = 0.8;

pub(super) struct Matcher<'a> {
    pub(super) old: &'a Model,
    pub(super) new: &'a Model,
    pub(super) terms: &'a Terms,
    pub(super) edits: &'a Edits,
    ownership: &'a Ownership,
    pub(super) identity: Identity,
    /// The pairs of an old and a new term that hints say are not one.
    forbidden: HashSet<(Id, Id)>,
    /// The pairs of namesakes that a namespace move would carry, if nothing spoke against it.
    pub(super) held_back: HashMap<(Id, Id), Doubt>,
}

/// Why a namespace move does not simply carry a term to its namesake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// Further terms have that name.
    Rivals,
    /// The label or the definition of one of the two stands on a third term.
    WordsElsewhere,
}

/// A term that vanished, and a term that it lives on in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match {
    pub(super) source: Id,
    pub(super) target: Id,
    pub(super) evidence: Option<String>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(difference: &'a Difference<'_>) -> Self {
        let Difference { old, new, terms, edits, ownership } = difference;
        let (identity, forbidden) = (Identity::new(terms), HashSet::default());
        Self {
            old,
            new,
            terms,
            edits,
            ownership,
            identity,
            forbidden,
            held_back: HashMap::default(),
        }
    }

    pub(super) fn finish(mut self) -> Identity {
        self.identity.index_stand_ins(self.old);
        self.identity
    }

    pub(super) fn version(&self, side: Side) -> &'a Model {
        side.pick(self.old, self.new)
    }

    /// What evidence calls a term.
    pub(super) fn name(&self, id: Id) -> Cow<'a, str> {
        iri::short_name(self.terms.iri(id))
    }

    pub(super) fn forbid(&mut self, source: Id, target: Id) {
        self.forbidden.insert((source, target));
    }

    pub(super) fn is_forbidden(&self, source: Id, target: Id) -> bool {
        self.forbidden.contains(&(source, target))
    }

    /// Whether the term is on that side only, and nothing explains that yet. A reused id stands for
    /// one such term on each side.
    pub(super) fn is_unmatched(&self, id: Id, side: Side) -> bool {
        let other_name = || match side {
            Side::Old => self.identity.new_name(id),
            Side::New => self.identity.old_name(id),
        };
        self.version(side).roles(id).is_term()
            && (!self.version(side.other()).has(id) || self.identity.is_reused(id))
            && other_name() == id
            && !self.identity.is_explained(id, side)
    }

    pub(super) fn is_own(&self, id: Id) -> bool {
        self.ownership.is_own(self.terms.iri(id))
    }

    /// Whether inference should look for what became of an old term. A borrowed term is not ours to
    /// rename, and one that already had a replacement needs no other.
    pub(super) fn needs_successor(&self, id: Id) -> bool {
        self.is_unmatched(id, Side::Old) && self.is_own(id) && self.old.replacements(id).is_empty()
    }

    /// The term in use that an old term is now, or that it was merged into.
    pub(super) fn successor(&self, old: Id) -> Option<Id> {
        let id = self.identity.successor(old)?;
        let is_there = self.new.has(id) || (!self.is_own(id) && self.new.uses(id));
        let is_top = matches!(self.terms.vocab(id), Some(Vocab::Thing | Vocab::Resource));
        (is_there && !is_top && self.terms.is_iri(id) && !self.new.roles(id).is_obsolete())
            .then_some(id)
    }

    /// Whether the target is in use, is the same kind of thing as the source, and no hint forbids
    /// the pair. A borrowed target need not be described, so its role may be unknown.
    pub(super) fn may_succeed(&self, source: Id, target: Id) -> bool {
        self.may_become(source, target)
            && (self.old.roles(source).is_obsolete() || !self.new.roles(target).is_obsolete())
    }

    /// The same, but the target may be obsolete: a term can be renamed and made obsolete at once.
    pub(super) fn may_become(&self, source: Id, target: Id) -> bool {
        let (before, after) = (self.old.roles(source), self.new.roles(target));
        let has_same_role = match after.main() {
            None => !self.is_own(target),
            role => role == before.main(),
        };
        has_same_role && source != target && !self.is_forbidden(source, target)
    }

    /// The two named ends of each symmetric axiom of a kind that only one side has, both ways
    /// round.
    pub(super) fn stated_pairs(&self, side: Side, kind: AxiomKind) -> Vec<(Id, Id)> {
        let axioms = self.edits.all().iter().filter(|edit| edit.side == side && edit.kind == kind);
        let ends = axioms.filter_map(|edit| Some((edit.resource, edit.named_object(self.terms)?)));
        ends.flat_map(|(a, b)| [(a, b), (b, a)]).collect()
    }

    pub(super) fn unmatched(&self, side: Side) -> Vec<Id> {
        self.terms.iris().filter(|&id| self.is_unmatched(id, side)).collect()
    }

    /// A rename that is inferred between namesakes that were held back is their move after all.
    pub(super) fn add(&mut self, succession: Succession) {
        let Succession { effect, manner, origin, sources, targets, .. } = &succession;
        match (effect, manner, origin, &sources[..], &targets[..]) {
            (Effect::Renames, Manner::Plain, Origin::Inferred, &[old], &[new])
                if self.held_back.contains_key(&(old, new)) =>
            {
                self.carry(Sides { old, new });
            }
            _ => self.identity.add(succession, self.new),
        }
    }

    /// Lets a term follow its namespace to its namesake.
    pub(super) fn carry(&mut self, term: Sides<Id>) {
        let terms = self.terms;
        self.identity.carry(Sides::from_fn(|side| iri::split(terms.iri(term[side])).0), term);
    }

    /// Adds the successions that some matches amount to. One source with several targets is a
    /// split, several sources with one target are a merge, and one with one is a rename.
    pub(super) fn add_matches(&mut self, mut matches: Vec<Match>, origin: Origin) {
        matches.retain(|found| {
            found.source != found.target && !self.is_forbidden(found.source, found.target)
        });
        matches.sort();
        matches.dedup_by_key(|found| (found.source, found.target));

        let mut with_one_target = Vec::new();
        for same_source in matches.chunk_by(|a, b| a.source == b.source) {
            match same_source {
                [only] => with_one_target.push(only.clone()),
                several => self.add(succession(Effect::Splits, several, origin)),
            }
        }
        with_one_target.sort_by_key(|found| (found.target, found.source));
        for same_target in with_one_target.chunk_by(|a, b| a.target == b.target) {
            let effect = match same_target {
                [first, ..] if !self.is_unmatched(first.target, Side::New) => Effect::Absorbs,
                // An id that became an `alt_id` was merged, even if it is the only one.
                [only] if !self.new.roles(only.source).is_merged() => Effect::Renames,
                _ => Effect::Merges,
            };
            self.add(succession(effect, same_target, origin));
        }
    }
}

/// One succession of some sorted matches that share their source or their target.
fn succession(effect: Effect, matches: &[Match], origin: Origin) -> Succession {
    let distinct = |end: fn(&Match) -> Id| {
        let mut ids: Vec<Id> = matches.iter().map(end).collect();
        ids.dedup();
        ids
    };
    let (sources, targets) = (distinct(|found| found.source), distinct(|found| found.target));
    Succession {
        evidence: matches.iter().filter_map(|found| found.evidence.clone()).collect(),
        confidence: (origin == Origin::Inferred).then_some(MERGE_CONFIDENCE),
        ..Succession::new(effect, sources, targets, origin)
    }
}
