//! The axioms of one version, indexed by what sets each of them off.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::axiom::{Axiom, Force};
use super::concept::{Concept, Property};
use crate::graph::{Id, Triple, Vocab};
use crate::model::{AxiomKind, Hierarchy, Model, Role, Root, Statement};

/// No more than so many superproperties of one property are known.
const MAX_SUPERPROPERTIES: usize = 256;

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

/// What meets the condition is within the conclusion. A definition read backwards is such a rule.
pub(crate) struct Rule {
    pub(crate) condition: Concept,
    pub(crate) conclusion: Concept,
}

pub(super) struct Chain {
    pub(super) links: Vec<Property>,
    pub(super) upper: Property,
}

#[derive(Default)]
pub(crate) struct Theory {
    /// What each class and individual is stated to be within.
    pub(super) stated: HashMap<Concept, Vec<Concept>>,
    /// What holds of everything.
    pub(super) universal: Vec<Concept>,
    /// What holds of everything that has a value of the property.
    pub(super) domains: HashMap<Property, Vec<Concept>>,
    pub(super) rules: Vec<Rule>,
    /// The indexes of the rules that can apply only where a term occurs. Those under None can apply
    /// anywhere.
    pub(super) triggers: HashMap<Option<Id>, Vec<usize>>,
    /// Each property's superproperties at any remove.
    superproperties: HashMap<Property, Vec<Property>>,
    pub(super) chains: Vec<Chain>,
    /// The axioms that have no index of their own, sorted.
    pub(super) others: Vec<Axiom>,
    /// The terms that an equivalence, an inverse or a chain can give members to.
    defined: HashSet<Id>,
    /// The limits on which values each property has, or how many.
    limits: HashMap<Property, Vec<Rule>>,
    /// The constraints that have the term inside an expression.
    watchers: HashMap<Id, Vec<Rule>>,
    has_constraints: bool,
    users: OnceLock<HashMap<Id, Vec<Concept>>>,
}

impl Theory {
    pub(crate) fn new(model: &Model) -> Self {
        let (mut theory, terms) = (Self::default(), model.terms());
        for root in model.graph.triples().iter().filter_map(|&triple| logical_root(model, triple)) {
            let statement = Statement::new(&model.graph, root);
            let kind = AxiomKind::of(&statement, model);
            if matches!(kind, AxiomKind::Equivalence | AxiomKind::Inverse | AxiomKind::Chain) {
                theory.defined.extend(statement.subject.term());
                theory.defined.extend(statement.object.term());
            }
            if kind.is_logical() {
                Axiom::read(terms, &statement, kind).into_iter().for_each(|each| theory.add(each));
            }
        }
        theory.close_superproperties();

        theory.others.sort_unstable();
        theory
    }

    /// A theory of one axiom about classes, to lay over another.
    pub(crate) fn of_axiom(axiom: Axiom) -> Self {
        let mut theory = Self::default();
        theory.add(axiom);
        theory
    }

    fn add(&mut self, axiom: Axiom) {
        self.has_constraints |= axiom.force() != Force::Inference;
        match axiom {
            Axiom::SubClass(lower, upper) => self.add_subclass(lower, upper),
            Axiom::SubProperty(links, upper) => {
                let inverted = links.iter().rev().map(|link| link.inverse()).collect();
                for (links, upper) in [(links, upper), (inverted, upper.inverse())] {
                    match links[..] {
                        [lower] => self.superproperties.entry(lower).or_default().push(upper),
                        _ => self.chains.push(Chain { links, upper }),
                    }
                }
            }
            Axiom::DisjointProperties(a, b) if a == b.inverse() => {
                self.add_subclass(Concept::Top, Concept::HasSelf(a).negated());
                self.others.push(axiom);
            }
            Axiom::Broader(..) | Axiom::Expected { .. } => {}
            _ => self.others.push(axiom),
        }
    }

    fn add_subclass(&mut self, lower: Concept, upper: Concept) {
        if let Concept::Only(property, _) | Concept::AtMost(_, property, _) = &upper {
            let limit = Rule { condition: lower.clone(), conclusion: upper.clone() };
            self.limits.entry(*property).or_default().push(limit);
        }
        if Force::of(&upper) != Force::Inference {
            self.watch(&lower, &upper);
        }
        match (&lower, &upper) {
            (Concept::Bottom, _) => {}
            (Concept::Top, Concept::Only(property, filler)) => {
                self.domains.entry(property.inverse()).or_default().push(Concept::clone(filler))
            }
            (Concept::Top, Concept::AtMost(_, property, _)) => {
                self.domains.entry(*property).or_default().push(upper)
            }
            (Concept::Top, Concept::Not(inner)) if let Concept::HasSelf(property) = **inner => {
                self.domains.entry(property).or_default().push(upper)
            }
            (Concept::Top, _) => self.universal.push(upper),
            (Concept::AtLeast(1, property, filler), _) if **filler == Concept::Top => {
                self.domains.entry(*property).or_default().push(upper)
            }
            (Concept::Class(_) | Concept::One(_), _) => {
                if let Some((other, converse)) = converse(&lower, &upper) {
                    self.stated.entry(other).or_default().push(converse);
                }
                self.stated.entry(lower).or_default().push(upper);
            }
            _ => {
                let names = triggers(&lower).map(|names| names.into_iter().map(Some).collect());
                for name in names.unwrap_or(vec![None]) {
                    self.triggers.entry(name).or_default().push(self.rules.len());
                }
                self.rules.push(Rule { condition: lower, conclusion: upper });
            }
        }
    }

    fn watch(&mut self, lower: &Concept, upper: &Concept) {
        let mut watched = Vec::new();
        if lower.name().is_none() {
            watched.extend(lower.signature());
        }
        upper.walk(&mut |part| match part {
            Concept::Not(inner) if part != upper => watched.extend(inner.name()),
            Concept::AtMost(_, _, counted) => watched.extend(counted.signature()),
            _ => {}
        });
        for term in watched {
            let constraint = Rule { condition: lower.clone(), conclusion: upper.clone() };
            self.watchers.entry(term).or_default().push(constraint);
        }
    }

    /// What comes to meet a definition takes on the constraints of the defined class and of its
    /// ancestors. Those that the genus has too are no news.
    pub(crate) fn watch_definitions(&mut self, hierarchy: &Hierarchy) {
        let is_constraint = |upper: &&Concept| Force::of(upper) != Force::Inference;
        let mut constraints: Vec<(Id, &Concept)> = Vec::new();
        for (lower, uppers) in &self.stated {
            let Concept::Class(class) = *lower else { continue };
            constraints.extend(uppers.iter().filter(is_constraint).map(|upper| (class, upper)));
        }
        constraints.sort_unstable();
        let mut inherited = Vec::new();
        for Rule { condition, conclusion } in self.rules.iter().filter(|_| !constraints.is_empty())
        {
            let Concept::Class(defined) = *conclusion else { continue };
            let genera = || condition.conjuncts().iter().filter_map(Concept::name);
            let is_news = |class: Id| !genera().any(|genus| hierarchy.is_within(genus, class));
            let mut open = vec![defined];
            let mut seen = HashSet::from_iter([defined]);
            while let Some(class) = open.pop() {
                let own = &constraints[constraints.partition_point(|each| each.0 < class)..];
                let own = own.iter().take_while(|each| each.0 == class);
                inherited.extend(own.map(|&(_, upper)| (condition.clone(), upper.clone())));
                open.extend(hierarchy.parents(class).filter(|&up| is_news(up) && seen.insert(up)));
            }
        }
        inherited.iter().for_each(|(condition, constraint)| self.watch(condition, constraint));
    }

    fn close_superproperties(&mut self) {
        let direct = std::mem::take(&mut self.superproperties);
        for &property in direct.keys() {
            let (mut found, mut next) = (vec![property], 0);
            while let Some(lower) = found.get(next).copied() {
                for &upper in direct.get(&lower).into_iter().flatten() {
                    if found.len() < MAX_SUPERPROPERTIES && !found.contains(&upper) {
                        found.push(upper);
                    }
                }
                next += 1;
            }
            self.superproperties.insert(property, found.split_off(1));
        }
    }

    /// The property and all that it is under.
    pub(crate) fn above(&self, property: Property) -> impl Iterator<Item = Property> {
        let strictly = self.superproperties.get(&property).into_iter().flatten();
        std::iter::once(property).chain(strictly.copied())
    }

    pub(crate) fn is_under(&self, lower: Property, upper: Property) -> bool {
        lower == upper || self.above(lower).any(|above| above == upper)
    }

    pub(crate) fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    pub(crate) fn has_constraints(&self) -> bool {
        self.has_constraints
    }

    pub(crate) fn is_defined(&self, term: Id) -> bool {
        self.defined.contains(&term)
    }

    /// What is stated to hold of everything that has a value of the property.
    pub(crate) fn domains_of(&self, property: Property) -> impl Iterator<Item = &Concept> {
        self.above(property).filter_map(|above| self.domains.get(&above)).flatten()
    }

    /// The concepts that limit which values the property has, or how many.
    pub(crate) fn limiters_of(&self, property: Property) -> impl Iterator<Item = &Concept> {
        self.limits_of(property).map(|limit| &limit.condition)
    }

    pub(crate) fn limits_of(&self, property: Property) -> impl Iterator<Item = &Rule> {
        self.above(property).filter_map(|above| self.limits.get(&above)).flatten()
    }

    pub(crate) fn has_limiters(&self) -> bool {
        !self.limits.is_empty()
    }

    /// The constraints on other things that a new member of a class or property may come to break.
    pub(crate) fn watchers_of(&self, term: Id) -> &[Rule] {
        self.watchers.get(&term).map_or(&[], Vec::as_slice)
    }

    /// The classes and individuals whose axioms name the term, or a property under it. Sorted.
    pub(crate) fn users_of(&self, term: Id) -> &[Concept] {
        let users = self.users.get_or_init(|| {
            let mut users: HashMap<Id, Vec<Concept>> = HashMap::default();
            for (subject, uppers) in &self.stated {
                for name in uppers.iter().flat_map(Concept::signature) {
                    for above in self.above(Property::named(name)) {
                        users.entry(above.id).or_default().push(subject.clone());
                    }
                }
            }
            for subjects in users.values_mut() {
                subjects.sort_unstable();
                subjects.dedup();
            }
            users
        });
        users.get(&term).map_or(&[], Vec::as_slice)
    }
}

/// What an axiom also says of the term at its other end, as disjointness and assertions do.
fn converse(lower: &Concept, upper: &Concept) -> Option<(Concept, Concept)> {
    match (lower, upper) {
        (_, Concept::Not(other)) if other.name().is_some() => {
            Some((Concept::clone(other), lower.negated()))
        }
        (Concept::One(_), Concept::AtLeast(1, property, value))
            if matches!(**value, Concept::One(_)) =>
        {
            Some((Concept::clone(value), Concept::some(property.inverse(), lower.clone())))
        }
        _ => None,
    }
}

/// Terms of which one must occur wherever the condition is met. A filler is preferred to a genus,
/// since thousands of definitions may share one genus.
fn triggers(condition: &Concept) -> Option<Vec<Id>> {
    match condition {
        Concept::Class(id) | Concept::One(id) => Some(vec![*id]),
        Concept::AtLeast(_, _, filler) => triggers(filler),
        Concept::And(operands) => operands.iter().rev().find_map(triggers),
        Concept::Or(operands) => {
            Some(operands.iter().map(triggers).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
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
