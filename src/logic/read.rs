//! Reads statements as axioms, and expressions as concepts.

use std::sync::Arc;

use super::axiom::{Axiom, Force};
use super::concept::{Concept, Concepts, Property, Shape};
use crate::graph::{Triple, Vocab, ns};
use crate::model::{AxiomKind, Expr, Model, Role, Root, Statement, swrl};

/// A longer list of disjoint classes or different individuals is not taken apart into pairs.
const MAX_PAIRED: usize = 48;
/// A longer chain is known only by its key. As an expression it would be nested too deeply.
const MAX_LINKS: usize = 48;

/// The statements of a version that say something in logic.
pub(super) fn logical_statements(model: &Model) -> impl Iterator<Item = (Statement, AxiomKind)> {
    let roots = model.graph.triples().iter().filter_map(|&triple| logical_root(model, triple));
    roots.filter_map(|root| {
        let statement = Statement::new(&model.graph, root);
        let kind = AxiomKind::of(&statement, model);
        kind.is_logical().then_some((statement, kind))
    })
}

/// False if the triple surely begins no logical statement.
pub(crate) fn may_be_logical(model: &Model, triple: Triple) -> bool {
    logical_root(model, triple).is_some()
}

/// The statement that a triple begins, if that may be a logical one. Most triples are annotations,
/// and this passes over them without building their statements.
fn logical_root(model: &Model, triple @ [subject, predicate, object]: Triple) -> Option<Root> {
    use Vocab::*;
    let terms = model.terms();
    let is_named = !terms.is_blank(subject);
    let is_axiom = match terms.vocab(predicate) {
        Some(SubClassOf | EquivalentClass | DisjointWith | SubPropertyOf | PropertyChainAxiom) => {
            true
        }
        Some(Members | DistinctMembers | SourceIndividual | SwrlBody) if !is_named => {
            return Some(Root::Node(subject));
        }
        Some(Type) => is_named && terms.vocab(object).and_then(Role::declared_by).is_none(),
        Some(
            Domain | Range | EquivalentProperty | PropertyDisjointWith | DisjointUnionOf
            | InverseOf | HasKey | SameAs | DifferentFrom | UnionOf | IntersectionOf | OneOf
            | ComplementOf,
        ) => is_named,
        None => is_named && model.roles(subject).is(Role::Individual),
        _ => false,
    };
    is_axiom.then_some(Root::Triple(triple))
}

impl Concepts {
    /// Adds the axioms that together say what a logical statement says. One that says nothing,
    /// such as a least cardinality of 0, has none.
    pub(crate) fn read_into(
        &mut self,
        axioms: &mut Vec<Axiom>,
        statement: &Statement,
        kind: AxiomKind,
    ) {
        let before = axioms.len();
        if (Reader { concepts: self, axioms }).statement(statement, kind).is_none() {
            let is_fact = matches!(kind, AxiomKind::Assertion | AxiomKind::Inverse)
                || self.terms.vocab(statement.predicate) == Some(Vocab::Type);
            let force = if is_fact { Force::Inference } else { Force::Both };
            axioms.truncate(before);
            axioms.push(Axiom::Other(statement.axiom_key(&self.terms, &|id| id), force));
        }
    }

    pub(super) fn read(&mut self, expr: &Expr) -> Concept {
        if let Some(id) = expr.named(&self.terms) {
            return match self.terms.vocab(id) {
                Some(Vocab::Thing | Vocab::Resource | Vocab::RdfsLiteral) => Concept::TOP,
                Some(Vocab::Nothing) => Concept::BOTTOM,
                _ => self.of(Shape::Class(id)),
            };
        }
        // RDF lets one node carry several constructs, and then it stands for all of them.
        let constructs = expr.parts().iter().filter_map(|(predicate, object)| {
            let predicate = self.terms.vocab(*predicate).filter(|&known| is_construct(known))?;
            Some(self.read_construct(expr, predicate, object))
        });
        match constructs.collect::<Option<Vec<Concept>>>().as_deref() {
            Some(&[only]) => only,
            Some(constructs @ [_, ..]) => self.and(constructs),
            _ => self.of(Shape::Unknown(expr.key(&self.terms, &|id| id))),
        }
    }

    fn read_construct(&mut self, node: &Expr, predicate: Vocab, object: &Expr) -> Option<Concept> {
        let items = matches!(object, Expr::List(_)).then(|| object.items().iter());
        Some(match predicate {
            Vocab::IntersectionOf | Vocab::UnionOf => {
                let operands: Vec<Concept> = items?.map(|item| self.read(item)).collect();
                if predicate == Vocab::UnionOf { self.or(&operands) } else { self.and(&operands) }
            }
            Vocab::OneOf => {
                let members: Option<Vec<_>> = items?.map(|item| self.read_one(item)).collect();
                self.or(&members?)
            }
            Vocab::ComplementOf | Vocab::DatatypeComplementOf => {
                let inner = self.read(object);
                self.negated(inner)
            }
            Vocab::WithRestrictions => {
                let mut operands = vec![self.read(node.part(&self.terms, Vocab::OnDatatype)?)];
                for (facet, value) in items?.flat_map(Expr::parts) {
                    operands.push(self.of(Shape::Facet(*facet, value.term()?)));
                }
                self.and(&operands)
            }
            _ => self.read_restriction(node, predicate, object)?,
        })
    }

    fn read_restriction(&mut self, node: &Expr, kind: Vocab, object: &Expr) -> Option<Concept> {
        let terms = &Arc::clone(&self.terms);
        let property = self.read_property(node.part(terms, Vocab::OnProperty)?)?;
        let filler = match kind {
            Vocab::HasSelf => return Some(self.of(Shape::HasSelf(property))),
            Vocab::HasValue => self.read_one(object)?,
            Vocab::SomeValuesFrom | Vocab::AllValuesFrom => self.read(object),
            _ => (node.part(terms, Vocab::OnClass).or(node.part(terms, Vocab::OnDataRange)))
                .map_or(Concept::TOP, |counted| self.read(counted)),
        };
        let count = || terms.literal(object.term()?)?.text.trim().parse::<u32>().ok();
        let count = || count().map(u64::from);
        Some(match kind {
            Vocab::SomeValuesFrom | Vocab::HasValue => self.some(property, filler),
            Vocab::AllValuesFrom => self.only(property, filler),
            Vocab::MinCardinality | Vocab::MinQualifiedCardinality => {
                self.at_least(count()?, property, filler)
            }
            Vocab::MaxCardinality | Vocab::MaxQualifiedCardinality => {
                self.at_most(count()?, property, filler)
            }
            _ => {
                let least = self.at_least(count()?, property, filler);
                let most = self.at_most(count()?, property, filler);
                self.and(&[least, most])
            }
        })
    }

    fn read_one(&mut self, expr: &Expr) -> Option<Concept> {
        Some(self.of(Shape::One(expr.named(&self.terms)?)))
    }

    fn read_property(&mut self, expr: &Expr) -> Option<Property> {
        match expr.part(&self.terms, Vocab::InverseOf) {
            Some(inverted) => self.read_property(inverted).map(Property::inverse),
            None => Some(self.property(expr.named(&self.terms)?)),
        }
    }

    /// The items of a list that is not empty, if each can be read.
    fn read_list<T>(
        &mut self,
        expr: &Expr,
        read: impl Fn(&mut Self, &Expr) -> Option<T>,
    ) -> Option<Vec<T>> {
        expr.items().first()?;
        expr.items().iter().map(|item| read(self, item)).collect()
    }

    fn read_classes(&mut self, expr: &Expr) -> Option<Vec<Concept>> {
        self.read_list(expr, |concepts, item| Some(concepts.read(item)))
    }
}

/// Whether the predicate says what sort of expression its subject is.
fn is_construct(predicate: Vocab) -> bool {
    use Vocab::*;
    predicate.is_quantifier()
        || matches!(
            predicate,
            IntersectionOf
                | UnionOf
                | OneOf
                | ComplementOf
                | DatatypeComplementOf
                | WithRestrictions
        )
}

/// Its methods give None for what is malformed or not understood.
struct Reader<'a> {
    concepts: &'a mut Concepts,
    axioms: &'a mut Vec<Axiom>,
}

impl Reader<'_> {
    fn statement(&mut self, statement: &Statement, kind: AxiomKind) -> Option<()> {
        let Statement { subject, predicate, object, .. } = statement;
        let concepts = &mut *self.concepts;
        match concepts.terms.vocab(*predicate) {
            _ if kind == AxiomKind::Assertion => {
                let (lower, value) = (concepts.read_one(subject)?, concepts.read_one(object)?);
                let property = concepts.property(*predicate);
                let upper = concepts.some(property, value);
                self.under(lower, upper)
            }
            Some(known @ (Vocab::SubClassOf | Vocab::EquivalentClass | Vocab::DisjointWith)) => {
                let ends = [concepts.read(subject), concepts.read(object)];
                self.between_classes(known, ends)
            }
            Some(known @ (Vocab::SameAs | Vocab::DifferentFrom)) => {
                let ends = [concepts.read_one(subject)?, concepts.read_one(object)?];
                self.between_classes(known, ends)
            }
            Some(Vocab::DisjointUnionOf) => {
                let members = concepts.read_classes(object)?;
                let ends = [concepts.read(subject), concepts.or(&members)];
                self.between_classes(Vocab::EquivalentClass, ends);
                self.disjoint(members);
            }
            Some(known @ (Vocab::Domain | Vocab::Range)) => {
                let (property, class) = (concepts.read_property(subject)?, concepts.read(object));
                let property = if known == Vocab::Domain { property.inverse() } else { property };
                let upper = concepts.only(property, class);
                self.under(Concept::TOP, upper)
            }
            Some(known @ (Vocab::SubPropertyOf | Vocab::EquivalentProperty | Vocab::InverseOf)) => {
                let (a, b) = (concepts.read_property(subject)?, concepts.read_property(object)?);
                let b = if known == Vocab::InverseOf { b.inverse() } else { b };
                self.chain(vec![a], b);
                if known != Vocab::SubPropertyOf {
                    self.chain(vec![b], a);
                }
            }
            Some(Vocab::PropertyChainAxiom) => {
                let links = concepts.read_list(object, Concepts::read_property)?;
                let upper = concepts.read_property(subject).filter(|_| links.len() <= MAX_LINKS)?;
                self.chain(links, upper)
            }
            Some(Vocab::PropertyDisjointWith) => {
                let (a, b) = (concepts.read_property(subject)?, concepts.read_property(object)?);
                self.axioms.push(Axiom::DisjointProperties(a, b))
            }
            Some(Vocab::HasKey) => {
                let key = concepts.read_list(object, Concepts::read_property)?;
                self.axioms.push(Axiom::Key(concepts.read(subject), key.into()))
            }
            Some(Vocab::Broader) => {
                self.axioms.push(Axiom::Broader(subject.term()?, object.term()?))
            }
            Some(Vocab::Type) if kind == AxiomKind::Type => {
                let (lower, upper) = (concepts.read_one(subject)?, concepts.read(object));
                self.under(lower, upper)
            }
            Some(Vocab::Type) => {
                let class = concepts.terms.vocab(object.term()?);
                self.instance_of(subject, class)?
            }
            None if matches!(kind, AxiomKind::Domain | AxiomKind::Range) => {
                let (property, predicate) = (subject.term()?, *predicate);
                let class = concepts.read(object);
                self.axioms.push(Axiom::Expected { property, predicate, class });
            }
            _ => return None,
        }
        Some(())
    }

    /// A characteristic of a property, or an axiom that RDF writes as a blank node.
    fn instance_of(&mut self, subject: &Expr, class: Option<Vocab>) -> Option<()> {
        let (terms, concepts) = (&Arc::clone(&self.concepts.terms), &mut *self.concepts);
        let part = |predicate: Vocab| subject.part(terms, predicate);
        let members = || part(Vocab::Members).or(part(Vocab::DistinctMembers));
        match class {
            Some(class) if class.is_characteristic() => {
                let property = concepts.read_property(subject)?;
                self.characteristic(property, class)
            }
            Some(Vocab::AllDisjointClasses) => {
                let members = concepts.read_classes(members()?)?;
                self.disjoint(members)
            }
            Some(Vocab::AllDifferent) => {
                let members = concepts.read_list(members()?, Concepts::read_one)?;
                self.disjoint(members)
            }
            Some(Vocab::AllDisjointProperties) => {
                let members = concepts.read_list(members()?, Concepts::read_property)?;
                if members.len() > MAX_PAIRED {
                    let key = subject.key(terms, &|id| id);
                    self.axioms.push(Axiom::Other(key, Force::Constraint));
                } else {
                    let pairs = pairs(&members).map(|(a, b)| Axiom::DisjointProperties(a, b));
                    self.axioms.extend(pairs);
                }
            }
            Some(Vocab::NegativePropertyAssertion) => {
                let target = part(Vocab::TargetIndividual).or(part(Vocab::TargetValue))?;
                let target = concepts.read_one(target)?;
                let property = concepts.read_property(part(Vocab::AssertionProperty)?)?;
                let source = concepts.read_one(part(Vocab::SourceIndividual)?)?;
                let denial = concepts.at_most(0, property, target);
                self.under(source, denial);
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
        let concepts = &mut *self.concepts;
        let of_everything = match class {
            Vocab::TransitiveProperty => return self.chain(vec![property, property], property),
            Vocab::SymmetricProperty => return self.chain(vec![property], property.inverse()),
            Vocab::AsymmetricProperty => {
                return self.axioms.push(Axiom::DisjointProperties(property, property.inverse()));
            }
            Vocab::FunctionalProperty => concepts.at_most(1, property, Concept::TOP),
            Vocab::InverseFunctionalProperty => {
                concepts.at_most(1, property.inverse(), Concept::TOP)
            }
            Vocab::ReflexiveProperty => concepts.of(Shape::HasSelf(property)),
            _ => concepts.not_self(property),
        };
        self.under(Concept::TOP, of_everything)
    }

    fn between_classes(&mut self, predicate: Vocab, [a, b]: [Concept; 2]) {
        match predicate {
            Vocab::SubClassOf => self.under(a, b),
            Vocab::EquivalentClass | Vocab::SameAs => {
                self.under(a, b);
                self.under(b, a);
            }
            _ => self.disjoint(vec![a, b]),
        }
    }

    fn under(&mut self, lower: Concept, upper: Concept) {
        for &lower in self.concepts.disjuncts(&lower) {
            let uppers = self.concepts.conjuncts(&upper).iter();
            let uppers = uppers.filter(|&&upper| upper != Concept::TOP);
            self.axioms.extend(uppers.map(|&upper| Axiom::SubClass(lower, upper)));
        }
    }

    fn disjoint(&mut self, mut members: Vec<Concept>) {
        if members.len() > MAX_PAIRED {
            members.sort_unstable();
            return self.axioms.push(Axiom::AllDisjoint(members));
        }
        // A name goes on the left, where it is cheapest.
        let name = |member: Concept| self.concepts.name(member);
        members.sort_unstable_by_key(|&member| (name(member).is_none(), name(member), member));
        for (a, b) in pairs(&members) {
            let others = self.concepts.negated(b);
            self.under(a, others);
        }
    }

    fn chain(&mut self, chain: Vec<Property>, upper: Property) {
        let name = self.concepts.terms.iri(self.concepts.id_of(upper)).strip_prefix(ns::OWL);
        if !matches!(name, Some("topObjectProperty" | "topDataProperty")) {
            self.axioms.push(Axiom::SubProperty(chain, upper));
        }
    }
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    let with_later =
        move |(index, &a): (usize, &T)| items[index + 1..].iter().map(move |&b| (a, b));
    items.iter().enumerate().flat_map(with_later)
}
