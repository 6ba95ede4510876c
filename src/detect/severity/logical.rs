//! Judges a change to logical axioms by what follows before and after it.
//!
//! An axiom is an *inference*, which gives facts, or a *constraint*, which rules data out. A change
//! is breaking if it takes away an inference that no longer follows, or adds a constraint that did
//! not follow before. Each can also happen at one remove, which [`losses`] and [`constraints`] look
//! for.

use foldhash::HashSet;

use super::losses::Edge;
use super::verdict::{Outcome, Verdict};
use super::versions::Versions;
use super::{constraints, losses};
use crate::change::Severity;
use crate::detect::difference::EditId;
use crate::detect::draft::Consequence;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides};
use crate::logic::{Axiom, Force, Reason};

/// A change gives at most so many consequences.
const MAX_CONSEQUENCES: usize = 8;
const UNSETTLED: &str = "Not settled within the budget for reasoning, so it counts as breaking";

pub(super) fn judge(versions: &mut Versions<'_>, edits: &[EditId]) -> Verdict {
    let (step, concepts) = (versions.step, &mut versions.concepts);
    let (mut axioms, mut read) = (Sides::<Vec<Axiom>>::default(), Vec::new());
    for edit in edits.iter().map(|&edit| &step[edit]) {
        concepts.read_into(&mut read, &edit.statement, edit.kind);
        let rename = |id| step.new_name(id, edit.side);
        axioms[edit.side].extend(read.drain(..).map(|axiom| axiom.renamed(concepts, &rename)));
    }
    let sets = Sides::from_fn(|side| HashSet::from_iter(&axioms[side]));
    if sets.old == sets.new {
        return of_same_axioms(step, edits, &axioms.new);
    }
    let (mut verdict, mut is_open) = (Verdict::from(Severity::Additive), false);
    let (mut redundant, mut does_more) = (None, false);
    for side in Side::BOTH {
        for axiom in axioms[side].iter().filter(|axiom| !sets[side.other()].contains(axiom)) {
            let is_breaking = verdict.severity == Severity::Breaking;
            if is_breaking && verdict.consequences.len() == MAX_CONSEQUENCES {
                return verdict;
            }
            let outcome = if side == Side::Old {
                of_deleted(versions, axiom)
            } else {
                of_added(versions, axiom)
            };
            does_more |= !matches!(outcome, Outcome::Redundant(_));
            let consequence = match outcome {
                _ if std::mem::take(&mut versions.was_cut) => {
                    is_open = true;
                    None
                }
                Outcome::Redundant(why) => {
                    redundant.get_or_insert(why);
                    None
                }
                Outcome::Harmless(why) => why.filter(|_| !is_breaking),
                Outcome::Breaking(what) => {
                    if !is_breaking {
                        verdict = Severity::Breaking.into();
                    }
                    what
                }
            };
            let known = &mut verdict.consequences;
            let is_wanted =
                |new: &Consequence| known.len() < MAX_CONSEQUENCES && !known.contains(new);
            known.extend(consequence.filter(is_wanted));
        }
    }
    verdict.consequences.extend(redundant.filter(|_| !does_more));
    if is_open && verdict.severity != Severity::Breaking {
        let breaking = Verdict::because(Severity::Breaking, Consequence::plain(UNSETTLED));
        return Verdict { is_unsettled: true, ..breaking };
    }
    verdict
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

fn of_deleted(versions: &mut Versions<'_>, axiom: &Axiom) -> Outcome {
    if let Some(reason) = versions.follows(Side::New, axiom) {
        return Outcome::Harmless(Some(explain(versions, Side::New, axiom, reason)));
    }
    if axiom.force(&versions.concepts) != Force::Constraint {
        return Outcome::Breaking(losses::describe(versions, axiom));
    }
    // Whether a deleted constraint still follows only decides the wording.
    versions.was_cut = false;
    match losses::through_constraint(versions, axiom) {
        None => Outcome::Harmless(Some(Consequence::plain("It only allows more data"))),
        loss => Outcome::Breaking(loss),
    }
}

fn of_added(versions: &mut Versions<'_>, axiom: &Axiom) -> Outcome {
    let is_inference = axiom.force(&versions.concepts) == Force::Inference;
    // In a large step, an inference is not worth a proof that can only change its wording.
    let followed = if is_inference && !versions.is_thorough {
        let old = |id| versions.step.name_on(id, Side::Old);
        let was_under =
            |edge: &Edge| versions.step.old.hierarchy().is_within(old(edge.lower), old(edge.upper));
        losses::edge(&versions.concepts, axiom)
            .filter(was_under)
            .map(|edge| Reason::Stated(edge.lower))
    } else {
        versions.follows(Side::Old, axiom)
    };
    if let Some(reason) = followed {
        let why = explain(versions, Side::Old, axiom, reason);
        return if is_inference { Outcome::Redundant(why) } else { Outcome::Harmless(Some(why)) };
    }
    if is_inference {
        versions.was_cut = false;
        return match constraints::through_inference(versions, axiom) {
            None => Outcome::Harmless(None),
            constraint => Outcome::Breaking(constraint),
        };
    }
    if versions.held_of_old_data(axiom) {
        versions.was_cut = false;
        return Outcome::Harmless(Some(Consequence::plain("It constrains only new terms")));
    }
    Outcome::Breaking(None)
}

/// Says what it rests on that an axiom follows from the version which does not state it.
fn explain(versions: &Versions<'_>, side: Side, axiom: &Axiom, reason: Reason) -> Consequence {
    let (step, concepts) = (versions.step, &versions.concepts);
    let (opening, is) =
        side.pick(("It already followed", "was already"), ("It still follows", "is still"));
    let name = |term: Id| step.value(step.new_name(term, side));
    let from = |source: &str, term: Id| {
        Consequence::about(&format!("{opening} from {source} {{term}}"), name(term))
    };
    // A proof may go by way of a domain where the hierarchy alone would do.
    let edge = losses::edge(concepts, axiom).filter(|edge| match reason {
        Reason::Property(_) => {
            let [lower, upper] = [edge.lower, edge.upper].map(|id| step.name_on(id, side));
            step.version(side).hierarchy().is_within(lower, upper)
        }
        _ => true,
    });
    match (reason, edge) {
        (Reason::Stated(_) | Reason::Property(_), Some(edge)) => Consequence {
            wording: format!("{{term}} {is} under {{parent}} by another path"),
            terms: vec![("term", step.value(edge.lower)), ("parent", step.value(edge.upper))],
        },
        (Reason::Given, _) => match axiom {
            Axiom::SubClass(lower, _) if let Some(term) = concepts.name(*lower) => {
                from("the axioms of", term)
            }
            _ => Consequence::plain(&format!("{opening} from the other axioms")),
        },
        (Reason::Stated(term) | Reason::Property(term), None) => from("the axioms of", term),
        (Reason::Definition(term), _) => from("the definition of", term),
        (Reason::GeneralAxiom, _) => Consequence::plain(&format!("{opening} from a general axiom")),
    }
}
