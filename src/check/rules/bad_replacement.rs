//! The replacement of an obsolete term is missing, or is itself obsolete.

use crate::check::references::{Link, References};
use crate::check::step::{Finding, Step};
use crate::model::Model;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (term, replacements) in step.new_links(bad_replacements) {
        let (name, others) = (step.name_of(term), step.names_of(&replacements));
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} is replaced by {others}, which is missing or itself obsolete"),
            remedy: "Name a term that is in use as the replacement.".to_owned(),
        });
    }
    findings
}

fn bad_replacements(model: &Model, references: &References) -> Vec<Link> {
    let is_obsolete = |id| model.roles(id).is_obsolete();
    let mut links = Vec::new();
    for term in model.graph.subjects().filter(|&id| model.has(id) && is_obsolete(id)) {
        for other in model.replacements(term) {
            if references.is_unusable(other) || is_obsolete(other) {
                links.push(Link { term, other });
            }
        }
    }
    links
}
