//! Labels, definitions, synonyms and other annotations, on terms and on axioms.

use std::collections::{BTreeMap, BTreeSet};

use super::{Edit, Resource};
use crate::change::Value;
use crate::detect::draft::Draft;
use crate::detect::step::{ItemId, Step};
use crate::graph::Vocab;
use crate::model::{AxiomKind, manchester};

/// How the changes to one kind of annotation are named.
pub(super) struct Kind {
    pub(super) noun: &'static str,
    pub(super) subject: &'static str,
    pub(super) value: &'static str,
    /// The predicate that goes without saying.
    pub(super) usual: Option<Vocab>,
    /// Whether a term has one for each language, so that one going and one coming is a rewording however they differ.
    pub(super) single: bool,
}

const fn kind(noun: &'static str, value: &'static str, usual: Option<Vocab>, single: bool) -> Kind {
    Kind { noun, subject: "resource", value, usual, single }
}

const KINDS: [(AxiomKind, Kind); 5] = [
    (AxiomKind::Label, kind("Label", "label", Some(Vocab::Label), true)),
    (AxiomKind::Definition, kind("Definition", "definition", None, true)),
    (AxiomKind::Comment, kind("Comment", "comment", Some(Vocab::Comment), true)),
    (AxiomKind::Synonym, kind("Synonym", "synonym", None, false)),
    (AxiomKind::Xref, kind("Xref", "xref", Some(Vocab::HasDbXref), false)),
];

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (facet, noun, parameter) in [
        (AxiomKind::Subset, "Subset", "subset"),
        (AxiomKind::AlternativeId, "Alternative_Id", "id"),
    ] {
        for (verb, item) in resource.take(facet).verbs() {
            resource.push(
                resource
                    .draft(format!("{verb}_{noun}"), "resource", [item])
                    .with(parameter, step.object(item)),
            );
        }
    }
    let mut all = resource.take_where(|_, item| {
        (AxiomKind::Deprecation..=AxiomKind::Annotation).contains(&item.facet)
    });
    for pair @ (_, new) in all.pair_by(|item| Some((step.predicate(item), step.text(item)?.text))) {
        resource.push(
            resource
                .draft_change("Literal_Type", "resource", pair)
                .with("predicate", step.value(step.predicate(new))),
        );
    }
    // A label that becomes a synonym is two changes, since the term is now called something else.
    let movable =
        |item: ItemId| Some((step.named_object(item)?, step.items[item].facet == AxiomKind::Label));
    for (old, new) in all.pair_by(movable) {
        let draft = resource
            .draft("Change_Annotation_Property".to_owned(), "resource", [old, new])
            .with("value", step.object(new));
        resource.push(
            draft
                .with("old", step.value(step.items[old].statement.predicate))
                .with("new", step.value(step.predicate(new))),
        );
    }
    for (facet, kind) in &KINDS {
        let [deleted, added] = [&mut all.deleted, &mut all.added]
            .map(|items| super::extract(step, items, |_, item| item.facet == *facet));
        edits(resource, Edit { deleted, added }, kind);
    }
    edits(resource, all, &kind("Annotation", "value", None, true));
}

/// Pairs what was reworded, and adds or deletes the rest.
pub(super) fn edits(resource: &mut Resource<'_>, mut edit: Edit, kind: &Kind) {
    let step = resource.step;
    let language = |item: ItemId| step.text(item).and_then(|text| text.language);
    let mut pairs = if kind.single {
        edit.pair_by(|item| Some((step.predicate(item), language(item))))
    } else {
        Vec::new()
    };
    pairs.extend(similar(step, &mut edit));
    // Text that is reworded as it gains or loses its language, or moves to a like property.
    if kind.single && kind.value != "value" {
        pairs
            .extend(edit.pair_by(|item| Some(language(item).filter(|tag| !tag.starts_with("en")))));
    }
    let describe = |draft: Draft, item: ItemId| {
        let predicate = Some(step.predicate(item))
            .filter(|&predicate| kind.usual.is_none_or(|usual| step.terms.id(usual) != predicate));
        draft
            .with_all("language", language(item).map(|tag| Value::of_text(tag, None, None)))
            .with_all("predicate", predicate.map(|id| step.value(id)))
    };
    for pair in pairs {
        resource.push(describe(resource.draft_change(kind.noun, kind.subject, pair), pair.1));
    }
    for (verb, item) in edit.verbs() {
        resource.push(describe(
            resource
                .draft(format!("{verb}_{}", kind.noun), kind.subject, [item])
                .with(kind.value, step.object(item)),
            item,
        ));
    }
}

/// Takes out the pairs of texts with one predicate and language that are mostly the same.
fn similar(step: &Step<'_>, edit: &mut Edit) -> Vec<(ItemId, ItemId)> {
    const ALIKE: f64 = 0.75;
    if !edit.is_two_sided() || edit.deleted.len() * edit.added.len() > 2500 {
        return Vec::new();
    }
    let [old, new] = [&edit.deleted, &edit.added].map(|items| {
        let described = items.iter().filter_map(|&item| {
            step.text(item)
                .map(|text| (item, (step.predicate(item), text.language), trigrams(&text.text)))
        });
        described.collect::<Vec<_>>()
    });
    let mut scored = Vec::new();
    for (a, b) in
        old.iter().flat_map(|a| new.iter().map(move |b| (a, b))).filter(|(a, b)| a.1 == b.1)
    {
        let shared = a.2.iter().filter(|pair| b.2.binary_search(pair).is_ok()).count();
        let likeness = 2.0 * shared as f64 / (a.2.len() + b.2.len()).max(1) as f64;
        scored.extend((likeness >= ALIKE).then_some((likeness, a.0, b.0)));
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut pairs: Vec<(ItemId, ItemId)> = Vec::new();
    for (_, old, new) in scored {
        pairs.extend(pairs.iter().all(|pair| pair.0 != old && pair.1 != new).then_some((old, new)));
    }
    edit.remove(&pairs);
    pairs
}

/// The distinct runs of three bytes in a text, whatever their case.
fn trigrams(text: &str) -> Vec<u32> {
    let mut runs: Vec<u32> = text
        .as_bytes()
        .windows(3)
        .map(|run| run.iter().fold(0, |all, byte| all << 8 | u32::from(byte.to_ascii_lowercase())))
        .collect();
    runs.sort_unstable();
    runs.dedup();
    runs
}

/// Annotations on axioms that themselves stayed.
pub(super) fn explain_axiom_annotations(resource: &mut Resource<'_>) {
    let step = resource.step;
    let mut by_axiom: BTreeMap<u64, Vec<ItemId>> = BTreeMap::new();
    for index in resource.take_where(|_, item| item.statement.annotations.is_some()).all() {
        let item = &step.items[index];
        by_axiom
            .entry(item.statement.axiom_key(step.terms, &|id| step.current(id, item.added)))
            .or_default()
            .push(index);
    }
    for items in by_axiom.into_values() {
        let [old, new] = [false, true].map(|added| {
            let notes = items
                .iter()
                .map(|&item| &step.items[item])
                .filter(|item| item.added == added)
                .flat_map(|item| item.statement.annotations.iter().flatten());
            notes
                .map(|note| Value::of_expression(&manchester::annotation(step.terms, note)))
                .collect::<BTreeSet<_>>()
        });
        let [removed, added] = [(&old, &new), (&new, &old)]
            .map(|(these, those)| these.difference(those).cloned().collect::<Vec<_>>());
        let axiom = Value::of_expression(&manchester::clause(
            step.terms,
            &step.items[items[items.len() - 1]].statement,
        ));
        let draft = |verb: &str| {
            resource
                .draft(format!("{verb}_Axiom_Annotation"), "resource", items.clone())
                .with("axiom", axiom.clone())
        };
        let draft = match (removed.is_empty(), added.is_empty()) {
            (true, true) => super::axiom::rewrite(step, items.clone()),
            (true, false) => draft("Add").with_all("annotations", added),
            (false, true) => draft("Delete").with_all("annotations", removed),
            (false, false) => draft("Change").with_all("old", removed).with_all("new", added),
        };
        resource.push(draft);
    }
}
