//! A class can no longer have members.

use crate::change::InferredKind;
use crate::check::step::{Finding, Step};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let remedy = "Remove or correct one of those axioms.";
    step.inferred_roots(InferredKind::Unsatisfiable)
        .map(|root| step.inferred_finding(root, remedy))
        .collect()
}
