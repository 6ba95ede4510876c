//! Whether a new property runs the same way as an old one, or the other way round.
//!
//! Data is moved along a rename as it stands, and along an inversion with subject and object
//! swapped. A mistake would make the data say the reverse, so in doubt neither is claimed.

use super::matcher::Matcher;
use super::uses::Taken;
use crate::graph::{Id, Side, Sides};
use crate::model::{AxiomKind, Statement};

/// What the axioms of two properties say about their direction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Unknown,
    Same,
    /// The uses of the old property now have the inverse of the new one.
    InvertedInUses,
    /// The domain has become the range, or the range the domain.
    SwappedEnds,
    Conflicting,
}

pub(super) fn between(matcher: &Matcher<'_>, pair: Sides<Id>, taken: Option<&Taken>) -> Direction {
    let [domains, ranges] = [AxiomKind::Domain, AxiomKind::Range]
        .map(|end| Sides::from_fn(|side| classes_at(matcher, side, pair[side], end)));
    let agree = |old: &[u64], new: &[u64]| !old.is_empty() && old == new;
    let kept = agree(&domains.old, &domains.new) || agree(&ranges.old, &ranges.new);
    let swapped = agree(&domains.old, &ranges.new) || agree(&ranges.old, &domains.new);
    // A property from a class to itself has its ends both kept and swapped, which tells nothing.
    let (ends_kept, ends_swapped) = (kept && !swapped, swapped && !kept);
    let is_used_directly = taken.is_some_and(|taken| !taken.directly.is_empty());
    let is_used_inverted = taken.is_some_and(|taken| !taken.as_inverse.is_empty());
    match (ends_kept || is_used_directly, is_used_inverted, ends_swapped) {
        (false, false, false) => Direction::Unknown,
        (true, false, false) => Direction::Same,
        (false, true, _) => Direction::InvertedInUses,
        (false, false, true) => Direction::SwappedEnds,
        (true, ..) => Direction::Conflicting,
    }
}

/// The sorted keys of a property's domains or ranges, with new names.
fn classes_at(matcher: &Matcher<'_>, side: Side, property: Id, end: AxiomKind) -> Vec<u64> {
    let model = matcher.version(side);
    let new_name = |id: Id| side.pick(matcher.identity.new_name(id), id);
    let stated = Statement::about(&model.graph, property);
    let at_end = stated.filter(|statement| AxiomKind::of(statement, model) == end);
    let mut keys: Vec<u64> = at_end.map(|said| said.object.key(matcher.terms, &new_name)).collect();
    keys.sort_unstable();
    keys
}
