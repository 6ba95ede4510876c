//! What the rules that need inference share. They read domains, ranges and upper cardinalities as
//! constraints on what is stated, as a database would. OWL would infer new facts from them instead.

use std::collections::BTreeSet;

use foldhash::HashSet;

use crate::detect::Diff;
use crate::graph::{Id, Literal, Vocab, iri, ns};
use crate::model::{Expr, Model, is_derived_datatype};

/// If more facts than this can be derived, only the stated ones are judged.
const MAX_FACTS: usize = 5_000_000;

/// A value that a named individual has for a property, whether stated or derived.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub(super) subject: Id,
    pub(super) property: Id,
    pub(super) value: Id,
}

/// A term at fault, and the two terms that conflict over it. Each rule says which those are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Fault {
    pub(super) term: Id,
    pub(super) between: [Id; 2],
}

pub(super) fn facts(model: &Model) -> Vec<Fact> {
    let triples: Vec<[Id; 3]> = match model.facts(MAX_FACTS) {
        Some(derived) => derived.into_iter().collect(),
        None => model.assertions().collect(),
    };
    let facts =
        triples.into_iter().map(|[subject, property, value]| Fact { subject, property, value });
    facts.filter(|fact| model.terms().is_iri(fact.subject)).collect()
}

/// The new faults that the old version did not have, even under its own names for the terms.
pub(super) fn brought_in(diff: &Diff, old: Vec<Fault>, new: Vec<Fault>) -> BTreeSet<Fault> {
    let mut known = HashSet::default();
    for fault in old {
        let term = diff.new_name(fault.term);
        let [first, second] = fault.between.map(|id| diff.new_name(id));
        // A rename can change which of the two sorts first.
        known.insert(Fault { term, between: [first, second] });
        known.insert(Fault { term, between: [second, first] });
    }
    new.into_iter().filter(|fault| !known.contains(fault)).collect()
}

/// The named classes that an individual is stated to be of, apart from those of RDF and OWL.
pub(super) fn types(model: &Model, individual: Id) -> impl Iterator<Item = Id> {
    let terms = model.terms();
    let stated = model.graph.values(individual, Vocab::Type);
    stated.filter(|&class| terms.is_iri(class) && !iri::is_reserved(terms.iri(class)))
}

/// Whether one of an individual's stated types is the class, or is under it.
pub(super) fn is_instance(model: &Model, individual: Id, class: Id) -> bool {
    types(model, individual).any(|own| model.hierarchy().is_within(own, class))
}

/// Whether a value falls outside a property's domain or range. `constraint` says which.
pub(super) fn is_outside(model: &Model, value: Id, property: Id, constraint: Vocab) -> bool {
    let mut classes = model.graph.values(property, constraint);
    classes.any(|class| !may_be(model, value, &Expr::of(&model.graph, class)))
}

/// False only if the value's stated types show that it is not of the class.
fn may_be(model: &Model, value: Id, class: &Expr) -> bool {
    let terms = model.terms();
    let Some(class) = class.term() else {
        // A union is the only class expression that is judged.
        let Some(members) = class.part(terms, Vocab::UnionOf) else { return true };
        return members.items().iter().any(|member| may_be(model, value, member));
    };
    if matches!(terms.vocab(class), Some(Vocab::Resource | Vocab::Thing)) {
        return true;
    }
    let is_datatype = terms.iri(class).starts_with(ns::XSD);
    match terms.literal(value) {
        Some(literal) if is_datatype => is_of_datatype(model, &literal, class),
        Some(_) => !model.graph.says(class, Vocab::Type, Vocab::Class),
        None if is_datatype => false,
        None => {
            iri::is_reserved(terms.iri(class))
                || types(model, value).next().is_none()
                || is_instance(model, value, class)
        }
    }
}

/// Any integer or decimal is accepted for any other, since Turtle writes them all as bare numbers.
fn is_of_datatype(model: &Model, literal: &Literal<'_>, datatype: Id) -> bool {
    let decimal = format!("{}decimal", ns::XSD);
    let is_number = |iri: &str| is_derived_datatype(iri, &decimal);
    let terms = model.terms();
    let wanted = terms.iri(datatype);
    let own = literal.datatype.map_or_else(|| format!("{}string", ns::XSD), str::to_owned);
    own == wanted
        || (is_number(&own) && is_number(wanted))
        || terms.find_iri(&own).is_some_and(|own| model.hierarchy().is_within(own, datatype))
}
