//! Walks back from a fact to the axioms that gave it.
//!
//! Saturation keeps no proofs, only the order in which it found things. For each fact there is a
//! rule whose premises were all found earlier, and this looks for one.

use foldhash::HashSet;

use crate::graph::Id;
use crate::logic::axiom::Inclusion;
use crate::logic::concept::{Concept, Concepts, Property, Shape};
use crate::logic::saturation::{Node, NodeId, Saturation};
use crate::logic::theory::{Theory, Trigger};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Premise {
    Fact(NodeId, Concept),
    Link(NodeId, Property, NodeId),
}

/// What was used. It may be more than is needed.
#[derive(Default)]
pub(super) struct Used {
    pub(super) inclusions: Vec<Inclusion>,
    /// Any axiom about these properties may have been.
    pub(super) properties: HashSet<Id>,
    /// Whether a long list of disjoint concepts was.
    pub(super) has_list: bool,
    pub(super) steps: usize,
}

pub(super) struct Tracer<'a> {
    pub(super) concepts: &'a Concepts,
    pub(super) theory: &'a Theory,
    pub(super) saturation: &'a Saturation,
    pub(super) used: Used,
}

impl Tracer<'_> {
    pub(super) fn trace(mut self, facts: &[(NodeId, Concept)]) -> Used {
        let mut open = Vec::from_iter(facts.iter().map(|&(node, fact)| Premise::Fact(node, fact)));
        let mut seen = HashSet::default();
        while let Some(next) = open.pop() {
            if seen.insert(next) {
                open.extend(
                    match next {
                        Premise::Fact(node, fact) => self.premises_of_fact(node, fact),
                        Premise::Link(node, property, value) => {
                            self.premises_of_link(node, property, value)
                        }
                    }
                    .into_iter()
                    .flatten(),
                );
            }
        }
        self.used
    }

    /// The links that a node had before a time, the earliest first.
    fn links(&mut self, node: &Node, before: u32) -> Vec<(Property, NodeId)> {
        let mut links = Vec::from_iter(node.links.iter().filter(|(_, link)| link.order < before));
        links.sort_unstable_by_key(|(_, link)| link.order);
        self.used.steps += node.links.len() / 8;
        links.into_iter().map(|(&link, _)| link).collect()
    }

    fn premises_of_fact(&mut self, id: NodeId, fact: Concept) -> Option<Vec<Premise>> {
        let (concepts, theory, saturation) = (self.concepts, self.theory, self.saturation);
        let node = &saturation[id];
        let time = node.facts.get(&fact).filter(|_| !node.seeds.contains(&fact))?.order;
        let had =
            |node: &Node, fact: Concept| node.facts.get(&fact).is_some_and(|f| f.order < time);
        let own =
            |facts: &[Concept]| Some(facts.iter().map(|&each| Premise::Fact(id, each)).collect());
        let mut earlier =
            Vec::from_iter(node.facts.keys().copied().filter(|&each| had(node, each)));
        earlier.sort_unstable_by_key(|each| node.facts[each].order);
        self.used.steps += 1 + earlier.len() / 8;

        for &lower in &earlier {
            if matches!(&concepts[lower], Shape::And(parts) if parts.contains(&fact)) {
                return own(&[lower]);
            } else if theory.uppers(lower).any(|upper| upper == fact) {
                self.used.inclusions.push(Inclusion { lower, upper: fact });
                return own(&[lower]);
            }
        }
        match &concepts[fact] {
            Shape::And(parts) if parts.iter().all(|&part| had(node, part)) => return own(parts),
            Shape::Or(cases) => return own(&[*cases.iter().find(|&&case| had(node, case))?]),
            Shape::Bottom if let Some(pair) = self.clash(&earlier) => return own(&pair),
            _ => {}
        }
        self.links(node, time).into_iter().find_map(|(property, value)| {
            let link = Premise::Link(id, property, value);
            let of_value = match concepts[fact] {
                _ if theory.domains(property).any(|(domain, _)| domain == fact) => {
                    return Some(vec![link]);
                }
                Shape::Bottom => fact,
                Shape::AtLeast(_, wanted, filler)
                    if theory.properties.is_under(property, wanted) =>
                {
                    filler
                }
                _ => return None,
            };
            had(&saturation[value], of_value).then(|| vec![link, Premise::Fact(value, of_value)])
        })
    }

    /// Two of the facts that exclude each other.
    fn clash(&mut self, facts: &[Concept]) -> Option<[Concept; 2]> {
        let mut members: Vec<(u32, Concept)> = Vec::new();
        for &fact in facts {
            if let Shape::Not(other) = self.concepts[fact]
                && facts.contains(&other)
            {
                return Some([fact, other]);
            }
            for trigger in self.theory.triggers(fact) {
                let &Trigger::Excludes(list) = trigger else { continue };
                if let Some(&(_, other)) = members.iter().find(|(known, _)| *known == list) {
                    self.used.has_list = true;
                    return Some([fact, other]);
                }
                members.push((list, fact));
            }
        }
        None
    }

    fn premises_of_link(
        &mut self,
        id: NodeId,
        property: Property,
        value: NodeId,
    ) -> Option<Vec<Premise>> {
        let (concepts, theory, saturation) = (self.concepts, self.theory, self.saturation);
        let (node, properties) = (&saturation[id], &theory.properties);
        self.used.properties.extend(properties.above(property).map(|each| concepts.id_of(each)));
        let time = node.links.get(&(property, value))?.order;
        let seeds = &saturation[value].seeds;
        let is_range = |seed| theory.domains(property.inverse()).any(|(range, _)| range == seed);
        let gives_it = |fact: &&Concept| match concepts[**fact] {
            _ if node.facts[fact].order > time => false,
            Shape::AtLeast(_, own, filler) => {
                own == property && seeds.iter().all(|&seed| seed == filler || is_range(seed))
            }
            Shape::HasSelf(own) => id == value && (own == property || own == property.inverse()),
            _ => false,
        };
        if let Some(&fact) = node.expressions.iter().find(gives_it) {
            return Some(vec![Premise::Fact(id, fact)]);
        }
        self.links(node, time).into_iter().find_map(|(first, middle)| {
            let between = &saturation[middle];
            let second = between.values.iter().map(|links| links.property).find(|&second| {
                between.links.get(&(second, value)).is_some_and(|link| link.order < time)
                    && properties.joins(first, second).iter().any(|join| join.upper == property)
            })?;
            Some(vec![Premise::Link(id, first, middle), Premise::Link(middle, second, value)])
        })
    }
}
