//! Finds the edits that belong to an operation of the log.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::templates::{Wanted, kind_of, templates, triples, with_new_names};
use crate::change::wording::{self, Style};
use crate::change::{Change, Effect, Origin, Pattern, Slot, Value};
use crate::changelog::Logged;
use crate::detect::difference::{EditId, Status};
use crate::detect::step::Step;
use crate::graph::Id;
use crate::model::lexicon;

pub(super) struct Claims {
    /// The edits that can be claimed, under each term that they have as subject or object.
    by_term: HashMap<Id, Vec<EditId>>,
    /// All that the log adds and deletes. What it both adds and deletes need be in neither version.
    stated: HashSet<Wanted>,
}

impl Claims {
    pub(super) fn new(step: &Step<'_>, log: &[Logged]) -> Self {
        let mut by_term: HashMap<Id, Vec<EditId>> = HashMap::default();
        for (id, edit) in step.edits.iter() {
            if edit.annotates_axiom() || matches!(edit.status, Status::PartOf(_)) {
                continue;
            }
            let object = step.renamed_object(id).filter(|&object| step.terms.is_iri(object));
            for term in [edit.resource].into_iter().chain(object) {
                by_term.entry(step.identity.after_merges(term)).or_default().push(id);
            }
        }
        let stated = log.iter().flat_map(triples);
        let stated = stated.map(|(side, triple)| Wanted::new(step, side, triple)).collect();
        Self { by_term, stated }
    }

    /// Whether the log takes back a triple of this operation, so that it may have left no trace.
    pub(super) fn is_undone(&self, step: &Step<'_>, operation: &Logged) -> bool {
        triples(operation)
            .any(|(side, triple)| self.stated.contains(&Wanted::new(step, side.other(), triple)))
    }

    fn edits_near(&self, step: &Step<'_>, term: &Value) -> impl Iterator<Item = EditId> {
        let edits = step.terms.find(term.encoded()).and_then(|term| self.by_term.get(&term));
        edits.into_iter().flatten().copied()
    }

    /// The unclaimed edits that fit a triple. `subject` is its subject as the log has it.
    fn fitting(&self, step: &Step<'_>, wanted: &Wanted, subject: &Value) -> Vec<EditId> {
        let near = self.edits_near(step, &wanted.subject);
        let unclaimed = near.filter(|&edit| step[edit].status != Status::Logged);
        let mut found: Vec<EditId> = unclaimed.filter(|&edit| wanted.fits(step, edit)).collect();
        found.dedup();
        // Terms that are merged all have the same new name. The one that the log names is
        // preferred.
        lexicon::narrow(&mut found, |&edit| {
            step[edit].statement.subject.term().is_some_and(|own| step.value(own) == *subject)
        });
        found
    }

    /// The edits for the arguments that the operation gives, or the triple that no edit fits.
    pub(super) fn spelt_out(
        &self,
        step: &Step<'_>,
        operation: &Logged,
    ) -> Result<Vec<EditId>, String> {
        let mut edits = Vec::new();
        for (side, triple) in triples(operation) {
            let wanted = Wanted::new(step, side, triple);
            let mut found = self.fitting(step, &wanted, triple[0]);
            found.retain(|edit| !edits.contains(edit));
            if operation.change.effect.is_some() && wanted.is_mark(step) {
                // The effect has been checked already, so a missing mark is no fault.
                edits.extend(found);
            } else if let Some(&first) = found.first() {
                edits.push(first);
            } else if !self.stated.contains(&wanted.undone()) && !self.is_claimed(step, &wanted) {
                let said = triple.map(|value| wording::show(value, Style::Name, &|_| None));
                let verb = side.pick("delete", "add");
                return Err(format!("the new version does not {verb} `{}`", said.join(" ")));
            }
        }
        Ok(edits)
    }

    /// Whether another operation has the triple, as when a new class lists its child and the child
    /// lists its parent.
    fn is_claimed(&self, step: &Step<'_>, wanted: &Wanted) -> bool {
        self.edits_near(step, &wanted.subject).any(|edit| {
            step[edit].status == Status::Logged
                && step[edit].side == wanted.side
                && step.value(step.predicate(edit)) == wanted.predicate
                && Some(with_new_names(step, &step.object(edit))) == wanted.object
        })
    }

    /// Claims the edits that the omitted arguments could stand for, and fills those arguments in.
    pub(super) fn omitted(&self, step: &mut Step<'_>, operation: &mut Logged) -> Vec<EditId> {
        let (mut edits, definition) = (Vec::new(), Arc::clone(&operation.definition));
        let mut arguments = operation.change.arguments.named();
        for (side, Pattern([subject, predicate, object])) in templates(operation) {
            // Only an object may be left open. An open subject would be another term that points at
            // this one, and that term has a change of its own.
            let Slot::Parameter(open) = object else { continue };
            let first = |slot| Slot::values(slot, &operation.change.arguments).first();
            if operation.omitted.contains(open)
                && let Some(parameter) = definition.parameter(open)
                && let (Some(subject), Some(predicate)) = (first(subject), first(predicate))
            {
                let wanted = Wanted::with_any_object(step, side, [subject, predicate]);
                let mut found = self.fitting(step, &wanted, subject);
                found.retain(|&edit| step[edit].status == Status::Unexplained);
                found.truncate(if parameter.many { usize::MAX } else { 1 });
                step.edits.mark(found.iter().copied(), Status::Logged);
                let values = found.iter().map(|&edit| step.object(edit)).collect();
                arguments.push((open.clone().into(), values));
                edits.extend(found);
            }
        }
        edits.extend(self.rest_of_term(step, operation));
        operation.change = Change {
            reference: operation.change.reference.take(),
            ..Change::new(&definition, definition.arguments(arguments), Origin::Log)
        };
        edits
    }

    /// A term comes or goes with all that is said of it. This claims the kinds of statement for
    /// which the operation's type has no parameter.
    fn rest_of_term(&self, step: &mut Step<'_>, operation: &Logged) -> Vec<EditId> {
        let is_whole =
            matches!(operation.change.effect, Some(Effect::Introduces | Effect::Removes));
        let Some(term) = step.terms.find_iri(&operation.change.about).filter(|_| is_whole) else {
            return Vec::new();
        };
        let listed_kind = |(_, Pattern([_, predicate, _])): (_, &Pattern)| match predicate {
            Slot::Constant(predicate) => kind_of(step, predicate, None),
            Slot::Parameter(_) => None,
        };
        let listed: Vec<_> = templates(operation).filter_map(listed_kind).collect();
        let mut rest = self.by_term.get(&term).cloned().unwrap_or_default();
        rest.dedup();
        rest.retain(|&id| {
            let edit = &step[id];
            edit.resource == term
                && edit.status == Status::Unexplained
                && !listed.contains(&edit.kind)
        });
        step.edits.mark(rest.iter().copied(), Status::Logged);
        rest
    }
}
