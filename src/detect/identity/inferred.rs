//! Infers renames from how alike the unmatched terms are.
//!
//! Each round scores the likely pairs of a term that vanished and a term that appeared. A pair is a
//! rename if it has enough points, and each of its terms prefers the other by a clear margin.
//!
//! One rename can reveal the next. Once `Cat` is known to be `Feline`, an old child of `Cat` and a
//! new child of `Feline` have a parent in common. So rounds go on until one finds nothing, up to
//! [`MAX_ROUNDS`].

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::links;
use super::matcher::{Match, Matcher};
use super::names::{self, NameChange, Words};
use super::profile::Profile;
use super::score::{Described, Feature, Frequencies, Score, Scorer, UsualNameChanges};
use super::table::Succession;
use crate::change::{Effect, Origin, Suggestion};
use crate::detect::difference::Edit;
use crate::detect::incidental::is_incidental;
use crate::graph::{Id, Side, Sides};
use crate::model::AxiomKind;

/// The points that a rename needs.
const ENOUGH: f64 = 3.0;
/// How far ahead of any rival a rename must be.
const MARGIN: f64 = 0.4;
/// The points that a suggestion needs.
const WORTH_SUGGESTING: f64 = 1.5;
const MAX_ROUNDS: usize = 12;
/// A feature that more new terms have is too common to propose pairs.
const MAX_HOLDERS: usize = 40;
/// Each old term is scored against at most so many new ones.
const MAX_PAIRS: usize = 12;
/// If so many terms appeared, those of a role in which nothing vanished are not described.
const MANY: usize = 2000;

/// The unmatched terms of each side.
type Pool = Sides<Vec<Described>>;

/// A scored pair of a term that vanished and a term that appeared.
struct Pair {
    terms: Sides<Id>,
    /// How the local name changed.
    name_change: Option<NameChange>,
    score: Score,
}

pub(super) fn find(matcher: &mut Matcher<'_>) {
    let Some(mut pool) = describe_unmatched(matcher) else { return };
    let (mut near_misses, mut name_changes) = (Vec::new(), UsualNameChanges::default());
    for _ in 0..MAX_ROUNDS {
        update_links(matcher, &mut pool);
        let renames;
        (renames, near_misses) = choose(score_likely_pairs(matcher, &pool, &name_changes));
        if renames.is_empty() {
            break;
        }
        for Pair { terms: Sides { old, new }, name_change, score } in renames {
            if let Some(name_change) = name_change {
                name_changes.entry(name_change).or_insert_with(|| matcher.name(old).into());
            }
            let rename = Succession::new(Effect::Renames, vec![old], vec![new], Origin::Inferred);
            let confidence = Some(score.confidence());
            matcher.add(Succession { confidence, evidence: score.evidence, ..rename });
        }
        for side in Side::BOTH {
            pool[side].retain(|term| matcher.is_unmatched(term.id, side));
        }
    }
    find_by_synonyms(matcher, &pool.old);

    near_misses.retain(|pair| {
        Side::BOTH.into_iter().all(|side| matcher.is_unmatched(pair.terms[side], side))
    });
    let suggestion = |Pair { terms, score, .. }| Suggestion {
        source: matcher.terms.iri(terms.old).to_owned(),
        target: matcher.terms.iri(terms.new).to_owned(),
        confidence: score.confidence(),
        evidence: score.evidence,
    };
    matcher.identity.suggestions = near_misses.into_iter().map(suggestion).collect();
}

/// None if nothing vanished, which is the usual case.
fn describe_unmatched(matcher: &Matcher<'_>) -> Option<Pool> {
    let describe = |ids: Vec<Id>, side: Side| -> Vec<Described> {
        let (here, there) = (matcher.version(side), matcher.version(side.other()));
        let real = ids.into_par_iter().filter(|&id| !is_incidental(here, id, there, id));
        real.map(|id| Described { id, profile: Profile::of(here, id), links: Vec::new() }).collect()
    };
    let mut vanished = matcher.unmatched(Side::Old);
    // A term that already had a replacement needs no other successor.
    vanished.retain(|&id| matcher.old.replacements(id).is_empty());
    let old = describe(vanished, Side::Old);
    if old.is_empty() {
        return None;
    }
    let mut appeared = matcher.unmatched(Side::New);
    if appeared.len() >= MANY {
        let roles: HashSet<_> = old.iter().map(|term| matcher.old.roles(term.id).main()).collect();
        appeared.retain(|&id| roles.contains(&matcher.new.roles(id).main()));
    }
    Some(Sides { old, new: describe(appeared, Side::New) })
}

/// Works out the links of each term again, with the names that have been matched so far.
fn update_links(matcher: &Matcher<'_>, pool: &mut Pool) {
    for side in Side::BOTH {
        let ids = pool[side].iter().map(|term| term.id).collect();
        let mut links = links::of_terms(matcher, side, &ids);
        for term in &mut pool[side] {
            term.links = links.remove(&term.id).unwrap_or_default();
        }
    }
}

/// Scores each old term against the new terms with which it shares the most rare features.
/// Comparing all with all would take too long for a large ontology.
fn score_likely_pairs(
    matcher: &Matcher<'_>,
    pool: &Pool,
    name_changes: &UsualNameChanges,
) -> Vec<Pair> {
    let features: Sides<Vec<Vec<Feature>>> =
        Sides::from_fn(|side| pool[side].par_iter().map(Described::features).collect());
    let mut frequencies = Frequencies::default();
    for side in Side::BOTH {
        for &feature in features[side].iter().flatten() {
            frequencies.entry(feature).or_default()[side] += 1;
        }
    }
    let mut new_holders: HashMap<Feature, Vec<&Described>> = HashMap::default();
    for (term, own) in pool.new.iter().zip(&features.new) {
        for &feature in own {
            let count = frequencies[&feature];
            if count.old > 0 && count.new as usize <= MAX_HOLDERS {
                new_holders.entry(feature).or_default().push(term);
            }
        }
    }
    let scorer = &Scorer { frequencies: &frequencies, name_changes };
    let pairs = pool.old.par_iter().zip(&features.old).flat_map_iter(|(old, own)| {
        let holders = own.iter().filter_map(|feature| new_holders.get(feature));
        likeliest(matcher, old.id, holders).map(move |new| Pair {
            terms: Sides { old: old.id, new: new.id },
            name_change: NameChange::between(&old.profile.name, &new.profile.name),
            score: scorer.score(old, new),
        })
    });
    pairs.filter(|pair| pair.score.points >= WORTH_SUGGESTING).collect()
}

/// The new terms to score an old one against. Each of its features has a thousand votes, which are
/// shared among the new terms that have that feature too.
fn likeliest<'a>(
    matcher: &Matcher<'_>,
    old: Id,
    holders_by_feature: impl Iterator<Item = &'a Vec<&'a Described>>,
) -> std::vec::IntoIter<&'a Described> {
    let mut votes: HashMap<Id, (&Described, usize)> = HashMap::default();
    for holders in holders_by_feature {
        for &new in holders {
            votes.entry(new.id).or_insert((new, 0)).1 += 1000 / holders.len();
        }
    }
    let may_match = |new: Id| have_same_role(matcher, old, new) && !matcher.is_forbidden(old, new);
    let mut ranked: Vec<_> = votes.into_values().filter(|(new, _)| may_match(new.id)).collect();
    ranked.sort_unstable_by_key(|&(new, votes)| (Reverse(votes), new.id));
    ranked.into_iter().take(MAX_PAIRS).map(|(new, _)| new).collect::<Vec<_>>().into_iter()
}

fn have_same_role(matcher: &Matcher<'_>, old: Id, new: Id) -> bool {
    matcher.old.roles(old).main() == matcher.new.roles(new).main()
}

/// Splits the pairs into the renames, and the best near miss of each old term.
fn choose(mut pairs: Vec<Pair>) -> (Vec<Pair>, Vec<Pair>) {
    pairs.sort_by(|a, b| {
        let by_terms = (a.terms.old, a.terms.new).cmp(&(b.terms.old, b.terms.new));
        b.score.points.total_cmp(&a.score.points).then(by_terms)
    });
    // For each term, the points of all its pairs, the most first.
    let mut rankings = Sides::<HashMap<Id, Vec<f64>>>::default();
    for pair in &pairs {
        for side in Side::BOTH {
            rankings[side].entry(pair.terms[side]).or_default().push(pair.score.points);
        }
    }
    let is_clear_best = |pair: &Pair, side: Side| match rankings[side][&pair.terms[side]][..] {
        [best, second, ..] => pair.score.points == best && best - second >= MARGIN,
        _ => true,
    };
    let (renames, mut near_misses): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|pair| {
        pair.score.points >= ENOUGH && Side::BOTH.into_iter().all(|side| is_clear_best(pair, side))
    });
    let mut seen = HashSet::default();
    near_misses.retain(|pair| seen.insert(pair.terms.old));
    (renames, near_misses)
}

/// A term that vanished, and whose name has newly become a synonym of other terms, was merged into
/// that term or split between those terms.
fn find_by_synonyms(matcher: &mut Matcher<'_>, vanished: &[Described]) {
    let mut by_name: HashMap<&Words, HashSet<Id>> = HashMap::default();
    for term in vanished {
        for name in term.profile.names() {
            by_name.entry(name).or_default().insert(term.id);
        }
    }
    let found = |edit: &Edit| {
        let (literal, synonym) = (edit.named_object(matcher.terms)?, edit.text(matcher.terms)?);
        let bearers = by_name.get(&names::words(&synonym.text)).filter(|all| all.len() == 1)?;
        let (source, target) = (*bearers.iter().next()?, edit.resource);
        let said_before = matcher.old.graph.about(matcher.identity.old_name(target));
        let had_the_text = said_before.iter().any(|&[_, _, object]| object == literal);
        if had_the_text || !have_same_role(matcher, source, target) {
            return None;
        }
        let (text, name) = (synonym.text, matcher.name(target));
        let evidence = format!("the old name \"{text}\" is now a synonym of {name}");
        Some(Match { source, target, evidence: Some(evidence) })
    };
    let edits = matcher.edits.all().par_iter();
    let synonyms = edits.filter(|edit| edit.is_added() && edit.kind == AxiomKind::Synonym);
    let matches = synonyms.filter_map(found).collect();
    matcher.add_matches(matches, Origin::Inferred);
}
