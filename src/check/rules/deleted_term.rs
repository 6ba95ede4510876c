//! A term is gone with no successor, and was not deprecated first.

use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in step.changes.iter().filter(|change| change.targets.is_empty()) {
        for iri in step.removed_without_deprecation(change) {
            if step.is_taken_over(change, iri) {
                continue;
            }
            let name = step.name(iri);
            findings.push(Finding {
                subject: Subject::change(change, iri),
                message: format!("{}, without deprecation", step.sentence(change)),
                remedy: format!(
                    "Keep {name} and mark it owl:deprecated. Delete it in a later release."
                ),
            });
        }
    }
    findings
}
