//! The rule `unused-waiver`. A waiver that matches no violation is misspelt, or is left over and
//! would hide a later fault.

use super::level::Level;
use super::policy::Policy;
use super::rules::Rule;
use super::step::{Finding, Subject};
use super::verdict::Violation;
use crate::detect::Diff;

pub(super) fn unused(policy: &Policy, found: &[Violation], diff: &Diff) -> Vec<Finding> {
    let mut findings = Vec::new();
    for waiver in policy.waivers() {
        let rule = waiver.rule;
        let mut of_rule = found.iter().filter(|violation| violation.rule == rule);
        let is_used = of_rule.any(|violation| waiver.covers(violation.resource.as_deref(), diff));
        if is_used || rule == Rule::UnusedWaiver || policy.level(rule) == Level::Off {
            continue;
        }
        let scope = waiver.resource.as_ref().map(|name| format!(" for {name}")).unwrap_or_default();
        findings.push(Finding {
            subject: Subject::Release { ontology: None },
            message: format!("The waiver of {rule}{scope} matches nothing"),
            remedy: "Correct its rule or resource, or take it out of the policy.".to_owned(),
        });
    }
    findings
}
