//! Finds the statements that both versions make, though with other triples, and ties annotations to their axioms.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::step::{Account, Item, ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Expr, Root, Statement};

/// Why some items differ though they say the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Carrier {
    /// They follow the succession with this place.
    Succession(usize),
    /// They follow the namespace move with this place.
    Move(usize),
    /// They are written another way.
    Rewrite,
}

pub(super) type Carried = Vec<(Carrier, Vec<ItemId>)>;

/// Settles the owner of every item, and accounts for those that need no rule.
pub(super) fn pair_up(step: &mut Step<'_>) -> Carried {
    let identity = &step.identity;
    step.items
        .iter_mut()
        .filter(|item| !item.added)
        .for_each(|item| item.owner = identity.same(item.owner));
    let mut carried = Carried::new();
    same_terms(step, &mut carried);
    if step.identity.has_joins() {
        joined_terms(step, &mut carried);
    }
    (0..step.items.len()).for_each(|item| orient(step, item));
    attach_axiom_annotations(step);
    attach_merged_ids(step);
    carried
}

/// The items with each key, deleted ones first.
fn by_key(items: Vec<ItemId>, key: impl Fn(ItemId) -> u64 + Sync) -> Vec<(u64, ItemId)> {
    let mut keyed: Vec<(u64, ItemId)> =
        items.into_par_iter().map(|item| (key(item), item)).collect();
    keyed.par_sort_unstable();
    keyed
}

fn open_items(step: &Step<'_>) -> Vec<ItemId> {
    (0..step.items.len()).filter(|&item| step.items[item].account == Account::Open).collect()
}

fn carry(step: &mut Step<'_>, carried: &mut Carried, carrier: Carrier, group: &[(u64, ItemId)]) {
    group.iter().for_each(|&(_, item)| step.items[item].account = Account::Carried);
    carried.push((carrier, group.iter().map(|&(_, item)| item).collect()));
}

fn has_both_sides(step: &Step<'_>, group: &[(u64, ItemId)]) -> bool {
    group.len() > 1 && step.items[group[0].1].added != step.items[group[group.len() - 1].1].added
}

/// Pairs up what is the same but for moves, renames and the way it is written.
fn same_terms(step: &mut Step<'_>, carried: &mut Carried) {
    // Items are looked at in their own order, which is that of memory, and on all cores. Their keys come in none.
    let judge = |standing: &mut Standing, item: &Item| {
        let key = item.statement.key(step.terms, &|id| step.current(id, item.added));
        (key, standing.holds(step, item, key, &|id, added| step.current(id, added)))
    };
    let judged: Vec<(u64, bool)> =
        step.items.par_iter().map_init(Standing::default, judge).collect();
    let keyed = by_key(open_items(step), |item| judged[item].0);
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        let leader = group[0].1;
        if has_both_sides(step, group) || judged[leader].1 {
            let item = &step.items[leader];
            let carrier = if item.added {
                None
            } else {
                first(&item.statement, |id| step.identity.renamed_by(id))
            };
            let carrier = carrier.map(Carrier::Succession).or_else(|| {
                first(&item.statement, |id| step.identity.moved_by(id)).map(Carrier::Move)
            });
            carry(step, carried, carrier.unwrap_or(Carrier::Rewrite), group);
        } else {
            group[1..]
                .iter()
                .for_each(|&(_, twin)| step.items[twin].account = Account::With(leader));
        }
    }
}

/// Pairs up what is the same once the terms of each merge, split and replacement are taken for one.
fn joined_terms(step: &mut Step<'_>, carried: &mut Carried) {
    let joined = |id: Id, added: bool| step.identity.joined(step.current(id, added), added).0;
    // A term that takes the label or definition of one merged into it has been reworded, which is a change of its own.
    let mut open = open_items(step);
    open.retain(|&item| {
        !matches!(
            step.items[item].facet,
            AxiomKind::Label | AxiomKind::Definition | AxiomKind::Comment
        )
    });
    let keyed = by_key(open, |item| {
        step.items[item].statement.key(step.terms, &|id| joined(id, step.items[item].added))
    });
    let mut standing = Standing::default();
    let follows = |item: &Item| {
        let succession = first(&item.statement, |id| {
            step.identity.joined(step.current(id, item.added), item.added).1
        })?;
        // What is said of an obsolete term is its own; only references to it follow its replacement.
        let is_own = step.identity.successions[succession].keeps_source()
            && step.identity.joined(item.owner, item.added).1.is_some();
        (!is_own).then_some(succession)
    };
    let followed: Vec<Option<usize>> = step.items.par_iter().map(follows).collect();
    let mut found = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        let follower =
            group.iter().find_map(|&(_, item)| Some((&step.items[item], followed[item]?)));
        if let Some((item, succession)) = follower
            && (has_both_sides(step, group) || standing.holds(step, item, group[0].0, &joined))
        {
            found.push((succession, group));
        }
    }
    found.into_iter().for_each(|(succession, group)| {
        carry(step, carried, Carrier::Succession(succession), group)
    });
}

fn first<T>(statement: &Statement, find: impl Fn(Id) -> Option<T>) -> Option<T> {
    let mut found = None;
    statement.walk(&mut |id| found = found.take().or_else(|| find(id)));
    found
}

/// The keys of what a version says with a subject and a predicate, worked out when first asked for.
#[derive(Default)]
struct Standing(HashMap<(bool, Id, Id), HashSet<u64>>);

impl Standing {
    /// Whether the other version makes the item's statement in triples that did not change.
    fn holds(
        &mut self,
        step: &Step<'_>,
        item: &Item,
        key: u64,
        rename: &impl Fn(Id, bool) -> Id,
    ) -> bool {
        let (statement, terms, other) = (&item.statement, step.terms, !item.added);
        if statement.annotations.is_some() {
            return false;
        }
        let graph = &step.side(other).graph;
        let there = |id: Id| step.on_side(rename(id, item.added), other);
        let named = |expr: &Expr| expr.term().filter(|&id| !terms.is_blank(id)).map(there);
        let predicate = there(statement.predicate);
        match (named(&statement.subject), named(&statement.object)) {
            (Some(subject), Some(object)) => {
                let turned = if terms.vocab(predicate) == Some(Vocab::Broader) {
                    Some(terms.id(Vocab::Narrower))
                } else {
                    statement.is_symmetric(terms).then_some(predicate)
                };
                graph.contains(&[subject, predicate, object])
                    || turned.is_some_and(|turned| graph.contains(&[object, turned, subject]))
            }
            (Some(subject), None) if !graph.about(subject).is_empty() => {
                let keys = || {
                    let said =
                        graph.objects(subject, predicate).filter(|&object| terms.is_blank(object));
                    said.map(|object| {
                        Statement::new(graph, Root::Triple([subject, predicate, object]))
                            .key(terms, &|id| rename(id, other))
                    })
                    .collect()
                };
                self.0.entry((other, subject, predicate)).or_insert_with(keys).contains(&key)
            }
            _ => false,
        }
    }
}

/// A symmetric axiom belongs to the term that came or went, and otherwise to the first by name.
fn orient(step: &mut Step<'_>, index: ItemId) {
    let item = &step.items[index];
    let Some(other) = step
        .named_object(index)
        .filter(|_| item.facet != AxiomKind::Axiom && item.statement.is_symmetric(step.terms))
    else {
        return;
    };
    let other = step.current(other, item.added);
    let order = |id: Id| {
        (
            !step.is_only_on(id, item.added),
            !step.side(item.added).has(step.on_side(id, item.added)),
            id,
        )
    };
    if order(other) < order(item.owner) {
        step.items[index].statement.turn();
        step.items[index].owner = other;
    }
}

/// Annotations on an axiom that came or went go with it.
fn attach_axiom_annotations(step: &mut Step<'_>) {
    let keyed = by_key(open_items(step), |item| {
        let Item { statement, added, .. } = &step.items[item];
        statement.axiom_key(step.terms, &|id| id) << 1 | u64::from(*added)
    });
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        if let Some(&(_, axiom)) =
            group.iter().find(|&&(_, item)| step.items[item].statement.annotations.is_none())
        {
            group
                .iter()
                .filter(|&&(_, item)| item != axiom)
                .for_each(|&(_, item)| step.items[item].account = Account::With(axiom));
        }
    }
}

/// The stub that stands for an alternative id goes with that id, unless the stub was or becomes a term of its own.
fn attach_merged_ids(step: &mut Step<'_>) {
    let mut ids: HashMap<(bool, Id), ItemId> = HashMap::default();
    for index in open_items(step) {
        let item = &step.items[index];
        let stub = step.named_object(index).filter(|_| {
            item.facet == AxiomKind::AlternativeId && item.statement.annotations.is_none()
        });
        if let Some(stub) = stub.and_then(|id| step.side(item.added).named(id))
            && step.side(item.added).roles(stub).is_merged()
            && !step.side(!item.added).has(stub)
        {
            ids.insert((item.added, stub), index);
        }
    }
    for (index, item) in
        step.items.iter_mut().enumerate().filter(|(_, item)| {
            item.account == Account::Open && item.facet != AxiomKind::AlternativeId
        })
    {
        item.account = ids
            .get(&(item.added, item.owner))
            .filter(|&&id| id != index)
            .map_or(Account::Open, |&id| Account::With(id));
    }
}
