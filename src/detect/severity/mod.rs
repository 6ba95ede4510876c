//! Judges how grave each change is. No other stage sets a severity.
//!
//! A change keeps the default severity of its type, unless what it means shows otherwise. Logical
//! changes are judged by what follows from each version ([`logical`]). The few other types whose
//! severity depends on the case are judged here.

mod constraints;
mod imports;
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
use super::draft::{Basis, Consequence, Draft};
use super::shapes;
use super::step::Step;
use crate::change::{ChangeType, Severity};
use crate::graph::{Id, Side, Vocab, iri};
use crate::model::AxiomKind;

pub(super) fn judge(step: &Step<'_>, drafts: &mut [Draft]) {
    let logical_changes = drafts.par_iter().filter(|draft| is_logical(step, draft)).count();
    let versions = Versions::new(step, logical_changes);
    drafts.par_iter_mut().for_each(|draft| {
        if let Some(verdict) = verdict(&versions, draft) {
            draft.severity = Some(verdict.severity);
            draft.consequences.extend(verdict.consequences);
        }
    });
}

fn verdict(versions: &Versions<'_>, draft: &Draft) -> Option<Verdict> {
    let step = versions.step;
    if is_logical(step, draft) {
        return Some(logical::judge(versions, &draft.edits));
    }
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
fn is_logical(step: &Step<'_>, draft: &Draft) -> bool {
    let is_axiom = |&edit: &EditId| step[edit].kind.is_logical() && !step[edit].annotates_axiom();
    let is_of_logical_type = || match draft.basis {
        Basis::Detected(change_type) => change_type.definition().is_logical(),
        Basis::Logged(_) => true,
    };
    !draft.edits.is_empty() && draft.edits.iter().all(is_axiom) && is_of_logical_type()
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
