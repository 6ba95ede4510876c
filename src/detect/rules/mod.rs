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
mod signature;
mod succession;

use foldhash::HashMap;
use rayon::prelude::*;

use super::carry::{Carried, Carrier};
use super::draft::Draft;
use super::step::{Fate, Item, ItemId, Step};
use crate::change::Value;
use crate::graph::Id;
use crate::model::{Facet, Role};

/// The open items of every resource, by its new name.
type Open = HashMap<Id, Vec<ItemId>>;

/// Adds a draft for every item that the log has not claimed.
pub(super) fn explain(step: &Step<'_>, carried: &Carried, drafts: &mut Vec<Draft>) {
    let mut open = Open::default();
    for (index, item) in step.items.iter().enumerate().filter(|(_, item)| item.fate == Fate::Open) {
        open.entry(item.owner).or_default().push(index);
    }
    let logged: HashMap<usize, usize> =
        drafts.iter().enumerate().filter_map(|(place, draft)| Some((draft.logged?, place))).collect();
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
    let successions: Vec<usize> =
        step.identity.successions.iter().map(|found| place(succession::draft(step, found, &mut open))).collect();
    let moves: Vec<usize> = step.identity.moves.iter().map(|found| place(succession::draft_move(found))).collect();
    let ontology = step.identity.ontology.map(|names| place(header::draft_rename(step, names)));
    for (carrier, items) in carried {
        let mut items: Vec<ItemId> =
            items.iter().copied().filter(|&item| step.items[item].fate == Fate::Carried).collect();
        let follows_ontology =
            |item: &ItemId| step.identity.ontology.is_some_and(|(old, _)| step.items[*item].statement.mentions(old));
        match (*carrier, ontology.filter(|_| items.iter().any(follows_ontology))) {
            _ if items.is_empty() => {}
            (Carrier::Succession(index), _) => drafts[successions[index]].items.append(&mut items),
            (Carrier::Move(index), _) => drafts[moves[index]].items.append(&mut items),
            (Carrier::Rewrite, Some(place)) => drafts[place].items.append(&mut items),
            (Carrier::Rewrite, None) => drafts.push(axiom::rewrite(step, items)),
        }
    }
    hierarchy::groups(step, &mut open, drafts);

    let mut open: Vec<(Id, Vec<ItemId>)> = open.into_iter().collect();
    open.sort_unstable_by_key(|(owner, _)| *owner);
    drafts.par_extend(open.into_par_iter().flat_map_iter(|(owner, items)| {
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
    }));
}

/// Takes the items that pass out of a list.
fn extract(step: &Step<'_>, items: &mut Vec<ItemId>, passes: impl Fn(ItemId, &Item) -> bool) -> Vec<ItemId> {
    items.extract_if(.., |&mut item| passes(item, &step.items[item])).collect()
}

/// One resource, its open items, and the drafts made so far.
struct Resource<'a> {
    step: &'a Step<'a>,
    owner: Id,
    items: Vec<ItemId>,
    drafts: Vec<Draft>,
}

/// Some deleted and added items.
struct Edit {
    deleted: Vec<ItemId>,
    added: Vec<ItemId>,
}

impl Edit {
    fn is_empty(&self) -> bool {
        self.deleted.is_empty() && self.added.is_empty()
    }

    fn is_two_sided(&self) -> bool {
        !self.deleted.is_empty() && !self.added.is_empty()
    }

    fn all(&self) -> impl Iterator<Item = ItemId> {
        self.deleted.iter().chain(&self.added).copied()
    }

    /// Each item with the verb for it.
    fn verbs(&self) -> impl Iterator<Item = (&'static str, ItemId)> {
        self.deleted.iter().map(|&item| ("Delete", item)).chain(self.added.iter().map(|&item| ("Add", item)))
    }

    /// Takes out the pairs of a deleted and an added item that are alone in having their key.
    fn pair_by<K: std::hash::Hash + Eq>(&mut self, key: impl Fn(ItemId) -> Option<K>) -> Vec<(ItemId, ItemId)> {
        if !self.is_two_sided() {
            return Vec::new();
        }
        let mut groups: HashMap<K, [Vec<ItemId>; 2]> = HashMap::default();
        for (side, items) in [&self.deleted, &self.added].into_iter().enumerate() {
            items
                .iter()
                .filter_map(|&item| Some((key(item)?, item)))
                .for_each(|(key, item)| groups.entry(key).or_default()[side].push(item));
        }
        let mut pairs: Vec<_> = groups
            .into_values()
            .filter(|[old, new]| old.len() == 1 && new.len() == 1)
            .map(|[old, new]| (old[0], new[0]))
            .collect();
        pairs.sort_unstable();
        self.remove(&pairs);
        pairs
    }

    fn remove(&mut self, pairs: &[(ItemId, ItemId)]) {
        let paired: foldhash::HashSet<ItemId> = pairs.iter().flat_map(|&(old, new)| [old, new]).collect();
        self.deleted.retain(|item| !paired.contains(item));
        self.added.retain(|item| !paired.contains(item));
    }
}

impl Resource<'_> {
    fn take_where(&mut self, passes: impl Fn(ItemId, &Item) -> bool) -> Edit {
        let (added, deleted) =
            extract(self.step, &mut self.items, passes).into_iter().partition(|&item| self.step.items[item].added);
        Edit { deleted, added }
    }

    fn take(&mut self, facet: Facet) -> Edit {
        self.take_where(|_, item| item.facet == facet)
    }

    /// Its roles in the new version, or else in the old.
    fn roles(&self) -> crate::model::Roles {
        let now = self.step.new.roles(self.owner);
        if now.main().is_some() { now } else { self.step.old.roles(self.step.identity.former(self.owner)) }
    }

    fn value(&self) -> Value {
        self.step.value(self.owner)
    }

    fn objects(&self, items: &[ItemId]) -> Vec<Value> {
        items.iter().map(|&item| self.step.object(item)).collect()
    }

    /// A draft with the resource as its argument `parameter`.
    fn draft(&self, type_name: String, parameter: &'static str, items: impl IntoIterator<Item = ItemId>) -> Draft {
        Draft::new(type_name, items).with(parameter, self.value())
    }

    /// A draft that replaces the object of one item by that of another.
    fn draft_change(&self, noun: &str, parameter: &'static str, (old, new): (ItemId, ItemId)) -> Draft {
        self.draft(format!("Change_{noun}"), parameter, [old, new])
            .with("old", self.step.object(old))
            .with("new", self.step.object(new))
    }

    /// Adds a draft, noting which role of the resource it touches.
    fn push(&mut self, draft: Draft) {
        let roles = self.roles();
        let touched = match draft.items.first().map(|&item| self.step.items[item].facet) {
            Some(Facet::Superclass | Facet::Relationship | Facet::Cardinality | Facet::Restriction | Facet::Key) => {
                Some(Role::Class)
            }
            Some(
                Facet::Superproperty
                | Facet::Domain
                | Facet::Range
                | Facet::Inverse
                | Facet::Characteristic
                | Facet::Chain,
            ) => Some(Role::Property),
            Some(Facet::Type | Facet::Assertion | Facet::Broader) => Some(Role::Individual),
            _ => roles.main(),
        };
        self.drafts.push(Draft { role: draft.role.or(touched), ..draft });
    }
}

fn fall_back(resource: &mut Resource<'_>) {
    let step = resource.step;
    for (verb, item) in resource.take_where(|_, _| true).verbs() {
        let draft = resource.draft(format!("{verb}_Triple"), "subject", [item]);
        resource.push(
            draft.with("predicate", step.value(step.items[item].statement.predicate)).with("object", step.object(item)),
        );
    }
}
