//! Where a version refers to terms that cannot be used, because they are obsolete or missing.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use crate::detect::Diff;
use crate::graph::{Id, iri};
use crate::model::{AxiomKind, Model, Root, Statement};

/// A term at fault, and the other term that the fault involves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link {
    pub(super) term: Id,
    pub(super) other: Id,
}

/// Each term at fault, with the other terms that its faults involve.
pub(super) type LinksByTerm = BTreeMap<Id, Vec<Id>>;

pub(super) struct References {
    /// For each id, whether the version mentions the term though it is obsolete or missing.
    unusable: Vec<bool>,
    /// Each unusable term, with each live term that has it in a logical axiom.
    pub(super) broken: Vec<Link>,
}

impl References {
    /// `model` is one of the two versions of the `diff`.
    pub(super) fn of(model: &Model, diff: &Diff) -> Self {
        let terms = model.terms();
        let is_own = |id: Id| diff.is_own(terms.iri(id));
        let defining_namespaces = defining_namespaces(model);
        let belongs_here = |id: Id| {
            diff.old.roles(id).is_term()
                || defining_namespaces.contains(iri::split(terms.iri(id)).0)
        };
        let is_missing = |id: Id| {
            !model.has(id)
                && !model.roles(id).is_merged()
                && is_own(id)
                && belongs_here(id)
                && !iri::is_reserved(terms.iri(id))
        };
        let mut unusable = vec![false; terms.id_count()];
        for id in terms.iris().filter(|&id| model.uses(id)) {
            unusable[id.index()] = model.roles(id).is_obsolete() || is_missing(id);
        }
        let mut broken = broken_links(model, &unusable);
        // What one borrowed term says of another is for their own project to mend.
        broken.retain(|link| is_own(link.term) || is_own(link.other));
        Self { broken, unusable }
    }

    pub(super) fn is_unusable(&self, term: Id) -> bool {
        self.unusable[term.index()]
    }
}

/// The namespaces in which a term that is used should also be defined. A project may keep other
/// namespaces in files that this one only imports. So a namespace counts if the version defines
/// more than a third of the terms that it mentions there.
fn defining_namespaces(model: &Model) -> BTreeSet<&str> {
    let terms = model.terms();
    let mut balances: BTreeMap<&str, isize> = BTreeMap::new();
    for id in terms.iris() {
        let weight = match model.roles(id).is_term() {
            true => 2,
            false if model.uses(id) => -1,
            false => continue,
        };
        *balances.entry(iri::split(terms.iri(id)).0).or_default() += weight;
    }
    balances.retain(|_, balance| *balance > 0);
    balances.into_keys().collect()
}

fn broken_links(model: &Model, unusable: &[bool]) -> Vec<Link> {
    let is_unusable = |id: Id| unusable[id.index()];
    let is_live = |&id: &Id| model.has(id) && !model.roles(id).is_obsolete();
    let mut links = Vec::new();
    for user in model.graph.subjects().filter(is_live) {
        for &triple in model.graph.about(user) {
            let [_, predicate, object] = triple;
            // Reading a statement is costly, so those that cannot hold an unusable term are
            // passed over. A blank node may hold one at any depth.
            if !is_unusable(object) && !is_unusable(predicate) && !model.terms().is_blank(object) {
                continue;
            }
            let statement = Statement::new(&model.graph, Root::Triple(triple));
            if AxiomKind::of(&statement, model).is_logical() {
                statement.walk(&mut |term| {
                    if is_unusable(term) {
                        links.push(Link { term, other: user });
                    }
                });
            }
        }
    }
    links
}

/// The new links that the old version did not have, even under its own names for the terms.
pub(super) fn brought_in(diff: &Diff, old: Vec<Link>, new: Vec<Link>) -> LinksByTerm {
    let renamed =
        |link: Link| Link { term: diff.new_name(link.term), other: diff.new_name(link.other) };
    let known: HashSet<Link> = old.into_iter().map(renamed).collect();
    let fresh: BTreeSet<Link> = new.into_iter().filter(|link| !known.contains(link)).collect();
    let mut by_term = LinksByTerm::new();
    for link in fresh {
        by_term.entry(link.term).or_default().push(link.other);
    }
    by_term
}
