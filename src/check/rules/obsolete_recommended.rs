//! A pointer such as `consider` or `rdfs:seeAlso` sends people to an obsolete term. Replacements and
//! logical axioms have rules of their own.

use crate::check::references::{self, Link};
use crate::check::step::{Finding, Step};
use crate::detect::Diff;
use crate::graph::{Id, Triple, Vocab, iri};
use crate::model::{AxiomKind, Model, Root, Statement};

/// The predicates with one of these in their name look back, to what a term came from.
const BACKWARDS: [&str; 8] =
    ["replaces", "supersedes", "supercedes", "derived", "revision", "prior", "previous", "former"];

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let diff @ Diff { old, new, .. } = step.diff;
    let now = pointers(diff, new);
    let before = if now.is_empty() { Vec::new() } else { pointers(diff, old) };
    let mut findings = Vec::new();
    for (term, senders) in references::brought_in(diff, before, now) {
        let (name, senders) = (step.name_of(term), step.names_of(&senders));
        let remedy = match new.replacements(term).first() {
            Some(&replacement) => format!("Point to {} instead.", step.name_of(replacement)),
            None => "Point to a term that is in use, or remove the pointer.".to_owned(),
        };
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} is obsolete, but is recommended by {senders}"),
            remedy,
        });
    }
    findings
}

/// Each obsolete term, with each own term that points to it.
fn pointers(diff: &Diff, model: &Model) -> Vec<Link> {
    let terms = model.terms();
    let said = model.graph.subjects().filter(|&id| model.roles(id).is_term());
    let said = said.flat_map(|id| model.graph.about(id));
    let link = |&triple: &Triple| {
        let [sender, predicate, object] = triple;
        // Other text is not searched for ids, since most of it is prose.
        let may_be_id = matches!(terms.vocab(predicate), Some(Vocab::Consider | Vocab::SeeAlso));
        let term = if may_be_id { model.named(object)? } else { object };
        let is_fault = model.roles(term).is_obsolete()
            && term != sender
            && diff.is_own(terms.iri(sender))
            && recommends(model, triple, term);
        is_fault.then_some(Link { term, other: sender })
    };
    said.filter_map(link).collect()
}

fn recommends(model: &Model, triple @ [sender, predicate, _]: Triple, term: Id) -> bool {
    let name = iri::local_name(model.terms().iri(predicate)).to_lowercase();
    match AxiomKind::of(&Statement::new(&model.graph, Root::Triple(triple)), model) {
        AxiomKind::Candidate => true,
        AxiomKind::Annotation | AxiomKind::Xref => {
            !BACKWARDS.iter().any(|word| name.contains(word))
                && !model.replacements(term).contains(&sender)
        }
        _ => false,
    }
}
