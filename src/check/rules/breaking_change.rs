//! A breaking change that removes no term. Those that do have rules of their own.

use crate::change::Severity;
use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in step.changes.iter().filter(|change| change.severity == Severity::Breaking) {
        if change.subjects().any(|iri| change.removes(iri)) {
            continue;
        }
        let mut message = step.sentence(change);
        for (separator, consequence) in [": ", "; "].into_iter().zip(&change.consequences) {
            message.extend([separator, consequence]);
        }
        findings.push(Finding {
            subject: Subject::change(change, &change.about),
            message,
            remedy: "Undo it, or waive it in the policy with a reason.".to_owned(),
        });
    }
    findings
}
