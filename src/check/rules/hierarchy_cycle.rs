//! A term is under itself.

use foldhash::HashSet;

use crate::check::step::{Finding, Step};
use crate::detect::Diff;
use crate::graph::{Id, Vocab};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let new = &step.diff.new;
    if !new.hierarchy().has_cycle() {
        return Vec::new();
    }
    let mut findings = Vec::new();
    let mut reported = HashSet::default();
    // A cycle that the step brought in must have an edge that the step brought in.
    for Edge { child, parent } in new_edges(step.diff) {
        let is_equivalence = new.graph.values(child, Vocab::EquivalentClass).any(|id| id == parent);
        if reported.contains(&child) || is_equivalence {
            continue;
        }
        let Some(way_back) = new.hierarchy().way_up(parent, child) else { continue };
        reported.extend(way_back.iter().copied());
        let (name, parent_name) = (step.name_of(child), step.name_of(parent));
        let shown: Vec<String> = way_back.iter().take(12).map(|&id| step.name_of(id)).collect();
        findings.push(Finding {
            subject: step.term(child),
            message: format!("{name} is under itself: {name} → {}", shown.join(" → ")),
            remedy: format!(
                "Remove {parent_name} as a parent of {name}, or another edge of the cycle."
            ),
        });
    }
    findings
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub(super) child: Id,
    pub(super) parent: Id,
}

pub(super) fn new_edges(diff: &Diff) -> Vec<Edge> {
    let mut old_edges = HashSet::default();
    for child in diff.old.graph.subjects() {
        for parent in diff.old.hierarchy().parents(child) {
            old_edges.insert(Edge { child: diff.new_name(child), parent: diff.new_name(parent) });
        }
    }
    let mut edges = Vec::new();
    for child in diff.terms().iris() {
        edges.extend(diff.new.hierarchy().parents(child).map(|parent| Edge { child, parent }));
    }
    edges.retain(|edge| !old_edges.contains(edge));
    edges
}
