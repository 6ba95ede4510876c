//! The work in hand: both versions, and the statements in which they differ.

use rayon::prelude::*;

use super::identity::Identity;
use crate::change::Value;
use crate::graph::{Id, Literal, Terms, Vocab, iri, ns};
use crate::model::{AxiomKind, Expr, Model, Role, Statement, manchester, statements};

/// The place of an item in its step.
pub(super) type ItemId = usize;

/// A statement that only one version has.
pub(super) struct Item {
    pub(super) statement: Statement,
    pub(super) added: bool,
    pub(super) facet: AxiomKind,
    /// The resource it describes. Once identities are known, this is its name in the new version.
    pub(super) owner: Id,
    pub(super) account: Account,
}

/// What accounts for an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Account {
    /// Nothing yet.
    Open,
    /// The other version says the same, in other words or of a successor.
    Carried,
    /// Whatever accounts for another item: it is that one again, or annotations on it.
    With(ItemId),
    /// An operation of the log.
    Logged,
}

pub(super) struct Step<'a> {
    pub(super) old: &'a Model,
    pub(super) new: &'a Model,
    pub(super) terms: &'a Terms,
    /// The deleted statements, then the added ones.
    pub(super) items: Vec<Item>,
    pub(super) identity: Identity,
}

impl<'a> Step<'a> {
    pub(super) fn new(old: &'a Model, new: &'a Model) -> Self {
        let terms = new.terms();
        let only_in = |this: &Model, other: &Model| {
            statements(&this.graph, &this.graph.without(&other.graph))
        };
        let (deleted, added) = rayon::join(|| only_in(old, new), || only_in(new, old));
        let item = |statement: Statement, added: bool| {
            // An axiom with no name in it can only belong to the ontology as a whole.
            let owner = statement.owner(terms).unwrap_or(terms.id(Vocab::Ontology));
            let facet = AxiomKind::of(&statement, if added { new } else { old });
            Item { facet, owner, statement, added, account: Account::Open }
        };
        let deleted = deleted.into_par_iter().map(|statement| item(statement, false));
        let items =
            deleted.chain(added.into_par_iter().map(|statement| item(statement, true))).collect();
        Self { old, new, terms, items, identity: Identity::default() }
    }

    /// Ends the work. Freeing the items of a large step takes long enough to be done aside.
    pub(super) fn into_identity(self) -> Identity {
        let items = self.items;
        rayon::spawn(move || drop(items));
        self.identity
    }

    /// The version that has what is `added`, or else the one that had it.
    pub(super) fn side(&self, added: bool) -> &'a Model {
        if added { self.new } else { self.old }
    }

    /// What a term of one side is called in the new version.
    pub(super) fn current(&self, id: Id, added: bool) -> Id {
        if added { id } else { self.identity.same(id) }
    }

    /// What a term of the new version is called on one side.
    pub(super) fn on_side(&self, id: Id, added: bool) -> Id {
        if added { id } else { self.identity.former(id) }
    }

    /// Whether a term, by its new name, is on one side only, and is more than a declaration that tools add and drop.
    pub(super) fn is_only_on(&self, id: Id, added: bool) -> bool {
        let (own, other) = (self.on_side(id, added), self.on_side(id, !added));
        self.side(added).roles(own).is_term()
            && !self.side(!added).has(other)
            && !is_incidental(self.side(added), own, self.side(!added), other)
    }

    /// How the names of change types spell the kind of a term.
    pub(super) fn kind(&self, id: Id, added: bool) -> &'static str {
        let model = self.side(added);
        match model.roles(id).main() {
            Some(Role::Class)
                if model.is_under(id, Vocab::RdfsClass) || model.is_under(id, Vocab::Class) =>
            {
                "Metaclass"
            }
            Some(Role::Class) if model.is_under(id, Vocab::Property) => "Metaproperty",
            Some(role @ (Role::Class | Role::Property)) => role.name(),
            _ => "Individual",
        }
    }

    pub(super) fn value(&self, id: Id) -> Value {
        Value::term(self.terms.text(id))
    }

    pub(super) fn expression(&self, expr: &Expr) -> Value {
        match expr.term().filter(|&id| !self.terms.is_blank(id)) {
            Some(id) => self.value(id),
            None => Value::of_expression(&manchester::expression(self.terms, expr)),
        }
    }

    /// The object of an item, as an argument.
    pub(super) fn object(&self, item: ItemId) -> Value {
        let Item { statement, facet, .. } = &self.items[item];
        match facet {
            AxiomKind::Chain => {
                Value::of_expression(&manchester::chain(self.terms, &statement.object))
            }
            AxiomKind::Axiom => Value::of_expression(&manchester::axiom(self.terms, statement)),
            _ => self.expression(&statement.object),
        }
    }

    /// The object of an item, if it is an IRI or a literal.
    pub(super) fn named_object(&self, item: ItemId) -> Option<Id> {
        self.items[item].statement.object.term().filter(|&id| !self.terms.is_blank(id))
    }

    pub(super) fn text(&self, item: ItemId) -> Option<Literal<'a>> {
        self.terms.literal(self.named_object(item)?)
    }

    pub(super) fn predicate(&self, item: ItemId) -> Id {
        let item = &self.items[item];
        self.current(item.statement.predicate, item.added)
    }
}

/// Whether the term is of a vocabulary that converters declare and label of their own accord.
pub(super) fn is_stock(model: &Model, id: Id) -> bool {
    let name = model.terms().iri(id);
    let known = iri::WELL_KNOWN
        .iter()
        .any(|&(_, namespace)| namespace != ns::OBO && name.starts_with(namespace));
    known
        || (name.starts_with(ns::OBO) && name.contains("/IAO_") && !model.roles(id).is(Role::Class))
        || model.terms().vocab(id).is_some()
}

/// Whether all that a version says of a term is its declaration, and the label of a stock term.
pub(super) fn is_bare(model: &Model, id: Id) -> bool {
    let terms = model.terms();
    model.graph.about(id).iter().all(|&[_, predicate, object]| match terms.vocab(predicate) {
        Some(Vocab::Type) => terms.vocab(object).and_then(Role::declared_by).is_some(),
        Some(Vocab::Label) => is_stock(model, id),
        _ => false,
    })
}

/// Whether a version merely declares a term which the other version, calling it `other_id`, takes for granted.
pub(super) fn is_incidental(model: &Model, id: Id, other: &Model, other_id: Id) -> bool {
    is_bare(model, id) && (is_stock(model, id) || (other.uses(other_id) && model.uses(id)))
}
