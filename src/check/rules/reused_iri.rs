//! An IRI is used for a new term, though old data has it in its old sense. Either the history gave
//! it up earlier, or this very step moves its term to another IRI.

use std::collections::BTreeSet;

use crate::change::Change;
use crate::check::step::{Finding, Step, Subject};
use crate::graph::iri;
use crate::model::{Model, lexicon};
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in &step.changes {
        let taken_over: BTreeSet<&str> =
            change.subjects().filter(|iri| step.is_taken_over(change, iri)).collect();
        findings.extend(taken_over.into_iter().map(|iri| takeover(step, change, iri)));
    }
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

fn takeover(step: &Step<'_>, ending: &Change, id: &str) -> Finding {
    let meaning = |model: &Model| {
        let label = lexicon::label(&model.graph, model.find(id)?, &[])?;
        Some(prose::one_line(&label, 72))
    };
    let name = iri::short_name(id);
    let moved_to =
        prose::list(ending.targets.iter().map(|to| iri::short_name(to).into()).collect());
    let message = match (meaning(&step.diff.old), meaning(&step.diff.new)) {
        (Some(old), Some(new)) if moved_to.is_empty() => {
            format!("{name} now means something else: it was \"{old}\" and is now \"{new}\"")
        }
        (Some(old), Some(new)) if old != new => format!(
            "{name} now means something else: it was \"{old}\" and is now \"{new}\". The old term \
             has moved to {moved_to}"
        ),
        _ => format!("{name} now means something else: what it stood for is now {moved_to}"),
    };
    Finding {
        subject: Subject::change(ending, id),
        message,
        remedy: format!("Give {name} back to its old term, and the new term a new id."),
    }
}
