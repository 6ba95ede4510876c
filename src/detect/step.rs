//! What pairing, the log and the rules work on: the edits of a step, and which term is which.

use std::ops::Index;

use super::difference::{Difference, EditId, Edits, StatementEdit};
use super::identity::Identity;
use super::incidental::is_incidental;
use crate::change::Value;
use crate::graph::{Id, Literal, Side, Terms};
use crate::model::{AxiomKind, Model, Ownership, manchester};

/// A [`Difference`] whose terms have been matched. `step[id]` is the edit with that id.
pub(super) struct Step<'a> {
    pub(super) old: &'a Model,
    pub(super) new: &'a Model,
    pub(super) terms: &'a Terms,
    pub(super) edits: Edits,
    pub(super) ownership: &'a Ownership,
    pub(super) identity: Identity,
}

impl<'a> Step<'a> {
    pub(super) fn new(difference: Difference<'a>, identity: Identity) -> Self {
        let Difference { old, new, terms, edits, ownership } = difference;
        Self { old, new, terms, edits, ownership, identity }
    }

    /// Ends the work. Freeing the edits of a large step is slow, so another thread does it.
    pub(super) fn into_identity(self) -> Identity {
        let edits = self.edits;
        rayon::spawn(move || drop(edits));
        self.identity
    }

    pub(super) fn version(&self, side: Side) -> &'a Model {
        side.pick(self.old, self.new)
    }

    /// What a term of one side is called in the new version.
    pub(super) fn new_name(&self, id: Id, side: Side) -> Id {
        match side {
            Side::Old => self.identity.new_name(id),
            Side::New => id,
        }
    }

    /// What a term of the new version is called on one side.
    pub(super) fn name_on(&self, id: Id, side: Side) -> Id {
        match side {
            Side::Old => self.identity.old_name(id),
            Side::New => id,
        }
    }

    /// Whether a term, given by its new name, exists on that side only. A declaration that
    /// converters add and drop does not count.
    pub(super) fn is_only_on(&self, id: Id, side: Side) -> bool {
        let (here, there) = (self.version(side), self.version(side.other()));
        let (name_here, name_there) = (self.name_on(id, side), self.name_on(id, side.other()));
        here.roles(name_here).is_term()
            && !there.has(name_there)
            && !is_incidental(here, name_here, there, name_there)
    }

    /// A term as the argument of a change.
    pub(super) fn value(&self, id: Id) -> Value {
        Value::decode(self.terms.text(id))
    }

    /// The object of an edit as the argument of a change. For an axiom that has no named subject,
    /// it is the whole axiom.
    pub(super) fn object(&self, edit: EditId) -> Value {
        let StatementEdit { statement, kind, .. } = &self[edit];
        match kind {
            AxiomKind::Chain => {
                Value::of_expression(&manchester::chain(self.terms, &statement.object))
            }
            AxiomKind::Axiom => Value::of_expression(&manchester::axiom(self.terms, statement)),
            _ => Value::of_expr(self.terms, &statement.object),
        }
    }

    /// The object of an edit, if it is an IRI or a literal.
    pub(super) fn named_object(&self, edit: EditId) -> Option<Id> {
        self[edit].named_object(self.terms)
    }

    /// The same, by its name in the new version.
    pub(super) fn renamed_object(&self, edit: EditId) -> Option<Id> {
        Some(self.new_name(self.named_object(edit)?, self[edit].side))
    }

    /// The object of an edit, if it is a literal.
    pub(super) fn text(&self, edit: EditId) -> Option<Literal<'a>> {
        self[edit].text(self.terms)
    }

    /// The predicate of an edit, by its name in the new version.
    pub(super) fn predicate(&self, edit: EditId) -> Id {
        self.new_name(self[edit].statement.predicate, self[edit].side)
    }
}

impl Index<EditId> for Step<'_> {
    type Output = StatementEdit;

    fn index(&self, id: EditId) -> &StatementEdit {
        &self.edits[id]
    }
}
