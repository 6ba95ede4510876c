//! Tells which of several added texts is a rewording of which deleted one.

use super::hunk::{Hunk, Replacement};
use crate::detect::difference::EditId;
use crate::detect::step::Step;
use crate::graph::{Id, Sides};

/// The share of their trigrams that a text and its rewording have in common, at least.
const ALIKE: f64 = 0.75;
/// With more pairs of a deleted and an added text, none is compared.
const MAX_PAIRS: usize = 2500;

struct Text<'a> {
    edit: EditId,
    predicate: Id,
    language: Option<&'a str>,
    /// Its distinct runs of three bytes, in lower case and sorted.
    trigrams: Vec<u32>,
}

/// Takes out the pairs of texts that have one predicate and language, and are mostly the same.
pub(super) fn take_similar(step: &Step<'_>, hunk: &mut Hunk) -> Vec<Replacement> {
    if !hunk.is_two_sided() || hunk.deleted.len() * hunk.added.len() > MAX_PAIRS {
        return Vec::new();
    }
    let texts = Sides::from_fn(|side| -> Vec<Text<'_>> {
        hunk.on(side).iter().filter_map(|&edit| Text::of(step, edit)).collect()
    });
    let mut scored = Vec::new();
    for old in &texts.old {
        for new in &texts.new {
            if let Some(likeness) = old.likeness(new).filter(|&likeness| likeness >= ALIKE) {
                scored.push((likeness, Replacement { old: old.edit, new: new.edit }));
            }
        }
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut pairs: Vec<Replacement> = Vec::new();
    for (_, pair) in scored {
        if pairs.iter().all(|taken| taken.old != pair.old && taken.new != pair.new) {
            pairs.push(pair);
        }
    }
    hunk.remove(&pairs);
    pairs
}

impl<'a> Text<'a> {
    fn of(step: &Step<'a>, edit: EditId) -> Option<Self> {
        let literal = step.text(edit)?;
        let packed = |run: &[u8]| {
            u32::from_be_bytes([0, run[0], run[1], run[2]].map(|byte| byte.to_ascii_lowercase()))
        };
        let mut trigrams: Vec<u32> = literal.text.as_bytes().windows(3).map(packed).collect();
        trigrams.sort_unstable();
        trigrams.dedup();
        Some(Self { edit, predicate: step.predicate(edit), language: literal.language, trigrams })
    }

    /// Dice's coefficient, or None if the two differ in predicate or language.
    fn likeness(&self, other: &Self) -> Option<f64> {
        if (self.predicate, self.language) != (other.predicate, other.language) {
            return None;
        }
        let shared = self.trigrams.iter().filter(|run| other.trigrams.binary_search(run).is_ok());
        let all = self.trigrams.len() + other.trigrams.len();
        Some(2.0 * shared.count() as f64 / all.max(1) as f64)
    }
}
