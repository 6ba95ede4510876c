//! The states that a step gives its terms: one when a term comes, goes or is called something else.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;

use super::records::State;
use crate::change::{Change, Effect};
use crate::graph::{Id, Terms, iri};
use crate::model::{AxiomKind, Expr, Model, lexicon};

fn state(model: &Model, id: Id) -> Option<State> {
    let roles = model.roles(id);
    let iris = |ids: Vec<Id>| ids.into_iter().map(|id| model.terms().iri(id).to_owned()).collect();
    (roles.is_present() || roles.is_merged()).then(|| State {
        gone: !roles.is_present(),
        obsolete: roles.is_obsolete(),
        roles: roles.all().collect(),
        labels: lexicon::labels(&model.graph, id)
            .map(|label| (label.language.map(str::to_owned), label.text.into()))
            .collect(),
        replaced_by: if roles.is_obsolete() { iris(model.replacements(id)) } else { Vec::new() },
        ..State::default()
    })
}

fn synonyms(model: &Model, id: Id) -> impl Iterator<Item = Id> {
    let is_synonym = |triple: &&[Id; 3]| {
        AxiomKind::of_predicate(model.terms(), triple[1], &Expr::Term(triple[2]))
            == Some(AxiomKind::Synonym)
    };
    model.graph.about(id).iter().filter(is_synonym).map(|triple| triple[2])
}

/// The states that differ between two aligned versions, or all those of a first one.
pub(crate) fn states_between(
    old: Option<&Model>,
    new: &Model,
    moved: &[(Id, Id)],
) -> Vec<(String, State)> {
    let terms: &Terms = new.terms();
    let name = |id: Option<&Id>| id.map(|&id| terms.iri(id).to_owned());
    let (moved_to, moved_from): (HashMap<Id, Id>, HashMap<Id, Id>) =
        moved.iter().map(|&(old, new)| ((old, new), (new, old))).unzip();
    let differing: Vec<Id> = terms
        .iris()
        .filter(|&id| old.map_or(&[][..], |old| old.graph.about(id)) != new.graph.about(id))
        .collect();
    let changed = differing.into_par_iter().filter_map(|id| {
        let (before, after) = (old.and_then(|old| state(old, id)), state(new, id));
        let mut had: Vec<Id> =
            old.iter().flat_map(|old| synonyms(old, *moved_from.get(&id).unwrap_or(&id))).collect();
        had.sort_unstable();
        let gained = synonyms(new, id).filter(|synonym| had.binary_search(synonym).is_err());
        let gained: Vec<String> =
            gained.filter_map(|synonym| Some(terms.literal(synonym)?.text.into())).collect();
        let state = match after {
            _ if before == after && gained.is_empty() => return None,
            Some(after) => State {
                synonyms: gained,
                continues: before.is_some(),
                keeps_labels: before.is_some_and(|before| before.labels == after.labels),
                moved_from: name(moved_from.get(&id)),
                moved_to: name(moved_to.get(&id)),
                ..after
            },
            None => State { gone: true, moved_to: name(moved_to.get(&id)), ..State::default() },
        };
        Some((terms.iri(id).to_owned(), state))
    });
    changed.collect()
}

/// The states that a log implies. `known` are the IRIs that the history has so far, for namespace moves to carry.
pub(crate) fn states_from_log(changes: &[Change], known: &[String]) -> Vec<(String, State)> {
    let mut states: BTreeMap<String, State> = BTreeMap::new();
    for change in changes {
        if change.is_namespace_move() {
            let present = known
                .iter()
                .chain(states.keys())
                .filter(|iri| states.get(*iri).is_none_or(|state| !state.gone));
            let moved: Vec<_> = present
                .filter_map(|old| {
                    Some((
                        old.clone(),
                        [&change.targets[0], old.strip_prefix(&change.sources[0])?].concat(),
                    ))
                })
                .collect();
            for (old, new) in moved {
                let assumed = states.get(&old).is_none_or(|state| state.assumed);
                states.insert(
                    old.clone(),
                    State { gone: true, assumed, moved_to: Some(new.clone()), ..State::default() },
                );
                states.insert(new, State { assumed, moved_from: Some(old), ..State::default() });
            }
            continue;
        }
        for resource in change
            .subjects()
            .chain(change.arguments.mentions())
            .filter(|resource| !iri::is_reserved(resource))
        {
            let assumed = !change.introduces(resource);
            let state = states.entry(resource.to_owned()).or_insert(State {
                assumed,
                mentioned: assumed,
                ..State::default()
            });
            let is_own = resource == change.about;
            match change.effect {
                _ if change.introduces(resource) || change.removes(resource) => {
                    state.gone = change.removes(resource)
                }
                Some(Effect::Obsoletes | Effect::Redirects) if is_own => {
                    (state.obsolete, state.replaced_by) = (true, change.targets.clone())
                }
                Some(Effect::Revives) if is_own => {
                    (state.obsolete, state.replaced_by) = (false, Vec::new())
                }
                _ => continue,
            }
            state.mentioned = false;
        }
        let labels = ["labels", "label"]
            .into_iter()
            .chain((change.type_name == "Change_Label").then_some("new"))
            .flat_map(|name| change.arguments.values(name));
        if let Some(state) = states.get_mut(&change.about).filter(|state| !state.mentioned) {
            state.labels.extend(
                labels
                    .filter_map(|value| value.literal())
                    .map(|label| (label.language.map(str::to_owned), label.text.into())),
            );
        }
    }
    states.into_iter().collect()
}
