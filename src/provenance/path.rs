//! A change path: the changes of some terms, joined where one succeeds another.

use std::collections::BTreeSet;

use serde::Serialize;
use utoipa::ToSchema;

use crate::change::{Change, Effect, Origin};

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
    (change.place.version, rank, change.place.index)
}

/// The first way by which a term's successors lead back to it.
pub(super) fn cycle(path: &Path, home: &Lane) -> Option<Cycle> {
    let leaving = |lane: &Lane, after: Option<usize>| -> Vec<usize> {
        let leaves = |&place: &usize| {
            path.changes[place].is_succession()
                && lane.holds_any(&path.changes[place].sources)
                && !lane.holds_any(&path.changes[place].targets)
        };
        lane.changes
            .iter()
            .copied()
            .filter(|&place| after.is_none_or(|after| place > after))
            .filter(leaves)
            .collect()
    };
    let starts = leaving(home, None);
    home.changes.iter().find(|&&place| {
        starts.first().is_some_and(|&start| place > start)
            && home.holds_any(&path.changes[place].targets)
    })?;
    let (mut open, mut seen): (Vec<_>, BTreeSet<usize>) =
        (starts.into_iter().rev().map(|start| vec![(home, start)]).collect(), BTreeSet::new());
    while let Some(trail) = open.pop() {
        let &(_, last) = trail.last()?;
        if let Some(back) =
            path.changes[last].targets.iter().find(|target| home.iris.contains(target))
        {
            let left = |&(lane, place): &(&Lane, usize)| {
                path.changes[place]
                    .sources
                    .iter()
                    .find(|source| lane.iris.contains(source))
                    .cloned()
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
