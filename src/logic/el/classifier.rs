//! Which named classes each class is under.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::fragment::Fragment;
use crate::error::{Error, Result};
use crate::graph::Id;
use crate::logic::budget::Budget;
use crate::logic::concept::{Concept, Concepts, Shape};
use crate::logic::saturation::{Context, NodeId, Saturation};
use crate::logic::theory::Theory;
use crate::prose;

/// The budget is so many steps of work, and more for each axiom.
const LEAST_BUDGET: usize = 30_000_000;
const BUDGET_PER_AXIOM: usize = 500;
/// So many classes are worth a thread of their own. The threads repeat the work on the values that
/// their classes share, and their number depends on the size alone, as the budget must.
const CLASSES_PER_LANE: usize = 16_000;
const MAX_LANES: usize = 16;

/// The classes that one is under, itself included and sorted. None if it can have no members.
type Above = Option<Box<[Id]>>;

/// It knows of the classes that it has been asked to [`classify`](Self::classify), and of those
/// that they are under.
pub(crate) struct Classifier {
    pub(crate) fragment: Fragment,
    pub(super) theory: Theory,
    pub(super) saturation: Saturation,
    pub(super) budget: Budget,
    above: HashMap<Id, Above>,
}

impl Classifier {
    pub(crate) fn new(mut fragment: Fragment) -> Self {
        let theory = Theory::new(&fragment.axioms, &mut fragment.concepts);
        let budget = Budget::of(LEAST_BUDGET + BUDGET_PER_AXIOM * fragment.axioms.len());
        let (saturation, above) = Default::default();
        Self { fragment, theory, saturation, budget, above }
    }

    pub(crate) fn classify(&mut self, classes: &[Id]) -> Result<()> {
        let lanes = (classes.len() / CLASSES_PER_LANE).min(MAX_LANES);
        if lanes > 1 {
            self.classify_in_lanes(classes, lanes)?;
        }
        let mut open = classes.to_vec();
        open.extend(self.above.values().flatten().flatten().filter(|_| lanes > 1));
        open.retain(|class| !self.above.contains_key(class));
        open.sort_unstable_by(|a, b| b.cmp(a));
        while let Some(class) = open.pop() {
            if !self.above.contains_key(&class) {
                let node = self.node(class)?;
                let above = above(&self.saturation, &self.fragment.concepts, node);
                open.extend(above.iter().flatten().filter(|each| !self.above.contains_key(each)));
                self.above.insert(class, above);
            }
        }
        Ok(())
    }

    fn classify_in_lanes(&mut self, classes: &[Id], lanes: usize) -> Result<()> {
        let lane = |classes: &[Id]| {
            let (mut concepts, mut saturation) =
                (self.fragment.concepts.clone(), Saturation::default());
            // A lane may have more than its even share of the work.
            let mut budget = self.budget.share(2, lanes);
            let mut context =
                Context { concepts: &mut concepts, theory: &self.theory, budget: &mut budget };
            let classify = |&class: &Id| {
                let node = saturated(&mut saturation, &mut context, class);
                (class, above(&saturation, context.concepts, node))
            };
            let found: Vec<(Id, Above)> = classes.iter().map(classify).collect();
            (!budget.is_spent()).then_some(found)
        };
        let found: Option<Vec<_>> =
            classes.par_chunks(classes.len().div_ceil(lanes)).map(lane).collect();
        self.above.extend(found.ok_or_else(|| self.out_of_budget())?.into_iter().flatten());
        Ok(())
    }

    /// The node of a class, with all its facts.
    pub(super) fn node(&mut self, class: Id) -> Result<NodeId> {
        let Self { fragment, theory, saturation, budget, .. } = self;
        let node = saturated(
            saturation,
            &mut Context { concepts: &mut fragment.concepts, theory, budget },
            class,
        );
        if self.budget.is_spent() { Err(self.out_of_budget()) } else { Ok(node) }
    }

    pub(super) fn out_of_budget(&self) -> Error {
        Error::limit(format!(
            "what follows from these {} could not be worked out within the budget for reasoning",
            prose::counted(self.fragment.len(), "axiom")
        ))
    }

    pub(crate) fn is_satisfiable(&self, class: Id) -> bool {
        self.above.get(&class).is_none_or(Option::is_some)
    }

    fn above(&self, class: Id) -> &[Id] {
        self.above.get(&class).and_then(Option::as_deref).unwrap_or_default()
    }

    /// A class that can have no members is under every other.
    pub(crate) fn is_under(&self, lower: Id, upper: Id) -> bool {
        !self.is_satisfiable(lower) || self.above(lower).binary_search(&upper).is_ok()
    }

    /// The class and those that are equivalent to it, sorted.
    pub(crate) fn equivalents(&self, class: Id) -> Vec<Id> {
        let above = self.above(class);
        above.iter().copied().filter(|&other| self.above(other).len() == above.len()).collect()
    }

    /// Its direct parents, sorted. Of a parent that has equivalents, all are given.
    pub(crate) fn parents(&self, class: Id) -> Vec<Id> {
        let own = self.above(class).len();
        // A class has more above it than any class that it is strictly under.
        let sized = self.above(class).iter().map(|&other| (self.above(other), other));
        let mut ancestors = Vec::from_iter(sized.filter(|(above, _)| above.len() < own));
        ancestors.sort_unstable_by_key(|(above, _)| Reverse(above.len()));
        let mut parents: Vec<(&[Id], Id)> = Vec::new();
        for (above, ancestor) in ancestors {
            let is_between = |(nearer, _): &(&[Id], Id)| {
                nearer.len() > above.len() && nearer.binary_search(&ancestor).is_ok()
            };
            parents.extend((!parents.iter().any(is_between)).then_some((above, ancestor)));
        }
        let mut parents = Vec::from_iter(parents.into_iter().map(|(_, parent)| parent));
        parents.sort_unstable();
        parents
    }

    /// Whether one axiom says outright that the class is under the other.
    pub(crate) fn states(&self, lower: Id, upper: Id) -> bool {
        let concepts = &self.fragment.concepts;
        let ends = concepts.find_class(lower).zip(concepts.find_class(upper));
        ends.is_some_and(|(lower, upper)| self.theory.uppers(lower).any(|each| each == upper))
    }
}

fn saturated(saturation: &mut Saturation, context: &mut Context<'_>, class: Id) -> NodeId {
    let node = saturation.node(vec![context.concepts.of(Shape::Class(class))]);
    saturation.run(context);
    node
}

fn above(saturation: &Saturation, concepts: &Concepts, node: NodeId) -> Above {
    let facts = &saturation[node].facts;
    (!facts.contains_key(&Concept::BOTTOM)).then(|| {
        let mut above: Box<[Id]> = facts.keys().filter_map(|&fact| concepts.class(fact)).collect();
        above.sort_unstable();
        above
    })
}
