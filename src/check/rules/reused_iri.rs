//! An IRI that the history gave up is used again, though old data has it in its old sense.

use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for comeback in step.comebacks.iter().filter(|comeback| !comeback.undoes_a_rename()) {
        let (name, given_up) = (step.name(comeback.iri), comeback.given_up.phrase());
        findings.push(Finding {
            subject: Subject::change(comeback.change, comeback.iri),
            message: format!("{name} is introduced again, though it was {given_up}"),
            remedy:
                "Give the new term a new IRI, or waive this if it is the old term brought back."
                    .to_owned(),
        });
    }
    findings
}
