//! Checks the operations of a log against the versions, and lets them claim their triples.

mod claims;
mod effects;

use foldhash::HashMap;

use self::claims::Claims;
pub(super) use self::effects::resolve;
use self::effects::role_of;
use crate::change::{Argument, Change, Origin, Position};
use crate::changelog::Logged;
use crate::detect::Delta;
use crate::detect::draft::Draft;
use crate::detect::step::{Account, Step};
use crate::error::Problem;
use crate::graph::iri;

/// An operation that claimed nothing, by its place, and why.
pub(super) type Unmatched = Vec<(usize, String)>;

/// A draft for each operation that fits. What is spelt out is claimed first, and then what omitted arguments stand for.
pub(super) fn claim(step: &mut Step<'_>, log: &mut [Logged]) -> (Vec<Draft>, Unmatched) {
    let (mut drafts, mut unmatched) = (Vec::new(), Unmatched::new());
    if log.is_empty() {
        return (drafts, unmatched);
    }
    let claims = Claims::new(step, log);
    for (index, operation) in log.iter().enumerate() {
        match claims.spelt_out(step, operation) {
            Ok(items) => {
                items.iter().for_each(|&item| step.items[item].account = Account::Logged);
                drafts.push(Draft { logged: Some(index), ..Draft::new("", items) });
            }
            Err(cause) => unmatched.push((index, cause)),
        }
    }
    drafts.retain_mut(|draft| {
        let index = draft.logged.unwrap_or_default();
        draft.items.extend(claims.omitted(step, &mut log[index]));
        let change = &log[index].change;
        draft.role = role_of(&change.about, step.old, step.new);
        let fits =
            !draft.items.is_empty() || change.effect.is_some() || claims.cancels(step, &log[index]);
        unmatched.extend((!fits).then(|| {
            (
                index,
                format!("the versions show no such change to {}", iri::short_name(&change.about)),
            )
        }));
        fits
    });
    (drafts, unmatched)
}

/// An operation whose templates did not fit may still be a change that detection found. The rest are faults.
pub(super) fn adopt(
    found: &mut [(Change, Delta)],
    log: &[Logged],
    unmatched: Unmatched,
) -> Vec<Problem> {
    let mut by_resource: HashMap<(String, String), Vec<&mut Change>> = HashMap::default();
    for (change, _) in
        found.iter_mut().filter(|(change, _)| !unmatched.is_empty() && change.origin != Origin::Log)
    {
        by_resource
            .entry((change.type_name.clone(), change.about.clone()))
            .or_default()
            .push(change);
    }
    let faults = unmatched.into_iter().filter_map(|(index, cause)| {
        let logged = &log[index].change;
        let agrees = |change: &&mut &mut Change| {
            let same = |given: &Argument| {
                given.values.iter().all(|value| {
                    change
                        .arguments
                        .values(&given.name)
                        .iter()
                        .any(|found| found.plain() == value.plain())
                })
            };
            change.origin != Origin::Log && logged.arguments.iter().all(same)
        };
        let Some(change) = by_resource
            .get_mut(&(logged.type_name.clone(), logged.about.clone()))
            .into_iter()
            .flatten()
            .find(agrees)
        else {
            return Some(log[index].problem(&cause));
        };
        (change.origin, change.reference, change.place) =
            (Origin::Log, logged.reference.clone(), Position { version: 0, index });
        None
    });
    faults.collect()
}
