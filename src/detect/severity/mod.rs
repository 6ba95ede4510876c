//! Judges how grave each change is. No other stage sets a severity.
//!
//! A change keeps the default severity of its type, unless what it means shows otherwise. Logical
//! changes are judged by what follows from each version ([`logical`]). The few other types whose
//! severity depends on the case are judged here.

mod constraints;
mod imports;
mod index;
mod logical;
mod losses;
mod narrowing;
mod rejection;
mod verdict;
mod versions;

use rayon::prelude::*;

pub(super) use self::imports::project_of;
use self::verdict::Verdict;
use self::versions::Versions;
use super::difference::EditId;
use super::draft::{Basis, Consequence, Draft, Finished};
use super::incidental::is_standard;
use super::shapes;
use super::step::Step;
use crate::change::wording::Labels;
use crate::change::{ChangeType, Severity};
use crate::changelog::Logged;
use crate::graph::{Id, Side, Vocab, iri};
use crate::model::AxiomKind;

/// The changes that only reasoning can judge, each by the index of its draft.
pub(super) struct Cases(Vec<(usize, Vec<EditId>)>);

/// What reasoning has found.
pub(super) struct Verdicts {
    verdicts: Vec<(usize, Verdict)>,
    /// The work that it took.
    pub(super) steps: usize,
}

/// Judges the drafts that need no reasoning, and gives the others.
pub(super) fn triage(step: &Step<'_>, log: &[Logged], drafts: &mut [Draft]) -> Cases {
    let case = |(index, draft): (usize, &mut Draft)| {
        if is_logical(step, log, draft) {
            return Some((index, draft.edits.clone()));
        }
        if draft.basis == Basis::Detected(ChangeType::Replace_Predicate) {
            let axioms = axioms_of_mended_predicate(step, draft);
            return (!axioms.is_empty()).then_some((index, axioms));
        }
        let verdict = of_other(step, draft)?;
        draft.severity = Some(verdict.severity);
        draft.consequences.extend(verdict.consequences);
        None
    };
    Cases(drafts.par_iter_mut().enumerate().filter_map(case).collect())
}

impl Cases {
    /// The changes are judged in turn, on one thread. They share what is worked out, and one
    /// budget, so any other way would make the answer depend on timing.
    pub(super) fn judge(self, step: &Step<'_>) -> Verdicts {
        let mut versions = Versions::new(step, self.0.len());
        let judge = |(index, edits): (_, Vec<_>)| (index, logical::judge(&mut versions, &edits));
        let verdicts = self.0.into_iter().map(judge).collect();
        Verdicts { verdicts, steps: versions.budget.spent() }
    }
}

impl Verdicts {
    /// `finished` is in the order of the drafts.
    pub(super) fn pronounce(self, finished: &mut [Finished], labels: Labels<'_>) {
        let worded = self.verdicts.into_par_iter().map(|(index, mut verdict)| {
            let sentences = verdict.consequences.drain(..).map(|each| each.sentence(labels));
            (index, Vec::from_iter(sentences), verdict)
        });
        for (index, sentences, verdict) in worded.collect::<Vec<_>>() {
            let change = &mut finished[index].change;
            (change.severity, change.unsettled) = (verdict.severity, verdict.is_unsettled);
            change.consequences.extend(sentences);
        }
    }
}

fn of_other(step: &Step<'_>, draft: &Draft) -> Option<Verdict> {
    let (&first, &last) = draft.edits.first().zip(draft.edits.last())?;
    match draft.basis {
        Basis::Detected(ChangeType::Change_Role) => {
            // Going from RDFS to OWL takes nothing away.
            let old = step.terms.vocab(step.named_object(first)?)?;
            matches!(old, Vocab::RdfsClass | Vocab::Property).then(|| Severity::Additive.into())
        }
        Basis::Detected(ChangeType::Add_Ontology | ChangeType::Delete_Ontology) => {
            // Converters give a file that has no header an empty one.
            let is_empty = step[first].statement.subject.parts().len() == 1;
            is_empty.then(|| Severity::Cosmetic.into())
        }
        Basis::Detected(ChangeType::Change_Import) => {
            let iri = |edit| Some(step.terms.iri(step.named_object(edit)?));
            imports::judge(iri(first)?, iri(last)?)
        }
        Basis::Detected(ChangeType::Delete_Import) => {
            imports::judge_dropped(step.new, step.named_object(first)?)
        }
        Basis::Detected(ChangeType::Delete_Alternative_Id) => lost_id(step, first),
        Basis::Detected(ChangeType::Delete_Property | ChangeType::Rename_Property) => {
            let property = step.identity.old_name(step[first].resource);
            let is_synonym_type = step.old.is_synonym_type(property);
            let why = || Consequence::plain("It is a type of synonym, and no term");
            is_synonym_type.then(|| Verdict::because(Severity::Editorial, why()))
        }
        Basis::Detected(ChangeType::Add_Shape) => {
            let is_harmless = shapes::spares_old_data(step, step[first].resource);
            let why = || Consequence::plain("It targets nothing that the old version describes");
            is_harmless.then(|| Verdict::because(Severity::Additive, why()))
        }
        Basis::Detected(ChangeType::Delete_Shape) => {
            let is_in_use = step.new.uses(step[first].resource);
            let why = || Consequence::plain("The new version still refers to it");
            is_in_use.then(|| Verdict::because(Severity::Breaking, why()))
        }
        _ => None,
    }
}

/// Whether the change only adds and deletes logical axioms. A term that comes, goes or is succeeded
/// is judged by that fact, and not by the axioms that go with it.
fn is_logical(step: &Step<'_>, log: &[Logged], draft: &Draft) -> bool {
    let is_axiom = |&edit: &EditId| step[edit].kind.is_logical() && !step[edit].annotates_axiom();
    let is_of_logical_type = || match draft.basis {
        Basis::Detected(change_type) => change_type.definition().is_logical(),
        // A user's own type has the severity that its language gives it.
        Basis::Logged(operation) => log[operation].definition.is_logical(),
    };
    !draft.edits.is_empty() && draft.edits.iter().all(is_axiom) && is_of_logical_type()
}

/// A predicate that a standard vocabulary never had said nothing, so nothing is lost with it.
fn axioms_of_mended_predicate(step: &Step<'_>, draft: &Draft) -> Vec<EditId> {
    let counts = |&id: &EditId| {
        let edit = &step[id];
        let is_slip = !edit.is_added() && is_standard(step.old, edit.statement.predicate);
        edit.kind.is_logical() && !edit.annotates_axiom() && !is_slip
    };
    draft.edits.iter().copied().filter(counts).collect()
}

/// Dropping an alternative id is harmless if the id still leads to the same term.
fn lost_id(step: &Step<'_>, edit: EditId) -> Option<Verdict> {
    let (term, new) = (step[edit].resource, step.version(Side::New));
    let spelling = |id: Id| {
        let literal = step.terms.literal(id);
        let text = literal.as_ref().map_or(step.terms.iri(id), |literal| literal.text.trim());
        let local = if iri::is_absolute(text) { iri::local_name(text) } else { text };
        local.replace('_', ":")
    };
    let dropped =
        step.named_object(edit).filter(|_| step[edit].kind == AxiomKind::AlternativeId)?;
    let mut kept = new.graph.values(term, Vocab::HasAlternativeId);
    let is_respelt = kept.any(|kept| spelling(kept) == spelling(dropped));
    let leads_there = |id: Id| id == term || new.replacements(id) == [term];
    let why = Consequence::about("The id still leads to {term}", step.value(term));
    (is_respelt || new.named(dropped).is_some_and(leads_there))
        .then(|| Verdict::because(Severity::Editorial, why))
}
