//! The replacement of an obsolete term is missing, is itself obsolete, or names no term.

use crate::check::references::{Link, References};
use crate::check::step::{Finding, Step};
use crate::detect::Diff;
use crate::graph::{Id, iri};
use crate::model::Model;
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (term, others) in step.new_links(|model, uses| bad_replacements(step.diff, model, uses)) {
        let faults = others.iter().map(|&other| {
            let fault = match other {
                _ if other == term => "is the term itself",
                _ if step.diff.new.roles(other).is_obsolete() => "is itself obsolete",
                _ if step.diff.terms().is_iri(other) => "is not defined",
                _ => "names no term",
            };
            format!("{}, which {fault}", step.name_of_value(other))
        });
        let faults: Vec<String> = faults.collect();
        let faults = prose::list_some(&faults, 3, String::clone);
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{} is replaced by {faults}", step.name_of(term)),
            remedy: "Name a term that is in use as the replacement.".to_owned(),
        });
    }
    findings
}

/// Each link leads to the bad term or, if none is named, to the object as it was written.
fn bad_replacements(diff: &Diff, model: &Model, references: &References) -> Vec<Link> {
    let is_obsolete = |id| model.roles(id).is_obsolete();
    let is_own = |id| diff.is_own(model.terms().iri(id));
    let namespace = |id| iri::split(model.terms().iri(id)).0;
    // An own term in another namespace may be defined in a file that this one imports.
    let is_bad = |term, other| {
        let is_missing = !model.has(other) && namespace(other) == namespace(term);
        is_missing || is_obsolete(other) || references.is_unusable(other)
    };
    let mut links = Vec::new();
    for term in model.graph.subjects().filter(|&id| model.has(id) && is_obsolete(id) && is_own(id))
    {
        for object in model.stated_replacements(term) {
            match model.named(object) {
                Some(other) if is_bad(term, other) => links.push(Link { term, other }),
                None if !spells_a_borrowed_term(diff, model, term, object) => {
                    links.push(Link { term, other: object });
                }
                _ => {}
            }
        }
    }
    links
}

/// Whether a text is the IRI or CURIE of another project's term, which the file need not define.
fn spells_a_borrowed_term(diff: &Diff, model: &Model, term: Id, object: Id) -> bool {
    let Some(literal) = model.terms().literal(object) else { return false };
    let written = literal.text.split_whitespace().next().unwrap_or_default();
    let written = written.trim_matches(['<', '>']);
    // `ZOO:0000404` on a term `…/ZOO_0000003` is meant as an own id, wherever its terms live.
    let id_space = iri::local_name(iri::split(model.terms().iri(term)).0).trim_end_matches('_');
    let spelt = match written.split_once(':') {
        _ if iri::is_absolute(written) => Some(written.to_owned()),
        Some((space, _)) if space.eq_ignore_ascii_case(id_space) => None,
        _ => iri::expand(written, &model.graph.prefixes).or_else(|| iri::expand_obo(written)),
    };
    spelt.is_some_and(|spelt| !diff.is_own(&spelt))
}
