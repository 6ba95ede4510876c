//! What judging a change or one of its axioms comes to.

use crate::change::Severity;
use crate::detect::draft::Consequence;

/// A severity, and the sentences that say why.
pub(super) struct Verdict {
    pub(super) severity: Severity,
    pub(super) consequences: Vec<Consequence>,
}

impl From<Severity> for Verdict {
    fn from(severity: Severity) -> Self {
        Self { severity, consequences: Vec::new() }
    }
}

impl Verdict {
    pub(super) fn because(severity: Severity, consequence: Consequence) -> Self {
        Self { severity, consequences: vec![consequence] }
    }
}

/// What adding or deleting one axiom comes to.
pub(super) enum Outcome {
    Harmless(Option<Consequence>),
    /// There is no consequence where the change's own sentence says it all.
    Breaking(Option<Consequence>),
}
