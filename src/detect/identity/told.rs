//! The identities that the user has stated, in a log or in hints.

use foldhash::HashMap;

use super::{Identity, Succession};
use crate::change::{Effect, Origin};
use crate::changelog::{Hints, Logged};
use crate::detect::step::Step;
use crate::graph::Id;
use crate::model::lexicon::Lexicon;

pub(super) fn by_log(identity: &mut Identity, step: &Step<'_>, log: &[Logged]) {
    // What a name that the log brings and ends again stood for in the old version.
    let mut passing: HashMap<&str, Vec<Id>> = HashMap::default();
    for (index, operation) in log.iter().enumerate() {
        let change = &operation.change;
        let known = |iri: &String, added: bool| step.side(added).find(iri);
        match change.effect {
            Some(Effect::Introduces) => {
                identity.settled.extend(known(&change.about, true).map(|id| (true, id)))
            }
            Some(Effect::Removes) => {
                identity.settled.extend(known(&change.about, false).map(|id| (false, id)))
            }
            Some(Effect::Moves | Effect::Redirects | Effect::Revives) | None => {}
            Some(effect) => {
                let named = if change.sources.is_empty() {
                    std::slice::from_ref(&change.about)
                } else {
                    &change.sources
                };
                let origins = |iri: &String| {
                    passing
                        .get(iri.as_str())
                        .cloned()
                        .unwrap_or_else(|| Vec::from_iter(known(iri, false)))
                };
                let sources: Vec<Id> = named
                    .iter()
                    .filter(|iri| effect != Effect::Absorbs || !change.leads_to(iri))
                    .flat_map(origins)
                    .collect();
                for iri in change.targets.iter().filter(|iri| known(iri, true).is_none()) {
                    passing.insert(iri, sources.clone());
                }
                let targets = change.targets.iter().filter_map(|iri| known(iri, true)).collect();
                identity.add(
                    step,
                    Succession {
                        logged: Some(index),
                        ..Succession::new(effect, sources, targets, Origin::Log)
                    },
                );
            }
        }
    }
}

pub(super) fn by_hints(identity: &mut Identity, step: &Step<'_>, hints: &Hints) {
    let (old, new) = (Lexicon::new(step.old), Lexicon::new(step.new));
    let mut asserted = Vec::new();
    for (index, hint) in hints.pairs.iter().enumerate() {
        let (&[source], &[target]) = (&old.find(&hint.old)[..], &new.find(&hint.new)[..]) else {
            continue;
        };
        let went = identity.is_unexplained(step, source, false);
        let obsoleted = step.new.roles(source).is_obsolete()
            && step.old.has(source)
            && !step.old.roles(source).is_obsolete();
        if hint.forbidden && (went || obsoleted) {
            identity.forbidden.insert((source, target));
        } else if !hint.forbidden && source != target && (went || obsoleted) {
            asserted.push((source, target, went));
        } else {
            continue;
        }
        identity.hints_used.insert(index);
    }
    asserted.sort_unstable();
    asserted.dedup();
    for group in asserted.chunk_by(|a, b| a.0 == b.0).filter(|group| !group[0].2) {
        let targets = group.iter().map(|pair| pair.1).collect();
        identity
            .add(step, Succession::new(Effect::Obsoletes, vec![group[0].0], targets, Origin::Hint));
    }
    let pairs = asserted
        .into_iter()
        .filter(|pair| pair.2)
        .map(|(source, target, _)| (source, target, String::new()));
    identity.add_pairs(step, pairs.collect(), Origin::Hint);
}
