//! A change path: the changes of some terms, joined where one succeeds another.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::change::{Change, Effect, Origin, Place, Severity};

/// One change leads to the next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Edge {
    /// The id of the earlier change.
    pub from: String,
    /// The id of the later one.
    pub to: String,
}

/// A name that was given up and taken again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Cycle {
    /// The terms in turn. The last is the first again.
    pub resources: Vec<String>,
    /// The ids of the successions between them.
    pub changes: Vec<String>,
}

/// Changes that draw as a graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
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
    /// Indexes into the changes of the path, in order. Namespace moves are left out.
    pub(crate) changes: Vec<usize>,
    /// Each label that it had, with the index of the version that gave it, in order.
    pub(super) labels: Vec<(Place, String)>,
    /// The stretches of versions that have it.
    pub(crate) spans: Vec<Range<Place>>,
    /// Whether other terms have had its IRI.
    pub(crate) shares_its_iri: bool,
}

impl Lane {
    pub(crate) fn iri(&self) -> &str {
        self.iris.last().map_or("", String::as_str)
    }

    /// The last label that it had up to a version, or else its first.
    pub(crate) fn label_at(&self, version: Place) -> Option<&str> {
        let given = self.labels.iter().rfind(|(since, _)| *since <= version);
        given.or(self.labels.first()).map(|(_, label)| label.as_str())
    }

    /// Whether the change with this index in the path is one of its own.
    pub(crate) fn has(&self, change: usize) -> bool {
        self.changes.binary_search(&change).is_ok()
    }

    pub(crate) fn holds_any(&self, iris: &[String]) -> bool {
        iris.iter().any(|iri| self.iris.contains(iri))
    }
}

/// Where a change stands in time. The earlier sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    /// The index of the version that its step led to.
    pub(super) version: Place,
    phase: Phase,
    /// Its index within the step.
    index: usize,
}

/// The order in which things happen to a term within one step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    NamespaceMove,
    /// A log gives its own order, so its changes are kept together.
    Logged,
    Introduction,
    /// A succession, an obsoletion or a revival.
    Transition,
    Edit,
    Removal,
}

impl Moment {
    /// A moment after every change of the step that led to a version.
    pub(super) fn end_of_step(version: Place) -> Self {
        Self { version, phase: Phase::Removal, index: usize::MAX }
    }
}

pub(crate) fn moment(change: &Change) -> Moment {
    let phase = match change.effect {
        Some(Effect::Moves) => Phase::NamespaceMove,
        _ if change.origin == Origin::Log => Phase::Logged,
        Some(Effect::Introduces) => Phase::Introduction,
        Some(Effect::Removes) => Phase::Removal,
        Some(_) => Phase::Transition,
        None => Phase::Edit,
    };
    Moment { version: change.place.version, phase, index: change.place.index }
}

/// A succession that leads away from the term of a lane.
#[derive(Clone, Copy)]
struct Departure<'a> {
    lane: &'a Lane,
    change: &'a Change,
    /// The index of the change in the path.
    index: usize,
}

impl Path {
    /// A path with more changes than this folds its editorial ones.
    const LONG: usize = 10;

    /// For each change, whether text and pictures leave it out unless they are asked for all.
    pub(crate) fn folded(&self) -> Vec<bool> {
        let length = self.changes.iter().filter(|change| !change.is_namespace_move()).count();
        let is_minor = |change: &Change| {
            let is_edit = change.effect.is_none() && !change.is_succession();
            is_edit && change.severity >= Severity::Editorial && change.notes.is_empty()
        };
        self.changes.iter().map(|change| length > Self::LONG && is_minor(change)).collect()
    }

    /// For each change, the lanes that have it.
    pub(crate) fn lanes_by_change(&self) -> Vec<Vec<&Lane>> {
        let mut lanes = vec![Vec::new(); self.changes.len()];
        for lane in &self.lanes {
            lane.changes.iter().for_each(|&index| lanes[index].push(lane));
        }
        lanes
    }

    pub(super) fn find_cycles(&self) -> Vec<Cycle> {
        let lanes = self.lanes_by_change();
        self.lanes.iter().filter_map(|home| self.cycle_through(home, &lanes)).collect()
    }

    /// The first way by which the successors of a term lead back to it.
    fn cycle_through(&self, home: &Lane, lanes_by_change: &[Vec<&Lane>]) -> Option<Cycle> {
        let starts: Vec<Departure<'_>> = self.departures(home).collect();
        let first = starts.first()?.index;
        let mut later = home.changes.iter().filter(|&&index| index > first);
        if !later.any(|&index| home.holds_any(&self.changes[index].targets)) {
            return None;
        }
        // A depth-first search. Each departure waits with the length of the trail that led to it.
        let mut waiting: Vec<_> = starts.into_iter().rev().map(|start| (0, start)).collect();
        let (mut trail, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((length, last)) = waiting.pop() {
            trail.truncate(length);
            trail.push(last);
            let targets = &last.change.targets;
            let back = targets.iter().find(|target| home.iris.contains(target));
            if let Some(back) = back.filter(|_| home.has(last.index)) {
                return Some(Cycle::along(&trail, back));
            }
            for lane in lanes_by_change[last.index].iter().filter(|lane| lane.holds_any(targets)) {
                for next in self.departures(lane) {
                    if next.index > last.index && seen.insert(next.index) {
                        waiting.push((trail.len(), next));
                    }
                }
            }
        }
        None
    }

    fn departures<'a>(&'a self, lane: &'a Lane) -> impl Iterator<Item = Departure<'a>> {
        lane.changes.iter().filter_map(move |&index| {
            let change = &self.changes[index];
            let leaves = change.is_succession()
                && lane.holds_any(&change.sources)
                && !lane.holds_any(&change.targets);
            leaves.then_some(Departure { lane, change, index })
        })
    }
}

impl Cycle {
    fn along(trail: &[Departure<'_>], back_to: &str) -> Self {
        let mut cycle = Self { resources: Vec::new(), changes: Vec::new() };
        for Departure { lane, change, .. } in trail {
            let given_up = change.sources.iter().find(|source| lane.iris.contains(source));
            cycle.resources.extend(given_up.cloned());
            cycle.changes.push(change.id.clone());
        }
        cycle.resources.push(back_to.to_owned());
        cycle
    }
}
