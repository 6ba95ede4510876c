//! Which term is under which: subclasses, subproperties and narrower concepts in one index.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::Expr;
use crate::graph::{Graph, Groups, Id, Vocab, group, mix, ns};

/// Each derived datatype of XML Schema, and the one it is derived from.
const DATATYPES: [(&str, &str); 17] = [
    ("integer", "decimal"),
    ("long", "integer"),
    ("int", "long"),
    ("short", "int"),
    ("byte", "short"),
    ("nonNegativeInteger", "integer"),
    ("nonPositiveInteger", "integer"),
    ("positiveInteger", "nonNegativeInteger"),
    ("negativeInteger", "nonPositiveInteger"),
    ("unsignedLong", "nonNegativeInteger"),
    ("unsignedInt", "unsignedLong"),
    ("unsignedShort", "unsignedInt"),
    ("unsignedByte", "unsignedShort"),
    ("normalizedString", "string"),
    ("token", "normalizedString"),
    ("language", "token"),
    ("dateTimeStamp", "dateTime"),
];

/// A datatype of XML Schema and those it is derived from, by their local names.
fn bases(name: &str) -> impl Iterator<Item = &str> {
    let base = |name: &&str| DATATYPES.iter().find(|row| row.0 == *name).map(|row| row.1);
    std::iter::successors(Some(name), base)
}

/// Whether one datatype is another, or is derived from it.
pub(crate) fn is_derived_datatype(lower: &str, upper: &str) -> bool {
    match lower.strip_prefix(ns::XSD).zip(upper.strip_prefix(ns::XSD)) {
        Some((lower, upper)) => bases(lower).any(|base| base == upper),
        None => lower == upper,
    }
}

/// Numbers that settle most questions of whether one node is below another, with no search.
///
/// A depth-first walk downwards numbers each node as it leaves it. So the nodes that it first met
/// below some node have a run of numbers that ends at that node's own. A node with several parents
/// is in the run of only one of them, and `least` and `above` rule out most of the other cases.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// The node's number, counted from 1. It is 0 until the walk leaves the node.
    left: u32,
    /// The start of its run. It is 0 until the walk enters the node.
    first: u32,
    /// The least number below it by any path.
    least: u32,
    /// A Bloom filter of the node and its ancestors.
    above: [u64; 4],
}

impl Reach {
    fn is_surely_within(&self, upper: &Self) -> bool {
        (upper.first..=upper.left).contains(&self.left)
    }

    /// False means that the node is certainly not within `upper`, unless the hierarchy has a cycle.
    fn may_be_within(&self, upper: &Self) -> bool {
        (upper.least..=upper.left).contains(&self.left)
            && self.above.iter().zip(upper.above).all(|(own, upper)| upper & !own == 0)
    }
}

/// Nodes are numbered in the order in which the graph first links them.
pub(crate) struct Hierarchy {
    nodes: HashMap<Id, u32>,
    ids: Vec<Id>,
    parents: Groups<u32>,
    children: Groups<u32>,
    reaches: Vec<Reach>,
    has_cycle: bool,
}

/// Each child with its parent, perhaps more than once.
fn edges(graph: &Graph) -> Vec<[Id; 2]> {
    let (terms, mut edges) = (graph.terms(), Vec::new());
    for &[subject, predicate, object] in graph.subjects().flat_map(|id| graph.about(id)) {
        match terms.vocab(predicate) {
            _ if terms.is_literal(object) => {}
            Some(Vocab::SubClassOf | Vocab::SubPropertyOf | Vocab::Broader)
                if terms.is_iri(object) =>
            {
                edges.push([subject, object])
            }
            Some(Vocab::Narrower) if terms.is_iri(object) => edges.push([object, subject]),
            // A class is under each named class of an intersection that defines it.
            Some(Vocab::SubClassOf | Vocab::EquivalentClass)
                if graph.values(object, Vocab::IntersectionOf).next().is_some()
                    && terms.is_blank(object) =>
            {
                let genera = Expr::of(graph, object);
                let genera =
                    genera.operands(terms, Vocab::IntersectionOf).iter().filter_map(Expr::term);
                edges.extend(
                    genera.filter(|&genus| terms.is_iri(genus)).map(|genus| [subject, genus]),
                );
            }
            _ => {}
        }
    }
    let datatype = |name: &str| terms.find_iri(&format!("{}{name}", ns::XSD));
    for (name, _) in DATATYPES {
        let base = bases(name).skip(1).find_map(datatype);
        edges.extend(datatype(name).zip(base).map(<[Id; 2]>::from));
    }
    edges
}

impl Hierarchy {
    pub(super) fn new(graph: &Graph) -> Self {
        Self::of_edges(edges(graph))
    }

    /// Each edge is a child and its parent.
    pub(crate) fn of_edges(edges: Vec<[Id; 2]>) -> Self {
        let (mut nodes, mut ids, mut seen) = (HashMap::default(), Vec::new(), HashSet::default());
        let mut node = |id: Id| {
            *nodes.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            })
        };
        let edges = edges.into_iter().map(|edge| edge.map(&mut node));
        let edges: Vec<[u32; 2]> =
            edges.filter(|edge| edge[0] != edge[1] && seen.insert(*edge)).collect();
        let [parents, children] = [0, 1].map(|end| {
            group(edges.iter().map(|edge| (edge[end] as usize, edge[1 - end])), ids.len())
        });
        let reaches = vec![Reach::default(); ids.len()];
        let mut hierarchy = Self { nodes, ids, parents, children, reaches, has_cycle: false };
        // A node is left after all its children, so backwards it comes after all its parents.
        for node in hierarchy.number().into_iter().rev() {
            let bit = mix(node as u64, 0) as usize % 256;
            let mut above: [u64; 4] =
                std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64));
            for &parent in hierarchy.parents.get(node) {
                above = std::array::from_fn(|word| {
                    above[word] | hierarchy.reaches[parent as usize].above[word]
                });
            }
            hierarchy.reaches[node].above = above;
        }
        hierarchy
    }

    /// Gives the nodes in the order in which the walk leaves them.
    fn number(&mut self) -> Vec<usize> {
        let Self { parents, children, reaches, has_cycle, .. } = self;
        let (all, mut order, mut path) = (0..reaches.len(), Vec::new(), Vec::new());
        for top in all.clone().filter(|&node| parents.get(node).is_empty()).chain(all) {
            path.extend((reaches[top].first == 0).then_some((top, 0)));
            while let Some((node, done)) = path.pop() {
                let next = order.len() as u32 + 1;
                if done == 0 {
                    reaches[node].first = next;
                }
                if let Some(&child) = children.get(node).get(done) {
                    path.push((node, done + 1));
                    match reaches[child as usize] {
                        Reach { first: 0, .. } => path.push((child as usize, 0)),
                        Reach { left: 0, .. } => *has_cycle = true,
                        _ => {}
                    }
                } else {
                    let least =
                        children.get(node).iter().map(|&child| reaches[child as usize].least).min();
                    (reaches[node].least, reaches[node].left) = (least.unwrap_or(next), next);
                    order.push(node);
                }
            }
        }
        order
    }

    /// Whether `lower` is `upper` or is under it.
    pub(crate) fn is_within(&self, lower: Id, upper: Id) -> bool {
        let Some((&start, &goal)) = self.nodes.get(&lower).zip(self.nodes.get(&upper)) else {
            return lower == upper;
        };
        let (goal, mut open, mut seen) =
            (&self.reaches[goal as usize], Vec::new(), HashSet::default());
        let mut next = &[start][..];
        loop {
            for &node in next {
                let reach = &self.reaches[node as usize];
                if reach.is_surely_within(goal) {
                    return true;
                } else if (self.has_cycle || reach.may_be_within(goal)) && seen.insert(node) {
                    open.push(node);
                }
            }
            let Some(node) = open.pop() else { return false };
            next = self.parents.get(node as usize);
        }
    }

    fn next_to<'a>(&'a self, id: Id, links: &'a Groups<u32>) -> impl Iterator<Item = Id> {
        self.nodes
            .get(&id)
            .into_iter()
            .flat_map(|&node| links.get(node as usize))
            .map(|&next| self.ids[next as usize])
    }

    pub(crate) fn parents(&self, id: Id) -> impl Iterator<Item = Id> {
        self.next_to(id, &self.parents)
    }

    pub(crate) fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.next_to(id, &self.children)
    }

    /// All that can be reached from a term, nearest first, without the term itself.
    fn reach<'a>(&'a self, id: Id, links: &'a Groups<u32>) -> impl Iterator<Item = Id> {
        let mut open = VecDeque::from_iter(self.nodes.get(&id).copied());
        let mut seen = HashSet::from_iter(open.iter().copied());
        std::iter::from_fn(move || {
            let next = open.pop_front()? as usize;
            open.extend(links.get(next).iter().filter(|&&other| seen.insert(other)));
            Some(self.ids[next])
        })
        .skip(1)
    }

    pub(crate) fn ancestors(&self, id: Id) -> impl Iterator<Item = Id> {
        self.reach(id, &self.parents)
    }

    pub(crate) fn descendants(&self, id: Id) -> impl Iterator<Item = Id> {
        self.reach(id, &self.children)
    }

    pub(crate) fn has_cycle(&self) -> bool {
        self.has_cycle
    }

    /// The shortest way up from `lower` to `upper`, with both ends.
    pub(crate) fn way_up(&self, lower: Id, upper: Id) -> Option<Vec<Id>> {
        let (mut open, mut came_from) = (VecDeque::from([lower]), HashMap::default());
        while let Some(next) = open.pop_front() {
            if next == upper {
                let back = std::iter::successors(Some(upper), |id| {
                    came_from.get(id).copied().filter(|_| *id != lower)
                });
                return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
            }
            for parent in self.parents(next) {
                came_from.entry(parent).or_insert_with(|| {
                    open.push_back(parent);
                    next
                });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_shortcuts_agree_with_a_plain_search(
            edges in prop::collection::vec((0..40u8, 0..40u8), 0..70),
            is_acyclic: bool,
        ) {
            let line = |(a, b): (u8, u8)| {
                let (child, parent) = if is_acyclic { (a.max(b), a.min(b)) } else { (a, b) };
                format!("<a:{child}> {} <a:{parent}> .", Vocab::SubClassOf.text())
            };
            let lines: Vec<String> = edges.into_iter().map(line).collect();
            let graph = Graph::of_lines(lines.iter().map(String::as_str)).unwrap();
            let hierarchy = Hierarchy::new(&graph);
            for lower in graph.terms().iris() {
                let above: HashSet<Id> = hierarchy.ancestors(lower).chain([lower]).collect();
                for upper in graph.terms().iris() {
                    prop_assert_eq!(hierarchy.is_within(lower, upper), above.contains(&upper));
                }
            }
        }
    }
}
