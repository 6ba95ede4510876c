//! What no longer follows once an axiom is deleted.

use foldhash::HashSet;

use super::verdict::Outcome;
use super::versions::Versions;
use crate::change::Value;
use crate::detect::draft::Consequence;
use crate::detect::entailment::{Axiom, Concept, Effort, Theory};
use crate::detect::step::Step;
use crate::graph::{Id, Side};
use crate::prose;

/// Past so many descendants, they are not counted further.
const MAX_COUNTED: usize = 1000;
/// At most so many terms are searched for facts that rested on one deleted constraint.
const MAX_SEARCHED: usize = 1000;

/// A link from a named term to a named parent.
pub(super) struct Edge {
    pub(super) lower: Id,
    pub(super) upper: Id,
}

pub(super) fn edge(axiom: &Axiom) -> Option<Edge> {
    match axiom {
        &Axiom::SubClass(Concept::Class(lower), Concept::Class(upper))
        | &Axiom::Broader(lower, upper) => Some(Edge { lower, upper }),
        Axiom::SubProperty(chain, upper) => match chain[..] {
            [lower] if !lower.is_inverse && !upper.is_inverse => {
                Some(Edge { lower: lower.id, upper: upper.id })
            }
            _ => None,
        },
        _ => None,
    }
}

/// Says who has lost a parent, if that is what the axiom gave.
pub(super) fn describe(step: &Step<'_>, axiom: &Axiom) -> Option<Consequence> {
    let Edge { lower, upper } = edge(axiom)?;
    let (before, after) = (step.old.hierarchy(), step.new.hierarchy());
    let descendants: Vec<Id> = after.descendants(lower).take(MAX_COUNTED).collect();
    let at_least = if descendants.len() == MAX_COUNTED { "at least " } else { "" };
    let has_lost_it = |&&id: &&Id| {
        !after.is_within(id, upper)
            && before.is_within(step.name_on(id, Side::Old), step.name_on(upper, Side::Old))
    };
    let who = match descendants.iter().filter(has_lost_it).count() {
        0 => "{term} is".to_owned(),
        count => format!("{{term}} and {at_least}{} are", prose::counted(count, "descendant")),
    };
    Some(Consequence {
        wording: format!("{who} no longer under {{parent}}"),
        terms: vec![("term", step.value(lower)), ("parent", step.value(upper))],
    })
}

/// Deleting a constraint allows more data, which is harmless. But a parent or a relationship may
/// have rested on it: if `Cat` eats something, the domain of `eats` is a parent of `Cat`.
pub(super) fn through_constraint(versions: &Versions<'_>, constraint: &Axiom) -> Outcome {
    let harmless = Outcome::Harmless(Some(Consequence::plain("It only allows more data")));
    let Axiom::SubClass(lower, upper) = constraint else { return harmless };
    let affected = affected_terms(versions, lower, upper);
    let restored = Theory::of_axiom(constraint.clone());
    for term in affected.iter().take(MAX_SEARCHED) {
        if let Some(fact) = lost_fact(versions, term, &restored) {
            let terms = versions.step.terms;
            let verb = if matches!(term, Concept::One(_)) { "an instance of" } else { "under" };
            let term = term.name().map(|id| ("term", versions.step.value(id)));
            let fact = ("fact", Value::of_expression(&fact.manchester(terms)));
            return Outcome::Breaking(Some(Consequence {
                wording: format!("{{term}} is no longer {verb} {{fact}}"),
                terms: term.into_iter().chain([fact]).collect(),
            }));
        }
    }
    if affected
        .iter()
        .take(MAX_SEARCHED)
        .any(|term| had_to_share_values(versions, term, lower, upper))
    {
        let why = "A term needs more values than it allowed, so what follows of them may be lost";
        return Outcome::Breaking(Some(Consequence::plain(why)));
    }
    if affected.len() > MAX_SEARCHED && matches!(upper, Concept::Only(..)) {
        let why = "Too many terms use it to show that none loses a parent or a relationship";
        return Outcome::Breaking(Some(Consequence::plain(why)));
    }
    harmless
}

/// Whether a greatest cardinality made some of a term's values coincide, or kept them out of the
/// class that it counts, in a way that the prover does not follow. It follows a plain `max 1`,
/// unless the one value of a value has to be the term itself.
fn had_to_share_values(
    versions: &Versions<'_>,
    term: &Concept,
    lower: &Concept,
    limit: &Concept,
) -> bool {
    let Concept::AtMost(most, limited, counted) = limit else { return false };
    let theory = versions.theory(Side::New);
    let facts_of = |concept: &Concept| -> Vec<Concept> {
        let mut prover = versions.prover(Side::New, Effort::Stated);
        prover.facts_of(concept).iter().map(|(fact, _)| fact.clone()).collect()
    };
    let needed = |concept: &Concept| -> u64 {
        let count = |fact: &Concept| match fact {
            Concept::AtLeast(count, property, _) if theory.is_under(*property, *limited) => *count,
            _ => 0,
        };
        facts_of(concept).iter().map(count).sum()
    };
    let is_limited = |concept: &Concept| versions.is_within(Side::Old, concept, lower);
    let leads_back = |fact: &Concept| {
        matches!(fact, Concept::AtLeast(_, property, value)
            if theory.is_under(property.inverse(), *limited) && needed(value) >= *most && is_limited(value))
    };
    let is_plain = *most == 1 && **counted == Concept::Top;
    (!is_plain && needed(term) > *most && is_limited(term)) || facts_of(term).iter().any(leads_back)
}

/// The classes and individuals that a constraint bears on, the nearest first.
fn affected_terms(versions: &Versions<'_>, lower: &Concept, upper: &Concept) -> Vec<Concept> {
    let theory = versions.theory(Side::New);
    let mut found: Vec<Concept> = lower.name().map(|_| lower.clone()).into_iter().collect();
    let mut seen: HashSet<Concept> = found.iter().cloned().collect();
    let mut open = match upper {
        Concept::Only(property, _) | Concept::AtMost(_, property, _) if *lower == Concept::Top => {
            vec![property.id]
        }
        Concept::Not(other) => [lower.signature(), other.signature()].concat(),
        _ => lower.signature(),
    };
    let mut next = 0;
    while let Some(&term) = open.get(next).filter(|_| found.len() <= MAX_SEARCHED) {
        for user in theory.users_of(term).iter().filter(|&user| seen.insert(user.clone())) {
            found.push(user.clone());
            // What a domain or range gave to a term's descendants, it gave to that term.
            open.extend(user.name().filter(|_| *lower != Concept::Top));
        }
        next += 1;
    }
    found.retain(|term| term.name().is_some_and(|id| versions.step.terms.is_iri(id)));
    found
}

/// A fact about the term that followed before, does not now, and would with the constraint back.
fn lost_fact(versions: &Versions<'_>, term: &Concept, restored: &Theory) -> Option<Concept> {
    // There is no one goal to focus on, so a large step goes by what is stated.
    let effort = if versions.is_thorough() { Effort::Classified } else { Effort::Stated };
    let prover = || versions.prover(Side::New, effort);
    let kept: HashSet<Concept> = prover().parents_and_relationships(term).into_iter().collect();
    let with_constraint = prover().assuming(restored).parents_and_relationships(term);
    with_constraint.into_iter().find(|fact| {
        !kept.contains(fact)
            && !versions.is_within(Side::New, term, fact)
            && versions.is_within(Side::Old, term, fact)
    })
}
