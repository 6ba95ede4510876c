//! A graph read as an ontology: its terms and their roles, its axioms, its hierarchies and its
//! labels.

mod axiom_kind;
mod conventions;
mod expression;
mod header;
mod hierarchy;
mod index;
mod inference;
pub(crate) mod lexicon;
pub(crate) mod manchester;
mod ownership;
mod replacements;
mod roles;
pub(crate) mod skos_xl;
mod statement;

use std::sync::OnceLock;

use foldhash::HashMap;

use crate::graph::{Graph, Id, Terms, Vocab, ns};
pub(crate) use axiom_kind::AxiomKind;
pub(crate) use conventions::Conventions;
pub(crate) use expression::{Expr, shacl_name, swrl};
pub(crate) use header::Header;
pub(crate) use hierarchy::{Hierarchy, is_derived_datatype};
pub(crate) use index::Index;
pub(crate) use ownership::Ownership;
pub use roles::Role;
pub(crate) use roles::Roles;
pub(crate) use statement::{Root, Statement, statements};

/// A graph, and the indexes over it. Most are built when they are first needed.
pub(crate) struct Model {
    pub(crate) graph: Graph,
    roles: Vec<Roles>,
    /// The predicates that lead from a term to its replacement.
    replaced_by: Vec<Id>,
    equivalents: OnceLock<HashMap<Id, Vec<Id>>>,
    by_local_name: OnceLock<HashMap<String, Vec<Id>>>,
    hierarchy: OnceLock<Hierarchy>,
    used: OnceLock<Vec<bool>>,
    /// For SPARQL: the first is without inference, and the second with it.
    indexes: [OnceLock<Option<Index>>; 2],
}

impl Model {
    pub(crate) fn new(graph: Graph) -> Self {
        Self::with_replaced_by(graph, &[])
    }

    /// `named` are further predicates that lead from a term to its replacement.
    pub(crate) fn with_replaced_by(graph: Graph, named: &[String]) -> Self {
        let replaced_by = replacements::predicates(&graph, named);
        Self {
            roles: Roles::of_all(&graph, &replaced_by),
            replaced_by,
            equivalents: OnceLock::new(),
            by_local_name: OnceLock::new(),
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

    /// Whether the term stands anywhere as a predicate, an object or the datatype of one.
    pub(crate) fn uses(&self, id: Id) -> bool {
        self.used.get_or_init(|| {
            let terms = self.terms();
            let mut used = vec![false; terms.id_count()];
            for &[_, predicate, object] in self.graph.triples() {
                used[predicate.index()] = true;
                used[object.index()] = true;
            }
            for literal in terms.all().take_while(|&id| terms.is_literal(id)) {
                if used[literal.index()]
                    && let Some(datatype) = terms.datatype(literal)
                {
                    used[datatype.index()] = true;
                }
            }
            used
        })[id.index()]
    }

    pub(crate) fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy.get_or_init(|| Hierarchy::new(&self.graph))
    }

    /// Whether it is declared as a type of OBO synonym, or is an annotation property used as one.
    pub(crate) fn is_synonym_type(&self, id: Id) -> bool {
        let is_used_so = || {
            let has_type = self.terms().find_iri(&[ns::OBO_IN_OWL, "hasSynonymType"].concat());
            let mut triples = self.graph.triples().iter();
            has_type.is_some_and(|has_type| triples.any(|triple| triple[1..] == [has_type, id]))
        };
        self.graph.says(id, Vocab::SubPropertyOf, Vocab::SynonymTypeProperty)
            || (self.graph.says(id, Vocab::Type, Vocab::AnnotationProperty)
                && self.uses(id)
                && is_used_so())
    }

    /// Whether the class is strictly under a class of RDFS or OWL itself, as a metaclass is.
    pub(crate) fn is_under(&self, class: Id, top: Vocab) -> bool {
        let top = self.terms().id(top);
        class != top && self.uses(top) && self.hierarchy().is_within(class, top)
    }
}
