//! The stanzas of an OBO file as triples.

use super::names::OboIds;
use super::syntax::{Clause, Qualifiers, Stanza};
use crate::error::{Error, Problem, Result};
use crate::graph::{Builder, Id, Vocab};

/// The qualifiers that change what a clause says. Any other is an annotation on it.
const LOGICAL_QUALIFIERS: [&str; 7] = [
    "gci_relation",
    "gci_filler",
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_some",
    "all_only",
];

/// The properties and values of the annotations on one axiom.
pub(super) type Notes = Vec<(Id, Id)>;

pub(super) struct Reader<'a> {
    pub(super) names: OboIds<'a>,
    pub(super) builder: &'a mut Builder,
    pub(super) namespace: Option<&'a str>,
    /// The header's `logical-definition-view-relation`.
    pub(super) view_relation: Option<&'a str>,
}

pub(super) fn fault(clause: &Clause<'_>, cause: &str) -> Error {
    Problem::at(clause.line, format!("{}: {cause}", clause.tag)).into()
}

impl<'a> Reader<'a> {
    pub(super) fn stanza(&mut self, stanza: &Stanza<'a>) -> Result<()> {
        let id = stanza.first("id").filter(|id| !id.is_empty());
        let id = id.ok_or_else(|| {
            Problem::at(
                stanza.line,
                format!("this [{}] has no id, or the file is truncated", stanza.kind),
            )
        })?;
        if let Some(second) = stanza.all("id").find(|clause| clause.parts().0 != id) {
            return Err(fault(second, "a second id in one stanza; is a [Term] line missing?"));
        }
        let kind = match stanza.kind {
            "Term" => Vocab::Class,
            "Typedef" if self.names.metadata.contains(id) => Vocab::AnnotationProperty,
            "Typedef" => Vocab::ObjectProperty,
            "Instance" => Vocab::NamedIndividual,
            other => {
                self.builder.warn(Problem::at(
                    stanza.line,
                    format!("a [{other}] stanza has no meaning in OWL, and was left out"),
                ));
                return Ok(());
            }
        };
        let subject = self.names.id(id, self.builder);
        // A stanza may have been made of several, each of which declares its subject.
        self.builder.declare_times(subject, kind, stanza.all("id").count());
        if stanza.kind == "Typedef" && !id.contains(':') && self.names.shorthands.contains_key(id) {
            self.annotate(subject, "shorthand", id, &[]);
        }
        if let Some(namespace) = self.namespace.filter(|_| stanza.all("namespace").next().is_none())
        {
            self.annotate(subject, "namespace", namespace, &[]);
        }
        if kind == Vocab::Class {
            self.definition(subject, stanza, "intersection_of", Vocab::IntersectionOf)?;
            self.definition(subject, stanza, "union_of", Vocab::UnionOf)?;
        }
        stanza.clauses.iter().try_for_each(|clause| self.clause(subject, kind, clause))
    }

    fn clause(&mut self, subject: Id, kind: Vocab, clause: &Clause<'a>) -> Result<()> {
        let predicate = match (kind, clause.tag) {
            (Vocab::Class, "is_a") => Vocab::SubClassOf,
            (Vocab::Class, "equivalent_to") => Vocab::EquivalentClass,
            (Vocab::Class, "disjoint_from") => Vocab::DisjointWith,
            (Vocab::Class, "intersection_of" | "union_of") => return Ok(()),
            (Vocab::ObjectProperty, "is_a") => Vocab::SubPropertyOf,
            (Vocab::ObjectProperty, "equivalent_to") => Vocab::EquivalentProperty,
            (Vocab::ObjectProperty, "disjoint_from") => Vocab::PropertyDisjointWith,
            (Vocab::ObjectProperty, "domain") => Vocab::Domain,
            (Vocab::ObjectProperty, "range") => Vocab::Range,
            (Vocab::ObjectProperty, "inverse_of") => Vocab::InverseOf,
            (
                Vocab::ObjectProperty,
                "transitive_over" | "holds_over_chain" | "equivalent_to_chain",
            ) => return self.chain(subject, clause),
            (Vocab::AnnotationProperty, "is_a") => {
                let cause = "the is_a of a metadata tag is left out, as the OWL API leaves it out";
                self.warn(clause, cause.to_owned());
                return Ok(());
            }
            (Vocab::NamedIndividual, "instance_of") => Vocab::Type,
            (_, "property_value") => return self.property_value(subject, clause),
            (_, "relationship") => return self.relationship(subject, kind, clause),
            _ => return self.annotation(subject, kind, clause),
        };
        let (value, qualifiers) = clause.parts();
        let subject = match kind {
            Vocab::Class => self.in_context(subject, &qualifiers),
            _ => subject,
        };
        let (object, notes) = (self.id(value, clause)?, self.notes(&qualifiers));
        self.builder.state_annotated(subject, predicate, object, &notes);
        Ok(())
    }

    fn relationship(&mut self, subject: Id, kind: Vocab, clause: &Clause<'a>) -> Result<()> {
        let (value, qualifiers) = clause.parts();
        let (relation, target) = value
            .split_once(char::is_whitespace)
            .ok_or_else(|| fault(clause, "expected a relation and a term"))?;
        let triple = if kind == Vocab::Class && !self.names.metadata.contains(relation) {
            [
                self.in_context(subject, &qualifiers),
                self.builder.vocab(Vocab::SubClassOf),
                self.related(relation, target.trim(), &qualifiers),
            ]
        } else {
            [subject, self.id(relation, clause)?, self.id(target.trim(), clause)?]
        };
        let notes = self.notes(&qualifiers);
        self.builder.add_annotated(triple, &notes);
        Ok(())
    }

    fn chain(&mut self, relation: Id, clause: &Clause<'a>) -> Result<()> {
        let (value, qualifiers) = clause.parts();
        let mut notes = self.notes(&qualifiers);
        let mut links = Vec::new();
        match clause.tag {
            "transitive_over" => links.push(relation),
            // OWL cannot say that the relation also implies the chain, so that is an annotation.
            "equivalent_to_chain" => {
                let reversible = self.names.tag("IAO:isReversiblePropertyChain", self.builder);
                notes.push((reversible, self.builder.literal("true", None, None)));
            }
            _ => {}
        }
        links.extend(value.split_whitespace().map(|id| self.names.id(id, self.builder)));
        if links.len() < 2 {
            return Err(fault(clause, "a relation is missing, or the file is truncated"));
        }
        let chain = self.builder.list(&links);
        self.builder.state_annotated(relation, Vocab::PropertyChainAxiom, chain, &notes);
        Ok(())
    }

    pub(super) fn id(&mut self, id: &'a str, clause: &Clause<'a>) -> Result<Id> {
        if id.is_empty() {
            Err(fault(clause, "no value, or the file is truncated"))
        } else {
            Ok(self.names.id(id, self.builder))
        }
    }

    /// The annotations that the qualifiers of a clause stand for.
    pub(super) fn notes(&mut self, qualifiers: &Qualifiers<'a>) -> Notes {
        let mut notes = Notes::new();
        for (name, value) in
            qualifiers.iter().filter(|(name, _)| !LOGICAL_QUALIFIERS.contains(name))
        {
            notes.push((
                self.names.tag(name, self.builder),
                self.builder.literal(value, None, None),
            ));
        }
        notes
    }

    pub(super) fn warn(&mut self, clause: &Clause<'a>, cause: String) {
        self.builder.warn(Problem::at(clause.line, cause));
    }
}
