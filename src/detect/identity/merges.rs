//! Infers the merges and splits that nobody declared, from where a vanished term's equivalences,
//! words and uses went. Unlike a rename, a merge may lead to a term that was already there.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::matcher::{Match, Matcher};
use super::names::{self, Words};
use super::profile::{self, Profile};
use super::score::Described;
use super::uses::Uses;
use super::wording::WORDS_IN_DEFINITION;
use crate::change::Origin;
use crate::graph::{Id, Side};
use crate::model::{AxiomKind, Role};
use crate::prose;

/// If nothing else speaks for a merge, so many uses must have gone to one term.
const USES_FOR_MERGE: usize = 3;
/// A part of a split must have taken so many uses, unless it is named after the whole.
const USES_FOR_PART: usize = 2;
const MAX_PARTS: usize = 4;

/// Which equivalents a term may be merged into. One that is borrowed may be a mere mapping, and a
/// term with a namesake may have moved, so those count only once no rename has been found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equivalents {
    Own,
    Any,
}

/// A term that the old version calls equivalent to one that lives on has been merged into that one.
pub(super) fn by_old_equivalence(matcher: &mut Matcher<'_>, allowed: Equivalents) {
    let equivalences = |side| matcher.stated_pairs(side, AxiomKind::Equivalence).into_iter();
    // If a new term has the same equivalent, the old one may just have been renamed to it.
    let has_appeared = |&(term, _): &(Id, Id)| matcher.is_unmatched(term, Side::New);
    let contested: HashSet<Id> =
        equivalences(Side::New).filter(has_appeared).map(|(_, other)| other).collect();
    let held_back: HashSet<Id> = matcher.held_back.keys().map(|&(old, _)| old).collect();
    let mut matches = Vec::new();
    for (source, other) in equivalences(Side::Old) {
        if matcher.needs_successor(source)
            && (allowed == Equivalents::Any || !held_back.contains(&source))
            && let Some(target) = matcher.successor(other)
            && (allowed == Equivalents::Any || matcher.is_own(target))
            && !contested.contains(&target)
        {
            let (name, other) = (matcher.name(source), matcher.name(other));
            let evidence = Some(format!("{name} was equivalent to {other}"));
            matches.push(Match { source, target, evidence });
        }
    }
    // Several equivalents all mean the same, so any one of them will do, and it is no split.
    matches.sort_by_key(|found| (found.source, !matcher.is_own(found.target), found.target));
    matches.dedup_by_key(|found| found.source);
    matcher.add_matches(matches, Origin::Declared);
}

/// A term was merged into the term that gained its name or its definition. If several terms gained
/// its name as a synonym, it was split between them.
pub(super) fn by_words(matcher: &mut Matcher<'_>, vanished: &[Described]) {
    let mut by_name: HashMap<&Words, BTreeSet<Id>> = HashMap::default();
    let mut by_text: HashMap<u64, BTreeSet<Id>> = HashMap::default();
    for Described { id, profile, .. } in vanished {
        profile.names().for_each(|name| _ = by_name.entry(name).or_default().insert(*id));
        profile.texts.iter().for_each(|&text| _ = by_text.entry(text).or_default().insert(*id));
    }
    let (mut by_synonym, mut by_definition) = (Vec::new(), Vec::new());
    for edit in matcher.edits.all().iter().filter(|edit| edit.is_added() && !edit.annotates_axiom())
    {
        let (target, Some(literal)) = (edit.resource, edit.text(matcher.terms)) else { continue };
        // Whether a new term with the same words is a rename has been decided already.
        let was_there = !matcher.is_unmatched(target, Side::New);
        let (what, found) = match edit.kind {
            AxiomKind::Synonym => ("is now a synonym of", &mut by_synonym),
            AxiomKind::Label if was_there => ("is now the label of", &mut by_synonym),
            AxiomKind::Definition if was_there => ("", &mut by_definition),
            _ => continue,
        };
        let words = names::words(&literal.text);
        let bearers = match edit.kind {
            AxiomKind::Definition if words.len() < WORDS_IN_DEFINITION => None,
            AxiomKind::Definition => by_text.get(&profile::hash_of_text(&words)),
            _ => by_name.get(&words),
        };
        let Some(&source) = bearers.filter(|all| all.len() == 1).and_then(BTreeSet::first) else {
            continue;
        };
        if matcher.may_succeed(source, target) && !had_words(matcher, target, &words) {
            let name = matcher.name(target);
            let evidence = match edit.kind {
                AxiomKind::Definition => format!("its definition is now that of {name}"),
                _ => format!("the old name \"{}\" {what} {name}", literal.text),
            };
            found.push(Match { source, target, evidence: Some(evidence) });
        }
    }
    matcher.add_matches(by_synonym, Origin::Inferred);
    // A definition that several terms gained is boilerplate.
    by_definition.sort();
    let alone = by_definition.chunk_by(|a, b| a.source == b.source).filter(|same| same.len() == 1);
    let alone = alone.flatten().filter(|found| matcher.needs_successor(found.source));
    matcher.add_matches(alone.cloned().collect(), Origin::Inferred);
}

/// Whether the term had these words in the old version already, under any predicate.
fn had_words(matcher: &Matcher<'_>, term: Id, words: &Words) -> bool {
    let said = matcher.old.graph.about(matcher.identity.old_name(term));
    let mut texts = said.iter().filter_map(|&[_, _, object]| matcher.terms.literal(object));
    texts.any(|text| names::words(&text.text) == *words)
}

/// A property was merged into one that took all its uses, if that alone has a name like its own:
/// `offerValidFrom` into `validFrom`. The target must be new, so that both came of one redesign.
pub(super) fn by_uses_and_name(
    matcher: &mut Matcher<'_>,
    vanished: &[Described],
    uses: &HashMap<Id, Uses>,
) {
    let mut matches = Vec::new();
    for term in vanished.iter().filter(|term| matcher.needs_successor(term.id)) {
        let is_property = matcher.old.roles(term.id).main() == Some(Role::Property);
        let Some(uses) = uses.get(&term.id).filter(|_| is_property) else { continue };
        let mut heirs = takers(matcher, term, uses);
        heirs.retain(|heir| {
            heir.uses >= uses.total && (heir.is_named_after_it || heir.is_its_short_name)
        });
        if let [Taker { id: target, .. }] = heirs[..]
            && !matcher.old.has(target)
        {
            let evidence =
                format!("{} has a like name, and took all its uses", matcher.name(target));
            matches.push(Match { source: term.id, target, evidence: Some(evidence) });
        }
    }
    matcher.add_matches(matches, Origin::Inferred);
}

/// A term whose uses all went to one other was merged into it. If they were divided among a few new
/// terms, it was split.
pub(super) fn by_uses(matcher: &mut Matcher<'_>, vanished: &[Described], uses: &HashMap<Id, Uses>) {
    let mut matches = Vec::new();
    for term in vanished.iter().filter(|term| matcher.needs_successor(term.id)) {
        let Some(uses) = uses.get(&term.id) else { continue };
        let takers = takers(matcher, term, uses);
        let covered: HashSet<_> = takers
            .iter()
            .flat_map(|taker| &uses.takers[&taker.id].directly)
            .map(|each| each.old)
            .collect();
        let taken: usize = takers.iter().map(|taker| taker.uses).sum();
        // Each use must have gone to exactly one of the takers.
        if covered.len() != uses.total || taken != uses.total {
            continue;
        }
        let is_part = |taker: &Taker| {
            matcher.is_unmatched(taker.id, Side::New)
                && (taker.uses >= USES_FOR_PART || taker.is_named_after_it)
        };
        let is_convincing = match &takers[..] {
            [only] => only.uses >= USES_FOR_MERGE && uses.has_several_users,
            parts => parts.len() <= MAX_PARTS && parts.iter().all(is_part),
        };
        matches.extend(takers.iter().filter(|_| is_convincing).map(|taker| {
            let (name, all) = (matcher.name(taker.id), prose::counted(uses.total, "use"));
            let evidence = Some(format!("{name} took its place in {} of its {all}", taker.uses));
            Match { source: term.id, target: taker.id, evidence }
        }));
    }
    matcher.add_matches(matches, Origin::Inferred);
}

struct Taker {
    id: Id,
    uses: usize,
    /// Whether its name has all the words of the vanished term's, as `IndoorPool` has of `Pool`.
    is_named_after_it: bool,
    /// The reverse.
    is_its_short_name: bool,
}

/// The terms that took some of a term's uses, and could be what it became.
fn takers(matcher: &Matcher<'_>, term: &Described, uses: &Uses) -> Vec<Taker> {
    let mut takers = Vec::new();
    for (&id, taken) in &uses.takers {
        // When a class is deleted, its children usually go up to its parent. That is no merge.
        let is_above = matcher.old.hierarchy().is_within(term.id, matcher.identity.old_name(id));
        if is_above || taken.directly.is_empty() || !matcher.may_succeed(term.id, id) {
            continue;
        }
        let other = Profile::of(matcher.new, id);
        let pairs = || term.profile.pairs_of_names(&other);
        if !pairs().any(|(a, b)| names::are_opposed(a, b) || names::differ_in_voice(a, b))
            && !term.profile.differs_in_values(&other)
        {
            takers.push(Taker {
                id,
                uses: taken.directly.len(),
                is_named_after_it: pairs().any(|(a, b)| names::is_within(a, b)),
                is_its_short_name: pairs().any(|(a, b)| names::is_within(b, a)),
            });
        }
    }
    takers
}
