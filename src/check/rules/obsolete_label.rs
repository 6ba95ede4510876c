//! A term is labelled as obsolete, and not marked so. People see it, and programs do not.

use crate::check::step::{Finding, Step};
use crate::graph::Id;
use crate::model::{Model, lexicon};

const MARKS: [&str; 3] = ["obsolete", "obsoleted", "deprecated"];

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (diff, mut findings) = (step.diff, Vec::new());
    for (term, former) in step.newly_labelled() {
        if is_called_obsolete(&diff.new, term)
            && !former.is_some_and(|former| is_called_obsolete(&diff.old, former))
        {
            findings.push(Finding {
                subject: step.term(term),
                message: format!("{} is labelled as obsolete, but is in use", step.name_of(term)),
                remedy: "Mark it owl:deprecated (is_obsolete in OBO), or correct its label."
                    .to_owned(),
            });
        }
    }
    findings
}

/// Whether the label is like "obsolete jug", "OBSOLETE_jug" or "jug (deprecated)". One like
/// "obsolete class" says what its term is about.
fn is_called_obsolete(model: &Model, term: Id) -> bool {
    let Some(label) = lexicon::label(&model.graph, term, &[]) else { return false };
    let label = label.trim().to_lowercase();
    let words: Vec<&str> =
        label.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [_, "class" | "property" | "term" | "terms"] => false,
        [first, .., last] => {
            MARKS.contains(&first) || (MARKS.contains(&last) && label.ends_with([')', ']']))
        }
        _ => false,
    }
}
