//! What the rules about the inferred hierarchy share.

use super::step::{Finding, Step, Subject};
use crate::change::wording::{self, Style};
use crate::change::{InferredChange, InferredKind};
use crate::prose;

/// How many classes, axioms and causes a message names.
const MAX_CLASSES: usize = 6;
const MAX_AXIOMS: usize = 8;
const MAX_CAUSES: usize = 1;

impl Step<'_> {
    /// The inferred changes of a kind, but for those that only follow from another.
    pub(super) fn inferred_roots(
        &self,
        kind: InferredKind,
    ) -> impl Iterator<Item = &InferredChange> {
        self.inferences.inferred.iter().filter(move |each| each.kind == kind && !each.is_derived)
    }

    pub(super) fn inferred_finding(&self, root: &InferredChange, remedy: &str) -> Finding {
        let classes = Vec::from_iter(root.subjects());
        let names = prose::list_some(&classes, MAX_CLASSES, |iri| self.name(iri));
        let mut message = root.kind.sentence(&names, classes.len() > 1, "");
        if !root.causes.is_empty() {
            let cause = |summary: &String| prose::one_line(summary, 160);
            message += &format!(
                " (cause: {})",
                prose::list_some(&root.cause_summaries, MAX_CAUSES, cause)
            );
        }
        message += &format!(". It follows from: {}", self.axioms(root));
        if root.followers > 0 {
            let classes = if root.followers == 1 { "class" } else { "classes" };
            message += &format!(
                ". The same then goes for {} more {classes}",
                prose::number(root.followers)
            );
        }
        let subject = match root.causes.first() {
            Some(id) => Subject::Change { id: id.clone(), resource: root.class.clone() },
            None => Subject::Term(root.class.clone()),
        };
        Finding { subject, message, remedy: remedy.to_owned() }
    }

    fn axioms(&self, change: &InferredChange) -> String {
        let labels = |iri: &str| self.diff.label(iri, &[]);
        let shown = change.explanation.iter().take(MAX_AXIOMS);
        let mut axioms =
            Vec::from_iter(shown.map(|axiom| wording::show(axiom, Style::Label, &labels)));
        let more = change.explanation.len() - axioms.len();
        axioms.extend((more > 0).then(|| format!("and {more} more")));
        axioms.join("; ")
    }
}
