//! Judges a change to logical axioms by what follows before and after it.
//!
//! An axiom is an *inference*, which gives facts, or a *constraint*, which rules data out. A change
//! is breaking if it takes away an inference that no longer follows, or adds a constraint that did
//! not follow before. Each can also happen at one remove, which [`losses`] and [`constraints`] look
//! for.

use super::verdict::{Outcome, Verdict};
use super::versions::Versions;
use super::{constraints, losses};
use crate::change::Severity;
use crate::detect::difference::EditId;
use crate::detect::draft::Consequence;
use crate::detect::entailment::{Axiom, Concept, Force, Reason};
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides};

/// A change gives at most so many consequences.
const MAX_CONSEQUENCES: usize = 8;

pub(super) fn judge(versions: &Versions<'_>, edits: &[EditId]) -> Verdict {
    let step = versions.step;
    let mut axioms = Sides::<Vec<Axiom>>::default();
    for edit in edits.iter().map(|&edit| &step[edit]) {
        let read = Axiom::read(step.terms, &edit.statement, edit.kind);
        let renamed = read.iter().map(|axiom| axiom.renamed(&|id| step.new_name(id, edit.side)));
        axioms[edit.side].extend(renamed);
    }
    Side::BOTH.into_iter().for_each(|side| axioms[side].sort_unstable());
    if axioms.old == axioms.new {
        return of_same_axioms(step, edits, &axioms.new);
    }
    let only_on = |side: Side| {
        let others = &axioms[side.other()];
        axioms[side].iter().filter(|axiom| others.binary_search(axiom).is_err())
    };
    let deleted = only_on(Side::Old).map(|axiom| of_deleted(versions, axiom));
    let added = only_on(Side::New).map(|axiom| of_added(versions, axiom));

    let (mut severity, mut consequences) = (Severity::Additive, Vec::new());
    for outcome in deleted.chain(added) {
        let consequence = match outcome {
            Outcome::Harmless(why) => why.filter(|_| severity != Severity::Breaking),
            Outcome::Breaking(what) => {
                if severity != Severity::Breaking {
                    consequences.clear();
                }
                severity = Severity::Breaking;
                what
            }
        };
        let is_wanted = |new: &Consequence| {
            consequences.len() < MAX_CONSEQUENCES && !consequences.contains(new)
        };
        consequences.extend(consequence.filter(is_wanted));
    }
    Verdict { severity, consequences }
}

/// The verdict where the deleted and the added statements come down to the same axioms.
fn of_same_axioms(step: &Step<'_>, edits: &[EditId], axioms: &[Axiom]) -> Verdict {
    // An axiom that is one blank node, as a rule is, carries its annotations itself.
    let is_one_node = |&edit: &EditId| step[edit].statement.is_one_node();
    let (severity, why) = if axioms.is_empty() {
        (Severity::Cosmetic, "It holds in any ontology")
    } else if edits.iter().all(is_one_node) {
        (Severity::Editorial, "Only its annotations differ")
    } else {
        (Severity::Cosmetic, "The two mean the same")
    };
    Verdict::because(severity, Consequence::plain(why))
}

fn of_deleted(versions: &Versions<'_>, axiom: &Axiom) -> Outcome {
    let step = versions.step;
    if let Some(reason) = versions.follows(Side::New, axiom) {
        return Outcome::Harmless(Some(explain(step, "It still follows", axiom, reason)));
    }
    match axiom.force() {
        Force::Constraint => losses::through_constraint(versions, axiom),
        Force::Inference | Force::Both => Outcome::Breaking(losses::describe(step, axiom)),
    }
}

fn of_added(versions: &Versions<'_>, axiom: &Axiom) -> Outcome {
    if axiom.force() == Force::Inference {
        return constraints::through_inference(versions, axiom);
    }
    match versions.follows(Side::Old, axiom) {
        Some(reason) => {
            Outcome::Harmless(Some(explain(versions.step, "It already followed", axiom, reason)))
        }
        None if versions.held_of_old_data(axiom) => {
            Outcome::Harmless(Some(Consequence::plain("It constrains only new terms")))
        }
        None => Outcome::Breaking(None),
    }
}

/// Says what a proof rests on, after `opening`.
fn explain(step: &Step<'_>, opening: &str, axiom: &Axiom, reason: Reason) -> Consequence {
    let from = |source: &str, term: Id| {
        Consequence::about(&format!("{opening} from {source} {{term}}"), step.value(term))
    };
    // A proof may go by way of a domain where the hierarchy alone would do.
    let edge = losses::edge(axiom).filter(|edge| match reason {
        Reason::Property(_) => step.new.hierarchy().is_within(edge.lower, edge.upper),
        _ => true,
    });
    match (reason, edge) {
        (Reason::Stated(_) | Reason::Property(_), Some(edge)) => Consequence {
            wording: "{term} is still under {parent} by another path".to_owned(),
            terms: vec![("term", step.value(edge.lower)), ("parent", step.value(edge.upper))],
        },
        (Reason::Given, _) => match axiom {
            Axiom::SubClass(Concept::Class(term) | Concept::One(term), _) => {
                from("the axioms of", *term)
            }
            _ => Consequence::plain(&format!("{opening} from the other axioms")),
        },
        (Reason::Stated(term) | Reason::Property(term), None) => from("the axioms of", term),
        (Reason::Definition(term), _) => from("the definition of", term),
        (Reason::GeneralAxiom, _) => Consequence::plain(&format!("{opening} from a general axiom")),
    }
}
