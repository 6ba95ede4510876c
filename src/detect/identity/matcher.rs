//! An [`Identity`] in the making, and what is still unmatched.

use std::borrow::Cow;

use foldhash::HashSet;

use super::table::{Identity, Succession};
use crate::change::{Effect, Origin};
use crate::detect::difference::{Difference, Edits};
use crate::graph::{Id, Side, Terms, iri};
use crate::model::Model;

/// The confidence of a merge or split that is inferred from synonyms.
const SYNONYM_CONFIDENCE: f64 = 0.9;

pub(super) struct Matcher<'a> {
    pub(super) old: &'a Model,
    pub(super) new: &'a Model,
    pub(super) terms: &'a Terms,
    pub(super) edits: &'a Edits,
    pub(super) identity: Identity,
    /// The pairs of an old and a new term that hints say are not one.
    forbidden: HashSet<(Id, Id)>,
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
        let Difference { old, new, terms, edits } = difference;
        let (identity, forbidden) = (Identity::new(terms), HashSet::default());
        Self { old, new, terms, edits, identity, forbidden }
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

    /// Whether the term is on that side only, and nothing explains that yet.
    pub(super) fn is_unmatched(&self, id: Id, side: Side) -> bool {
        let other_name = || match side {
            Side::Old => self.identity.new_name(id),
            Side::New => self.identity.old_name(id),
        };
        self.version(side).roles(id).is_term()
            && !self.version(side.other()).has(id)
            && other_name() == id
            && !self.identity.is_explained(id, side)
    }

    pub(super) fn unmatched(&self, side: Side) -> Vec<Id> {
        self.terms.iris().filter(|&id| self.is_unmatched(id, side)).collect()
    }

    pub(super) fn add(&mut self, succession: Succession) {
        self.identity.add(succession, self.new);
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
        confidence: (origin == Origin::Inferred).then_some(SYNONYM_CONFIDENCE),
        ..Succession::new(effect, sources, targets, origin)
    }
}
