//! What each IRI is in one version. One IRI may be a class, a property and an individual at once.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::graph::{Graph, Id, Terms, Vocab, iri};

/// A way in which an ontology uses an IRI.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// A class or a datatype.
    Class,
    /// A property of any kind.
    Property,
    /// An individual, such as a SKOS concept.
    Individual,
    /// The ontology itself.
    Ontology,
}

impl Role {
    const ALL: [Self; 4] = [Self::Ontology, Self::Class, Self::Property, Self::Individual];

    /// The role that `rdf:type class` declares, if that is all it does.
    pub(crate) fn declared_by(class: Vocab) -> Option<Self> {
        match class {
            Vocab::Class | Vocab::RdfsClass | Vocab::Datatype => Some(Self::Class),
            Vocab::Property
            | Vocab::ObjectProperty
            | Vocab::DatatypeProperty
            | Vocab::AnnotationProperty
            | Vocab::OntologyProperty => Some(Self::Property),
            Vocab::NamedIndividual | Vocab::Thing | Vocab::Resource => Some(Self::Individual),
            Vocab::Ontology => Some(Self::Ontology),
            _ => None,
        }
    }
}

/// The roles of one IRI, and whether it is described, obsolete or merged. There is one for each
/// term of a graph, so it is packed into a byte: a bit for each [`Role`], and then the three below.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Roles(u8);

const DESCRIBED: u8 = 1 << 4;
const OBSOLETE: u8 = 1 << 5;
const MERGED: u8 = 1 << 6;

/// Whether the predicate and object mark their subject as deprecated.
pub(super) fn is_deprecation(terms: &Terms, predicate: Id, object: Id) -> bool {
    let says = |values: &[&str]| {
        terms.literal(object).is_some_and(|literal| values.contains(&&*literal.text))
    };
    match (terms.vocab(predicate), terms.vocab(object)) {
        (Some(Vocab::Deprecated), _) => says(&["true", "1"]),
        (Some(Vocab::Type), Some(Vocab::DeprecatedClass | Vocab::DeprecatedProperty))
        | (Some(Vocab::SubClassOf), Some(Vocab::ObsoleteClass | Vocab::DeprecatedClass))
        | (Some(Vocab::SubPropertyOf), Some(Vocab::DeprecatedProperty)) => true,
        (Some(Vocab::SubPropertyOf), None) => {
            terms.text(object).ends_with("/oboInOwl#ObsoleteProperty>")
        }
        (None, _) => {
            terms.text(predicate).ends_with("#term_status>") && says(&["deprecated", "archaic"])
        }
        _ => false,
    }
}

impl Roles {
    pub(super) fn of_all(graph: &Graph, replaced_by: &[Id]) -> Vec<Self> {
        let mut all = vec![Self::default(); graph.terms().id_count()];
        graph.subjects().for_each(|id| all[id.index()] = Self::of(graph, id, replaced_by));
        all
    }

    fn of(graph: &Graph, id: Id, replaced_by: &[Id]) -> Self {
        let terms = graph.terms();
        let (mut flags, mut implied, mut labelled) = (DESCRIBED, None, false);
        for &[_, predicate, object] in graph.about(id) {
            match (terms.vocab(predicate), terms.vocab(object)) {
                (Some(Vocab::Type), Some(class)) if let Some(role) = Role::declared_by(class) => {
                    flags |= 1 << role as u8
                }
                (Some(Vocab::Type), Some(class)) if class.is_characteristic() => {
                    flags |= 1 << Role::Property as u8
                }
                (Some(Vocab::Type), Some(Vocab::DeprecatedClass)) => implied = Some(Role::Class),
                (Some(Vocab::Type), Some(Vocab::DeprecatedProperty)) => {
                    implied = Some(Role::Property)
                }
                // These nodes are parts of a term, a shape or a rule, even where they have an IRI.
                (
                    Some(Vocab::Type),
                    Some(Vocab::XlLabel | Vocab::PropertyShape | Vocab::SwrlVariable),
                ) => {}
                (Some(Vocab::Type), _) if iri::is_reserved(terms.iri(object)) => {}
                (Some(Vocab::Type | Vocab::Broader | Vocab::Narrower), _) => {
                    implied = implied.or(Some(Role::Individual))
                }
                (Some(Vocab::SubClassOf | Vocab::EquivalentClass | Vocab::DisjointWith), _)
                | (Some(Vocab::DisjointUnionOf | Vocab::HasKey), _) => implied = Some(Role::Class),
                (
                    Some(Vocab::SubPropertyOf | Vocab::Domain | Vocab::Range | Vocab::InverseOf),
                    _,
                ) => implied = Some(Role::Property),
                (Some(Vocab::ObsolescenceReason), Some(Vocab::TermsMerged)) => flags |= MERGED,
                (Some(Vocab::Label), _) => labelled = true,
                _ => {}
            }
            if is_deprecation(terms, predicate, object) {
                flags |= OBSOLETE;
            }
        }
        if let Some(role) = implied.filter(|_| Self(flags).main().is_none()) {
            flags |= 1 << role as u8;
        }
        // An ontology of laws or standards may have an object property such as `supersededBy`.
        // Between its individuals, that is a fact about the world and does not make one obsolete.
        let is_individual = Self(flags).main() == Some(Role::Individual);
        let is_fact = |predicate: Id| {
            is_individual
                && terms.vocab(predicate).is_none()
                && graph.says(predicate, Vocab::Type, Vocab::ObjectProperty)
        };
        let mut stated = replaced_by.iter().filter(|&&by| graph.objects(id, by).next().is_some());
        if stated.any(|&predicate| !is_fact(predicate)) {
            flags |= OBSOLETE;
        }
        // A merged term that keeps its label is an ordinary obsolete one.
        Self(if labelled { flags & !MERGED } else { flags })
    }

    pub(crate) fn is(self, role: Role) -> bool {
        self.0 & 1 << role as u8 != 0
    }

    /// The role that a change to the whole term is named after.
    pub(crate) fn main(self) -> Option<Role> {
        self.all().next()
    }

    pub(crate) fn all(self) -> impl Iterator<Item = Role> {
        Role::ALL.into_iter().filter(move |&role| self.is(role))
    }

    pub(crate) fn is_present(self) -> bool {
        self.0 & (DESCRIBED | MERGED) == DESCRIBED
    }

    /// Whether it is a class, property or individual of this version.
    pub(crate) fn is_term(self) -> bool {
        self.is_present() && self.main().is_some_and(|role| role != Role::Ontology)
    }

    pub(crate) fn is_obsolete(self) -> bool {
        self.0 & OBSOLETE != 0
    }

    /// Whether all that is left of it is an OBO `alt_id`.
    pub(crate) fn is_merged(self) -> bool {
        self.0 & MERGED != 0
    }
}
