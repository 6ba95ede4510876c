//! Which module each change happened in, and the terms that moved from one module to another.

use super::draft::{Draft, Finished};
use super::step::Step;
use crate::change::{ChangeType, Parameter, Value};
use crate::graph::{Id, Triple, iri};
use crate::model::Model;

/// A draft for each term that another module now defines. It has no edits, since no triple differs.
pub(super) fn moves(step: &Step<'_>) -> Vec<Draft> {
    let (Some(before), Some(after)) = (&step.old.graph.modules, &step.new.graph.modules) else {
        return Vec::new();
    };
    // A module whose own IRI changed is still the same module.
    let is_same_module = |old: &str, new: &str| {
        let renamed = step.terms.find_iri(old).map(|id| step.identity.new_name(id));
        old == new || renamed.is_some_and(|id| step.terms.iri(id) == new)
    };
    let draft = |old: Id| {
        let new = step.identity.new_name(old);
        let (from, to) = (before.home(step.terms.iri(old))?, after.home(step.terms.iri(new))?);
        if is_same_module(from, to) || !step.new.has(new) {
            return None;
        }
        let draft = Draft::new(ChangeType::Move_To_Module, [])
            .with(Parameter::Resource, step.value(new))
            .with(Parameter::Old, Value::of_iri(&iri::mend(from)))
            .with(Parameter::New, Value::of_iri(&iri::mend(to)));
        Some(Draft { role: step.new.roles(new).main(), ..draft })
    };
    let terms = step.old.graph.subjects().filter(|&id| step.old.roles(id).is_term());
    terms.filter_map(draft).collect()
}

/// The module of the change's first triple, or else of its resource.
pub(super) fn of_change(finished: &Finished, old: &Model, new: &Model) -> Option<String> {
    let Finished { change, delta, .. } = finished;
    let sides = [(&new.graph.modules, &delta.added), (&old.graph.modules, &delta.deleted)];
    let is_about_resource = |triple: &&Triple| new.terms().iri(triple[0]) == change.about;
    let of_triple = sides.iter().find_map(|(modules, triples)| {
        let modules = modules.as_ref()?;
        modules.of_triple(new.terms(), triples.iter().find(is_about_resource).or(triples.first())?)
    });
    let of_resource =
        || sides.iter().find_map(|(modules, _)| modules.as_ref()?.home(&change.about));
    of_triple.or_else(of_resource).map(str::to_owned)
}
