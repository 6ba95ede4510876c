//! Labels, definitions, synonyms and other annotations, on terms and on axioms.

use std::collections::{BTreeMap, BTreeSet};

use super::axiom;
use super::hunk::{Hunk, Replacement};
use super::resource::Resource;
use super::rewording;
use crate::change::ChangeType::{self, *};
use crate::change::{Parameter, Value};
use crate::detect::difference::EditId;
use crate::detect::draft::Draft;
use crate::graph::{Sides, Vocab};
use crate::model::{AxiomKind, manchester};

/// The types of change for one kind of annotation.
pub(super) struct Types {
    subject: Parameter,
    object: Parameter,
    add: ChangeType,
    delete: ChangeType,
    change: ChangeType,
    /// The predicate that goes without saying.
    usual_predicate: Option<Vocab>,
    count: Count,
}

/// How many such annotations a term usually has. Where it has one, a deleted and an added
/// annotation are a rewording, however much they differ.
#[derive(PartialEq, Eq)]
enum Count {
    OnePerLanguage,
    OnePerPredicateAndLanguage,
    Many,
}

const ANNOTATIONS: [(AxiomKind, Types); 5] = [
    (
        AxiomKind::Label,
        Types {
            subject: Parameter::Resource,
            object: Parameter::Label,
            add: Add_Label,
            delete: Delete_Label,
            change: Change_Label,
            usual_predicate: Some(Vocab::Label),
            count: Count::OnePerLanguage,
        },
    ),
    (
        AxiomKind::Definition,
        Types {
            subject: Parameter::Resource,
            object: Parameter::Definition,
            add: Add_Definition,
            delete: Delete_Definition,
            change: Change_Definition,
            usual_predicate: None,
            count: Count::OnePerLanguage,
        },
    ),
    (
        AxiomKind::Comment,
        Types {
            subject: Parameter::Resource,
            object: Parameter::Comment,
            add: Add_Comment,
            delete: Delete_Comment,
            change: Change_Comment,
            usual_predicate: Some(Vocab::Comment),
            count: Count::OnePerLanguage,
        },
    ),
    (
        AxiomKind::Synonym,
        Types {
            subject: Parameter::Resource,
            object: Parameter::Synonym,
            add: Add_Synonym,
            delete: Delete_Synonym,
            change: Change_Synonym,
            usual_predicate: None,
            count: Count::Many,
        },
    ),
    (
        AxiomKind::Xref,
        Types {
            subject: Parameter::Resource,
            object: Parameter::Xref,
            add: Add_Xref,
            delete: Delete_Xref,
            change: Change_Xref,
            usual_predicate: Some(Vocab::HasDbXref),
            count: Count::Many,
        },
    ),
];

const OTHER_ANNOTATION: Types = Types {
    subject: Parameter::Resource,
    object: Parameter::Value,
    add: Add_Annotation,
    delete: Delete_Annotation,
    change: Change_Annotation,
    usual_predicate: None,
    count: Count::OnePerPredicateAndLanguage,
};

pub(super) const ONTOLOGY_ANNOTATION: Types = Types {
    subject: Parameter::Ontology,
    add: Add_Ontology_Annotation,
    delete: Delete_Ontology_Annotation,
    change: Change_Ontology_Annotation,
    ..OTHER_ANNOTATION
};

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (kind, delete, add, object) in [
        (AxiomKind::Subset, Delete_Subset, Add_Subset, Parameter::Subset),
        (AxiomKind::AlternativeId, Delete_Alternative_Id, Add_Alternative_Id, Parameter::Id),
    ] {
        for (side, edit) in resource.take(kind).each() {
            let draft = resource.draft(side.pick(delete, add), Parameter::Resource, [edit]);
            resource.push(draft.with(object, step.object(edit)));
        }
    }
    // Marks of obsolescence that no earlier rule took are annotations like any other.
    let mut hunk =
        resource.take_where(|_, edit| edit.kind.is_annotation() || edit.kind.is_status());
    // The same text, with another datatype or language.
    for pair in hunk.pair_by(|edit| Some((step.predicate(edit), step.text(edit)?.text))) {
        let draft = resource.draft_replacement(Change_Literal_Type, Parameter::Resource, pair);
        resource.push(draft.with(Parameter::Predicate, step.value(step.predicate(pair.new))));
    }
    // The same value, under another predicate. But a label that becomes a synonym is two changes,
    // since the term is now called something else.
    let value = |edit| Some((step.named_object(edit)?, step[edit].kind == AxiomKind::Label));
    for Replacement { old, new } in hunk.pair_by(value) {
        let draft = resource
            .draft(Change_Annotation_Property, Parameter::Resource, [old, new])
            .with(Parameter::Value, step.object(new))
            .with(Parameter::Old, step.value(step[old].statement.predicate))
            .with(Parameter::New, step.value(step.predicate(new)));
        resource.push(draft);
    }
    for (kind, types) in &ANNOTATIONS {
        explain_hunk(resource, hunk.take_where(step, |edit| edit.kind == *kind), types);
    }
    explain_hunk(resource, hunk, &OTHER_ANNOTATION);
}

/// Pairs what was reworded, and adds or deletes the rest.
pub(super) fn explain_hunk(resource: &mut Resource<'_>, mut hunk: Hunk, types: &Types) {
    let step = resource.step;
    let language = |edit: EditId| step.text(edit).and_then(|text| text.language);
    let mut pairs = Vec::new();
    if types.count != Count::Many {
        // The only deleted and the only added text of a predicate and language.
        pairs = hunk.pair_by(|edit| Some((step.predicate(edit), language(edit))));
    }
    pairs.extend(rewording::take_similar(step, &mut hunk));
    if types.count == Count::OnePerLanguage {
        // Text may be reworded as it gains or loses `@en`, or as it moves to another property.
        let foreign_language = |edit| language(edit).filter(|tag| !tag.starts_with("en"));
        pairs.extend(hunk.pair_by(|edit| Some(foreign_language(edit))));
    }
    let with_language_and_predicate = |draft: Draft, edit: EditId| {
        let predicate = step.predicate(edit);
        let is_usual = types.usual_predicate.is_some_and(|usual| step.terms.id(usual) == predicate);
        draft
            .with_all(
                Parameter::Language,
                language(edit).map(|tag| Value::of_text(tag, None, None)),
            )
            .with_all(Parameter::Predicate, (!is_usual).then(|| step.value(predicate)))
    };
    for pair in pairs {
        let draft = resource.draft_replacement(types.change, types.subject, pair);
        resource.push(with_language_and_predicate(draft, pair.new));
    }
    for (side, edit) in hunk.each() {
        let draft = resource
            .draft(side.pick(types.delete, types.add), types.subject, [edit])
            .with(types.object, step.object(edit));
        resource.push(with_language_and_predicate(draft, edit));
    }
}

/// Annotations on axioms that themselves stayed.
pub(super) fn explain_axiom_annotations(resource: &mut Resource<'_>) {
    let step = resource.step;
    let mut by_axiom: BTreeMap<u64, Vec<EditId>> = BTreeMap::new();
    for (side, edit) in resource.take_where(|_, edit| edit.annotates_axiom()).each() {
        let key = step[edit].statement.axiom_key(step.terms, &|id| step.new_name(id, side));
        by_axiom.entry(key).or_default().push(edit);
    }
    for edits in by_axiom.into_values() {
        if let Some(draft) = draft_axiom_annotations(resource, edits) {
            resource.push(draft);
        }
    }
}

fn draft_axiom_annotations(resource: &Resource<'_>, edits: Vec<EditId>) -> Option<Draft> {
    let step = resource.step;
    let mut annotations = Sides::<BTreeSet<Value>>::default();
    for edit in edits.iter().map(|&edit| &step[edit]) {
        for annotation in edit.statement.annotations.iter().flatten() {
            let text = manchester::annotation(step.terms, annotation);
            annotations[edit.side].insert(Value::of_expression(&text));
        }
    }
    let Sides { old, new } = Sides::from_fn(|side| -> Vec<Value> {
        annotations[side].difference(&annotations[side.other()]).cloned().collect()
    });
    let axiom = Value::of_clause(step.terms, &step[*edits.last()?].statement);
    let draft = |change_type, edits: Vec<EditId>| {
        resource.draft(change_type, Parameter::Resource, edits).with(Parameter::Axiom, axiom)
    };
    Some(match (old.is_empty(), new.is_empty()) {
        (true, true) => axiom::rewrite(step, edits)?,
        (true, false) => draft(Add_Axiom_Annotation, edits).with_all(Parameter::Annotations, new),
        (false, true) => {
            draft(Delete_Axiom_Annotation, edits).with_all(Parameter::Annotations, old)
        }
        (false, false) => draft(Change_Axiom_Annotation, edits)
            .with_all(Parameter::Old, old)
            .with_all(Parameter::New, new),
    })
}
