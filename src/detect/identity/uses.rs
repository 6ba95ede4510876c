//! Which terms have taken the place of a vanished term, where other terms used it.
//!
//! `Kitten subClassOf Cat` is deleted and `Kitten subClassOf Feline` is added. With `Cat` and
//! `Feline` each blanked out, the two are the same statement, so `Feline` took the place of `Cat`
//! in that use. A property can also be replaced by an inverse: `hasMember some Sailor` by
//! `inverse isMemberOf some Sailor`, or `crew hasMember ann` by `ann isMemberOf crew`.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::matcher::Matcher;
use crate::detect::difference::{EditId, StatementEdit};
use crate::graph::{Id, Side, Sides, Terms, Vocab};
use crate::model::{AxiomKind, Expr, Role, Statement};

/// A statement with more terms is not tried with each of them blanked out.
const MAX_TERMS: usize = 24;

/// What became of the uses of one vanished term.
#[derive(Default)]
pub(super) struct Uses {
    /// How many statements about surviving resources named it.
    pub(super) total: usize,
    /// Whether those statements are about more than one resource.
    pub(super) has_several_users: bool,
    /// The terms that took its place in some of those.
    pub(super) takers: BTreeMap<Id, Taken>,
}

/// The uses that one term took over, each as the deleted and the added statement.
#[derive(Default)]
pub(super) struct Taken {
    pub(super) directly: Vec<Sides<EditId>>,
    pub(super) as_inverse: Vec<Sides<EditId>>,
}

impl Uses {
    /// The terms that took its place in every use.
    pub(super) fn heirs(&self) -> impl Iterator<Item = Id> {
        self.takers.iter().filter(|(_, taken)| taken.count() >= self.total).map(|(&id, _)| id)
    }

    /// Whether a term took none of the uses, while another took them all.
    pub(super) fn went_elsewhere_than(&self, term: Id) -> bool {
        !self.takers.contains_key(&term) && self.heirs().next().is_some()
    }
}

impl Taken {
    pub(super) fn count(&self) -> usize {
        self.directly.len() + self.as_inverse.len()
    }
}

/// An added statement, and the term in it that was blanked out.
struct Filler {
    edit: EditId,
    term: Id,
    is_inverse: bool,
}

/// The uses of each of the `vanished` terms that had any.
pub(super) fn of_terms(matcher: &Matcher<'_>, vanished: &HashSet<Id>) -> HashMap<Id, Uses> {
    let (terms, identity) = (matcher.terms, &matcher.identity);
    // Each use, as the vanished term, the deleted statement, and its key with that term blanked
    // out.
    let mut deleted = Vec::new();
    let mut users = HashSet::default();
    for (id, edit) in matcher.edits.iter().take_while(|(_, edit)| edit.side == Side::Old) {
        let user = identity.new_name(edit.resource);
        let is_use = edit.kind.is_logical() || vanished.contains(&edit.statement.predicate);
        if !is_use || edit.annotates_axiom() || !matcher.new.has(user) {
            continue;
        }
        for term in named_terms(terms, edit).into_iter().filter(|term| vanished.contains(term)) {
            let key = key_without(terms, &edit.statement, term, |id| identity.new_name(id));
            deleted.push((term, id, key));
            users.insert(user);
            // If the property is inverted, this fact will be about its object.
            let object = edit.named_object(terms).filter(|_| term == edit.statement.predicate);
            users.extend(object.map(|object| identity.new_name(object)));
        }
    }
    let fillers = fillers_by_key(matcher, &users);
    let mut all: HashMap<Id, Uses> = HashMap::default();
    let mut first_users: HashMap<Id, Id> = HashMap::default();
    for (term, old, key) in deleted {
        let (uses, edit) = (all.entry(term).or_default(), &matcher.edits[old]);
        // Each fact that is stated with a property is evidence of its own.
        let first_user = *first_users.entry(term).or_insert(edit.resource);
        uses.has_several_users |=
            uses.total > 0 && (first_user != edit.resource || edit.statement.predicate == term);
        uses.total += 1;
        for filler in fillers.get(&key).into_iter().flatten() {
            let taken = uses.takers.entry(filler.term).or_default();
            let list = if filler.is_inverse { &mut taken.as_inverse } else { &mut taken.directly };
            if list.last().is_none_or(|last| last.old != old) {
                list.push(Sides { old, new: filler.edit });
            }
        }
    }
    all
}

/// The statements that were added to the `users`, under their key with each term blanked out. One
/// that the old version made too, under its own names, has taken the place of nothing.
fn fillers_by_key(matcher: &Matcher<'_>, users: &HashSet<Id>) -> HashMap<u64, Vec<Filler>> {
    let (terms, mut fillers) = (matcher.terms, HashMap::<u64, Vec<Filler>>::default());
    let new_name = |id: Id| matcher.identity.new_name(id);
    let mut said_before = HashSet::default();
    for (id, edit) in matcher.edits.iter().filter(|(_, edit)| !edit.annotates_axiom()) {
        if !edit.is_added() {
            if users.contains(&new_name(edit.resource)) {
                said_before.insert(edit.statement.key(terms, &new_name));
            }
            continue;
        }
        if !users.contains(&edit.resource)
            || said_before.contains(&edit.statement.key(terms, &|id| id))
        {
            continue;
        }
        for term in named_terms(terms, edit) {
            let mut add = |statement: &Statement, is_inverse: bool| {
                let key = key_without(terms, statement, term, |id| id);
                fillers.entry(key).or_default().push(Filler { edit: id, term, is_inverse });
            };
            add(&edit.statement, false);
            if matcher.new.roles(term).is(Role::Property) && edit.kind != AxiomKind::Inverse {
                add(&inverted(terms, &edit.statement, term), true);
            }
        }
    }
    fillers
}

/// The distinct terms that a statement names, besides its own resource.
fn named_terms(terms: &Terms, edit: &StatementEdit) -> Vec<Id> {
    let mut named = Vec::new();
    edit.statement.walk(&mut |id| {
        if terms.is_iri(id) && terms.vocab(id).is_none() && id != edit.resource {
            named.push(id);
        }
    });
    named.sort_unstable();
    named.dedup();
    if named.len() > MAX_TERMS { Vec::new() } else { named }
}

fn key_without(terms: &Terms, statement: &Statement, term: Id, rename: impl Fn(Id) -> Id) -> u64 {
    // Any IRI that no such statement has can stand for the blank.
    let blank = terms.id(Vocab::TargetValue);
    statement.key(terms, &|id| if id == term { blank } else { rename(id) })
}

/// What the statement would say with the inverse of `property` in the place of that property.
fn inverted(terms: &Terms, statement: &Statement, property: Id) -> Statement {
    let mut inverted = statement.clone();
    if statement.predicate == property {
        inverted.turn();
    } else {
        invert(terms, &mut inverted.subject, property);
        invert(terms, &mut inverted.object, property);
    }
    inverted
}

fn invert(terms: &Terms, expr: &mut Expr, property: Id) {
    let plain = Expr::Term(property);
    let inverse = Expr::Node(vec![(terms.id(Vocab::InverseOf), plain.clone())]);
    match expr {
        _ if *expr == plain => *expr = inverse,
        _ if *expr == inverse => *expr = plain,
        Expr::List(items) => items.iter_mut().for_each(|item| invert(terms, item, property)),
        Expr::Node(parts) => parts.iter_mut().for_each(|part| invert(terms, &mut part.1, property)),
        Expr::Term(_) | Expr::Cycle(_) | Expr::Variable(_) => {}
    }
}
