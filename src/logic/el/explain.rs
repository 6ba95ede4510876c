//! A minimal set of statements from which something follows.

use foldhash::HashMap;

use super::classifier::Classifier;
use super::fragment::Fragment;
use super::trace::{Tracer, Used};
use crate::error::Result;
use crate::graph::Id;
use crate::logic::axiom::{Axiom, Inclusion};
use crate::logic::concept::{Concept, Shape};
use crate::logic::saturation::NodeId;

/// That a class is under a parent or, with none, that it can have no members.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub(crate) class: Id,
    pub(crate) parent: Option<Id>,
}

/// Finds the statements behind what a [`Classifier`] says.
pub(crate) struct Explainer {
    /// The first statement that has each inclusion.
    by_inclusion: HashMap<Inclusion, usize>,
    /// The statements about properties, and the long lists.
    others: Vec<usize>,
}

impl Explainer {
    pub(crate) fn new(fragment: &Fragment) -> Self {
        let (mut by_inclusion, mut others) = (HashMap::default(), Vec::new());
        by_inclusion.reserve(fragment.axioms.len());
        for statement in 0..fragment.len() {
            for axiom in fragment.axioms_of(statement) {
                match *axiom {
                    Axiom::SubClass(lower, upper) if property_of(fragment, axiom).is_none() => {
                        by_inclusion.entry(Inclusion { lower, upper }).or_insert(statement);
                    }
                    _ => others.push(statement),
                }
            }
        }
        Self { by_inclusion, others }
    }

    /// Statements from which all the claims follow, and none of which can be left out. None if a
    /// claim does not follow.
    pub(crate) fn explain(
        &self,
        classifier: &mut Classifier,
        claims: &[Claim],
    ) -> Result<Option<Vec<usize>>> {
        let Some(facts) = classifier.facts_for(claims)? else { return Ok(None) };
        let Classifier { fragment, theory, saturation, .. } = &*classifier;
        let tracer =
            Tracer { concepts: &fragment.concepts, theory, saturation, used: Used::default() };
        let used = tracer.trace(&facts);
        let mut kept = self.statements_for(fragment, &used);
        classifier.budget.spend(used.steps);
        debug_assert!(classifier.follow_from(&kept, claims)?, "the trace lost a premise");

        // Long runs are dropped first, since of the axioms about properties few are needed.
        let mut run = if kept.len() > 2 * used.inclusions.len() + 4 { kept.len() / 2 } else { 1 };
        while run > 0 {
            let mut start = 0;
            while start < kept.len() {
                let end = kept.len().min(start + run);
                let fewer = [&kept[..start], &kept[end..]].concat();
                if classifier.follow_from(&fewer, claims)? { kept = fewer } else { start = end }
            }
            run /= 2;
        }
        Ok(Some(kept))
    }

    /// Those about classes come first, from the class upwards.
    fn statements_for(&self, fragment: &Fragment, used: &Used) -> Vec<usize> {
        let is_used = |axiom: &Axiom| match axiom {
            Axiom::SubProperty(links, _) => {
                links.iter().all(|&link| used.properties.contains(&fragment.concepts.id_of(link)))
            }
            Axiom::AllDisjoint(_) => used.has_list,
            _ => property_of(fragment, axiom).is_some_and(|id| used.properties.contains(&id)),
        };
        let of_classes =
            used.inclusions.iter().rev().filter_map(|each| self.by_inclusion.get(each));
        let others =
            self.others.iter().filter(|&&each| fragment.axioms_of(each).iter().any(is_used));
        let mut seen = foldhash::HashSet::default();
        of_classes.chain(others).copied().filter(|&statement| seen.insert(statement)).collect()
    }
}

/// The property that the axiom gives a domain or a range to.
fn property_of(fragment: &Fragment, axiom: &Axiom) -> Option<Id> {
    let (concepts, &Axiom::SubClass(lower, upper)) = (&fragment.concepts, axiom) else {
        return None;
    };
    match (&concepts[lower], &concepts[upper]) {
        (_, &Shape::Only(property, _)) | (&Shape::AtLeast(_, property, Concept::TOP), _) => {
            Some(concepts.id_of(property))
        }
        _ => None,
    }
}

impl Classifier {
    /// For each claim, the fact that bears it out.
    fn facts_for(&mut self, claims: &[Claim]) -> Result<Option<Vec<(NodeId, Concept)>>> {
        let mut facts = Vec::new();
        for claim in claims {
            let node = self.node(claim.class)?;
            let find = |parent| self.fragment.concepts.find_class(parent);
            let fact = claim.parent.map_or(Some(Concept::BOTTOM), find);
            let Some(fact) = fact.filter(|&fact| self.saturation[node].has(fact)) else {
                return Ok(None);
            };
            facts.push((node, fact));
        }
        Ok(Some(facts))
    }

    /// Whether the claims follow from just these statements.
    fn follow_from(&mut self, statements: &[usize], claims: &[Claim]) -> Result<bool> {
        let mut part = Self::new(self.fragment.part(statements));
        let follows = part.facts_for(claims)?.is_some();
        self.budget.spend(part.budget.spent() + statements.len());
        if self.budget.is_spent() { Err(self.out_of_budget()) } else { Ok(follows) }
    }
}
