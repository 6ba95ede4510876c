//! The constraints on other things that an added inference comes to bear on.
//!
//! If `Cow` eats no `Animal`, and `Coral` becomes an `Animal`, then `Cow` eats no `Coral`. Such a
//! constraint is found by *narrowing* a stated one: where that names the upper end of the
//! inference, the lower end is put in. Narrowing only proposes, and the prover decides.

use foldhash::HashSet;

use super::index::MAX_WATCHERS;
use super::rejection::is_new;
use super::versions::Versions;
use crate::graph::{Id, Side};
use crate::logic::{Concept, Concepts, Inclusion, Property, Reason, Shape};

/// At most so many constraints are narrowed for one inference of a large step.
const MAX_NARROWED_IN_LARGE_STEP: usize = 32;

/// A constraint that follows now that a class has gained some facts, and that data for the old
/// version could break.
pub(super) fn of_class(
    versions: &mut Versions<'_>,
    Inclusion { lower, upper }: Inclusion,
    gained: &[(Concept, Reason)],
) -> Option<Inclusion> {
    let (theory, concepts) = (versions.theory(Side::New), &versions.concepts);
    (versions.is_thorough || concepts.name(lower).is_some()).then_some(())?;
    let (mut terms, mut wider) = (Vec::new(), HashSet::default());
    for &(fact, _) in gained {
        match concepts[fact] {
            Shape::Class(parent) => {
                terms.push(parent);
                wider.insert(fact);
            }
            Shape::AtLeast(_, property, _) if versions.is_thorough => {
                terms.extend(theory.properties.above(property).map(|above| concepts.id_of(above)))
            }
            _ => {}
        }
    }
    let (watchers, mut tried) = (watchers(versions, &terms), HashSet::default());
    watchers.into_iter().find_map(|stated| {
        let (concepts, mut parts) = (&versions.concepts, Vec::new());
        for end in [stated.lower, stated.upper].into_iter().filter(|_| versions.is_thorough) {
            concepts.walk(end, &mut |part| {
                let is_due = matches!(concepts[part], Shape::AtLeast(..)) && tried.insert(part);
                parts.extend(is_due.then_some(part))
            });
        }
        wider.extend(parts.into_iter().filter(|&part| versions.is_within(Side::New, upper, part)));
        narrowed(versions, stated, &|_, part| wider.contains(&part).then_some(lower))
    })
}

/// The same for a chain of properties that is put under a property.
pub(super) fn of_property(
    versions: &mut Versions<'_>,
    chain: &[Property],
    upper: Property,
) -> Option<Inclusion> {
    let properties = &versions.theory(Side::New).properties;
    let backwards: Vec<Property> = chain.iter().rev().map(|link| link.inverse()).collect();
    let gained = Vec::from_iter(properties.above(upper).map(|each| versions.concepts.id_of(each)));
    watchers(versions, &gained).into_iter().find_map(|stated| {
        narrowed(versions, stated, &|concepts, part| {
            let Shape::AtLeast(1, property, filler) = concepts[part] else { return None };
            let ways = [(chain, upper), (&backwards[..], upper.inverse())];
            let (path, _) =
                ways.into_iter().find(|&(_, end)| properties.is_under(end, property))?;
            Some(concepts.along(path, filler))
        })
    })
}

/// The first constraints that name any of the terms.
fn watchers(versions: &mut Versions<'_>, terms: &[Id]) -> Vec<Inclusion> {
    let (constraints, mut seen) = (versions.constraints(), HashSet::default());
    let most = if versions.is_thorough { MAX_WATCHERS } else { MAX_NARROWED_IN_LARGE_STEP };
    let all = terms.iter().filter(|&&term| seen.insert(term));
    all.flat_map(|&term| constraints.watchers_of(term)).take(most).copied().collect()
}

/// Narrows a constraint one side at a time, and gives the first result that is new and follows.
fn narrowed(
    versions: &mut Versions<'_>,
    stated: Inclusion,
    narrow: &dyn Fn(&mut Concepts, Concept) -> Option<Concept>,
) -> Option<Inclusion> {
    versions.spend(4).then_some(())?;
    let narrowings = [
        Inclusion { lower: versions.concepts.replaced(stated.lower, narrow), ..stated },
        Inclusion { upper: versions.concepts.replaced(stated.upper, narrow), ..stated },
    ];
    narrowings.into_iter().find(|&narrowing @ Inclusion { lower, upper }| {
        narrowing != stated
            && is_new(versions, lower, upper)
            && versions.is_within(Side::New, lower, upper)
    })
}
