//! What can be told from the stated axioms alone, without working out all that follows.

use foldhash::HashSet;

use super::axiom::Inclusion;
use super::concept::{Concept, Concepts, Property, Shape};
use super::theory::{Reason, Theory};
use crate::graph::{Groups, group};
use crate::model::Hierarchy;

/// A question that needs a look at more classes and axioms is left open.
const MAX_LOOKS: usize = 64;

pub(super) enum Answer {
    Follows(Reason),
    DoesNotFollow,
    Open,
}

/// The stated parents and relationships of named classes.
pub(super) struct Stated {
    hierarchy: Hierarchy,
    /// For each concept, whether anything but a stated parent or relationship can lead to it.
    is_derivable: Vec<bool>,
    /// The stated relationships, by the class of their value.
    relationships: Groups<Inclusion>,
    /// The properties that something has to itself, or that are limited to a number of values.
    /// These can have values that no axiom states.
    irregular: HashSet<Property>,
}

impl Stated {
    pub(super) fn new(theory: &Theory, concepts: &Concepts) -> Self {
        let (mut edges, mut relationships, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let mut irregular = HashSet::default();
        for &inclusion @ Inclusion { lower, upper } in &theory.inclusions {
            match (&concepts[lower], &concepts[upper]) {
                (&Shape::Class(child), &Shape::Class(parent)) => edges.push([child, parent]),
                (Shape::Class(_), &Shape::AtLeast(_, _, value))
                    if matches!(concepts[value], Shape::Class(_)) =>
                {
                    relationships.push((value.index(), inclusion))
                }
                (_, Shape::Not(_)) => {}
                _ => concepts.walk(upper, &mut |part| match concepts[part] {
                    Shape::HasSelf(property) | Shape::AtMost(_, property, _) => {
                        irregular.extend([property, property.inverse()])
                    }
                    _ => open.push(part),
                }),
            }
        }
        open.push(Concept::TOP);
        let mut is_derivable = vec![false; concepts.len()];
        while let Some(concept) = open.pop() {
            if !std::mem::replace(&mut is_derivable[concept.index()], true) {
                open.extend(theory.uppers(concept));
            }
        }
        let relationships = group(relationships.iter().copied(), concepts.len());
        Self { hierarchy: Hierarchy::of_edges(edges), is_derivable, relationships, irregular }
    }

    fn is_derivable(&self, concept: Concept) -> bool {
        self.is_derivable.get(concept.index()) == Some(&true)
    }

    /// Whether a named class is under another, or has a relationship to one.
    pub(super) fn answer(
        &self,
        theory: &Theory,
        concepts: &mut Concepts,
        Inclusion { lower, upper }: Inclusion,
    ) -> Answer {
        let (&Shape::Class(class), false) = (&concepts[lower], lower == upper) else {
            return Answer::Open;
        };
        let (property, value) = match concepts[upper] {
            _ if concepts.needs_search(upper) => return Answer::Open,
            Shape::Class(parent) if self.hierarchy.is_within(class, parent) => {
                return Answer::Follows(Reason::Stated(class));
            }
            Shape::Class(_) if !self.is_derivable(upper) => return Answer::DoesNotFollow,
            Shape::AtLeast(1, property, value) => (property, value),
            _ => return Answer::Open,
        };
        let Shape::Class(target) = concepts[value] else { return Answer::Open };
        let properties = &theory.properties;
        let is_irregular = self.irregular.iter().any(|&each| {
            properties.is_under(each, property) || properties.is_under(property, each)
        });
        let is_indirect = properties.is_composite(property);
        let (mut is_open, mut looks) = (is_irregular || self.is_derivable(value), 0);
        for narrower in std::iter::once(target).chain(self.hierarchy.descendants(target)) {
            let stated =
                self.relationships.get_or_empty(concepts.of(Shape::Class(narrower)).index());
            looks += 1 + stated.len();
            if looks > MAX_LOOKS {
                return Answer::Open;
            }
            for relationship in stated {
                let own = concepts.restricted(relationship.upper);
                let is_fitting = own.is_some_and(|own| properties.is_under(own, property));
                let holder = concepts.name(relationship.lower).filter(|_| is_fitting);
                match holder.filter(|&holder| self.hierarchy.is_within(class, holder)) {
                    Some(holder) => return Answer::Follows(Reason::Stated(holder)),
                    None => {
                        is_open |=
                            is_indirect || (is_fitting && self.is_derivable(relationship.lower))
                    }
                }
            }
        }
        if is_open { Answer::Open } else { Answer::DoesNotFollow }
    }
}

impl Theory {
    /// What is stated of a concept, of its ancestors and of its properties. The ancestors that
    /// `is_known` accepts are passed over, with all that comes from them.
    pub(crate) fn stated_facts(
        &self,
        concepts: &Concepts,
        concept: Concept,
        is_known: impl Fn(Concept) -> bool,
    ) -> Vec<(Concept, Reason)> {
        let (mut facts, mut seen) = (Vec::new(), HashSet::default());
        let mut open = vec![(Concept::TOP, Reason::Given), (concept, Reason::Given)];
        while let Some((fact, reason)) = open.pop() {
            if !seen.insert(fact) {
                continue;
            }
            let mut properties = [None; 2];
            match concepts[fact] {
                Shape::Class(_) if is_known(fact) => continue,
                Shape::Top | Shape::Class(_) | Shape::One(_) => {
                    open.extend(self.uppers(fact).map(|upper| {
                        (upper, self.reason_for(concepts, Inclusion { lower: fact, upper }, reason))
                    }))
                }
                Shape::And(ref operands) => {
                    open.extend(operands.iter().map(|&each| (each, reason)))
                }
                Shape::AtLeast(_, property, _) => properties[0] = Some(property),
                Shape::HasSelf(property) => properties = [property, property.inverse()].map(Some),
                _ => {}
            }
            for (domain, source) in properties.into_iter().flatten().flat_map(|p| self.domains(p)) {
                open.push((domain, reason.max(Reason::Property(concepts.id_of(source)))));
            }
            facts.push((fact, reason));
        }
        facts
    }
}
