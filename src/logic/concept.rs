//! Class expressions and data ranges in one normal form, each known by a number.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::graph::{Id, Terms, iri};

/// A set of things or of values. Two that have the same normal form have the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Concept(u32);

impl Concept {
    pub(crate) const TOP: Self = Self(0);
    pub(crate) const BOTTOM: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A property, or its inverse if the number is odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Property(u32);

impl Property {
    pub(crate) fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a concept is made of. `some`, `value` and `exactly` are written with the other variants,
/// and `Not` stands only before a concept that has no parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Top,
    Bottom,
    /// A named class or datatype.
    Class(Id),
    /// The set of just this individual or literal.
    One(Id),
    /// A facet of a datatype, such as `xsd:minInclusive`, and its value.
    Facet(Id, Id),
    HasSelf(Property),
    /// An expression that is not understood. It is known by its key, and equals only itself.
    Unknown(u64),
    AtLeast(u64, Property, Concept),
    And(Box<[Concept]>),
    Or(Box<[Concept]>),
    Not(Concept),
    Only(Property, Concept),
    AtMost(u64, Property, Concept),
}

#[derive(Clone)]
struct Row {
    shape: Shape,
    /// The concept's `Not`, once that has been made.
    denial: Option<Concept>,
    needs_search: bool,
}

/// The concepts and properties of the versions that share a table of terms.
#[derive(Clone)]
pub(crate) struct Concepts {
    pub(crate) terms: Arc<Terms>,
    rows: Vec<Row>,
    numbers: HashTable<Concept>,
    hasher: RandomState,
    properties: Vec<Id>,
    property_numbers: HashMap<Id, Property>,
}

impl Index<Concept> for Concepts {
    type Output = Shape;

    fn index(&self, concept: Concept) -> &Shape {
        &self.rows[concept.index()].shape
    }
}

impl Concepts {
    pub(crate) fn new(terms: Arc<Terms>) -> Self {
        let mut concepts = Self {
            terms,
            rows: Vec::new(),
            numbers: HashTable::new(),
            hasher: RandomState::default(),
            properties: Vec::new(),
            property_numbers: HashMap::default(),
        };
        concepts.of(Shape::Top);
        concepts.of(Shape::Bottom);
        concepts
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Concept> + use<> {
        (0..self.rows.len() as u32).map(Concept)
    }

    pub(super) fn find_class(&self, id: Id) -> Option<Concept> {
        let shape = Shape::Class(id);
        self.numbers.find(self.hasher.hash_one(&shape), |&known| self[known] == shape).copied()
    }

    /// The class that this is, unless it is a datatype or a class of RDF or OWL themselves.
    pub(super) fn class(&self, concept: Concept) -> Option<Id> {
        match self.rows[concept.index()] {
            Row { shape: Shape::Class(id), needs_search: false, .. } => Some(id),
            _ => None,
        }
    }

    /// The number of a shape that is in normal form already.
    pub(crate) fn of(&mut self, shape: Shape) -> Concept {
        let hash = self.hasher.hash_one(&shape);
        if let Some(&known) = self.numbers.find(hash, |&known| self[known] == shape) {
            return known;
        }
        let concept = Concept(self.rows.len() as u32);
        let needs_search = match &shape {
            Shape::Top | Shape::Bottom | Shape::One(_) | Shape::Unknown(_) => false,
            Shape::Class(id) => iri::is_reserved(self.terms.iri(*id)),
            Shape::AtLeast(1, _, filler) => self.needs_search(*filler),
            Shape::And(parts) | Shape::Or(parts) => {
                parts.iter().any(|&part| self.needs_search(part))
            }
            _ => true,
        };
        if let Shape::Not(inner) = shape {
            self.rows[inner.index()].denial = Some(concept);
        }
        self.rows.push(Row { shape, denial: None, needs_search });
        let Self { numbers, rows, hasher, .. } = self;
        numbers.insert_unique(hash, concept, |each| hasher.hash_one(&rows[each.index()].shape));
        concept
    }

    /// Whether something may be within it though saturation does not find so. That is true of all
    /// but names, `some`, `and` and `or`.
    pub(super) fn needs_search(&self, concept: Concept) -> bool {
        self.rows[concept.index()].needs_search
    }

    /// The concept that is this one with a `Not` put on or taken off, if there is one yet.
    pub(super) fn opposite(&self, concept: Concept) -> Option<Concept> {
        let row = &self.rows[concept.index()];
        if let Shape::Not(inner) = row.shape { Some(inner) } else { row.denial }
    }

    pub(crate) fn property(&mut self, id: Id) -> Property {
        let known = self.property_numbers.get(&id).copied();
        known.unwrap_or_else(|| {
            let property = self.unnamed_property(id);
            self.property_numbers.insert(id, property);
            property
        })
    }

    /// A property that no axiom can name, and that is shown as `id`.
    pub(super) fn unnamed_property(&mut self, id: Id) -> Property {
        self.properties.push(id);
        Property(2 * (self.properties.len() as u32 - 1))
    }

    pub(super) fn properties(&self) -> impl Iterator<Item = Property> + use<> {
        (0..2 * self.properties.len() as u32).map(Property)
    }

    /// The name of a property, or of the one that it is the inverse of.
    pub(crate) fn id_of(&self, property: Property) -> Id {
        self.properties[property.index() / 2]
    }

    pub(crate) fn some(&mut self, property: Property, filler: Concept) -> Concept {
        self.at_least(1, property, filler)
    }

    pub(crate) fn only(&mut self, property: Property, filler: Concept) -> Concept {
        if filler == Concept::TOP { filler } else { self.of(Shape::Only(property, filler)) }
    }

    pub(super) fn at_least(&mut self, count: u64, property: Property, filler: Concept) -> Concept {
        match (count, filler) {
            (0, _) => Concept::TOP,
            (_, Concept::BOTTOM) => Concept::BOTTOM,
            _ => self.of(Shape::AtLeast(count, property, filler)),
        }
    }

    pub(crate) fn at_most(&mut self, count: u64, property: Property, filler: Concept) -> Concept {
        if count > 0 && filler != Concept::BOTTOM {
            return self.of(Shape::AtMost(count, property, filler));
        }
        let others = self.negated(filler);
        self.only(property, others)
    }

    /// What does not have itself as a value.
    pub(crate) fn not_self(&mut self, property: Property) -> Concept {
        let has_self = self.of(Shape::HasSelf(property));
        self.negated(has_self)
    }

    /// What has a path along the properties to something in `end`.
    pub(crate) fn along(&mut self, chain: &[Property], end: Concept) -> Concept {
        chain.iter().rev().fold(end, |rest, &property| self.some(property, rest))
    }

    pub(crate) fn and(&mut self, operands: &[Concept]) -> Concept {
        let flat = operands.iter().flat_map(|operand| self.conjuncts(operand)).copied().collect();
        self.joined(flat, Concept::TOP, Shape::And)
    }

    pub(crate) fn or(&mut self, operands: &[Concept]) -> Concept {
        let flat = operands.iter().flat_map(|operand| self.disjuncts(operand)).copied().collect();
        self.joined(flat, Concept::BOTTOM, Shape::Or)
    }

    fn joined(
        &mut self,
        mut operands: Vec<Concept>,
        neutral: Concept,
        join: fn(Box<[Concept]>) -> Shape,
    ) -> Concept {
        operands.retain(|&operand| operand != neutral);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => neutral,
            [first @ (Concept::TOP | Concept::BOTTOM), ..] | [first] => first,
            _ => self.of(join(operands.into())),
        }
    }

    pub(crate) fn conjuncts<'b>(&'b self, concept: &'b Concept) -> &'b [Concept] {
        if let Shape::And(all) = &self[*concept] { all } else { std::slice::from_ref(concept) }
    }

    pub(crate) fn disjuncts<'b>(&'b self, concept: &'b Concept) -> &'b [Concept] {
        if let Shape::Or(all) = &self[*concept] { all } else { std::slice::from_ref(concept) }
    }

    /// The concepts that are directly inside this one.
    pub(crate) fn parts(&self, concept: Concept) -> &[Concept] {
        match &self[concept] {
            Shape::And(operands) | Shape::Or(operands) => operands,
            Shape::Not(inner)
            | Shape::Only(_, inner)
            | Shape::AtLeast(_, _, inner)
            | Shape::AtMost(_, _, inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    pub(crate) fn negated(&mut self, concept: Concept) -> Concept {
        let each = |all: &[Concept], concepts: &mut Self| -> Vec<Concept> {
            all.iter().map(|&operand| concepts.negated(operand)).collect()
        };
        match self[concept].clone() {
            Shape::Top => Concept::BOTTOM,
            Shape::Bottom => Concept::TOP,
            Shape::Not(inner) => inner,
            Shape::And(operands) => {
                let operands = each(&operands, self);
                self.or(&operands)
            }
            Shape::Or(operands) => {
                let operands = each(&operands, self);
                self.and(&operands)
            }
            Shape::Only(property, filler) => {
                let others = self.negated(filler);
                self.some(property, others)
            }
            Shape::AtLeast(count, property, filler) => self.at_most(count - 1, property, filler),
            Shape::AtMost(count, property, filler) => self.at_least(count + 1, property, filler),
            _ => self.of(Shape::Not(concept)),
        }
    }

    /// The class or individual that this is, if it is one.
    pub(crate) fn name(&self, concept: Concept) -> Option<Id> {
        if let Shape::Class(id) | Shape::One(id) = self[concept] { Some(id) } else { None }
    }

    /// The property of a restriction.
    pub(crate) fn restricted(&self, concept: Concept) -> Option<Property> {
        match self[concept] {
            Shape::HasSelf(property)
            | Shape::Only(property, _)
            | Shape::AtLeast(_, property, _)
            | Shape::AtMost(_, property, _) => Some(property),
            _ => None,
        }
    }

    /// Calls `visit` with this concept and with each one inside it.
    pub(crate) fn walk(&self, concept: Concept, visit: &mut impl FnMut(Concept)) {
        visit(concept);
        self.parts(concept).iter().for_each(|&part| self.walk(part, visit));
    }

    /// The classes, individuals and properties that it names.
    pub(crate) fn signature(&self, concept: Concept) -> Vec<Id> {
        let mut names = Vec::new();
        self.walk(concept, &mut |part| {
            names.extend(self.name(part).or(self.restricted(part).map(|each| self.id_of(each))))
        });
        names
    }

    pub(crate) fn renamed_property(
        &mut self,
        property: Property,
        rename: &dyn Fn(Id) -> Id,
    ) -> Property {
        let named = self.property(rename(self.id_of(property)));
        if property.is_inverse() { named.inverse() } else { named }
    }

    pub(crate) fn renamed(&mut self, concept: Concept, rename: &dyn Fn(Id) -> Id) -> Concept {
        match self[concept] {
            Shape::Class(id) | Shape::One(id) if rename(id) == id => concept,
            Shape::Class(id) => self.of(Shape::Class(rename(id))),
            Shape::One(id) => self.of(Shape::One(rename(id))),
            _ => {
                let property = self.restricted(concept);
                let property = property.map(|each| self.renamed_property(each, rename));
                let parts = self.parts(concept).to_vec();
                let parts = Vec::from_iter(parts.iter().map(|&part| self.renamed(part, rename)));
                self.rebuilt(concept, property, &parts)
            }
        }
    }

    /// This concept, with each part for which `replace` gives another replaced, outermost first.
    pub(crate) fn replaced(
        &mut self,
        concept: Concept,
        replace: &dyn Fn(&mut Self, Concept) -> Option<Concept>,
    ) -> Concept {
        replace(self, concept).unwrap_or_else(|| {
            let parts = self.parts(concept).to_vec();
            let parts = Vec::from_iter(parts.iter().map(|&part| self.replaced(part, replace)));
            self.rebuilt(concept, self.restricted(concept), &parts)
        })
    }

    pub(super) fn copied_property(&mut self, from: &Self, property: Property) -> Property {
        let named = self.property(from.id_of(property));
        if property.is_inverse() { named.inverse() } else { named }
    }

    /// The number here of a concept from another table.
    pub(super) fn copied(&mut self, from: &Self, concept: Concept) -> Concept {
        let property = from.restricted(concept).map(|each| self.copied_property(from, each));
        let parts = Vec::from_iter(from.parts(concept).iter().map(|&part| self.copied(from, part)));
        self.shaped(&from[concept], property, &parts)
    }

    /// A concept of the same sort, with another property and other parts.
    fn rebuilt(&mut self, like: Concept, property: Option<Property>, parts: &[Concept]) -> Concept {
        if property == self.restricted(like) && parts == self.parts(like) {
            return like;
        }
        self.shaped(&self[like].clone(), property, parts)
    }

    fn shaped(&mut self, like: &Shape, property: Option<Property>, parts: &[Concept]) -> Concept {
        match (like, property, parts) {
            (Shape::And(_), ..) => self.and(parts),
            (Shape::Or(_), ..) => self.or(parts),
            (Shape::Not(_), _, &[inner]) => self.negated(inner),
            (Shape::HasSelf(_), Some(property), _) => self.of(Shape::HasSelf(property)),
            (Shape::Only(..), Some(property), &[filler]) => self.only(property, filler),
            (&Shape::AtLeast(count, ..), Some(property), &[filler]) => {
                self.at_least(count, property, filler)
            }
            (&Shape::AtMost(count, ..), Some(property), &[filler]) => {
                self.at_most(count, property, filler)
            }
            _ => self.of(like.clone()),
        }
    }
}
