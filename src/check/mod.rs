//! Whether a new version may be released. Only what the step brought in counts, so a fault that the
//! old version already had is not reported.
//!
//! Each file of [`rules`] looks at the [`Step`] and returns its findings. This file applies the
//! policy to them, and gives the [`Verdict`].

mod bump;
mod glossary;
mod inference;
mod inferred;
mod level;
mod policy;
mod preset;
mod references;
mod rules;
mod step;
mod verdict;
mod waivers;

use self::step::{Finding, Step, Subject};
use crate::change::{Change, Inferences};
use crate::detect::Diff;
use crate::error::{Error, Result};
use crate::graph::Modules;
pub use bump::Bump;
pub(crate) use glossary::Glossary;
pub use level::Level;
pub use policy::Policy;
pub use preset::Preset;
pub use rules::Rule;
pub(crate) use step::{GivenUp, Past};
pub use verdict::{Verdict, Violation};

/// How a step is judged.
pub(crate) struct Criteria<'a> {
    pub(crate) policy: &'a Policy,
    /// Without a past, the rules about IRIs that were given up find nothing.
    pub(crate) past: Option<Past<'a>>,
    /// The modules to judge. With none, all are.
    pub(crate) modules: &'a [String],
    /// Language tags for labels, the most wanted first.
    pub(crate) languages: &'a [String],
    pub(crate) selection: Selection<'a>,
}

/// The part of a step that the user asked about, as with `--type` or `--namespace`.
pub(crate) struct Selection<'a> {
    /// Whether a change is judged.
    pub(crate) has_change: &'a dyn Fn(&Change) -> bool,
    /// Whether a resource is reported for a fault that no single change caused.
    pub(crate) has_resource: &'a dyn Fn(&str) -> bool,
}

impl Selection<'_> {
    pub(crate) const EVERYTHING: Self = Self { has_change: &|_| true, has_resource: &|_| true };

    fn has_violation(&self, violation: &Violation) -> bool {
        violation.change.is_some() || violation.resource.as_deref().is_none_or(self.has_resource)
    }
}

impl Criteria<'_> {
    /// Applies each rule that the policy has not turned off.
    pub(crate) fn judge(&self, diff: &Diff) -> Result<Verdict> {
        let glossary = Glossary::new(diff, self.languages);
        let is_judged = |change: &Change| self.judges_change(change, diff);
        let judged = diff.changes.iter().filter(|change| is_judged(change));
        let (preset, limits) = (self.policy.preset(), self.policy.limits());
        let mut step = Step::new(diff, &glossary, judged, preset, limits, self.past)?;
        let mut notes = Vec::new();
        match self.inferences(diff) {
            Err(Error::Limit(cause)) => {
                notes.push(format!("No rule that needs inference was applied: {cause}"))
            }
            found => step.inferences = found?,
        }

        let mut found = Vec::new();
        for rule in Rule::all().filter(|&rule| self.policy.level(rule) != Level::Off) {
            let findings = rule.find(&step).into_iter();
            found.extend(findings.filter_map(|finding| self.violation(rule, finding, diff)));
        }
        if self.policy.level(Rule::UnusedWaiver) != Level::Off && self.sees_all(diff) {
            let findings = waivers::unused(self.policy, &found, diff).into_iter();
            found
                .extend(findings.filter_map(|each| self.violation(Rule::UnusedWaiver, each, diff)));
        }
        found.retain(|violation| self.selection.has_violation(violation));
        found.sort_by_key(|violation| (violation.level, violation.rule.rank()));
        let (waived, violations): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|violation| violation.waiver.is_some());

        let shown = std::mem::take(&mut step.inferences).about(&|class| self.shows(class, diff));
        Ok(Verdict {
            inferred: shown.inferred,
            axioms_left_out: shown.axioms_left_out,
            passed: violations.iter().all(|violation| violation.level != Level::Error),
            required_bump: Bump::required_by(&step.changes),
            declared_bump: step.numbering.as_ref().map(|numbering| numbering.declared_bump()),
            violations,
            waived,
            notes,
            summary: diff.summary_where(is_judged),
            borrowed: diff
                .summary_where(|change| glossary.is_borrowed(change) && is_judged(change)),
        })
    }

    /// With both of their rules off, they are not worked out.
    fn inferences(&self, diff: &Diff) -> Result<Inferences> {
        let rules = [Rule::UnsatisfiableClass, Rule::InferredEquivalence];
        if rules.iter().all(|&rule| self.policy.level(rule) == Level::Off) {
            return Ok(Inferences::default());
        }
        let all = diff.inferences_for(&|class| self.shows(class, diff), self.languages)?;
        Ok(all
            .about(&|class| self.judges_term(class, diff) && (self.selection.has_resource)(class)))
    }

    /// Whether the inferred changes of a class are listed.
    fn shows(&self, class: &str, diff: &Diff) -> bool {
        diff.is_own(class) && (self.selection.has_resource)(class)
    }

    /// Whether no filter hides a change. Otherwise a waiver may be for one that is out of sight.
    fn sees_all(&self, diff: &Diff) -> bool {
        self.modules.is_empty() && diff.changes.iter().all(self.selection.has_change)
    }

    fn judges_change(&self, change: &Change, diff: &Diff) -> bool {
        // A succession harms those who use its sources, wherever it leads.
        let is_ignored = |iri: &String| self.policy.ignores(iri, diff);
        let is_ignored = match &change.sources[..] {
            [] => is_ignored(&change.about),
            sources => sources.iter().all(is_ignored),
        };
        (self.selection.has_change)(change)
            && !is_ignored
            && Modules::is_among(change.module.as_deref(), self.modules)
    }

    fn judges_term(&self, iri: &str, diff: &Diff) -> bool {
        let module = diff.new.graph.modules.as_ref().and_then(|modules| modules.home(iri));
        !self.policy.ignores(iri, diff) && Modules::is_among(module, self.modules)
    }

    /// The violation that a finding amounts to, unless it is about a term that is not judged.
    fn violation(&self, rule: Rule, finding: Finding, diff: &Diff) -> Option<Violation> {
        let (resource, change) = match finding.subject {
            Subject::Change { id, resource } => (Some(resource), Some(id)),
            Subject::Term(iri) if self.judges_term(&iri, diff) => (Some(iri), None),
            Subject::Term(_) => return None,
            Subject::Release { ontology } => (ontology, None),
        };
        Some(Violation {
            rule,
            level: self.policy.level(rule),
            waiver: self.policy.waiver(rule, resource.as_deref(), diff),
            resource,
            message: finding.message,
            remedy: finding.remedy,
            change,
            file: None,
            line: None,
        })
    }
}
