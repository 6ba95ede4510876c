//! A live term has an obsolete one in a logical axiom.

use crate::check::references::{Link, References};
use crate::check::step::{Finding, Step};
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (term, users) in step.new_links(uses_of_obsolete_terms) {
        let (name, users) = (step.name_of(term), step.names_of(&users));
        let remedy = match step.diff.new.replacements(term).first() {
            Some(&replacement) => format!("Use {} there instead.", step.name_of(replacement)),
            None => "Remove those axioms, or use another term in them.".to_owned(),
        };
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} is obsolete, but is still used by {users}"),
            remedy,
        });
    }
    findings
}

fn uses_of_obsolete_terms(model: &Model, references: &References) -> Vec<Link> {
    let broken = references.broken.iter().copied();
    broken.filter(|link| model.roles(link.term).is_obsolete()).collect()
}
