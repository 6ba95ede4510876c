//! The constraints that an added inference brings with it.
//!
//! Putting `Cat` under `Mammal` only adds facts. But if `Mammal` is disjoint with `Fish`, data
//! about a cat that is a fish was allowed and now is not.

use super::narrowing;
use super::rejection::is_new;
use super::versions::Versions;
use crate::detect::draft::Consequence;
use crate::graph::{Side, iri};
use crate::logic::{Axiom, Concept, Force, Inclusion, Property, Reason, Shape};

/// At most so many of the constraints on one property or class are tried.
const MAX_LIMITERS: usize = 32;

/// Tells of one constraint that the inference brings, if it brings any.
pub(super) fn through_inference(
    versions: &mut Versions<'_>,
    inference: &Axiom,
) -> Option<Consequence> {
    if versions.constraints().is_empty() {
        return None;
    }
    let of_others = match *inference {
        Axiom::SubClass(lower, upper) => {
            // No old data is about a new term that nothing old depends on.
            (versions.in_old_data(lower) != Concept::BOTTOM).then_some(())?;
            let upper = without_impossible_cases(versions, lower, upper);
            let (inference, gained) =
                (Inclusion { lower, upper }, versions.facts_gained(lower, upper));
            let own = match versions.concepts[lower] {
                Shape::One(_) => contradiction(versions, lower),
                _ => of_class(versions, inference, &gained),
            };
            if own.is_some() {
                return own;
            }
            narrowing::of_class(versions, inference, &gained)
        }
        Axiom::SubProperty(ref chain, upper) => match of_property(versions, chain, upper) {
            None => narrowing::of_property(versions, chain, upper),
            own => return own,
        },
        _ => None,
    };
    of_others.map(|Inclusion { lower, upper }| now_restricted(versions, lower, upper))
}

/// A union says more of a class that cannot be in some of its cases.
fn without_impossible_cases(
    versions: &mut Versions<'_>,
    lower: Concept,
    upper: Concept,
) -> Concept {
    let mut cases = versions.concepts.disjuncts(&upper).to_vec();
    if (2..=MAX_LIMITERS).contains(&cases.len()) {
        cases.retain(|&case| {
            let others = versions.concepts.negated(case);
            !versions.is_within(Side::New, lower, others)
        });
    }
    if cases.is_empty() { upper } else { versions.concepts.or(&cases) }
}

fn contradiction(versions: &mut Versions<'_>, individual: Concept) -> Option<Consequence> {
    let term = versions.concepts.name(individual)?;
    let wording = "What is stated of {term} is now contradictory";
    (versions.is_within(Side::New, individual, Concept::BOTTOM)
        && is_new(versions, individual, Concept::BOTTOM))
    .then(|| Consequence::about(wording, versions.step.value(term)))
}

fn of_class(
    versions: &mut Versions<'_>,
    Inclusion { lower, upper }: Inclusion,
    gained: &[(Concept, Reason)],
) -> Option<Consequence> {
    // A constraint that an old parent has only now gained is judged there.
    let step = versions.step;
    let is_old_parent = (versions.concepts.name(upper))
        .is_some_and(|parent| step.old.has(step.name_on(parent, Side::Old)));
    gained.iter().find_map(|&(fact, reason)| {
        let constraint =
            constraints_in(versions, lower, fact, reason).into_iter().find(|&constraint| {
                is_new(versions, lower, constraint)
                    && !(is_old_parent
                        && versions.is_within(Side::New, upper, constraint)
                        && is_new(versions, upper, constraint))
            })?;
        Some(now_restricted(versions, lower, constraint))
    })
}

/// The constraints that a class comes under by gaining one fact.
fn constraints_in(
    versions: &mut Versions<'_>,
    class: Concept,
    fact: Concept,
    reason: Reason,
) -> Vec<Concept> {
    let concepts = &versions.concepts;
    let (is_inference, is_of_property) =
        (concepts.force(fact) == Force::Inference, matches!(reason, Reason::Property(_)));
    match concepts[fact] {
        Shape::AtLeast(_, property, filler) => limits_met(versions, class, property, filler),
        // A limit that holds of everything is no news about this class.
        Shape::AtMost(..) if is_of_property => Vec::new(),
        Shape::Not(inner) if is_of_property && concepts.restricted(inner).is_some() => Vec::new(),
        // What every case of a union rules out is ruled out.
        Shape::Or(_) if is_inference => shared_constraints(versions, fact),
        Shape::And(_) => Vec::new(),
        _ if reason == Reason::Given || is_inference => Vec::new(),
        _ => vec![fact],
    }
}

fn shared_constraints(versions: &mut Versions<'_>, union: Concept) -> Vec<Concept> {
    let mut shared = Vec::new();
    for case in versions.concepts.parts(union).to_vec().into_iter().take(MAX_LIMITERS) {
        let facts = versions.stated_facts(case).into_iter();
        let own = facts.filter(|&fact| versions.concepts.force(fact) == Force::Constraint);
        shared.extend(Vec::from_iter(own.take(MAX_LIMITERS).filter(|fact| !shared.contains(fact))));
    }
    shared.retain(|&constraint| versions.is_within(Side::New, union, constraint));
    shared
}

fn now_restricted(versions: &Versions<'_>, lower: Concept, constraint: Concept) -> Consequence {
    let (wording, other) = match versions.concepts[constraint] {
        Shape::Bottom => ("{term} can no longer have instances", constraint),
        Shape::Not(other) => ("{term} is now disjoint with {other}", other),
        _ => ("{term} is now restricted to {other}", constraint),
    };
    let terms = vec![("term", versions.shown(lower)), ("other", versions.shown(other))];
    Consequence { wording: wording.to_owned(), terms }
}

/// The constraints that arise where a new value of a property meets a limit on its values.
fn limits_met(
    versions: &mut Versions<'_>,
    class: Concept,
    property: Property,
    filler: Concept,
) -> Vec<Concept> {
    let (terms, constraints) = (versions.step.terms, versions.constraints());
    let limits = constraints.limits_of(property).take(MAX_LIMITERS);
    let mut candidates = Vec::from_iter(limits.map(|limit| versions.concepts.negated(limit.lower)));
    if !candidates.is_empty() {
        // If the new value must be the only one, no value can be what it is not.
        let mut of_value = versions.stated_facts(filler);
        of_value.retain(|&fact| match versions.concepts[fact] {
            Shape::Class(id) => iri::is_reserved(terms.iri(id)),
            Shape::One(id) => terms.is_literal(id),
            ref shape => matches!(shape, Shape::Not(_)),
        });
        of_value.truncate(MAX_LIMITERS);
        candidates.extend(of_value.into_iter().map(|fact| versions.concepts.only(property, fact)));
    }
    if constraints.has_limits() || versions.is_thorough {
        candidates.insert(0, Concept::BOTTOM);
    }
    candidates.dedup();
    candidates.retain(|&candidate| versions.is_within(Side::New, class, candidate));
    candidates
}

/// A property takes on the domains, ranges and limits of one that it is put under.
fn of_property(
    versions: &mut Versions<'_>,
    chain: &[Property],
    upper: Property,
) -> Option<Consequence> {
    let backwards: Vec<Property> = chain.iter().rev().map(|link| link.inverse()).collect();
    [(chain, upper), (&backwards[..], upper.inverse())].into_iter().find_map(|(path, end)| {
        domain_on_path(versions, path, end).or_else(|| limit_on_path(versions, path, end))
    })
}

fn domain_on_path(
    versions: &mut Versions<'_>,
    path: &[Property],
    end: Property,
) -> Option<Consequence> {
    let (theory, start) = (versions.theory(Side::New), versions.concepts.along(path, Concept::TOP));
    let domain = theory.domains(end).find_map(|(domain, _)| {
        let concepts = &mut versions.concepts;
        let domain = match (&concepts[domain], path) {
            (&Shape::AtMost(count, _, counted), &[own]) => concepts.at_most(count, own, counted),
            (&Shape::Not(inner), &[own]) if concepts.restricted(inner).is_some() => {
                concepts.not_self(own)
            }
            _ => domain,
        };
        is_new(versions, start, domain).then_some(domain)
    })?;
    let first = *path.first()?;
    let side = if first.is_inverse() { "values" } else { "subjects" };
    let within = if path.len() > 1 { " in such a chain" } else { "" };
    let term = versions.step.value(versions.concepts.id_of(first));
    Some(Consequence {
        wording: format!("The {side} of {{term}}{within} are now restricted to {{other}}"),
        terms: vec![("term", term), ("other", versions.shown(domain))],
    })
}

/// A limit that some class puts on a property, and that now bears on a path under that property.
fn limit_on_path(
    versions: &mut Versions<'_>,
    path: &[Property],
    end: Property,
) -> Option<Consequence> {
    let constraints = versions.constraints();
    let of_classes = constraints.limits_of(end).filter(|limit| limit.lower != Concept::TOP);
    of_classes.take(MAX_LIMITERS).find_map(|limit| {
        let concepts = &mut versions.concepts;
        let narrowed = match (&concepts[limit.upper], path) {
            (&Shape::Only(_, allowed), _) => {
                path.iter().rev().fold(allowed, |rest, &link| concepts.only(link, rest))
            }
            (&Shape::AtMost(count, _, counted), &[own]) => concepts.at_most(count, own, counted),
            _ => return None,
        };
        is_new(versions, limit.lower, narrowed)
            .then(|| now_restricted(versions, limit.lower, narrowed))
    })
}
