//! The constraints on other things that an added inference comes to bear on.
//!
//! If `Cow` eats no `Animal`, and `Coral` becomes an `Animal`, then `Cow` eats no `Coral`. Such a
//! constraint is found by *narrowing* a stated one: where that names the upper end of the
//! inference, the lower end is put in. Narrowing only proposes, and the prover decides.

use super::rejection::is_new;
use super::versions::Versions;
use crate::detect::entailment::{Axiom, Concept, Effort, Property, Rule};
use crate::graph::{Id, Side};

/// At most so many constraints are narrowed for one inference, in a small step and in a large one.
const MAX_NARROWED: usize = 256;
const MAX_NARROWED_IN_LARGE_STEP: usize = 32;

/// A constraint that follows now, and that data for the old version could break.
pub(super) fn new_constraint(versions: &Versions<'_>, inference: &Axiom) -> Option<Rule> {
    match inference {
        Axiom::SubClass(lower, _) if lower.name().is_none() && !versions.is_thorough() => None,
        Axiom::SubClass(lower, upper) => of_class(versions, lower, upper),
        Axiom::SubProperty(chain, upper) => of_property(versions, chain, *upper),
        _ => None,
    }
}

fn of_class(versions: &Versions<'_>, lower: &Concept, upper: &Concept) -> Option<Rule> {
    let theory = versions.theory(Side::New);
    let was_within = |parent: Id| {
        let step = versions.step;
        let old = |id| step.name_on(id, Side::Old);
        lower.name().is_some_and(|class| step.old.hierarchy().is_within(old(class), old(parent)))
    };
    let mut prover = versions.prover(Side::New, Effort::Stated);
    let mut gained = Vec::new();
    for (fact, _) in prover.facts_of(upper) {
        match *fact {
            Concept::Class(parent) if !was_within(parent) => gained.push(parent),
            Concept::AtLeast(_, property, _) if versions.is_thorough() => {
                gained.extend(theory.above(property).map(|above| above.id));
            }
            _ => {}
        }
    }
    first_new(versions, &gained, &mut |part| {
        let is_gained = match *part {
            Concept::Class(class) => gained.contains(&class),
            Concept::AtLeast(..) if versions.is_thorough() => {
                prover.is_within(upper, part).is_some()
            }
            _ => false,
        };
        is_gained.then(|| lower.clone())
    })
}

fn of_property(versions: &Versions<'_>, chain: &[Property], upper: Property) -> Option<Rule> {
    let theory = versions.theory(Side::New);
    let backwards: Vec<Property> = chain.iter().rev().map(|link| link.inverse()).collect();
    let gained: Vec<Id> = theory.above(upper).map(|above| above.id).collect();
    first_new(versions, &gained, &mut |part| {
        let Concept::AtLeast(1, property, filler) = part else { return None };
        let ways = [(chain, upper), (&backwards[..], upper.inverse())];
        let (path, _) = ways.into_iter().find(|&(_, end)| theory.is_under(end, *property))?;
        Some(Concept::along(path, Concept::clone(filler)))
    })
}

/// Narrows the constraints that name any of the terms, one side at a time.
fn first_new(
    versions: &Versions<'_>,
    terms: &[Id],
    narrow: &mut impl FnMut(&Concept) -> Option<Concept>,
) -> Option<Rule> {
    let theory = versions.theory(Side::New);
    let most = if versions.is_thorough() { MAX_NARROWED } else { MAX_NARROWED_IN_LARGE_STEP };
    for stated in terms.iter().flat_map(|&term| theory.watchers_of(term)).take(most) {
        let Rule { condition, conclusion } = stated;
        let narrowings = [
            (condition.replaced(narrow), conclusion.clone()),
            (condition.clone(), conclusion.replaced(narrow)),
        ];
        for (lower, upper) in narrowings {
            let is_narrower = lower != *condition || upper != *conclusion;
            if is_narrower
                && is_new(versions, &lower, &upper)
                && versions.is_within(Side::New, &lower, &upper)
            {
                return Some(Rule { condition: lower, conclusion: upper });
            }
        }
    }
    None
}
