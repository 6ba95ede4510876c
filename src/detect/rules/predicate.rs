//! A predicate that was mended wherever it stood, as `rdfs:lable` to `rdfs:label`.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::resource::Remaining;
use crate::change::{ChangeType, Parameter};
use crate::detect::difference::EditId;
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::{Id, Sides, iri};
use crate::model::Expr;

/// One change for each predicate that is no longer used, and all of whose statements are now made
/// with another of the same name, or nearly.
pub(super) fn mended(step: &Step<'_>, remaining: &mut Remaining) -> Vec<Draft> {
    let mut by_predicate = Sides::<BTreeMap<Id, Vec<EditId>>>::default();
    let mut gone = remaining.all().filter(|&edit| has_gone(step, edit)).peekable();
    if gone.peek().is_none() {
        return Vec::new();
    }
    for edit in gone.chain(remaining.all().filter(|&edit| step[edit].is_added())) {
        by_predicate[step[edit].side].entry(step.predicate(edit)).or_default().push(edit);
    }
    let mut drafts = Vec::new();
    for (&old, deleted) in &by_predicate.old {
        let found = by_predicate.new.iter().filter(|(new, _)| is_respelling(step, old, **new));
        let mut found =
            found.filter_map(|(&new, added)| Some((new, counterparts(step, deleted, added)?)));
        let Some((new, added)) = found.next() else { continue };
        // One annotation that moves has a type of its own.
        if matches!(deleted[..], [only] if step[only].kind.is_annotation()) {
            continue;
        }
        let mut edits: Vec<EditId> = deleted.iter().copied().chain(added).collect();
        edits.sort_unstable();
        let members = edits.iter().map(|&edit| step.value(step[edit].resource));
        drafts.push(
            Draft::new(ChangeType::Replace_Predicate, edits.clone())
                .with_all(Parameter::Members, members)
                .with(Parameter::Old, step.value(old))
                .with(Parameter::New, step.value(new)),
        );
    }
    // Two slips for one predicate may both have made a statement, which goes to the first.
    let mut taken = HashSet::default();
    drafts.iter_mut().for_each(|draft| draft.edits.retain(|&edit| taken.insert(edit)));
    remaining.remove(taken.iter());
    drafts
}

/// Whether the edit deletes a use of a predicate that nothing uses now. One with a meaning in OWL
/// was no slip, and what a deleted term said goes with that term.
fn has_gone(step: &Step<'_>, id: EditId) -> bool {
    let (edit, predicate) = (&step[id], step.predicate(id));
    let is_of_owl =
        || step.terms.vocab(predicate).is_some_and(|known| iri::is_reserved(known.iri()));
    !edit.is_added() && !step.new.uses(predicate) && step.new.has(edit.resource) && !is_of_owl()
}

fn is_respelling(step: &Step<'_>, old: Id, new: Id) -> bool {
    let [(from, before), (to, after)] = [old, new].map(|id| iri::split(step.terms.iri(id)));
    let is_typo = || {
        from == to
            && !step.old.has(old)
            && before.chars().all(|letter| !letter.is_numeric())
            && before.len() >= 5
            && strsim::osa_distance(before, after) == 1
    };
    (before.eq_ignore_ascii_case(after) && !iri::is_opaque(step.terms.iri(old))) || is_typo()
}

/// For each deleted statement, the added one with its subject and object. None if one has none.
fn counterparts(step: &Step<'_>, deleted: &[EditId], added: &[EditId]) -> Option<Vec<EditId>> {
    let ends = |edit: EditId| {
        let key = |end: &Expr| end.key(step.terms, &|id| step.new_name(id, step[edit].side));
        let statement = &step[edit].statement;
        (key(&statement.subject), key(&statement.object), step[edit].annotates_axiom())
    };
    let mut added = added.to_vec();
    added.sort_unstable();
    let added: HashMap<_, EditId> = added.into_iter().map(|edit| (ends(edit), edit)).collect();
    deleted.iter().map(|&edit| added.get(&ends(edit)).copied()).collect()
}
