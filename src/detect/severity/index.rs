//! The constraints of the new version, by the terms that they bear on.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::graph::Id;
use crate::logic::{Concept, Concepts, Force, Inclusion, Property, Shape, Theory};
use crate::model::Hierarchy;

/// At most so many constraints are kept for one term, and so many ancestors of a defined class are
/// looked at.
pub(super) const MAX_WATCHERS: usize = 256;

pub(super) struct ConstraintIndex {
    theory: Rc<Theory>,
    /// The limits on which values each property has, or how many.
    limits: HashMap<Property, Vec<Inclusion>>,
    /// The constraints that have the term inside an expression.
    watchers: HashMap<Id, Vec<Inclusion>>,
    is_empty: bool,
    users: OnceCell<HashMap<Id, Vec<Concept>>>,
}

impl ConstraintIndex {
    /// With a hierarchy, definitions are watched too.
    pub(super) fn new(
        theory: Rc<Theory>,
        concepts: &Concepts,
        hierarchy: Option<&Hierarchy>,
    ) -> Self {
        let is_constraint = |axiom: &&Inclusion| concepts.force(axiom.upper) != Force::Inference;
        let constraints: Vec<_> = theory.inclusions.iter().filter(is_constraint).copied().collect();
        let mut index = Self {
            is_empty: constraints.is_empty()
                && theory.others.iter().all(|axiom| axiom.force(concepts) == Force::Inference),
            theory,
            limits: HashMap::default(),
            watchers: HashMap::default(),
            users: OnceCell::new(),
        };
        for &constraint in &constraints {
            if let Shape::Only(limited, _) | Shape::AtMost(_, limited, _) =
                concepts[constraint.upper]
            {
                index.limits.entry(limited).or_default().push(constraint);
            }
            index.watch(concepts, constraint);
        }
        if let Some(hierarchy) = hierarchy {
            index.watch_definitions(concepts, hierarchy, &constraints);
        }
        index
    }

    fn watch(&mut self, concepts: &Concepts, constraint @ Inclusion { lower, upper }: Inclusion) {
        let mut watched = Vec::new();
        if concepts.name(lower).is_none() {
            watched.extend(concepts.signature(lower));
        }
        concepts.walk(upper, &mut |part| match concepts[part] {
            Shape::Not(inner) if part != upper => watched.extend(concepts.name(inner)),
            Shape::AtMost(_, _, counted) => watched.extend(concepts.signature(counted)),
            _ => {}
        });
        for term in watched {
            let watchers = self.watchers.entry(term).or_default();
            watchers.extend((watchers.len() < MAX_WATCHERS).then_some(constraint));
        }
    }

    /// What comes to meet a definition takes on the constraints of the defined class and of its
    /// ancestors. Those that the genus has too are no news.
    fn watch_definitions(
        &mut self,
        concepts: &Concepts,
        hierarchy: &Hierarchy,
        constraints: &[Inclusion],
    ) {
        let mut of_class: HashMap<Id, Vec<Concept>> = HashMap::default();
        for constraint in constraints {
            if let Shape::Class(class) = concepts[constraint.lower] {
                of_class.entry(class).or_default().push(constraint.upper);
            }
        }
        let theory = Rc::clone(&self.theory);
        let (mut open, mut seen) = (Vec::new(), HashSet::default());
        for &Inclusion { lower, upper } in theory.inclusions.iter().filter(|_| !of_class.is_empty())
        {
            let (None, &Shape::Class(defined)) = (concepts.name(lower), &concepts[upper]) else {
                continue;
            };
            let genera =
                || concepts.conjuncts(&lower).iter().filter_map(|&each| concepts.name(each));
            let is_news = |class: Id| !genera().any(|genus| hierarchy.is_within(genus, class));
            seen.clear();
            open.push(defined);
            while let Some(class) = open.pop() {
                for &upper in of_class.get(&class).into_iter().flatten().take(MAX_WATCHERS) {
                    self.watch(concepts, Inclusion { lower, upper });
                }
                let is_due = |&up: &Id| seen.len() < MAX_WATCHERS && seen.insert(up) && is_news(up);
                open.extend(hierarchy.parents(class).filter(is_due));
            }
        }
    }

    /// Whether the version has no constraint of any sort.
    pub(super) fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// The axioms that limit which values the property has, or how many.
    pub(super) fn limits_of(&self, property: Property) -> impl Iterator<Item = Inclusion> {
        let above = self.theory.properties.above(property);
        above.filter_map(|above| self.limits.get(&above)).flatten().copied()
    }

    pub(super) fn has_limits(&self) -> bool {
        !self.limits.is_empty()
    }

    /// The constraints on other things that a new member of a class or property may come to break.
    pub(super) fn watchers_of(&self, term: Id) -> &[Inclusion] {
        self.watchers.get(&term).map_or(&[], Vec::as_slice)
    }

    /// The classes and individuals whose axioms name the term, or a property under it.
    pub(super) fn users_of(&self, concepts: &Concepts, term: Id) -> &[Concept] {
        let users = self.users.get_or_init(|| {
            let mut users: HashMap<Id, Vec<Concept>> = HashMap::default();
            let of_names = self.theory.inclusions.iter();
            for axiom in of_names.filter(|axiom| concepts.name(axiom.lower).is_some()) {
                concepts.walk(axiom.upper, &mut |part| {
                    let properties = concepts.restricted(part).into_iter();
                    let above = properties.flat_map(|each| self.theory.properties.above(each));
                    for used in above.map(|each| concepts.id_of(each)).chain(concepts.name(part)) {
                        users.entry(used).or_default().push(axiom.lower);
                    }
                });
            }
            for subjects in users.values_mut() {
                subjects.sort_unstable_by_key(|&subject| (concepts.name(subject), subject));
                subjects.dedup();
            }
            users
        });
        users.get(&term).map_or(&[], Vec::as_slice)
    }
}
