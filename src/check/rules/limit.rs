//! There are more changes of some kind than the policy allows.

use crate::change::Change;
use crate::check::step::{Finding, Limit, Step, Subject};
use crate::model::lexicon::squeeze;
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for limit in &step.limits {
        let &Limit { kind, most } = limit;
        let squeezed = squeeze(kind);
        let count = step.changes.iter().filter(|change| is_of_kind(change, &squeezed)).count();
        if count > most {
            let changes = prose::counted(count, "change");
            findings.push(Finding {
                subject: Subject::Release { ontology: None },
                message: format!("{changes} count towards the limit on `{kind}`, which is {most}"),
                remedy: "Release these changes in smaller parts, or raise the limit in the policy."
                    .to_owned(),
            });
        }
    }
    findings
}

fn is_of_kind(change: &Change, kind: &str) -> bool {
    let names = ["total", change.severity.name(), &change.family, &change.type_name];
    names.iter().any(|name| squeeze(name) == kind)
}
