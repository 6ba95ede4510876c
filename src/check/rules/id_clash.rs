//! Two terms have one id, as when two branches each take the next free number. A file with both
//! stanzas reads as one term that has two labels.

use crate::check::step::{Finding, Step};
use crate::graph::{Id, Literal, Vocab, iri};
use crate::model::Model;
use crate::model::lexicon::squeeze;
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (diff, new) = (step.diff, &step.diff.new);
    let old_clashes = diff.old.graph.subjects().filter(|&id| clash(&diff.old, id).is_some());
    let known: foldhash::HashSet<Id> = old_clashes.map(|id| diff.new_name(id)).collect();
    let mut findings = Vec::new();
    for term in new.graph.subjects().filter(|term| !known.contains(term)) {
        let Some(labels) = clash(new, term) else { continue };
        let id = new.terms().iri(term);
        if !diff.is_own(id) {
            continue;
        }
        let [first, second] = labels.map(|label| prose::one_line(&label, 72));
        let id = iri::short_name(id);
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{id} is the id of both \"{first}\" and \"{second}\""),
            remedy: "Give one of them a new id. If they are one term, make one label a synonym."
                .to_owned(),
        });
    }
    findings
}

/// Two labels that suggest two terms. A term with a readable IRI may well have several labels, so
/// there it takes two definitions too.
fn clash(model: &Model, term: Id) -> Option<[String; 2]> {
    let of_any = |predicates: &[Vocab]| {
        predicates.iter().find_map(|&predicate| rivals(model, term, predicate))
    };
    let labels = of_any(&[Vocab::Label, Vocab::PrefLabel])?;
    let is_numbered = iri::is_opaque(model.terms().iri(term));
    let is_defined_twice =
        || of_any(&[Vocab::OboDefinition, Vocab::SkosDefinition, Vocab::Comment]).is_some();
    (model.roles(term).is_term() && (is_numbered || is_defined_twice())).then_some(labels)
}

/// Two values in one language that differ by more than case and punctuation.
fn rivals(model: &Model, term: Id, predicate: Vocab) -> Option<[String; 2]> {
    let values = model.graph.values(term, predicate);
    values.clone().nth(1)?;
    let mut texts: Vec<Literal<'_>> = values.filter_map(|id| model.terms().literal(id)).collect();
    texts.sort_by(|a, b| (a.language, &a.text).cmp(&(b.language, &b.text)));
    let are_rivals = |pair: &&[Literal<'_>]| {
        pair[0].language == pair[1].language && squeeze(&pair[0].text) != squeeze(&pair[1].text)
    };
    let pair = texts.windows(2).find(are_rivals)?;
    Some([pair[0].text.to_string(), pair[1].text.to_string()])
}
