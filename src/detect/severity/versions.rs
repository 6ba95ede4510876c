//! Puts questions to the two versions of a step, and keeps what is worked out for the next one. All
//! terms go by their new names.

use std::rc::Rc;

use foldhash::HashMap;

use super::index::ConstraintIndex;
use crate::change::Value;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides};
use crate::logic::{
    Axiom, Budget, Concept, Concepts, Context, Knowledge, Prover, Reason, Shape, Theory,
};

/// The budget of a step is so many steps of work, and more for each of its changes and each axiom
/// of the two versions.
const LEAST_BUDGET: usize = 40_000_000;
const BUDGET_PER_CHANGE: usize = 10_000;
const BUDGET_PER_AXIOM: usize = 200;
/// A new term with more descendants is not searched for old ones, and is taken to have some.
const MAX_DESCENDANTS: usize = 1000;
/// A step with more logical changes does without the searches that cost most.
const MAX_THOROUGHLY_JUDGED: usize = 2000;

pub(super) struct Versions<'a> {
    pub(super) step: &'a Step<'a>,
    pub(super) concepts: Concepts,
    pub(super) budget: Budget,
    /// Whether the step is small enough for the searches that cost most.
    pub(super) is_thorough: bool,
    /// Whether a question was left open for want of work. Whoever reads this clears it.
    pub(super) was_cut: bool,
    /// Whether each constraint that was asked about can reject data.
    pub(super) rejects: HashMap<Concept, bool>,
    /// How many descendants have been counted for consequences, and how many changes there are.
    pub(super) counted: usize,
    pub(super) changes: usize,
    theories: Sides<Option<Rc<Theory>>>,
    knowledge: Sides<Knowledge>,
    constraints: Option<Rc<ConstraintIndex>>,
    is_empty: HashMap<Id, bool>,
}

impl<'a> Versions<'a> {
    pub(super) fn new(step: &'a Step<'a>, changes: usize) -> Self {
        Self {
            step,
            concepts: Concepts::new(step.new.graph.shared_terms()),
            budget: Budget::of(LEAST_BUDGET + BUDGET_PER_CHANGE * changes),
            is_thorough: changes <= MAX_THOROUGHLY_JUDGED,
            was_cut: false,
            rejects: HashMap::default(),
            counted: 0,
            changes,
            theories: Sides::default(),
            knowledge: Sides::default(),
            constraints: None,
            is_empty: HashMap::default(),
        }
    }

    pub(super) fn theory(&mut self, side: Side) -> Rc<Theory> {
        Rc::clone(self.theories[side].get_or_insert_with(|| {
            let theory = Theory::of(self.step.version(side), &mut self.concepts);
            self.budget.add(BUDGET_PER_AXIOM * theory.len());
            Rc::new(theory)
        }))
    }

    /// The constraints of the new version.
    pub(super) fn constraints(&mut self) -> Rc<ConstraintIndex> {
        let theory = self.theory(Side::New);
        Rc::clone(self.constraints.get_or_insert_with(|| {
            let hierarchy = self.is_thorough.then(|| self.step.new.hierarchy());
            Rc::new(ConstraintIndex::new(theory, &self.concepts, hierarchy))
        }))
    }

    /// Pays for some work, and tells whether the budget allows more.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.budget.spend(steps);
        self.was_cut |= self.budget.is_spent();
        !self.budget.is_spent()
    }

    /// Puts a question to one side, in the names that terms have there. `instead` takes the place
    /// of what is known of that side.
    pub(super) fn ask<T>(
        &mut self,
        side: Side,
        instead: Option<&mut Knowledge>,
        question: impl FnOnce(&mut Prover<'_>) -> T,
    ) -> T {
        let theory = &self.theory(side);
        let context = Context { concepts: &mut self.concepts, theory, budget: &mut self.budget };
        let known = instead.unwrap_or(&mut self.knowledge[side]);
        let mut prover = Prover::new(self.step.version(side), context, known);
        let answer = question(&mut prover);
        self.was_cut |= prover.was_cut();
        answer
    }

    /// Why the axiom follows on that side, if it can be shown to.
    pub(super) fn follows(&mut self, side: Side, axiom: &Axiom) -> Option<Reason> {
        let (step, was_cut) = (self.step, self.was_cut);
        let axiom = axiom.renamed(&mut self.concepts, &|id| step.name_on(id, side));
        let reason = self.ask(side, None, |prover| prover.proves(&axiom));
        // A proof stands, whatever else was given up on the way.
        self.was_cut &= was_cut || reason.is_none();
        reason
    }

    pub(super) fn is_within(&mut self, side: Side, lower: Concept, upper: Concept) -> bool {
        self.follows(side, &Axiom::SubClass(lower, upper)).is_some()
    }

    /// What the new version states of a concept and of its ancestors.
    pub(super) fn stated_facts(&mut self, concept: Concept) -> Vec<Concept> {
        let facts = self.facts_gained(Concept::TOP, concept);
        facts.into_iter().map(|(fact, _)| fact).collect()
    }

    /// What is stated of `upper` and of its ancestors, less the ancestors that `lower` had before.
    /// Whatever those have gained is judged where it is stated.
    pub(super) fn facts_gained(
        &mut self,
        lower: Concept,
        upper: Concept,
    ) -> Vec<(Concept, Reason)> {
        if !self.spend(1) {
            return Vec::new();
        }
        let (theory, step, concepts) = (self.theory(Side::New), self.step, &self.concepts);
        let old = |concept: Concept| Some(step.name_on(concepts.name(concept)?, Side::Old));
        let genera =
            Vec::from_iter(concepts.conjuncts(&lower).iter().filter_map(|&each| old(each)));
        let was_above =
            |class: Id| genera.iter().any(|&genus| step.old.hierarchy().is_within(genus, class));
        let facts = theory.stated_facts(concepts, upper, |fact| old(fact).is_some_and(was_above));
        self.spend(facts.len());
        facts
    }

    /// Whether data for the old version, which uses no new term, always kept to a constraint.
    pub(super) fn held_of_old_data(&mut self, constraint: &Axiom) -> bool {
        let constraint = match *constraint {
            Axiom::SubClass(lower, upper) => {
                match [lower, upper].map(|end| self.in_old_data(end)) {
                    [Concept::BOTTOM, _] | [_, Concept::TOP] => return true,
                    [lower, upper] => Axiom::SubClass(lower, upper),
                }
            }
            Axiom::DisjointProperties(a, b)
                if [a, b]
                    .iter()
                    .any(|&each| self.has_no_old_members(self.concepts.id_of(each))) =>
            {
                return true;
            }
            Axiom::AllDisjoint(ref members) => {
                let mut members =
                    Vec::from_iter(members.iter().map(|&each| self.in_old_data(each)));
                members.retain(|&member| member != Concept::BOTTOM);
                if members.len() < 2 {
                    return true;
                }
                Axiom::AllDisjoint(members)
            }
            _ => constraint.clone(),
        };
        self.follows(Side::Old, &constraint).is_some()
    }

    /// The concept, with the new terms in it taken to have no members.
    pub(super) fn in_old_data(&mut self, concept: Concept) -> Concept {
        let mut empty = self.concepts.signature(concept);
        empty.retain(|&term| self.has_no_old_members(term));
        if empty.is_empty() {
            return concept;
        }
        self.concepts.replaced(concept, &|concepts, part| {
            let term =
                concepts.name(part).or(concepts.restricted(part).map(|each| concepts.id_of(each)));
            let is_limit = matches!(concepts[part], Shape::Only(..) | Shape::AtMost(..));
            empty.contains(&term?).then_some(if is_limit { Concept::TOP } else { Concept::BOTTOM })
        })
    }

    /// Whether a term is new, and nothing old is put under it.
    fn has_no_old_members(&mut self, term: Id) -> bool {
        let (step, theory) = (self.step, self.theory(Side::New));
        let is_fresh = |id: Id| {
            step.is_only_on(id, Side::New)
                && !step.old.uses(step.name_on(id, Side::Old))
                && !theory.is_defined(id)
        };
        *self.is_empty.entry(term).or_insert_with(|| {
            let mut descendants = step.new.hierarchy().descendants(term);
            is_fresh(term)
                && descendants.by_ref().take(MAX_DESCENDANTS).all(is_fresh)
                && descendants.next().is_none()
        })
    }

    /// A concept as a term of a sentence.
    pub(super) fn shown(&self, concept: Concept) -> Value {
        Value::of_expression(&self.concepts.manchester(concept))
    }
}
