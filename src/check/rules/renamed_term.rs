//! A term is renamed, merged or split, and its old IRI does not lead to the new.

use crate::change::{Change, ChangeType, wording};
use crate::check::preset::Preset;
use crate::check::step::{Finding, Step, Subject};
use crate::graph::iri;
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in step.changes.iter().filter(|change| !change.targets.is_empty()) {
        if loses_a_namespace(step, change) {
            findings.push(Finding {
                subject: Subject::change(change, &change.about),
                message: format!("{}, without deprecation", step.sentence(change)),
                remedy: "Move the terms back, or waive it in the policy with a reason.".to_owned(),
            });
        }
        for iri in step.removed_without_deprecation(change) {
            if step.is_taken_over(change, iri) {
                continue;
            }
            let doubt = change.confidence.map(wording::strength);
            let doubt = doubt.map(|doubt| format!(" (inferred, on {doubt})")).unwrap_or_default();
            findings.push(Finding {
                subject: Subject::change(change, iri),
                message: format!("{}, without deprecation{doubt}", step.sentence(change)),
                remedy: remedy(step, change, iri),
            });
        }
    }
    findings
}

/// A namespace move loses the ids of all its terms. A release fails on it as on any breaking
/// change. In a pull request those pass, so there it belongs to this rule.
pub(super) fn loses_a_namespace(step: &Step<'_>, change: &Change) -> bool {
    step.preset == Preset::PullRequest && change.is_namespace_move()
}

fn remedy(step: &Step<'_>, change: &Change, iri: &str) -> String {
    let name = step.name(iri);
    let successors: Vec<String> = change.targets.iter().map(|iri| step.name(iri)).collect();
    // A term that kept its name in a new namespace is told apart by its IRI.
    let is_namesake = successors.contains(&name);
    let successors = prose::list(if is_namesake { change.targets.clone() } else { successors });
    if change.is(ChangeType::Invert_Property) {
        format!(
            "Keep {name}, mark it owl:deprecated, and make it the owl:inverseOf {successors}. It \
             is no plain replacement: data must swap subject and object."
        )
    } else {
        let is_renumbered = change.targets.iter().all(|target| is_same_id_space(iri, target));
        let exception = match is_renumbered {
            true => " If the id was temporary, add its range to ignore-namespaces in the policy.",
            false => "",
        };
        format!(
            "Keep {name}, mark it owl:deprecated, and name {successors} as its \
             replacement.{exception}"
        )
    }
}

fn is_same_id_space(old: &str, new: &str) -> bool {
    iri::is_opaque(old) && iri::is_opaque(new) && iri::split(old).0 == iri::split(new).0
}
