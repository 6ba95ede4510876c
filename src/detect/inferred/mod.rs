//! What a step does to the class hierarchy that follows from the ontology.
//!
//! Say that `Hunter` is defined as `eats some Animal`, `Cat` eats some `Mouse`, and a step puts
//! `Mouse` under `Animal`:
//!
//! 1. Only the classes that the added axiom can bear on are classified, in both versions: `Mouse`
//!    and `Cat`.
//! 2. Their parents are compared ([`compare`]). `Cat` has gained `Hunter`. `Mouse` has gained
//!    `Animal`, but that is stated, and so an ordinary change.
//! 3. The gain is explained by the three axioms. The change that added one of them is its cause.

mod compare;
mod report;

use self::compare::Hierarchies;
use super::diff::Diff;
use crate::change::{Inferences, InferredChange};
use crate::error::Result;
use crate::graph::{Side, Sides};
use crate::logic::{Fragment, may_be_logical};

impl Diff {
    /// What the step did to the inferred parents of the ontology's own classes. It fails only if
    /// that takes more work than the size of the versions allows.
    ///
    /// ```
    /// # use ontotrace::{Diff, DiffOptions, Document, Limits, Source};
    /// let read = |more: &str| {
    ///     let text = format!("Prefix(:=<urn:zoo:>) Ontology(Declaration(Class(:Mouse)) {more}
    ///         EquivalentClasses(:Hunter ObjectSomeValuesFrom(:eats :Animal))
    ///         SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Mouse)))");
    ///     Document::read(Source::new("zoo.ofn", text), &Limits::default())
    /// };
    /// let (old, new) = (read("")?, read("SubClassOf(:Mouse :Animal)")?);
    /// let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())?;
    /// let gain = &diff.inferences()?.inferred[0];
    /// assert_eq!(gain.parent.as_deref(), Some("urn:zoo:Hunter"));
    /// assert_eq!(gain.causes, [diff.changes()[0].id.clone()]);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn inferences(&self) -> Result<Inferences> {
        let is_own = |iri: &str| self.is_own(iri);
        Ok(self.inferences_for(&is_own, &[])?.about(&is_own))
    }

    /// The inferred changes of the classes that are wanted. Those that became unsatisfiable or
    /// equivalent are all given, since a wanted one may only follow from another.
    pub(crate) fn inferences_for(
        &self,
        is_wanted: &dyn Fn(&str) -> bool,
        languages: &[String],
    ) -> Result<Inferences> {
        let is_logical = |side: Side| {
            let mut triples =
                self.deltas.iter().flat_map(|delta| side.pick(&delta.deleted, &delta.added));
            triples.any(|&triple| may_be_logical(side.pick(&self.old, &self.new), triple))
        };
        if !Side::BOTH.into_iter().any(is_logical) {
            return Ok(Inferences::default());
        }
        let (old, new) = rayon::join(|| Fragment::of(&self.old), || Fragment::of(&self.new));
        let axioms_left_out = new.count_cut();
        let mut inferred = Vec::new();
        if let Some(hierarchies) = Hierarchies::of(self, Sides { old, new })? {
            let differences = hierarchies.differences(is_wanted);
            inferred = report::explained(self, hierarchies.classifiers, &differences, languages)?;
        }
        Ok(Inferences { inferred, axioms_left_out })
    }
}

impl Inferences {
    /// Only those that are about a class which passes.
    pub(crate) fn about(mut self, passes: &dyn Fn(&str) -> bool) -> Self {
        self.inferred.retain(|each: &InferredChange| each.subjects().any(|class| passes(class)));
        self
    }
}
