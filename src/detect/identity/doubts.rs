//! Whether a term is its namesake in the namespace that it seems to have moved to.
//!
//! A classification goes from `2020/` to `2025/`, and makes room for "bowls" at 12. Then `2020/12`,
//! "jugs", is not `2025/12`: its label is now that of `2025/13`.

use foldhash::HashMap;
use rayon::prelude::*;

use super::matcher::{Doubt, Matcher};
use super::profile::Profile;
use super::wording::{Wording, are_unrelated};
use crate::graph::{Id, Side, Sides, iri};

pub(super) enum Judgement {
    Same,
    Doubtful(Doubt),
    /// They have only a number in common.
    Different,
}

/// What the unmatched terms were called and defined as, before any namespace moved.
#[derive(Default)]
pub(super) struct Doubts {
    wordings: Sides<HashMap<Id, Wording>>,
    /// How many terms have each label and each definition, while no namesake of theirs has it.
    holders: Sides<HashMap<u64, usize>>,
    /// For each term, its namesakes on the other side.
    namesakes: Sides<HashMap<Id, Vec<Id>>>,
}

impl Doubts {
    pub(super) fn new<'a>(
        matcher: &Matcher<'_>,
        pairs: impl Iterator<Item = &'a Sides<Id>>,
    ) -> Self {
        let mut doubts = Self::default();
        for pair in pairs {
            for side in Side::BOTH {
                doubts.namesakes[side].entry(pair[side]).or_default().push(pair[side.other()]);
            }
        }
        for side in Side::BOTH.into_iter().filter(|&side| !doubts.namesakes[side].is_empty()) {
            let wording = |id: Id| (id, Wording::of(matcher.version(side), id));
            let wordings: Vec<_> = matcher.unmatched(side).into_par_iter().map(wording).collect();
            doubts.wordings[side].extend(wordings);
        }
        for side in Side::BOTH {
            for (id, wording) in &doubts.wordings[side] {
                let namesakes = doubts.namesakes[side].get(id).into_iter().flatten();
                let kept: Vec<u64> =
                    namesakes.flat_map(|it| doubts.wordings[side.other()][it].texts()).collect();
                for text in wording.texts().filter(|text| !kept.contains(text)) {
                    *doubts.holders[side].entry(text).or_default() += 1;
                }
            }
        }
        doubts
    }

    /// Judges each pair of one move.
    pub(super) fn judge(&self, matcher: &Matcher<'_>, pairs: &[Sides<Id>]) -> Vec<Judgement> {
        let is_numbered = |pair: &Sides<Id>| iri::is_opaque(matcher.terms.iri(pair.old));
        let has_shifted = |pair: &Sides<Id>| is_numbered(pair) && self.has_label_elsewhere(*pair);
        let is_renumbering = pairs.iter().any(has_shifted);
        let is_number_alone = |&pair: &Sides<Id>| {
            let Sides { old, new } = self.wordings_of(pair);
            if !is_numbered(&pair) || !old.differs_in_label(new) || old.shares_a_definition(new) {
                return false;
            }
            let profile = |side: Side| Profile::of(matcher.version(side), pair[side]);
            has_shifted(&pair)
                || are_unrelated(Sides::from_fn(|side| (matcher.version(side), pair[side])))
                || (is_renumbering && profile(Side::Old).has_unrelated_labels(&profile(Side::New)))
        };
        let judge = |pair: &Sides<Id>| match self.doubt(matcher, *pair) {
            _ if is_number_alone(pair) => Judgement::Different,
            Some(doubt) => Judgement::Doubtful(doubt),
            None => Judgement::Same,
        };
        pairs.iter().map(judge).collect()
    }

    fn wordings_of(&self, pair: Sides<Id>) -> Sides<&Wording> {
        Sides::from_fn(|side| &self.wordings[side][&pair[side]])
    }

    fn doubt(&self, matcher: &Matcher<'_>, pair: Sides<Id>) -> Option<Doubt> {
        let wordings = self.wordings_of(pair);
        let keeps_definition = wordings.old.shares_a_definition(wordings.new);
        if !keeps_definition
            && (self.has_label_elsewhere(pair) || self.has_definition_elsewhere(pair))
        {
            return Some(Doubt::WordsElsewhere);
        }
        let has_rival = |side: Side| {
            let role = |id: Id| matcher.version(side.other()).roles(id).main();
            // Beside a namesake of the same role, one of another is no rival.
            let own_role = matcher.version(side).roles(pair[side]).main();
            let others = self.namesakes[side][&pair[side]].iter();
            let mut others = others.filter(|&&other| role(other) == own_role);
            others.any(|other| {
                let has_nowhere_else = self.namesakes[side.other()][other].len() == 1;
                *other != pair[side.other()]
                    && (self.wordings[side.other()][other].shares_a_definition(wordings[side])
                        || (has_nowhere_else && !keeps_definition))
            })
        };
        Side::BOTH.into_iter().any(has_rival).then_some(Doubt::Rivals)
    }

    fn has_label_elsewhere(&self, pair: Sides<Id>) -> bool {
        let wordings = self.wordings_of(pair);
        let is_elsewhere = |side: Side| {
            wordings[side].labels.iter().any(|label| self.holders[side.other()].contains_key(label))
        };
        wordings.old.differs_in_label(wordings.new) && Side::BOTH.into_iter().any(is_elsewhere)
    }

    /// Only for a pair with no definition in common. One that several terms have is boilerplate.
    fn has_definition_elsewhere(&self, pair: Sides<Id>) -> bool {
        let is_on_one_term_each =
            |text: &u64| Side::BOTH.iter().all(|&side| self.holders[side].get(text) == Some(&1));
        let Sides { old, new } = self.wordings_of(pair);
        old.definitions.iter().chain(&new.definitions).any(is_on_one_term_each)
    }
}
