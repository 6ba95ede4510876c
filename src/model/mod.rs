//! A graph read as an ontology: its terms and their roles, its axioms, its hierarchies and its
//! labels.

mod axiom_kind;
mod expression;
mod header;
mod hierarchy;
mod index;
mod inference;
pub(crate) mod lexicon;
pub(crate) mod manchester;
mod roles;
mod statement;

use std::sync::OnceLock;

use crate::graph::{Graph, Id, Terms, Vocab, iri};
pub(crate) use axiom_kind::AxiomKind;
pub(crate) use expression::Expr;
pub(crate) use header::Header;
pub(crate) use hierarchy::Hierarchy;
pub(crate) use index::Index;
pub use roles::Role;
pub(crate) use roles::{Roles, is_replaced_by};
pub(crate) use statement::{Root, Statement, statements};

/// A graph, and the indexes over it. Most are built when they are first needed.
pub(crate) struct Model {
    pub(crate) graph: Graph,
    roles: Vec<Roles>,
    hierarchy: OnceLock<Hierarchy>,
    used: OnceLock<Vec<bool>>,
    /// For SPARQL: the first is without inference, and the second with it.
    indexes: [OnceLock<Option<Index>>; 2],
}

impl Model {
    pub(crate) fn new(graph: Graph) -> Self {
        Self {
            roles: Roles::of_all(&graph),
            graph,
            hierarchy: OnceLock::new(),
            used: OnceLock::new(),
            indexes: Default::default(),
        }
    }

    pub(crate) fn terms(&self) -> &Terms {
        self.graph.terms()
    }

    pub(crate) fn roles(&self, id: Id) -> Roles {
        self.roles[id.index()]
    }

    /// Whether the version describes the term. An id that was merged away does not count.
    pub(crate) fn has(&self, id: Id) -> bool {
        self.roles(id).is_present()
    }

    /// The term with this IRI, if the version describes it.
    pub(crate) fn find(&self, iri: &str) -> Option<Id> {
        self.terms().find_iri(iri).filter(|&id| self.has(id))
    }

    /// Whether the term stands anywhere as a predicate or an object.
    pub(crate) fn uses(&self, id: Id) -> bool {
        self.used.get_or_init(|| {
            let mut used = vec![false; self.terms().id_count()];
            self.graph
                .triples()
                .iter()
                .flat_map(|triple| &triple[1..])
                .for_each(|id| used[id.index()] = true);
            used
        })[id.index()]
    }

    pub(crate) fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy.get_or_init(|| Hierarchy::new(&self.graph))
    }

    /// What the version says replaces a term. An id written as text counts, if the version knows
    /// it.
    pub(crate) fn replacements(&self, id: Id) -> Vec<Id> {
        let stated =
            self.graph.about(id).iter().filter(|triple| is_replaced_by(self.terms(), triple[1]));
        let mut found: Vec<Id> = stated
            .filter_map(|triple| self.named(triple[2]))
            .filter(|&other| other != id)
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The term that an object names: itself, or the one whose IRI or id it spells.
    pub(crate) fn named(&self, object: Id) -> Option<Id> {
        let Some(literal) = self.terms().literal(object) else {
            return self.terms().is_iri(object).then_some(object);
        };
        let text = literal.text.trim();
        let expanded = iri::expand_obo(text);
        self.terms().find_iri(expanded.as_deref().unwrap_or(text))
    }

    /// Whether the class is strictly under a class of RDFS or OWL itself, as a metaclass is.
    pub(crate) fn is_under(&self, class: Id, top: Vocab) -> bool {
        let top = self.terms().id(top);
        class != top && self.uses(top) && self.hierarchy().is_within(class, top)
    }
}
