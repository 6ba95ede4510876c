//! The logical axioms of OWL 2 other than parents, types, domains and ranges.

use super::hunk::{Hunk, Replacement};
use super::resource::Resource;
use crate::change::ChangeType::{self, *};
use crate::change::{Parameter, Value};
use crate::detect::difference::EditId;
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::Vocab;
use crate::model::{AxiomKind, manchester};

/// The types of change for one kind of axiom.
struct Types {
    kind: AxiomKind,
    subject: Parameter,
    object: Parameter,
    add: ChangeType,
    delete: ChangeType,
    /// None if one such axiom is never taken to replace another.
    change: Option<ChangeType>,
}

const AXIOMS: [Types; 11] = [
    Types {
        kind: AxiomKind::Relationship,
        subject: Parameter::Class,
        object: Parameter::Relationship,
        add: Add_Relationship,
        delete: Delete_Relationship,
        change: Some(Change_Relationship),
    },
    Types {
        kind: AxiomKind::Cardinality,
        subject: Parameter::Class,
        object: Parameter::Cardinality,
        add: Add_Cardinality,
        delete: Delete_Cardinality,
        change: Some(Change_Cardinality),
    },
    Types {
        kind: AxiomKind::Restriction,
        subject: Parameter::Class,
        object: Parameter::Restriction,
        add: Add_Restriction,
        delete: Delete_Restriction,
        change: Some(Change_Restriction),
    },
    Types {
        kind: AxiomKind::Equivalence,
        subject: Parameter::Resource,
        object: Parameter::Equivalent,
        add: Add_Equivalence,
        delete: Delete_Equivalence,
        change: Some(Change_Equivalence),
    },
    Types {
        kind: AxiomKind::Disjointness,
        subject: Parameter::Resource,
        object: Parameter::Other,
        add: Add_Disjointness,
        delete: Delete_Disjointness,
        change: None,
    },
    Types {
        kind: AxiomKind::Inverse,
        subject: Parameter::Property,
        object: Parameter::Inverse,
        add: Add_Inverse,
        delete: Delete_Inverse,
        change: Some(Change_Inverse),
    },
    Types {
        kind: AxiomKind::Characteristic,
        subject: Parameter::Property,
        object: Parameter::Characteristic,
        add: Add_Characteristic,
        delete: Delete_Characteristic,
        change: None,
    },
    Types {
        kind: AxiomKind::Chain,
        subject: Parameter::Property,
        object: Parameter::Chain,
        add: Add_Property_Chain,
        delete: Delete_Property_Chain,
        change: Some(Change_Property_Chain),
    },
    Types {
        kind: AxiomKind::Key,
        subject: Parameter::Class,
        object: Parameter::Key,
        add: Add_Key,
        delete: Delete_Key,
        change: Some(Change_Key),
    },
    Types {
        kind: AxiomKind::Assertion,
        subject: Parameter::Resource,
        object: Parameter::Value,
        add: Add_Property_Instance,
        delete: Delete_Property_Instance,
        change: Some(Change_Property_Instance),
    },
    Types {
        kind: AxiomKind::Axiom,
        subject: Parameter::Resource,
        object: Parameter::Axiom,
        add: Add_Axiom,
        delete: Delete_Axiom,
        change: Some(Change_Axiom),
    },
];

/// The draft for edits that write one axiom another way.
pub(super) fn rewrite(step: &Step<'_>, edits: Vec<EditId>) -> Option<Draft> {
    let (&first, &last) = edits.first().zip(edits.last())?;
    let newest = &step[last];
    let is_respelt_value = step.text(first).is_some()
        && step.named_object(first) != step.named_object(last)
        && !newest.annotates_axiom();
    if is_respelt_value {
        let draft = Draft::new(Rewrite_Value, edits)
            .with(Parameter::Resource, step.value(newest.resource))
            .with(Parameter::Old, step.object(first))
            .with(Parameter::New, step.object(last));
        return Some(draft.with(Parameter::Predicate, step.value(step.predicate(last))));
    }
    let axiom = Value::of_expression(&manchester::axiom(step.terms, &newest.statement));
    let draft = Draft::new(Rewrite_Axiom, edits);
    Some(draft.with(Parameter::Resource, step.value(newest.resource)).with(Parameter::Axiom, axiom))
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for &Types { kind, subject, object, add, delete, change } in &AXIOMS {
        let mut hunk = resource.take(kind);
        let asserted_property =
            |edit| (kind == AxiomKind::Assertion).then(|| step.value(step.predicate(edit)));
        if let Some(change_type) = change {
            for pair in replacements(step, kind, &mut hunk) {
                let draft = resource
                    .draft_replacement(change_type, subject, pair)
                    .with_all(Parameter::Predicate, asserted_property(pair.new));
                resource.push(draft);
            }
        }
        for (side, edit) in hunk.each() {
            let draft = resource
                .draft(side.pick(delete, add), subject, [edit])
                .with(object, step.object(edit))
                .with_all(Parameter::Predicate, asserted_property(edit));
            resource.push(draft);
        }
    }
}

/// Takes out the pairs in which one axiom replaces another.
fn replacements(step: &Step<'_>, kind: AxiomKind, hunk: &mut Hunk) -> Vec<Replacement> {
    if !kind.is_restriction() {
        // For an anonymous axiom, the object tells what sort of axiom it is.
        let sort = |edit| step.named_object(edit).filter(|_| kind == AxiomKind::Axiom);
        return hunk.pair_by(|edit| Some((step.predicate(edit), sort(edit))));
    }
    // Restrictions are paired by as much as they have in common, the most first.
    let property = |edit| part_key(step, edit, Vocab::OnProperty);
    let mut pairs = hunk.pair_by(|edit| property(edit).zip(quantifier(step, edit)));
    pairs.extend(hunk.pair_by(property));
    pairs.extend(hunk.pair_by(|edit| part_key(step, edit, Vocab::SomeValuesFrom)));
    pairs.extend(hunk.pair_by(|edit| property(edit).is_none().then_some(())));
    pairs
}

/// The key of one part of an edit's restriction, with new names.
fn part_key(step: &Step<'_>, edit: EditId, predicate: Vocab) -> Option<u64> {
    let part = step[edit].statement.object.part(step.terms, predicate)?;
    Some(part.key(step.terms, &|id| step.new_name(id, step[edit].side)))
}

/// The predicate that says what sort of restriction it is, such as `owl:someValuesFrom`.
fn quantifier(step: &Step<'_>, edit: EditId) -> Option<Vocab> {
    let parts = step[edit].statement.object.parts().iter();
    parts.filter_map(|part| step.terms.vocab(part.0)).find(|predicate| predicate.is_quantifier())
}
