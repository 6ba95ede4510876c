//! Gathers a path from the store.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, RangeInclusive};

use foldhash::HashMap;

use super::lifetime::Life;
use super::namer::MAX_LABEL;
use super::path::{Edge, Lane, Moment, Path, moment};
use crate::change::{Change, Place};
use crate::error::Result;
use crate::prose;
use crate::store::{History, Key, Term};

/// A term that a walk has reached.
struct Visited {
    life: Life,
    taken: BTreeSet<Moment>,
}

/// Names a term that a walk has reached. `walk[visit]` gives the term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit(usize);

/// Goes from term to term, and takes some of their changes onto a path.
pub(super) struct Walk<'a> {
    history: &'a History<'a>,
    visited: Vec<Visited>,
    by_iri: HashMap<String, Vec<Visit>>,
    taken: BTreeMap<Moment, Change>,
}

impl Index<Visit> for Walk<'_> {
    type Output = Life;

    fn index(&self, visit: Visit) -> &Life {
        &self.visited[visit.0].life
    }
}

impl<'a> Walk<'a> {
    pub(super) fn new(history: &'a History<'a>) -> Self {
        Self { history, visited: Vec::new(), by_iri: HashMap::default(), taken: BTreeMap::new() }
    }

    /// Reaches the term that an IRI means in a change.
    pub(super) fn visit(&mut self, iri: &str, change: &Change) -> Result<Visit> {
        self.visit_where(iri, |life| life.owns(change))
    }

    /// Reaches the term that an IRI means in a version.
    pub(super) fn visit_at(&mut self, iri: &str, version: Place) -> Result<Visit> {
        self.visit_where(iri, |life| life.covers(version))
    }

    /// A term is read from the store only the first time.
    fn visit_where(&mut self, iri: &str, passes: impl Fn(&Life) -> bool) -> Result<Visit> {
        let mut known = self.by_iri.get(iri).into_iter().flatten();
        match known.find(|&&visit| passes(&self[visit])) {
            Some(&visit) => Ok(visit),
            None => Ok(self.enter(self.history.life_where(iri, passes)?)),
        }
    }

    pub(super) fn enter(&mut self, life: Life) -> Visit {
        let visit = Visit(self.visited.len());
        for iri in &life.term.iris {
            self.by_iri.entry(iri.clone()).or_default().push(visit);
        }
        self.visited.push(Visited { life, taken: BTreeSet::new() });
        visit
    }

    /// The changes that name a term without being about it, in order.
    pub(super) fn mentions(&self, visit: Visit) -> Result<Vec<Change>> {
        let mut changes = self.history.changes_of(Key::Mentions, &self[visit].term)?;
        changes.retain(|change| self[visit].owns(change));
        changes.sort_by_key(moment);
        Ok(changes)
    }

    /// Puts a change on the path of a visited term, and says whether it was new there.
    pub(super) fn take(&mut self, visit: Visit, change: &Change) -> bool {
        self.taken.entry(moment(change)).or_insert_with(|| change.clone());
        self.visited[visit.0].taken.insert(moment(change))
    }

    /// Takes a term's own changes in some steps, if they pass, and the namespace moves that carried
    /// it in those steps. Gives the successions that were newly taken, for the caller to follow.
    pub(super) fn take_all(
        &mut self,
        visit: Visit,
        steps: RangeInclusive<Place>,
        passes: impl Fn(&Change) -> bool,
    ) -> Result<Vec<Change>> {
        let own = std::mem::take(&mut self.visited[visit.0].life.changes);
        let mut successions = Vec::new();
        for change in &own {
            let is_wanted = steps.contains(&change.place.version) && passes(change);
            if is_wanted && self.take(visit, change) && change.is_succession() {
                successions.push(change.clone());
            }
        }
        self.visited[visit.0].life.changes = own;
        for change in self.namespace_moves(&self[visit].term, steps)? {
            // A move that carries several terms of the path is joined only to the first of them.
            // Joined to all, it would look like a merge.
            if !self.taken.contains_key(&moment(&change)) {
                self.take(visit, &change);
            }
        }
        Ok(successions)
    }

    /// The namespace moves that carried a term in some steps.
    fn namespace_moves(&self, term: &Term, steps: RangeInclusive<Place>) -> Result<Vec<Change>> {
        let mut moves = Vec::new();
        for (new_iri, state) in
            term.states.iter().filter(|(_, state)| steps.contains(&state.version))
        {
            let Some(old_iri) = &state.moved_from else { continue };
            let namespaces =
                self.history.stored()[state.version].moves.iter().find(|(from, to)| {
                    old_iri.starts_with(from)
                        && old_iri.strip_prefix(from) == new_iri.strip_prefix(to)
                });
            let Some((_, new_namespace)) = namespaces else { continue };
            let carried_it = |change: &Change| {
                change.place.version == state.version
                    && change.is_namespace_move()
                    && old_iri.starts_with(&change.sources[0])
            };
            let about_namespace = self.history.changes_with(Key::About, new_namespace)?;
            moves.extend(about_namespace.into_iter().find(carried_it));
        }
        Ok(moves)
    }

    pub(super) fn finish(self, languages: &[String]) -> Path {
        let indexes: BTreeMap<Moment, usize> = self.taken.keys().copied().zip(0..).collect();
        let mut path = Path { changes: self.taken.into_values().collect(), ..Path::default() };
        let mut edges = BTreeSet::new();
        for Visited { life, taken } in self.visited {
            let mut changes: Vec<usize> = taken.iter().map(|moment| indexes[moment]).collect();
            edges.extend(changes.windows(2).map(|pair| (pair[0], pair[1])));
            changes.retain(|&index| !path.changes[index].is_namespace_move());
            // The term that was asked for has a lane even if nothing happened to it.
            if !changes.is_empty() || path.lanes.is_empty() {
                path.lanes.push(lane_of(life, changes, languages));
            }
        }
        let id = |index: usize| path.changes[index].id.clone();
        path.edges =
            edges.into_iter().map(|(from, to)| Edge { from: id(from), to: id(to) }).collect();
        path.cycles = path.find_cycles();
        self.history.translate(&mut path.changes, languages);
        path
    }
}

fn lane_of(life: Life, changes: Vec<usize>, languages: &[String]) -> Lane {
    let versions = life.term.states.iter().map(|(_, state)| state.version);
    let label_at =
        |version| Some((version, prose::one_line(life.term.label(version, languages)?, MAX_LABEL)));
    Lane {
        labels: versions.filter_map(label_at).collect(),
        spans: life.term.spans(),
        shares_its_iri: life.shares_its_iri(),
        iris: life.term.iris,
        changes,
    }
}
