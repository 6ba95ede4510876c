//! A parent is not defined, and a term in another namespace has its name. The wrong prefix was
//! typed, and the editor declared the result as a new term.

use foldhash::HashMap;

use super::hierarchy_cycle::{Edge, new_edges};
use crate::check::step::{Finding, Step, is_in_use};
use crate::graph::{Id, Vocab, iri};
use crate::model::Model;
use crate::model::lexicon::squeeze;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (diff, new, terms) = (step.diff, &step.diff.new, step.diff.terms());
    let name = |id: Id| iri::local_name(terms.iri(id));
    let is_stray = |id: Id| is_bare(new, id) && !diff.old.uses(id);
    if !terms.iris().any(|id| new.uses(id) && is_stray(id)) {
        return Vec::new();
    }
    let mut edges = new_edges(diff);
    edges.retain(|edge| is_stray(edge.parent));
    let mut defined: HashMap<&str, Vec<Id>> =
        edges.iter().map(|edge| (name(edge.parent), Vec::new())).collect();
    for id in new.graph.subjects().filter(|&id| is_in_use(new, id) && !is_bare(new, id)) {
        defined.get_mut(name(id)).into_iter().for_each(|namesakes| namesakes.push(id));
    }
    let mut findings = Vec::new();
    for Edge { child, parent } in edges {
        let stray = terms.iri(parent);
        // Another project's `Person` may be just what was meant. Its `ZOO_0001` is not.
        let is_meant = |&&other: &&Id| {
            let address = |iri: &str| squeeze(iri.split_once("://").map_or(iri, |(_, rest)| rest));
            other != child
                && (diff.is_own(stray)
                    || iri::split(stray).0.ends_with('_')
                    || address(stray) == address(terms.iri(other)))
        };
        let Some(&meant) = defined[name(parent)].iter().find(is_meant) else { continue };
        findings.push(Finding {
            subject: step.term(child),
            message: format!(
                "{} is under {stray}, which is not defined, and has the name of {}",
                step.name_of(child),
                step.name_of(meant)
            ),
            remedy: format!("Use {} as the parent, if that was meant.", terms.iri(meant)),
        });
    }
    findings
}

/// Whether the version at most declares the term.
fn is_bare(model: &Model, id: Id) -> bool {
    let is_declaration = |triple: &[Id; 3]| model.terms().vocab(triple[1]) == Some(Vocab::Type);
    model.terms().vocab(id).is_none() && model.graph.about(id).iter().all(is_declaration)
}
