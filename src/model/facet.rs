//! Sorts statements by what they say about their subject, across the vocabularies that have words for the same thing.

use super::roles::{is_deprecation, is_replaced_by};
use super::{Expr, Model, Role, Statement};
use crate::graph::{Id, Terms, Word, iri};

/// The logical facets come first, then the annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Facet {
    Declaration,
    Type,
    Superclass,
    Superproperty,
    Broader,
    Domain,
    Range,
    Relationship,
    Cardinality,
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

impl Facet {
    pub(crate) fn is_logical(self) -> bool {
        (Self::Type..=Self::Axiom).contains(&self)
    }

    pub(crate) fn is_annotation(self) -> bool {
        (Self::Version..=Self::Annotation).contains(&self)
    }

    /// The facet of an axiom. Annotations on an axiom have the facet of that axiom.
    pub(crate) fn of(statement: &Statement, model: &Model) -> Self {
        let Some(subject) = statement.subject.term().filter(|&id| model.terms().is_iri(id)) else { return Self::Axiom };
        let roles = model.roles(subject);
        match Self::of_predicate(model.terms(), statement.predicate, &statement.object) {
            Some(Self::Version) if !roles.is(Role::Ontology) => Self::Annotation,
            Some(facet) => facet,
            None => {
                let declared = |kind: Word| model.graph.says(statement.predicate, Word::Type, kind);
                let is_own_property = model.roles(statement.predicate).is(Role::Property);
                match roles.main() {
                    _ if declared(Word::AnnotationProperty) => Self::Annotation,
                    Some(Role::Ontology) => Self::Annotation,
                    _ if declared(Word::ObjectProperty) || declared(Word::DatatypeProperty) => Self::Assertion,
                    Some(Role::Individual)
                        if is_own_property && !is_documentation(model.terms(), statement.predicate) =>
                    {
                        Self::Assertion
                    }
                    None if !is_documentation(model.terms(), statement.predicate) => Self::Other,
                    _ => Self::Annotation,
                }
            }
        }
    }

    /// The facet, where the predicate and object alone settle it.
    pub(crate) fn of_predicate(terms: &Terms, predicate: Id, object: &Expr) -> Option<Self> {
        let named = object.term().filter(|&id| !terms.is_blank(id));
        if named.is_some_and(|object| is_deprecation(terms, predicate, object)) {
            return Some(Self::Deprecation);
        }
        if is_replaced_by(terms, predicate) {
            return Some(Self::Replacement);
        }
        let Some(word) = terms.word(predicate) else {
            return match iri::local_name(terms.iri(predicate)) {
                "domainIncludes" => Some(Self::Domain),
                "rangeIncludes" => Some(Self::Range),
                "inverseOf" => Some(Self::Inverse),
                _ => iri::is_reserved(terms.iri(predicate)).then_some(Self::Other),
            };
        };
        Some(match word {
            Word::Type => match named.and_then(|class| terms.word(class)) {
                Some(class) if Role::declared_by(class).is_some() => Self::Declaration,
                Some(class) if class.is_characteristic() => Self::Characteristic,
                _ => Self::Type,
            },
            Word::SubClassOf if named.is_some() => Self::Superclass,
            Word::SubClassOf => Self::of_restriction(terms, object),
            Word::SubPropertyOf if named.is_some() => Self::Superproperty,
            Word::Broader if named.is_some() => Self::Broader,
            Word::Domain => Self::Domain,
            Word::Range => Self::Range,
            Word::EquivalentClass | Word::EquivalentProperty | Word::SameAs => Self::Equivalence,
            Word::DisjointWith | Word::PropertyDisjointWith | Word::DifferentFrom => Self::Disjointness,
            Word::InverseOf => Self::Inverse,
            Word::PropertyChainAxiom => Self::Chain,
            Word::HasKey => Self::Key,
            Word::SubPropertyOf | Word::DisjointUnionOf => Self::Axiom,
            Word::Imports => Self::Import,
            Word::Consider => Self::Candidate,
            Word::VersionInfo | Word::VersionIri => Self::Version,
            Word::Label | Word::PrefLabel => Self::Label,
            Word::OboDefinition | Word::SkosDefinition | Word::Description | Word::DcDescription => Self::Definition,
            Word::Comment => Self::Comment,
            Word::AltLabel | Word::HiddenLabel | Word::AlternativeTerm => Self::Synonym,
            _ if (Word::HasExactSynonym..=Word::HasSynonym).contains(&word) => Self::Synonym,
            _ if word == Word::HasDbXref || (Word::ExactMatch..=Word::RelatedMatch).contains(&word) => Self::Xref,
            Word::InSubset => Self::Subset,
            Word::HasAlternativeId => Self::AlternativeId,
            Word::SeeAlso | Word::IsDefinedBy | Word::Deprecated | Word::PriorVersion => Self::Annotation,
            _ if iri::is_reserved(word.iri()) => Self::Other,
            _ => Self::Annotation,
        })
    }

    fn of_restriction(terms: &Terms, restriction: &Expr) -> Self {
        if restriction.part(terms, Word::SomeValuesFrom).is_some() {
            Self::Relationship
        } else if restriction.parts().iter().any(|part| terms.word(part.0).is_some_and(Word::is_cardinality)) {
            Self::Cardinality
        } else {
            Self::Restriction
        }
    }
}

/// Whether the predicate is from a vocabulary for describing things, whatever the ontology declares it to be.
fn is_documentation(terms: &Terms, predicate: Id) -> bool {
    let iri = terms.iri(predicate);
    iri::WELL_KNOWN.iter().any(|(_, namespace)| iri.starts_with(namespace))
}
