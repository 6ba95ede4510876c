//! What a rule works on: one resource, and the edits to it that are still unexplained.

use foldhash::{HashMap, HashSet};

use super::hunk::{Hunk, Replacement};
use crate::change::{ChangeType, Parameter};
use crate::detect::difference::{EditId, StatementEdit};
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::Id;
use crate::model::{AxiomKind, Role, Roles};

/// The unexplained edits of every resource, by its new name.
pub(super) struct Remaining(HashMap<Id, Vec<EditId>>);

impl Remaining {
    pub(super) fn new(step: &Step<'_>) -> Self {
        let mut by_resource: HashMap<Id, Vec<EditId>> = HashMap::default();
        for (id, edit) in step.edits.unexplained() {
            by_resource.entry(edit.resource).or_default().push(id);
        }
        Self(by_resource)
    }

    pub(super) fn of(&mut self, resource: Id) -> &mut Vec<EditId> {
        self.0.entry(resource).or_default()
    }

    /// In no particular order.
    pub(super) fn all(&self) -> impl Iterator<Item = EditId> {
        self.0.values().flatten().copied()
    }

    pub(super) fn remove<'a>(&mut self, edits: impl Iterator<Item = &'a EditId>) {
        let taken: HashSet<&EditId> = edits.collect();
        if !taken.is_empty() {
            self.0.values_mut().for_each(|edits| edits.retain(|edit| !taken.contains(edit)));
        }
    }

    pub(super) fn into_sorted(self) -> Vec<(Id, Vec<EditId>)> {
        let mut all: Vec<_> = self.0.into_iter().collect();
        all.sort_unstable_by_key(|(resource, _)| *resource);
        all
    }
}

/// Takes the edits that pass out of a list.
pub(super) fn extract(
    step: &Step<'_>,
    edits: &mut Vec<EditId>,
    passes: impl Fn(EditId, &StatementEdit) -> bool,
) -> Vec<EditId> {
    edits.extract_if(.., |&mut id| passes(id, &step[id])).collect()
}

/// One resource, its unexplained edits, and the drafts made so far.
pub(super) struct Resource<'a> {
    pub(super) step: &'a Step<'a>,
    /// Its name in the new version.
    pub(super) id: Id,
    pub(super) edits: Vec<EditId>,
    pub(super) drafts: Vec<Draft>,
}

impl Resource<'_> {
    pub(super) fn take_where(&mut self, passes: impl Fn(EditId, &StatementEdit) -> bool) -> Hunk {
        Hunk::new(self.step, extract(self.step, &mut self.edits, passes))
    }

    pub(super) fn take(&mut self, kind: AxiomKind) -> Hunk {
        self.take_where(|_, edit| edit.kind == kind)
    }

    /// Its name in the old version.
    pub(super) fn old_id(&self) -> Id {
        self.step.identity.old_name(self.id)
    }

    /// Its roles in the new version, or else in the old.
    pub(super) fn roles(&self) -> Roles {
        let now = self.step.new.roles(self.id);
        if now.main().is_some() { now } else { self.step.old.roles(self.old_id()) }
    }

    /// A draft with the resource as its argument `subject`.
    pub(super) fn draft(
        &self,
        change_type: ChangeType,
        subject: Parameter,
        edits: impl IntoIterator<Item = EditId>,
    ) -> Draft {
        Draft::new(change_type, edits).with(subject, self.step.value(self.id))
    }

    /// The same, with the objects of the two edits as its arguments `old` and `new`.
    pub(super) fn draft_replacement(
        &self,
        change_type: ChangeType,
        subject: Parameter,
        Replacement { old, new }: Replacement,
    ) -> Draft {
        self.draft(change_type, subject, [old, new])
            .with(Parameter::Old, self.step.object(old))
            .with(Parameter::New, self.step.object(new))
    }

    /// The same, with all the deleted objects as `old` and all the added ones as `new`.
    pub(super) fn draft_hunk(
        &self,
        change_type: ChangeType,
        subject: Parameter,
        hunk: &Hunk,
    ) -> Draft {
        let object = |&edit: &EditId| self.step.object(edit);
        self.draft(change_type, subject, hunk.all())
            .with_all(Parameter::Old, hunk.deleted.iter().map(object))
            .with_all(Parameter::New, hunk.added.iter().map(object))
    }

    /// Adds a draft, and notes which role of the resource it touches.
    pub(super) fn push(&mut self, draft: Draft) {
        use AxiomKind::*;
        let touched = match draft.edits.first().map(|&edit| self.step[edit].kind) {
            Some(Superclass | Relationship | Cardinality | Restriction | Key) => Some(Role::Class),
            Some(Superproperty | Domain | Range | Inverse | Characteristic | Chain) => {
                Some(Role::Property)
            }
            Some(Type | Assertion | Broader) => Some(Role::Individual),
            _ => self.roles().main(),
        };
        self.drafts.push(Draft { role: draft.role.or(touched), ..draft });
    }
}
