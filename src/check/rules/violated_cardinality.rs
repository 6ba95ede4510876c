//! An individual has more values of a property than it may.

use std::collections::BTreeMap;

use crate::check::inference::{Fact, Fault, is_instance, types};
use crate::check::step::{Finding, Step};
use crate::graph::{Id, Vocab};
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for Fault { term, between: [property, limiter] } in step.new_faults(faults) {
        let (name, property) = (step.name_of(term), step.name_of(property));
        let limiter = step.name_of_value(limiter);
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} has more values of {property} than {limiter} allows"),
            remedy: "Remove a value, or raise the cardinality.".to_owned(),
        });
    }
    findings
}

fn faults(model: &Model, facts: &[Fact]) -> Vec<Fault> {
    let mut values: BTreeMap<(Id, Id), Vec<Id>> = BTreeMap::new();
    for fact in facts {
        values.entry((fact.subject, fact.property)).or_default().push(fact.value);
    }
    let mut faults = Vec::new();
    for ((individual, property), values) in values {
        if let Some(limiter) = limiter(model, individual, property, &values) {
            faults.push(Fault { term: individual, between: [property, limiter] });
        }
    }
    faults
}

/// What forbids so many values: `owl:FunctionalProperty`, or a class of the individual.
fn limiter(model: &Model, individual: Id, property: Id, values: &[Id]) -> Option<Id> {
    let graph = &model.graph;
    if values.len() > 1 && graph.says(property, Vocab::Type, Vocab::FunctionalProperty) {
        return Some(model.terms().id(Vocab::FunctionalProperty));
    }
    let with_ancestors = |class| [class].into_iter().chain(model.hierarchy().ancestors(class));
    let is_exceeded = |restriction| exceeds(model, restriction, property, values);
    let mut classes = types(model, individual).flat_map(with_ancestors);
    classes.find(|&class| graph.values(class, Vocab::SubClassOf).any(is_exceeded))
}

/// Whether the values of a property are more than a restriction allows.
fn exceeds(model: &Model, restriction: Id, property: Id, values: &[Id]) -> bool {
    const UPPER_BOUNDS: [Vocab; 4] = [
        Vocab::Cardinality,
        Vocab::MaxCardinality,
        Vocab::QualifiedCardinality,
        Vocab::MaxQualifiedCardinality,
    ];
    let graph = &model.graph;
    if !graph.values(restriction, Vocab::OnProperty).any(|restricted| restricted == property) {
        return false;
    }
    let mut bounds = UPPER_BOUNDS.into_iter().flat_map(|bound| graph.values(restriction, bound));
    let most = bounds.find_map(|count| model.terms().literal(count)?.text.parse::<usize>().ok());
    let qualifies = |value: Id| {
        graph.values(restriction, Vocab::OnClass).all(|class| is_instance(model, value, class))
    };
    most.is_some_and(|most| values.iter().filter(|&&value| qualifies(value)).count() > most)
}
