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
    /// Of something that the earlier version had, and that the later one has.
    pub(super) fn of(had: bool, has: bool) -> Self {
        match (had, has) {
            (false, true) => Self::Added,
            (true, false) => Self::Removed,
            _ => Self::Kept,
        }
    }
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
    /// The edge to the node that it hangs from, and whether the edge points there.
    pub(super) edge: (Link, bool),
    /// The place of that edge in a chain.
    pub(super) number: Option<usize>,
    pub(super) children: Vec<Branch>,
}

/// Makes branches of assertions.
pub(super) struct Grower<'a> {
    pub(super) term: &'a str,
    /// The earlier IRI of each term whose IRI changed.
    pub(super) former: BTreeMap<String, String>,
    pub(super) label: wording::Labels<'a>,
}

impl Grower<'_> {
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
        children
            .iter_mut()
            .zip(1..)
            .for_each(|(child, place)| child.number = figure.is_chain().then_some(place));
        let was = was.map(|old| iri::short_name(old).into());
        Branch {
            shape: figure.shape,
            label,
            iri,
            was,
            mark,
            edge: (Link::Input, true),
            number: None,
            children,
        }
    }

    /// The assertion as it hangs from the term: the tree is picked up by the term's nearest node.
    pub(super) fn hang(&self, assertion: &Assertion, mark: Mark) -> Vec<Branch> {
        let mut root = self.branch(&assertion.source, mark);
        if let Some((link, target)) = &assertion.target {
            root.children.push(Branch { edge: (*link, false), ..self.branch(target, mark) });
        }
        for place in self.way_to_term(&root).unwrap_or_default().into_iter().rev() {
            let child = root.children.remove(place);
            let turned =
                Branch { edge: (child.edge.0, !child.edge.1), number: child.number, ..root };
            root = child;
            root.children.push(turned);
        }
        root.children.iter_mut().for_each(shorten);
        root.children
    }

    /// The children to take, the last first.
    fn way_to_term(&self, branch: &Branch) -> Option<Vec<usize>> {
        if branch.iri.as_deref() == Some(self.term) {
            return Some(Vec::new());
        }
        let ways =
            branch.children.iter().enumerate().rev().filter_map(|(place, child)| {
                Some([self.way_to_term(child)?, vec![place]].concat())
            });
        ways.min_by_key(Vec::len)
    }
}

/// Puts a count in the place of the branches past `most`.
fn cut(branches: &mut Vec<Branch>, most: usize) {
    if branches.len() > most + 1 {
        let label = format!("{} more", prose::number(branches.len() - most));
        let Branch { mark, edge, .. } = branches[most];
        branches.truncate(most);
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
    branch.children.sort_by_key(|child| child.edge.0 == Link::Input);
    cut(&mut branch.children, MAX_INPUTS);
    branch.children.iter_mut().for_each(shorten);
}

/// Sorts the branches by kind, and folds the crowded kinds. Those with a renamed term are the last to go.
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
