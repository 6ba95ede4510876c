//! Classes have become equivalent, though no axiom says that they are.

use crate::change::{InferredChange, InferredKind};
use crate::check::step::{Finding, Step};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let remedy = "Tell them apart in their definitions, merge them, or state the equivalence.";
    let roots =
        step.inferred_roots(InferredKind::Equivalent).filter(|root| !is_stated_cycle(step, root));
    roots.map(|root| step.inferred_finding(root, remedy)).collect()
}

/// The rule `hierarchy-cycle` reports those.
fn is_stated_cycle(step: &Step<'_>, equivalence: &InferredChange) -> bool {
    let (terms, hierarchy) = (step.diff.terms(), step.diff.new.hierarchy());
    let classes = Vec::from_iter(equivalence.classes.iter().filter_map(|iri| terms.find_iri(iri)));
    let mut with_next = classes.iter().zip(classes.iter().cycle().skip(1));
    with_next.all(|(&class, &next)| hierarchy.is_within(class, next))
}
