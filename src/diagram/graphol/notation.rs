//! OWL axioms as Graphol assertions, by the proof of Theorem 2 in the Graphol paper.

use crate::graph::{Id, Vocab, iri, ns};
use crate::model::{Expr, Model, Role, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Concept,
    Role,
    Attribute,
    ValueDomain,
    Individual,
    Value,
    /// The blank box.
    Domain,
    /// The solid box.
    Range,
    Operator,
    DisjointUnion,
    /// A count of neighbours that are not drawn.
    Folded,
}

/// An expression as a tree. Its root is the node that Graphol calls the sink.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Figure {
    pub(super) shape: Shape,
    /// The IRI of a predicate, or the label of any other node.
    pub(super) text: String,
    pub(super) inputs: Vec<Figure>,
}

impl Figure {
    fn new(shape: Shape, text: impl Into<String>, inputs: impl Into<Vec<Self>>) -> Self {
        Self { shape, text: text.into(), inputs: inputs.into() }
    }

    fn operator(label: &str, inputs: impl Into<Vec<Self>>) -> Self {
        Self::new(Shape::Operator, label, inputs)
    }

    fn top() -> Self {
        Self::new(Shape::Concept, Vocab::Thing.iri(), [])
    }

    pub(super) fn is_named(&self) -> bool {
        self.shape <= Shape::Individual
    }

    pub(super) fn is_chain(&self) -> bool {
        self.shape == Shape::Operator && self.text == "chain"
    }

    /// Gives each predicate another IRI, and puts the inputs in an order that does not depend on
    /// the file.
    pub(super) fn rename(&mut self, rename: &impl Fn(&str) -> String) {
        if self.is_named() {
            self.text = rename(&self.text);
        }
        self.inputs.iter_mut().for_each(|input| input.rename(rename));
        if !self.is_chain() {
            self.inputs
                .sort_by(|a, b| (a.shape != Shape::Role, a).cmp(&(b.shape != Shape::Role, b)));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    Inclusion,
    /// An inclusion edge with two heads.
    Equivalence,
    Input,
}

/// An edge between two expressions. A disjoint union can also stand alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Assertion {
    pub(super) source: Figure,
    pub(super) target: Option<(Link, Figure)>,
}

impl Assertion {
    /// The box of `⊤ ⊑ ≤1 R` or its inverse, which a double border can stand for.
    pub(super) fn functionality(&self) -> Option<Shape> {
        let (_, limit) = self.target.as_ref().filter(|_| self.source == Figure::top())?;
        (limit.text == "(-,1)" && limit.inputs.len() == 1).then_some(limit.shape)
    }
}

pub(super) struct Notation<'a>(pub(super) &'a Model);

impl Notation<'_> {
    /// The shape of a term on its own, outside any axiom.
    pub(super) fn shape_of(&self, id: Id) -> Shape {
        match self.0.roles(id).main() {
            Some(Role::Property) => self.property_shape(id),
            Some(Role::Class) => self.class_shape(id),
            _ => Shape::Individual,
        }
    }

    fn class_shape(&self, id: Id) -> Shape {
        let name = self.0.terms().iri(id);
        let is_datatype = name.starts_with(ns::XSD)
            || (iri::is_reserved(name)
                && ["Literal", "langString", "#real", "#rational"]
                    .iter()
                    .any(|end| name.ends_with(end)))
            || self.0.graph.says(id, Vocab::Type, Vocab::Datatype);
        if is_datatype { Shape::ValueDomain } else { Shape::Concept }
    }

    fn property_shape(&self, id: Id) -> Shape {
        let takes_values = self.0.graph.says(id, Vocab::Type, Vocab::DatatypeProperty)
            || self.0.graph.values(id, Vocab::Range).any(|range| {
                self.0.terms().is_iri(range) && self.class_shape(range) == Shape::ValueDomain
            });
        if takes_values { Shape::Attribute } else { Shape::Role }
    }

    fn named(&self, expr: &Expr, shape: impl FnOnce(Id) -> Shape) -> Option<Figure> {
        let id = expr.term().filter(|&id| self.0.terms().is_iri(id))?;
        Some(Figure::new(shape(id), self.0.terms().iri(id), []))
    }

    fn property(&self, expr: &Expr) -> Option<Figure> {
        match expr.part(self.0.terms(), Vocab::InverseOf) {
            Some(inner) => Some(Figure::operator("inv", [self.property(inner)?])),
            None => self.named(expr, |id| self.property_shape(id)),
        }
    }

    fn constant(&self, expr: &Expr) -> Option<Figure> {
        let value = expr.term().and_then(|id| self.0.terms().literal(id));
        let value = value.map(|value| Figure::new(Shape::Value, format!("\"{}\"", value.text), []));
        value.or_else(|| self.named(expr, |_| Shape::Individual))
    }

    /// The class that has one constant as its only member.
    fn one_of(&self, expr: &Expr) -> Option<Figure> {
        Some(Figure::operator("oneOf", [self.constant(expr)?]))
    }

    fn classes(&self, list: &Expr) -> Option<Vec<Figure>> {
        list.items().iter().map(|item| self.class(item)).collect()
    }

    /// A box, which leaves out a filler that is the universal concept.
    fn restriction(label: &str, mut property: Figure, filler: Option<Figure>) -> Figure {
        let shape = if property.is_named() { Shape::Domain } else { Shape::Range };
        let property = property.inputs.pop().unwrap_or(property);
        let filler = filler.filter(|filler| {
            label == "forall"
                || ![Vocab::Thing, Vocab::RdfsLiteral].iter().any(|top| top.iri() == filler.text)
        });
        Figure::new(shape, label, [property].into_iter().chain(filler).collect::<Vec<_>>())
    }

    fn class(&self, expr: &Expr) -> Option<Figure> {
        let terms = self.0.terms();
        let restriction = |label: &str, filler| {
            Some(Self::restriction(
                label,
                self.property(expr.part(terms, Vocab::OnProperty)?)?,
                filler,
            ))
        };
        let counted = |pattern: &str, count: &Expr| {
            let count: u64 = terms.literal(count.term()?)?.text.trim().parse().ok()?;
            let filler =
                match expr.part(terms, Vocab::OnClass).or(expr.part(terms, Vocab::OnDataRange)) {
                    Some(filler) => Some(self.class(filler)?),
                    None => None,
                };
            restriction(&pattern.replace('n', &count.to_string()), filler)
        };
        let constructed =
            expr.parts().iter().find_map(|(predicate, object)| match terms.vocab(*predicate)? {
                Vocab::SomeValuesFrom => restriction("exists", Some(self.class(object)?)),
                Vocab::AllValuesFrom => restriction("forall", Some(self.class(object)?)),
                Vocab::HasValue => restriction("exists", Some(self.one_of(object)?)),
                Vocab::HasSelf => restriction("self", None),
                Vocab::Cardinality | Vocab::QualifiedCardinality => counted("(n,n)", object),
                Vocab::MinCardinality | Vocab::MinQualifiedCardinality => counted("(n,-)", object),
                Vocab::MaxCardinality | Vocab::MaxQualifiedCardinality => counted("(-,n)", object),
                Vocab::IntersectionOf => Some(Figure::operator("and", self.classes(object)?)),
                Vocab::UnionOf => Some(Figure::operator("or", self.classes(object)?)),
                Vocab::ComplementOf | Vocab::DatatypeComplementOf => {
                    Some(Figure::operator("not", [self.class(object)?]))
                }
                Vocab::OneOf => {
                    let constants = object.items().iter().map(|item| self.constant(item));
                    Some(Figure::operator("oneOf", constants.collect::<Option<Vec<_>>>()?))
                }
                _ => None,
            });
        constructed.or_else(|| self.named(expr, |id| self.class_shape(id)))
    }

    /// None if Graphol has no way to draw the axiom.
    pub(super) fn assertion(
        &self,
        Statement { subject, predicate, object, .. }: &Statement,
    ) -> Option<Assertion> {
        use Link::{Equivalence, Inclusion};
        let terms = self.0.terms();
        let (not, inverse) =
            (|inner| Figure::operator("not", [inner]), |inner| Figure::operator("inv", [inner]));
        let (source, link, target) = match terms.vocab(*predicate) {
            Some(Vocab::SubClassOf) => (self.class(subject)?, Inclusion, self.class(object)?),
            Some(Vocab::EquivalentClass) => {
                (self.class(subject)?, Equivalence, self.class(object)?)
            }
            Some(Vocab::DisjointWith) => {
                (self.class(subject)?, Inclusion, not(self.class(object)?))
            }
            Some(Vocab::DisjointUnionOf) => (
                self.class(subject)?,
                Equivalence,
                Figure::new(Shape::DisjointUnion, "", self.classes(object)?),
            ),
            Some(Vocab::SubPropertyOf) => {
                (self.property(subject)?, Inclusion, self.property(object)?)
            }
            Some(Vocab::EquivalentProperty) => {
                (self.property(subject)?, Equivalence, self.property(object)?)
            }
            Some(Vocab::PropertyDisjointWith) => {
                (self.property(subject)?, Inclusion, not(self.property(object)?))
            }
            Some(Vocab::InverseOf) => {
                (self.property(subject)?, Equivalence, inverse(self.property(object)?))
            }
            Some(Vocab::PropertyChainAxiom) => {
                let links = object
                    .items()
                    .iter()
                    .map(|link| self.property(link))
                    .collect::<Option<Vec<_>>>()?;
                (Figure::operator("chain", links), Inclusion, self.property(subject)?)
            }
            Some(Vocab::Domain) => (
                Self::restriction("exists", self.property(subject)?, None),
                Inclusion,
                self.class(object)?,
            ),
            Some(Vocab::Range) => (
                Figure::new(Shape::Range, "exists", [self.property(subject)?]),
                Inclusion,
                self.class(object)?,
            ),
            Some(Vocab::SameAs) => (self.one_of(subject)?, Equivalence, self.one_of(object)?),
            Some(Vocab::DifferentFrom) => {
                (self.one_of(subject)?, Inclusion, not(self.one_of(object)?))
            }
            Some(Vocab::Type) => return self.type_assertion(subject, object),
            None => {
                let property = self.property(&Expr::Term(*predicate))?;
                (
                    self.one_of(subject)?,
                    Inclusion,
                    Self::restriction("exists", property, Some(self.one_of(object)?)),
                )
            }
            Some(_) => return None,
        };
        Some(Assertion { source, target: Some((link, target)) })
    }

    /// An `rdf:type` statement says that classes are disjoint, gives a property a characteristic,
    /// or puts an individual in a class.
    fn type_assertion(&self, subject: &Expr, class: &Expr) -> Option<Assertion> {
        let terms = self.0.terms();
        let (source, target) = match class.term().and_then(|id| terms.vocab(id)) {
            Some(Vocab::AllDisjointClasses) => {
                let members = self.classes(subject.part(terms, Vocab::Members)?)?;
                let source = Figure::new(Shape::DisjointUnion, "", members);
                return Some(Assertion { source, target: None });
            }
            Some(class) if class.is_characteristic() => {
                characteristic(class, self.property(subject)?)
            }
            _ => (self.one_of(subject)?, self.class(class)?),
        };
        Some(Assertion { source, target: Some((Link::Inclusion, target)) })
    }
}

/// The two sides of the inclusion that expresses a characteristic of a property.
fn characteristic(class: Vocab, role: Figure) -> (Figure, Figure) {
    let (inverse, own) = (
        Figure::operator("inv", [role.clone()]),
        Figure::new(Shape::Domain, "self", [role.clone()]),
    );
    match class {
        Vocab::FunctionalProperty => (Figure::top(), Figure::new(Shape::Domain, "(-,1)", [role])),
        Vocab::InverseFunctionalProperty => {
            (Figure::top(), Figure::new(Shape::Range, "(-,1)", [role]))
        }
        Vocab::TransitiveProperty => {
            (Figure::operator("chain", [role.clone(), role.clone()]), role)
        }
        Vocab::SymmetricProperty => (role, inverse),
        Vocab::AsymmetricProperty => (role, Figure::operator("not", [inverse])),
        Vocab::ReflexiveProperty => (Figure::top(), own),
        _ => (Figure::top(), Figure::operator("not", [own])),
    }
}

/// Draws a least and a greatest cardinality as one box, where all else is the same.
pub(super) fn join_cardinalities(assertions: &mut Vec<Assertion>) {
    let label = |assertion: &Assertion| match &assertion.target {
        Some((Link::Inclusion, limit)) if !limit.is_named() => limit.text.clone(),
        _ => String::new(),
    };
    let with_label = |assertion: &Assertion, text: String| {
        let target = assertion.target.clone().map(|(link, limit)| (link, Figure { text, ..limit }));
        Assertion { source: assertion.source.clone(), target }
    };
    let least: Vec<Assertion> =
        assertions.extract_if(.., |assertion| label(assertion).ends_with(",-)")).collect();
    for assertion in least {
        let is_greatest = |other: &Assertion| {
            label(other).starts_with("(-,") && with_label(&assertion, label(other)) == *other
        };
        let greatest =
            assertions.iter().position(is_greatest).map(|index| label(&assertions.remove(index)));
        let joined = greatest.map(|greatest| label(&assertion).replace("-)", &greatest[3..]));
        assertions
            .push(joined.map_or_else(|| assertion.clone(), |label| with_label(&assertion, label)));
    }
}
