//! Infers renames and inversions from how alike the unmatched terms are.
//!
//! Each round scores the likely pairs of a term that vanished and a term that appeared. A pair is a
//! rename if it has enough points, and each of its terms prefers the other by a clear margin. A few
//! old terms that fit one new term equally well were merged into it.
//!
//! One rename can reveal the next. Once `Cat` is known to be `Feline`, an old child of `Cat` and a
//! new child of `Feline` have a parent in common. So rounds go on until one finds nothing, up to
//! [`MAX_ROUNDS`].

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::matcher::{Doubt, Matcher};
use super::merges::Equivalents;
use super::names::NameChange;
use super::profile::{Background, Profile};
use super::score::{
    Circumstances, Described, Feature, Frequencies, Relation, Score, Scorer, UsualNameChanges,
};
use super::table::{Manner, Succession};
use super::tuning::Tuning;
use super::twins::Twins;
use super::uses::{self, Uses};
use super::{candidates, codes, direction, links, merges, namespaces};
use crate::change::{Effect, Origin};
use crate::detect::incidental::is_incidental;
use crate::graph::{Id, Side, Sides};
use crate::model::Role;

/// A change of name is usual once a rename makes it, or so many pairs that prefer each other.
const PAIRS_FOR_USUAL_CHANGE: usize = 3;
/// A change of the last word needs more, since a `TemperatureAlarm` is no `Temperature`.
const PAIRS_FOR_USUAL_CHANGE_OF_HEAD: usize = 4;
/// The points that a pair needs to count towards that.
const PLAUSIBLE: f64 = 1.5;
/// The points that a suggestion needs.
const WORTH_SUGGESTING: f64 = 0.8;
/// More old terms that all fit one new term are a family that it resembles, and not a merge.
const MAX_MERGED: usize = 3;
/// Old terms fit a new term about equally well if their points differ by less.
const SPREAD_OF_MERGE: f64 = 1.0;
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
    /// How the local name changed, unless that is to count for nothing.
    name_change: Option<NameChange>,
    score: Score,
}

/// What all the rounds of one step share.
struct Search {
    tuning: Tuning,
    background: Background,
    pool: Pool,
    name_changes: UsualNameChanges,
    /// The uses of the vanished terms, as the last round saw them.
    uses: HashMap<Id, Uses>,
    near_misses: Vec<(Sides<Id>, Score)>,
    /// The old terms whose first choice went to another term. A family of them would otherwise all
    /// fall on their second choices, and make that look like a usual change of name.
    outbid: HashSet<Id>,
}

pub(super) fn find(matcher: &mut Matcher<'_>, tuning: Tuning) {
    if !matcher.terms.iris().any(|id| matcher.needs_successor(id)) {
        return namespaces::carry_the_rest(matcher);
    }
    merges::by_old_equivalence(matcher, Equivalents::Own);
    let background = Background::of(matcher.old, matcher.new);
    let mut search = Search {
        tuning,
        pool: describe_unmatched(matcher, &background),
        background,
        name_changes: UsualNameChanges::default(),
        uses: HashMap::default(),
        near_misses: Vec::new(),
        outbid: HashSet::default(),
    };
    for _ in 0..MAX_ROUNDS {
        if !search.run_round(matcher) {
            break;
        }
    }
    let Search { pool: Sides { old: mut vanished, .. }, uses, near_misses, .. } = search;
    let twins = Twins::of(matcher, vanished.iter().map(|term| term.id));
    twins.merge(matcher, &vanished, &uses);
    merges::by_uses_and_name(matcher, &vanished, &uses);
    namespaces::carry_the_rest(matcher);
    // The equivalent of a vanished term may itself have been renamed.
    merges::by_old_equivalence(matcher, Equivalents::Any);
    vanished.retain(|term| matcher.needs_successor(term.id));
    merges::by_words(matcher, &vanished);
    merges::by_uses(matcher, &vanished, &uses);
    vanished.retain(|term| matcher.needs_successor(term.id));
    matcher.identity.suggestions =
        candidates::suggest(matcher, &vanished, near_misses, &uses, &twins);
}

/// Gives each inversion, inferred or logged, the edits that only follow it.
pub(super) fn find_followers_of_inverses(matcher: &mut Matcher<'_>) {
    let successions = matcher.identity.successions.iter();
    let inversions = successions.filter(|each| matches!(each.manner, Manner::Inverse { .. }));
    let sources: HashSet<Id> = inversions.flat_map(|each| each.sources.clone()).collect();
    if sources.is_empty() {
        return;
    }
    let uses = uses::of_terms(matcher, &sources);
    for Succession { manner, sources, targets, .. } in &mut matcher.identity.successions {
        if let (Manner::Inverse { followers }, [source], [target]) =
            (manner, &sources[..], &targets[..])
            && let Some(taken) = uses.get(source).and_then(|uses| uses.takers.get(target))
        {
            followers.extend(taken.as_inverse.iter().flat_map(|edits| [edits.old, edits.new]));
        }
    }
}

impl Search {
    /// Says whether it learnt anything that another round could build on.
    fn run_round(&mut self, matcher: &mut Matcher<'_>) -> bool {
        update_links(matcher, &mut self.pool);
        self.uses = uses::of_terms(matcher, &self.pool.old.iter().map(|term| term.id).collect());
        let pairs = score_likely_pairs(matcher, self);
        let rankings = Rankings::of(&pairs);
        let has_learnt = self.learn_name_changes(matcher, &pairs, &rankings);

        let is_first_choice =
            |pair: &&Pair| pair.score.points >= PLAUSIBLE && rankings.lead(pair, Side::Old) > 0.0;
        let first_choices: Vec<Sides<Id>> =
            pairs.iter().filter(is_first_choice).map(|pair| pair.terms).collect();

        // For each new term, the old terms that have enough points with it, and clearly prefer it.
        let mut suitors: BTreeMap<Id, Vec<Pair>> = BTreeMap::new();
        let Tuning { enough, margin, .. } = self.tuning;
        for pair in pairs {
            let is_sure = pair.score.points >= enough && pair.score.relation != Relation::Doubtful;
            if is_sure && rankings.lead(&pair, Side::Old) >= margin {
                suitors.entry(pair.terms.new).or_default().push(pair);
            } else {
                self.near_misses.push((pair.terms, pair.score));
            }
        }
        let unmatched_before = self.pool.old.len();
        for mut pairs in suitors.into_values() {
            let best = pairs.iter().position(|pair| rankings.lead(pair, Side::New) >= margin);
            let is_close = |pair: &Pair| {
                pair.score.relation == Relation::Rename
                    && rankings.lead(pair, Side::New) > -SPREAD_OF_MERGE
            };
            if (2..=MAX_MERGED).contains(&pairs.len()) && pairs.iter().all(is_close) {
                matcher.add(merge(matcher, &std::mem::take(&mut pairs)));
            } else if let Some(best) = best {
                matcher.add(rename(pairs.remove(best)));
            }
            self.near_misses.extend(pairs.into_iter().map(|pair| (pair.terms, pair.score)));
        }
        let lost = first_choices.iter().filter(|terms| !matcher.is_unmatched(terms.new, Side::New));
        self.outbid.extend(lost.map(|terms| terms.old));
        for side in Side::BOTH {
            self.pool[side].retain(|term| matcher.is_unmatched(term.id, side));
        }
        has_learnt || self.pool.old.len() < unmatched_before
    }

    /// Notes the changes of name that have turned out to be usual, and says whether any is new.
    fn learn_name_changes(
        &mut self,
        matcher: &Matcher<'_>,
        pairs: &[Pair],
        rankings: &Rankings,
    ) -> bool {
        let known = self.name_changes.len();
        let mut counts: HashMap<&NameChange, usize> = HashMap::default();
        for pair in pairs.iter().filter(|pair| pair.score.relation == Relation::Rename) {
            let lead = rankings.lead(pair, Side::Old).min(rankings.lead(pair, Side::New));
            let Some(change) = &pair.name_change else { continue };
            if lead < 0.0 || pair.score.points < PLAUSIBLE {
                continue;
            }
            let count = counts.entry(change).or_default();
            *count += 1;
            let is_rename = pair.score.points >= self.tuning.enough && lead >= self.tuning.margin;
            let needed = if change.keeps_head {
                PAIRS_FOR_USUAL_CHANGE
            } else {
                PAIRS_FOR_USUAL_CHANGE_OF_HEAD
            };
            if is_rename || *count >= needed {
                let example = || matcher.name(pair.terms.old).into();
                self.name_changes.entry(change.clone()).or_insert_with(example);
            }
        }
        self.name_changes.len() > known
    }
}

fn rename(Pair { terms: Sides { old, new }, score, .. }: Pair) -> Succession {
    Succession {
        manner: match score.relation {
            Relation::Inverse => Manner::Inverse { followers: Vec::new() },
            _ => Manner::Plain,
        },
        confidence: Some(Score::confidence(score.points)),
        evidence: score.evidence,
        ..Succession::new(Effect::Renames, vec![old], vec![new], Origin::Inferred)
    }
}

/// The merge of some old terms, each of which could by itself have been renamed to one new term.
fn merge(matcher: &Matcher<'_>, pairs: &[Pair]) -> Succession {
    let sources = pairs.iter().map(|pair| pair.terms.old).collect();
    let reasons = |pair: &Pair| {
        format!("{}: {}", matcher.name(pair.terms.old), pair.score.evidence.join(", "))
    };
    let least = pairs.iter().map(|pair| pair.score.points).fold(f64::INFINITY, f64::min);
    Succession {
        confidence: Some(Score::confidence(least)),
        evidence: pairs.iter().map(reasons).collect(),
        ..Succession::new(Effect::Merges, sources, vec![pairs[0].terms.new], Origin::Inferred)
    }
}

fn describe_unmatched(matcher: &Matcher<'_>, background: &Background) -> Pool {
    let describe = |ids: Vec<Id>, side: Side| -> Vec<Described> {
        let (here, there) = (matcher.version(side), matcher.version(side.other()));
        let real = ids.into_par_iter().filter(|&id| !is_incidental(here, id, there, id));
        let profile = |id| Profile::without(here, id, &background.boilerplate);
        real.map(|id| Described { id, profile: profile(id), links: Vec::new() }).collect()
    };
    let vanished = matcher.terms.iris().filter(|&id| matcher.needs_successor(id)).collect();
    let old = describe(vanished, Side::Old);
    let mut appeared = matcher.unmatched(Side::New);
    if appeared.len() >= MANY {
        let roles: HashSet<_> = old.iter().map(|term| matcher.old.roles(term.id).main()).collect();
        appeared.retain(|&id| roles.contains(&matcher.new.roles(id).main()));
    }
    let mut pool = Sides { old, new: describe(appeared, Side::New) };
    codes::drop_renumbered(&mut pool);
    pool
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
fn score_likely_pairs(matcher: &Matcher<'_>, search: &Search) -> Vec<Pair> {
    let Search { tuning, background, pool, name_changes, uses, outbid, .. } = search;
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
    let scorer =
        &Scorer { tuning: *tuning, background, frequencies: &frequencies, name_changes, uses };
    let direction = |old: Id, new: Id| {
        let taken = uses.get(&old).and_then(|uses| uses.takers.get(&new));
        let is_property = matcher.old.roles(old).main() == Some(Role::Property);
        is_property.then(|| direction::between(matcher, Sides { old, new }, taken))
    };
    let pairs = pool.old.par_iter().zip(&features.old).flat_map_iter(|(old, own)| {
        let holders = own.iter().filter_map(|feature| new_holders.get(feature));
        let mut likeliest = likeliest(matcher, old, holders);
        // If a new class has come between a term and its children, it has all the term's uses. Yet
        // the term is the one above, which has its name.
        let heirs: Vec<Id> = uses.get(&old.id).into_iter().flat_map(Uses::heirs).collect();
        let is_above =
            |upper: Id, heir: Id| matcher.new.hierarchy().parents(heir).any(|id| id == upper);
        let above_heir = likeliest.iter().find(|new| {
            heirs.iter().any(|&heir| is_above(new.id, heir))
                && old.profile.shares_a_name(&new.profile)
        });
        let above_heir = above_heir.map(|new| new.id);
        likeliest.retain(|new| {
            !above_heir.is_some_and(|upper| is_above(upper, new.id))
                || old.profile.shares_a_text(&new.profile)
        });
        likeliest.into_iter().map(move |new| {
            let name_change =
                NameChange::between(&old.profile.name, &new.profile.name).filter(|_| {
                    old.profile.codes.is_empty() == new.profile.codes.is_empty()
                        && !outbid.contains(&old.id)
                });
            let circumstances = Circumstances {
                name_change: name_change.as_ref(),
                direction: direction(old.id, new.id),
                is_name_in_doubt: matcher.held_back.get(&(old.id, new.id))
                    == Some(&Doubt::WordsElsewhere),
                is_above_heir: above_heir == Some(new.id),
            };
            let score = scorer.score(old, new, circumstances);
            Pair { terms: Sides { old: old.id, new: new.id }, score, name_change }
        })
    });
    pairs.filter(|pair| pair.score.points >= WORTH_SUGGESTING).collect()
}

/// The new terms to score an old one against. Each of its features has a thousand votes, which are
/// shared among the new terms that have that feature too.
fn likeliest<'a>(
    matcher: &Matcher<'_>,
    old: &Described,
    holders_by_feature: impl Iterator<Item = &'a Vec<&'a Described>>,
) -> Vec<&'a Described> {
    let mut votes: HashMap<Id, (&Described, usize)> = HashMap::default();
    for holders in holders_by_feature {
        for &new in holders {
            votes.entry(new.id).or_insert((new, 0)).1 += 1000 / holders.len();
        }
    }
    // A term that is obsolete from the start is an old one only if it has that one's name.
    let may_match = |new: &Described| {
        matcher.may_succeed(old.id, new.id)
            || (matcher.may_become(old.id, new.id) && old.profile.shares_a_name(&new.profile))
    };
    let mut ranked: Vec<_> = votes.into_values().filter(|(new, _)| may_match(new)).collect();
    ranked.sort_unstable_by_key(|&(new, votes)| (Reverse(votes), new.id));
    ranked.into_iter().take(MAX_PAIRS).map(|(new, _)| new).collect()
}

/// For each term, the points of all its pairs, the most first.
struct Rankings(Sides<HashMap<Id, Vec<f64>>>);

impl Rankings {
    fn of(pairs: &[Pair]) -> Self {
        let mut rankings = Sides::<HashMap<Id, Vec<f64>>>::default();
        for side in Side::BOTH {
            for pair in pairs {
                rankings[side].entry(pair.terms[side]).or_default().push(pair.score.points);
            }
            rankings[side].values_mut().for_each(|points| points.sort_by(|a, b| b.total_cmp(a)));
        }
        Self(rankings)
    }

    /// How far a pair is ahead of the best other pair of its term on one side. It is negative if
    /// the pair is behind.
    fn lead(&self, pair: &Pair, side: Side) -> f64 {
        match self.0[side][&pair.terms[side]][..] {
            [best, ..] if pair.score.points < best => pair.score.points - best,
            [best, second, ..] => best - second,
            _ => f64::INFINITY,
        }
    }
}
