//! Domains and ranges.

use super::hierarchy;
use super::hunk::Hunk;
use super::resource::Resource;
use crate::change::ChangeType::{self, *};
use crate::change::Parameter;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides, Vocab, ns};
use crate::model::{AxiomKind, Expr};

/// Only so many domains or ranges of one property are compared.
const MAX_COMPARED: usize = 200;

/// The types of change for one end of a property.
struct End {
    kind: AxiomKind,
    parameter: Parameter,
    add: ChangeType,
    delete: ChangeType,
    generalize: ChangeType,
    specialize: ChangeType,
    change: ChangeType,
}

const ENDS: [End; 2] = [
    End {
        kind: AxiomKind::Domain,
        parameter: Parameter::Domain,
        add: Add_Domain,
        delete: Delete_Domain,
        generalize: Generalize_Domain,
        specialize: Specialize_Domain,
        change: Change_Domain,
    },
    End {
        kind: AxiomKind::Range,
        parameter: Parameter::Range,
        add: Add_Range,
        delete: Delete_Range,
        generalize: Generalize_Range,
        specialize: Specialize_Range,
        change: Change_Range,
    },
];

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for end in &ENDS {
        // `rdfs:domain` and schema.org's `domainIncludes` mean different things, so each predicate
        // is compared by itself.
        while let Some(&first) = resource.edits.iter().find(|&&edit| step[edit].kind == end.kind) {
            let predicate = step.predicate(first);
            let hunk = resource
                .take_where(|id, edit| edit.kind == end.kind && step.predicate(id) == predicate);
            explain_predicate(resource, &hunk, predicate, end);
        }
    }
}

fn explain_predicate(resource: &mut Resource<'_>, hunk: &Hunk, predicate: Id, end: &End) {
    let step = resource.step;
    let stated = Sides::from_fn(|side| -> Vec<Expr> {
        let graph = &step.version(side).graph;
        let objects = graph.objects(step.name_on(resource.id, side), step.name_on(predicate, side));
        objects.take(MAX_COMPARED).map(|object| Expr::of(graph, object)).collect()
    });
    let is_rdfs = step.terms.vocab(predicate).is_some();
    // Whether all that one side allows, the other allows too. Several `rdfs:domain`s must all hold,
    // while any one of several `domainIncludes` is enough.
    let is_narrower = |side: Side| {
        let (lowers, uppers) = (&stated[side], &stated[side.other()]);
        let within = |lower: &Expr, upper: &Expr| is_within(step, side, lower, upper);
        if is_rdfs {
            uppers.iter().all(|upper| lowers.iter().any(|lower| within(lower, upper)))
        } else {
            lowers.iter().all(|lower| uppers.iter().any(|upper| within(lower, upper)))
        }
    };
    let unusual_predicate = (!is_rdfs).then(|| step.value(predicate));
    if hunk.is_two_sided() {
        let change_type = if is_narrower(Side::Old) {
            end.generalize
        } else if is_narrower(Side::New) {
            end.specialize
        } else {
            end.change
        };
        let draft = resource.draft_hunk(change_type, Parameter::Property, hunk);
        return resource.push(draft.with_all(Parameter::Predicate, unusual_predicate));
    }
    for (side, edit) in hunk.each() {
        let draft = resource
            .draft(side.pick(end.delete, end.add), Parameter::Property, [edit])
            .with(end.parameter, step.object(edit))
            .with_all(Parameter::Predicate, unusual_predicate.clone());
        resource.push(draft);
    }
}

/// Whether `lower`, a class expression of one side, is within `upper`, which is of the other side.
fn is_within(step: &Step<'_>, side: Side, lower: &Expr, upper: &Expr) -> bool {
    let terms = step.terms;
    let key = |expr: &Expr, side: Side| expr.key(terms, &|id| step.new_name(id, side));
    if key(lower, side) == key(upper, side.other()) {
        return true;
    }
    if let (Some(lower), Some(upper)) = (lower.term(), upper.term()) {
        let name = terms.iri(lower);
        let is_datatype = name.starts_with(ns::XSD) || name.ends_with("#langString");
        let (lower, upper) = (step.new_name(lower, side), step.new_name(upper, side.other()));
        return (is_datatype && terms.vocab(upper) == Some(Vocab::RdfsLiteral))
            || hierarchy::is_within(step, lower, upper);
    }
    let is_below = |lower: &Expr| is_within(step, side, lower, upper);
    let is_above = |upper: &Expr| is_within(step, side, lower, upper);
    if let Some(union) = lower.part(terms, Vocab::UnionOf) {
        union.items().iter().all(is_below)
    } else if let Some(intersection) = upper.part(terms, Vocab::IntersectionOf) {
        intersection.items().iter().all(is_above)
    } else if let Some(union) = upper.part(terms, Vocab::UnionOf) {
        union.items().iter().any(is_above)
    } else if let Some(intersection) = lower.part(terms, Vocab::IntersectionOf) {
        intersection.items().iter().any(is_below)
    } else {
        upper.term() == Some(terms.id(Vocab::Thing))
            || lower.part(terms, Vocab::OnDatatype).is_some_and(is_below)
    }
}
