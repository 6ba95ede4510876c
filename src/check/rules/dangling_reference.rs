//! A logical axiom refers to a term of the ontology's own that is not defined.

use crate::check::references::{Link, References};
use crate::check::step::{Finding, Step};
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (term, users) in step.new_links(uses_of_missing_terms) {
        let (name, users) = (step.name_of(term), step.names_of(&users));
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} is not defined, but is used by {users}"),
            remedy: format!("Define {name}, or correct the axioms that use it."),
        });
    }
    findings
}

fn uses_of_missing_terms(model: &Model, references: &References) -> Vec<Link> {
    let broken = references.broken.iter().copied();
    broken.filter(|link| !model.roles(link.term).is_obsolete()).collect()
}
