//! Finds the namespaces that moved, in whole or in part: terms that went from one and came in another under their names.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{Identity, Move};
use crate::changelog::Logged;
use crate::detect::step::Step;
use crate::graph::{Id, iri};
use crate::model::lexicon;

/// A name in more namespaces than this says nothing about which became which.
const MAX_NAMESAKES: usize = 8;

pub(super) fn find(identity: &mut Identity, step: &Step<'_>, log: &[Logged]) {
    for (index, operation) in
        log.iter().enumerate().filter(|(_, operation)| operation.change.is_namespace_move())
    {
        let (old, new) = (&operation.change.sources[0], &operation.change.targets[0]);
        let moved = |id: Id| {
            Some((
                id,
                step.terms.find_iri(&format!("{new}{}", step.terms.iri(id).strip_prefix(old)?))?,
            ))
        };
        let pairs: Vec<(Id, Id)> =
            identity.unexplained(step, false).into_iter().filter_map(moved).collect();
        apply(
            identity,
            step,
            Move { old: old.clone(), new: new.clone(), terms: 0, logged: Some(index) },
            &pairs,
        );
    }
    let went = identity.unexplained(step, false);
    let mut came: HashMap<&str, Vec<Id>> = HashMap::default();
    for id in if went.is_empty() { Vec::new() } else { identity.unexplained(step, true) } {
        came.entry(iri::split(step.terms.iri(id)).1).or_default().push(id);
    }
    let mut candidates: BTreeMap<(&str, &str), Vec<(Id, Id)>> = BTreeMap::new();
    for old in went {
        let (namespace, name) = iri::split(step.terms.iri(old));
        for &new in came
            .get(name)
            .filter(|namesakes| namesakes.len() <= MAX_NAMESAKES)
            .into_iter()
            .flatten()
        {
            candidates
                .entry((namespace, iri::split(step.terms.iri(new)).0))
                .or_default()
                .push((old, new));
        }
    }
    let mut candidates: Vec<_> = candidates.into_iter().collect();
    let likeness =
        |(old, new): (&str, &str)| (strsim::normalized_levenshtein(old, new) * 1000.0) as usize;
    candidates.sort_by_cached_key(|(namespaces, pairs)| {
        std::cmp::Reverse((pairs.len(), likeness(*namespaces)))
    });
    for ((old, new), mut pairs) in candidates {
        pairs.retain(|&pair| is_open(identity, step, pair));
        // One term alone is a rename. And numbers recur in unrelated id spaces, so for those the labels must agree.
        let agreeing = pairs.iter().filter(|&&(old, new)| {
            let label = |id: Id, added: bool| lexicon::label(&step.side(added).graph, id, &[]);
            !iri::is_opaque(step.terms.iri(old)) || label(old, false) == label(new, true)
        });
        if pairs.len() >= 2 && agreeing.count() * 2 >= pairs.len() {
            apply(
                identity,
                step,
                Move { old: old.to_owned(), new: new.to_owned(), terms: 0, logged: None },
                &pairs,
            );
        }
    }
    carry_references(identity, step);
}

fn is_open(identity: &Identity, step: &Step<'_>, (old, new): (Id, Id)) -> bool {
    identity.is_unexplained(step, old, false)
        && identity.is_unexplained(step, new, true)
        && !identity.forbidden.contains(&(old, new))
}

fn apply(identity: &mut Identity, step: &Step<'_>, mut namespace_move: Move, pairs: &[(Id, Id)]) {
    for &(old, new) in pairs {
        if is_open(identity, step, (old, new)) {
            carry(identity, identity.moves.len(), old, new);
            namespace_move.terms += 1;
        }
    }
    identity.moves.push(namespace_move);
}

fn carry(identity: &mut Identity, index: usize, old: Id, new: Id) {
    identity.equate(old, new);
    identity.moved.push((old, new));
    identity.moved_by.insert(old, index);
}

/// IRIs that are not terms, such as the ontology's own or a web page's, follow a move that rewrites their beginning.
/// When `http://a.org/` becomes `https://a.org/`, that beginning is `http`.
fn carry_references(identity: &mut Identity, step: &Step<'_>) {
    let rewrites = identity.moves.iter().take(64).map(|Move { old, new, .. }| {
        let shared: usize = old
            .chars()
            .rev()
            .zip(new.chars().rev())
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len_utf8())
            .sum();
        (old[..old.len() - shared].to_owned(), new[..new.len() - shared].to_owned())
    });
    let is_in = |id: Id, added: bool| {
        step.side(added).uses(id)
            || step.side(added).has(id)
            || step.side(added).roles(id).is_merged()
    };
    for (index, (from, to)) in rewrites.collect::<Vec<_>>().into_iter().enumerate() {
        for old in step
            .terms
            .iris()
            .filter(|&id| is_in(id, false) && !step.new.has(id) && !step.old.roles(id).is_term())
        {
            let new = step
                .terms
                .iri(old)
                .strip_prefix(&from)
                .and_then(|rest| step.terms.find_iri(&format!("{to}{rest}")));
            let is_free = |&new: &Id| {
                is_in(new, true)
                    && !step.old.has(new)
                    && identity.former(new) == new
                    && !step.new.roles(new).is_term()
            };
            if let Some(new) =
                new.filter(is_free).filter(|_| identity.same(old) == old && !is_in(old, true))
            {
                carry(identity, index, old, new);
            }
        }
    }
}
