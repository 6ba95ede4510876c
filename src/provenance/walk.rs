//! Gathers a path from the store.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::path::{Edge, Lane, Moment, Path, cycle, moment};
use crate::change::Change;
use crate::error::Result;
use crate::store::{History, Key, Term};

/// A term that a walk has reached.
pub(super) struct Visited {
    pub(super) term: Term,
    /// All the changes about it, in order.
    pub(super) changes: Vec<Change>,
    taken: BTreeSet<Moment>,
}

pub(super) struct Walk<'a> {
    history: &'a History<'a>,
    pub(super) visited: Vec<Visited>,
    places: HashMap<String, usize>,
    taken: BTreeMap<Moment, Change>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(history: &'a History<'a>) -> Self {
        Self { history, visited: Vec::new(), places: HashMap::default(), taken: BTreeMap::new() }
    }

    /// The place in `visited` of the term with this IRI.
    pub(super) fn visit(&mut self, iri: &str) -> Result<usize> {
        match self.places.get(iri) {
            Some(&place) => Ok(place),
            None => self.enter(self.history.term(iri)?),
        }
    }

    pub(super) fn enter(&mut self, term: Term) -> Result<usize> {
        let changes = self.changes_with(Key::About, &term)?;
        self.places.extend(term.iris.iter().map(|iri| (iri.clone(), self.visited.len())));
        self.visited.push(Visited { term, changes, taken: BTreeSet::new() });
        Ok(self.visited.len() - 1)
    }

    pub(super) fn changes_with(&self, relation: Key, term: &Term) -> Result<Vec<Change>> {
        let mut changes = self.history.changes_of(relation, term)?;
        changes.sort_by_key(moment);
        Ok(changes)
    }

    /// Puts a change on the path of a visited term, and says whether it was new there.
    pub(super) fn take(&mut self, place: usize, change: &Change) -> bool {
        self.taken.entry(moment(change)).or_insert_with(|| change.clone());
        self.visited[place].taken.insert(moment(change))
    }

    /// Puts a visited term's own changes that pass on the path, with the moves that carried it in the same steps.
    /// Gives the successions among those that were new there.
    pub(super) fn take_all(
        &mut self,
        place: usize,
        steps: RangeInclusive<usize>,
        passes: impl Fn(&Change) -> bool,
    ) -> Result<Vec<Change>> {
        let own = std::mem::take(&mut self.visited[place].changes);
        let wanted =
            own.iter().filter(|change| steps.contains(&change.place.version) && passes(change));
        let successions = wanted
            .filter(|change| self.take(place, change) && change.is_succession())
            .cloned()
            .collect();
        self.visited[place].changes = own;
        let moved = self.visited[place]
            .term
            .states
            .iter()
            .filter(|(_, state)| steps.contains(&state.version));
        let moves: Vec<_> = moved
            .filter_map(|(new, state)| {
                Some((state.version, state.moved_from.clone()?, new.clone()))
            })
            .collect();
        for (version, old, new) in moves {
            let namespaces = self.history.stored()[version].moves.iter().find(|(from, to)| {
                old.strip_prefix(from) == new.strip_prefix(to) && old.starts_with(from)
            });
            let changes = namespaces
                .map(|(_, to)| self.history.changes_with(Key::About, to))
                .transpose()?
                .unwrap_or_default();
            let carried = |change: &&Change| {
                change.place.version == version
                    && change.is_namespace_move()
                    && old.starts_with(&change.sources[0])
            };
            // A move that carries several terms of the path joins only the first, or it would look like a merge.
            if let Some(change) = changes
                .iter()
                .find(carried)
                .filter(|change| !self.taken.contains_key(&moment(change)))
            {
                self.take(place, change);
            }
        }
        Ok(successions)
    }

    pub(super) fn finish(self, languages: &[String]) -> Path {
        let places: BTreeMap<Moment, usize> = self.taken.keys().copied().zip(0..).collect();
        let mut path = Path { changes: self.taken.into_values().collect(), ..Path::default() };
        let mut edges = BTreeSet::new();
        for Visited { term, taken, .. } in self.visited {
            let mut changes: Vec<usize> = taken.iter().map(|moment| places[moment]).collect();
            edges.extend(changes.windows(2).map(|pair| (pair[0], pair[1])));
            changes.retain(|&place| !path.changes[place].is_namespace_move());
            if !changes.is_empty() || path.lanes.is_empty() {
                path.lanes.push(Lane { iris: term.iris, changes });
            }
        }
        path.edges = edges
            .into_iter()
            .map(|(from, to)| Edge {
                from: path.changes[from].id.clone(),
                to: path.changes[to].id.clone(),
            })
            .collect();
        path.cycles = path.lanes.iter().filter_map(|lane| cycle(&path, lane)).collect();
        self.history.translate(&mut path.changes, languages);
        path
    }
}
