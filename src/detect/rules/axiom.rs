//! The other logical axioms of OWL 2.

use super::{Resource, hierarchy};
use crate::change::{Severity, Value};
use crate::detect::draft::Draft;
use crate::detect::step::{ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, manchester};

/// Each facet with the noun in its types' names, and the parameters for the resource and for the object.
const FAMILIES: [(AxiomKind, &str, &str, &str); 11] = [
    (AxiomKind::Relationship, "Relationship", "class", "relationship"),
    (AxiomKind::Cardinality, "Cardinality", "class", "cardinality"),
    (AxiomKind::Restriction, "Restriction", "class", "restriction"),
    (AxiomKind::Equivalence, "Equivalence", "resource", "equivalent"),
    (AxiomKind::Disjointness, "Disjointness", "resource", "other"),
    (AxiomKind::Inverse, "Inverse", "property", "inverse"),
    (AxiomKind::Characteristic, "Characteristic", "property", "characteristic"),
    (AxiomKind::Chain, "Property_Chain", "property", "chain"),
    (AxiomKind::Key, "Key", "class", "key"),
    (AxiomKind::Assertion, "Property_Instance", "resource", "value"),
    (AxiomKind::Axiom, "Axiom", "resource", "axiom"),
];

pub(super) fn rewrite(step: &Step<'_>, items: Vec<ItemId>) -> Draft {
    let item = &step.items[items[items.len() - 1]];
    let axiom = Value::of_expression(&manchester::axiom(step.terms, &item.statement));
    Draft::new("Rewrite_Axiom", items).with("resource", step.value(item.owner)).with("axiom", axiom)
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (facet, noun, subject, parameter) in FAMILIES {
        let mut edit = resource.take(facet);
        let via = |item: ItemId| {
            (facet == AxiomKind::Assertion).then(|| step.value(step.predicate(item)))
        };
        let mut pairs = Vec::new();
        match facet {
            AxiomKind::Disjointness | AxiomKind::Characteristic => {}
            AxiomKind::Relationship | AxiomKind::Cardinality | AxiomKind::Restriction => {
                pairs = edit.pair_by(|item| {
                    part(step, item, Vocab::OnProperty).zip(quantifier(step, item))
                });
                pairs.extend(edit.pair_by(|item| part(step, item, Vocab::OnProperty)));
                pairs.extend(edit.pair_by(|item| part(step, item, Vocab::SomeValuesFrom)));
                pairs.extend(
                    edit.pair_by(|item| {
                        part(step, item, Vocab::OnProperty).is_none().then_some(())
                    }),
                );
            }
            _ => {
                pairs = edit.pair_by(|item| {
                    Some((
                        step.predicate(item),
                        step.named_object(item).filter(|_| facet == AxiomKind::Axiom),
                    ))
                })
            }
        }
        for pair in pairs {
            let draft =
                resource.draft_change(noun, subject, pair).with_all("predicate", via(pair.1));
            resource.push(draft.severity_if(takes_nothing(step, facet, pair), Severity::Additive));
        }
        for (verb, item) in edit.verbs() {
            let draft = resource
                .draft(format!("{verb}_{noun}"), subject, [item])
                .with(parameter, step.object(item));
            let severity = lone_severity(step, facet, item);
            resource.push(Draft { severity, ..draft.with_all("predicate", via(item)) });
        }
    }
}

/// The key of a part of an item's restriction.
fn part(step: &Step<'_>, item: ItemId, word: Vocab) -> Option<u64> {
    let item = &step.items[item];
    item.statement
        .object
        .part(step.terms, word)
        .map(|part| part.key(step.terms, &|id| step.current(id, item.added)))
}

/// The predicate that says what kind of restriction an item is.
fn quantifier(step: &Step<'_>, item: ItemId) -> Option<Vocab> {
    let words = step.items[item]
        .statement
        .object
        .parts()
        .iter()
        .filter_map(|part| step.terms.vocab(part.0));
    words
        .into_iter()
        .find(|word| (Vocab::SomeValuesFrom..=Vocab::MaxQualifiedCardinality).contains(word))
}

fn operand(step: &Step<'_>, item: ItemId, word: Vocab) -> Option<Id> {
    let item = &step.items[item];
    Some(step.current(item.statement.object.part(step.terms, word)?.term()?, item.added))
}

/// Whether the new restriction says all that the old relationship did, or allows all that the old limit did.
fn takes_nothing(step: &Step<'_>, facet: AxiomKind, (old, new): (ItemId, ItemId)) -> bool {
    let within = |lower: ItemId, upper: ItemId, word: Vocab| {
        operand(step, lower, word)
            .zip(operand(step, upper, word))
            .is_some_and(|(lower, upper)| hierarchy::is_within(step, lower, upper))
    };
    let same = |word: Vocab| part(step, old, word) == part(step, new, word);
    let count = |item: ItemId| {
        step.terms
            .literal(operand(step, item, quantifier(step, item)?)?)?
            .text
            .trim()
            .parse::<u64>()
            .ok()
    };
    let bounds = |item: ItemId| match quantifier(step, item)? {
        Vocab::MinCardinality | Vocab::MinQualifiedCardinality => Some((count(item)?, u64::MAX)),
        Vocab::MaxCardinality | Vocab::MaxQualifiedCardinality => Some((0, count(item)?)),
        _ => count(item).zip(count(item)),
    };
    match facet {
        AxiomKind::Relationship => {
            within(new, old, Vocab::OnProperty) && within(new, old, Vocab::SomeValuesFrom)
        }
        AxiomKind::Restriction => same(Vocab::OnProperty) && within(old, new, Vocab::AllValuesFrom),
        AxiomKind::Cardinality if same(Vocab::OnClass) && same(Vocab::OnDataRange) => {
            bounds(old).zip(bounds(new)).is_some_and(|(old, new)| new.0 <= old.0 && new.1 >= old.1)
        }
        _ => false,
    }
}

/// Where an added or deleted axiom differs from the rest of its type: a constraint is breaking when it comes, and an
/// axiom that yields inferences is breaking when it goes.
fn lone_severity(step: &Step<'_>, facet: AxiomKind, item: ItemId) -> Option<Severity> {
    use Vocab::{
        AllDifferent, AllDisjointClasses, AllDisjointProperties, ReflexiveProperty,
        SymmetricProperty, TransitiveProperty,
    };
    let class = step.named_object(item).and_then(|id| step.terms.vocab(id));
    let constrains = match facet {
        AxiomKind::Characteristic => {
            !matches!(class, Some(TransitiveProperty | SymmetricProperty | ReflexiveProperty))
        }
        AxiomKind::Cardinality | AxiomKind::Key => true,
        AxiomKind::Restriction => {
            !matches!(quantifier(step, item), Some(Vocab::HasValue | Vocab::HasSelf))
        }
        AxiomKind::Axiom
            if matches!(class, Some(AllDisjointClasses | AllDisjointProperties | AllDifferent)) =>
        {
            true
        }
        _ => return None,
    };
    Some(if constrains == step.items[item].added { Severity::Breaking } else { Severity::Additive })
}
