//! An obsolete term is gone. Those who still have its id can no longer look up what it meant, or
//! what replaces it.

use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (old, mut findings) = (&step.diff.old, Vec::new());
    for change in step.changes.iter().filter(|change| change.targets.is_empty()) {
        for (iri, term) in step.removed(change) {
            if !old.roles(term).is_obsolete() {
                continue;
            }
            let pointer = match &old.replacements(term)[..] {
                [] => String::new(),
                replacements => format!(" and led to {}", step.names_of(replacements)),
            };
            findings.push(Finding {
                subject: Subject::change(change, iri),
                message: format!("{}, which was obsolete{pointer}", step.sentence(change)),
                remedy: "Keep obsolete terms, so that old data can still be read.".to_owned(),
            });
        }
    }
    findings
}
