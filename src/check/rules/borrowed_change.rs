//! Borrowed terms changed in a way that would be breaking if they were the ontology's own. They
//! come by the hundred when an import is refreshed, so all of them make one finding.

use crate::change::Severity;
use crate::check::step::{Finding, Step, Subject};
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    // Ceasing to mention a borrowed term does not delete it, and using another does not rename it.
    let kept = step.borrowed.iter().filter(|change| change.effect.is_none());
    let mut breaking = kept.filter(|change| change.severity == Severity::Breaking);
    let Some(first) = breaking.next() else { return Vec::new() };
    let example = step.sentence(first);
    let message = match breaking.count() {
        0 => format!("A breaking change to a borrowed term: {example}"),
        more => {
            let count = prose::number(more + 1);
            format!("{count} breaking changes to borrowed terms, such as: {example}")
        }
    };
    vec![Finding {
        subject: Subject::Release { ontology: None },
        message,
        remedy: "See that your own terms still mean what they did. If these terms are yours too, \
                 name their namespace with --own."
            .to_owned(),
    }]
}
