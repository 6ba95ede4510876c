//! Hangs assertions from the term as trees, and folds the crowded ones.

use std::collections::BTreeMap;

use super::notation::{Assertion, Figure, Link, Shape};
use crate::change::wording;
use crate::graph::{Vocab, iri};
use crate::prose;

/// More neighbours of one kind than this fold into a count.
const MAX_ALIKE: usize = 6;

const MAX_INPUTS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Kept,
    Added,
    Removed,
}

impl Mark {
    /// The mark for something, given whether the earlier version had it and the later one has it.
    pub(super) fn of(had: bool, has: bool) -> Self {
        match (had, has) {
            (false, true) => Self::Added,
            (true, false) => Self::Removed,
            _ => Self::Kept,
        }
    }
}

/// The edge between a branch and the node that it hangs from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) link: Link,
    pub(super) points_to_parent: bool,
}

/// A node, with all that hangs from it.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    pub(super) shape: Shape,
    pub(super) label: String,
    pub(super) iri: Option<String>,
    /// What it was called, if it was renamed.
    pub(super) was: Option<String>,
    pub(super) mark: Mark,
    pub(super) edge: Edge,
    /// The position of that edge in a property chain, from 1.
    pub(super) number: Option<usize>,
    pub(super) children: Vec<Branch>,
}

/// Makes branches of assertions.
pub(super) struct TreeBuilder<'a> {
    pub(super) term: &'a str,
    /// The earlier IRI of each term whose IRI changed.
    pub(super) former: BTreeMap<String, String>,
    pub(super) label: wording::Labels<'a>,
}

impl TreeBuilder<'_> {
    pub(super) fn branch(&self, figure: &Figure, mark: Mark) -> Branch {
        let iri = figure.is_named().then(|| figure.text.clone());
        let was = self
            .former
            .get(&figure.text)
            .filter(|old| iri::local_name(old) != iri::local_name(&figure.text));
        let label = match &iri {
            Some(iri) if iri == Vocab::Thing.iri() => "Top".to_owned(),
            Some(iri) if iri == Vocab::Nothing.iri() => "Bottom".to_owned(),
            // A label can lag behind a rename, so a new name stands beside the old one.
            Some(iri) => (self.label)(iri)
                .filter(|_| was.is_none() || iri::is_opaque(iri))
                .unwrap_or_else(|| iri::short_name(iri).into()),
            None => figure.text.clone(),
        };
        let mut children: Vec<Branch> =
            figure.inputs.iter().map(|input| self.branch(input, mark)).collect();
        if figure.is_chain() {
            for (child, number) in children.iter_mut().zip(1..) {
                child.number = Some(number);
            }
        }
        let was = was.map(|old| iri::short_name(old).into());
        Branch {
            shape: figure.shape,
            label,
            iri,
            was,
            mark,
            edge: Edge { link: Link::Input, points_to_parent: true },
            number: None,
            children,
        }
    }

    /// The branches that an assertion adds to the term. The assertion is a tree with its source at
    /// the root. It is turned so that the nearest node that is the term becomes the root.
    pub(super) fn hang(&self, assertion: &Assertion, mark: Mark) -> Vec<Branch> {
        let mut root = self.branch(&assertion.source, mark);
        if let Some((link, target)) = &assertion.target {
            let edge = Edge { link: *link, points_to_parent: false };
            root.children.push(Branch { edge, ..self.branch(target, mark) });
        }
        for index in self.path_to_term(&root).unwrap_or_default().into_iter().rev() {
            let child = root.children.remove(index);
            let edge = Edge { points_to_parent: !child.edge.points_to_parent, ..child.edge };
            let turned = Branch { edge, number: child.number, ..root };
            root = child;
            root.children.push(turned);
        }
        root.children.iter_mut().for_each(shorten);
        root.children
    }

    /// The shortest path from a branch down to the term, as indexes of children in reverse order.
    fn path_to_term(&self, branch: &Branch) -> Option<Vec<usize>> {
        if branch.iri.as_deref() == Some(self.term) {
            return Some(Vec::new());
        }
        let paths =
            branch.children.iter().enumerate().rev().filter_map(|(index, child)| {
                Some([self.path_to_term(child)?, vec![index]].concat())
            });
        paths.min_by_key(Vec::len)
    }
}

/// Replaces the branches past the limit by one that gives their number.
fn cut(branches: &mut Vec<Branch>, limit: usize) {
    if branches.len() > limit + 1 {
        let label = format!("{} more", prose::number(branches.len() - limit));
        let Branch { mark, edge, .. } = branches[limit];
        branches.truncate(limit);
        branches.push(Branch {
            shape: Shape::Folded,
            label,
            iri: None,
            was: None,
            mark,
            edge,
            number: None,
            children: Vec::new(),
        });
    }
}

fn shorten(branch: &mut Branch) {
    branch.children.sort_by_key(|child| child.edge.link == Link::Input);
    cut(&mut branch.children, MAX_INPUTS);
    branch.children.iter_mut().for_each(shorten);
}

/// Sorts the branches by kind, and folds the crowded kinds. A branch with a renamed term is sorted
/// first, so that it stays in view.
pub(super) fn fold(branches: Vec<Branch>) -> Vec<Branch> {
    let mut kinds: BTreeMap<_, Vec<Branch>> = BTreeMap::new();
    for branch in branches {
        kinds.entry((branch.edge, branch.shape, branch.mark)).or_default().push(branch);
    }
    for alike in kinds.values_mut() {
        alike.sort_by_key(|branch| {
            branch.was.is_none() && branch.children.iter().all(|child| child.was.is_none())
        });
        cut(alike, MAX_ALIKE);
    }
    kinds.into_values().flatten().collect()
}
