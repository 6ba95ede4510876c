//! Which term is under which: subclasses, subproperties and narrower concepts in one index.

use foldhash::{HashMap, HashSet};

use super::Expr;
use crate::graph::{Graph, Id, Word, ns};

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

#[derive(Default)]
struct Node {
    id: Option<Id>,
    parents: Vec<usize>,
    children: Vec<usize>,
    /// Its number in a depth-first walk downwards, given on leaving it.
    left: usize,
    /// The first number given while the walk was below it. All from there to `left` are certainly below it.
    first: usize,
    /// The least number below it by any path. Nothing outside `least..=left` is below it, unless there is a cycle.
    least: usize,
}

pub(crate) struct Hierarchy {
    places: HashMap<Id, usize>,
    nodes: Vec<Node>,
    /// One edge, from child to parent, of each cycle that the walk met.
    back_edges: Vec<(usize, usize)>,
}

impl Hierarchy {
    pub(super) fn new(graph: &Graph) -> Self {
        let mut hierarchy = Self { places: HashMap::default(), nodes: Vec::new(), back_edges: Vec::new() };
        let terms = graph.terms();
        for &[subject, predicate, object] in graph.subjects().flat_map(|id| graph.about(id)) {
            match terms.word(predicate) {
                _ if terms.is_literal(object) => {}
                Some(Word::SubClassOf | Word::SubPropertyOf | Word::Broader) if terms.is_iri(object) => {
                    hierarchy.link(subject, object);
                }
                Some(Word::Narrower) if terms.is_iri(object) => hierarchy.link(object, subject),
                // A class is under each named class of an intersection that defines it.
                Some(Word::SubClassOf | Word::EquivalentClass)
                    if graph.values(object, Word::IntersectionOf).next().is_some() && terms.is_blank(object) =>
                {
                    let genera = Expr::of(graph, object);
                    let genera = genera.operands(terms, Word::IntersectionOf).iter().filter_map(Expr::term);
                    genera.filter(|&genus| terms.is_iri(genus)).for_each(|genus| hierarchy.link(subject, genus));
                }
                _ => {}
            }
        }
        let datatype = |name: &str| terms.find_iri(&format!("{}{name}", ns::XSD));
        for (name, _) in DATATYPES {
            let bases =
                std::iter::successors(Some(name), |name| DATATYPES.iter().find(|row| row.0 == *name).map(|row| row.1));
            if let Some((derived, base)) = datatype(name).zip(bases.skip(1).find_map(datatype)) {
                hierarchy.link(derived, base);
            }
        }
        hierarchy.number();
        hierarchy
    }

    fn link(&mut self, child: Id, parent: Id) {
        let [child, parent] = [child, parent].map(|id| {
            *self.places.entry(id).or_insert_with(|| {
                self.nodes.push(Node { id: Some(id), ..Node::default() });
                self.nodes.len() - 1
            })
        });
        if child != parent && !self.nodes[child].parents.iter().rev().take(8).any(|&known| known == parent) {
            self.nodes[child].parents.push(parent);
            self.nodes[parent].children.push(child);
        }
    }

    fn number(&mut self) {
        let count = self.nodes.len();
        let tops: Vec<usize> = (0..count).filter(|&node| self.nodes[node].parents.is_empty()).collect();
        let mut next = 1;
        for top in tops.into_iter().chain(0..count) {
            let mut path = if self.nodes[top].first == 0 { vec![(top, 0)] } else { Vec::new() };
            while let Some((node, done)) = path.pop() {
                if done == 0 {
                    self.nodes[node].first = next;
                }
                if let Some(&child) = self.nodes[node].children.get(done) {
                    path.push((node, done + 1));
                    match self.nodes[child] {
                        Node { first: 0, .. } => path.push((child, 0)),
                        Node { left: 0, .. } => self.back_edges.push((child, node)),
                        _ => {}
                    }
                } else {
                    let below = self.nodes[node].children.iter().map(|&child| self.nodes[child].least);
                    (self.nodes[node].least, self.nodes[node].left) = (below.min().unwrap_or(next), next);
                    next += 1;
                }
            }
        }
    }

    /// Whether `lower` is `upper` or is under it.
    pub(crate) fn is_within(&self, lower: Id, upper: Id) -> bool {
        let Some((&start, &goal)) = self.places.get(&lower).zip(self.places.get(&upper)) else { return lower == upper };
        let goal = &self.nodes[goal];
        let (mut open, mut seen) = (vec![start], HashSet::default());
        while let Some(node) = open.pop() {
            let node = &self.nodes[node];
            if (goal.first..=goal.left).contains(&node.left) {
                return true;
            }
            if !self.back_edges.is_empty() || (goal.least..=goal.left).contains(&node.left) {
                open.extend(node.parents.iter().filter(|&&parent| seen.insert(parent)));
            }
        }
        false
    }

    fn next_to(&self, id: Id, side: fn(&Node) -> &Vec<usize>) -> impl Iterator<Item = Id> {
        self.places
            .get(&id)
            .into_iter()
            .flat_map(move |&place| side(&self.nodes[place]))
            .filter_map(|&next| self.nodes[next].id)
    }

    pub(crate) fn parents(&self, id: Id) -> impl Iterator<Item = Id> {
        self.next_to(id, |node| &node.parents)
    }

    pub(crate) fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.next_to(id, |node| &node.children)
    }

    /// All that can be reached from a term, nearest first, without the term itself.
    fn reach(&self, id: Id, side: fn(&Node) -> &Vec<usize>) -> impl Iterator<Item = Id> {
        let (mut open, mut seen) = (std::collections::VecDeque::from([id]), HashSet::from_iter([id]));
        std::iter::from_fn(move || {
            let next = open.pop_front()?;
            open.extend(self.next_to(next, side).filter(|&other| seen.insert(other)));
            Some(next)
        })
        .skip(1)
    }

    pub(crate) fn ancestors(&self, id: Id) -> impl Iterator<Item = Id> {
        self.reach(id, |node| &node.parents)
    }

    pub(crate) fn descendants(&self, id: Id) -> impl Iterator<Item = Id> {
        self.reach(id, |node| &node.children)
    }

    pub(crate) fn has_cycle(&self) -> bool {
        !self.back_edges.is_empty()
    }

    /// The shortest way up from `lower` to `upper`, with both ends.
    pub(crate) fn way_up(&self, lower: Id, upper: Id) -> Option<Vec<Id>> {
        let (mut open, mut came_from) = (std::collections::VecDeque::from([lower]), HashMap::default());
        while let Some(next) = open.pop_front() {
            if next == upper {
                let back = std::iter::successors(Some(upper), |id| came_from.get(id).copied().filter(|_| *id != lower));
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
