//! The parents of classes, properties and concepts. The hierarchies of both versions tell which
//! way a term has moved.

use std::collections::BTreeMap;

use super::hunk::Hunk;
use super::resource::{Remaining, Resource, extract};
use crate::change::ChangeType::{self, *};
use crate::change::Parameter;
use crate::detect::difference::{EditId, StatementEdit};
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Vocab};
use crate::model::{AxiomKind, Role};

/// With more pairs of an old and a new parent, the direction of a move is not worked out.
const MAX_COMPARED: usize = 10_000;

/// The types of change for one of the three hierarchies.
struct Types {
    kind: AxiomKind,
    role: Role,
    subject: Parameter,
    add: ChangeType,
    delete: ChangeType,
    up: ChangeType,
    down: ChangeType,
    across: ChangeType,
    mixed: ChangeType,
    group: ChangeType,
    ungroup: ChangeType,
}

const HIERARCHIES: [Types; 3] = [
    Types {
        kind: AxiomKind::Superclass,
        role: Role::Class,
        subject: Parameter::Class,
        add: Add_Superclass,
        delete: Delete_Superclass,
        up: Pull_Up_Class,
        down: Pull_Down_Class,
        across: Move_Class,
        mixed: Change_Superclasses,
        group: Group_Classes,
        ungroup: Ungroup_Classes,
    },
    Types {
        kind: AxiomKind::Superproperty,
        role: Role::Property,
        subject: Parameter::Property,
        add: Add_Superproperty,
        delete: Delete_Superproperty,
        up: Pull_Up_Property,
        down: Pull_Down_Property,
        across: Move_Property,
        mixed: Change_Superproperties,
        group: Group_Properties,
        ungroup: Ungroup_Properties,
    },
    Types {
        kind: AxiomKind::Broader,
        role: Role::Individual,
        subject: Parameter::Concept,
        add: Add_Broader_Concept,
        delete: Delete_Broader_Concept,
        up: Pull_Up_Concept,
        down: Pull_Down_Concept,
        across: Move_Concept,
        mixed: Change_Broader_Concepts,
        group: Group_Concepts,
        ungroup: Ungroup_Concepts,
    },
];

fn types_of(kind: AxiomKind) -> Option<&'static Types> {
    HIERARCHIES.iter().find(|types| types.kind == kind)
}

/// Where a term's new parents lie, seen from its old ones.
pub(super) enum Direction {
    Up,
    Down,
    /// No new parent is above or below an old one.
    Across,
    Mixed,
}

/// Whether one term is, or is under, another in either version. Both go by their new names.
pub(super) fn is_within(step: &Step<'_>, lower: Id, upper: Id) -> bool {
    let [old_lower, old_upper] = [lower, upper].map(|id| step.identity.old_name(id));
    is_top(step, upper)
        || step.new.hierarchy().is_within(lower, upper)
        || step.old.hierarchy().is_within(old_lower, old_upper)
}

fn is_top(step: &Step<'_>, id: Id) -> bool {
    matches!(step.terms.vocab(id), Some(Vocab::Thing | Vocab::Resource))
}

/// The named objects of some edits, by their new names.
fn parents(step: &Step<'_>, edits: &[EditId]) -> Vec<Id> {
    edits.iter().filter_map(|&edit| step.renamed_object(edit)).collect()
}

pub(super) fn direction(step: &Step<'_>, hunk: &Hunk) -> Direction {
    let (old, new) = (parents(step, &hunk.deleted), parents(step, &hunk.added));
    let has_expression = old.len() + new.len() < hunk.all().count();
    if has_expression || old.len() * new.len() > MAX_COMPARED {
        return Direction::Mixed;
    }
    // Each of the lower terms is within an upper one, and each upper one has a lower one within it.
    let lie_below = |lowers: &[Id], uppers: &[Id]| {
        lowers.iter().all(|&lower| uppers.iter().any(|&upper| is_within(step, lower, upper)))
            && uppers.iter().all(|&upper| lowers.iter().any(|&lower| is_within(step, lower, upper)))
    };
    let are_related = |a: Id, b: Id| is_within(step, a, b) || is_within(step, b, a);
    if lie_below(&new, &old) {
        Direction::Down
    } else if lie_below(&old, &new) {
        Direction::Up
    } else if old.iter().any(|&a| new.iter().any(|&b| are_related(a, b))) {
        Direction::Mixed
    } else {
        Direction::Across
    }
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for types in &HIERARCHIES {
        let hunk = resource.take(types.kind);
        if hunk.is_two_sided() {
            let change_type = match direction(step, &hunk) {
                Direction::Up => types.up,
                Direction::Down => types.down,
                Direction::Across => types.across,
                Direction::Mixed => types.mixed,
            };
            resource.push(resource.draft_hunk(change_type, types.subject, &hunk));
            continue;
        }
        for (side, edit) in hunk.each() {
            let draft = resource
                .draft(side.pick(types.delete, types.add), types.subject, [edit])
                .with(Parameter::Parent, step.object(edit));
            resource.push(draft);
        }
    }
}

/// A parent that only one side has, over terms that both sides have.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    side: Side,
    parent: Id,
    kind: AxiomKind,
}

/// Several existing terms that are put under one new term are grouped. The reverse is ungrouping.
pub(super) fn groups(step: &Step<'_>, remaining: &mut Remaining) -> Vec<Draft> {
    let mut groups: BTreeMap<Group, Vec<Id>> = BTreeMap::new();
    for (id, edit @ &StatementEdit { side, kind, resource: member, .. }) in step.edits.unexplained()
    {
        if types_of(kind).is_some()
            && !edit.annotates_axiom()
            && let Some(parent) = step.renamed_object(id)
            && step.is_only_on(parent, side)
            && !step.identity.is_explained(parent, side)
            && step.old.has(step.identity.old_name(member))
            && step.new.has(member)
            && remaining.of(member).contains(&id)
        {
            groups.entry(Group { side, parent, kind }).or_default().push(member);
        }
    }
    groups.retain(|_, members| members.len() >= 2);
    let draft = |(group, members): (&Group, &Vec<Id>)| draft_group(step, group, members, remaining);
    groups.iter().filter_map(draft).collect()
}

fn draft_group(
    step: &Step<'_>,
    group: &Group,
    members: &[Id],
    remaining: &mut Remaining,
) -> Option<Draft> {
    let types = types_of(group.kind)?;
    let hierarchy = step.version(group.side).hierarchy();
    // When `Cat` moves from `Animal` to the new `Pet`, which is under `Animal`, the deleted edge to
    // `Animal` is a part of the grouping too.
    let belongs = |id: EditId, edit: &StatementEdit| match step.renamed_object(id) {
        _ if edit.kind != group.kind || edit.annotates_axiom() => false,
        Some(parent) if edit.side == group.side => parent == group.parent,
        Some(parent) => hierarchy.is_within(group.parent, step.name_on(parent, group.side)),
        None => false,
    };
    let edits = members.iter().flat_map(|&member| extract(step, remaining.of(member), belongs));
    let draft = Draft::new(group.side.pick(types.ungroup, types.group), edits)
        .with_all(Parameter::Members, members.iter().map(|&member| step.value(member)))
        .with(Parameter::Group, step.value(group.parent));
    Some(Draft { role: Some(types.role), ..draft })
}
