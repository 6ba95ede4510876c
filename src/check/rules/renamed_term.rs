//! A term is renamed, merged or split, and its old IRI does not lead to the new.

use crate::check::step::{Finding, Step, Subject};
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in step.changes.iter().filter(|change| !change.targets.is_empty()) {
        for iri in step.removed_without_deprecation(change) {
            let name = step.name(iri);
            let successors = prose::list(change.targets.iter().map(|iri| step.name(iri)).collect());
            findings.push(Finding {
                subject: Subject::change(change, iri),
                message: format!("{}, without deprecation", change.summary),
                remedy: format!(
                    "Keep {name}, mark it owl:deprecated, and name {successors} as its replacement."
                ),
            });
        }
    }
    findings
}
