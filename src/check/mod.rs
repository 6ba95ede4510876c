//! Whether a new version may be released. Only what the step brought counts: an old fault is not held against it.

mod bump;
mod changes;
mod constraints;
mod policy;
mod structure;

use serde::Serialize;
use utoipa::ToSchema;

use crate::change::wording::{self, Style};
use crate::change::{Change, Summary};
use crate::detect::Diff;
use crate::error::Result;
use crate::graph::{Id, Modules};
use crate::store::History;
pub use bump::Bump;
pub use policy::{Level, Policy, Rule};

/// One breach of a rule.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// Whether it fails the check.
    pub level: Level,
    /// The IRI of the resource at fault, if there is one.
    pub resource: Option<String>,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub remedy: String,
    /// The id of the change that caused it, if one did.
    pub change: Option<String>,
    /// The reason that the policy gives for letting it pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiver: Option<String>,
    /// The file of the new version that has the resource, if one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line of that file on which it is defined, or else first stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}

/// The outcome of a check.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no violation is an error.
    pub passed: bool,
    /// The least bump of the version that the changes call for.
    pub required_bump: Bump,
    /// The bump that the ontology declares, if both versions are numbered.
    pub declared_bump: Option<Bump>,
    /// The errors, then the warnings.
    pub violations: Vec<Violation>,
    /// The violations that the policy lets pass.
    pub waived: Vec<Violation>,
    /// The counts of the changes that were judged.
    pub summary: Summary,
}

/// What narrows a check.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CheckOptions<'a> {
    /// The rules' levels, limits and waivers.
    pub policy: Policy,
    /// The ontology's past, for the rules that need it.
    pub history: Option<&'a History<'a>>,
    /// The modules to judge. With none, all are.
    pub modules: Vec<String>,
    /// Language tags for labels, the most wanted first.
    pub languages: Vec<String>,
}

/// The work in hand.
struct Check<'a> {
    diff: &'a Diff,
    options: &'a CheckOptions<'a>,
    /// The changes that are judged.
    changes: Vec<&'a Change>,
    found: Vec<Violation>,
}

impl Check<'_> {
    fn name(&self, iri: &str) -> String {
        wording::name(iri, Style::Id, &|iri| self.diff.label(iri, &self.options.languages))
    }

    fn name_of(&self, id: Id) -> String {
        self.name(self.diff.terms().iri(id))
    }

    fn report(
        &mut self,
        rule: Rule,
        resource: Option<&str>,
        message: String,
        remedy: String,
    ) -> &mut Violation {
        let (level, resource) = (self.options.policy.level(rule), resource.map(str::to_owned));
        self.found.push(Violation {
            rule,
            level,
            resource,
            message,
            remedy,
            change: None,
            waiver: None,
            file: None,
            line: None,
        });
        let last = self.found.len() - 1;
        &mut self.found[last]
    }

    /// Reports a fault of a term in the new version, if that term is judged.
    fn report_term(&mut self, rule: Rule, term: Id, message: String, remedy: String) {
        let iri = self.diff.terms().iri(term);
        let home = self.diff.new.graph.modules.as_ref().and_then(|modules| modules.home(iri));
        if !self.options.policy.ignores(iri, self.diff)
            && Modules::is_among(home, &self.options.modules)
        {
            self.report(rule, Some(iri), message, remedy);
        }
    }
}

impl Diff {
    /// Judges the step by a policy.
    pub fn check(&self, options: &CheckOptions<'_>) -> Result<Verdict> {
        self.check_where(options, &|_| true)
    }

    /// Judges the changes that pass, and the faults of the version as a whole.
    pub(crate) fn check_where(
        &self,
        options: &CheckOptions<'_>,
        passes: &dyn Fn(&Change) -> bool,
    ) -> Result<Verdict> {
        let policy = &options.policy;
        let is_judged = |change: &Change| {
            passes(change)
                && !policy.ignores(&change.about, self)
                && Modules::is_among(change.module.as_deref(), &options.modules)
        };
        let mut check = Check {
            diff: self,
            options,
            changes: self.changes.iter().filter(|change| is_judged(change)).collect(),
            found: Vec::new(),
        };
        let summary = self.summary_where(is_judged);
        changes::check(&mut check)?;
        structure::check(&mut check);
        constraints::check(&mut check);
        let (required_bump, declared_bump) = bump::check(&mut check);

        let mut found = check.found;
        found.retain(|violation| violation.level != Level::Off);
        found.sort_by_key(|violation| (violation.level, violation.rule));
        found.iter_mut().for_each(|violation| violation.waiver = policy.waiver(violation, self));
        let (waived, violations): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|violation| violation.waiver.is_some());
        Ok(Verdict {
            passed: violations.iter().all(|violation| violation.level != Level::Error),
            required_bump,
            declared_bump,
            violations,
            waived,
            summary,
        })
    }
}
