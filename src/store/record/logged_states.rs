//! The states that a log gives its terms, where there are no versions to read them from.

use std::collections::BTreeMap;

use super::states::{State, label_of};
use crate::change::{Change, ChangeType, Effect, Parameter};
use crate::graph::iri;

/// Gives the state that a term had before the step, if it had any.
type Earlier<'a> = &'a dyn Fn(&str) -> Option<State>;

/// The states that a log implies. `known` are the IRIs that the history has so far, which a
/// namespace move carries along.
pub(crate) fn states_from_log(
    changes: &[Change],
    known: &[String],
    earlier: Earlier<'_>,
) -> Vec<(String, State)> {
    let mut step = LoggedStates { states: BTreeMap::new(), earlier };
    for change in changes {
        if change.is_namespace_move() {
            step.move_namespace(change, known);
        } else {
            step.apply(change);
            step.relabel(change);
        }
    }
    step.states.into_iter().collect()
}

struct LoggedStates<'a> {
    states: BTreeMap<String, State>,
    earlier: Earlier<'a>,
}

impl LoggedStates<'_> {
    /// The state of a term that the log changes. It starts from how the term stood before.
    fn changed(&mut self, iri: &str) -> &mut State {
        if self.states.get(iri).is_none_or(|state| state.mentioned) {
            let State { gone, obsolete, roles, labels, replaced_by, .. } =
                (self.earlier)(iri).unwrap_or_default();
            let taken_up = State { assumed: true, ..State::default() };
            let state = State { gone, obsolete, roles, labels, replaced_by, ..taken_up };
            self.states.insert(iri.to_owned(), state);
        }
        self.states.entry(iri.to_owned()).or_default()
    }

    /// Ends each term of the old namespace, and goes on with it in the new one.
    fn move_namespace(&mut self, change: &Change, known: &[String]) {
        let (old_namespace, new_namespace) = (&change.sources[0], &change.targets[0]);
        let mut iris: Vec<String> = known.iter().chain(self.states.keys()).cloned().collect();
        iris.sort_unstable();
        iris.dedup();
        for old in iris {
            let Some(name) = old.strip_prefix(old_namespace) else { continue };
            let (new, state) = ([new_namespace, name].concat(), self.changed(&old));
            if !state.gone {
                let moved = State { moved_from: Some(old.clone()), ..state.clone() };
                let (assumed, moved_to) = (state.assumed, Some(new.clone()));
                *state = State { gone: true, assumed, moved_to, ..State::default() };
                self.states.insert(new, moved);
            }
        }
    }

    /// Gives a state to each resource that a change names.
    fn apply(&mut self, change: &Change) {
        // A renamed term keeps its labels. Those of a property do not fit its inverse.
        let is_rename =
            change.effect == Some(Effect::Renames) && !change.is(ChangeType::Invert_Property);
        let renamed = change.sources.first().filter(|_| is_rename);
        let labels = renamed.map(|old| self.changed(old).labels.clone()).unwrap_or_default();

        let named = change.subjects().chain(change.arguments.mentions());
        for resource in named.filter(|resource| !iri::is_reserved(resource)) {
            let is_about_it = resource == change.about;
            match change.effect {
                _ if change.introduces(resource) => self.introduce(resource, &labels),
                _ if change.removes(resource) => self.changed(resource).gone = true,
                Some(Effect::Obsoletes | Effect::Redirects) if is_about_it => {
                    let state = self.changed(resource);
                    (state.obsolete, state.replaced_by) = (true, change.targets.clone());
                }
                Some(Effect::Revives) if is_about_it => {
                    let state = self.changed(resource);
                    (state.obsolete, state.replaced_by) = (false, Vec::new());
                }
                _ => {
                    let mentioned = State { assumed: true, mentioned: true, ..State::default() };
                    self.states.entry(resource.to_owned()).or_insert(mentioned);
                }
            }
        }
    }

    fn introduce(&mut self, iri: &str, labels: &[(Option<String>, String)]) {
        // A term that the log has already taken for granted was there before the history began.
        let assumed = self.states.get(iri).is_some_and(|state| state.assumed)
            && (self.earlier)(iri).is_none();
        let is_there = self.states.get(iri).is_some_and(|state| !state.gone && !state.mentioned);
        if !is_there {
            let state = State { assumed, labels: labels.to_vec(), ..State::default() };
            self.states.insert(iri.to_owned(), state);
        }
    }

    /// Gives and takes away the labels among the arguments of a change.
    fn relabel(&mut self, change: &Change) {
        let labels_in = |parameter: Parameter| -> Vec<(Option<String>, String)> {
            let values = change.arguments.of(parameter).iter();
            values.filter_map(|value| value.literal()).map(label_of).collect()
        };
        let (lost, mut gained) = match change.change_type() {
            Some(ChangeType::Change_Label) => {
                (labels_in(Parameter::Old), labels_in(Parameter::New))
            }
            Some(ChangeType::Delete_Label) => (labels_in(Parameter::Label), Vec::new()),
            _ => (Vec::new(), [Parameter::Labels, Parameter::Label].map(labels_in).concat()),
        };
        if lost.is_empty() && gained.is_empty() {
            return;
        }
        let language = labels_in(Parameter::Language).pop().map(|(_, tag)| tag);
        let labels = &mut self.changed(&change.about).labels;
        let is_lost = |(has_tag, has): &(Option<String>, String)| {
            let fits = |tag: Option<&String>| tag.is_none() || tag == has_tag.as_ref();
            lost.iter().any(|(tag, text)| text == has && fits(tag.as_ref().or(language.as_ref())))
        };
        // A new label takes the place and the language of the old one, since the first is
        // preferred.
        let place = labels.iter().position(is_lost).unwrap_or(labels.len());
        let old_tag = labels.get(place).and_then(|(tag, _)| tag.clone());
        labels.retain(|label| !is_lost(label));
        for (tag, _) in gained.iter_mut().filter(|(tag, _)| tag.is_none()) {
            *tag = language.clone().or(old_tag.clone());
        }
        gained.retain(|label| !labels.contains(label));
        labels.splice(place..place, gained);
    }
}
