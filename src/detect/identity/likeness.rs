//! Infers renames from names, texts, identifiers, neighbourhood and usage together.
//!
//! A pair is a rename when it has enough points and each term prefers the other by a clear margin. Pairs are found through
//! an index of rare features, never by comparing all with all, and the search is repeated because each match makes the
//! neighbourhoods of others agree.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::profile::{self, Profile, hash};
use super::score::{Candidate, Habits, Rarity, score};
use super::{Identity, Succession};
use crate::change::{Effect, Origin, Suggestion};
use crate::detect::step::{Item, Step, is_incidental};
use crate::graph::{Id, iri};
use crate::model::AxiomKind;

const ENOUGH: f64 = 3.0;
const MARGIN: f64 = 0.4;
const WORTH_SUGGESTING: f64 = 1.5;
const MAX_ROUNDS: usize = 12;
/// A feature of more terms than this does not lead to candidates.
const MAX_POSTINGS: usize = 40;
const MAX_CANDIDATES: usize = 12;
const MANY: usize = 2000;

struct Match {
    old: usize,
    new: usize,
    points: f64,
    evidence: Vec<String>,
}

impl Match {
    fn confidence(&self) -> f64 {
        // One half a little below the bar, and never certain.
        (100.0 / (1.0 + (2.2 - self.points).exp())).round().min(99.0) / 100.0
    }
}

pub(super) fn find(identity: &mut Identity, step: &Step<'_>) {
    let candidates = |identity: &Identity,
                      added: bool,
                      is_wanted: &(dyn Fn(Id) -> bool + Sync)|
     -> Vec<Candidate> {
        let (this, other) = (step.side(added), step.side(!added));
        let ids = identity
            .unexplained(step, added)
            .into_par_iter()
            .filter(|&id| !is_incidental(this, id, other, id));
        ids.filter(|&id| is_wanted(id))
            .map(|id| Candidate { id, profile: Profile::of(this, id), links: Vec::new() })
            .collect()
    };
    // A term that was already obsolete has had its successors named.
    let went = candidates(identity, false, &|id| step.old.replacements(id).is_empty());
    if went.is_empty() {
        return;
    }
    // Where thousands came of a family from which nothing went, describing them would be most of the work.
    let families: HashSet<_> =
        went.iter().map(|candidate| profile::family(step.old, candidate.id)).collect();
    let few = identity.unexplained(step, true).len() < MANY;
    let mut sides = [
        went,
        candidates(identity, true, &|id| few || families.contains(&profile::family(step.new, id))),
    ];
    let (mut near, mut habits) = (Vec::new(), Habits::default());
    for _ in 0..MAX_ROUNDS {
        link(identity, step, &mut sides);
        let (sure, unsure) = choose(score_all(identity, step, &sides, &habits));
        near = unsure
            .into_iter()
            .map(|found| (sides[0][found.old].id, sides[1][found.new].id, found))
            .collect();
        if sure.is_empty() {
            break;
        }
        for found in sure {
            let (old, new) = (&sides[0][found.old], &sides[1][found.new]);
            if let Some(edit) = profile::edit(&old.profile.name, &new.profile.name) {
                habits
                    .entry(edit)
                    .or_insert_with(|| iri::short_name(step.terms.iri(old.id)).into());
            }
            let rename =
                Succession::new(Effect::Renames, vec![old.id], vec![new.id], Origin::Inferred);
            identity.add(
                step,
                Succession {
                    confidence: Some(found.confidence()),
                    evidence: found.evidence,
                    ..rename
                },
            );
        }
        for (side, added) in sides.iter_mut().zip([false, true]) {
            side.retain(|candidate| identity.is_unexplained(step, candidate.id, added));
        }
    }
    by_synonyms(identity, step, &sides);
    near.retain(|&(old, new, _)| {
        identity.is_unexplained(step, old, false) && identity.is_unexplained(step, new, true)
    });
    let suggestion = |(old, new, found): (Id, Id, Match)| {
        let [source, target] = [old, new].map(|id| step.terms.iri(id).to_owned());
        Suggestion { source, target, confidence: found.confidence(), evidence: found.evidence }
    };
    identity.suggestions = near.into_iter().map(suggestion).collect();
}

/// Works out the links of every candidate, with the names that are matched so far.
fn link(identity: &Identity, step: &Step<'_>, sides: &mut [Vec<Candidate>; 2]) {
    for (side, added) in sides.iter_mut().zip([false, true]) {
        let places: HashMap<Id, usize> =
            side.iter().enumerate().map(|(place, candidate)| (candidate.id, place)).collect();
        side.iter_mut().for_each(|candidate| candidate.links.clear());
        let current = |id: Id| if added { id } else { identity.same(id) };
        let concerns_a_candidate = |item: &&Item| {
            let mut found =
                places.contains_key(&item.owner) || places.contains_key(&item.statement.predicate);
            item.statement.object.walk(&mut |id| found |= places.contains_key(&id));
            found
        };
        let axioms = step.items.par_iter().filter(|item| {
            item.added == added
                && item.statement.annotations.is_none()
                && item.facet != AxiomKind::Declaration
        });
        for item in axioms.filter(concerns_a_candidate).collect::<Vec<_>>() {
            let mut named = Vec::new();
            item.statement.object.walk(&mut |id| {
                named
                    .extend((step.terms.is_iri(id) && step.terms.vocab(id).is_none()).then_some(id))
            });
            named.extend(item.statement.object.term().filter(|&id| step.terms.vocab(id).is_some()));
            let (facet, symmetric) = (item.facet as u64, item.statement.is_symmetric(step.terms));
            // Statements about a term that is itself unmatched cannot agree yet, so they count neither way.
            let link = |other: Id, role: u64| {
                (!places.contains_key(&other))
                    .then(|| hash(&format!("{facet} {role} {}", current(other).index())))
            };
            if let Some(&place) = places.get(&item.owner).filter(|_| item.facet.is_logical()) {
                side[place].links.extend(
                    named
                        .iter()
                        .filter_map(|&other| link(other, 0))
                        .map(|link| link & !1 | u64::from(symmetric)),
                );
            }
            for &place in
                named.iter().chain([&item.statement.predicate]).filter_map(|id| places.get(id))
            {
                side[place]
                    .links
                    .extend(link(item.owner, u64::from(!symmetric)).map(|link| link | 1));
            }
        }
        for candidate in side {
            candidate.links.sort_unstable();
            candidate.links.dedup();
        }
    }
}

fn score_all(
    identity: &Identity,
    step: &Step<'_>,
    [went, came]: &[Vec<Candidate>; 2],
    habits: &Habits,
) -> Vec<Match> {
    let features =
        [went, came].map(|side| side.par_iter().map(Candidate::features).collect::<Vec<_>>());
    let mut rarity = Rarity(HashMap::default());
    for (side, all) in features.iter().enumerate() {
        all.iter().flatten().for_each(|&feature| rarity.0.entry(feature).or_default()[side] += 1);
    }
    let mut postings: HashMap<u64, Vec<usize>> = HashMap::default();
    for (place, own) in features[1].iter().enumerate() {
        let rare = own.iter().filter(|&feature| {
            rarity.0[feature][0] > 0 && rarity.0[feature][1] as usize <= MAX_POSTINGS
        });
        rare.for_each(|&feature| postings.entry(feature).or_default().push(place));
    }
    let matches = features[0].par_iter().enumerate().flat_map_iter(|(old, own)| {
        let mut votes: HashMap<usize, u32> = HashMap::default();
        for holders in own.iter().filter_map(|feature| postings.get(feature)) {
            holders
                .iter()
                .for_each(|&new| *votes.entry(new).or_default() += 1000 / holders.len() as u32);
        }
        let family = profile::family(step.old, went[old].id);
        let allowed = |&(new, _): &(usize, u32)| {
            profile::family(step.new, came[new].id) == family
                && !identity.forbidden.contains(&(went[old].id, came[new].id))
        };
        let mut best: Vec<(usize, u32)> = votes.into_iter().filter(allowed).collect();
        best.sort_unstable_by_key(|&(new, votes)| (std::cmp::Reverse(votes), new));
        let rarity = &rarity;
        best.into_iter().take(MAX_CANDIDATES).map(move |(new, _)| {
            let (points, evidence) = score(&went[old], &came[new], rarity, habits);
            Match { old, new, points, evidence }
        })
    });
    matches.filter(|found| found.points >= WORTH_SUGGESTING).collect()
}

/// The matches to apply, and the best of the rest for each old term.
fn choose(mut matches: Vec<Match>) -> (Vec<Match>, Vec<Match>) {
    matches.sort_by(|a, b| b.points.total_cmp(&a.points).then((a.old, a.new).cmp(&(b.old, b.new))));
    // The points of the best and second best match of each term.
    let mut leading: HashMap<(bool, usize), Vec<f64>> = HashMap::default();
    for found in &matches {
        for term in [(false, found.old), (true, found.new)] {
            leading.entry(term).or_default().push(found.points);
        }
    }
    let leads = |term, points: f64| {
        leading[&term][0] == points
            && leading[&term].get(1).is_none_or(|second| points - second >= MARGIN)
    };
    let (sure, mut rest): (Vec<_>, Vec<_>) = matches.into_iter().partition(|found| {
        found.points >= ENOUGH
            && leads((false, found.old), found.points)
            && leads((true, found.new), found.points)
    });
    let mut seen = HashSet::default();
    rest.retain(|found| seen.insert(found.old));
    (sure, rest)
}

/// A term that went and whose name has newly become a synonym of others was merged into, or split between, them.
fn by_synonyms(identity: &mut Identity, step: &Step<'_>, [went, _]: &[Vec<Candidate>; 2]) {
    let mut names: HashMap<&Vec<String>, Vec<Id>> = HashMap::default();
    for candidate in went {
        candidate
            .profile
            .names()
            .for_each(|name| names.entry(name).or_default().push(candidate.id));
    }
    let synonyms = step
        .items
        .par_iter()
        .enumerate()
        .filter(|(_, item)| item.added && item.facet == AxiomKind::Synonym);
    let pair = |(index, item): (usize, &Item)| {
        let (text, synonym) = step.named_object(index).zip(step.text(index))?;
        let holders = names.get(&profile::words(&synonym.text))?;
        let holder =
            holders.first().copied().filter(|first| holders.iter().all(|id| id == first))?;
        let had_it = step
            .old
            .graph
            .about(identity.former(item.owner))
            .iter()
            .any(|triple| triple[2] == text);
        (!had_it && profile::family(step.old, holder) == profile::family(step.new, item.owner))
            .then(|| {
                let name = iri::short_name(step.terms.iri(item.owner));
                (
                    holder,
                    item.owner,
                    format!("the old name \"{}\" is now a synonym of {name}", synonym.text),
                )
            })
    };
    let pairs = synonyms.filter_map(pair).collect();
    identity.add_pairs(step, pairs, Origin::Inferred);
}
