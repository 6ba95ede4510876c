//! Finds the namespaces that moved, in whole or in part.
//!
//! If `a:Cat` and `a:Dog` vanish while `b:Cat` and `b:Dog` appear, the namespace `a:` has moved to
//! `b:`. That is one change, and the terms stay the same terms.
//!
//! A name is weak evidence, so a pair about which there are [`Doubts`] is held back. The other
//! sources are heard on it first, and it is carried only if they find nothing better.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::doubts::{Doubts, Judgement};
use super::matcher::Matcher;
use super::table::{Move, MoveId};
use crate::changelog::{Logged, OperationId, operations};
use crate::graph::{Id, Side, Sides, iri};
use crate::model::{Role, lexicon};

/// A local name that appears in more namespaces than this says nothing about which became which.
const MAX_NAMESAKES: usize = 8;
/// Only so many moves take other IRIs along, since each costs a pass over all IRIs.
const MAX_REWRITES: usize = 64;

/// A move that may have happened: two namespaces, and the terms with the same local name in both.
struct Proposal<'a> {
    namespaces: Sides<&'a str>,
    namesakes: Vec<Sides<Id>>,
}

pub(super) fn find_moves(matcher: &mut Matcher<'_>, log: &[Logged]) {
    for (id, Logged { change, .. }) in operations(log) {
        if change.is_namespace_move() {
            let namespaces = Sides { old: &*change.sources[0], new: &*change.targets[0] };
            accept_logged(matcher, namespaces, id);
        }
    }
    let proposals = proposals(matcher);
    let doubts = Doubts::new(matcher, proposals.iter().flat_map(|each| &each.namesakes));
    for Proposal { mut namesakes, .. } in proposals {
        namesakes.retain(|&pair| is_free(matcher, pair));
        if !is_convincing(matcher, &namesakes) {
            continue;
        }
        for (pair, judgement) in namesakes.iter().zip(doubts.judge(matcher, &namesakes)) {
            match judgement {
                Judgement::Same => matcher.carry(*pair),
                Judgement::Doubtful(doubt) => {
                    _ = matcher.held_back.insert((pair.old, pair.new), doubt)
                }
                Judgement::Different => {}
            }
        }
    }
    for index in 0..matcher.identity.moves.len().min(MAX_REWRITES) {
        take_other_iris_along(matcher, MoveId(index));
    }
}

/// Carries the pairs that were held back and are still free. Of rivals, one in use goes before one
/// that is obsolete, and then one of the larger move.
pub(super) fn carry_the_rest(matcher: &mut Matcher<'_>) {
    let namespaces =
        |&(old, new): &(Id, Id)| [old, new].map(|id| iri::split(matcher.terms.iri(id)).0);
    let mut sizes: HashMap<[&str; 2], usize> = HashMap::default();
    for Move { namespaces, terms, .. } in &matcher.identity.moves {
        sizes.insert([&namespaces.old, &namespaces.new], *terms);
    }
    let mut pairs: Vec<(Id, Id)> = matcher.held_back.keys().copied().collect();
    pairs.sort_by_cached_key(|pair @ &(old, new)| {
        let (before, after) = (matcher.old.roles(old), matcher.new.roles(new));
        let size = sizes.get(&namespaces(pair)).copied();
        (
            before.main() != after.main(),
            before.is_obsolete() != after.is_obsolete(),
            Reverse(size),
            *pair,
        )
    });
    for (old, new) in pairs {
        if is_free(matcher, Sides { old, new }) {
            matcher.carry(Sides { old, new });
        }
    }
}

/// If exactly one ontology IRI vanished and one appeared, the ontology was renamed.
pub(super) fn find_ontology_rename(matcher: &mut Matcher<'_>) {
    let identity = &matcher.identity;
    let only_on = Sides::from_fn(|side| -> Vec<Id> {
        let is_only_here = |&id: &Id| {
            matcher.version(side).roles(id).is(Role::Ontology)
                && !matcher.version(side.other()).has(id)
                && identity.new_name(id) == id
                && identity.old_name(id) == id
        };
        matcher.terms.iris().filter(is_only_here).collect()
    });
    if let (&[old], &[new]) = (&only_on.old[..], &only_on.new[..]) {
        matcher.identity.equate(old, new);
        matcher.identity.ontology = Some(Sides { old, new });
    }
}

/// A move that the log states carries every term that has a namesake.
fn accept_logged(matcher: &mut Matcher<'_>, namespaces: Sides<&str>, operation: OperationId) {
    let (id, mut terms) = (MoveId(matcher.identity.moves.len()), 0);
    for old in matcher.unmatched(Side::Old) {
        if let Some(new) = rewritten(matcher, old, namespaces)
            && is_free(matcher, Sides { old, new })
        {
            matcher.identity.add_moved(id, old, new);
            terms += 1;
        }
    }
    let namespaces = Sides::from_fn(|side| namespaces[side].to_owned());
    matcher.identity.moves.push(Move { namespaces, terms, operation: Some(operation) });
}

/// The IRI that has the new beginning in place of the old one, if either version has that IRI.
fn rewritten(matcher: &Matcher<'_>, old: Id, beginnings: Sides<&str>) -> Option<Id> {
    let rest = matcher.terms.iri(old).strip_prefix(beginnings.old)?;
    matcher.terms.find_iri(&format!("{}{rest}", beginnings.new))
}

/// Every move that some pair of unmatched terms speaks for. Those with the most pairs come first,
/// and among equals, those whose namespaces are spelt most alike.
fn proposals<'a>(matcher: &Matcher<'a>) -> Vec<Proposal<'a>> {
    let terms = matcher.terms;
    let mut vanished = matcher.unmatched(Side::Old);
    // Using the terms of another vocabulary in the place of borrowed ones moves nothing of ours.
    vanished.retain(|&id| matcher.is_own(id));
    if vanished.is_empty() {
        return Vec::new();
    }
    let mut appeared: HashMap<&str, Vec<Id>> = HashMap::default();
    for id in matcher.unmatched(Side::New) {
        let (_, name) = iri::split(terms.iri(id));
        appeared.entry(name).or_default().push(id);
    }
    let mut by_namespaces: BTreeMap<(&str, &str), Vec<Sides<Id>>> = BTreeMap::new();
    for old in vanished {
        let (from, name) = iri::split(terms.iri(old));
        let namesakes = appeared.get(name).filter(|namesakes| namesakes.len() <= MAX_NAMESAKES);
        for &new in namesakes.into_iter().flatten() {
            let (to, _) = iri::split(terms.iri(new));
            by_namespaces.entry((from, to)).or_default().push(Sides { old, new });
        }
    }
    let proposal = |((old, new), namesakes)| Proposal { namespaces: Sides { old, new }, namesakes };
    let mut proposals: Vec<_> = by_namespaces.into_iter().map(proposal).collect();
    proposals.sort_by_cached_key(|Proposal { namespaces, namesakes }| {
        let likeness = strsim::normalized_levenshtein(namespaces.old, namespaces.new);
        Reverse((namesakes.len(), (likeness * 1000.0) as usize))
    });
    proposals
}

fn is_free(matcher: &Matcher<'_>, Sides { old, new }: Sides<Id>) -> bool {
    matcher.is_unmatched(old, Side::Old)
        && matcher.is_unmatched(new, Side::New)
        && !matcher.is_forbidden(old, new)
}

/// A move needs two terms, since one alone is a rename. And numbers such as `0000001` recur in
/// unrelated id spaces, so for half of such names or more, the labels must agree too.
fn is_convincing(matcher: &Matcher<'_>, namesakes: &[Sides<Id>]) -> bool {
    let agrees = |pair: &&Sides<Id>| {
        let label = |side: Side| lexicon::label(&matcher.version(side).graph, pair[side], &[]);
        !iri::is_opaque(matcher.terms.iri(pair.old)) || label(Side::Old) == label(Side::New)
    };
    namesakes.len() >= 2 && namesakes.iter().filter(agrees).count() * 2 >= namesakes.len()
}

/// IRIs that are not terms, such as the ontology's own or a web page's, follow a move if their
/// beginning is rewritten in the same way. When `http://a.org/ns/` moves to `https://a.org/ns/`,
/// `http://a.org/logo.png` follows to `https://a.org/logo.png`.
fn take_other_iris_along(matcher: &mut Matcher<'_>, id: MoveId) {
    let namespaces = matcher.identity.moves[id.0].namespaces.clone();
    let backwards = namespaces.old.chars().rev().zip(namespaces.new.chars().rev());
    let shared_end: usize = backwards.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
    let beginnings =
        Sides::from_fn(|side| &namespaces[side][..namespaces[side].len() - shared_end]);

    let versions = Sides::from_fn(|side| matcher.version(side));
    let occurs = |iri: Id, side: Side| {
        versions[side].uses(iri) || versions[side].has(iri) || versions[side].roles(iri).is_merged()
    };
    for old in matcher.terms.iris() {
        let has_gone = occurs(old, Side::Old) && !occurs(old, Side::New);
        if has_gone
            && !versions.old.roles(old).is_term()
            && matcher.identity.new_name(old) == old
            && let Some(new) = rewritten(matcher, old, beginnings)
            && occurs(new, Side::New)
            && !versions.old.has(new)
            && !versions.new.roles(new).is_term()
            && matcher.identity.old_name(new) == new
        {
            matcher.identity.add_moved(id, old, new);
        }
    }
}
