//! A class is under two that are disjoint.

use foldhash::HashMap;

use crate::check::inference::Fault;
use crate::check::step::{Finding, Step};
use crate::graph::{Id, Vocab};
use crate::model::{Expr, Model};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let faults = step.new_faults(|model, _| faults(model));
    let mut findings = Vec::new();
    for &Fault { term, between } in &faults {
        // A class that only inherits the fault is mended with its parent, so it is not reported.
        let mut parents = step.diff.new.hierarchy().parents(term);
        if parents.any(|parent| faults.contains(&Fault { term: parent, between })) {
            continue;
        }
        let [first, second] = between;
        let [name, first, second] = [term, first, second].map(|class| step.name_of(class));
        findings.push(Finding {
            subject: step.term(term),
            message: format!("{name} is under both {first} and {second}, which are disjoint"),
            remedy: "Remove one of its parents, or the disjointness.".to_owned(),
        });
    }
    findings
}

/// Walks down from each class of a disjoint set. A class that is reached from two is at fault.
fn faults(model: &Model) -> Vec<Fault> {
    let mut faults = Vec::new();
    for mut set in disjoint_sets(model) {
        set.sort_unstable();
        set.dedup();
        let mut first_reached_from: HashMap<Id, Id> = HashMap::default();
        for class in set {
            for term in [class].into_iter().chain(model.hierarchy().descendants(class)) {
                let first = *first_reached_from.entry(term).or_insert(class);
                if first != class {
                    faults.push(Fault { term, between: [first, class] });
                }
            }
        }
    }
    faults
}

fn disjoint_sets(model: &Model) -> Vec<Vec<Id>> {
    let (graph, terms) = (&model.graph, model.terms());
    let mut sets: Vec<Vec<Id>> = Vec::new();
    let members = |list: Id| Expr::of(graph, list).items().iter().filter_map(Expr::term).collect();
    for &[subject, predicate, object] in graph.triples() {
        match terms.vocab(predicate) {
            Some(Vocab::DisjointWith) if terms.is_iri(subject) && terms.is_iri(object) => {
                sets.push(vec![subject, object])
            }
            Some(Vocab::Members) if graph.says(subject, Vocab::Type, Vocab::AllDisjointClasses) => {
                sets.push(members(object))
            }
            Some(Vocab::DisjointUnionOf) => sets.push(members(object)),
            _ => {}
        }
    }
    sets
}
