//! The states that a step gives its terms. A term gets a new state when it comes, goes, becomes
//! obsolete or is called something else.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::change::{Change, ChangeType, Effect, Parameter};
use crate::graph::{Id, Literal, iri};
use crate::model::{AxiomKind, Expr, Model, Role, lexicon};

/// How a term stands from one version on, until its next state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    /// The position of that version in the history.
    pub(crate) version: usize,
    pub(crate) gone: bool,
    pub(crate) obsolete: bool,
    /// Whether a log takes the term for granted, which means that it was there before.
    pub(crate) assumed: bool,
    /// Whether a log only mentions the term, and so says nothing new if it has an earlier state.
    pub(super) mentioned: bool,
    pub(crate) roles: Vec<Role>,
    /// The language and text of each label, the preferred ones first.
    pub(crate) labels: Vec<(Option<String>, String)>,
    /// The synonyms that it did not have in the version before. Only the catalog loads them.
    pub(crate) synonyms: Vec<String>,
    pub(crate) replaced_by: Vec<String>,
    /// Its IRI before a namespace move brought it here.
    pub(crate) moved_from: Option<String>,
    /// Its IRI after a namespace move took it away.
    pub(super) moved_to: Option<String>,
}

fn label_of(literal: Literal<'_>) -> (Option<String>, String) {
    (literal.language.map(str::to_owned), literal.text.into())
}

/// The state of a term in one version. None if that version does not know it.
fn state_in(model: &Model, id: Id) -> Option<State> {
    let roles = model.roles(id);
    if !roles.is_present() && !roles.is_merged() {
        return None;
    }
    let replacements = if roles.is_obsolete() { model.replacements(id) } else { Vec::new() };
    Some(State {
        gone: !roles.is_present(),
        obsolete: roles.is_obsolete(),
        roles: roles.all().collect(),
        labels: lexicon::labels(&model.graph, id).map(label_of).collect(),
        replaced_by: replacements.iter().map(|&id| model.terms().iri(id).to_owned()).collect(),
        ..State::default()
    })
}

fn synonyms(model: &Model, id: Id) -> impl Iterator<Item = Id> {
    model.graph.about(id).iter().filter_map(|&[_, predicate, object]| {
        let kind = AxiomKind::of_predicate(model.terms(), predicate, &Expr::Term(object));
        (kind == Some(AxiomKind::Synonym)).then_some(object)
    })
}

/// The synonyms that the term `id` has in `new`, and did not have as `old_id` in `old`.
fn gained_synonyms(old: Option<&Model>, old_id: Id, new: &Model, id: Id) -> Vec<String> {
    let mut had: Vec<Id> = old.iter().flat_map(|old| synonyms(old, old_id)).collect();
    had.sort_unstable();
    let gained = synonyms(new, id).filter(|synonym| had.binary_search(synonym).is_err());
    gained.filter_map(|synonym| Some(new.terms().literal(synonym)?.text.into())).collect()
}

/// The states that differ between two aligned versions, or all those of a first version. `moved`
/// has the old and the new id of each term that a namespace move carried.
pub(crate) fn states_between(
    old: Option<&Model>,
    new: &Model,
    moved: &[(Id, Id)],
) -> Vec<(String, State)> {
    let terms = new.terms();
    let iri_of = |id: &Id| terms.iri(*id).to_owned();
    let new_ids: HashMap<Id, Id> = moved.iter().copied().collect();
    let old_ids: HashMap<Id, Id> = moved.iter().map(|&(old, new)| (new, old)).collect();
    let differs = |&id: &Id| old.map_or(&[][..], |old| old.graph.about(id)) != new.graph.about(id);
    let differing: Vec<Id> = terms.iris().filter(differs).collect();

    let changed = differing.into_par_iter().filter_map(|id| {
        let before = old.and_then(|old| state_in(old, id));
        let after = state_in(new, id);
        let synonyms = gained_synonyms(old, *old_ids.get(&id).unwrap_or(&id), new, id);
        if before == after && synonyms.is_empty() {
            return None;
        }
        let moved_to = new_ids.get(&id).map(iri_of);
        let state = match after {
            Some(after) => {
                State { synonyms, moved_from: old_ids.get(&id).map(iri_of), moved_to, ..after }
            }
            None => State { gone: true, moved_to, ..State::default() },
        };
        Some((iri_of(&id), state))
    });
    changed.collect()
}

/// The states that a log implies. `known` are the IRIs that the history has so far, which a
/// namespace move carries along.
pub(crate) fn states_from_log(changes: &[Change], known: &[String]) -> Vec<(String, State)> {
    let mut states = BTreeMap::new();
    for change in changes {
        if change.is_namespace_move() {
            move_namespace(&mut states, change, known);
        } else {
            apply(&mut states, change);
            add_labels(&mut states, change);
        }
    }
    states.into_iter().collect()
}

/// Ends each term of the old namespace, and goes on with it in the new one.
fn move_namespace(states: &mut BTreeMap<String, State>, change: &Change, known: &[String]) {
    let (old_namespace, new_namespace) = (&change.sources[0], &change.targets[0]);
    let is_present = |iri: &&String| states.get(*iri).is_none_or(|state| !state.gone);
    let present: Vec<String> =
        known.iter().chain(states.keys()).filter(is_present).cloned().collect();
    for old in present {
        let Some(name) = old.strip_prefix(old_namespace) else { continue };
        let new = [new_namespace, name].concat();
        let assumed = states.get(&old).is_none_or(|state| state.assumed);
        let left = State { gone: true, assumed, moved_to: Some(new.clone()), ..State::default() };
        states.insert(old.clone(), left);
        states.insert(new, State { assumed, moved_from: Some(old), ..State::default() });
    }
}

/// Gives a state to each resource that a change names.
fn apply(states: &mut BTreeMap<String, State>, change: &Change) {
    let named = change.subjects().chain(change.arguments.mentions());
    for resource in named.filter(|resource| !iri::is_reserved(resource)) {
        let assumed = !change.introduces(resource);
        let first = State { assumed, mentioned: assumed, ..State::default() };
        let state = states.entry(resource.to_owned()).or_insert(first);
        let is_about_it = resource == change.about;
        match change.effect {
            _ if change.introduces(resource) || change.removes(resource) => {
                state.gone = change.removes(resource);
            }
            Some(Effect::Obsoletes | Effect::Redirects) if is_about_it => {
                state.obsolete = true;
                state.replaced_by = change.targets.clone();
            }
            Some(Effect::Revives) if is_about_it => {
                state.obsolete = false;
                state.replaced_by = Vec::new();
            }
            _ => continue,
        }
        state.mentioned = false;
    }
}

/// Gives the resource that a change is about the labels among its arguments.
fn add_labels(states: &mut BTreeMap<String, State>, change: &Change) {
    let labels = [Parameter::Labels, Parameter::Label]
        .into_iter()
        .chain(change.is(ChangeType::Change_Label).then_some(Parameter::New))
        .flat_map(|parameter| change.arguments.of(parameter));
    if let Some(state) = states.get_mut(&change.about).filter(|state| !state.mentioned) {
        state.labels.extend(labels.filter_map(|value| value.literal()).map(label_of));
    }
}
