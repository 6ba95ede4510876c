//! The label and the definition of an id both became unrelated ones. Old data may now say something
//! else, though each of the two edits is only editorial.

use crate::check::step::{Finding, Step};
use crate::detect::are_unrelated;
use crate::graph::{Id, Sides, iri};
use crate::model::{Model, lexicon};
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (old, new, mut findings) = (&step.diff.old, &step.diff.new, Vec::new());
    for (term, former) in step.newly_labelled() {
        let id = new.terms().iri(term);
        // If the old term is known to have gone elsewhere, the id was reused for certain.
        if former != Some(term)
            || step.is_given_anew(id)
            || !are_unrelated(Sides { old: (old, term), new: (new, term) })
        {
            continue;
        }
        let label = |model: &Model, id: Id| {
            prose::one_line(&lexicon::label(&model.graph, id, &[]).unwrap_or_default(), 72)
        };
        let (name, before, after) = (iri::short_name(id), label(old, term), label(new, term));
        findings.push(Finding {
            subject: step.term(term),
            message: format!(
                "{name} was \"{before}\" and is now \"{after}\", with an unrelated definition"
            ),
            remedy: "If it is another concept, give it a new id, and make the old one obsolete."
                .to_owned(),
        });
    }
    findings
}
