//! Proves what saturation alone cannot: what needs the cases of a union, a count or a datatype.
//!
//! A union is settled case by case. A constraint is proved by showing that a node which breaks it
//! is contradictory. The nodes, and the goals that failed, are kept for later questions.

use foldhash::HashMap;

use super::axiom::{Axiom, Inclusion};
use super::concept::{Concept, Property, Shape};
use super::data_range;
use super::saturation::{Context, NodeId, Saturation};
use super::stated::{Answer, Stated};
use super::theory::Reason;
use crate::graph::iri;
use crate::model::{Expr, Model};

/// How many goals may be open at once. This bounds the stack.
const MAX_DEPTH: usize = 120;
/// How many goals one question may search for, so that one cannot spend the budget of all.
const MAX_SEARCHES: usize = 20_000;
/// How far from a node its values are searched for a contradiction that saturation does not see.
const MAX_DISTANCE: u8 = 3;

/// What has been worked out from one theory so far.
#[derive(Default)]
pub(crate) struct Knowledge {
    saturation: Saturation,
    stated: Option<Stated>,
    failures: HashMap<(NodeId, Concept), Attempt>,
    /// The facts that all the cases of a union have.
    shared: HashMap<Concept, Vec<Concept>>,
}

impl Knowledge {
    /// For the theory with one more axiom.
    pub(crate) fn assuming(assumed: Inclusion) -> Self {
        let mut knowledge = Self::default();
        knowledge.saturation.assumed = Some(assumed);
        knowledge
    }
}

/// How hard a goal was tried.
#[derive(Clone, Copy)]
struct Attempt {
    facts: usize,
    distance: u8,
    is_nested: bool,
}

/// A named parent, or with a property, a relationship to a named term.
pub(crate) type NamedFact = (Option<Property>, Concept);

/// The work on one question.
pub(crate) struct Prover<'a> {
    model: &'a Model,
    context: Context<'a>,
    known: &'a mut Knowledge,
    /// Whether the goal is the condition of an axiom. Trying each such condition on the nodes that
    /// were made to try another would take time exponential in their number.
    is_nested: bool,
    distance: u8,
    depth: usize,
    searches_left: usize,
    was_cut: bool,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(model: &'a Model, context: Context<'a>, known: &'a mut Knowledge) -> Self {
        let (distance, searches_left) = (MAX_DISTANCE, MAX_SEARCHES);
        let (is_nested, was_cut) = (false, false);
        Self { model, context, known, is_nested, distance, depth: 0, searches_left, was_cut }
    }

    /// Whether a limit on work ended a search, so that what was not proved may still follow.
    pub(crate) fn was_cut(&self) -> bool {
        self.was_cut
    }

    pub(crate) fn proves(&mut self, axiom: &Axiom) -> Option<Reason> {
        let (theory, model, concepts) =
            (self.context.theory, self.model, &mut *self.context.concepts);
        match axiom {
            Axiom::SubClass(lower, upper) => self.is_within(*lower, *upper),
            Axiom::SubProperty(chain, upper) => {
                let least = Reason::Stated(concepts.id_of(*chain.first()?));
                if matches!(chain[..], [lower] if theory.properties.is_under(lower, *upper)) {
                    return Some(least);
                }
                // Nothing is known of this concept, so only the properties can lead to it.
                let end = concepts.of(Shape::Unknown(0));
                let (start, goal) = (concepts.along(chain, end), concepts.some(*upper, end));
                Some(self.is_within(start, goal)?.max(least))
            }
            Axiom::Broader(lower, upper) => {
                model.hierarchy().is_within(*lower, *upper).then_some(Reason::Stated(*lower))
            }
            Axiom::Expected { property, predicate, class } => {
                let expected = model.graph.objects(*property, *predicate);
                let expected =
                    Vec::from_iter(expected.map(|id| concepts.read(&Expr::of(&model.graph, id))));
                self.context.budget.spend(expected.len());
                let any = concepts.or(&expected);
                self.is_within(*class, any).map(|_| Reason::Property(*property))
            }
            _ if theory.others.binary_search(axiom).is_ok()
                && matches!(axiom, Axiom::Other(..)) =>
            {
                Some(Reason::GeneralAxiom)
            }
            Axiom::Other(..) => None,
            _ => {
                self.context.budget.scan(theory.others.len());
                self.has_time()?;
                theory.others.iter().find_map(|stated| self.is_implied_by(axiom, stated))
            }
        }
    }

    fn is_implied_by(&mut self, wanted: &Axiom, stated: &Axiom) -> Option<Reason> {
        let Context { theory, concepts, .. } = &self.context;
        let is_under =
            |lower: Property, upper: &Property| theory.properties.is_under(lower, *upper);
        match (wanted, stated) {
            (&Axiom::DisjointProperties(a, b), Axiom::DisjointProperties(c, d)) => {
                let ways = [(a, b), (b, a), (a.inverse(), b.inverse()), (b.inverse(), a.inverse())];
                let is_implied = ways.iter().any(|&(a, b)| is_under(a, c) && is_under(b, d));
                is_implied.then(|| Reason::Property(concepts.id_of(*c)))
            }
            (Axiom::AllDisjoint(members), Axiom::AllDisjoint(known)) => {
                let is_covered = |member| known.binary_search(member).is_ok();
                members.iter().all(is_covered).then_some(Reason::GeneralAxiom)
            }
            (Axiom::Key(class, properties), Axiom::Key(keyed, key))
                if key.iter().all(|property| properties.contains(property)) =>
            {
                let reason = concepts.name(*keyed).map_or(Reason::GeneralAxiom, Reason::Stated);
                self.is_within(*class, *keyed).map(|_| reason)
            }
            _ => None,
        }
    }

    pub(crate) fn is_within(&mut self, lower: Concept, upper: Concept) -> Option<Reason> {
        let Context { theory, concepts, budget } = &mut self.context;
        budget.spend(1);
        if lower == Concept::BOTTOM || upper == Concept::TOP {
            return Some(Reason::Given);
        }
        if !concepts.needs_search(upper) && self.known.saturation.assumed.is_none() {
            let stated = self.known.stated.get_or_insert_with(|| Stated::new(theory, concepts));
            match stated.answer(theory, concepts, Inclusion { lower, upper }) {
                Answer::Follows(reason) => return Some(reason),
                Answer::DoesNotFollow => return None,
                Answer::Open => {}
            }
        }
        let node = self.node(vec![lower]);
        self.holds(node, upper)
    }

    /// The named classes that the concept is under, and its relationships to named terms.
    pub(crate) fn named_facts(&mut self, concept: Concept) -> Vec<NamedFact> {
        let node = self.node(vec![concept]);
        let mut found: Vec<NamedFact> =
            self.names(node).into_iter().map(|name| (None, name)).collect();
        for (fact, value) in self.known.saturation[node].relationships.clone() {
            let property = self.context.concepts.restricted(fact);
            found.extend(self.names(value).into_iter().map(|name| (property, name)));
        }
        found
    }

    /// Whether a union or a search may tell more of the concept or its values. Only then can it
    /// matter what they are *not*.
    pub(crate) fn is_undecided(&mut self, concept: Concept) -> bool {
        let node = self.node(vec![concept]);
        let values = self.known.saturation[node].values.iter().flat_map(|links| &links.nodes);
        self.context.budget.spend(self.known.saturation[node].links.len());
        [&node].into_iter().chain(values).any(|&each| {
            self.open_unions(each).next().is_some() || !self.searchable(each).is_empty()
        })
    }

    /// The terms that a node is within, counting those that all cases of a union share.
    fn names(&mut self, node: NodeId) -> Vec<Concept> {
        self.search_around(node);
        let mut nodes = vec![node];
        for (union, _) in Vec::from_iter(self.open_unions(node)) {
            // A name must hold in each case that is possible, so one such case has them all.
            for case in self.context.concepts.parts(union).to_vec() {
                let case = self.extended(node, case);
                if self.meets(case, Concept::BOTTOM).is_none() {
                    nodes.push(case);
                    break;
                }
            }
        }
        let (concepts, terms) = (&self.context.concepts, self.model.terms());
        let facts = nodes.iter().flat_map(|&each| self.known.saturation[each].facts.keys());
        let mut names: Vec<_> =
            facts.filter_map(|&fact| Some((concepts.name(fact)?, fact))).collect();
        names.sort_unstable();
        names.dedup();
        self.context.budget.spend(names.len());
        names.retain(|&(id, _)| terms.is_iri(id) && !iri::is_reserved(terms.iri(id)));
        let names = names.into_iter().map(|(_, name)| name);
        names.filter(|&name| self.holds(node, name).is_some()).collect()
    }

    fn has_time(&mut self) -> Option<()> {
        self.was_cut |= self.context.budget.is_spent();
        (!self.context.budget.is_spent()).then_some(())
    }

    fn saturate(&mut self) {
        self.known.saturation.run(&mut self.context);
        self.has_time();
    }

    fn node(&mut self, seeds: Vec<Concept>) -> NodeId {
        self.context.budget.spend(seeds.len());
        let node = self.known.saturation.node(seeds);
        self.saturate();
        node
    }

    fn extended(&mut self, node: NodeId, seed: Concept) -> NodeId {
        let known = &self.known.saturation[node];
        if known.facts.get(&seed).is_some_and(|fact| !fact.is_built) {
            return node;
        }
        self.node([&known.seeds[..], &[seed]].concat())
    }

    fn value(&mut self, node: NodeId, property: Property, filler: Concept) -> NodeId {
        let value = self.known.saturation.value(&mut self.context, node, property, filler);
        self.saturate();
        value
    }

    fn reason(&self, node: NodeId, fact: Concept) -> Option<Reason> {
        self.known.saturation[node].facts.get(&fact).map(|fact| fact.reason)
    }

    fn expressions(&mut self, node: NodeId, passes: fn(&Shape) -> bool) -> Vec<Concept> {
        let all = &self.known.saturation[node].expressions;
        self.context.budget.scan(all.len());
        all.iter().copied().filter(|&fact| passes(&self.context.concepts[fact])).collect()
    }

    /// The unions of a node of which no case is known to hold.
    fn open_unions(&self, node: NodeId) -> impl Iterator<Item = (Concept, Reason)> {
        let known = &self.known.saturation[node];
        let is_open = |fact: &&Concept| {
            matches!(&self.context.concepts[**fact], Shape::Or(cases)
                if !cases.iter().any(|&case| known.has(case)))
        };
        known.expressions.iter().filter(is_open).map(|union| (*union, known.facts[union].reason))
    }

    /// The conditions of axioms of which a node lacks only parts that need a search.
    fn searchable(&self, node: NodeId) -> Vec<Concept> {
        let (saturation, concepts) = (&self.known.saturation, &self.context.concepts);
        let (known, assumed) = (&saturation[node], saturation.assumed.map(|axiom| axiom.lower));
        let is_searchable = |condition: &Concept| {
            let mut parts = concepts.conjuncts(condition).iter();
            parts.all(|&part| concepts.needs_search(part) || known.has(part))
        };
        let conditions = known.approached.iter().copied().filter(is_searchable);
        let assumed = assumed.filter(|&lower| concepts.name(lower).is_none());
        conditions.chain(assumed).filter(|&condition| !known.has(condition)).collect()
    }

    /// Searches for the facts that saturation has missed, on a node and all that it leads to.
    fn search_around(&mut self, node: NodeId) {
        let (mut open, mut due) = (vec![node], Vec::new());
        while let Some(next) = open.pop().filter(|_| !self.is_nested) {
            let known = self.known.saturation.node_mut(next);
            if std::mem::replace(&mut known.searched_at, known.facts.len()) != known.facts.len() {
                open.extend(known.relationships.iter().map(|&(_, value)| value));
                self.context.budget.scan(known.relationships.len() + 2 * known.approached.len());
                due.push(next);
            }
        }
        // What is found here serves all later questions, so it is not charged to this one.
        let question = (self.is_nested, self.distance, self.depth, self.searches_left);
        for &next in due.iter().rev() {
            (self.is_nested, self.distance, self.depth) = (true, MAX_DISTANCE - 1, 0);
            while self.has_time().is_some() && self.search_on(next) {}
            let known = self.known.saturation.node_mut(next);
            known.searched_at = known.facts.len();
        }
        (self.is_nested, self.distance, self.depth, self.searches_left) = question;
    }

    /// Tells whether the node gained a fact.
    fn search_on(&mut self, node: NodeId) -> bool {
        let before = self.known.saturation[node].facts.len();
        for (union, reason) in Vec::from_iter(self.open_unions(node)) {
            for fact in self.shared_by_cases(union) {
                self.learn(node, fact, reason);
            }
        }
        for condition in self.searchable(node) {
            self.searches_left = MAX_SEARCHES;
            if let Some(reason) = self.meets(node, condition) {
                self.learn(node, condition, reason);
            }
        }
        self.known.saturation[node].facts.len() > before
    }

    fn learn(&mut self, node: NodeId, fact: Concept, reason: Reason) {
        self.context.budget.spend(1);
        if !self.known.saturation[node].has(fact) {
            self.known.saturation.learn(node, fact, reason);
            self.saturate();
        }
    }

    fn shared_by_cases(&mut self, union: Concept) -> Vec<Concept> {
        if let Some(shared) = self.known.shared.get(&union) {
            return shared.clone();
        }
        let cases = self.context.concepts.parts(union).to_vec();
        let cases: Vec<NodeId> = cases.into_iter().map(|case| self.node(vec![case])).collect();
        let cases = cases.iter().map(|&case| &self.known.saturation[case]);
        let possible = Vec::from_iter(cases.filter(|case| !case.has(Concept::BOTTOM)));
        let mut shared = match possible.first() {
            Some(first) => first.facts.keys().copied().collect(),
            None => vec![Concept::BOTTOM],
        };
        shared.retain(|&fact| possible.iter().all(|case| case.has(fact)));
        // The order of a table differs from run to run.
        shared.sort_unstable();
        self.known.shared.insert(union, shared.clone());
        shared
    }

    /// Whether the goal holds of the node, if need be in each case of a union.
    fn holds(&mut self, node: NodeId, goal: Concept) -> Option<Reason> {
        self.search_around(node);
        if let Some(reason) = self.meets(node, goal) {
            return Some(reason);
        }
        // A refutation has gone through the cases already.
        let is_refuted = matches!(
            self.context.concepts[goal],
            Shape::Not(_) | Shape::Only(..) | Shape::AtMost(..)
        );
        let (union, reason) = self.open_unions(node).next().filter(|_| !is_refuted)?;
        self.deeper(|prover| {
            let cases = prover.context.concepts.parts(union).to_vec();
            cases.into_iter().try_fold(reason, |reason, case| {
                let case = prover.extended(node, case);
                let found =
                    prover.meets(case, Concept::BOTTOM).or_else(|| prover.holds(case, goal));
                Some(reason.max(found?))
            })
        })
    }

    fn deeper(&mut self, prove: impl FnOnce(&mut Self) -> Option<Reason>) -> Option<Reason> {
        self.has_time()?;
        if self.depth == MAX_DEPTH || self.searches_left == 0 {
            self.was_cut = true;
            return None;
        }
        (self.depth, self.searches_left) = (self.depth + 1, self.searches_left - 1);
        let reason = prove(self);
        self.depth -= 1;
        reason
    }

    /// Whether the goal holds of the node, without going through the cases of its unions.
    fn meets(&mut self, node: NodeId, goal: Concept) -> Option<Reason> {
        self.context.budget.spend(1);
        let (known, concepts) = (&self.known.saturation[node], &self.context.concepts);
        let fact = known.facts.get(&goal).copied();
        match (&concepts[goal], fact) {
            // The link gives a better reason than the value that offered the fact.
            (Shape::AtLeast(..), Some(fact)) if fact.is_built && !self.is_nested => {
                self.deeper(|prover| prover.search(node, goal)).or(Some(fact.reason))
            }
            (_, Some(fact)) => Some(fact.reason),
            (Shape::Class(_) | Shape::Facet(..), _) if concepts.needs_search(goal) => {
                let is_narrower = |fact: Concept| {
                    data_range::is_within(&concepts.terms, &concepts[fact], &concepts[goal])
                };
                self.context.budget.spend(known.facts.len());
                let narrower = known.facts.iter().filter(|(fact, _)| is_narrower(**fact));
                narrower.map(|(_, fact)| fact.reason).min()
            }
            (Shape::Class(_) | Shape::One(_) | Shape::Unknown(_), _) => None,
            (Shape::And(operands), _) => operands
                .clone()
                .iter()
                .try_fold(Reason::Given, |reason, &each| Some(reason.max(self.meets(node, each)?))),
            _ => self.try_once(node, goal),
        }
    }

    /// Searches, unless as hard a search for the same has failed.
    fn try_once(&mut self, node: NodeId, goal: Concept) -> Option<Reason> {
        let facts = self.known.saturation[node].facts.len();
        let (distance, is_nested) = (self.distance, self.is_nested);
        let is_as_hard = |failed: &Attempt| {
            failed.facts == facts && failed.distance >= distance && (is_nested || !failed.is_nested)
        };
        if self.known.failures.get(&(node, goal)).is_some_and(is_as_hard) {
            return None;
        }
        let reason = self.deeper(|prover| prover.search(node, goal));
        if reason.is_none() && !self.was_cut {
            self.known.failures.insert((node, goal), Attempt { facts, distance, is_nested });
        }
        reason
    }

    /// Proves a goal that needs other nodes.
    fn search(&mut self, node: NodeId, goal: Concept) -> Option<Reason> {
        let properties = &self.context.theory.properties;
        match self.context.concepts[goal].clone() {
            Shape::Bottom => self.contradiction(node),
            Shape::HasSelf(wanted) => {
                let loops = self.expressions(node, |shape| matches!(shape, Shape::HasSelf(_)));
                let is_fitting = |own: Property| {
                    properties.is_under(own, wanted) || properties.is_under(own.inverse(), wanted)
                };
                let concepts = &self.context.concepts;
                let found =
                    loops.into_iter().find(|&own| concepts.restricted(own).is_some_and(is_fitting));
                self.reason(node, found?)
            }
            Shape::AtLeast(1, property, filler) => self.has_value(node, property, filler),
            Shape::AtLeast(count, property, filler) => {
                self.has_values(node, count, property, filler)
            }
            Shape::Or(cases) => (cases.iter().find_map(|&case| self.meets(node, case)))
                .or_else(|| self.refute(node, goal)),
            // All the definitions that limit one property can then share their nodes.
            Shape::Only(property, allowed) if self.is_nested && allowed != Concept::BOTTOM => {
                let (value, none) = (
                    self.value(node, property, Concept::TOP),
                    self.context.concepts.only(property, Concept::BOTTOM),
                );
                self.holds(value, allowed).or_else(|| self.meets(node, none))
            }
            _ => self.refute(node, goal),
        }
    }

    /// Proves a goal by showing that its opposite is contradictory.
    fn refute(&mut self, node: NodeId, goal: Concept) -> Option<Reason> {
        let opposite = self.context.concepts.negated(goal);
        let opposite = self.extended(node, opposite);
        self.holds(opposite, Concept::BOTTOM)
    }

    fn has_value(&mut self, node: NodeId, wanted: Property, goal: Concept) -> Option<Reason> {
        let (known, properties) = (&self.known.saturation[node], &self.context.theory.properties);
        let fitting =
            known.values.iter().filter(|links| properties.is_under(links.property, wanted));
        let links =
            fitting.flat_map(|links| links.nodes.iter().map(|&value| (links.property, value)));
        Vec::from_iter(links).into_iter().find_map(|link| {
            self.has_time()?;
            let of_value = self.holds(link.1, goal)?;
            Some(through(self.known.saturation[node].links[&link].reason, of_value))
        })
    }

    fn has_values(
        &mut self,
        node: NodeId,
        count: u64,
        wanted: Property,
        goal: Concept,
    ) -> Option<Reason> {
        let relationships = self.known.saturation[node].relationships.clone();
        self.context.budget.scan(relationships.len());
        relationships.into_iter().find_map(|(fact, value)| {
            let Shape::AtLeast(own, property, _) = self.context.concepts[fact] else { return None };
            (own >= count && self.context.theory.properties.is_under(property, wanted))
                .then_some(())?;
            let of_value = self.holds(value, goal)?;
            Some(through(self.reason(node, fact)?, of_value))
        })
    }

    /// Looks for a contradiction that saturation does not see: in a count or a datatype, or in all
    /// the cases of a value.
    fn contradiction(&mut self, node: NodeId) -> Option<Reason> {
        let distance = self.distance;
        self.distance = distance.saturating_sub(1);
        let denials =
            self.expressions(node, |shape| matches!(shape, Shape::Not(_) | Shape::AtMost(..)));
        let mut found = denials.into_iter().find_map(|fact| {
            let is_local = matches!(self.context.concepts[fact], Shape::Not(_));
            let opposite = self.context.concepts.negated(fact);
            let other = (is_local || distance > 0).then(|| self.meets(node, opposite))??;
            Some(self.reason(node, fact)?.max(other))
        });
        if found.is_none() && distance > 0 {
            let relationships = self.known.saturation[node].relationships.clone();
            found = relationships.into_iter().find_map(|(fact, value)| {
                self.has_time()?;
                let other = self.holds(value, Concept::BOTTOM)?;
                Some(self.reason(node, fact)?.max(other))
            });
        }
        self.distance = distance;
        found
    }
}

/// The reason for a fact about a value, from the reasons for the link and for what the value is.
fn through(of_link: Reason, of_value: Reason) -> Reason {
    let is_plain = matches!(of_value, Reason::Stated(_)) && of_link != Reason::Given;
    if is_plain { of_link } else { of_link.max(of_value) }
}
