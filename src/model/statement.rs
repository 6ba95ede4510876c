//! Triples grouped into what an author would call one axiom.

use foldhash::{HashMap, HashSet};

use super::expression::{Expr, is_general_axiom, swrl};
use super::skos_xl;
use crate::graph::{Graph, Id, Terms, Triple, Vocab, mix, ns};

/// Where a statement starts in its graph. Its other triples hang from there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Root {
    Triple(Triple),
    /// A blank node that nothing points at.
    Node(Id),
}

/// One axiom, or the annotations on one.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) subject: Expr,
    pub(crate) predicate: Id,
    pub(crate) object: Expr,
    /// Set for an `owl:Axiom` node. The statement is then these annotations, and the subject,
    /// predicate and object say which axiom they are on.
    pub(crate) annotations: Option<Vec<(Id, Expr)>>,
    pub(crate) root: Root,
}

/// The statements in some sorted triples of `graph`, which hold each blank-node structure whole or
/// not at all.
pub(crate) fn statements(graph: &Graph, triples: &[Triple]) -> Vec<Statement> {
    let terms = graph.terms();
    let mut pointed_at = vec![false; terms.len()];
    triples.iter().for_each(|triple| pointed_at[triple[2].index()] = true);
    let (named, blank) =
        triples.split_at(triples.partition_point(|triple| !terms.is_blank(triple[0])));
    let mut roots: Vec<Root> = named.iter().map(|&triple| Root::Triple(triple)).collect();
    for node in blank.chunk_by(|a, b| a[0] == b[0]) {
        let count = roots.len();
        roots.extend(
            node.iter()
                .filter(|triple| is_general_axiom(terms, triple))
                .map(|&triple| Root::Triple(triple)),
        );
        if roots.len() == count && !pointed_at[node[0][0].index()] {
            roots.push(Root::Node(node[0][0]));
        }
    }
    // What is still out of reach is a cycle with no way in.
    let mut reached = vec![false; terms.len()];
    roots.iter().for_each(|root| root.collect(graph, &mut reached, &mut |_| {}));
    for &[node, ..] in blank {
        if !reached[node.index()] {
            Root::Node(node).collect(graph, &mut reached, &mut |_| {});
            roots.push(Root::Node(node));
        }
    }
    let labels = skos_xl::by_node(graph);
    let statement = |root: Root| {
        let label = match root {
            Root::Triple(triple) => label_stated_by(graph, triple, &labels, named),
            Root::Node(_) => None,
        };
        Statement { root, ..Statement::new(graph, label.map_or(root, Root::Triple)) }
    };
    roots.into_iter().map(statement).collect()
}

/// The plain label that a triple of a SKOS-XL label node stands for. The node's other triples, such
/// as its date, count too if they are all `among` the triples in question.
fn label_stated_by(
    graph: &Graph,
    [node, predicate, object]: Triple,
    labels: &HashMap<Id, Triple>,
    among: &[Triple],
) -> Option<Triple> {
    let &[concept, property, text] = labels.get(&node)?;
    if graph.terms().vocab(predicate) == Some(Vocab::LiteralForm) {
        return Some([concept, property, object]);
    }
    let own = &among[among.partition_point(|triple| triple[0] < node)..];
    own.starts_with(graph.about(node)).then_some([concept, property, text])
}

impl Root {
    /// Gives `take` the statement's triples, less those of the blank nodes in `reached`, and adds
    /// to `reached`.
    pub(crate) fn collect(
        self,
        graph: &Graph,
        reached: &mut [bool],
        take: &mut impl FnMut(Triple),
    ) {
        let terms = graph.terms();
        let mut open = Vec::new();
        let mut enter = |open: &mut Vec<Id>, id: Id| {
            if terms.is_blank(id) && !std::mem::replace(&mut reached[id.index()], true) {
                open.push(id);
            }
        };
        match self {
            Self::Triple(triple) => {
                take(triple);
                enter(&mut open, triple[0]);
                enter(&mut open, triple[2]);
            }
            Self::Node(node) => enter(&mut open, node),
        }
        while let Some(node) = open.pop() {
            for &triple in
                graph.about(node).iter().filter(|triple| !is_general_axiom(terms, triple))
            {
                take(triple);
                enter(&mut open, triple[2]);
            }
        }
    }

    /// A blank node of the statement, if it has any.
    pub(crate) fn blank(self, terms: &Terms) -> Option<Id> {
        match self {
            Self::Triple(triple) => triple.into_iter().find(|&id| terms.is_blank(id)),
            Self::Node(node) => Some(node),
        }
    }
}

impl Statement {
    pub(crate) fn new(graph: &Graph, root: Root) -> Self {
        let terms = graph.terms();
        let mut statement = match root {
            Root::Triple(triple) => {
                let [subject, predicate, object] = skos_xl::plain(graph, triple);
                let (subject, object) = (Expr::of(graph, subject), Expr::of(graph, object));
                Self { subject, predicate, object, annotations: None, root }
            }
            Root::Node(node) => {
                let mut node = Expr::of(graph, node);
                if node.part(terms, Vocab::SwrlBody).is_some() {
                    swrl::mark_variables(graph, &mut node);
                }
                Self::of_node(terms, node, root)
            }
        };
        statement.normalise(terms);
        statement
    }

    /// The axioms whose subject is a named term.
    pub(crate) fn about(graph: &Graph, subject: Id) -> impl Iterator<Item = Self> {
        graph.about(subject).iter().map(|&triple| Self::new(graph, Root::Triple(triple)))
    }

    fn of_node(terms: &Terms, mut node: Expr, root: Root) -> Self {
        let class =
            node.part(terms, Vocab::Type).and_then(Expr::term).unwrap_or(terms.id(Vocab::Resource));
        let reified = [Vocab::AnnotatedSource, Vocab::AnnotatedProperty, Vocab::AnnotatedTarget]
            .map(|predicate| node.part(terms, predicate));
        if let [Some(subject), Some(&Expr::Term(predicate)), Some(object)] = reified {
            let (subject, object) = (subject.clone(), object.clone());
            let mut annotations =
                if let Expr::Node(parts) = &mut node { std::mem::take(parts) } else { Vec::new() };
            annotations.retain(|annotation| {
                !matches!(
                    terms.vocab(annotation.0),
                    Some(
                        Vocab::Type
                            | Vocab::AnnotatedSource
                            | Vocab::AnnotatedProperty
                            | Vocab::AnnotatedTarget
                    )
                )
            });
            return Self { subject, predicate, object, annotations: Some(annotations), root };
        }
        let members = node
            .part(terms, Vocab::Members)
            .or(node.part(terms, Vocab::DistinctMembers))
            .map(Expr::items);
        let pairwise = match terms.vocab(class) {
            Some(Vocab::AllDisjointClasses) => Some(Vocab::DisjointWith),
            Some(Vocab::AllDisjointProperties) => Some(Vocab::PropertyDisjointWith),
            Some(Vocab::AllDifferent) => Some(Vocab::DifferentFrom),
            _ => None,
        };
        match (pairwise, members) {
            (Some(predicate), Some([a, b])) if node.parts().len() == 2 => Self {
                subject: a.clone(),
                predicate: terms.id(predicate),
                object: b.clone(),
                annotations: None,
                root,
            },
            _ => Self {
                subject: node,
                predicate: terms.id(Vocab::Type),
                object: Expr::Term(class),
                annotations: None,
                root,
            },
        }
    }

    /// Picks one of the ways in which OWL and SKOS can say the same.
    fn normalise(&mut self, terms: &Terms) {
        match terms.vocab(self.predicate) {
            Some(Vocab::Narrower) if self.object.term().is_some_and(|id| terms.is_iri(id)) => {
                self.predicate = terms.id(Vocab::Broader);
                std::mem::swap(&mut self.subject, &mut self.object);
            }
            Some(Vocab::UnionOf | Vocab::IntersectionOf | Vocab::OneOf | Vocab::ComplementOf) => {
                let object = std::mem::replace(&mut self.object, Expr::Cycle(0));
                self.object = Expr::Node(vec![(self.predicate, object)]);
                self.predicate = terms.id(Vocab::EquivalentClass);
            }
            _ if self.is_symmetric(terms)
                && self.subject.term().is_none()
                && self.object.term().is_some() =>
            {
                self.turn()
            }
            _ => {}
        }
    }

    pub(crate) fn is_symmetric(&self, terms: &Terms) -> bool {
        terms.vocab(self.predicate).is_some_and(Vocab::is_symmetric)
            && !self.object.term().is_some_and(|id| terms.is_literal(id))
    }

    /// Whether the whole axiom is one blank node, as a rule is.
    pub(crate) fn is_one_node(&self) -> bool {
        matches!(self.root, Root::Node(_)) && self.annotations.is_none()
    }

    /// Says a symmetric axiom the other way round.
    pub(crate) fn turn(&mut self) {
        std::mem::swap(&mut self.subject, &mut self.object);
    }

    /// The key of the axiom, whatever annotations this statement puts on it.
    pub(crate) fn axiom_key(&self, terms: &Terms, rename: &impl Fn(Id) -> Id) -> u64 {
        let one_way = |subject: &Expr, object: &Expr| {
            mix(subject.key(terms, rename), object.key_under(self.predicate, terms, rename))
        };
        let key = one_way(&self.subject, &self.object);
        if self.is_symmetric(terms) { key.min(one_way(&self.object, &self.subject)) } else { key }
    }

    /// A hash that is the same for two ways of writing one statement, once each term is put through
    /// `rename`.
    pub(crate) fn key(&self, terms: &Terms, rename: &impl Fn(Id) -> Id) -> u64 {
        let key = self.axiom_key(terms, rename);
        self.annotations
            .as_ref()
            .map_or(key, |annotations| mix(key, Expr::parts_key(annotations, terms, rename)))
    }

    /// Calls `visit` with every term in it, the subject first.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(Id)) {
        self.subject.walk(visit);
        visit(self.predicate);
        self.object.walk(visit);
        for (predicate, value) in self.annotations.iter().flatten() {
            visit(*predicate);
            value.walk(visit);
        }
    }

    /// What `find` gives for the first term in it for which it gives anything.
    pub(crate) fn find_map<T>(&self, find: impl Fn(Id) -> Option<T>) -> Option<T> {
        let mut found = None;
        self.walk(&mut |id| found = found.take().or_else(|| find(id)));
        found
    }

    pub(crate) fn mentions(&self, id: Id) -> bool {
        let mut found = false;
        self.walk(&mut |other| found |= other == id);
        found
    }

    /// The named resource that it describes: its subject, or else the first name in an anonymous
    /// axiom.
    pub(crate) fn owner(&self, terms: &Terms) -> Option<Id> {
        if let Some(subject) = self.subject.term().filter(|&id| terms.is_iri(id)) {
            return Some(subject);
        }
        let mut predicates = HashSet::default();
        predicates.extend(self.subject.parts().iter().map(|part| part.0));
        let is_syntax = |id: Id| terms.vocab(id).is_some() || terms.iri(id).starts_with(ns::SWRL);
        let named = |id: Id| terms.is_iri(id) && !is_syntax(id) && !predicates.contains(&id);
        // A named class of an intersection is preferred. Among several names the least is taken, so
        // that the order of the operands does not matter.
        let genus = self
            .subject
            .operands(terms, Vocab::IntersectionOf)
            .iter()
            .filter_map(Expr::term)
            .filter(|&id| named(id))
            .min();
        let mut least = None;
        self.walk(&mut |id| least = [least, named(id).then_some(id)].into_iter().flatten().min());
        genus.or(least)
    }
}
