//! Terms that become obsolete or come back, and the replacements of those that stay obsolete.

use std::collections::BTreeSet;

use super::resource::{Remaining, Resource, extract};
use crate::change::ChangeType::*;
use crate::change::{Origin, Parameter, Value};
use crate::detect::difference::{EditId, StatementEdit};
use crate::detect::draft::Draft;
use crate::detect::identity::Succession;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides, Vocab};
use crate::model::{AxiomKind, Role};

/// Only so many labels and definitions of one term are compared with one another.
const MAX_TEXTS: usize = 256;

/// The draft for a term that has become obsolete.
pub(super) fn draft(step: &Step<'_>, succession: &Succession, remaining: &mut Remaining) -> Draft {
    // Only a log can make a term obsolete that the old version lacks, and it has a draft of its
    // own.
    let Some(&source) = succession.sources.first() else { return Draft::new(Obsolete_Class, []) };
    let id = step.identity.new_name(source);
    change_of_status(step, id, Side::New, &succession.targets, remaining.of(id))
}

/// The draft for an `alt_id` that is now an obsolete term with that replacement, or the reverse.
pub(super) fn draft_new_notation(step: &Step<'_>, id: Id, remaining: &mut Remaining) -> Draft {
    let replacements = step.new.replacements(id);
    let mut edits = std::mem::take(remaining.of(id));
    for &replacement in &replacements {
        edits.extend(extract(step, remaining.of(replacement), |_, edit| {
            let named = || step.version(edit.side).named(edit.named_object(step.terms)?);
            edit.kind == AxiomKind::AlternativeId && named() == Some(id)
        }));
    }
    let draft = Draft::new(Rewrite_Replacement, edits)
        .with(Parameter::Resource, step.value(id))
        .with_all(Parameter::Replacements, replacements.iter().map(|&each| step.value(each)));
    Draft { role: step.new.roles(id).main(), ..draft }
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let (step, id, old_id) = (resource.step, resource.id, resource.old_id());
    let is_mark =
        |&edit: &EditId| matches!(step[edit].kind, AxiomKind::Deprecation | AxiomKind::Replacement);
    let was_obsolete = step.old.has(old_id) && step.old.roles(old_id).is_obsolete();
    let is_in_use = step.new.has(id) && !step.new.roles(id).is_obsolete();
    if was_obsolete && is_in_use && resource.edits.iter().any(is_mark) {
        let replacements = step.old.replacements(old_id);
        let draft = change_of_status(step, id, Side::Old, &replacements, &mut resource.edits);
        resource.push(Draft { role: resource.roles().main(), ..draft });
    } else {
        change_of_replacements(resource);
    }
}

/// Drafts an obsoletion or its reverse. `obsolete` is the side on which the term is obsolete.
///
/// The change takes the marks of being obsolete, the logical axioms that the term has only while it
/// is in use, and the labels and definitions that only gain or lose the word "obsolete".
fn change_of_status(
    step: &Step<'_>,
    id: Id,
    obsolete: Side,
    replacements: &[Id],
    remaining: &mut Vec<EditId>,
) -> Draft {
    let texts = remaining.iter().map(|&edit| &step[edit]);
    let texts = texts.filter_map(|edit| Some((edit.side, unmarked_text(step, edit)?)));
    let texts: Vec<_> = texts.take(MAX_TEXTS).collect();
    let only_changes_its_mark = |edit: &StatementEdit| {
        unmarked_text(step, edit).is_some_and(|text| texts.contains(&(edit.side.other(), text)))
    };
    let edits = extract(step, remaining, |_, edit| match edit.kind {
        AxiomKind::Deprecation | AxiomKind::Candidate => true,
        // A replacement that names no term is left to be shown as an annotation, and is not lost.
        AxiomKind::Replacement => replacement(step, edit).is_some(),
        _ if edit.has_predicate(step.terms, Vocab::ObsolescenceReason) => true,
        kind if kind.is_logical() => edit.side != obsolete,
        _ => !edit.annotates_axiom() && only_changes_its_mark(edit),
    });

    let (model, name) = (step.version(obsolete), step.name_on(id, obsolete));
    let (subject, revives, obsoletes) = match model.roles(name).main() {
        Some(Role::Class) | None => (Parameter::Class, Unobsolete_Class, Obsolete_Class),
        Some(Role::Property) => (Parameter::Property, Unobsolete_Property, Obsolete_Property),
        Some(_) => (Parameter::Individual, Unobsolete_Individual, Obsolete_Individual),
    };
    let candidates = model.graph.values(name, Vocab::Consider).filter_map(|each| model.named(each));
    Draft::new(obsolete.pick(revives, obsoletes), edits)
        .with(subject, step.value(id))
        .with_all(Parameter::Replacements, replacements.iter().map(|&each| step.value(each)))
        .with_all(Parameter::Candidates, candidates.map(|each| step.value(each)))
}

/// A label or a definition in lower case, without a leading "obsolete" or "deprecated".
fn unmarked_text(step: &Step<'_>, edit: &StatementEdit) -> Option<(AxiomKind, String)> {
    if !matches!(edit.kind, AxiomKind::Label | AxiomKind::Definition) {
        return None;
    }
    let text = edit.text(step.terms)?.text.to_lowercase();
    let text = text.trim_start_matches(['[', '(']);
    let rest = text.strip_prefix("obsolete").or(text.strip_prefix("deprecated")).unwrap_or(text);
    Some((edit.kind, rest.trim_start_matches(|next: char| !next.is_alphanumeric()).to_owned()))
}

/// The term that a statement names as a replacement.
fn replacement(step: &Step<'_>, edit: &StatementEdit) -> Option<Id> {
    step.version(edit.side).named(edit.named_object(step.terms)?)
}

fn change_of_replacements(resource: &mut Resource<'_>) {
    let step = resource.step;
    let replacement = |edit: EditId| replacement(step, &step[edit]);
    let hunk = resource.take_where(|id, edit| {
        edit.kind == AxiomKind::Replacement && !edit.annotates_axiom() && replacement(id).is_some()
    });
    let Sides { old, new } = Sides::from_fn(|side| -> Vec<Value> {
        let terms = hunk.on(side).iter().filter_map(|&edit| replacement(edit));
        terms.map(|term| step.value(term)).collect()
    });
    let draft = |change_type| resource.draft(change_type, Parameter::Resource, hunk.all());
    let [before, after] = Side::BOTH.map(|side| -> BTreeSet<Id> {
        let stated = step.version(side).replacements(step.name_on(resource.id, side));
        stated.into_iter().map(|term| step.new_name(term, side)).collect()
    });
    let draft = match (old.is_empty(), new.is_empty()) {
        (true, true) => return,
        _ if before == after && !after.is_empty() => {
            let same = after.into_iter().map(|term| step.value(term));
            draft(Rewrite_Replacement).with_all(Parameter::Replacements, same)
        }
        (true, false) => draft(Add_Replacement).with_all(Parameter::Replacements, new),
        (false, true) => draft(Delete_Replacement).with_all(Parameter::Replacements, old),
        (false, false) => {
            draft(Change_Replacement).with_all(Parameter::Old, old).with_all(Parameter::New, new)
        }
    };
    resource.push(Draft { origin: Origin::Declared, ..draft });
}
