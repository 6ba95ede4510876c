//! Statements as the few sorts of axiom that all of OWL comes down to.

use super::concept::{Concept, Property};
use crate::graph::{Id, Terms, Vocab, ns};
use crate::model::{AxiomKind, Expr, Statement, swrl};

/// A longer list of disjoint classes or different individuals is not taken apart into pairs.
const MAX_PAIRED: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axiom {
    /// The first is within the second, which is never an intersection. This also says what an
    /// individual is, and what the domain and range of a property are.
    SubClass(Concept, Concept),
    /// A chain of one or more properties is within a property.
    SubProperty(Vec<Property>, Property),
    DisjointProperties(Property, Property),
    /// More than [`MAX_PAIRED`] concepts, sorted.
    AllDisjoint(Vec<Concept>),
    Key(Concept, Vec<Property>),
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Force {
    /// It gives facts, as a parent or a relationship does.
    Inference,
    /// It rules data out, as a range or a greatest cardinality does.
    Constraint,
    Both,
}

impl Force {
    /// What it does to put a class under the concept.
    pub(crate) fn of(concept: &Concept) -> Self {
        match concept {
            Concept::Top | Concept::Class(_) | Concept::AtLeast(..) | Concept::HasSelf(_) => {
                Self::Inference
            }
            Concept::Bottom
            | Concept::One(_)
            | Concept::Facet(..)
            | Concept::Not(_)
            | Concept::Only(..)
            | Concept::AtMost(..) => Self::Constraint,
            Concept::Unknown(_) => Self::Both,
            Concept::And(operands) | Concept::Or(operands) => {
                let forces = operands.iter().map(Self::of);
                forces.reduce(|a, b| if a == b { a } else { Self::Both }).unwrap_or(Self::Both)
            }
        }
    }
}

impl Axiom {
    pub(crate) fn force(&self) -> Force {
        match self {
            Self::SubClass(Concept::One(_), Concept::One(_)) => Force::Inference,
            Self::SubClass(_, upper) => Force::of(upper),
            Self::SubProperty(..) | Self::Broader(..) | Self::Expected { .. } => Force::Inference,
            Self::DisjointProperties(..) | Self::AllDisjoint(_) | Self::Key(..) => {
                Force::Constraint
            }
            Self::Other(_, force) => *force,
        }
    }

    pub(crate) fn renamed(&self, rename: &impl Fn(Id) -> Id) -> Self {
        let all = |properties: &[Property]| -> Vec<Property> {
            properties.iter().map(|property| property.renamed(rename)).collect()
        };
        match self {
            Self::SubClass(lower, upper) => {
                Self::SubClass(lower.renamed(rename), upper.renamed(rename))
            }
            Self::SubProperty(chain, upper) => Self::SubProperty(all(chain), upper.renamed(rename)),
            Self::DisjointProperties(a, b) => {
                Self::DisjointProperties(a.renamed(rename), b.renamed(rename))
            }
            Self::AllDisjoint(members) => {
                let mut members: Vec<_> = members.iter().map(|each| each.renamed(rename)).collect();
                members.sort_unstable();
                Self::AllDisjoint(members)
            }
            Self::Key(class, properties) => Self::Key(class.renamed(rename), all(properties)),
            Self::Broader(lower, upper) => Self::Broader(rename(*lower), rename(*upper)),
            Self::Expected { property, predicate, class } => Self::Expected {
                property: rename(*property),
                predicate: rename(*predicate),
                class: class.renamed(rename),
            },
            Self::Other(..) => self.clone(),
        }
    }

    /// The axioms that together say what a logical statement says. One that says nothing, such as
    /// a least cardinality of 0, has none.
    pub(crate) fn read(terms: &Terms, statement: &Statement, kind: AxiomKind) -> Vec<Self> {
        let mut reader = Reader { terms, axioms: Vec::new() };
        if reader.statement(statement, kind).is_none() {
            let is_fact = matches!(kind, AxiomKind::Assertion | AxiomKind::Inverse)
                || terms.vocab(statement.predicate) == Some(Vocab::Type);
            let force = if is_fact { Force::Inference } else { Force::Both };
            return vec![Self::Other(statement.axiom_key(terms, &|id| id), force)];
        }
        reader.axioms
    }
}

/// Its methods give None for what is malformed or not understood.
struct Reader<'a> {
    terms: &'a Terms,
    axioms: Vec<Axiom>,
}

impl Reader<'_> {
    fn statement(&mut self, statement: &Statement, kind: AxiomKind) -> Option<()> {
        let (terms, Statement { subject, predicate, object, .. }) = (self.terms, statement);
        let class = |expr: &Expr| Concept::read(terms, expr);
        let property = |expr: &Expr| Property::read(terms, expr);
        let one = |expr: &Expr| expr.named(terms).map(Concept::One);
        match terms.vocab(*predicate) {
            _ if kind == AxiomKind::Assertion => {
                self.under(one(subject)?, Concept::some(Property::named(*predicate), one(object)?))
            }
            Some(Vocab::SubClassOf) => self.under(class(subject), class(object)),
            Some(Vocab::EquivalentClass) => self.equal(class(subject), class(object)),
            Some(Vocab::SameAs) => self.equal(one(subject)?, one(object)?),
            Some(Vocab::DisjointWith) => self.disjoint(vec![class(subject), class(object)]),
            Some(Vocab::DifferentFrom) => self.disjoint(vec![one(subject)?, one(object)?]),
            Some(Vocab::DisjointUnionOf) => {
                let members = list(object, |member| Some(class(member)))?;
                self.equal(class(subject), Concept::or(members.clone()));
                self.disjoint(members);
            }
            Some(Vocab::Domain) => self.range(property(subject)?.inverse(), class(object)),
            Some(Vocab::Range) => self.range(property(subject)?, class(object)),
            Some(Vocab::SubPropertyOf) => self.chain(vec![property(subject)?], property(object)?),
            Some(Vocab::EquivalentProperty) => self.same(property(subject)?, property(object)?),
            Some(Vocab::InverseOf) => self.same(property(subject)?, property(object)?.inverse()),
            Some(Vocab::PropertyChainAxiom) => {
                self.chain(list(object, property)?, property(subject)?)
            }
            Some(Vocab::PropertyDisjointWith) => {
                self.axioms.push(Axiom::DisjointProperties(property(subject)?, property(object)?))
            }
            Some(Vocab::HasKey) => {
                self.axioms.push(Axiom::Key(class(subject), list(object, property)?))
            }
            Some(Vocab::Broader) => {
                self.axioms.push(Axiom::Broader(subject.term()?, object.term()?))
            }
            Some(Vocab::Type) if kind == AxiomKind::Type => {
                self.under(one(subject)?, class(object))
            }
            Some(Vocab::Type) => self.instance_of(subject, terms.vocab(object.term()?))?,
            None if matches!(kind, AxiomKind::Domain | AxiomKind::Range) => {
                let (property, predicate) = (subject.term()?, *predicate);
                self.axioms.push(Axiom::Expected { property, predicate, class: class(object) });
            }
            _ => return None,
        }
        Some(())
    }

    /// A characteristic of a property, or an axiom that RDF writes as a blank node.
    fn instance_of(&mut self, subject: &Expr, class: Option<Vocab>) -> Option<()> {
        let terms = self.terms;
        let part = |predicate: Vocab| subject.part(terms, predicate);
        let members = || part(Vocab::Members).or(part(Vocab::DistinctMembers));
        let property = |expr: &Expr| Property::read(terms, expr);
        let one = |expr: &Expr| expr.named(terms).map(Concept::One);
        match class {
            Some(class) if class.is_characteristic() => {
                self.characteristic(property(subject)?, class)
            }
            Some(Vocab::AllDisjointClasses) => {
                self.disjoint(list(members()?, |member| Some(Concept::read(terms, member)))?)
            }
            Some(Vocab::AllDifferent) => self.disjoint(list(members()?, one)?),
            Some(Vocab::AllDisjointProperties) => {
                let members = list(members()?, property)?;
                if members.len() > MAX_PAIRED {
                    let key = subject.key(terms, &|id| id);
                    self.axioms.push(Axiom::Other(key, Force::Constraint));
                } else {
                    let pairs = pairs(&members).map(|(a, b)| Axiom::DisjointProperties(*a, *b));
                    self.axioms.extend(pairs);
                }
            }
            Some(Vocab::NegativePropertyAssertion) => {
                let target = one(part(Vocab::TargetIndividual).or(part(Vocab::TargetValue))?)?;
                let denied = Concept::some(property(part(Vocab::AssertionProperty)?)?, target);
                self.under(one(part(Vocab::SourceIndividual)?)?, denied.negated());
            }
            _ => {
                // The key of a rule leaves out the comments on it.
                let key = swrl::key(subject, terms, &|id| id)?;
                let mut is_denial = part(Vocab::SwrlHead)?.items().is_empty();
                part(Vocab::SwrlHead)?.walk(&mut |id| is_denial |= id == terms.id(Vocab::Nothing));
                let force = if is_denial { Force::Constraint } else { Force::Inference };
                self.axioms.push(Axiom::Other(key, force));
            }
        }
        Some(())
    }

    fn characteristic(&mut self, property: Property, class: Vocab) {
        let at_most_one = |property| Concept::at_most(1, property, Concept::Top);
        match class {
            Vocab::FunctionalProperty => self.under(Concept::Top, at_most_one(property)),
            Vocab::InverseFunctionalProperty => {
                self.under(Concept::Top, at_most_one(property.inverse()))
            }
            Vocab::TransitiveProperty => self.chain(vec![property, property], property),
            Vocab::SymmetricProperty => self.chain(vec![property], property.inverse()),
            Vocab::AsymmetricProperty => {
                self.axioms.push(Axiom::DisjointProperties(property, property.inverse()))
            }
            Vocab::ReflexiveProperty => self.under(Concept::Top, Concept::HasSelf(property)),
            _ => self.under(Concept::Top, Concept::HasSelf(property).negated()),
        }
    }

    fn under(&mut self, lower: Concept, upper: Concept) {
        for lower in lower.disjuncts() {
            let uppers = upper.conjuncts().iter().filter(|&upper| *upper != Concept::Top);
            self.axioms.extend(uppers.map(|upper| Axiom::SubClass(lower.clone(), upper.clone())));
        }
    }

    fn equal(&mut self, a: Concept, b: Concept) {
        self.under(a.clone(), b.clone());
        self.under(b, a);
    }

    fn range(&mut self, property: Property, class: Concept) {
        self.under(Concept::Top, Concept::only(property, class));
    }

    fn disjoint(&mut self, mut members: Vec<Concept>) {
        members.sort_unstable();
        if members.len() > MAX_PAIRED {
            return self.axioms.push(Axiom::AllDisjoint(members));
        }
        for (a, b) in pairs(&members) {
            self.under(a.clone(), b.negated());
        }
    }

    fn chain(&mut self, chain: Vec<Property>, upper: Property) {
        let name = self.terms.iri(upper.id).strip_prefix(ns::OWL);
        if !matches!(name, Some("topObjectProperty" | "topDataProperty")) {
            self.axioms.push(Axiom::SubProperty(chain, upper));
        }
    }

    fn same(&mut self, a: Property, b: Property) {
        self.chain(vec![a], b);
        self.chain(vec![b], a);
    }
}

/// The items of a list that is not empty, if each can be read.
fn list<T>(expr: &Expr, read: impl Fn(&Expr) -> Option<T>) -> Option<Vec<T>> {
    expr.items().first()?;
    expr.items().iter().map(read).collect()
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    let with_later = move |(index, a): (usize, _)| items[index + 1..].iter().map(move |b| (a, b));
    items.iter().enumerate().flat_map(with_later)
}
