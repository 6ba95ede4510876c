//! One version's view of a term: its axioms as assertions.

use std::collections::BTreeSet;

use super::notation::{Assertion, Link, Notation, Shape, join_cardinalities};
use crate::change::Value;
use crate::change::wording::{self, Style};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Model, Root, Statement, manchester};

/// The logical axioms that have the term on either side.
fn axioms(model: &Model, id: Id) -> Vec<Statement> {
    use Vocab::{
        DisjointWith, Domain, EquivalentClass, EquivalentProperty, InverseOf, PropertyDisjointWith,
        Range, SubClassOf, SubPropertyOf, Type,
    };
    let (graph, terms) = (&model.graph, model.terms());
    let linking = [
        SubClassOf,
        SubPropertyOf,
        EquivalentClass,
        EquivalentProperty,
        DisjointWith,
        PropertyDisjointWith,
        InverseOf,
        Domain,
        Range,
        Type,
    ]
    .map(|vocab| terms.id(vocab));
    let groups = [Vocab::AllDisjointClasses, Vocab::AllDisjointProperties, Vocab::AllDifferent]
        .map(|vocab| terms.id(vocab));
    let mut found: Vec<Statement> = Statement::about(graph, id).collect();
    for &triple @ [subject, predicate, object] in
        graph.triples().iter().filter(|triple| triple[0] != id && linking.contains(&triple[1]))
    {
        let root = match terms.is_blank(subject) {
            false if object == id => Root::Triple(triple),
            true if groups.contains(&object) => Root::Node(subject),
            // The first six can have a class or property expression as their subject.
            true if linking[..6].contains(&predicate) => Root::Triple(triple),
            _ => continue,
        };
        found.extend(Some(Statement::new(graph, root)).filter(|statement| statement.mentions(id)));
    }
    found.retain(|statement| {
        let is_fact = graph.says(statement.predicate, Type, Vocab::ObjectProperty)
            || graph.says(statement.predicate, Type, Vocab::DatatypeProperty);
        is_fact || AxiomKind::of(statement, model).is_logical()
    });
    found
}

#[derive(Default)]
pub(super) struct Side {
    pub(super) shape: Option<Shape>,
    assertions: Vec<Assertion>,
    undrawn: BTreeSet<String>,
}

impl Side {
    pub(super) fn of(model: &Model, term: &str, labels: wording::Labels<'_>) -> Self {
        let Some(id) = model.find(term) else { return Self::default() };
        let mut side = Self { shape: Some(Notation(model).shape_of(id)), ..Self::default() };
        for statement in axioms(model, id) {
            match Notation(model).assertion(&statement) {
                Some(assertion) => side.assertions.push(assertion),
                None => {
                    let axiom = Value::of_expression(&manchester::axiom(model.terms(), &statement));
                    side.undrawn.insert(wording::show(&axiom, Style::Label, labels));
                }
            }
        }
        join_cardinalities(&mut side.assertions);
        side
    }

    /// The assertions with their terms renamed, in a normal form so that two sides can be compared.
    pub(super) fn renamed(
        &self,
        term: &str,
        rename: &impl Fn(&str) -> String,
    ) -> BTreeSet<Assertion> {
        let one = |Assertion { mut source, mut target }: Assertion| {
            source.rename(rename);
            if let Some((link, other)) = &mut target {
                other.rename(rename);
                // A symmetric axiom is turned so that the term is its source.
                let is_turnable = (*link == Link::Equivalence && other.text == "inv")
                    || (*link == Link::Inclusion && other.text == "not");
                match other.inputs.first_mut() {
                    Some(inner) if is_turnable && inner.text == term => {
                        std::mem::swap(&mut source, inner)
                    }
                    None if *link == Link::Equivalence && other.text == term => {
                        std::mem::swap(&mut source, other)
                    }
                    _ => {}
                }
            }
            Assertion { source, target }
        };
        self.assertions.iter().cloned().map(one).collect()
    }

    /// The axioms with no notation, with a sign on those that differ from an earlier side.
    pub(super) fn undrawn_since(&self, old: Option<&Self>) -> Vec<String> {
        let old = old.unwrap_or(self);
        let own = self.undrawn.iter().map(|axiom| {
            if old.undrawn.contains(axiom) { axiom.clone() } else { format!("+ {axiom}") }
        });
        own.chain(old.undrawn.difference(&self.undrawn).map(|axiom| format!("− {axiom}"))).collect()
    }
}
