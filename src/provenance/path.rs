//! A change path: the changes of some terms, joined where one succeeds another.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;

use crate::change::{Change, Effect, Origin};
use crate::error::Result;
use crate::store::{History, Term};

/// One change leads to the next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Edge {
    /// The id of the earlier change.
    pub from: String,
    /// The id of the later one.
    pub to: String,
}

/// A name that was given up and taken again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Cycle {
    /// The terms in turn. The last is the first again.
    pub resources: Vec<String>,
    /// The ids of the successions between them.
    pub changes: Vec<String>,
}

/// Changes that draw as a graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Path {
    /// Oldest first.
    pub changes: Vec<Change>,
    /// From each change to the next of the same term.
    pub edges: Vec<Edge>,
    /// The rename cycles in it.
    pub cycles: Vec<Cycle>,
    /// The term that was asked for, then the others as they were reached.
    #[serde(skip)]
    pub(crate) lanes: Vec<Lane>,
}

/// The changes of one term on a path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lane {
    /// Its IRIs, the latest last.
    pub(crate) iris: Vec<String>,
    /// Places in the path, in order. Namespace moves are left out.
    pub(crate) changes: Vec<usize>,
}

impl Lane {
    pub(crate) fn iri(&self) -> &str {
        self.iris.last().map_or("", String::as_str)
    }

    pub(crate) fn holds_any(&self, iris: &[String]) -> bool {
        iris.iter().any(|iri| self.iris.contains(iri))
    }
}

/// Where a change stands in time. In one step a term is moved, then brought or renamed, then edited, then ended.
pub(crate) type Moment = (usize, u8, usize);

pub(crate) fn moment(change: &Change) -> Moment {
    let rank = match change.effect {
        Some(Effect::Moves) => 0,
        _ if change.origin == Origin::Log => 1,
        Some(Effect::Introduces) => 2,
        Some(Effect::Removes) => 5,
        Some(_) => 3,
        None => 4,
    };
    (change.place.0, rank, change.place.1)
}

/// A term that a walk has reached.
pub(super) struct Visited {
    pub(super) term: Term,
    /// All the changes about it, in order.
    pub(super) changes: Vec<Change>,
    taken: BTreeSet<Moment>,
}

/// Gathers a path.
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
        let changes = self.changes_with("about", &term)?;
        self.places.extend(term.iris.iter().map(|iri| (iri.clone(), self.visited.len())));
        self.visited.push(Visited { term, changes, taken: BTreeSet::new() });
        Ok(self.visited.len() - 1)
    }

    pub(super) fn changes_with(&self, property: &str, term: &Term) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        for iri in &term.iris {
            changes.extend(self.history.changes_with(property, iri)?);
        }
        changes.sort_by_key(moment);
        changes.dedup_by_key(|change| change.place);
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
        let wanted = own.iter().filter(|change| steps.contains(&change.place.0) && passes(change));
        let successions = wanted.filter(|change| self.take(place, change) && change.is_succession()).cloned().collect();
        self.visited[place].changes = own;
        let moved = self.visited[place].term.states.iter().filter(|(_, state)| steps.contains(&state.version));
        let moves: Vec<_> =
            moved.filter_map(|(new, state)| Some((state.version, state.moved_from.clone()?, new.clone()))).collect();
        for (version, old, new) in moves {
            let namespaces = self.history.stored()[version]
                .moves
                .iter()
                .find(|(from, to)| old.strip_prefix(from) == new.strip_prefix(to) && old.starts_with(from));
            let changes =
                namespaces.map(|(_, to)| self.history.changes_with("about", to)).transpose()?.unwrap_or_default();
            let carried = |change: &&Change| {
                change.place.0 == version && change.is_namespace_move() && old.starts_with(&change.sources[0])
            };
            // A move that carries several terms of the path joins only the first, or it would look like a merge.
            if let Some(change) =
                changes.iter().find(carried).filter(|change| !self.taken.contains_key(&moment(change)))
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
            .map(|(from, to)| Edge { from: path.changes[from].id.clone(), to: path.changes[to].id.clone() })
            .collect();
        path.cycles = path.lanes.iter().filter_map(|lane| cycle(&path, lane)).collect();
        self.history.translate(&mut path.changes, languages);
        path
    }
}

/// The first way by which a term's successors lead back to it.
fn cycle(path: &Path, home: &Lane) -> Option<Cycle> {
    let leaving = |lane: &Lane, after: Option<usize>| -> Vec<usize> {
        let leaves = |&place: &usize| {
            path.changes[place].is_succession()
                && lane.holds_any(&path.changes[place].sources)
                && !lane.holds_any(&path.changes[place].targets)
        };
        lane.changes.iter().copied().filter(|&place| after.is_none_or(|after| place > after)).filter(leaves).collect()
    };
    let starts = leaving(home, None);
    home.changes.iter().find(|&&place| {
        starts.first().is_some_and(|&start| place > start) && home.holds_any(&path.changes[place].targets)
    })?;
    let (mut open, mut seen): (Vec<_>, BTreeSet<usize>) =
        (starts.into_iter().rev().map(|start| vec![(home, start)]).collect(), BTreeSet::new());
    while let Some(trail) = open.pop() {
        let &(_, last) = trail.last()?;
        if let Some(back) = path.changes[last].targets.iter().find(|target| home.iris.contains(target)) {
            let left = |&(lane, place): &(&Lane, usize)| {
                path.changes[place].sources.iter().find(|source| lane.iris.contains(source)).cloned()
            };
            let resources = trail.iter().filter_map(left).chain([back.clone()]).collect();
            return Some(Cycle {
                resources,
                changes: trail.iter().map(|&(_, place)| path.changes[place].id.clone()).collect(),
            });
        }
        for lane in path.lanes.iter().filter(|lane| lane.holds_any(&path.changes[last].targets)) {
            open.extend(
                leaving(lane, Some(last))
                    .into_iter()
                    .filter(|&next| seen.insert(next))
                    .map(|next| [&trail[..], &[(lane, next)]].concat()),
            );
        }
    }
    None
}
