//! Domains and ranges. Several `rdfs:domain`s must all hold, while of several `domainIncludes` any one may.

use super::{Edit, Resource, hierarchy};
use crate::change::Severity;
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::{Id, Vocab, ns};
use crate::model::{AxiomKind, Expr};

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (facet, noun, parameter) in
        [(AxiomKind::Domain, "Domain", "domain"), (AxiomKind::Range, "Range", "range")]
    {
        while let Some(&first) =
            resource.items.iter().find(|&&item| step.items[item].facet == facet)
        {
            let predicate = step.predicate(first);
            let edit = resource.take_where(|index, item| {
                item.facet == facet && step.predicate(index) == predicate
            });
            judge(resource, &edit, predicate, noun, parameter);
        }
    }
}

fn judge(
    resource: &mut Resource<'_>,
    edit: &Edit,
    predicate: Id,
    noun: &str,
    parameter: &'static str,
) {
    let step = resource.step;
    let is_strict = step.terms.vocab(predicate).is_some();
    let [before, after] = [false, true].map(|added| {
        let graph = &step.side(added).graph;
        graph
            .objects(step.on_side(resource.owner, added), step.on_side(predicate, added))
            .map(|id| Class(Expr::of(graph, id), added))
            .take(200)
            .collect::<Vec<_>>()
    });
    let within = |lower: &[Class], upper: &[Class]| match is_strict {
        true => {
            upper.iter().all(|u| lower.iter().any(|l| is_within(step, (&l.0, l.1), (&u.0, u.1))))
        }
        false => {
            lower.iter().all(|l| upper.iter().any(|u| is_within(step, (&l.0, l.1), (&u.0, u.1))))
        }
    };
    let is_wider = within(&before, &after);
    let severity = if is_wider { Severity::Additive } else { Severity::Breaking };
    let via = (!is_strict).then(|| step.value(predicate));
    if edit.is_two_sided() {
        let verb = if is_wider {
            "Generalize"
        } else if within(&after, &before) {
            "Specialize"
        } else {
            "Change"
        };
        let draft = resource
            .draft(format!("{verb}_{noun}"), "property", edit.all())
            .with_all("predicate", via);
        return resource.push(
            draft
                .with_all("old", resource.objects(&edit.deleted))
                .with_all("new", resource.objects(&edit.added)),
        );
    }
    for (verb, item) in edit.verbs() {
        let draft = resource
            .draft(format!("{verb}_{noun}"), "property", [item])
            .with(parameter, step.object(item));
        resource
            .push(Draft { severity: Some(severity), ..draft.with_all("predicate", via.clone()) });
    }
}

/// A class expression, and whether it is from the new version.
struct Class(Expr, bool);

fn is_within(
    step: &Step<'_>,
    (lower, lower_is_new): (&Expr, bool),
    (upper, upper_is_new): (&Expr, bool),
) -> bool {
    let terms = step.terms;
    let members = |expr: &'_ Expr, operator: Vocab| expr.part(terms, operator).is_some();
    let below = |lower: &Expr| is_within(step, (lower, lower_is_new), (upper, upper_is_new));
    let above = |upper: &Expr| is_within(step, (lower, lower_is_new), (upper, upper_is_new));
    let key = |expr: &Expr, added: bool| expr.key(terms, &|id| step.current(id, added));
    match (lower.term(), upper.term()) {
        _ if key(lower, lower_is_new) == key(upper, upper_is_new) => true,
        (Some(lower), Some(upper)) => {
            let is_datatype = || {
                terms.iri(lower).starts_with(ns::XSD) || terms.iri(lower).ends_with("#langString")
            };
            (terms.vocab(upper) == Some(Vocab::RdfsLiteral) && is_datatype())
                || hierarchy::is_within(
                    step,
                    step.current(lower, lower_is_new),
                    step.current(upper, upper_is_new),
                )
        }
        _ if members(lower, Vocab::UnionOf) => {
            lower.operands(terms, Vocab::UnionOf).iter().all(below)
        }
        _ if members(upper, Vocab::IntersectionOf) => {
            upper.operands(terms, Vocab::IntersectionOf).iter().all(above)
        }
        _ if members(upper, Vocab::UnionOf) => {
            upper.operands(terms, Vocab::UnionOf).iter().any(above)
        }
        _ if members(lower, Vocab::IntersectionOf) => {
            lower.operands(terms, Vocab::IntersectionOf).iter().any(below)
        }
        (_, Some(upper)) if terms.vocab(upper) == Some(Vocab::Thing) => true,
        _ => lower.part(terms, Vocab::OnDatatype).is_some_and(below),
    }
}
