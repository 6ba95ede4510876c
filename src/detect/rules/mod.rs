//! The rules that turn open items into changes, a file for each family.
//!
//! Changes that take a whole term come first. Then each resource's remaining items go through the rules in turn, and
//! the last rule takes whatever is left.

mod annotation;
mod axiom;
mod existence;
mod header;
mod hierarchy;
mod kind;
mod obsoletion;
mod resource;
mod signature;
mod succession;

use foldhash::HashMap;
use rayon::prelude::*;

use self::resource::{Edit, Resource, extract};
use super::carry::{Carried, Carrier};
use super::draft::Draft;
use super::step::{Account, ItemId, Step};
use crate::graph::Id;
use crate::model::Role;

/// The open items of every resource, by its new name.
type Open = HashMap<Id, Vec<ItemId>>;

/// Adds a draft for every item that the log has not claimed.
pub(super) fn explain(step: &Step<'_>, carried: &Carried, drafts: &mut Vec<Draft>) {
    let mut open = Open::default();
    for (index, item) in
        step.items.iter().enumerate().filter(|(_, item)| item.account == Account::Open)
    {
        open.entry(item.owner).or_default().push(index);
    }
    explain_identities(step, carried, &mut open, drafts);
    hierarchy::groups(step, &mut open, drafts);

    let mut open: Vec<(Id, Vec<ItemId>)> = open.into_iter().collect();
    open.sort_unstable_by_key(|(owner, _)| *owner);
    drafts.par_extend(
        open.into_par_iter().flat_map_iter(|(owner, items)| explain_resource(step, owner, items)),
    );
}

/// The successions and moves, each with the items that merely follow it.
fn explain_identities(
    step: &Step<'_>,
    carried: &Carried,
    open: &mut Open,
    drafts: &mut Vec<Draft>,
) {
    let logged: HashMap<usize, usize> = drafts
        .iter()
        .enumerate()
        .filter_map(|(place, draft)| Some((draft.logged?, place)))
        .collect();
    // A succession or move from the log already has a draft.
    let mut place = |draft: Draft| match draft.logged.and_then(|index| logged.get(&index)) {
        Some(&place) => {
            drafts[place].items.extend(draft.items);
            place
        }
        None => {
            drafts.push(Draft { logged: None, ..draft });
            drafts.len() - 1
        }
    };
    let successions: Vec<usize> = step
        .identity
        .successions
        .iter()
        .map(|found| place(succession::draft(step, found, open)))
        .collect();
    let moves: Vec<usize> =
        step.identity.moves.iter().map(|found| place(succession::draft_move(found))).collect();
    let ontology = step.identity.ontology.map(|names| place(header::draft_rename(step, names)));
    for (carrier, items) in carried {
        let mut items: Vec<ItemId> = items
            .iter()
            .copied()
            .filter(|&item| step.items[item].account == Account::Carried)
            .collect();
        let follows_ontology = |item: &ItemId| {
            step.identity.ontology.is_some_and(|(old, _)| step.items[*item].statement.mentions(old))
        };
        match (*carrier, ontology.filter(|_| items.iter().any(follows_ontology))) {
            _ if items.is_empty() => {}
            (Carrier::Succession(index), _) => drafts[successions[index]].items.append(&mut items),
            (Carrier::Move(index), _) => drafts[moves[index]].items.append(&mut items),
            (Carrier::Rewrite, Some(place)) => drafts[place].items.append(&mut items),
            (Carrier::Rewrite, None) => drafts.push(axiom::rewrite(step, items)),
        }
    }
}

fn explain_resource(step: &Step<'_>, owner: Id, items: Vec<ItemId>) -> Vec<Draft> {
    let mut resource = Resource { step, owner, items, drafts: Vec::new() };
    let rules = [
        existence::explain,
        obsoletion::explain,
        annotation::explain_axiom_annotations,
        header::explain,
        kind::explain,
        hierarchy::explain,
        signature::explain,
        axiom::explain,
        annotation::explain,
        fall_back,
    ];
    for rule in rules {
        if !resource.items.is_empty() {
            rule(&mut resource);
        }
    }
    resource.drafts
}

fn fall_back(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (verb, item) in resource.take_where(|_, _| true).verbs() {
        let draft = resource.draft(format!("{verb}_Triple"), "subject", [item]);
        resource.push(
            draft
                .with("predicate", step.value(step.items[item].statement.predicate))
                .with("object", step.object(item)),
        );
    }
}

/// How the names of change types spell a role, and the parameter that takes a term of it.
fn kind_and_parameter(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Class => ("Class", "class"),
        Role::Property => ("Property", "property"),
        Role::Individual | Role::Ontology => ("Individual", "individual"),
    }
}
