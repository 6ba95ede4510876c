//! A drawn query as SPARQL. An AND or OR node and the vertices that it connects to are one
//! variable.

use std::collections::BTreeSet;

use oxigraph::model::NamedNode;

use super::shape::{Shape, Vertex};
use super::{DrawnQuery, Kind, Part, Parts};
use crate::error::{Error, Result};
use crate::graph::Vocab;

impl DrawnQuery {
    /// Fails for a shape that the language forbids. A part that is only unfinished says what it
    /// lacks.
    pub(crate) fn compile(&self) -> Result<Parts> {
        let terms = self.nodes.iter().flat_map(|node| &node.terms);
        for iri in terms.chain(self.edges.iter().flat_map(|edge| &edge.role)) {
            NamedNode::new(iri)
                .map_err(|error| Error::input(format!("\"{iri}\" is not an IRI: {error}")))?;
        }
        let compiler = Compiler { query: self, shape: Shape::of(self)? };
        let firsts: BTreeSet<Vertex> = compiler.shape.parts.iter().copied().collect();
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
    bound: BTreeSet<Vertex>,
}

/// The vertices of one cluster or part, given that of each vertex.
fn members(groups: &[Vertex], group: Vertex) -> impl Iterator<Item = Vertex> {
    (0..groups.len()).filter(move |&vertex| groups[vertex] == group)
}

fn union(branches: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let blocks: Vec<Vec<String>> =
        branches.map(|lines| lines.iter().map(|line| format!("  {line}")).collect()).collect();
    [vec!["{".to_owned()], blocks.join(&"} UNION {".to_owned()), vec!["}".to_owned()]].concat()
}

impl Compiler<'_> {
    fn part(&self, first: Vertex) -> Part {
        let own: Vec<Vertex> = members(&self.shape.parts, first).collect();
        let id = |&vertex: &Vertex| self.query.nodes[vertex].id.clone();
        let part = Part { nodes: own.iter().map(id).collect(), ..Part::default() };
        let is_top = |&cluster: &Vertex| {
            members(&self.shape.clusters, cluster)
                .all(|vertex| self.shape.parents[vertex].is_none())
        };
        let top =
            own.iter().map(|&vertex| self.shape.clusters[vertex]).find(is_top).unwrap_or(first);
        let pattern = self.distinct(self.cluster(top));
        let columns: Vec<Vertex> = pattern
            .bound
            .iter()
            .copied()
            .filter(|&vertex| !self.query.nodes[vertex].hidden)
            .collect();
        let problem = own.iter().find_map(|&vertex| self.what_is_missing(vertex));
        if let Some(problem) = problem.or(columns.is_empty().then_some("it has no column to show"))
        {
            return Part { problem: Some(problem.to_owned()), ..part };
        }
        let variables: Vec<String> = columns.iter().map(|&vertex| self.term(vertex)).collect();
        let sparql = format!(
            "SELECT DISTINCT {} WHERE {{\n  {}\n}}\n",
            variables.join(" "),
            pattern.lines.join("\n  ")
        );
        Part { columns: columns.iter().map(id).collect(), sparql: Some(sparql), ..part }
    }

    fn what_is_missing(&self, vertex: Vertex) -> Option<&'static str> {
        let node = &self.query.nodes[vertex];
        let has_role = self.shape.roles.iter().any(|edge| edge.from == vertex || edge.to == vertex);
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
            Kind::And | Kind::Or if !self.shape.parents.contains(&Some(vertex)) => {
                Some("an AND or OR node needs a branch")
            }
            _ => None,
        }
    }

    /// The vertex whose variable this one shares.
    fn owner(&self, vertex: Vertex) -> Vertex {
        std::iter::successors(Some(vertex), |&vertex| self.shape.parents[vertex])
            .last()
            .unwrap_or(vertex)
    }

    /// A vertex in SPARQL: the IRI of an individual, or else a variable.
    fn term(&self, vertex: Vertex) -> String {
        match &self.query.nodes[vertex] {
            node if node.kind == Kind::Individual => format!("<{}>", node.terms.concat()),
            _ => format!("?x{}", self.owner(vertex) + 1),
        }
    }

    /// The pattern that says that a vertex is an instance of its concept at `index`. In a version,
    /// inference has added the types of the superclasses. For the changes, a path finds them.
    fn is_a(&self, vertex: Vertex, index: usize) -> Vec<String> {
        let (variable, concept) = (self.term(vertex), &self.query.nodes[vertex].terms[index]);
        let class = format!("?type{}_{}", vertex + 1, index + 1);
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

    fn cluster(&self, first: Vertex) -> Pattern {
        let mut pattern = Pattern::default();
        for vertex in members(&self.shape.clusters, first) {
            let node = &self.query.nodes[vertex];
            let concepts = (0..node.terms.len()).map(|index| self.is_a(vertex, index));
            let children = (0..self.query.nodes.len())
                .filter(|&child| self.shape.parents[child] == Some(vertex));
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
            pattern.bound.insert(self.owner(vertex));
        }
        let roles = self.shape.roles.iter().filter(|edge| self.shape.clusters[edge.from] == first);
        for edge in roles {
            let (from, to) = (self.term(edge.from), self.term(edge.to));
            pattern.lines.push(format!("{from} <{}> {to} .", edge.role));
        }
        pattern
    }

    /// Adds the filters that keep the vertices apart, if the query asks for that.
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
