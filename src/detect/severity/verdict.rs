//! What judging a change or one of its axioms comes to.

use crate::change::Severity;
use crate::detect::draft::Consequence;

/// A severity, and the sentences that say why.
pub(super) struct Verdict {
    pub(super) severity: Severity,
    pub(super) consequences: Vec<Consequence>,
    /// Whether it is breaking only because the budget ran out.
    pub(super) is_unsettled: bool,
}

impl From<Severity> for Verdict {
    fn from(severity: Severity) -> Self {
        Self { severity, consequences: Vec::new(), is_unsettled: false }
    }
}

impl Verdict {
    pub(super) fn because(severity: Severity, consequence: Consequence) -> Self {
        Self { consequences: vec![consequence], ..severity.into() }
    }
}

/// What adding or deleting one axiom comes to.
pub(super) enum Outcome {
    Harmless(Option<Consequence>),
    /// It is an inference that followed before. That is said only if the change does nothing else.
    Redundant(Consequence),
    /// There is no consequence where the change's own sentence says it all.
    Breaking(Option<Consequence>),
}
