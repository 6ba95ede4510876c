//! Declarations that converters add and drop, and that do not make a term come or go.

use crate::graph::{Id, Vocab, iri, ns};
use crate::model::{Model, Role};

/// Whether the term is of a standard vocabulary, such as `rdfs:label` or `oboInOwl:hasDbXref`.
/// Converters declare and label such terms of their own accord.
pub(super) fn is_standard(model: &Model, id: Id) -> bool {
    let name = model.terms().iri(id);
    let mut namespaces = iri::WELL_KNOWN.iter().map(|&(_, namespace)| namespace);
    let is_obo_metadata =
        || name.starts_with(ns::OBO) && name.contains("/IAO_") && !model.roles(id).is(Role::Class);
    namespaces.any(|namespace| namespace != ns::OBO && name.starts_with(namespace))
        || is_obo_metadata()
        || model.terms().vocab(id).is_some()
}

/// Whether a version only declares the term. It may also label a standard one.
pub(super) fn is_only_declared(model: &Model, id: Id) -> bool {
    let terms = model.terms();
    model.graph.about(id).iter().all(|&[_, predicate, object]| match terms.vocab(predicate) {
        Some(Vocab::Type) => terms.vocab(object).and_then(Role::declared_by).is_some(),
        Some(Vocab::Label) => is_standard(model, id),
        _ => false,
    })
}

/// Whether `model` only declares a term that the `other` version takes for granted: a standard
/// term, or one that both use. The other version calls it `other_id`.
pub(super) fn is_incidental(model: &Model, id: Id, other: &Model, other_id: Id) -> bool {
    let is_used_by_both = || other.uses(other_id) && model.uses(id);
    is_only_declared(model, id) && (is_standard(model, id) || is_used_by_both())
}
