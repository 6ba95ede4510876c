//! The terms that might stand in for a deleted or obsolete one. They are shown with their reasons, and never
//! applied.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::matcher::Matcher;
use super::profile::Profile;
use super::score::{Described, Score};
use super::twins::Twins;
use super::uses::Uses;
use crate::change::{Effect, Suggestion};
use crate::graph::{Id, Side, Sides};
use crate::model::AxiomKind;
use crate::prose;

const MAX_CANDIDATES: usize = 3;
/// Only the nearest ancestors of a deleted term are looked at.
const MAX_ANCESTORS: usize = 24;

/// The points of a candidate, on the scale of those for a rename.
const FOR_ANCESTOR: f64 = 1.0;
const FOR_ITS_NAME: f64 = 1.8;
const FOR_INVERSE: f64 = 2.2;
const FOR_ANY_USE: f64 = 1.0;
const FOR_ALL_USES: f64 = 1.5;
/// A candidate never looks as sure as a rename.
const MOST: f64 = 2.9;

/// The candidates of one term, by their new names.
type Candidates = BTreeMap<Id, Score>;

/// Up to three suggestions for each of the `deleted` terms, the likeliest first. `near_misses` are
/// the pairs that were scored and not taken for renames.
pub(super) fn suggest(
    matcher: &Matcher<'_>,
    deleted: &[Described],
    near_misses: Vec<(Sides<Id>, Score)>,
    uses: &HashMap<Id, Uses>,
    twins: &Twins,
) -> Vec<Suggestion> {
    let mut by_source: HashMap<Id, Candidates> = HashMap::default();
    // A later round knows more than an earlier one, and replaces its score.
    for (pair, score) in near_misses {
        by_source.entry(pair.old).or_default().insert(pair.new, score);
    }
    for (source, inverse) in matcher.stated_pairs(Side::Old, AxiomKind::Inverse) {
        let Some(target) = matcher.successor(inverse) else { continue };
        let reason = "it was stated to be its inverse, so subject and object would swap".to_owned();
        offer(by_source.entry(source).or_default(), target, FOR_INVERSE, reason);
    }
    let mut suggestions = Vec::new();
    for term in deleted {
        let mut candidates = by_source.remove(&term.id).unwrap_or_default();
        offer_twins(twins.of_term(term.id), &mut candidates);
        if let Some(uses) = uses.get(&term.id) {
            offer_takers(uses, &mut candidates);
        }
        let parent = offer_ancestors(matcher, term, &mut candidates);
        suggestions.extend(best_of(matcher, term.id, candidates, parent));
    }
    suggestions
}

/// A term that became obsolete with no replacement is offered the terms in use that have its name.
pub(super) fn suggest_for_obsolete(matcher: &mut Matcher<'_>) {
    let successions = matcher.identity.successions.iter();
    let obsoletions =
        successions.filter(|it| it.effect == Effect::Obsoletes && it.targets.is_empty());
    let sources = obsoletions.flat_map(|obsoletion| obsoletion.sources.iter().copied());
    let sources: Vec<Id> = sources.filter(|&source| matcher.is_own(source)).collect();
    let twins = Twins::of(matcher, sources.iter().copied());
    for source in sources {
        let mut candidates = Candidates::new();
        offer_twins(twins.of_term(source), &mut candidates);
        let suggestions = best_of(matcher, source, candidates, None);
        matcher.identity.suggestions.extend(suggestions);
    }
}

/// The nearest `parent` is always true of the term's instances, so it keeps a place.
fn best_of(
    matcher: &Matcher<'_>,
    source: Id,
    mut candidates: Candidates,
    parent: Option<Id>,
) -> Vec<Suggestion> {
    candidates.retain(|&target, _| matcher.may_succeed(source, target));
    let mut ranked: Vec<(Id, Score)> = candidates.into_iter().collect();
    ranked.sort_by(|a, b| b.1.points.total_cmp(&a.1.points));
    if let Some(rank) = ranked.iter().position(|(target, _)| Some(*target) == parent) {
        ranked.swap(rank, rank.min(MAX_CANDIDATES - 1));
    }
    let suggestion = |(target, score): (Id, Score)| Suggestion {
        source: matcher.terms.iri(source).to_owned(),
        target: matcher.terms.iri(target).to_owned(),
        confidence: Score::confidence(score.points.min(MOST)),
        evidence: score.evidence,
    };
    ranked.into_iter().take(MAX_CANDIDATES).map(suggestion).collect()
}

fn offer_twins(twins: &[Id], candidates: &mut Candidates) {
    for &twin in twins {
        let points = MOST / (twins.len() as f64).sqrt();
        // A near miss has said so already.
        let first =
            || Score { evidence: vec!["it has the same name".to_owned()], ..Score::default() };
        let score = candidates.entry(twin).or_insert_with(first);
        score.points = score.points.max(points);
    }
}

fn offer(candidates: &mut Candidates, target: Id, points: f64, reason: String) {
    let score = candidates.entry(target).or_default();
    score.points = score.points.max(points);
    if !score.evidence.contains(&reason) {
        score.evidence.push(reason);
    }
}

fn offer_takers(uses: &Uses, candidates: &mut Candidates) {
    let all = prose::counted(uses.total, "use");
    for (&target, taken) in &uses.takers {
        let points =
            FOR_ANY_USE + FOR_ALL_USES * (taken.count() as f64 / uses.total as f64).min(1.0);
        let who = if taken.directly.is_empty() { "its inverse" } else { "it" };
        let reason = format!("{who} took the place of the old term in {} of {all}", taken.count());
        offer(candidates, target, points, reason);
    }
}

/// Offers the nearest ancestor that lives on, and those further up that are named like the term.
/// Gives the nearest.
fn offer_ancestors(
    matcher: &Matcher<'_>,
    term: &Described,
    candidates: &mut Candidates,
) -> Option<Id> {
    let hierarchy = matcher.old.hierarchy();
    let parents: Vec<Id> = hierarchy.parents(term.id).collect();
    // Of several parents that live on, the one with the closest name counts as the nearest.
    let mut nearest: Option<(Id, f64)> = None;
    for ancestor in hierarchy.ancestors(term.id).take(MAX_ANCESTORS) {
        let Some(target) = matcher.successor(ancestor) else { continue };
        let likeness = term.profile.likeness_of_names(&Profile::of(matcher.old, ancestor));
        let is_parent = parents.contains(&ancestor);
        let reason = match nearest {
            _ if is_parent => "it was the parent of the old term",
            None => "it is the nearest ancestor of the old term that is still there",
            Some(_) if likeness >= 0.5 => "it was an ancestor of the old term, with a like name",
            Some(_) => continue,
        };
        if nearest.is_none_or(|(_, best)| is_parent && likeness > best) {
            nearest = Some((target, likeness));
        }
        offer(candidates, target, FOR_ANCESTOR + FOR_ITS_NAME * likeness, reason.to_owned());
    }
    nearest.map(|(target, _)| target)
}
