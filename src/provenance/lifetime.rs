//! A term is not its IRI. This cuts the record of an IRI into the lives of the terms that had it.
//!
//! A project may give the temporary id `ZOO:99` to an aviary, rename that to `ZOO:2`, and later
//! give `ZOO:99` to a shark tank. The store has one row of states and changes for `ZOO:99`. Each
//! version in which the IRI turns up again is a possible break in that row. It is a real one
//! unless a succession leads back to the IRI, the term was deleted and is recognisably back, or
//! what turns up is its tombstone: an obsolete stub that keeps the id known.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::path::{Moment, moment};
use super::resolve::Resolved;
use crate::change::{Change, Origin, Place};
use crate::error::Result;
use crate::graph::{Graph, iri};
use crate::model::lexicon::{fold, narrow};
use crate::model::{AxiomKind, Expr};
use crate::store::{History, Key, Term};

/// How alike, from 0 to 1, two labels must be for a term that comes back under a telling name.
const ALIKE: f64 = 0.6;

/// The time in which an IRI stood for one term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Lifetime {
    /// The last label of that term.
    pub label: Option<String>,
    /// The first version that has it. To ask its fate, give this as `from`.
    pub from: String,
    /// The last version that has it. To ask any other question about it, give this as `to`.
    pub last: String,
    /// The version since which it has been gone, if there is one.
    pub until: Option<String>,
}

/// Where an IRI passes from one term to another.
#[derive(Clone, Copy)]
struct Break {
    /// The first version in which the IRI means the later term.
    version: Place,
    /// The change that ends the earlier term, if it is in the same step.
    ending: Option<Moment>,
}

impl Break {
    /// Whether a change is about the later term.
    fn precedes(self, change: &Change) -> bool {
        // Only a log tells in which order the changes of one step happened.
        let is_earlier = |ending| match change.origin {
            Origin::Log => moment(change) <= ending,
            _ => moment(change) == ending,
        };
        change.place.version > self.version
            || (change.place.version == self.version && !self.ending.is_some_and(is_earlier))
    }
}

/// One term, with only its own part of the record of its IRI.
pub(crate) struct Life {
    pub(crate) term: Term,
    /// All the changes about it, in order.
    pub(super) changes: Vec<Change>,
    opening: Option<Break>,
    closing: Option<Break>,
}

impl Life {
    /// Whether the IRI means this term in a change that names it.
    pub(crate) fn owns(&self, change: &Change) -> bool {
        self.opening.is_none_or(|opening| opening.precedes(change))
            && self.closing.is_none_or(|closing| !closing.precedes(change))
    }

    /// Whether the IRI means this term in a version. It does until another term takes it.
    pub(crate) fn covers(&self, version: Place) -> bool {
        self.has_begun(version) && self.closing.is_none_or(|closing| version < closing.version)
    }

    fn has_begun(&self, version: Place) -> bool {
        self.opening.is_none_or(|opening| opening.version <= version)
    }

    fn has_had_label(&self, label: &str) -> bool {
        labels(&self.term, ..).contains(&fold(label))
    }

    /// Whether other terms have had its IRI.
    pub(super) fn shares_its_iri(&self) -> bool {
        self.opening.or(self.closing).is_some()
    }

    /// Moves all from a break on into a life of its own.
    fn split_off(&mut self, at: Break) -> Self {
        let states = &mut self.term.states;
        let mut later = states.split_off(states.partition_point(|(_, s)| s.version < at.version));
        // An IRI that is taken over within one step is in both versions, so its states show
        // neither the end of the one term nor, always, the beginning of the other.
        if let Some((iri, mut state)) = states.last().filter(|(_, state)| !state.gone).cloned() {
            state.version = at.version;
            state.moved_from = None;
            if later.first().is_none_or(|(_, first)| first.version > at.version) {
                later.insert(0, (iri.clone(), state.clone()));
            }
            state.gone = true;
            states.push((iri, state));
        }
        let term = Term { iris: self.term.iris.clone(), states: later };
        if let Some((own, _)) = states.last() {
            self.term.iris.sort_by_key(|iri| iri == own);
        }
        let changes = self.changes.extract_if(.., |change| at.precedes(change)).collect();
        self.closing = Some(at);
        Self { term, changes, opening: Some(at), closing: None }
    }

    /// Each point at which the IRI turns up again, in order.
    fn returns(&self) -> Vec<Break> {
        let term = &self.term;
        let introduces = |change: &&Change| term.iris.iter().any(|iri| change.introduces(iri));
        let spans = term.spans();
        let mut versions: BTreeSet<Place> = spans.iter().map(|span| span.start).collect();
        versions.extend(self.changes.iter().filter(introduces).map(|change| change.place.version));
        versions.retain(|&version| spans.first().is_some_and(|first| first.start < version));
        let at = |version: Place| {
            if term.at(version - 1).is_none_or(|state| state.gone) {
                return Some(Break { version, ending: None });
            }
            Some(Break { version, ending: Some(moment(self.ending_in(version)?)) })
        };
        versions.into_iter().filter_map(at).collect()
    }

    /// Whether what turns up in a version is only a stub for the term that went. The stub of a
    /// merged term may have any label. That of a deleted one has its label after some mark.
    fn is_tombstone(&self, back: Place, was_succeeded: bool) -> bool {
        let (before, after) = (labels(&self.term, ..back), labels(&self.term, back..=back));
        let is_marked = |new: &String| before.iter().any(|old| new.ends_with(old));
        self.term.at(back).is_some_and(|state| state.obsolete)
            && !self.is_anothers_successor(back)
            && (was_succeeded || after.iter().any(is_marked))
    }

    fn is_anothers_successor(&self, version: Place) -> bool {
        let mut changes = self.changes_in(version);
        changes.any(|change| change.is_succession() && self.term.is_any(&change.targets))
    }

    fn changes_in(&self, version: Place) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| change.place.version == version)
    }

    fn ending_in(&self, version: Place) -> Option<&Change> {
        self.changes_in(version).find(|change| self.term.ends_with(change))
    }
}

/// The one life that a question is about.
pub(crate) struct Followed {
    /// The IRI as it was asked for.
    pub(crate) iri: String,
    pub(crate) life: Life,
    /// The other terms that have had the IRI, oldest first.
    pub(crate) others: Vec<Lifetime>,
}

impl History<'_> {
    /// The terms that have had an IRI, oldest first. There is at least one.
    pub(crate) fn lives(&self, term: Term) -> Result<Vec<Life>> {
        let mut changes = self.changes_of(Key::About, &term)?;
        changes.sort_by_key(moment);
        let mut latest = Life { term, changes, opening: None, closing: None };
        let mut lives = Vec::new();
        for at in latest.returns() {
            if !self.goes_on(&latest, at)? {
                let later = latest.split_off(at);
                lives.push(std::mem::replace(&mut latest, later));
            }
        }
        lives.push(latest);
        Ok(lives)
    }

    /// The life of an IRI that passes a test, or else its first.
    pub(super) fn life_where(&self, iri: &str, passes: impl Fn(&Life) -> bool) -> Result<Life> {
        let mut lives = self.lives(self.term(iri)?)?;
        Ok(lives.swap_remove(lives.iter().position(passes).unwrap_or(0)))
    }

    /// All the terms that have gone by a name. A label leaves out the others that had their IRI.
    pub(super) fn lives_called(&self, name: &str) -> Result<Vec<Life>> {
        let Resolved { term, label, .. } = self.resolved(name)?;
        let mut lives = self.lives(term)?;
        if let Some(label) = &label {
            narrow(&mut lives, |life| life.has_had_label(label));
        }
        Ok(lives)
    }

    /// The term that a name means in a version. A label means a term that had it.
    pub(crate) fn follow(
        &self,
        Resolved { iri, term, label }: Resolved,
        version: Place,
        languages: &[String],
    ) -> Result<Followed> {
        let mut lives = self.lives(term)?;
        let mut fitting: Vec<usize> = (0..lives.len()).collect();
        if let Some(label) = &label {
            narrow(&mut fitting, |&index| lives[index].has_had_label(label));
        }
        let begun = fitting.iter().rfind(|&&index| lives[index].has_begun(version));
        let life = lives.remove(begun.or(fitting.first()).copied().unwrap_or(0));
        let others = lives.iter().map(|other| self.lifetime(&other.term, languages)).collect();
        Ok(Followed { iri, life, others })
    }

    /// The other terms that have had the IRI which a change is about.
    pub(super) fn lifetimes_beside(
        &self,
        change: &Change,
        languages: &[String],
    ) -> Result<Vec<Lifetime>> {
        let lives = self.lives(self.term(&change.about)?)?;
        let others = lives.iter().filter(|life| !life.owns(change));
        Ok(others.map(|other| self.lifetime(&other.term, languages)).collect())
    }

    pub(crate) fn lifetime(&self, term: &Term, languages: &[String]) -> Lifetime {
        let first = term.states.first().map_or(Place::FIRST, |(_, state)| state.version);
        let spans = term.spans();
        let end = spans.last().map_or(first, |span| span.end);
        let last = end.previous_or_first().clamp(first.min(self.last()), self.last());
        Lifetime {
            label: term.label(last, languages).map(str::to_owned),
            from: self.label(spans.first().map_or(first, |span| span.start)).to_owned(),
            last: self.label(last).to_owned(),
            until: (end <= self.last()).then(|| self.label(end).to_owned()),
        }
    }

    /// Whether the term that turns up at a point is the one that had the IRI before.
    fn goes_on(&self, life: &Life, at: Break) -> Result<bool> {
        let term = &life.term;
        let last_span = term.spans().into_iter().rfind(|span| span.start < at.version);
        let ended = last_span.map_or(at.version, |span| span.end.min(at.version));
        if self.leads_back(life, ended, at.version)? {
            return Ok(true);
        }
        let was_succeeded = life.ending_in(ended).is_some_and(Change::is_succession)
            || term.at(ended).is_some_and(|state| state.gone && !state.replaced_by.is_empty());
        if at.ending.is_none() && life.is_tombstone(at.version, was_succeeded) {
            return Ok(true);
        }
        Ok(!was_succeeded && self.is_recognised(life, ended, at.version)?)
    }

    /// Whether the successors of a term, which ended in one version, lead back to it in another.
    fn leads_back(&self, life: &Life, ended: Place, back: Place) -> Result<bool> {
        let arrives = |change: &Change| life.term.is_any(&change.targets);
        if !life.changes_in(back).any(|change| change.is_succession() && arrives(change)) {
            return Ok(false);
        }
        let departs = |change: &&Change| {
            change.place.version <= ended
                && change.is_succession()
                && life.term.is_any(&change.sources)
        };
        let mut open: Vec<Change> = life.changes.iter().filter(departs).cloned().collect();
        let mut seen = BTreeSet::new();
        while let Some(succession) = open.pop() {
            if succession.place.version == back && arrives(&succession) {
                return Ok(true);
            }
            if succession.place.version <= back && seen.insert(succession.place) {
                for target in &succession.targets {
                    open.extend(self.departures(target, &succession)?);
                }
            }
        }
        Ok(false)
    }

    /// The successions that lead on from the target of another, up to the one that ends it.
    fn departures(&self, target: &str, after: &Change) -> Result<Vec<Change>> {
        let term = self.term(target)?;
        let mut departures = Vec::new();
        for change in self.changes_of(Key::About, &term)? {
            // Detected changes of one step happen at once, so an exchange of names is no chain.
            let is_later = change.place.version > after.place.version
                || (change.origin == Origin::Log && change.place > after.place);
            if !is_later {
                continue;
            }
            let is_last = term.ends_with(&change);
            if change.is_succession() && term.is_any(&change.sources) {
                departures.push(change);
            }
            if is_last {
                break;
            }
        }
        Ok(departures)
    }

    /// Whether a term that was deleted in one version is the one that is there in another.
    fn is_recognised(&self, life: &Life, ended: Place, back: Place) -> Result<bool> {
        let (before, after) = (labels(&life.term, ..back), labels(&life.term, back..=back));
        if !before.is_disjoint(&after) {
            return Ok(true);
        }
        if before.is_empty() || after.is_empty() {
            return Ok(!life.is_anothers_successor(back));
        }
        // A name that says what the term is counts for something. A number does not.
        let is_alike = |old: &String| {
            after.iter().any(|new| strsim::normalized_levenshtein(old, new) >= ALIKE)
        };
        if !iri::is_opaque(life.term.iri()) && before.iter().any(is_alike) {
            return Ok(true);
        }
        let mut went: Vec<Change> = life.changes_in(ended).cloned().collect();
        let mut came: Vec<Change> = life.changes_in(back).cloned().collect();
        self.add_triples(&mut went)?;
        self.add_triples(&mut came)?;
        let lost = definitions(went.iter().flat_map(|change| change.deleted.iter().flatten()));
        let gained = definitions(came.iter().flat_map(|change| change.added.iter().flatten()));
        Ok(!lost.is_disjoint(&gained))
    }
}

/// Whether a term is obsolete when one of its spans begins, having been there before.
pub(super) fn returns_obsolete(term: &Term, start: Place) -> bool {
    term.at(start).is_some_and(|state| state.obsolete)
        && term.spans().first().is_some_and(|first| first.start < start)
}

/// Whether an IRI was given a new state in use. Only then is it worth reading its changes to tell
/// its lifetimes apart, which is too slow to do for every term.
pub(super) fn may_have_come_again(term: &Term) -> bool {
    let mut later = term.states.iter().skip(1);
    later.any(|(_, state)| !state.gone && !state.obsolete && state.moved_from.is_none())
}

/// The labels that a term was given in some versions, folded.
fn labels(term: &Term, versions: impl std::ops::RangeBounds<Place>) -> BTreeSet<String> {
    let states = term.states.iter().filter(|(_, state)| versions.contains(&state.version));
    states.flat_map(|(_, state)| &state.labels).map(|(_, label)| fold(label)).collect()
}

/// The definitions in some lines of N-Triples, folded.
fn definitions<'a>(lines: impl Iterator<Item = &'a String>) -> BTreeSet<String> {
    let mut definitions = BTreeSet::new();
    let Some(graph) = Graph::of_lines(lines.map(String::as_str)) else { return definitions };
    for &[_, predicate, object] in graph.triples() {
        let kind = AxiomKind::of_predicate(graph.terms(), predicate, &Expr::Term(object));
        if kind == Some(AxiomKind::Definition) {
            definitions.extend(graph.terms().literal(object).map(|literal| fold(&literal.text)));
        }
    }
    definitions
}
