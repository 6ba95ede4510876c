//! A breaking change that removes no term. Those that do have rules of their own.

use super::renamed_term::loses_a_namespace;
use crate::change::Severity;
use crate::check::preset::Preset;
use crate::check::step::{Finding, Step, Subject, is_tag};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let remedy = match step.preset {
        Preset::Release => "Undo it, or waive it in the policy with a reason.",
        Preset::PullRequest => "See that it is meant: it may affect existing data and queries.",
    };
    let mut findings = Vec::new();
    for change in step.changes.iter().filter(|change| change.severity == Severity::Breaking) {
        let removes_a_term = |iri: &str| {
            change.removes(iri)
                && !step.diff.old.find(iri).is_some_and(|id| is_tag(&step.diff.old, id))
        };
        if change.subjects().any(removes_a_term) || loses_a_namespace(step, change) {
            continue;
        }
        let mut message = step.sentence(change);
        for (separator, consequence) in [": ", "; "].into_iter().zip(&change.consequences) {
            message.extend([separator, consequence]);
        }
        findings.push(Finding {
            subject: Subject::change(change, &change.about),
            message,
            remedy: remedy.to_owned(),
        });
    }
    findings
}
