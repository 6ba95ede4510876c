//! The constraints that an added inference brings with it.
//!
//! Putting `Cat` under `Mammal` only adds facts. But if `Mammal` is disjoint with `Fish`, data
//! about a cat that is a fish was allowed and now is not.

use super::narrowing;
use super::rejection::is_new;
use super::verdict::Outcome;
use super::versions::Versions;
use crate::change::Value;
use crate::detect::draft::Consequence;
use crate::detect::entailment::{Axiom, Concept, Effort, Force, Property, Reason, Rule};
use crate::graph::{Side, iri};

/// At most so many of the constraints on one property or class are tried.
const MAX_LIMITERS: usize = 32;

pub(super) fn through_inference(versions: &Versions<'_>, inference: &Axiom) -> Outcome {
    if !versions.theory(Side::New).has_constraints() {
        return Outcome::Harmless(None);
    }
    let sharpened = without_impossible_cases(versions, inference);
    let inference = sharpened.as_ref().unwrap_or(inference);
    let own = match inference {
        Axiom::SubClass(individual @ Concept::One(_), _) => contradiction(versions, individual),
        Axiom::SubClass(lower, upper) => of_class(versions, lower, upper),
        Axiom::SubProperty(chain, upper) => of_property(versions, chain, *upper),
        _ => None,
    };
    let of_others = || {
        let Rule { condition, conclusion } = narrowing::new_constraint(versions, inference)?;
        Some(now_restricted(versions, &condition, &conclusion))
    };
    match own.or_else(of_others) {
        Some(consequence) => Outcome::Breaking(Some(consequence)),
        None => Outcome::Harmless(None),
    }
}

/// A union says more of a class that cannot be in some of its cases.
fn without_impossible_cases(versions: &Versions<'_>, inference: &Axiom) -> Option<Axiom> {
    let Axiom::SubClass(lower, Concept::Or(cases)) = inference else { return None };
    (cases.len() <= MAX_LIMITERS).then_some(())?;
    let is_possible = |case: &&Concept| !versions.is_within(Side::New, lower, &case.negated());
    let possible: Vec<Concept> = cases.iter().filter(is_possible).cloned().collect();
    (!possible.is_empty()).then(|| Axiom::SubClass(lower.clone(), Concept::or(possible)))
}

fn contradiction(versions: &Versions<'_>, individual: &Concept) -> Option<Consequence> {
    versions.follows(Side::New, &Axiom::SubClass(individual.clone(), Concept::Bottom))?;
    let term = versions.step.value(individual.name()?);
    is_new(versions, individual, &Concept::Bottom)
        .then(|| Consequence::about("What is stated of {term} is now contradictory", term))
}

fn of_class(versions: &Versions<'_>, lower: &Concept, upper: &Concept) -> Option<Consequence> {
    let step = versions.step;
    // A constraint that the class inherited before is judged where it is stated.
    let was_inherited = |reason: Reason| match (lower, reason) {
        (&Concept::Class(class), Reason::Stated(source)) => {
            let [class, source] = [class, source].map(|id| step.name_on(id, Side::Old));
            step.old.hierarchy().is_within(class, source)
        }
        _ => lower.name().is_none() && is_from_genus(versions, lower, reason),
    };
    let mut prover = versions.prover(Side::New, Effort::Stated);
    let mut candidates = Vec::new();
    for (fact, reason) in prover.facts_of(upper) {
        match fact {
            _ if was_inherited(*reason) => {}
            Concept::AtLeast(_, property, filler) => {
                candidates.extend(limits_met(versions, lower, *property, filler))
            }
            // A limit that holds of everything is no news about this class.
            Concept::AtMost(..) if matches!(reason, Reason::Property(_)) => {}
            Concept::Not(inner)
                if matches!(**inner, Concept::HasSelf(_))
                    && matches!(reason, Reason::Property(_)) => {}
            // What every case of a union rules out is ruled out.
            Concept::Or(cases) if Force::of(fact) == Force::Inference => {
                candidates.extend(shared_constraints(versions, fact, cases))
            }
            Concept::And(_) => {}
            _ if *reason == Reason::Given || Force::of(fact) == Force::Inference => {}
            _ => candidates.push(fact.clone()),
        }
    }
    // A constraint that an old parent has only now gained is judged there.
    let is_old_parent =
        upper.name().is_some_and(|parent| step.old.has(step.name_on(parent, Side::Old)));
    let is_brought = |constraint: &Concept| {
        let is_news_of_parent = || {
            is_old_parent
                && versions.is_within(Side::New, upper, constraint)
                && is_new(versions, upper, constraint)
        };
        is_new(versions, lower, constraint) && !is_news_of_parent()
    };
    let constraint = candidates.into_iter().find(is_brought)?;
    Some(now_restricted(versions, lower, &constraint))
}

fn shared_constraints(versions: &Versions<'_>, union: &Concept, cases: &[Concept]) -> Vec<Concept> {
    let mut prover = versions.prover(Side::New, Effort::Stated);
    let mut shared = Vec::new();
    for case in cases.iter().take(MAX_LIMITERS) {
        let facts = prover.facts_of(case).iter().map(|(fact, _)| fact.clone());
        shared.extend(facts.filter(|fact| Force::of(fact) == Force::Constraint).take(MAX_LIMITERS));
    }
    shared.retain(|constraint| versions.is_within(Side::New, union, constraint));
    shared
}

fn now_restricted(versions: &Versions<'_>, lower: &Concept, constraint: &Concept) -> Consequence {
    let shown = |concept: &Concept| Value::of_expression(&concept.manchester(versions.step.terms));
    let (wording, other) = match constraint {
        Concept::Bottom => ("{term} can no longer have instances", constraint),
        Concept::Not(other) => ("{term} is now disjoint with {other}", &**other),
        _ => ("{term} is now restricted to {other}", constraint),
    };
    let terms = vec![("term", shown(lower)), ("other", shown(other))];
    Consequence { wording: wording.to_owned(), terms }
}

/// Whether a fact comes from a class that an operand of the intersection was already under.
fn is_from_genus(versions: &Versions<'_>, intersection: &Concept, reason: Reason) -> bool {
    let (step, Reason::Stated(source)) = (versions.step, reason) else { return false };
    let mut genera = intersection.conjuncts().iter().filter_map(Concept::name);
    genera.any(|genus| {
        let [genus, source] = [genus, source].map(|id| step.name_on(id, Side::Old));
        step.old.hierarchy().is_within(genus, source)
    })
}

/// The constraints that arise where a new value of a property meets a limit on its values.
fn limits_met(
    versions: &Versions<'_>,
    class: &Concept,
    property: Property,
    filler: &Concept,
) -> Vec<Concept> {
    let (terms, theory) = (versions.step.terms, versions.theory(Side::New));
    let limiters = theory.limiters_of(property).take(MAX_LIMITERS);
    let mut candidates: Vec<Concept> = limiters.map(Concept::negated).collect();
    if !candidates.is_empty() {
        // If the new value must be the only one, no value can be what it is not.
        let mut prover = versions.prover(Side::New, Effort::Stated);
        let excludes_values = |fact: &&Concept| match fact {
            Concept::Class(id) => iri::is_reserved(terms.iri(*id)),
            Concept::One(id) => terms.is_literal(*id),
            _ => matches!(fact, Concept::Not(_)),
        };
        let of_value = prover.facts_of(filler).iter().map(|(fact, _)| fact);
        let of_value = of_value.filter(excludes_values).take(MAX_LIMITERS);
        candidates.extend(of_value.map(|fact| Concept::only(property, fact.clone())));
    }
    if theory.has_limiters() || versions.is_thorough() {
        candidates.insert(0, Concept::Bottom);
    }
    candidates.dedup();
    candidates.retain(|candidate| versions.is_within(Side::New, class, candidate));
    candidates
}

/// A property takes on the domains, ranges and limits of one that it is put under.
fn of_property(
    versions: &Versions<'_>,
    chain: &[Property],
    upper: Property,
) -> Option<Consequence> {
    let (terms, theory) = (versions.step.terms, versions.theory(Side::New));
    let backwards: Vec<Property> = chain.iter().rev().map(|link| link.inverse()).collect();
    for (path, end) in [(chain, upper), (&backwards[..], upper.inverse())] {
        let start = Concept::along(path, Concept::Top);
        let mut domains = theory.domains_of(end).map(|domain| match (domain, path) {
            (Concept::AtMost(count, _, counted), &[own]) => {
                Concept::AtMost(*count, own, counted.clone())
            }
            (Concept::Not(inner), &[own]) if matches!(**inner, Concept::HasSelf(_)) => {
                Concept::HasSelf(own).negated()
            }
            _ => domain.clone(),
        });
        if let Some(domain) = domains.find(|domain| is_new(versions, &start, domain)) {
            let first = path.first()?;
            let side = if first.is_inverse { "values" } else { "subjects" };
            let within = if path.len() > 1 { " in such a chain" } else { "" };
            let other = Value::of_expression(&domain.manchester(terms));
            return Some(Consequence {
                wording: format!("The {side} of {{term}}{within} are now restricted to {{other}}"),
                terms: vec![("term", versions.step.value(first.id)), ("other", other)],
            });
        }
        if let Some(consequence) = limit_on_path(versions, path, end) {
            return Some(consequence);
        }
    }
    None
}

/// A limit that some class puts on a property, and that now bears on a path under that property.
fn limit_on_path(versions: &Versions<'_>, path: &[Property], end: Property) -> Option<Consequence> {
    let limits = versions.theory(Side::New).limits_of(end);
    let mut of_classes = limits.filter(|limit| limit.condition != Concept::Top).take(MAX_LIMITERS);
    of_classes.find_map(|limit| {
        let narrowed = match (&limit.conclusion, path) {
            (Concept::Only(_, allowed), _) => Concept::along(path, allowed.negated()).negated(),
            (Concept::AtMost(count, _, counted), &[own]) => {
                Concept::AtMost(*count, own, counted.clone())
            }
            _ => return None,
        };
        is_new(versions, &limit.condition, &narrowed)
            .then(|| now_restricted(versions, &limit.condition, &narrowed))
    })
}
