//! Terms that come and go with their neighbourhood, and declarations that are only a matter of form.

use super::Resource;
use crate::change::Value;
use crate::detect::draft::Draft;
use crate::detect::step::{is_bare, is_incidental, is_stock};
use crate::model::{AxiomKind, manchester};

pub(super) fn explain(resource: &mut Resource<'_>) {
    let (step, owner) = (resource.step, resource.owner);
    let [former, current] = [false, true].map(|added| step.on_side(owner, added));
    for (added, verb, own, other) in
        [(false, "Delete", former, current), (true, "Add", current, former)]
    {
        let (this, that) = (step.side(added), step.side(!added));
        let only_form = match that.has(other) {
            true => is_stock(this, own) && is_bare(this, own) && is_bare(that, other),
            false => this.has(own) && is_incidental(this, own, that, other),
        };
        if only_form {
            let items: Vec<_> = resource
                .take_where(|_, item| {
                    item.added == added
                        && item.statement.annotations.is_none()
                        && item.facet != AxiomKind::Axiom
                })
                .all()
                .collect();
            let declarations = items
                .iter()
                .filter(|&&item| step.items[item].facet == AxiomKind::Declaration)
                .map(|&item| step.object(item));
            let draft = resource
                .draft(format!("{verb}_Declaration"), "resource", items.clone())
                .with_all("declarations", declarations);
            if !items.is_empty() {
                resource.push(draft);
            }
        } else if step.is_only_on(owner, added) && !step.identity.is_settled(own, added) {
            whole_term(resource, verb, step.kind(own, added), added);
        }
    }
}

fn whole_term(resource: &mut Resource<'_>, verb: &str, kind: &str, added: bool) {
    let step = resource.step;
    let items = std::mem::take(&mut resource.items);
    let (subject, types) = match kind {
        "Property" => ("property", "metaproperties"),
        "Individual" => ("individual", "types"),
        _ => ("class", "metaclasses"),
    };
    let stated = || {
        items.iter().copied().filter(|&item| {
            step.items[item].statement.annotations.is_none() && step.items[item].added == added
        })
    };
    let mut draft = resource.draft(format!("{verb}_{kind}"), subject, items.clone());
    let parent = match kind {
        "Property" => AxiomKind::Superproperty,
        "Individual" => AxiomKind::Broader,
        _ => AxiomKind::Superclass,
    };
    let mut listed = vec![
        (parent, "parents"),
        (AxiomKind::Type, types),
        (AxiomKind::Label, "labels"),
        (AxiomKind::Comment, "comments"),
        (AxiomKind::Definition, "definitions"),
    ];
    listed.extend(
        [(AxiomKind::Domain, "domain"), (AxiomKind::Range, "range")]
            .into_iter()
            .filter(|_| kind == "Property"),
    );
    for &(facet, parameter) in &listed {
        draft = draft.with_all(
            parameter,
            stated().filter(|&item| step.items[item].facet == facet).map(|item| step.object(item)),
        );
    }
    let others = stated().filter(|&item| {
        step.items[item].facet.is_logical()
            && listed.iter().all(|pair| pair.0 != step.items[item].facet)
    });
    let axioms = others.map(|item| match step.items[item].facet {
        AxiomKind::Axiom => step.object(item),
        _ => Value::of_expression(&manchester::clause(step.terms, &step.items[item].statement)),
    });
    let role = resource.roles().main();
    resource.push(Draft { role, ..draft.with_all("axioms", axioms) });
}
