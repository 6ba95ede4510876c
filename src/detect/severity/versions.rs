//! Puts questions to the two versions of a step. All terms go by their new names.

use std::sync::OnceLock;

use crate::detect::entailment::{Axiom, Concept, Effort, Prover, Reason, Theory};
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides};

/// A new term with more descendants is not searched for old ones, and is taken to have some.
const MAX_DESCENDANTS: usize = 1000;
/// A step with more logical changes gets the cheaper search for definitions, to stay fast.
const MAX_THOROUGHLY_JUDGED: usize = 2000;

pub(super) struct Versions<'a> {
    pub(super) step: &'a Step<'a>,
    theories: Sides<OnceLock<Theory>>,
    /// How hard to try once what is stated has not settled a question.
    pub(super) effort: Effort,
}

impl<'a> Versions<'a> {
    pub(super) fn new(step: &'a Step<'a>, logical_changes: usize) -> Self {
        let is_large = logical_changes > MAX_THOROUGHLY_JUDGED;
        let effort = if is_large { Effort::Focused } else { Effort::Classified };
        let versions = Self { step, theories: Sides::default(), effort };
        // Both theories are built at once, so that no thread waits for another to build one.
        if logical_changes > 0 {
            rayon::join(|| versions.theory(Side::Old), || versions.theory(Side::New));
        }
        versions
    }

    /// Whether the step is small enough for the searches that cost most.
    pub(super) fn is_thorough(&self) -> bool {
        self.effort == Effort::Classified
    }

    pub(super) fn theory(&self, side: Side) -> &Theory {
        self.theories[side].get_or_init(|| {
            let version = self.step.version(side);
            let mut theory = Theory::new(version);
            if side == Side::New && self.is_thorough() {
                theory.watch_definitions(version.hierarchy());
            }
            theory
        })
    }

    /// A prover for one side. It takes the names that terms have on that side.
    pub(super) fn prover(&self, side: Side, effort: Effort) -> Prover<'_> {
        Prover::new(self.step.version(side), self.theory(side), effort)
    }

    /// Why the axiom follows on that side, if it can be shown to.
    pub(super) fn follows(&self, side: Side, axiom: &Axiom) -> Option<Reason> {
        self.prove(side, axiom, &|_| false)
    }

    pub(super) fn is_within(&self, side: Side, lower: &Concept, upper: &Concept) -> bool {
        self.follows(side, &Axiom::SubClass(lower.clone(), upper.clone())).is_some()
    }

    /// Whether data for the old version, which uses no new term, always kept to a constraint.
    pub(super) fn held_of_old_data(&self, constraint: &Axiom) -> bool {
        self.prove(Side::Old, constraint, &|term| self.has_no_old_members(term)).is_some()
    }

    fn prove(&self, side: Side, axiom: &Axiom, is_empty: &dyn Fn(Id) -> bool) -> Option<Reason> {
        let axiom = axiom.renamed(&|id| self.step.name_on(id, side));
        // Most proofs need no definition, and are both cheaper and simpler to explain without.
        let attempt = |effort| self.prover(side, effort).with_empty_terms(is_empty).proves(&axiom);
        let may_find_more = self.is_thorough() || self.theory(side).has_rules();
        attempt(Effort::Stated).or_else(|| may_find_more.then(|| attempt(self.effort))?)
    }

    /// Whether a term is new, and nothing old is put under it.
    fn has_no_old_members(&self, term: Id) -> bool {
        let step = self.step;
        let is_fresh = |id: Id| {
            step.is_only_on(id, Side::New)
                && !step.old.uses(step.name_on(id, Side::Old))
                && !self.theory(Side::New).is_defined(id)
        };
        is_fresh(term) && {
            let mut descendants = step.new.hierarchy().descendants(term);
            descendants.by_ref().take(MAX_DESCENDANTS).all(is_fresh) && descendants.next().is_none()
        }
    }
}
