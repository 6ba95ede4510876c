//! The parents of classes, properties and concepts, judged by the hierarchies of both versions.

use std::collections::BTreeMap;

use super::{Edit, Open, Resource, extract};
use crate::change::Severity;
use crate::detect::draft::{Consequence, Draft};
use crate::detect::step::{Account, ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Role};
use crate::prose;

/// Past so many descendants, they are not counted further.
const MAX_COUNTED: usize = 1000;

struct Family {
    facet: AxiomKind,
    role: Role,
    parameter: &'static str,
    kind: &'static str,
    kinds: &'static str,
    parent: &'static str,
    parents: &'static str,
}

#[rustfmt::skip]
const FAMILIES: [Family; 3] = [
    Family { facet: AxiomKind::Superclass, role: Role::Class, parameter: "class", kind: "Class", kinds: "Classes", parent: "Superclass", parents: "Superclasses" },
    Family { facet: AxiomKind::Superproperty, role: Role::Property, parameter: "property", kind: "Property", kinds: "Properties", parent: "Superproperty", parents: "Superproperties" },
    Family { facet: AxiomKind::Broader, role: Role::Individual, parameter: "concept", kind: "Concept", kinds: "Concepts", parent: "Broader_Concept", parents: "Broader_Concepts" },
];

pub(super) enum Direction {
    Up,
    Down,
    Across,
    Mixed,
}

/// Whether one term, by its new name, is within another in either version.
pub(super) fn is_within(step: &Step<'_>, lower: Id, upper: Id) -> bool {
    is_top(step, upper)
        || step.new.hierarchy().is_within(lower, upper)
        || step.old.hierarchy().is_within(step.identity.former(lower), step.identity.former(upper))
}

fn is_top(step: &Step<'_>, id: Id) -> bool {
    matches!(step.terms.vocab(id), Some(Vocab::Thing | Vocab::Resource))
}

/// The objects of some items, by their new names.
fn parents(step: &Step<'_>, items: &[ItemId]) -> Vec<Id> {
    items
        .iter()
        .filter_map(|&item| Some(step.current(step.named_object(item)?, step.items[item].added)))
        .collect()
}

/// Where the new objects lie from the old ones.
pub(super) fn direction(step: &Step<'_>, edit: &Edit) -> Direction {
    let (old, new) = (parents(step, &edit.deleted), parents(step, &edit.added));
    if old.len() * new.len() > 10_000 || old.len() + new.len() < edit.all().count() {
        return Direction::Mixed;
    }
    let each_within = |lower: &[Id], upper: &[Id]| {
        lower.iter().all(|&l| upper.iter().any(|&u| is_within(step, l, u)))
            && upper.iter().all(|&u| lower.iter().any(|&l| is_within(step, l, u)))
    };
    match () {
        () if each_within(&new, &old) => Direction::Down,
        () if each_within(&old, &new) => Direction::Up,
        () if old
            .iter()
            .any(|&a| new.iter().any(|&b| is_within(step, a, b) || is_within(step, b, a))) =>
        {
            Direction::Mixed
        }
        () => Direction::Across,
    }
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    for Family { facet, parameter, kind, parent, parents, .. } in &FAMILIES {
        let edit = resource.take(*facet);
        if edit.is_two_sided() {
            let type_name = match direction(step, &edit) {
                Direction::Up => format!("Pull_Up_{kind}"),
                Direction::Down => format!("Pull_Down_{kind}"),
                Direction::Across => format!("Move_{kind}"),
                Direction::Mixed => format!("Change_{parents}"),
            };
            let draft = resource.draft(type_name, parameter, edit.all());
            let draft = draft
                .with_all("old", resource.objects(&edit.deleted))
                .with_all("new", resource.objects(&edit.added));
            resource.push(weigh(step, resource.owner, &edit.deleted, draft));
        } else {
            for (verb, item) in edit.verbs() {
                let draft = resource
                    .draft(format!("{verb}_{parent}"), parameter, [item])
                    .with("parent", step.object(item));
                resource.push(if verb == "Add" {
                    draft
                } else {
                    weigh(step, resource.owner, &[item], draft)
                });
            }
        }
    }
}

/// Removing edges is breaking only if the term is no longer under an old parent, and then the draft says what was lost.
fn weigh(step: &Step<'_>, term: Id, removed: &[ItemId], mut draft: Draft) -> Draft {
    let (before, after) = (step.old.hierarchy(), step.new.hierarchy());
    let mut lost = parents(step, removed);
    lost.retain(|&parent| !is_top(step, parent) && !after.is_within(term, parent));
    draft.severity = Some(if lost.is_empty() { Severity::Additive } else { Severity::Breaking });
    if lost.is_empty() && draft.items.len() == removed.len() {
        draft.consequences.push(Consequence(
            "{term} is still under it by another path".to_owned(),
            vec![("term", step.value(term))],
        ));
    }
    let below: Vec<Id> = if lost.is_empty() {
        Vec::new()
    } else {
        after.descendants(term).take(MAX_COUNTED).collect()
    };
    for parent in lost.into_iter().take(8) {
        let was_under =
            |id: Id| before.is_within(step.identity.former(id), step.identity.former(parent));
        let count =
            below.iter().filter(|&&id| !after.is_within(id, parent) && was_under(id)).count();
        let others = format!(
            "{}{}",
            if below.len() == MAX_COUNTED { "at least " } else { "" },
            prose::counted(count, "descendant")
        );
        let who =
            if count == 0 { "{term} is".to_owned() } else { format!("{{term}} and {others} are") };
        draft.consequences.push(Consequence(
            format!("{who} no longer under {{parent}}"),
            vec![("term", step.value(term)), ("parent", step.value(parent))],
        ));
    }
    draft
}

/// Several standing terms that are put under one new term are grouped, and the reverse is ungrouping.
pub(super) fn groups(step: &Step<'_>, open: &mut Open, drafts: &mut Vec<Draft>) {
    let mut edges: BTreeMap<(bool, Id, AxiomKind), Vec<Id>> = BTreeMap::new();
    for (index, item) in
        step.items.iter().enumerate().filter(|(_, item)| {
            item.account == Account::Open && item.statement.annotations.is_none()
        })
    {
        let parent = FAMILIES
            .iter()
            .any(|family| family.facet == item.facet)
            .then(|| parents(step, &[index]).pop())
            .flatten();
        let stands = || {
            step.old.has(step.identity.former(item.owner))
                && step.new.has(item.owner)
                && open.get(&item.owner).is_some_and(|own| own.contains(&index))
        };
        if let Some(parent) = parent.filter(|&parent| {
            step.is_only_on(parent, item.added)
                && !step.identity.is_settled(parent, item.added)
                && stands()
        }) {
            edges.entry((item.added, parent, item.facet)).or_default().push(item.owner);
        }
    }
    for ((added, group, facet), members) in
        edges.into_iter().filter(|(_, members)| members.len() >= 2)
    {
        let Some(family) = FAMILIES.iter().find(|family| family.facet == facet) else { continue };
        let hierarchy = step.side(added).hierarchy();
        let mut items = Vec::new();
        for member in &members {
            // With the edge to the group go the edges on the other side that the group stands in for.
            let taken = extract(step, open.entry(*member).or_default(), |index, item| {
                let parent = parents(step, &[index])
                    .pop()
                    .filter(|_| item.facet == facet && item.statement.annotations.is_none());
                parent.is_some_and(|parent| {
                    if item.added == added {
                        parent == group
                    } else {
                        hierarchy.is_within(group, step.on_side(parent, added))
                    }
                })
            });
            items.extend(taken);
        }
        let draft = Draft::new(
            format!("{}_{}", if added { "Group" } else { "Ungroup" }, family.kinds),
            items,
        );
        drafts.push(Draft {
            role: Some(family.role),
            ..draft
                .with_all("members", members.iter().map(|&id| step.value(id)))
                .with("group", step.value(group))
        });
    }
}
