//! Checks the operations of a log against the versions, and lets them claim their edits.
//!
//! An operation is checked in two ways. Its *effect*, such as ending a term, must be borne out by
//! the versions ([`effects`]). And the triples that its type's *templates* say it adds and deletes
//! must be among the edits ([`claims`]).

mod claims;
mod effects;
mod templates;

use foldhash::HashMap;

use self::claims::Claims;
pub(super) use self::effects::resolve;
use self::effects::role_of;
use crate::change::{Argument, Change, Origin, Value};
use crate::changelog::{Logged, OperationId, operations};
use crate::detect::difference::Status;
use crate::detect::draft::{Basis, Draft, Finished};
use crate::detect::step::Step;
use crate::error::Problem;
use crate::graph::iri;

/// An operation whose templates fit no edits.
pub(super) struct Unmatched {
    operation: OperationId,
    cause: String,
}

/// Gives a draft for each operation that fits, and lists the others.
pub(super) fn claim(step: &mut Step<'_>, log: &mut [Logged]) -> (Vec<Draft>, Vec<Unmatched>) {
    let (mut drafts, mut unmatched) = (Vec::new(), Vec::new());
    if log.is_empty() {
        return (drafts, unmatched);
    }
    let claims = Claims::new(step, log);
    // All that is spelt out is claimed first, so that an omitted argument cannot take it away.
    let mut spelt_out = Vec::new();
    for (operation, logged) in operations(log) {
        match claims.spelt_out(step, logged) {
            Ok(edits) => {
                step.edits.mark(edits.iter().copied(), Status::Logged);
                spelt_out.push((operation, edits));
            }
            Err(cause) => unmatched.push(Unmatched { operation, cause }),
        }
    }
    for (operation, mut edits) in spelt_out {
        edits.extend(claims.omitted(step, &mut log[operation]));
        let Change { about, effect, .. } = &log[operation].change;
        if edits.is_empty() && effect.is_none() && !claims.is_undone(step, &log[operation]) {
            let cause = format!("the versions show no such change to {}", iri::short_name(about));
            unmatched.push(Unmatched { operation, cause });
        } else {
            let role = role_of(about, step.old, step.new);
            drafts.push(Draft { role, ..Draft::based_on(Basis::Logged(operation), edits) });
        }
    }
    (drafts, unmatched)
}

/// An operation whose templates did not fit may still be a change that the rules found, and then
/// that change counts as logged. The other operations are faults of the log.
pub(super) fn adopt(
    finished: &mut [Finished],
    log: &[Logged],
    unmatched: Vec<Unmatched>,
) -> Vec<Problem> {
    if unmatched.is_empty() {
        return Vec::new();
    }
    let key = |change: &Change| (change.type_name.clone(), change.about.clone());
    let mut detected: HashMap<_, Vec<&mut Finished>> = HashMap::default();
    for each in finished {
        detected.entry(key(&each.change)).or_default().push(each);
    }
    let mut faults = Vec::new();
    for Unmatched { operation, cause } in unmatched {
        let logged = &log[operation].change;
        let mut alike = detected.get_mut(&key(logged)).into_iter().flatten();
        match alike.find(|each| each.change.origin != Origin::Log && agrees(&each.change, logged)) {
            Some(adopted) => {
                adopted.operation = Some(operation);
                adopted.change.origin = Origin::Log;
                adopted.change.reference.clone_from(&logged.reference);
            }
            None => faults.push(log[operation].problem(&cause)),
        }
    }
    faults
}

/// Whether the detected change has every value that the logged one gives.
fn agrees(detected: &Change, logged: &Change) -> bool {
    logged.arguments.iter().all(|Argument { name, values, .. }| {
        let found = detected.arguments.values(name);
        let is_found = |value: &Value| found.iter().any(|other| other.plain() == value.plain());
        values.iter().all(is_found)
    })
}
