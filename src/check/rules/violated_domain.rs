//! A property is used on an individual that is not of its domain.

use crate::check::inference::{Fact, Fault, is_outside};
use crate::check::step::{Finding, Step};
use crate::graph::Vocab;
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for Fault { term, between: [property, _] } in step.new_faults(faults) {
        let (name, property) = (step.name_of(term), step.name_of(property));
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} has {property}, but is not of its domain"),
            remedy: format!("Give {name} the type that {property} needs, or widen the domain."),
        });
    }
    findings
}

/// The value plays no part, so a fault names the property twice, and several values make one fault.
fn faults(model: &Model, facts: &[Fact]) -> Vec<Fault> {
    let outside =
        facts.iter().filter(|fact| is_outside(model, fact.subject, fact.property, Vocab::Domain));
    outside.map(|fact| Fault { term: fact.subject, between: [fact.property; 2] }).collect()
}
