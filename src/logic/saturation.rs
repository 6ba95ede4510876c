//! Works out all that follows for a class with no guessing, and keeps it for later questions.
//!
//! Say that `Hunter` is defined as `Animal and eats some Animal`. A *node* stands for an arbitrary
//! cat, and gets all that is stated of cats: `Mammal`, `Animal` and `eats some Fish`. That last fact
//! *links* it to the node of an arbitrary fish, which all eaters of fish share. That node gets
//! `Animal`, and so *offers* `eats some Animal` to whatever is linked to it by `eats`. The cat now
//! has both parts of the definition, and gains `Hunter`.
//!
//! These are the rules of "The Incredible ELK" (Kazakov, Krötzsch and Simančík, 2014), which find
//! all that follows in OWL 2 EL. They are extended to `only`, inverses and functional properties. A
//! node gets only facts that must hold, so stopping early is always safe.

use std::collections::hash_map::Entry;
use std::ops::Index;

use foldhash::{HashMap, HashMapExt};

use super::axiom::Inclusion;
use super::budget::Budget;
use super::concept::{Concept, Concepts, Property, Shape};
use super::properties::Join;
use super::theory::{Reason, Theory, Trigger};

/// Limits are passed on to so many values in a row. Along a transitive property they pile up, and
/// each set of them would need a node of its own.
const MAX_LIMITED_DEPTH: u8 = 3;

/// What reasoning works with.
pub(crate) struct Context<'a> {
    pub(crate) concepts: &'a mut Concepts,
    pub(crate) theory: &'a Theory,
    pub(crate) budget: &'a mut Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub(super) reason: Reason,
    /// Whether it was put together from its parts, so that taking it apart would give nothing new.
    pub(super) is_built: bool,
    /// How many facts and links had been taken in before it. All its premises were.
    pub(super) order: u32,
}

impl Fact {
    fn new(reason: Reason, is_built: bool) -> Self {
        Self { reason, is_built, order: 0 }
    }
}

/// An arbitrary member of the intersection of its seeds.
#[derive(Default)]
pub(super) struct Node {
    pub(super) seeds: Vec<Concept>,
    pub(super) facts: HashMap<Concept, Fact>,
    /// The facts that were not built, but for names and their negations, in the order of finding.
    pub(super) expressions: Vec<Concept>,
    /// Each of its relationships, with the node that tells most of its value.
    pub(super) relationships: Vec<(Concept, NodeId)>,
    /// How many values in a row, up to this one, took on limits from their holder.
    limited_depth: u8,
    /// The conditions that it has begun to meet.
    pub(super) approached: Vec<Concept>,
    pub(super) values: Vec<Links>,
    pub(super) links: HashMap<(Property, NodeId), Fact>,
    holders: Vec<Links>,
    offers: Vec<Offer>,
    /// How many of the expressions have been given their links.
    linked: usize,
    is_waiting: bool,
    /// How many facts it had when the prover last searched for more.
    pub(super) searched_at: usize,
}

/// The nodes at the other end of some links of one sort.
pub(super) struct Links {
    pub(super) property: Property,
    /// Whether each is only two links by a transitive property in a row.
    is_shortcut: bool,
    pub(super) nodes: Vec<NodeId>,
}

/// A fact for whatever has a node as a value of the property.
#[derive(Clone, Copy)]
struct Offer {
    property: Property,
    concept: Concept,
    fact: Fact,
}

#[derive(Clone, Copy)]
struct Link {
    property: Property,
    value: NodeId,
    is_shortcut: bool,
    reason: Reason,
}

/// Something that has been derived for a node, and not yet taken in.
enum Derivation {
    Fact(Concept, Fact),
    Link(Link),
}

#[derive(Default)]
pub(super) struct Saturation {
    /// An axiom that is taken to hold besides those of the theory.
    pub(super) assumed: Option<Inclusion>,
    nodes: Vec<Node>,
    by_seeds: HashMap<Vec<Concept>, NodeId>,
    derivations: Vec<(NodeId, Derivation)>,
    taken_in: u32,
    /// The nodes that have gained facts since their links and conditions were looked at. They wait
    /// for the derivations, so that what is stated is found first and gives the reason.
    waiting: Vec<NodeId>,
    joins: HashMap<(Property, Property), Vec<Join>>,
    /// The member that each node has of each long list of disjoint concepts.
    exclusive: HashMap<(NodeId, u32), Concept>,
}

impl Index<NodeId> for Saturation {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }
}

fn stated(concept: Concept, reason: Reason) -> Derivation {
    Derivation::Fact(concept, Fact::new(reason, false))
}

impl Node {
    pub(super) fn has(&self, concept: Concept) -> bool {
        self.facts.contains_key(&concept)
    }
}

impl Saturation {
    pub(super) fn node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.0 as usize]
    }

    /// The node for some seeds. It has its facts once [`Self::run`] has ended.
    pub(super) fn node(&mut self, mut seeds: Vec<Concept>) -> NodeId {
        seeds.retain(|&seed| seed != Concept::TOP);
        seeds.sort_unstable();
        seeds.dedup();
        if let Some(&node) = self.by_seeds.get(&seeds) {
            return node;
        }
        let node = NodeId(self.nodes.len() as u32);
        let given = [Concept::TOP].into_iter().chain(seeds.iter().copied());
        self.derivations.extend(given.map(|seed| (node, stated(seed, Reason::Given))));
        self.by_seeds.insert(seeds.clone(), node);
        self.nodes.push(Node { seeds, facts: HashMap::with_capacity(28), ..Node::default() });
        node
    }

    /// Gives a node a fact that was proved in another way. Nodes that are made from this one get it
    /// too.
    pub(super) fn learn(&mut self, node: NodeId, concept: Concept, reason: Reason) {
        self.node_mut(node).seeds.push(concept);
        self.derivations.push((node, stated(concept, reason)));
    }

    /// Derives facts until there are no more, or the budget is spent.
    pub(super) fn run(&mut self, context: &mut Context<'_>) {
        while !context.budget.is_spent() {
            context.budget.spend(1);
            self.taken_in = self.taken_in.saturating_add(1);
            match self.derivations.pop() {
                Some((node, Derivation::Fact(concept, fact))) => {
                    self.add(context, node, concept, fact)
                }
                Some((node, Derivation::Link(link))) => self.link(context, node, link),
                None => {
                    let Some(node) = self.waiting.pop() else { return };
                    self.node_mut(node).is_waiting = false;
                    self.build(context, node);
                    self.find_values(context, node);
                }
            }
        }
    }

    fn add(&mut self, context: &mut Context<'_>, id: NodeId, concept: Concept, fact: Fact) {
        let node = &mut self.nodes[id.0 as usize];
        let is_new = match node.facts.entry(concept) {
            Entry::Vacant(place) => {
                place.insert(Fact { order: self.taken_in, ..fact });
                true
            }
            Entry::Occupied(mut known) if known.get().is_built && !fact.is_built => {
                known.get_mut().is_built = false;
                false
            }
            Entry::Occupied(_) => return,
        };
        if !std::mem::replace(&mut node.is_waiting, true) {
            self.waiting.push(id);
        }
        if !fact.is_built {
            self.take_apart(context, id, concept, fact.reason);
        }
        if is_new {
            self.set_off(context, id, concept, fact.reason);
        }
    }

    fn take_apart(
        &mut self,
        context: &mut Context<'_>,
        id: NodeId,
        concept: Concept,
        reason: Reason,
    ) {
        let concepts = &*context.concepts;
        match concepts[concept] {
            Shape::Top | Shape::Class(_) | Shape::One(_) | Shape::Unknown(_) => return,
            Shape::Not(inner) if !concepts.needs_search(inner) => return,
            Shape::And(ref operands) => {
                return self
                    .derivations
                    .extend(operands.iter().map(|&each| (id, stated(each, reason))));
            }
            Shape::Bottom => {
                let holders = self.nodes[id.0 as usize].holders.iter().flat_map(|each| &each.nodes);
                self.derivations.extend(holders.map(|&holder| (holder, stated(concept, reason))));
            }
            Shape::HasSelf(property) => {
                for property in [property, property.inverse()] {
                    let link = Link { property, value: id, is_shortcut: false, reason };
                    self.derivations.push((id, Derivation::Link(link)));
                }
            }
            // If cats eat a fish, and fish are eaten by animals only, then cats are animals.
            Shape::Only(property, allowed) => {
                let fact = Fact::new(reason, false);
                self.offer(
                    context,
                    id,
                    Offer { property: property.inverse(), concept: allowed, fact },
                )
            }
            _ => {}
        }
        self.node_mut(id).expressions.push(concept);
    }

    /// Applies the axioms that a new fact bears on.
    fn set_off(&mut self, context: &mut Context<'_>, id: NodeId, lower: Concept, reason: Reason) {
        let theory = context.theory;
        let opposite =
            context.concepts.opposite(lower).and_then(|other| self[id].facts.get(&other));
        if let Some(other) = opposite {
            self.derivations.push((id, stated(Concept::BOTTOM, reason.max(other.reason))));
        }
        if let Some(assumed) = self.assumed.filter(|assumed| assumed.lower == lower) {
            self.derivations.push((id, stated(assumed.upper, Reason::GeneralAxiom)));
        }
        context.budget.scan(theory.triggers(lower).len());
        for &trigger in theory.triggers(lower) {
            match trigger {
                Trigger::Implies(upper) => {
                    let inclusion = Inclusion { lower, upper };
                    let reason = theory.reason_for(context.concepts, inclusion, reason);
                    self.derivations.push((id, stated(upper, reason)));
                }
                Trigger::Approaches(condition) => self.node_mut(id).approached.push(condition),
                Trigger::Fills(concept) => {
                    let Some(property) = context.concepts.restricted(concept) else { continue };
                    let fact = Fact::new(reason, true);
                    self.offer(context, id, Offer { property, concept, fact });
                }
                Trigger::Excludes(list) => {
                    if self.exclusive.insert((id, list), lower).is_some() {
                        self.derivations.push((id, stated(Concept::BOTTOM, Reason::GeneralAxiom)));
                    }
                }
            }
        }
    }

    fn offer(&mut self, context: &mut Context<'_>, id: NodeId, offer: Offer) {
        let node = &mut self.nodes[id.0 as usize];
        node.offers.push(offer);
        for holders in &node.holders {
            if context.theory.properties.is_under(holders.property, offer.property) {
                let gain = |&holder| (holder, Derivation::Fact(offer.concept, offer.fact));
                self.derivations.extend(holders.nodes.iter().map(gain));
            }
        }
    }

    /// Gives a node the intersections and unions that it has come to meet.
    fn build(&mut self, context: &mut Context<'_>, id: NodeId) {
        let Node { facts, approached, .. } = &mut self.nodes[id.0 as usize];
        context.budget.scan(2 * approached.len());
        approached.retain(|&condition| {
            let met = match &context.concepts[condition] {
                Shape::And(operands) => {
                    operands.iter().try_fold(Reason::Given, |reason, operand| {
                        Some(reason.max(facts.get(operand)?.reason))
                    })
                }
                Shape::Or(cases) => cases.iter().find_map(|case| Some(facts.get(case)?.reason)),
                _ => None,
            };
            let built = |reason| (id, Derivation::Fact(condition, Fact::new(reason, true)));
            self.derivations.extend(met.map(built));
            met.is_none()
        });
    }

    /// Links a node to a value for each of its new relationships. A new limit may tell more of the
    /// old values too.
    fn find_values(&mut self, context: &mut Context<'_>, id: NodeId) {
        let node = self.node_mut(id);
        let (linked, count) = (node.linked, node.expressions.len());
        if std::mem::replace(&mut node.linked, count) == count {
            return;
        }
        let limits = self.limits(context, id);
        let first = if limits.is_empty() { linked } else { 0 };
        self.node_mut(id).relationships.retain(|_| first > 0);
        for index in first..count {
            let concept = self[id].expressions[index];
            let Shape::AtLeast(_, property, filler) = context.concepts[concept] else { continue };
            let value = self.value_within(context, id, property, filler, &limits);
            self.node_mut(id).relationships.push((concept, value));
            let reason = self[id].facts[&concept].reason;
            let link = Link { property, value, is_shortcut: false, reason };
            self.derivations.push((id, Derivation::Link(link)));
            if context.budget.is_spent() {
                return;
            }
        }
    }

    /// The facts of a node that say what all its values of some property are.
    fn limits(&self, context: &mut Context<'_>, id: NodeId) -> Vec<Concept> {
        let is_limit = |fact: &Concept| {
            matches!(context.concepts[*fact], Shape::Only(..) | Shape::AtMost(1, _, Concept::TOP))
        };
        if self[id].limited_depth >= MAX_LIMITED_DEPTH {
            return Vec::new();
        }
        context.budget.scan(self[id].expressions.len());
        self[id].expressions.iter().copied().filter(is_limit).collect()
    }

    /// The node for a value of another node, where that value is known to be in `filler`.
    pub(super) fn value(
        &mut self,
        context: &mut Context<'_>,
        id: NodeId,
        property: Property,
        filler: Concept,
    ) -> NodeId {
        let limits = self.limits(context, id);
        self.value_within(context, id, property, filler, &limits)
    }

    fn value_within(
        &mut self,
        Context { concepts, theory, budget }: &mut Context<'_>,
        id: NodeId,
        property: Property,
        filler: Concept,
        limits: &[Concept],
    ) -> NodeId {
        let properties = &theory.properties;
        let mut seeds = vec![filler];
        seeds.extend(theory.domains(property.inverse()).map(|(range, _)| range));
        let own = seeds.len();
        for &limit in limits {
            match concepts[limit] {
                Shape::Only(upper, allowed) if properties.is_under(property, upper) => {
                    seeds.push(allowed);
                    let onwards = properties.above(property).filter(|&middle| {
                        properties.is_transitive(middle) && properties.is_under(middle, upper)
                    });
                    seeds.extend(onwards.map(|middle| concepts.only(middle, allowed)));
                }
                // Where there is room for one value only, all the known values are that one.
                Shape::AtMost(_, upper, _) if properties.is_under(property, upper) => {
                    budget.scan(self[id].expressions.len());
                    for &other in &self[id].expressions {
                        if let Shape::AtLeast(_, other, filler) = concepts[other]
                            && properties.is_under(other, upper)
                        {
                            seeds.push(filler);
                        }
                    }
                }
                _ => {}
            }
        }
        budget.scan(limits.len());
        budget.spend(seeds.len());
        let (is_limited, known) = (seeds.len() > own, self.nodes.len());
        let value = self.node(seeds);
        if is_limited && self.nodes.len() > known {
            self.node_mut(value).limited_depth = self[id].limited_depth + 1;
        }
        value
    }

    fn link(&mut self, context: &mut Context<'_>, id: NodeId, link: Link) {
        let Link { property, value, reason, .. } = link;
        let (theory, order, node) = (context.theory, self.taken_in, self.node_mut(id));
        let Entry::Vacant(place) = node.links.entry((property, value)) else { return };
        place.insert(Fact { reason, is_built: false, order });
        if link.file_under(&mut node.values, value) {
            for (domain, source) in theory.domains(property) {
                let reason = reason.max(Reason::Property(context.concepts.id_of(source)));
                self.derivations.push((id, stated(domain, reason)));
            }
        }
        link.file_under(&mut self.node_mut(value).holders, id);

        let Self { nodes, derivations, joins, .. } = self;
        let (holder, end) = (&nodes[id.0 as usize], &nodes[value.0 as usize]);
        if let Some(bottom) = end.facts.get(&Concept::BOTTOM) {
            derivations.push((id, stated(Concept::BOTTOM, reason.max(bottom.reason))));
        }
        let properties = &theory.properties;
        let later = if properties.can_begin_chain(property) { &end.values[..] } else { &[] };
        let earlier = if properties.can_end_chain(property) { &holder.holders[..] } else { &[] };
        context.budget.scan(end.offers.len() + later.len() + earlier.len());
        for offer in &end.offers {
            if properties.is_under(property, offer.property) {
                derivations.push((id, Derivation::Fact(offer.concept, offer.fact)));
            }
        }
        let mut join = |first: Property, second: Property, is_shortcut, from: &[_], to: &[_]| {
            let joins = joins.entry((first, second));
            let joins = joins.or_insert_with(|| properties.joins(first, second));
            for join in joins.iter().filter(|join| !(join.is_extension && is_shortcut)) {
                let reason = reason.max(Reason::Property(context.concepts.id_of(join.upper)));
                let (property, is_shortcut) = (join.upper, join.is_transitivity);
                for &start in from {
                    let link =
                        |&value| Derivation::Link(Link { property, value, is_shortcut, reason });
                    derivations.extend(to.iter().map(|end| (start, link(end))));
                }
            }
        };
        for onward in later.iter().filter(|links| properties.can_end_chain(links.property)) {
            join(property, onward.property, onward.is_shortcut, &[id], &onward.nodes);
        }
        for earlier in earlier.iter().filter(|links| properties.can_begin_chain(links.property)) {
            join(earlier.property, property, link.is_shortcut, &earlier.nodes, &[value]);
        }
    }
}

impl Link {
    /// Notes the node at its other end, and tells whether it is the first link of its sort.
    fn file_under(self, all: &mut Vec<Links>, other: NodeId) -> bool {
        let Self { property, is_shortcut, .. } = self;
        let sort = all
            .iter_mut()
            .find(|each| (each.property, each.is_shortcut) == (property, is_shortcut));
        let is_first = sort.map(|links| links.nodes.push(other)).is_none();
        all.extend(is_first.then(|| Links { property, is_shortcut, nodes: vec![other] }));
        is_first
    }
}
