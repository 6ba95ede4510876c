//! Settles which resource an edit is about, and which edits are only a part of another.

use foldhash::HashMap;

use super::keys::{Keyed, sorted_by_key};
use crate::detect::difference::{EditId, Status};
use crate::detect::step::Step;
use crate::graph::{Id, Side};
use crate::model::AxiomKind;

/// `A disjointWith B` is as much about `B` as about `A`, and files write it either way. It is
/// given to the term that came or went with it, else to the one that the version describes, else to
/// the first by name.
pub(super) fn orient_symmetric_axioms(step: &mut Step<'_>) {
    for id in step.edits.ids() {
        let edit = &step[id];
        if matches!(edit.kind, AxiomKind::Axiom | AxiomKind::Replacement)
            || !edit.statement.is_symmetric(step.terms)
        {
            continue;
        }
        let Some(object) = step.renamed_object(id) else { continue };
        let rank = |term: Id| {
            let is_described = step.version(edit.side).has(step.name_on(term, edit.side));
            (!step.is_only_on(term, edit.side), !is_described, term)
        };
        if rank(object) < rank(edit.resource) {
            step.edits[id].statement.turn();
            step.edits[id].resource = object;
        }
    }
}

/// When an axiom is added or deleted, the annotations on it are part of the same change.
pub(super) fn axiom_annotations(step: &mut Step<'_>) {
    let edits = step.edits.unexplained().map(|(id, _)| id).collect();
    let keyed = sorted_by_key(edits, |edit| {
        (step[edit].statement.axiom_key(step.terms, &|id| id), step[edit].side)
    });
    for same in keyed.chunk_by(Keyed::has_same_key) {
        let edits = same.iter().map(|keyed| keyed.edit);
        if let Some(axiom) = edits.clone().find(|&edit| !step[edit].annotates_axiom()) {
            step.edits.mark(edits.filter(|&edit| edit != axiom), Status::PartOf(axiom));
        }
    }
}

/// In OWL, an OBO `alt_id` is an annotation and also a small obsolete class for that id. The edits
/// to that class are part of the edit to the annotation, unless the id is a real term in the other
/// version: then they belong to a merge or a split.
pub(super) fn merged_ids(step: &mut Step<'_>) {
    let mut annotations: HashMap<(Side, Id), EditId> = HashMap::default();
    for (id, edit) in step.edits.unexplained() {
        let version = step.version(edit.side);
        if edit.kind == AxiomKind::AlternativeId
            && !edit.annotates_axiom()
            && let Some(merged) = step.named_object(id).and_then(|object| version.named(object))
            && version.roles(merged).is_merged()
            && !step.version(edit.side.other()).has(merged)
        {
            annotations.insert((edit.side, merged), id);
        }
    }
    for (_, edit) in step.edits.iter_mut() {
        if edit.status == Status::Unexplained
            && edit.kind != AxiomKind::AlternativeId
            && let Some(&annotation) = annotations.get(&(edit.side, edit.resource))
        {
            edit.status = Status::PartOf(annotation);
        }
    }
}
