//! A drawn query as SPARQL. An AND or OR node and the vertices that it connects to are one variable.

use std::collections::BTreeSet;

use oxigraph::model::NamedNode;

use super::shape::Shape;
use super::{DrawnQuery, Kind, Part, Parts};
use crate::error::{Error, Result};
use crate::graph::Vocab;

impl DrawnQuery {
    /// Fails for a shape that the language forbids. A part that is only unfinished says what it lacks.
    pub(crate) fn compile(&self) -> Result<Parts> {
        let terms = self.nodes.iter().flat_map(|node| &node.terms);
        for iri in terms.chain(self.edges.iter().flat_map(|edge| &edge.role)) {
            NamedNode::new(iri)
                .map_err(|error| Error::input(format!("\"{iri}\" is not an IRI: {error}")))?;
        }
        let compiler = Compiler { query: self, shape: Shape::of(self)? };
        let firsts: BTreeSet<usize> = compiler.shape.parts.iter().copied().collect();
        Ok(Parts { parts: firsts.into_iter().map(|first| compiler.part(first)).collect() })
    }
}

struct Compiler<'a> {
    query: &'a DrawnQuery,
    shape: Shape<'a>,
}

/// Lines of a pattern, and the vertices whose variables all its solutions bind.
#[derive(Default)]
struct Pattern {
    lines: Vec<String>,
    bound: BTreeSet<usize>,
}

fn places(groups: &[usize], group: usize) -> impl Iterator<Item = usize> {
    (0..groups.len()).filter(move |&place| groups[place] == group)
}

fn union(branches: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let blocks: Vec<Vec<String>> =
        branches.map(|lines| lines.iter().map(|line| format!("  {line}")).collect()).collect();
    [vec!["{".to_owned()], blocks.join(&"} UNION {".to_owned()), vec!["}".to_owned()]].concat()
}

impl Compiler<'_> {
    fn part(&self, first: usize) -> Part {
        let own: Vec<usize> = places(&self.shape.parts, first).collect();
        let id = |&place: &usize| self.query.nodes[place].id.clone();
        let part = Part { nodes: own.iter().map(id).collect(), ..Part::default() };
        let is_top = |&cluster: &usize| {
            places(&self.shape.clusters, cluster).all(|place| self.shape.parents[place].is_none())
        };
        let top = own.iter().map(|&place| self.shape.clusters[place]).find(is_top).unwrap_or(first);
        let pattern = self.distinct(self.cluster(top));
        let columns: Vec<usize> = pattern
            .bound
            .iter()
            .copied()
            .filter(|&place| !self.query.nodes[place].hidden)
            .collect();
        let problem = own.iter().find_map(|&place| self.lack(place));
        if let Some(problem) = problem.or(columns.is_empty().then_some("it has no column to show"))
        {
            return Part { problem: Some(problem.to_owned()), ..part };
        }
        let variables: Vec<String> = columns.iter().map(|&place| self.term(place)).collect();
        let sparql = format!(
            "SELECT DISTINCT {} WHERE {{\n  {}\n}}\n",
            variables.join(" "),
            pattern.lines.join("\n  ")
        );
        Part { columns: columns.iter().map(id).collect(), sparql: Some(sparql), ..part }
    }

    fn lack(&self, place: usize) -> Option<&'static str> {
        let node = &self.query.nodes[place];
        let has_role = self.shape.roles.iter().any(|&(from, _, to)| from == place || to == place);
        match node.kind {
            Kind::Concept | Kind::Individual if node.terms.len() != 1 => {
                Some("a concept or an individual takes one term")
            }
            Kind::Unknown | Kind::Individual if !has_role => {
                Some("an unknown or an individual needs a role")
            }
            Kind::AndGroup | Kind::OrGroup if node.terms.is_empty() => {
                Some("a group needs a concept")
            }
            Kind::And | Kind::Or if !self.shape.parents.contains(&Some(place)) => {
                Some("an AND or OR node needs a branch")
            }
            _ => None,
        }
    }

    /// The vertex whose variable this one shares.
    fn owner(&self, place: usize) -> usize {
        std::iter::successors(Some(place), |&place| self.shape.parents[place])
            .last()
            .unwrap_or(place)
    }

    fn term(&self, place: usize) -> String {
        match &self.query.nodes[place] {
            node if node.kind == Kind::Individual => format!("<{}>", node.terms.concat()),
            _ => format!("?x{}", self.owner(place) + 1),
        }
    }

    /// A version has the types that follow from its hierarchy. The changes have only their own.
    fn is_a(&self, place: usize, index: usize) -> Vec<String> {
        let (variable, concept) = (self.term(place), &self.query.nodes[place].terms[index]);
        let class = format!("?type{}_{}", place + 1, index + 1);
        match self.query.version {
            Some(_) => vec![format!("{variable} a <{concept}> .")],
            None => {
                vec![
                    format!("{class} <{}>* <{concept}> .", Vocab::SubClassOf.iri()),
                    format!("{variable} a {class} ."),
                ]
            }
        }
    }

    fn cluster(&self, first: usize) -> Pattern {
        let mut pattern = Pattern::default();
        for place in places(&self.shape.clusters, first) {
            let node = &self.query.nodes[place];
            let concepts = (0..node.terms.len()).map(|index| self.is_a(place, index));
            let children = (0..self.query.nodes.len())
                .filter(|&child| self.shape.parents[child] == Some(place));
            let branches = children.map(|child| self.cluster(self.shape.clusters[child]));
            match node.kind {
                Kind::Individual => continue,
                Kind::Unknown => {}
                Kind::Concept | Kind::AndGroup => pattern.lines.extend(concepts.flatten()),
                Kind::OrGroup => pattern.lines.extend(union(concepts)),
                Kind::Or => {
                    pattern.lines.extend(union(branches.map(|branch| self.distinct(branch).lines)))
                }
                Kind::And => branches.for_each(|branch| {
                    pattern.lines.extend(branch.lines);
                    pattern.bound.extend(branch.bound);
                }),
            }
            pattern.bound.insert(self.owner(place));
        }
        let roles = self.shape.roles.iter().filter(|role| self.shape.clusters[role.0] == first);
        pattern.lines.extend(
            roles.map(|&(from, role, to)| {
                format!("{} <{role}> {} .", self.term(from), self.term(to))
            }),
        );
        pattern
    }

    fn distinct(&self, mut pattern: Pattern) -> Pattern {
        for &a in pattern.bound.iter().filter(|_| self.query.distinct) {
            let later = pattern.bound.range(a + 1..);
            pattern.lines.extend(
                later.map(|&b| format!("FILTER (!sameTerm({}, {}))", self.term(a), self.term(b))),
            );
        }
        pattern
    }
}
