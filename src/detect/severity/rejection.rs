//! Whether a constraint that a term merely inherits can reject any data.
//!
//! `eats only Plant` makes a plant of whatever is eaten. That rejects nothing unless being a plant
//! rules something out, as it does if `Plant` is disjoint with `Animal`.

use super::versions::Versions;
use crate::graph::{Side, iri};
use crate::logic::{Axiom, Concept, Shape};

/// A constraint that is nested deeper is taken to reject something.
const MAX_DEPTH: usize = 4;

/// Whether old data could break the inherited constraint that `lower` is within `upper`.
pub(super) fn is_new(versions: &mut Versions<'_>, lower: Concept, upper: Concept) -> bool {
    let rejects = match versions.rejects.get(&upper) {
        Some(&known) => known,
        None => can_reject(versions, upper, &mut Vec::new()),
    };
    if versions.spend(1) {
        versions.rejects.insert(upper, rejects);
    }
    rejects && !versions.held_of_old_data(&Axiom::SubClass(lower, upper))
}

/// `open` has the concepts whose facts are being looked at.
fn can_reject(versions: &mut Versions<'_>, concept: Concept, open: &mut Vec<Concept>) -> bool {
    if open.contains(&concept) {
        return false;
    } else if open.len() == MAX_DEPTH {
        return true;
    }
    let (theory, constraints) = (versions.theory(Side::New), versions.constraints());
    let is_watched = |term| !constraints.watchers_of(term).is_empty();
    open.push(concept);
    let facts = versions.stated_facts(concept);
    let rejects = facts.into_iter().any(|fact| match versions.concepts[fact].clone() {
        Shape::Top | Shape::And(_) => false,
        Shape::Class(id) => iri::is_reserved(versions.step.terms.iri(id)) || is_watched(id),
        Shape::Or(cases) => cases.iter().all(|&case| can_reject(versions, case, open)),
        Shape::Only(_, filler) => can_reject(versions, filler, open),
        Shape::AtLeast(_, property, _) => {
            let mut above = theory.properties.above(property);
            constraints.limits_of(property).any(|limit| limit.lower != Concept::TOP)
                || above.any(|above| is_watched(versions.concepts.id_of(above)))
        }
        _ => true,
    });
    open.pop();
    rejects
}
