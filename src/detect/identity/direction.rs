//! Whether a new property runs the same way as an old one, or the other way round.
//!
//! Data is moved along a rename as it stands, and along an inversion with subject and object
//! swapped. A mistake would make the data say the reverse, so in doubt neither is claimed.

use super::matcher::Matcher;
use super::uses::Taken;
use crate::graph::{Id, Side, Sides, Triple};
use crate::model::{AxiomKind, Expr, Root, Statement};

/// Only so many classes of one domain or range are compared.
const MAX_CLASSES: usize = 64;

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
    /// The domain or the range is a class that is neither above nor under the old one.
    OtherEnds,
}

impl Direction {
    pub(super) fn may_be_same(self) -> bool {
        matches!(self, Self::Unknown | Self::Same | Self::OtherEnds)
    }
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
        (_, false, false) if !is_used_directly && has_other_ends(matcher, pair) => {
            Direction::OtherEnds
        }
        (false, false, false) => Direction::Unknown,
        (true, false, false) => Direction::Same,
        (false, true, _) => Direction::InvertedInUses,
        (false, false, true) => Direction::SwappedEnds,
        (true, ..) => Direction::Conflicting,
    }
}

/// Whether the new property may be used wherever the old one could, by their domains and ranges.
pub(super) fn fits_within(matcher: &Matcher<'_>, pair: Sides<Id>) -> bool {
    [AxiomKind::Domain, AxiomKind::Range].into_iter().all(|end| {
        let Sides { old, new } = named_at(matcher, pair, end);
        let is_taken_in =
            |&class: &Id| new.iter().any(|&wider| matcher.new.hierarchy().is_within(class, wider));
        new.is_empty() || (!old.is_empty() && old.iter().all(is_taken_in))
    })
}

/// A class that has gone tells nothing, since it may yet turn out to be the new one.
fn has_other_ends(matcher: &Matcher<'_>, pair: Sides<Id>) -> bool {
    let hierarchy = matcher.new.hierarchy();
    [AxiomKind::Domain, AxiomKind::Range].into_iter().any(|end| {
        let Sides { old, new } = named_at(matcher, pair, end);
        let is_apart = |&class: &Id| {
            let is_related = |&other: &Id| {
                hierarchy.is_within(class, other) || hierarchy.is_within(other, class)
            };
            matcher.new.has(class) && !new.iter().any(is_related)
        };
        !old.is_empty() && !new.is_empty() && old.iter().all(is_apart)
    })
}

/// The classes that are named in the domains or ranges of both, by their new names.
fn named_at(matcher: &Matcher<'_>, pair: Sides<Id>, end: AxiomKind) -> Sides<Vec<Id>> {
    Sides::from_fn(|side| {
        let mut named = Vec::new();
        for statement in statements_at(matcher, side, pair[side], end) {
            statement.object.walk(&mut |id| named.push(id));
        }
        named.retain(|&id| matcher.terms.is_iri(id) && matcher.terms.vocab(id).is_none());
        named.truncate(MAX_CLASSES);
        let renamed = |id: Id| side.pick(matcher.identity.successor(id).unwrap_or(id), id);
        named.into_iter().map(renamed).collect()
    })
}

fn statements_at<'a>(
    matcher: &Matcher<'a>,
    side: Side,
    property: Id,
    end: AxiomKind,
) -> impl Iterator<Item = Statement> + use<'a> {
    let model = matcher.version(side);
    // Reading a statement is costly, so the predicate is looked at first.
    let is_at_end = move |triple: &&Triple| {
        AxiomKind::of_predicate(model.terms(), triple[1], &Expr::Term(triple[2])) == Some(end)
    };
    let triples = model.graph.about(property).iter().filter(is_at_end);
    triples.map(|&triple| Statement::new(&model.graph, Root::Triple(triple)))
}

/// The sorted keys of a property's domains or ranges, with new names.
fn classes_at(matcher: &Matcher<'_>, side: Side, property: Id, end: AxiomKind) -> Vec<u64> {
    let new_name = |id: Id| side.pick(matcher.identity.new_name(id), id);
    let at_end = statements_at(matcher, side, property, end);
    let mut keys: Vec<u64> = at_end.map(|said| said.object.key(matcher.terms, &new_name)).collect();
    keys.sort_unstable();
    keys
}
