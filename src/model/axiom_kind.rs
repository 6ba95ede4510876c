//! Sorts statements by what they say about their subject, across the vocabularies that have words
//! for the same thing.

use super::expression::{number_key, shacl_name};
use super::roles::is_deprecation;
use super::{Expr, Model, Role, Statement};
use crate::graph::{Id, Terms, Vocab, iri};

/// What a statement says about its subject. The order matters: the methods below test for ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum AxiomKind {
    Declaration,
    Type,
    Superclass,
    Superproperty,
    Broader,
    Domain,
    Range,
    /// Under `property some filler`.
    Relationship,

    Cardinality,
    /// Under any other class expression.
    Restriction,

    Equivalence,
    Disjointness,
    Inverse,
    Characteristic,
    Chain,
    Key,
    /// A property's value on an individual.
    Assertion,
    /// Any other logical axiom.
    Axiom,
    Import,
    Deprecation,
    Replacement,
    /// A term to consider in place of an obsolete one.
    Candidate,

    Version,
    Label,
    Definition,
    Comment,
    Synonym,
    Xref,
    Subset,
    AlternativeId,
    Annotation,
    /// A triple that means nothing to us.
    Other,
}

impl AxiomKind {
    pub(crate) fn is_logical(self) -> bool {
        (Self::Type..=Self::Axiom).contains(&self)
    }

    /// Whether it puts a class under a class expression.
    pub(crate) fn is_restriction(self) -> bool {
        (Self::Relationship..=Self::Restriction).contains(&self)
    }

    /// Whether it says that a term is obsolete, or what to use in its place.
    pub(crate) fn is_status(self) -> bool {
        (Self::Deprecation..=Self::Candidate).contains(&self)
    }

    pub(crate) fn is_annotation(self) -> bool {
        (Self::Version..=Self::Annotation).contains(&self)
    }

    /// The kind of an axiom. Annotations on an axiom have the kind of that axiom.
    pub(crate) fn of(statement: &Statement, model: &Model) -> Self {
        let Some(subject) = statement.subject.term().filter(|&id| model.terms().is_iri(id)) else {
            return Self::Axiom;
        };
        let triple = statement.object.term().map(|object| [subject, statement.predicate, object]);
        if triple.is_some_and(|triple| model.states_replacement(triple)) {
            return Self::Replacement;
        }
        let roles = model.roles(subject);
        match Self::of_predicate(model.terms(), statement.predicate, &statement.object) {
            Some(Self::Version) if !roles.is(Role::Ontology) => Self::Annotation,
            Some(kind) => kind,
            None => {
                let declared =
                    |kind: Vocab| model.graph.says(statement.predicate, Vocab::Type, kind);
                let is_own_property = model.roles(statement.predicate).is(Role::Property);
                match roles.main() {
                    _ if declared(Vocab::AnnotationProperty) => Self::Annotation,
                    Some(Role::Ontology) => Self::Annotation,
                    _ if declared(Vocab::ObjectProperty) || declared(Vocab::DatatypeProperty) => {
                        Self::Assertion
                    }
                    Some(Role::Individual)
                        if is_own_property
                            && !is_documentation(model.terms(), statement.predicate) =>
                    {
                        Self::Assertion
                    }
                    _ if is_quantity(model.terms(), statement) => Self::Assertion,
                    None if model.graph.says(subject, Vocab::Type, Vocab::XlLabel)
                        || model.graph.says(subject, Vocab::Type, Vocab::PropertyShape) =>
                    {
                        Self::Annotation
                    }
                    None if !is_documentation(model.terms(), statement.predicate) => Self::Other,
                    _ => Self::Annotation,
                }
            }
        }
    }

    /// The kind, where the predicate and object alone settle it.
    pub(crate) fn of_predicate(terms: &Terms, predicate: Id, object: &Expr) -> Option<Self> {
        let named = object.named(terms);
        if named.is_some_and(|object| is_deprecation(terms, predicate, object)) {
            return Some(Self::Deprecation);
        }
        if matches!(terms.vocab(predicate), Some(Vocab::ReplacedBy | Vocab::IsReplacedBy)) {
            return Some(Self::Replacement);
        }
        let Some(known) = terms.vocab(predicate) else {
            return match iri::local_name(terms.iri(predicate)) {
                "domainIncludes" => Some(Self::Domain),
                "rangeIncludes" => Some(Self::Range),
                "inverseOf" => Some(Self::Inverse),
                _ => iri::is_reserved(terms.iri(predicate)).then_some(Self::Other),
            };
        };
        Some(match known {
            Vocab::Type => match named.and_then(|class| terms.vocab(class)) {
                Some(class) if Role::declared_by(class).is_some() => Self::Declaration,
                Some(Vocab::SwrlVariable) => Self::Declaration,
                Some(class) if class.is_characteristic() => Self::Characteristic,
                _ => Self::Type,
            },
            Vocab::SubClassOf if named.is_some() => Self::Superclass,
            Vocab::SubClassOf => Self::of_restriction(terms, object),
            Vocab::SubPropertyOf if named.is_some() => Self::Superproperty,
            Vocab::Broader if named.is_some() => Self::Broader,
            Vocab::Domain => Self::Domain,
            Vocab::Range => Self::Range,
            Vocab::EquivalentClass | Vocab::EquivalentProperty | Vocab::SameAs => Self::Equivalence,
            Vocab::DisjointWith | Vocab::PropertyDisjointWith | Vocab::DifferentFrom => {
                Self::Disjointness
            }
            Vocab::InverseOf => Self::Inverse,
            Vocab::PropertyChainAxiom => Self::Chain,
            Vocab::HasKey => Self::Key,
            Vocab::SubPropertyOf | Vocab::DisjointUnionOf | Vocab::SwrlBody | Vocab::SwrlHead => {
                Self::Axiom
            }
            Vocab::RdfValue => Self::Assertion,
            Vocab::Imports => Self::Import,
            Vocab::Consider => Self::Candidate,
            Vocab::VersionInfo | Vocab::VersionIri => Self::Version,
            Vocab::Label | Vocab::PrefLabel => Self::Label,
            Vocab::OboDefinition
            | Vocab::SkosDefinition
            | Vocab::Description
            | Vocab::DcDescription => Self::Definition,
            Vocab::Comment => Self::Comment,
            Vocab::AltLabel | Vocab::HiddenLabel | Vocab::AlternativeTerm => Self::Synonym,
            _ if (Vocab::HasExactSynonym..=Vocab::HasSynonym).contains(&known) => Self::Synonym,
            _ if known == Vocab::HasDbXref
                || (Vocab::ExactMatch..=Vocab::RelatedMatch).contains(&known) =>
            {
                Self::Xref
            }
            Vocab::InSubset => Self::Subset,
            Vocab::HasAlternativeId => Self::AlternativeId,
            Vocab::SeeAlso | Vocab::IsDefinedBy | Vocab::Deprecated | Vocab::PriorVersion => {
                Self::Annotation
            }
            _ if iri::is_reserved(known.iri()) => Self::Other,
            _ => Self::Annotation,
        })
    }

    fn of_restriction(terms: &Terms, restriction: &Expr) -> Self {
        if restriction.part(terms, Vocab::SomeValuesFrom).is_some() {
            Self::Relationship
        } else if restriction
            .parts()
            .iter()
            .any(|part| terms.vocab(part.0).is_some_and(Vocab::is_cardinality))
        {
            Self::Cardinality
        } else {
            Self::Restriction
        }
    }
}

/// Whether the statement gives a number, or a node with a number or an `rdf:value` in it. That is a
/// fact, such as a unit's conversion factor, even if its property is declared elsewhere.
fn is_quantity(terms: &Terms, statement: &Statement) -> bool {
    let mut has_value = false;
    statement.object.walk(&mut |id| {
        has_value |= terms.vocab(id) == Some(Vocab::RdfValue) || number_key(terms, id).is_some();
    });
    has_value
        && !is_documentation(terms, statement.predicate)
        && shacl_name(terms, statement.predicate).is_none()
}

/// Whether the predicate is from a vocabulary for describing things, whatever the ontology declares
/// it to be.
fn is_documentation(terms: &Terms, predicate: Id) -> bool {
    let iri = terms.iri(predicate);
    iri::WELL_KNOWN.iter().any(|(_, namespace)| iri.starts_with(namespace))
}
