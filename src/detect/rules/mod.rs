//! The rules that turn unexplained edits into drafts of changes. Each family has a file.
//!
//! The changes that involve several terms come first: successions, namespace moves, mended
//! predicates, shapes and groups. Then each resource's remaining edits go through [`RULES`] in turn.

mod annotation;
mod axiom;
mod existence;
mod header;
mod hierarchy;
mod hunk;
mod kind;
mod obsoletion;
mod predicate;
mod resource;
mod rewording;
mod signature;
mod succession;
mod term_kind;

use foldhash::HashMap;
use rayon::prelude::*;

use self::resource::{Remaining, Resource};
use super::difference::{EditId, Status};
use super::draft::Draft;
use super::pairing::{Cause, Paired};
use super::shapes;
use super::step::Step;
use crate::change::{ChangeType, Parameter};
use crate::changelog::OperationId;
use crate::graph::Id;

/// Each rule takes the edits that it explains, and leaves the rest to those after it.
const RULES: [fn(&mut Resource<'_>); 10] = [
    existence::explain,
    obsoletion::explain,
    annotation::explain_axiom_annotations,
    header::explain,
    kind::explain,
    hierarchy::explain,
    signature::explain,
    axiom::explain,
    annotation::explain,
    explain_as_triples,
];

/// Adds drafts for all the edits that the log has not claimed.
pub(super) fn explain(step: &Step<'_>, paired: &[Paired], drafts: &mut Vec<Draft>) {
    let mut remaining = Remaining::new(step);
    explain_identities(step, paired, &mut remaining, drafts);
    for &id in &step.identity.new_notations {
        drafts.push(obsoletion::draft_new_notation(step, id, &mut remaining));
    }
    drafts.extend(predicate::mended(step, &mut remaining));
    let of_shapes = shapes::drafts(step, remaining.all());
    remaining.remove(of_shapes.iter().flat_map(|draft| &draft.edits));
    drafts.extend(of_shapes);
    drafts.extend(hierarchy::groups(step, &mut remaining));
    let resources = remaining.into_sorted().into_par_iter();
    drafts.par_extend(resources.flat_map_iter(|(id, edits)| explain_resource(step, id, edits)));
}

/// Drafts the successions and moves, and gives each the paired edits that follow it.
fn explain_identities(
    step: &Step<'_>,
    paired: &[Paired],
    remaining: &mut Remaining,
    drafts: &mut Vec<Draft>,
) {
    let of_log = drafts.iter().enumerate();
    let of_log: HashMap<OperationId, usize> =
        of_log.filter_map(|(index, draft)| Some((draft.operation()?, index))).collect();
    // This gives the index of the draft. One that the log states is there already, and only gains
    // the edits.
    let mut add = |draft: Draft, operation: Option<OperationId>| {
        if let Some(&index) = operation.and_then(|operation| of_log.get(&operation)) {
            drafts[index].edits.extend(draft.edits);
            return index;
        }
        drafts.push(draft);
        drafts.len() - 1
    };
    let identity = &step.identity;
    let of_successions: Vec<usize> = (identity.successions.iter())
        .map(|each| add(succession::draft(step, each, remaining), each.operation))
        .collect();
    let of_moves: Vec<usize> = identity
        .moves
        .iter()
        .map(|each| add(succession::draft_move(each), each.operation))
        .collect();
    let ontology =
        identity.ontology.map(|names| (names.old, add(header::draft_rename(step, names), None)));

    for Paired { cause, edits } in paired {
        let unclaimed = edits.iter().copied().filter(|&edit| step[edit].status == Status::Paired);
        let edits: Vec<EditId> = unclaimed.collect();
        let mention = |term: Id| edits.iter().any(|&edit| step[edit].statement.mentions(term));
        let index = match (*cause, ontology) {
            _ if edits.is_empty() => continue,
            (Cause::Succession(id), _) => of_successions[id.0],
            (Cause::Move(id), _) => of_moves[id.0],
            (Cause::Rewrite, Some((old_name, index))) if mention(old_name) => index,
            (Cause::Rewrite, _) => {
                drafts.extend(axiom::rewrite(step, edits));
                continue;
            }
        };
        drafts[index].edits.extend(edits);
    }
}

fn explain_resource(step: &Step<'_>, id: Id, edits: Vec<EditId>) -> Vec<Draft> {
    let mut resource = Resource { step, id, edits, drafts: Vec::new() };
    for rule in RULES {
        if !resource.edits.is_empty() {
            rule(&mut resource);
        }
    }
    resource.drafts
}

/// The last rule takes whatever is left.
fn explain_as_triples(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (side, edit) in resource.take_where(|_, _| true).each() {
        let change_type = side.pick(ChangeType::Delete_Triple, ChangeType::Add_Triple);
        let draft = resource
            .draft(change_type, Parameter::Subject, [edit])
            .with(Parameter::Predicate, step.value(step[edit].statement.predicate))
            .with(Parameter::Object, step.object(edit));
        resource.push(draft);
    }
}
