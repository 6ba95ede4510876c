//! The states that a step gives its terms. A term gets a new state when it comes, goes, becomes
//! obsolete or is called something else.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::change::Place;
use crate::graph::{Id, Literal};
use crate::model::{AxiomKind, Expr, Model, Role, lexicon, skos_xl};

/// How a term stands from one version on, until its next state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    /// The position of that version in the history.
    pub(crate) version: Place,
    pub(crate) gone: bool,
    pub(crate) obsolete: bool,
    /// Whether a log takes the term for granted, which means that it was there before.
    pub(crate) assumed: bool,
    /// Whether a log only mentions the term, and so says nothing new if it has an earlier state.
    pub(in crate::store) mentioned: bool,
    pub(crate) roles: Vec<Role>,
    /// The language and text of each label, the preferred ones first.
    pub(crate) labels: Vec<(Option<String>, String)>,
    /// The synonyms that it did not have in the version before. Only the catalog loads them.
    pub(crate) synonyms: Vec<String>,
    pub(crate) replaced_by: Vec<String>,
    /// Its IRI before a namespace move brought it here.
    pub(crate) moved_from: Option<String>,
    /// Its IRI after a namespace move took it away.
    pub(in crate::store) moved_to: Option<String>,
}

pub(super) fn label_of(literal: Literal<'_>) -> (Option<String>, String) {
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
    model.graph.about(id).iter().filter_map(|&triple| {
        let [_, predicate, object] = skos_xl::plain(&model.graph, triple);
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
    let is_edited = |id: Id| old.map_or(&[][..], |old| old.graph.about(id)) != new.graph.about(id);
    let differs = |&id: &Id| is_edited(id) || skos_xl::nodes(&new.graph, id).any(is_edited);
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
