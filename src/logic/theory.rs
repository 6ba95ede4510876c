//! The axioms of one version, indexed by what sets each of them off.

use foldhash::HashSet;

use super::axiom::{Axiom, Inclusion};
use super::concept::{Concept, Concepts, Property, Shape};
use super::properties::Properties;
use super::read::logical_statements;
use crate::graph::{Groups, Id, group};
use crate::model::{AxiomKind, Model};

/// What a proof rests on. Of several reasons, the last in this order tells a reader most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// Nothing but the question itself.
    Given,
    /// What is stated of this class, property or individual.
    Stated(Id),
    /// The domain, range or characteristics of this property.
    Property(Id),
    /// An axiom that has no named subject.
    GeneralAxiom,
    Definition(Id),
}

/// What to do when something turns out to be within a concept.
#[derive(Clone, Copy)]
pub(super) enum Trigger {
    /// An axiom says that it is within this one too.
    Implies(Concept),
    /// It may now meet this condition of an axiom, or this part of a condition.
    Approaches(Concept),
    /// Whatever has it as a value may be within this restriction, which is part of a condition.
    Fills(Concept),
    /// It is within no other member of the long list of disjoint concepts that has this number.
    Excludes(u32),
}

pub(crate) struct Theory {
    /// The axioms about classes.
    pub(crate) inclusions: Vec<Inclusion>,
    pub(crate) properties: Properties,
    triggers: Groups<Trigger>,
    /// What holds of everything that has a value of the property.
    domains: Groups<Concept>,
    /// The axioms that have no index of their own, sorted.
    pub(crate) others: Vec<Axiom>,
    /// The terms that an equivalence, an inverse or a chain can give members to.
    defined: HashSet<Id>,
}

impl Theory {
    pub(crate) fn of(model: &Model, concepts: &mut Concepts) -> Self {
        let (mut axioms, mut defined) = (Vec::new(), HashSet::default());
        for (statement, kind) in logical_statements(model) {
            if matches!(kind, AxiomKind::Equivalence | AxiomKind::Inverse | AxiomKind::Chain) {
                defined.extend(statement.subject.term());
                defined.extend(statement.object.term());
            }
            concepts.read_into(&mut axioms, &statement, kind);
        }
        let converses = Vec::from_iter(axioms.iter().filter_map(|each| converse(concepts, each)));
        axioms.extend(converses);
        Self { defined, ..Self::new(&axioms, concepts) }
    }

    pub(super) fn new(axioms: &[Axiom], concepts: &mut Concepts) -> Self {
        let (mut inclusions, mut others) = (Vec::with_capacity(axioms.len()), Vec::new());
        for axiom in axioms {
            match *axiom {
                Axiom::SubClass(Concept::BOTTOM, _) => {}
                Axiom::SubClass(lower, upper) => inclusions.push(Inclusion { lower, upper }),
                Axiom::DisjointProperties(a, b) if a == b.inverse() => {
                    inclusions.push(Inclusion { lower: Concept::TOP, upper: concepts.not_self(a) });
                    others.push(axiom.clone());
                }
                Axiom::SubProperty(..) | Axiom::Broader(..) | Axiom::Expected { .. } => {}
                _ => others.push(axiom.clone()),
            }
        }
        others.sort_unstable();
        let properties = Properties::new(concepts, axioms);

        let (mut triggers, mut domains, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
        for &inclusion @ Inclusion { lower, upper } in &inclusions {
            if let Some((property, domain)) = as_domain(concepts, inclusion) {
                domains.push((property.index(), domain));
            } else {
                triggers.push((lower.index(), Trigger::Implies(upper)));
                conditions.extend(concepts.name(lower).is_none().then_some(lower));
            }
        }
        for (axiom, number) in others.iter().zip(0..) {
            let Axiom::AllDisjoint(members) = axiom else { continue };
            triggers.extend(members.iter().map(|each| (each.index(), Trigger::Excludes(number))));
            conditions.extend(members);
        }
        watch(concepts, conditions, &mut triggers);
        Self {
            inclusions,
            properties,
            triggers: group(triggers.iter().copied(), concepts.len()),
            domains: group(domains.iter().copied(), concepts.properties().count()),
            others,
            defined: HashSet::default(),
        }
    }

    /// The number of its axioms.
    pub(crate) fn len(&self) -> usize {
        self.inclusions.len() + self.others.len()
    }

    pub(super) fn triggers(&self, concept: Concept) -> &[Trigger] {
        self.triggers.get_or_empty(concept.index())
    }

    /// What axioms put a concept directly within.
    pub(crate) fn uppers(&self, lower: Concept) -> impl Iterator<Item = Concept> {
        self.triggers(lower).iter().filter_map(|trigger| match trigger {
            Trigger::Implies(upper) => Some(*upper),
            _ => None,
        })
    }

    pub(crate) fn is_defined(&self, term: Id) -> bool {
        self.defined.contains(&term)
    }

    /// What is stated to hold of everything that has a value of the property, each with the
    /// property that it is stated of.
    pub(crate) fn domains(&self, property: Property) -> impl Iterator<Item = (Concept, Property)> {
        self.properties.above(property).flat_map(|above| {
            self.domains.get_or_empty(above.index()).iter().map(move |&domain| (domain, above))
        })
    }

    /// The reason for what an axiom gives to something that is within `lower` for `reason`.
    pub(super) fn reason_for(
        &self,
        concepts: &Concepts,
        Inclusion { lower, upper }: Inclusion,
        reason: Reason,
    ) -> Reason {
        match (concepts.name(lower), reason) {
            (Some(id), Reason::Given | Reason::Stated(_)) => Reason::Stated(id),
            (Some(_), _) => reason,
            (None, _) => (concepts.name(upper).filter(|&name| self.is_defined(name)))
                .map_or(Reason::GeneralAxiom, Reason::Definition),
        }
    }
}

/// What an axiom also says of the term at its other end, as disjointness and assertions do.
fn converse(concepts: &mut Concepts, axiom: &Axiom) -> Option<Axiom> {
    let &Axiom::SubClass(lower, upper) = axiom else { return None };
    match (&concepts[lower], &concepts[upper]) {
        (Shape::Class(_) | Shape::One(_), &Shape::Not(other)) if concepts.name(other).is_some() => {
            Some(Axiom::SubClass(other, concepts.negated(lower)))
        }
        (Shape::One(_), &Shape::AtLeast(1, property, value))
            if matches!(concepts[value], Shape::One(_)) =>
        {
            Some(Axiom::SubClass(value, concepts.some(property.inverse(), lower)))
        }
        _ => None,
    }
}

/// The axiom as something that holds of whatever has a value of a property, if it is only that.
fn as_domain(concepts: &Concepts, inclusion: Inclusion) -> Option<(Property, Concept)> {
    let Inclusion { lower, upper } = inclusion;
    match (&concepts[lower], &concepts[upper]) {
        (Shape::Top, &Shape::Only(property, filler)) => Some((property.inverse(), filler)),
        (Shape::Top, &Shape::AtMost(_, property, _)) => Some((property, upper)),
        (Shape::Top, &Shape::Not(inner)) => Some((concepts.restricted(inner)?, upper)),
        (&Shape::AtLeast(1, property, Concept::TOP), _) => Some((property, upper)),
        _ => None,
    }
}

/// Adds the triggers by which the conditions of axioms are seen to be met, part by part.
fn watch(concepts: &Concepts, conditions: Vec<Concept>, triggers: &mut Vec<(usize, Trigger)>) {
    let mut uses = vec![0u32; concepts.len()];
    let (mut open, mut watched) = (conditions.clone(), Vec::new());
    while let Some(part) = open.pop() {
        uses[part.index()] += 1;
        let is_built =
            matches!(concepts[part], Shape::And(_) | Shape::Or(_) | Shape::AtLeast(1, ..));
        if is_built && uses[part.index()] == 1 {
            open.extend(concepts.parts(part));
            watched.push(part);
        }
    }
    for part in watched {
        match &concepts[part] {
            // Thousands of definitions may share one genus, so each waits for its rarest operand.
            Shape::And(operands) => {
                let plain = operands.iter().filter(|&&operand| !concepts.needs_search(operand));
                let rarest = plain.min_by_key(|operand| uses[operand.index()]);
                let first = rarest.unwrap_or(&Concept::TOP);
                triggers.push((first.index(), Trigger::Approaches(part)));
            }
            Shape::Or(cases) => {
                triggers.extend(cases.iter().map(|case| (case.index(), Trigger::Approaches(part))))
            }
            _ => triggers.push((concepts.parts(part)[0].index(), Trigger::Fills(part))),
        }
    }
    // Nothing announces that a constraint is met, so it is tried on everything.
    for condition in conditions {
        let is_unannounced =
            concepts.needs_search(condition) && !matches!(concepts[condition], Shape::And(_));
        if is_unannounced && std::mem::take(&mut uses[condition.index()]) > 0 {
            triggers.push((Concept::TOP.index(), Trigger::Approaches(condition)));
        }
    }
}
