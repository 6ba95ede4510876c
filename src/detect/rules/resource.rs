//! What a rule works on: one resource, and the statements about it that are still open.

use foldhash::HashMap;

use super::super::draft::Draft;
use super::super::step::{Item, ItemId, Step};
use crate::change::Value;
use crate::graph::Id;
use crate::model::{AxiomKind, Role, Roles};

/// One resource, its open items, and the drafts made so far.
pub(super) struct Resource<'a> {
    pub(super) step: &'a Step<'a>,
    pub(super) owner: Id,
    pub(super) items: Vec<ItemId>,
    pub(super) drafts: Vec<Draft>,
}

/// Some deleted and added items.
pub(super) struct Edit {
    pub(super) deleted: Vec<ItemId>,
    pub(super) added: Vec<ItemId>,
}

impl Edit {
    pub(super) fn is_empty(&self) -> bool {
        self.deleted.is_empty() && self.added.is_empty()
    }

    pub(super) fn is_two_sided(&self) -> bool {
        !self.deleted.is_empty() && !self.added.is_empty()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = ItemId> {
        self.deleted.iter().chain(&self.added).copied()
    }

    /// Each item with the verb for it.
    pub(super) fn verbs(&self) -> impl Iterator<Item = (&'static str, ItemId)> {
        self.deleted
            .iter()
            .map(|&item| ("Delete", item))
            .chain(self.added.iter().map(|&item| ("Add", item)))
    }

    /// Takes out the pairs of a deleted and an added item that are alone in having their key.
    pub(super) fn pair_by<K: std::hash::Hash + Eq>(
        &mut self,
        key: impl Fn(ItemId) -> Option<K>,
    ) -> Vec<(ItemId, ItemId)> {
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

    pub(super) fn remove(&mut self, pairs: &[(ItemId, ItemId)]) {
        let paired: foldhash::HashSet<ItemId> =
            pairs.iter().flat_map(|&(old, new)| [old, new]).collect();
        self.deleted.retain(|item| !paired.contains(item));
        self.added.retain(|item| !paired.contains(item));
    }
}

impl Resource<'_> {
    pub(super) fn take_where(&mut self, passes: impl Fn(ItemId, &Item) -> bool) -> Edit {
        let (added, deleted) = extract(self.step, &mut self.items, passes)
            .into_iter()
            .partition(|&item| self.step.items[item].added);
        Edit { deleted, added }
    }

    pub(super) fn take(&mut self, facet: AxiomKind) -> Edit {
        self.take_where(|_, item| item.facet == facet)
    }

    /// Its roles in the new version, or else in the old.
    pub(super) fn roles(&self) -> Roles {
        let now = self.step.new.roles(self.owner);
        if now.main().is_some() {
            now
        } else {
            self.step.old.roles(self.step.identity.former(self.owner))
        }
    }

    pub(super) fn value(&self) -> Value {
        self.step.value(self.owner)
    }

    pub(super) fn objects(&self, items: &[ItemId]) -> Vec<Value> {
        items.iter().map(|&item| self.step.object(item)).collect()
    }

    /// A draft with the resource as its argument `parameter`.
    pub(super) fn draft(
        &self,
        type_name: String,
        parameter: &'static str,
        items: impl IntoIterator<Item = ItemId>,
    ) -> Draft {
        Draft::new(type_name, items).with(parameter, self.value())
    }

    /// A draft that replaces the object of one item by that of another.
    pub(super) fn draft_change(
        &self,
        noun: &str,
        parameter: &'static str,
        (old, new): (ItemId, ItemId),
    ) -> Draft {
        self.draft(format!("Change_{noun}"), parameter, [old, new])
            .with("old", self.step.object(old))
            .with("new", self.step.object(new))
    }

    /// Adds a draft, noting which role of the resource it touches.
    pub(super) fn push(&mut self, draft: Draft) {
        let roles = self.roles();
        let touched = match draft.items.first().map(|&item| self.step.items[item].facet) {
            Some(
                AxiomKind::Superclass
                | AxiomKind::Relationship
                | AxiomKind::Cardinality
                | AxiomKind::Restriction
                | AxiomKind::Key,
            ) => Some(Role::Class),
            Some(
                AxiomKind::Superproperty
                | AxiomKind::Domain
                | AxiomKind::Range
                | AxiomKind::Inverse
                | AxiomKind::Characteristic
                | AxiomKind::Chain,
            ) => Some(Role::Property),
            Some(AxiomKind::Type | AxiomKind::Assertion | AxiomKind::Broader) => {
                Some(Role::Individual)
            }
            _ => roles.main(),
        };
        self.drafts.push(Draft { role: draft.role.or(touched), ..draft });
    }
}

/// Takes the items that pass out of a list.
pub(super) fn extract(
    step: &Step<'_>,
    items: &mut Vec<ItemId>,
    passes: impl Fn(ItemId, &Item) -> bool,
) -> Vec<ItemId> {
    items.extract_if(.., |&mut item| passes(item, &step.items[item])).collect()
}
