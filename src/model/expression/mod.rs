//! A blank-node structure as a value, so that it can be compared by meaning and shown to people.

pub(crate) mod swrl;

use crate::graph::{Graph, Id, Literal, Terms, Triple, Vocab, mix, ns, write_literal};

/// Past these limits a blank node is not unfolded, and is known only by its canonical name. They
/// keep cycles, towers and webs of shared nodes from exhausting the stack or the clock.
const MAX_DEPTH: usize = 48;
const MAX_NODES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Term(Id),
    List(Vec<Expr>),
    /// A blank node's predicates and objects, less the types that OWL implies.
    Node(Vec<(Id, Expr)>),
    /// The blank node so many levels up.
    Cycle(usize),
    /// A variable of a rule. Its name means nothing outside that rule.
    Variable(Id),
}

/// Whether the triple is an axiom about a class or property expression, and not a part of it.
pub(super) fn is_general_axiom(terms: &Terms, triple: &Triple) -> bool {
    use Vocab::*;
    let predicate = terms.vocab(triple[1]);
    let is_of_class =
        matches!(predicate, Some(SubClassOf | EquivalentClass | DisjointWith | HasKey));
    is_of_class
        || matches!(predicate, Some(SubPropertyOf | EquivalentProperty | PropertyDisjointWith))
        || matches!(predicate, Some(PropertyChainAxiom | Domain | Range))
}

struct Unfolding<'a> {
    graph: &'a Graph,
    path: Vec<Id>,
    nodes_left: usize,
}

impl Unfolding<'_> {
    fn unfold(&mut self, id: Id) -> Expr {
        let terms = self.graph.terms();
        if !terms.is_blank(id) || self.path.len() >= MAX_DEPTH || self.nodes_left == 0 {
            return Expr::Term(id);
        }
        if let Some(levels) = self.path.iter().rev().position(|&open| open == id) {
            return Expr::Cycle(levels);
        }
        self.nodes_left -= 1;
        self.path.push(id);
        let expr = match self.list(id) {
            Some(items) => Expr::List(items.into_iter().map(|item| self.unfold(item)).collect()),
            None => {
                let implied = |&[_, predicate, object]: &[Id; 3]| {
                    use Vocab::{Class, DataRange, Datatype, RdfsClass, Restriction, Thing};
                    terms.vocab(predicate) == Some(Vocab::Type)
                        && matches!(
                            terms.vocab(object),
                            Some(Class | RdfsClass | Restriction | Datatype | DataRange | Thing)
                        )
                };
                let parts = self
                    .graph
                    .about(id)
                    .iter()
                    .filter(|triple| !implied(triple) && !is_general_axiom(terms, triple));
                Expr::Node(parts.map(|triple| (triple[1], self.unfold(triple[2]))).collect())
            }
        };
        self.path.pop();
        expr
    }

    /// The items, if this is a well-formed list. The cells of a broken list count against
    /// `nodes_left`, or else it would be walked again from each of them.
    fn list(&mut self, mut cell: Id) -> Option<Vec<Id>> {
        let (graph, mut items) = (self.graph, Vec::new());
        while graph.terms().vocab(cell) != Some(Vocab::Nil) {
            let is_list = |class: &Id| {
                matches!(graph.terms().vocab(*class), Some(Vocab::List | Vocab::AtomList))
            };
            let size = 2 + graph.values(cell, Vocab::Type).filter(is_list).count();
            let link =
                graph.values(cell, Vocab::First).next().zip(graph.values(cell, Vocab::Rest).next());
            let sound = graph.terms().is_blank(cell)
                && graph.about(cell).len() == size
                && items.len() < graph.len();
            let Some((item, rest)) = link.filter(|_| sound) else {
                self.nodes_left = self.nodes_left.saturating_sub(items.len());
                return None;
            };
            items.push(item);
            cell = rest;
        }
        Some(items)
    }
}

impl Expr {
    pub(crate) fn of(graph: &Graph, id: Id) -> Self {
        Unfolding { graph, path: Vec::new(), nodes_left: MAX_NODES }.unfold(id)
    }

    pub(crate) fn term(&self) -> Option<Id> {
        if let Self::Term(id) = self { Some(*id) } else { None }
    }

    /// The IRI or literal that this is, if it is one.
    pub(crate) fn named(&self, terms: &Terms) -> Option<Id> {
        self.term().filter(|&id| !terms.is_blank(id))
    }

    pub(crate) fn parts(&self) -> &[(Id, Self)] {
        if let Self::Node(parts) = self { parts } else { &[] }
    }

    pub(crate) fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// The object of a well-known predicate of this node.
    pub(crate) fn part(&self, terms: &Terms, predicate: Vocab) -> Option<&Self> {
        self.parts().iter().find(|part| terms.vocab(part.0) == Some(predicate)).map(|part| &part.1)
    }

    /// The members, if this is a union or intersection, or else itself.
    pub(crate) fn operands(&self, terms: &Terms, operator: Vocab) -> &[Self] {
        self.part(terms, operator).map_or(std::slice::from_ref(self), Self::items)
    }

    /// Calls `visit` with every term in it, predicates included.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(Id)) {
        match self {
            Self::Term(id) => visit(*id),
            Self::List(items) => items.iter().for_each(|item| item.walk(visit)),
            Self::Node(parts) => parts.iter().for_each(|(predicate, object)| {
                visit(*predicate);
                object.walk(visit);
            }),
            Self::Cycle(_) | Self::Variable(_) => {}
        }
    }

    /// A hash that is the same for two ways of writing one expression, once each term is put
    /// through `rename`.
    pub(crate) fn key(&self, terms: &Terms, rename: &impl Fn(Id) -> Id) -> u64 {
        match self {
            Self::Term(id) => number_key(terms, *id)
                .or_else(|| line_ends_key(terms, *id))
                .unwrap_or(rename(*id).index() as u64),
            Self::List(items) => {
                items.iter().fold(u64::MAX, |key, item| mix(key, item.key(terms, rename)))
            }
            Self::Node(parts) if let Some(rule) = swrl::key(self, terms, rename) => {
                let is_note = |part: &&(Id, Self)| {
                    !matches!(terms.vocab(part.0), Some(Vocab::SwrlBody | Vocab::SwrlHead))
                };
                let notes: Vec<_> = parts.iter().filter(is_note).cloned().collect();
                mix(rule, Self::parts_key(&notes, terms, rename))
            }
            Self::Node(_) if let Some(key) = self.annotations_key(terms, rename) => key,
            Self::Node(parts) => match self.as_existential(terms) {
                Some(parts) => Self::parts_key(&parts, terms, rename),
                None => Self::parts_key(parts, terms, rename),
            },
            Self::Cycle(levels) => mix(u64::MAX - 1, *levels as u64),
            Self::Variable(id) => id.index() as u64,
        }
    }

    /// The key of an `owl:Axiom` node, if this is one. It is met as a value where one of its
    /// annotations is annotated in turn.
    fn annotations_key(&self, terms: &Terms, rename: &impl Fn(Id) -> Id) -> Option<u64> {
        let predicate = self.part(terms, Vocab::AnnotatedProperty)?.term()?;
        let subject = self.part(terms, Vocab::AnnotatedSource)?;
        let object = self.part(terms, Vocab::AnnotatedTarget)?;
        let is_end = |part: &(Id, Self)| {
            matches!(terms.vocab(part.0), Some(Vocab::AnnotatedSource | Vocab::AnnotatedTarget))
        };
        let others: Vec<_> = self.parts().iter().filter(|part| !is_end(part)).cloned().collect();
        let mut ends = [subject, object].map(|end| end.key_under(predicate, terms, rename));
        if terms.vocab(predicate).is_some_and(Vocab::is_symmetric) {
            ends.sort_unstable();
        }
        Some(mix(mix(ends[0], ends[1]), Self::parts_key(&others, terms, rename)))
    }

    /// The parts of `p some C`, if this is `p min 1 C`, which says the same.
    fn as_existential(&self, terms: &Terms) -> Option<[(Id, Self); 2]> {
        let count = self.part(terms, Vocab::MinQualifiedCardinality)?.term()?;
        let filler = self.part(terms, Vocab::OnClass).or(self.part(terms, Vocab::OnDataRange))?;
        let property = self.part(terms, Vocab::OnProperty)?;
        (self.parts().len() == 3 && terms.literal(count)?.text.trim() == "1").then(|| {
            [(Vocab::OnProperty, property), (Vocab::SomeValuesFrom, filler)]
                .map(|(predicate, object)| (terms.id(predicate), object.clone()))
        })
    }

    pub(crate) fn parts_key(
        parts: &[(Id, Self)],
        terms: &Terms,
        rename: &impl Fn(Id) -> Id,
    ) -> u64 {
        let keys =
            parts.iter().map(|(predicate, object)| object.key_under(*predicate, terms, rename));
        keys.fold(u64::MAX - 2, u64::wrapping_add)
    }

    /// The key of a predicate with this as its object. The predicate says whether order and
    /// spelling matter.
    pub(crate) fn key_under(
        &self,
        predicate: Id,
        terms: &Terms,
        rename: &impl Fn(Id) -> Id,
    ) -> u64 {
        let known = terms.vocab(predicate);
        let count =
            || self.term().and_then(|id| terms.literal(id)?.text.trim().parse::<u64>().ok());
        // SHACL compares these values as terms, so `1` and `1.0` are not the same to it.
        let is_exact =
            || matches!(shacl_name(terms, predicate), Some("hasValue" | "in" | "targetNode"));
        let key_of = |expr: &Self| match expr {
            Self::Term(id) if terms.is_literal(*id) && is_exact() => id.index() as u64,
            _ => expr.key(terms, rename),
        };
        let key = match self {
            Self::List(items) if takes_a_set(terms, predicate) => {
                items.iter().map(|item| mix(key_of(item), 0)).fold(0, u64::wrapping_add)
            }
            _ if known.is_some_and(Vocab::is_cardinality) => {
                count().map_or_else(|| key_of(self), |count| mix(count, 1))
            }
            _ => key_of(self),
        };
        let predicate = match known {
            Some(Vocab::DistinctMembers) => terms.id(Vocab::Members),
            _ => rename(predicate),
        };
        mix(predicate.index() as u64, key)
    }
}

/// The local name of a predicate or class of SHACL.
pub(crate) fn shacl_name(terms: &Terms, id: Id) -> Option<&str> {
    terms.iri(id).strip_prefix(ns::SHACL)
}

/// Whether the order of the list under this predicate means nothing.
fn takes_a_set(terms: &Terms, predicate: Id) -> bool {
    use Vocab::*;
    matches!(
        terms.vocab(predicate),
        Some(
            UnionOf
                | IntersectionOf
                | OneOf
                | Members
                | DistinctMembers
                | HasKey
                | DisjointUnionOf
                | WithRestrictions
        )
    ) || matches!(
        shacl_name(terms, predicate),
        Some("in" | "languageIn" | "and" | "or" | "xone" | "ignoredProperties" | "alternativePath")
    )
}

/// The key of a number's value, if the term is a number.
pub(super) fn number_key(terms: &Terms, id: Id) -> Option<u64> {
    let has_datatype = terms.may_be_respelt(id) && terms.text(id).ends_with('>');
    has_datatype.then(|| Some(terms.literal(id)?.number()?.key()))?
}

/// If the term is a text with carriage returns, the key of the same text with `\n` for its line
/// ends. Converters do not keep the difference.
fn line_ends_key(terms: &Terms, id: Id) -> Option<u64> {
    if !terms.may_be_respelt(id) || !terms.text(id).contains("\\r") {
        return None;
    }
    let Literal { text, language, datatype } = terms.literal(id)?;
    let mut written = String::new();
    write_literal(
        &mut written,
        &text.replace("\r\n", "\n").replace('\r', "\n"),
        language,
        datatype,
    );
    terms.find(&written).map(|same| same.index() as u64)
}
