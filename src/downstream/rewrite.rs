//! Replaces the terms of a file in a syntax that we read, and leaves every other byte as it is.
//!
//! The new text is read back. If it says anything but what the old one did, the terms are tried in
//! smaller batches, and those that cannot be written are left.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::dependent::{Dependent, Meaning};
use super::edits::{Edits, Replacements};
use super::held::Held;
use super::left::{Obstacle, Outcome};
use super::scan::Scan;
use super::spelling::{MovedPrefixes, Speller};
use super::swap::{self, Inverses};
use super::verify::{Fact, Intent};
use crate::formats::Notation;
use crate::limits::Limits;

/// The file is read back at most about this often.
const MAX_ATTEMPTS: usize = 48;

pub(super) struct Rewriter<'a> {
    file: &'a Dependent,
    notation: Notation,
    facts: HashSet<Fact<'a>>,
    scan: &'a Scan,
    held: &'a Held,
    /// The starts of the places that must stay as they are, each with the reason.
    kept: BTreeMap<usize, Obstacle>,
    limits: &'a Limits,
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(
        file: &'a Dependent,
        (notation, meaning): &'a (Notation, Meaning),
        scan: &'a Scan,
        held: &'a Held,
        limits: &'a Limits,
    ) -> Self {
        let kept = held.places(file, scan, limits);
        Self { file, notation: *notation, facts: meaning.facts(), scan, held, kept, limits }
    }

    pub(super) fn rewrite(&self, wanted: &Replacements) -> Outcome {
        if let Some(outcome) = self.attempt(wanted, MovedPrefixes::Follow) {
            return outcome;
        }
        let mut best = Outcome { text: self.file.text.clone(), ..Outcome::default() };
        let mut accepted = Replacements::new();
        let all = Vec::from_iter(wanted.clone());
        let mut batches = vec![&all[..]];
        for _ in 0..MAX_ATTEMPTS {
            let Some(batch) = batches.pop() else { break };
            let mut trial = accepted.clone();
            trial.extend(batch.iter().cloned());
            match self.attempt(&trial, MovedPrefixes::Stay) {
                Some(outcome) => (best, accepted) = (outcome, trial),
                None if batch.len() > 1 => batches.extend(batch.chunks(batch.len().div_ceil(2))),
                None => {}
            }
        }
        let refused: BTreeSet<&String> =
            wanted.keys().filter(|old| !accepted.contains_key(*old)).collect();
        for old in &refused {
            best.leave(old, Obstacle::Unwritable, None);
        }
        for mention in self.scan.mentions.iter().filter(|mention| refused.contains(&mention.iri)) {
            best.leave(&mention.iri, Obstacle::Unwritable, Some(mention.range.start));
        }
        best
    }

    /// None if the new text does not read back as it should.
    fn attempt(&self, replacements: &Replacements, moved: MovedPrefixes) -> Option<Outcome> {
        let (mut outcome, literals) = self.edit(replacements, moved);
        let intent = Intent { replacements, literals };
        let again = Dependent::of_bytes(self.file.saved.encode(&outcome.text), self.limits).ok()?;
        let (_, meaning) = again.parsed.as_ref()?;
        for stale in intent.stale_terms(&self.facts, &meaning.facts())? {
            if !outcome.has_left(stale) {
                outcome.leave(stale, self.held.reason(stale).unwrap_or(Obstacle::Unwritable), None);
            }
        }
        Some(outcome)
    }

    /// The new text, and the literals that may have changed with it.
    fn edit(
        &self,
        replacements: &Replacements,
        moved: MovedPrefixes,
    ) -> (Outcome, HashMap<String, String>) {
        let (text, mentions) = (&self.file.text, &self.scan.mentions);
        let speller = Speller::new(text, self.scan, replacements, moved);
        let (mut outcome, mut edits) = (Outcome::default(), Edits::default());
        let (mut inverses, mut literals) = (Inverses::new(), HashMap::default());
        speller.declare_prefixes(&mut edits);
        self.scan.other_names.iter().for_each(|name| speller.keep(name, &mut edits));
        for mention in mentions {
            let (old, start) = (&mention.iri, mention.range.start);
            let mut replacement = replacements.get(old);
            if let Some(&reason) = self.kept.get(&start) {
                outcome.leave(old, reason, Some(start));
                replacement = None;
            }
            let new = replacement.and_then(|to| Some((to, speller.spell(mention, &to.new)?)));
            match new {
                Some((to, new)) if !to.is_inverse => {
                    if self.notation == Notation::Obo {
                        let written = &text[mention.range.clone()];
                        literals.insert(format!("\"{written}\""), format!("\"{new}\""));
                    }
                    edits.put(mention.range.clone(), new);
                    outcome.replaced.insert(old.clone());
                    continue;
                }
                Some((_, new)) => _ = inverses.insert(start, new),
                None if replacement.is_some() => {
                    outcome.leave(old, Obstacle::Unwritable, Some(start));
                }
                None => {}
            }
            speller.keep(mention, &mut edits);
        }
        let to_turn: BTreeSet<usize> = inverses.keys().copied().collect();
        swap::turn_round(text, self.notation, &mut inverses, &mut edits);
        for mention in mentions.iter().filter(|mention| to_turn.contains(&mention.range.start)) {
            if inverses.contains_key(&mention.range.start) {
                outcome.leave(&mention.iri, Obstacle::Inverse, Some(mention.range.start));
            } else {
                outcome.replaced.insert(mention.iri.clone());
            }
        }
        outcome.text = edits.apply(text);
        (outcome, literals)
    }
}
