//! What no longer follows once an axiom is deleted.

use foldhash::HashSet;

use super::versions::Versions;
use crate::detect::draft::Consequence;
use crate::graph::{Id, Side};
use crate::logic::{Axiom, Concept, Concepts, Inclusion, Knowledge, NamedFact, Shape};
use crate::prose;

/// Past so many descendants, they are not counted further.
const MAX_COUNTED: usize = 1000;
/// A step that has counted more for each of its changes goes on with this limit.
const MAX_COUNTED_ON_AVERAGE: usize = 50;
/// At most so many terms are searched for facts that rested on one deleted constraint.
const MAX_SEARCHED: usize = 1000;

/// A link from a named term to a named parent.
pub(super) struct Edge {
    pub(super) lower: Id,
    pub(super) upper: Id,
}

pub(super) fn edge(concepts: &Concepts, axiom: &Axiom) -> Option<Edge> {
    match *axiom {
        Axiom::SubClass(lower, upper) => match (&concepts[lower], &concepts[upper]) {
            (&Shape::Class(lower), &Shape::Class(upper)) => Some(Edge { lower, upper }),
            _ => None,
        },
        Axiom::Broader(lower, upper) => Some(Edge { lower, upper }),
        Axiom::SubProperty(ref chain, upper) => match chain[..] {
            [lower] if !lower.is_inverse() && !upper.is_inverse() => {
                Some(Edge { lower: concepts.id_of(lower), upper: concepts.id_of(upper) })
            }
            _ => None,
        },
        _ => None,
    }
}

/// Says who has lost a parent, if that is what the axiom gave.
pub(super) fn describe(versions: &mut Versions<'_>, axiom: &Axiom) -> Option<Consequence> {
    let (step, Edge { lower, upper }) = (versions.step, edge(&versions.concepts, axiom)?);
    let (before, after) = (step.old.hierarchy(), step.new.hierarchy());
    let allowance = MAX_COUNTED_ON_AVERAGE * (MAX_COUNTED + versions.changes);
    let most = if versions.counted < allowance { MAX_COUNTED } else { MAX_COUNTED_ON_AVERAGE };
    let descendants: Vec<Id> = after.descendants(lower).take(most).collect();
    versions.counted += descendants.len();
    versions.budget.scan(descendants.len());
    let at_least = if descendants.len() == most { "at least " } else { "" };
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
pub(super) fn through_constraint(
    versions: &mut Versions<'_>,
    axiom: &Axiom,
) -> Option<Consequence> {
    let &Axiom::SubClass(lower, upper) = axiom else { return None };
    let constraint = Inclusion { lower, upper };
    let mut affected = affected_terms(versions, constraint);
    let are_too_many = affected.len() > MAX_SEARCHED;
    affected.truncate(MAX_SEARCHED);
    let mut restored = Knowledge::assuming(constraint);
    for &term in &affected {
        versions.spend(1).then_some(())?;
        if let Some(fact) = lost_fact(versions, term, upper, &mut restored) {
            let is_individual = matches!(versions.concepts[term], Shape::One(_));
            let verb = if is_individual { "an instance of" } else { "under" };
            let term = ("term", versions.step.value(versions.concepts.name(term)?));
            return Some(Consequence {
                wording: format!("{{term}} is no longer {verb} {{fact}}"),
                terms: vec![term, ("fact", versions.shown(fact))],
            });
        }
    }
    if affected.iter().any(|&term| had_to_share_values(versions, term, constraint)) {
        let why = "A term needs more values than it allowed, so what follows of them may be lost";
        return Some(Consequence::plain(why));
    }
    let why = "Too many terms use it to show that none loses a parent or a relationship";
    (are_too_many && matches!(versions.concepts[upper], Shape::Only(..)))
        .then(|| Consequence::plain(why))
}

/// Whether a greatest cardinality made some of a term's values coincide, or kept them out of the
/// class that it counts, in a way that the prover does not follow. It follows a plain `max 1`,
/// unless the one value of a value has to be the term itself.
fn had_to_share_values(versions: &mut Versions<'_>, term: Concept, limit: Inclusion) -> bool {
    let Shape::AtMost(most, limited, counted) = versions.concepts[limit.upper] else {
        return false;
    };
    let properties = &versions.theory(Side::New).properties;
    let needed = |versions: &mut Versions<'_>, concept: Concept| -> u64 {
        let facts = versions.stated_facts(concept).into_iter();
        let counts = facts.map(|fact| match versions.concepts[fact] {
            Shape::AtLeast(count, property, _) if properties.is_under(property, limited) => count,
            _ => 0,
        });
        counts.sum()
    };
    let is_plain = most == 1 && counted == Concept::TOP;
    if !is_plain
        && needed(versions, term) > most
        && versions.is_within(Side::Old, term, limit.lower)
    {
        return true;
    }
    versions.stated_facts(term).into_iter().any(|fact| {
        let Shape::AtLeast(_, property, value) = versions.concepts[fact] else { return false };
        properties.is_under(property.inverse(), limited)
            && needed(versions, value) >= most
            && versions.is_within(Side::Old, value, limit.lower)
    })
}

/// The classes and individuals that a constraint bears on, the nearest first.
fn affected_terms(
    versions: &mut Versions<'_>,
    Inclusion { lower, upper }: Inclusion,
) -> Vec<Concept> {
    let (constraints, concepts) = (versions.constraints(), &versions.concepts);
    let mut found: Vec<Concept> = concepts.name(lower).map(|_| lower).into_iter().collect();
    let mut seen: HashSet<Concept> = found.iter().copied().collect();
    let mut open = match concepts[upper] {
        Shape::Only(property, _) | Shape::AtMost(_, property, _) if lower == Concept::TOP => {
            vec![concepts.id_of(property)]
        }
        Shape::Not(other) => [concepts.signature(lower), concepts.signature(other)].concat(),
        _ => concepts.signature(lower),
    };
    let mut next = 0;
    while let Some(&term) = open.get(next).filter(|_| found.len() <= MAX_SEARCHED) {
        let users = constraints.users_of(concepts, term).iter().filter(|&&user| seen.insert(user));
        for &user in users.take(MAX_SEARCHED + 1) {
            found.push(user);
            // What a domain or range gave to a term's descendants, it gave to that term.
            open.extend(concepts.name(user).filter(|_| lower != Concept::TOP));
        }
        next += 1;
    }
    found.retain(|&term| concepts.name(term).is_some_and(|id| concepts.terms.is_iri(id)));
    found
}

/// A fact about the term that followed before, does not now, and would with the constraint back.
fn lost_fact(
    versions: &mut Versions<'_>,
    term: Concept,
    constraint: Concept,
    restored: &mut Knowledge,
) -> Option<Concept> {
    if matches!(versions.concepts[constraint], Shape::Not(_)) {
        versions.ask(Side::New, None, |prover| prover.is_undecided(term)).then_some(())?;
    }
    let kept = versions.ask(Side::New, None, |prover| prover.named_facts(term));
    let kept: HashSet<NamedFact> = kept.into_iter().collect();
    let with_constraint =
        versions.ask(Side::New, Some(restored), |prover| prover.named_facts(term));
    with_constraint.into_iter().filter(|fact| !kept.contains(fact)).find_map(|(property, name)| {
        let fact = property.map_or(name, |property| versions.concepts.some(property, name));
        let is_lost =
            !versions.is_within(Side::New, term, fact) && versions.is_within(Side::Old, term, fact);
        is_lost.then_some(fact)
    })
}
