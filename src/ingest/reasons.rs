//! The reasons that an ontology gives for its changes: the tracker items, obsolescence reasons,
//! change notes and deprecation comments that come in the same step.

use foldhash::HashMap;

use crate::change::{Change, Effect, Family, Reason, ReasonKind, Severity};
use crate::detect::Diff;
use crate::graph::{Id, Triple, Vocab, iri};
use crate::model::{Model, lexicon};

const TRACKER_ITEM: &str = "http://purl.obolibrary.org/obo/IAO_0000233";
const CHANGE_NOTE: &str = "http://www.w3.org/2004/02/skos/core#changeNote";

/// The usual obsolescence reasons, which an ontology names without giving their labels.
const USUAL_REASONS: [(&str, &str); 6] = [
    ("IAO:0000103", "failed exploratory term"),
    ("IAO:0000226", "placeholder removed"),
    ("IAO:0000227", "terms merged"),
    ("IAO:0000228", "term imported"),
    ("IAO:0000229", "term split"),
    ("OMO:0001000", "out of scope"),
];

/// A reason that a step states of a term.
struct Stated<'a> {
    term: &'a str,
    reason: Reason,
    /// The index of the change that adds it.
    change: usize,
}

/// Gives each change the reasons that its step states of its term, or of its own axioms.
pub(super) fn assign(diff: &mut Diff) {
    let terms = diff.new.terms();
    let mut of_terms: HashMap<&str, Vec<Stated<'_>>> = HashMap::default();
    for (index, delta) in diff.deltas.iter().enumerate() {
        for triple in &delta.added {
            let Some(reason) = reason_in(&diff.new, triple) else { continue };
            if terms.is_iri(triple[0]) {
                let term = terms.iri(triple[0]);
                of_terms.entry(term).or_default().push(Stated { term, reason, change: index });
            } else if fits(reason.kind, &diff.changes[index]) {
                diff.changes[index].reasons.push(reason);
            }
        }
    }
    for index in 0..diff.changes.len() {
        let change = &diff.changes[index];
        let stated = change.subjects().filter_map(|term| of_terms.get(term)).flatten();
        let fitting = stated.filter(|stated| explains(stated, index, &diff.changes));
        let found: Vec<Reason> = fitting.map(|stated| stated.reason.clone()).collect();
        let reasons = &mut diff.changes[index].reasons;
        reasons.extend(found);
        reasons.sort_unstable();
        reasons.dedup();
    }
}

fn fits(kind: ReasonKind, change: &Change) -> bool {
    match kind {
        ReasonKind::Tracker | ReasonKind::Note => change.severity != Severity::Cosmetic,
        ReasonKind::Obsolescence => {
            change.effect == Some(Effect::Obsoletes) || change.is_succession()
        }
        ReasonKind::Deprecation => change.effect == Some(Effect::Obsoletes),
    }
}

fn explains(stated: &Stated<'_>, index: usize, changes: &[Change]) -> bool {
    let change = &changes[index];
    // The change that only adds the annotation already says it in its sentence.
    let is_its_addition = stated.change == index && change.is_in(Family::Annotation);
    // A comment that a replacement gets in the same step is not about the deprecation.
    let is_of_other_term = stated.term != change.about && !change.leads_from(stated.term);
    let is_beside_the_point = stated.reason.kind == ReasonKind::Deprecation && is_of_other_term;
    !is_its_addition && !is_beside_the_point && fits(stated.reason.kind, change)
}

fn reason_in(model: &Model, &[_, predicate, object]: &Triple) -> Option<Reason> {
    let terms = model.terms();
    let kind = match (terms.vocab(predicate), terms.iri(predicate)) {
        (Some(Vocab::ObsolescenceReason), _) => ReasonKind::Obsolescence,
        (Some(Vocab::Comment), _) => ReasonKind::Deprecation,
        (Some(Vocab::SeeAlso), _) if terms.text(object).contains("/issues/") => ReasonKind::Tracker,
        (_, CHANGE_NOTE) => ReasonKind::Note,
        (_, property) if property == TRACKER_ITEM || property.ends_with("term_tracker_item") => {
            ReasonKind::Tracker
        }
        _ => return None,
    };
    let text = match terms.literal(object) {
        Some(literal) => literal.text.trim().to_owned(),
        None if terms.is_blank(object) => return None,
        None if kind == ReasonKind::Obsolescence => name_of(model, object),
        None => terms.iri(object).to_owned(),
    };
    let usual = USUAL_REASONS.iter().find(|(id, _)| *id == text);
    let text = usual.map_or(text, |(_, label)| (*label).to_owned());
    (!text.is_empty()).then_some(Reason { kind, text })
}

fn name_of(model: &Model, id: Id) -> String {
    let label = lexicon::label(&model.graph, id, &[]).map(String::from);
    label.unwrap_or_else(|| iri::short_name(model.terms().iri(id)).into_owned())
}
