//! A rename takes a term back to a name that an earlier rename gave up.

use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for comeback in step.comebacks.iter().filter(|comeback| comeback.undoes_a_rename()) {
        let (summary, given_up) = (step.sentence(comeback.change), comeback.given_up.phrase());
        findings.push(Finding {
            subject: Subject::change(comeback.change, comeback.iri),
            message: format!("{summary}, which goes back to a name {given_up}"),
            remedy: "Keep the current name, or waive this if the old name means just what it did."
                .to_owned(),
        });
    }
    findings
}
