//! The statements that only one of two versions has.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use crate::graph::{Id, Literal, Side, Terms, Vocab};
use crate::model::{AxiomKind, Model, Ownership, Statement, statements};

/// Two versions over one table of terms, and the statements in which they differ.
pub(super) struct Difference<'a> {
    pub(super) old: &'a Model,
    pub(super) new: &'a Model,
    pub(super) terms: &'a Terms,
    pub(super) edits: Edits,
    pub(super) ownership: &'a Ownership,
}

/// A statement that was deleted or added.
pub(super) struct StatementEdit {
    pub(super) statement: Statement,
    /// The version that has it.
    pub(super) side: Side,
    pub(super) kind: AxiomKind,
    /// The resource that it describes. From pairing on, this is its name in the new version.
    pub(super) resource: Id,
    pub(super) status: Status,
}

/// What explains an edit so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Nothing yet, so it is left to the rules.
    Unexplained,
    /// The other version says the same, in other words or of a successor.
    Paired,
    /// It goes into the same change as another edit, which it repeats or annotates.
    PartOf(EditId),
    /// An operation of the log has claimed it.
    Logged,
}

/// Identifies an edit in its step. Deleted statements have lower ids than added ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EditId(usize);

/// All the edits of a step.
pub(super) struct Edits(Vec<StatementEdit>);

impl<'a> Difference<'a> {
    pub(super) fn new(old: &'a Model, new: &'a Model, ownership: &'a Ownership) -> Self {
        let terms = new.terms();
        let only_in = |this: &Model, other: &Model| {
            statements(&this.graph, &this.graph.without(&other.graph))
        };
        let (deleted, added) = rayon::join(|| only_in(old, new), || only_in(new, old));
        let edit = |statement: Statement, side: Side| StatementEdit {
            kind: AxiomKind::of(&statement, side.pick(old, new)),
            // An axiom with no name in it can only belong to the ontology as a whole.
            resource: statement.owner(terms).unwrap_or(terms.id(Vocab::Ontology)),
            statement,
            side,
            status: Status::Unexplained,
        };
        let deleted = deleted.into_par_iter().map(|statement| edit(statement, Side::Old));
        let added = added.into_par_iter().map(|statement| edit(statement, Side::New));
        Self { old, new, terms, ownership, edits: Edits(deleted.chain(added).collect()) }
    }
}

impl StatementEdit {
    pub(super) fn is_added(&self) -> bool {
        self.side == Side::New
    }

    /// Whether the edit is to the annotations on an axiom, and not to the axiom itself.
    pub(super) fn annotates_axiom(&self) -> bool {
        self.statement.annotations.is_some()
    }

    /// The object, if it is an IRI or a literal.
    pub(super) fn named_object(&self, terms: &Terms) -> Option<Id> {
        self.statement.object.named(terms)
    }

    /// The object, if it is a literal.
    pub(super) fn text<'a>(&self, terms: &'a Terms) -> Option<Literal<'a>> {
        terms.literal(self.statement.object.term()?)
    }

    pub(super) fn has_predicate(&self, terms: &Terms, predicate: Vocab) -> bool {
        self.statement.predicate == terms.id(predicate)
    }
}

impl EditId {
    /// For tables that have one entry for each edit.
    pub(super) fn index(self) -> usize {
        self.0
    }
}

impl Edits {
    pub(super) fn all(&self) -> &[StatementEdit] {
        &self.0
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = EditId> + use<> {
        (0..self.0.len()).map(EditId)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (EditId, &StatementEdit)> {
        self.ids().zip(&self.0)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (EditId, &mut StatementEdit)> {
        self.ids().zip(&mut self.0)
    }

    pub(super) fn unexplained(&self) -> impl Iterator<Item = (EditId, &StatementEdit)> {
        self.iter().filter(|(_, edit)| edit.status == Status::Unexplained)
    }

    pub(super) fn mark(&mut self, ids: impl IntoIterator<Item = EditId>, status: Status) {
        ids.into_iter().for_each(|id| self[id].status = status);
    }
}

impl Index<EditId> for Edits {
    type Output = StatementEdit;

    fn index(&self, id: EditId) -> &StatementEdit {
        &self.0[id.0]
    }
}

impl IndexMut<EditId> for Edits {
    fn index_mut(&mut self, id: EditId) -> &mut StatementEdit {
        &mut self.0[id.0]
    }
}
