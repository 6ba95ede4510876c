//! Proves that one concept is within another.
//!
//! Is `Cat` within `Hunter`, which is defined as `Animal and eats some Animal`? The prover makes a
//! *node* for an arbitrary cat, and gives it all that is stated of cats: `Mammal`, `Animal` and
//! `eats some Fish`. To test the definition it makes a node for what the cat eats, which is a
//! `Fish` and so an `Animal`. The first node thus meets the definition, and gains `Hunter`.
//!
//! A union is settled case by case. A constraint is proved by showing that a node which breaks it
//! is contradictory. A node gets only facts that must hold, so stopping early is always safe.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::axiom::Axiom;
use super::concept::{Concept, Property};
use super::data_range;
use super::theory::{Reason, Rule, Theory};
use crate::graph::{Id, iri};
use crate::model::{Expr, Model};

/// How many goals may be open at once. This bounds the stack.
const MAX_DEPTH: usize = 40;
/// How many facts may be added and goals tried for one question.
const MAX_WORK: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Definitions are read only from the defined class to its definition.
    Stated,
    /// As [`Self::Classified`], but only with the definitions of the classes that the goal names
    /// and of their descendants. On a large ontology this is many times faster.
    Focused,
    /// What meets a definition is also put under the class that it defines, and every value is
    /// searched for a contradiction of its own.
    Classified,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NodeId(usize);

/// An arbitrary member of the intersection of its seeds.
#[derive(Default)]
struct Node {
    seeds: Vec<Concept>,
    /// In the order in which they were found.
    facts: Vec<(Concept, Reason)>,
    reasons: HashMap<Concept, Reason>,
    is_classified: bool,
}

pub(crate) struct Prover<'a> {
    model: &'a Model,
    theory: &'a Theory,
    assumed: Option<&'a Theory>,
    /// Tells the terms that are taken to have no members.
    is_empty: &'a dyn Fn(Id) -> bool,
    effort: Effort,
    nodes: Vec<Node>,
    by_seeds: HashMap<Vec<Concept>, NodeId>,
    /// The rules whose trigger is among the terms that have been `noticed`.
    rules: Vec<&'a Rule>,
    noticed: HashSet<Id>,
    /// The terms that the goal names.
    focus: Vec<Id>,
    /// The goals that are being tried, and those that have failed.
    unproved: HashSet<(NodeId, Concept)>,
    work_left: usize,
    depth: usize,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(model: &'a Model, theory: &'a Theory, effort: Effort) -> Self {
        let mut prover = Self {
            model,
            theory,
            assumed: None,
            is_empty: &|_| false,
            effort,
            nodes: Vec::new(),
            by_seeds: HashMap::default(),
            rules: Vec::new(),
            noticed: HashSet::default(),
            focus: Vec::new(),
            unproved: HashSet::default(),
            work_left: MAX_WORK,
            depth: 0,
        };
        if effort == Effort::Classified {
            prover.trigger(None);
        }
        prover
    }

    /// Takes the axioms of a second theory to hold as well.
    pub(crate) fn assuming(mut self, assumed: &'a Theory) -> Self {
        self.rules.extend(&assumed.rules);
        Self { assumed: Some(assumed), ..self }
    }

    pub(crate) fn with_empty_terms(self, is_empty: &'a dyn Fn(Id) -> bool) -> Self {
        Self { is_empty, ..self }
    }

    pub(crate) fn proves(&mut self, axiom: &Axiom) -> Option<Reason> {
        let (theory, model) = (self.theory, self.model);
        match axiom {
            Axiom::SubClass(lower, upper) => self.is_within(lower, upper),
            Axiom::SubProperty(chain, upper) => {
                // Nothing is known of this concept, so only the properties can lead to it.
                let end = Concept::Unknown(0);
                let goal = Concept::some(*upper, end.clone());
                let reason = self.is_within(&Concept::along(chain, end), &goal)?;
                Some(reason.max(Reason::Stated(chain.first()?.id)))
            }
            Axiom::Broader(lower, upper) => {
                model.hierarchy().is_within(*lower, *upper).then_some(Reason::Stated(*lower))
            }
            Axiom::Expected { property, predicate, class } => {
                let expected = model.graph.objects(*property, *predicate);
                let read = |id| Concept::read(model.terms(), &Expr::of(&model.graph, id));
                self.is_within(class, &Concept::or(expected.map(read)))?;
                Some(Reason::Property(*property))
            }
            Axiom::DisjointProperties(a, b) if (self.is_empty)(a.id) || (self.is_empty)(b.id) => {
                Some(Reason::Given)
            }
            Axiom::Other(..) => {
                theory.others.binary_search(axiom).ok().map(|_| Reason::GeneralAxiom)
            }
            _ => theory.others.iter().find_map(|stated| self.is_implied_by(axiom, stated)),
        }
    }

    fn is_implied_by(&mut self, wanted: &Axiom, stated: &Axiom) -> Option<Reason> {
        let is_under = |lower: Property, upper: &Property| self.theory.is_under(lower, *upper);
        match (wanted, stated) {
            (&Axiom::DisjointProperties(a, b), Axiom::DisjointProperties(c, d)) => {
                let ways = [(a, b), (b, a), (a.inverse(), b.inverse()), (b.inverse(), a.inverse())];
                let is_implied = ways.iter().any(|&(a, b)| is_under(a, c) && is_under(b, d));
                is_implied.then_some(Reason::Property(c.id))
            }
            (Axiom::AllDisjoint(members), Axiom::AllDisjoint(known)) => {
                let is_covered = |member: &Concept| {
                    known.binary_search(member).is_ok() || member.name().is_some_and(self.is_empty)
                };
                members.iter().all(is_covered).then_some(Reason::GeneralAxiom)
            }
            (Axiom::Key(class, properties), Axiom::Key(keyed, key))
                if key.iter().all(|property| properties.contains(property)) =>
            {
                self.is_within(class, keyed)?;
                Some(keyed.name().map_or(Reason::GeneralAxiom, Reason::Stated))
            }
            _ => None,
        }
    }

    pub(crate) fn is_within(&mut self, lower: &Concept, upper: &Concept) -> Option<Reason> {
        if self.effort == Effort::Focused {
            self.focus = upper.signature();
        }
        let node = self.node(vec![lower.clone()]);
        self.holds(node, upper)
    }

    /// The concepts that were found to hold of all members of this one.
    pub(crate) fn facts_of(&mut self, concept: &Concept) -> &[(Concept, Reason)] {
        let node = self.node(vec![concept.clone()]);
        &self.nodes[node.0].facts
    }

    /// The named classes that the concept is under, and its relationships to named terms.
    pub(crate) fn parents_and_relationships(&mut self, concept: &Concept) -> Vec<Concept> {
        let node = self.node(vec![concept.clone()]);
        let mut found = self.names(node);
        for (fact, _) in self.facts(node, |fact| matches!(fact, Concept::AtLeast(..))) {
            if let Concept::AtLeast(_, property, filler) = fact {
                let value = self.successor(node, property, &filler);
                found.extend(
                    self.names(value).into_iter().map(|name| Concept::some(property, name)),
                );
            }
        }
        found
    }

    /// The terms that a node is within, counting those that all cases of a union share.
    fn names(&mut self, node: NodeId) -> Vec<Concept> {
        let terms = self.model.terms();
        let is_term = |fact: &Concept| {
            fact.name().is_some_and(|id| terms.is_iri(id) && !iri::is_reserved(terms.iri(id)))
        };
        let mut candidates = self.facts(node, is_term);
        for (union, _) in self.facts(node, |fact| matches!(fact, Concept::Or(_))) {
            for case in union.disjuncts() {
                let case = self.extended(node, case.clone());
                candidates.extend(self.facts(case, is_term));
            }
        }
        let names = candidates.into_iter().map(|(name, _)| name);
        names.filter(|name| self.holds(node, name).is_some()).collect()
    }

    fn layers(&self) -> impl Iterator<Item = &'a Theory> + use<'a> {
        std::iter::once(self.theory).chain(self.assumed)
    }

    fn spend(&mut self) -> Option<()> {
        self.work_left = self.work_left.checked_sub(1)?;
        Some(())
    }

    fn facts(&mut self, node: NodeId, passes: impl Fn(&Concept) -> bool) -> Vec<(Concept, Reason)> {
        let facts = &self.nodes[node.0].facts;
        // Reading a fact costs much less than adding one, but a node may have thousands.
        self.work_left = self.work_left.saturating_sub(facts.len() / 32);
        facts.iter().filter(|(fact, _)| passes(fact)).cloned().collect()
    }

    fn node(&mut self, mut seeds: Vec<Concept>) -> NodeId {
        seeds.sort_unstable();
        seeds.dedup();
        if let Some(&node) = self.by_seeds.get(&seeds) {
            return node;
        }
        let node = NodeId(self.nodes.len());
        self.by_seeds.insert(seeds.clone(), node);
        self.nodes.push(Node { seeds: seeds.clone(), ..Node::default() });
        for seed in seeds {
            self.add(node, seed, Reason::Given);
        }
        for universal in self.layers().flat_map(|theory| &theory.universal) {
            self.add(node, universal.clone(), Reason::GeneralAxiom);
        }
        while self.apply_rules(node) || self.learn_from_values(node) {}
        self.nodes[node.0].is_classified = true;
        node
    }

    fn extended(&mut self, node: NodeId, seed: Concept) -> NodeId {
        let mut seeds = self.nodes[node.0].seeds.clone();
        seeds.push(seed);
        self.node(seeds)
    }

    /// Adds a fact to a node, with all that is stated to go with it.
    fn add(&mut self, node: NodeId, fact: Concept, reason: Reason) {
        let mut open = vec![(fact, reason)];
        while let Some((fact, reason)) = open.pop() {
            if self.nodes[node.0].reasons.contains_key(&fact) {
                continue;
            }
            let waiting = open.len();
            let mut properties = Vec::new();
            match &fact {
                Concept::And(operands) => {
                    open.extend(operands.iter().map(|operand| (operand.clone(), reason)))
                }
                Concept::Class(id) | Concept::One(id) => {
                    let is_plain = matches!(reason, Reason::Given | Reason::Stated(_));
                    let reason = if is_plain { Reason::Stated(*id) } else { reason };
                    let stated = self.layers().filter_map(|theory| theory.stated.get(&fact));
                    let stated = stated.flatten().take(self.work_left);
                    open.extend(stated.map(|upper| (upper.clone(), reason)));
                    open.extend((self.is_empty)(*id).then_some((Concept::Bottom, Reason::Given)));
                }
                Concept::AtLeast(_, property, _) => properties.push(*property),
                Concept::HasSelf(property) => properties.extend([*property, property.inverse()]),
                _ => {}
            }
            for property in properties {
                let domains = self.domains(property).into_iter();
                open.extend(domains.map(|(domain, source)| (domain, source.max(reason))));
            }
            self.work_left = self.work_left.saturating_sub(open.len() - waiting);
            self.notice(&fact);
            self.nodes[node.0].reasons.insert(fact.clone(), reason);
            self.nodes[node.0].facts.push((fact, reason));
        }
    }

    /// What holds of anything that has a value of the property.
    fn domains(&self, property: Property) -> Vec<(Concept, Reason)> {
        let mut found = Vec::new();
        for above in self.theory.above(property) {
            let domains = self.layers().filter_map(|theory| theory.domains.get(&above)).flatten();
            found.extend(domains.map(|domain| (domain.clone(), Reason::Property(above.id))));
        }
        found.extend((self.is_empty)(property.id).then_some((Concept::Bottom, Reason::Given)));
        found
    }

    /// Takes up the rules that the terms of a fact, and the terms that those lead to, may set off.
    fn notice(&mut self, fact: &Concept) {
        let is_known = || fact.name().is_some_and(|name| self.noticed.contains(&name));
        if self.effort == Effort::Stated || !self.theory.has_rules() || is_known() {
            return;
        }
        let (layers, theory) = ([Some(self.theory), self.assumed], self.theory);
        let layers = || layers.into_iter().flatten();
        let mut open = vec![fact];
        while let Some(concept) = open.pop().filter(|_| self.spend().is_some()) {
            match concept {
                Concept::Class(id) | Concept::One(id) if self.noticed.insert(*id) => {
                    self.trigger(Some(*id));
                    open.extend(layers().filter_map(|each| each.stated.get(concept)).flatten());
                }
                Concept::And(operands) | Concept::Or(operands) => open.extend(operands.iter()),
                Concept::Only(_, filler) => open.push(filler),
                Concept::AtLeast(_, property, filler) => {
                    open.push(filler);
                    if self.noticed.insert(property.id) {
                        let ends = theory.above(*property).chain(theory.above(property.inverse()));
                        for end in ends {
                            let domains = layers().filter_map(|each| each.domains.get(&end));
                            open.extend(domains.flatten());
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn trigger(&mut self, term: Option<Id>) {
        let (theory, hierarchy) = (self.theory, self.model.hierarchy());
        let is_in_focus = |class: Id| self.focus.iter().any(|&top| hierarchy.is_within(class, top));
        let is_wanted = |rule: &&Rule| {
            self.effort == Effort::Classified || rule.conclusion.name().is_some_and(is_in_focus)
        };
        let indexes = theory.triggers.get(&term).into_iter().flatten().take(MAX_WORK);
        self.rules.extend(indexes.map(|&index| &theory.rules[index]).filter(is_wanted));
    }

    /// Tries each rule on a node once, and tells whether any gave it a new fact.
    fn apply_rules(&mut self, node: NodeId) -> bool {
        let (mut has_grown, mut next) = (false, 0);
        while let Some(&rule) = self.rules.get(next).filter(|_| self.work_left > 0) {
            next += 1;
            if !self.nodes[node.0].reasons.contains_key(&rule.conclusion)
                && self.meets(node, &rule.condition).is_some()
            {
                let defined = rule.conclusion.name().filter(|&name| self.theory.is_defined(name));
                let reason = defined.map_or(Reason::GeneralAxiom, Reason::Definition);
                self.add(node, rule.conclusion.clone(), reason);
                has_grown = true;
            }
        }
        has_grown
    }

    /// Gives a node what its values allow for the inverse property, and tells whether any of that
    /// was new. If cats eat a fish, and fish are eaten by animals only, then cats are animals.
    fn learn_from_values(&mut self, node: NodeId) -> bool {
        let theory = self.theory;
        let is_limited_backwards = |fact: &Concept| {
            matches!(fact, Concept::AtLeast(_, property, _)
                if theory.limiters_of(property.inverse()).any(|each| *each != Concept::Top))
        };
        let known = self.nodes[node.0].facts.len();
        for (fact, reason) in self.facts(node, is_limited_backwards) {
            let Concept::AtLeast(_, property, filler) = fact else { continue };
            self.deeper(|prover| {
                let value = prover.successor(node, property, &filler);
                for (limit, source) in prover.facts(value, |fact| matches!(fact, Concept::Only(..)))
                {
                    if let Concept::Only(upper, allowed) = limit
                        && theory.is_under(property.inverse(), upper)
                    {
                        prover.add(node, Concept::clone(&allowed), reason.max(source));
                    }
                }
                None
            });
        }
        self.nodes[node.0].facts.len() > known
    }

    /// Whether the goal holds of the node, if need be in each case of a union.
    fn holds(&mut self, node: NodeId, goal: &Concept) -> Option<Reason> {
        if let Some(reason) = self.meets(node, goal) {
            return Some(reason);
        }
        let known = &self.nodes[node.0];
        let is_open =
            |cases: &[Concept]| !cases.iter().any(|case| known.reasons.contains_key(case));
        let mut facts = known.facts.iter();
        let (union, reason) =
            facts.find(|(fact, _)| matches!(fact, Concept::Or(cases) if is_open(cases)))?.clone();
        self.deeper(|prover| {
            union.disjuncts().iter().try_fold(reason, |reason, case| {
                let case = prover.extended(node, case.clone());
                let found =
                    prover.meets(case, &Concept::Bottom).or_else(|| prover.holds(case, goal));
                Some(reason.max(found?))
            })
        })
    }

    fn deeper(&mut self, prove: impl FnOnce(&mut Self) -> Option<Reason>) -> Option<Reason> {
        self.spend().filter(|()| self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let reason = prove(self);
        self.depth -= 1;
        reason
    }

    /// Whether the goal holds of the node, without going through the cases of its unions.
    fn meets(&mut self, node: NodeId, goal: &Concept) -> Option<Reason> {
        if let Some(&reason) = self.nodes[node.0].reasons.get(goal) {
            return Some(reason);
        }
        self.spend()?;
        match goal {
            Concept::Top => Some(Reason::Given),
            Concept::One(_) | Concept::Unknown(_) => None,
            Concept::Class(id) if !iri::is_reserved(self.model.terms().iri(*id)) => None,
            Concept::Class(_) | Concept::Facet(..) => {
                let terms = self.model.terms();
                let narrower = self.facts(node, |fact| data_range::is_within(terms, fact, goal));
                narrower.first().map(|(_, reason)| *reason)
            }
            Concept::And(operands) => operands.iter().try_fold(Reason::Given, |reason, operand| {
                Some(reason.max(self.meets(node, operand)?))
            }),
            _ => {
                let attempt = (node, goal.clone());
                if !self.unproved.insert(attempt.clone()) {
                    return None;
                }
                let reason = self.deeper(|prover| prover.search(node, goal));
                // A node that is still gaining facts may meet the goal later.
                if reason.is_some() || !self.nodes[node.0].is_classified {
                    self.unproved.remove(&attempt);
                }
                reason
            }
        }
    }

    /// Proves a goal that needs other nodes.
    fn search(&mut self, node: NodeId, goal: &Concept) -> Option<Reason> {
        let theory = self.theory;
        match goal {
            Concept::Bottom => self.contradiction(node),
            Concept::HasSelf(wanted) => {
                let is_loop = |fact: &Concept| {
                    matches!(fact, Concept::HasSelf(own)
                        if theory.is_under(*own, *wanted) || theory.is_under(own.inverse(), *wanted))
                };
                self.facts(node, is_loop).first().map(|(_, reason)| *reason)
            }
            Concept::AtLeast(1, property, filler) => (self.has_values(node, 1, *property, filler))
                .or_else(|| self.has_path(node, *property, filler)),
            Concept::AtLeast(count, property, filler) => {
                self.has_values(node, *count, *property, filler)
            }
            Concept::Or(cases) => (cases.iter().find_map(|case| self.meets(node, case)))
                .or_else(|| self.refute(node, goal)),
            _ => self.refute(node, goal),
        }
    }

    /// Proves a goal by showing that its opposite is contradictory.
    fn refute(&mut self, node: NodeId, goal: &Concept) -> Option<Reason> {
        // To try each rule's condition on the nodes that were made to try another's would take
        // time exponential in the number of rules.
        let is_nested = self.depth > 1 && !self.nodes[node.0].is_classified;
        let rules = if is_nested { std::mem::take(&mut self.rules) } else { Vec::new() };
        let mut seeds = self.nodes[node.0].seeds.clone();
        let derived = self.facts(node, |fact| fact.name().is_some());
        seeds.extend(derived.into_iter().filter(|_| is_nested).map(|(name, _)| name));
        seeds.push(goal.negated());
        let opposite = self.node(seeds);
        let reason = self.holds(opposite, &Concept::Bottom);
        self.rules.extend(rules);
        reason
    }

    fn has_values(
        &mut self,
        node: NodeId,
        count: u64,
        wanted: Property,
        goal: &Concept,
    ) -> Option<Reason> {
        let theory = self.theory;
        let is_relevant = |fact: &Concept| match fact {
            Concept::AtLeast(own, property, _) => {
                *own >= count && theory.is_under(*property, wanted)
            }
            Concept::HasSelf(property) => count == 1 && theory.is_under(*property, wanted),
            _ => false,
        };
        self.facts(node, is_relevant).into_iter().find_map(|(fact, reason)| {
            let value = match &fact {
                Concept::AtLeast(_, property, filler) => self.successor(node, *property, filler),
                _ => node,
            };
            let of_value = self.holds(value, goal)?;
            let is_plain = matches!(of_value, Reason::Stated(_)) && reason != Reason::Given;
            Some(if is_plain { reason } else { reason.max(of_value) })
        })
    }

    /// Whether a chain of properties, or a transitive one, leads to a value that meets the goal.
    fn has_path(&mut self, node: NodeId, wanted: Property, goal: &Arc<Concept>) -> Option<Reason> {
        let theory = self.theory;
        let own = self.facts(node, |fact| matches!(fact, Concept::AtLeast(..)));
        let can_start = |first: Property| {
            let mut properties = own.iter().filter_map(|(fact, _)| fact.property());
            properties.any(|property| theory.is_under(property, first))
        };
        self.work_left = self.work_left.saturating_sub(theory.chains.len() / 32);
        theory.chains.iter().find_map(|chain| {
            let (&first, rest) = chain.links.split_first()?;
            if !can_start(first) || !theory.is_under(chain.upper, wanted) {
                return None;
            }
            let onwards = Concept::along(rest, Concept::clone(goal));
            let reason = self.has_values(node, 1, first, &onwards)?;
            Some(reason.max(Reason::Property(chain.upper.id)))
        })
    }

    /// The node for a value that another node is known to have.
    fn successor(&mut self, node: NodeId, property: Property, filler: &Concept) -> NodeId {
        let theory = self.theory;
        let mut seeds = vec![filler.clone()];
        seeds.extend(self.domains(property.inverse()).into_iter().map(|(range, _)| range));
        let is_limit = |fact: &Concept| match fact {
            Concept::Only(upper, _) | Concept::AtMost(1, upper, _) => {
                theory.is_under(property, *upper)
            }
            _ => false,
        };
        for (limit, _) in self.facts(node, is_limit) {
            match &limit {
                Concept::Only(upper, allowed) => {
                    seeds.push(Concept::clone(allowed));
                    let transitive = theory.chains.iter().filter(|chain| {
                        chain.links == [chain.upper; 2]
                            && theory.is_under(property, chain.upper)
                            && theory.is_under(chain.upper, *upper)
                    });
                    seeds.extend(
                        transitive.map(|chain| Concept::Only(chain.upper, allowed.clone())),
                    );
                }
                // Where there is room for one value only, all the known values are that one.
                Concept::AtMost(_, upper, counted) if **counted == Concept::Top => {
                    for (fact, _) in &self.nodes[node.0].facts {
                        if let Concept::AtLeast(_, other, filler) = fact
                            && theory.is_under(*other, *upper)
                        {
                            seeds.push(Concept::clone(filler));
                        }
                    }
                }
                _ => {}
            }
        }
        self.node(seeds)
    }

    fn contradiction(&mut self, node: NodeId) -> Option<Reason> {
        // Where no property is limited, a value can only be of a class that is empty in itself.
        // Looking for that would take most of the time of a large step.
        let is_thorough =
            self.effort == Effort::Classified || self.layers().any(Theory::has_limiters);
        let is_empty = self.is_empty;
        let mut facts = self.facts(node, |fact| match fact {
            Concept::AtLeast(_, _, filler) => is_thorough || filler.name().is_none_or(is_empty),
            _ => matches!(fact, Concept::Not(_) | Concept::AtMost(..)),
        });
        // The values come last, since each of them needs a node.
        facts.sort_by_key(|(fact, _)| matches!(fact, Concept::AtLeast(..)));
        facts.into_iter().find_map(|(fact, reason)| {
            let other = match &fact {
                Concept::AtLeast(_, property, filler) => {
                    self.spend()?;
                    let value = self.successor(node, *property, filler);
                    self.holds(value, &Concept::Bottom)
                }
                _ => self.meets(node, &fact.negated()),
            };
            Some(reason.max(other?))
        })
    }
}
