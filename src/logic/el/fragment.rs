//! The part of a version that is in OWL 2 EL.

use std::ops::Range;

use crate::graph::Id;
use crate::logic::axiom::Axiom;
use crate::logic::concept::{Concept, Concepts, Property, Shape};
use crate::logic::read::logical_statements;
use crate::model::{Model, Root};

/// Statements are known by their index.
pub(crate) struct Fragment {
    pub(super) concepts: Concepts,
    pub(super) axioms: Vec<Axiom>,
    statements: Vec<Reading>,
}

/// What is kept of one statement.
struct Reading {
    root: Root,
    axioms: Range<usize>,
    is_whole: bool,
}

impl Fragment {
    pub(crate) fn of(model: &Model) -> Self {
        let concepts = Concepts::new(model.graph.shared_terms());
        let mut fragment = Self { concepts, axioms: Vec::new(), statements: Vec::new() };
        let mut read = Vec::new();
        for (statement, kind) in logical_statements(model) {
            fragment.concepts.read_into(&mut read, &statement, kind);
            let (start, mut is_whole) = (fragment.axioms.len(), true);
            read.drain(..).for_each(|axiom| is_whole &= fragment.keep(axiom));
            let axioms = start..fragment.axioms.len();
            fragment.statements.push(Reading { root: statement.root, axioms, is_whole });
        }
        fragment
    }

    /// Keeps as much of an axiom as is in EL, and tells whether that is all of it.
    fn keep(&mut self, axiom: Axiom) -> bool {
        let concepts = &mut self.concepts;
        match axiom {
            Axiom::SubClass(lower, upper) => return self.keep_inclusion(lower, upper),
            Axiom::SubProperty(ref links, upper)
                if !links.iter().chain([&upper]).any(|each| each.is_inverse()) =>
            {
                self.axioms.push(axiom)
            }
            Axiom::AllDisjoint(mut members) => {
                let count = members.len();
                members.retain(|&member| is_el(concepts, member));
                let is_whole = members.len() == count;
                self.axioms.push(Axiom::AllDisjoint(members));
                return is_whole;
            }
            // These say nothing of classes in OWL.
            Axiom::Broader(..) | Axiom::Expected { .. } => {}
            _ => return false,
        }
        true
    }

    fn keep_inclusion(&mut self, lower: Concept, upper: Concept) -> bool {
        let concepts = &mut self.concepts;
        let (kept, is_whole) = match concepts[upper] {
            _ if !is_el(concepts, lower) => return false,
            Shape::Class(_) => (Axiom::SubClass(lower, upper), true),
            Shape::Only(property, class) if lower == Concept::TOP => {
                let kept = within_el(concepts, class);
                (Axiom::SubClass(lower, concepts.only(property, kept)), kept == class)
            }
            Shape::Only(..) | Shape::Or(_) => {
                // A disjointness with an expression has been read as its negation.
                let excluded = concepts.negated(upper);
                if !is_el(concepts, excluded) {
                    return false;
                }
                (Axiom::SubClass(concepts.and(&[lower, excluded]), Concept::BOTTOM), true)
            }
            _ => {
                let kept = within_el(concepts, upper);
                (Axiom::SubClass(lower, kept), kept == upper)
            }
        };
        if !matches!(kept, Axiom::SubClass(_, Concept::TOP)) {
            self.axioms.push(kept);
        }
        is_whole
    }

    pub(crate) fn len(&self) -> usize {
        self.statements.len()
    }

    pub(crate) fn root(&self, statement: usize) -> Root {
        self.statements[statement].root
    }

    /// Whether some or all of the statement is outside EL.
    pub(crate) fn is_cut(&self, statement: usize) -> bool {
        !self.statements[statement].is_whole
    }

    pub(crate) fn count_cut(&self) -> usize {
        self.statements.iter().filter(|reading| !reading.is_whole).count()
    }

    pub(super) fn axioms_of(&self, statement: usize) -> &[Axiom] {
        &self.axioms[self.statements[statement].axioms.clone()]
    }

    /// Whether it only puts named classes under others and gives them relationships. Nothing then
    /// follows but what the stated hierarchy shows.
    pub(crate) fn is_plain(&self) -> bool {
        let concepts = &self.concepts;
        self.axioms.iter().all(|axiom| match *axiom {
            Axiom::SubClass(lower, upper) => {
                let is_plain = |part| matches!(concepts[part], Shape::Class(_) | Shape::One(_));
                let mut parts = concepts.parts(upper).iter().copied();
                concepts.name(lower).is_some()
                    && (matches!(concepts[upper], Shape::Class(_))
                        || matches!(concepts[upper], Shape::AtLeast(..)) && parts.all(is_plain))
            }
            _ => matches!(axiom, Axiom::SubProperty(..)),
        })
    }

    /// The classes that it names.
    pub(crate) fn classes(&self) -> impl Iterator<Item = Id> {
        self.concepts.all().filter_map(|concept| self.concepts.class(concept))
    }

    /// Some of its statements, with a small table of concepts of their own. They are numbered anew,
    /// in the order given.
    pub(crate) fn part(&self, statements: &[usize]) -> Self {
        let mut concepts = Concepts::new(self.concepts.terms.clone());
        let (mut axioms, mut readings) = (Vec::new(), Vec::with_capacity(statements.len()));
        for &statement in statements {
            let start = axioms.len();
            axioms.extend(
                self.axioms_of(statement).iter().map(|each| self.copy(each, &mut concepts)),
            );
            readings.push(Reading { axioms: start..axioms.len(), ..self.statements[statement] });
        }
        Self { concepts, axioms, statements: readings }
    }

    fn copy(&self, axiom: &Axiom, into: &mut Concepts) -> Axiom {
        let own = &self.concepts;
        match axiom {
            Axiom::SubClass(lower, upper) => {
                Axiom::SubClass(into.copied(own, *lower), into.copied(own, *upper))
            }
            Axiom::SubProperty(links, upper) => {
                let mut copy = |property: &Property| into.copied_property(own, *property);
                Axiom::SubProperty(links.iter().map(&mut copy).collect(), copy(upper))
            }
            Axiom::AllDisjoint(members) => {
                Axiom::AllDisjoint(members.iter().map(|&each| into.copied(own, each)).collect())
            }
            other => other.clone(),
        }
    }
}

/// Whether saturation sees every time that something is within the concept. A union on the left of
/// an axiom is as good as two axioms, so it counts.
fn is_el(concepts: &Concepts, concept: Concept) -> bool {
    match concepts[concept] {
        Shape::Top | Shape::Bottom | Shape::Class(_) | Shape::One(_) => true,
        Shape::AtLeast(1, property, filler) => !property.is_inverse() && is_el(concepts, filler),
        Shape::And(ref parts) | Shape::Or(ref parts) => {
            parts.iter().all(|&part| is_el(concepts, part))
        }
        _ => false,
    }
}

/// A concept in EL that this one is within.
fn within_el(concepts: &mut Concepts, concept: Concept) -> Concept {
    match concepts[concept].clone() {
        Shape::Top | Shape::Bottom | Shape::Class(_) | Shape::One(_) => concept,
        Shape::Not(inner) if concepts.name(inner).is_some() => concept,
        Shape::HasSelf(property) if !property.is_inverse() => concept,
        Shape::AtLeast(_, property, filler) if !property.is_inverse() => {
            let filler = within_el(concepts, filler);
            concepts.some(property, filler)
        }
        Shape::And(parts) => {
            let parts = Vec::from_iter(parts.iter().map(|&part| within_el(concepts, part)));
            concepts.and(&parts)
        }
        _ => Concept::TOP,
    }
}
