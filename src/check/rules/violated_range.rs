//! A property has a value that is not of its range.

use crate::check::inference::{Fact, Fault, is_outside};
use crate::check::step::{Finding, Step};
use crate::graph::Vocab;
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for Fault { term, between: [property, value] } in step.new_faults(faults) {
        let (name, property) = (step.name_of(term), step.name_of(property));
        let value = step.name_of_value(value);
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} has {value} as {property}, which is not of its range"),
            remedy: "Correct the value or its type, or widen the range.".to_owned(),
        });
    }
    findings
}

fn faults(model: &Model, facts: &[Fact]) -> Vec<Fault> {
    let outside =
        facts.iter().filter(|fact| is_outside(model, fact.value, fact.property, Vocab::Range));
    outside.map(|fact| Fault { term: fact.subject, between: [fact.property, fact.value] }).collect()
}
