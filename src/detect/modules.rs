//! Which module each change happened in, and the terms that moved from one module to another.

use super::Delta;
use super::draft::Draft;
use super::step::Step;
use crate::change::{Change, Value};
use crate::graph::{Triple, iri};
use crate::model::Model;

/// A move changes no triple, so its draft has none.
pub(super) fn moves(step: &Step<'_>) -> Vec<Draft> {
    let Some((before, after)) =
        step.old.graph.modules.as_ref().zip(step.new.graph.modules.as_ref())
    else {
        return Vec::new();
    };
    // A module whose own IRI changed is still the same module.
    let is_renamed = |old: &str, new: &str| {
        step.terms.find_iri(old).is_some_and(|id| step.terms.iri(step.identity.same(id)) == new)
    };
    let moved =
        step.old.graph.subjects().filter(|&id| step.old.roles(id).is_term()).filter_map(|old| {
            let new = step.identity.same(old);
            let (from, to) =
                before.home(step.terms.iri(old)).zip(after.home(step.terms.iri(new)))?;
            let [old_module, new_module] =
                [from, to].map(|module| Value::of_iri(&iri::mend(module)));
            let draft = Draft::new("Move_To_Module", [])
                .with("resource", step.value(new))
                .with("old", old_module)
                .with("new", new_module);
            (from != to && !is_renamed(from, to) && step.new.has(new))
                .then(|| Draft { role: step.new.roles(new).main(), ..draft })
        });
    moved.collect()
}

/// The module of the change's first triple, or else of its resource.
pub(super) fn of_change(
    change: &Change,
    delta: &Delta,
    old: &Model,
    new: &Model,
) -> Option<String> {
    let sides = [(new, &delta.added), (old, &delta.deleted)]
        .map(|(model, triples)| model.graph.modules.as_ref().map(|modules| (modules, triples)));
    let is_own = |triple: &&Triple| new.terms().iri(triple[0]) == change.about;
    let stated = sides.iter().flatten().find_map(|(modules, triples)| {
        modules.of_triple(new.terms(), triples.iter().find(is_own).or(triples.first())?)
    });
    stated
        .or_else(|| sides.iter().flatten().find_map(|(modules, _)| modules.home(&change.about)))
        .map(str::to_owned)
}
