//! The few sorts of axiom that all of OWL comes down to.

use super::concept::{Concept, Concepts, Property, Shape};
use crate::graph::Id;

/// The lower concept is within the upper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Inclusion {
    pub(crate) lower: Concept,
    pub(crate) upper: Concept,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Axiom {
    /// The first is within the second, which is never an intersection. This also says what an
    /// individual is, and what the domain and range of a property are.
    SubClass(Concept, Concept),
    /// A chain of one or more properties is within a property.
    SubProperty(Vec<Property>, Property),
    DisjointProperties(Property, Property),
    /// Too many concepts to be taken apart into pairs. They are sorted.
    AllDisjoint(Vec<Concept>),
    Key(Concept, Box<[Property]>),
    /// The first SKOS concept is narrower than the second.
    Broader(Id, Id),
    /// One of the domains or ranges that a property is expected to have, as schema.org says it.
    Expected {
        property: Id,
        predicate: Id,
        class: Concept,
    },
    /// A rule, or any other statement that is known only by its key.
    Other(u64, Force),
}

/// What an axiom does to data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Force {
    /// It gives facts, as a parent or a relationship does.
    Inference,
    /// It rules data out, as a range or a greatest cardinality does.
    Constraint,
    Both,
}

impl Concepts {
    /// What it does to put a class under the concept.
    pub(crate) fn force(&self, concept: Concept) -> Force {
        match &self[concept] {
            Shape::Top | Shape::Class(_) | Shape::AtLeast(..) | Shape::HasSelf(_) => {
                Force::Inference
            }
            Shape::Bottom
            | Shape::One(_)
            | Shape::Facet(..)
            | Shape::Not(_)
            | Shape::Only(..)
            | Shape::AtMost(..) => Force::Constraint,
            Shape::Unknown(_) => Force::Both,
            Shape::And(operands) | Shape::Or(operands) => {
                let forces = operands.iter().map(|&operand| self.force(operand));
                forces.reduce(|a, b| if a == b { a } else { Force::Both }).unwrap_or(Force::Both)
            }
        }
    }
}

impl Axiom {
    pub(crate) fn force(&self, concepts: &Concepts) -> Force {
        match self {
            Self::SubClass(lower, upper) => match (&concepts[*lower], &concepts[*upper]) {
                (Shape::One(_), Shape::One(_)) => Force::Inference,
                _ => concepts.force(*upper),
            },
            Self::SubProperty(..) | Self::Broader(..) | Self::Expected { .. } => Force::Inference,
            Self::DisjointProperties(..) | Self::AllDisjoint(_) | Self::Key(..) => {
                Force::Constraint
            }
            Self::Other(_, force) => *force,
        }
    }

    pub(crate) fn renamed(&self, concepts: &mut Concepts, rename: &dyn Fn(Id) -> Id) -> Self {
        let mut property = |property: &Property| concepts.renamed_property(*property, rename);
        match self {
            Self::SubClass(lower, upper) => {
                Self::SubClass(concepts.renamed(*lower, rename), concepts.renamed(*upper, rename))
            }
            Self::SubProperty(chain, upper) => {
                Self::SubProperty(chain.iter().map(&mut property).collect(), property(upper))
            }
            Self::DisjointProperties(a, b) => Self::DisjointProperties(property(a), property(b)),
            Self::AllDisjoint(members) => {
                let mut members: Vec<Concept> =
                    members.iter().map(|&each| concepts.renamed(each, rename)).collect();
                members.sort_unstable();
                Self::AllDisjoint(members)
            }
            Self::Key(class, properties) => {
                let properties = properties.iter().map(property).collect();
                Self::Key(concepts.renamed(*class, rename), properties)
            }
            Self::Broader(lower, upper) => Self::Broader(rename(*lower), rename(*upper)),
            Self::Expected { property, predicate, class } => Self::Expected {
                property: rename(*property),
                predicate: rename(*predicate),
                class: concepts.renamed(*class, rename),
            },
            Self::Other(..) => self.clone(),
        }
    }
}
