//! The connectivity rules of OntoVQL (section 3.4 of its thesis). A drawing that keeps them has
//! only one meaning.
//!
//! Roles join vertices into *clusters*, and connections make a tree of the clusters. A cluster
//! under an AND or OR node is a branch of it.

use std::collections::{BTreeMap, BTreeSet};

use super::{DrawnQuery, Kind};
use crate::error::{Error, Result};

const MAX_VERTICES: usize = 100;

/// A vertex, as its index in the query's `nodes`.
pub(super) type Vertex = usize;

pub(super) struct RoleEdge<'a> {
    pub(super) from: Vertex,
    pub(super) role: &'a str,
    pub(super) to: Vertex,
}

/// The structure of a query that keeps the rules. A cluster or a part goes by its first vertex.
pub(super) struct Shape<'a> {
    pub(super) roles: Vec<RoleEdge<'a>>,
    /// For each vertex, the AND or OR node that connects to it.
    pub(super) parents: Vec<Option<Vertex>>,
    /// For each vertex, its cluster.
    pub(super) clusters: Vec<Vertex>,
    /// For each vertex, its connected part.
    pub(super) parts: Vec<Vertex>,
}

fn refuse<T>(cause: &str) -> Result<T> {
    Err(Error::input(cause))
}

/// Merges the groups of two vertices. Gives false if they were already in the same group.
fn join(groups: &mut [Vertex], a: Vertex, b: Vertex) -> bool {
    let (kept, gone) = (groups[a].min(groups[b]), groups[a].max(groups[b]));
    groups.iter_mut().filter(|group| **group == gone).for_each(|group| *group = kept);
    kept != gone
}

impl<'a> Shape<'a> {
    pub(super) fn of(query: &'a DrawnQuery) -> Result<Self> {
        let count = query.nodes.len();
        if count > MAX_VERTICES {
            return Err(Error::limit(format!(
                "a drawn query may have at most {MAX_VERTICES} nodes"
            )));
        }
        let vertices: BTreeMap<&str, Vertex> =
            query.nodes.iter().map(|node| node.id.as_str()).zip(0..).collect();
        if vertices.len() < count {
            return refuse("two nodes have the same id");
        }
        let vertex = |id: &str| {
            vertices.get(id).copied().ok_or_else(|| {
                Error::input(format!("an edge leads to \"{id}\", which is not a node"))
            })
        };
        let mut shape = Self {
            roles: Vec::new(),
            parents: vec![None; count],
            clusters: (0..count).collect(),
            parts: Vec::new(),
        };
        let mut related = BTreeSet::new();
        for edge in &query.edges {
            let (from, to) = (vertex(&edge.from)?, vertex(&edge.to)?);
            if let Some(role) = &edge.role {
                if !related.insert((from.min(to), from.max(to))) {
                    return refuse("two nodes can have only one role between them");
                }
                join(&mut shape.clusters, from, to);
                shape.roles.push(RoleEdge { from, role, to });
            } else {
                check_connection(query.nodes[from].kind, query.nodes[to].kind)?;
                if shape.parents[to].replace(from).is_some() {
                    return refuse(
                        "a node can be under only one AND or OR node; connect the two of those \
                         instead",
                    );
                }
            }
        }
        shape.parts.clone_from(&shape.clusters);
        let mut entered = BTreeSet::new();
        for (child, parent) in shape.parents.iter().enumerate() {
            let Some(parent) = *parent else { continue };
            if !entered.insert(shape.clusters[child]) {
                return refuse(
                    "no role may join two branches, and no node may be in two; give each branch \
                     a node of its own",
                );
            } else if !join(&mut shape.parts, parent, child) {
                return refuse(
                    "a branch cannot lead back to the AND or OR node above it, since the query \
                     must be a tree",
                );
            }
        }
        Ok(shape)
    }
}

fn check_connection(from: Kind, to: Kind) -> Result<()> {
    match (from, to) {
        (Kind::And, Kind::And | Kind::AndGroup) | (Kind::Or, Kind::Or | Kind::OrGroup) => {
            refuse("AND and OR must alternate: one under another of its kind adds nothing")
        }
        (Kind::And | Kind::Or, Kind::Individual) => {
            refuse("an individual cannot be a branch; relate it to an unknown by a role")
        }
        (Kind::And | Kind::Or, _) => Ok(()),
        _ => refuse("only an AND or OR node has connections; other nodes are joined by roles"),
    }
}
