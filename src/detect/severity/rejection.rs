//! Whether a constraint that a term merely inherits can reject any data.
//!
//! `eats only Plant` makes a plant of whatever is eaten. That rejects nothing unless being a plant
//! rules something out, as it does if `Plant` is disjoint with `Animal`.

use super::versions::Versions;
use crate::detect::entailment::{Axiom, Concept, Effort};
use crate::graph::{Side, iri};

/// A constraint that is nested deeper is taken to reject something.
const MAX_DEPTH: usize = 4;

/// Whether old data could break the inherited constraint that `lower` is within `upper`.
pub(super) fn is_new(versions: &Versions<'_>, lower: &Concept, upper: &Concept) -> bool {
    !versions.held_of_old_data(&Axiom::SubClass(lower.clone(), upper.clone()))
        && can_reject(versions, upper, &mut Vec::new())
}

/// `open` has the concepts whose facts are being looked at.
fn can_reject(versions: &Versions<'_>, concept: &Concept, open: &mut Vec<Concept>) -> bool {
    if open.contains(concept) {
        return false;
    } else if open.len() == MAX_DEPTH {
        return true;
    }
    let theory = versions.theory(Side::New);
    let mut prover = versions.prover(Side::New, Effort::Stated);
    open.push(concept.clone());
    let rejects = prover.facts_of(concept).iter().any(|(fact, _)| match fact {
        Concept::Top | Concept::And(_) => false,
        Concept::Class(id) => {
            let is_datatype = iri::is_reserved(versions.step.terms.iri(*id));
            is_datatype || !theory.watchers_of(*id).is_empty()
        }
        Concept::Or(cases) => cases.iter().all(|case| can_reject(versions, case, open)),
        Concept::Only(_, filler) => can_reject(versions, filler, open),
        Concept::AtLeast(_, property, _) => {
            let mut limits = theory.limits_of(*property);
            limits.any(|limit| limit.condition != Concept::Top)
                || theory.above(*property).any(|above| !theory.watchers_of(above.id).is_empty())
        }
        _ => true,
    });
    open.pop();
    rejects
}
