//! The TOML file that tunes the rules.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::level::Level;
use super::preset::Preset;
use super::rules::Rule;
use super::step::Limit;
use crate::change::{Language, Severity};
use crate::detect::Diff;
use crate::error::{Problem, Result};
use crate::formats::Source;
use crate::graph::iri;
use crate::limits::Limits;
use crate::model::lexicon::readings;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Waiver {
    pub(super) rule: Rule,
    pub(super) resource: Option<String>,
    reason: toml::Spanned<String>,
}

/// The level of each rule, with limits, ignored namespaces and waivers. A rule that it does not
/// name has the level that its [`Preset`] gives.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Policy {
    file: Option<String>,
    imports: Option<bool>,
    #[serde(alias = "ignore_namespaces")]
    ignore_namespaces: Vec<String>,
    own: Vec<String>,
    #[serde(alias = "replaced_by")]
    replaced_by: Vec<String>,
    preset: Preset,
    rules: BTreeMap<Rule, Level>,
    /// The most changes allowed: in `total`, or of a severity, family or type.
    limits: BTreeMap<toml::Spanned<String>, usize>,
    waivers: Vec<Waiver>,
}

impl Policy {
    /// Reads a policy in TOML. A key that it does not know is an error.
    ///
    /// ```
    /// # use ontotrace::{Limits, Policy, Source};
    /// let read = |toml| Policy::read(Source::new("policy.toml", toml), &Limits::default());
    /// assert!(read("[rules]\nbreaking-change = 'warning'").is_ok());
    /// let error = read("[rules]\nbraking-change = 'warning'").unwrap_err();
    /// assert!(error.to_string().starts_with("policy.toml:2: unknown variant"));
    /// ```
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        if source.bytes.trim_ascii().is_empty() {
            return Ok(Self::default());
        }
        let (name, text) = source.decode(limits)?;
        Ok(Self::parse(&text).map_err(|problem| problem.in_file(&name))?)
    }

    fn parse(text: &str) -> Result<Self, Problem> {
        let problem_at =
            |offset: usize, message: &str| Problem::at_offset(text.as_bytes(), offset, message);
        let policy: Self = toml::from_str(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            problem_at(offset, error.message()).caused_by(error)
        })?;
        if let Some(kind) = policy.limits.keys().find(|kind| !is_countable(kind.get_ref())) {
            let unknown = Language::built_in().unknown(kind.get_ref());
            let message =
                format!("a limit is on `total`, a severity, a family or a type: {unknown}");
            return Err(problem_at(kind.span().start, &message));
        }
        let mut reasons = policy.waivers.iter().map(|waiver| &waiver.reason);
        if let Some(blank) = reasons.find(|reason| reason.get_ref().trim().is_empty()) {
            return Err(problem_at(blank.span().start, "a waiver needs a reason"));
        }
        Ok(policy)
    }

    /// The key `file`: the ontology's main file, as a path from the policy's folder.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The key `imports`: whether each version is to be read with the files that it imports.
    pub fn imports(&self) -> Option<bool> {
        self.imports
    }

    /// The key `own`. It bears on detection, so it belongs in [`crate::DiffOptions::own`].
    pub fn own(&self) -> &[String] {
        &self.own
    }

    /// The key `replaced-by`, which likewise belongs in [`crate::DiffOptions::replaced_by`].
    pub fn replaced_by(&self) -> &[String] {
        &self.replaced_by
    }

    /// The key `preset`.
    pub fn preset(&self) -> Preset {
        self.preset
    }

    /// The same policy with another preset. The levels that it states still hold.
    #[must_use]
    pub fn with_preset(self, preset: Preset) -> Self {
        Self { preset, ..self }
    }

    pub(super) fn waivers(&self) -> &[Waiver] {
        &self.waivers
    }

    pub(super) fn level(&self, rule: Rule) -> Level {
        self.rules.get(&rule).copied().unwrap_or(rule.default_level(self.preset))
    }

    pub(super) fn limits(&self) -> Vec<Limit<'_>> {
        self.limits.iter().map(|(kind, &most)| Limit { kind: kind.get_ref(), most }).collect()
    }

    pub(super) fn ignores(&self, resource: &str, diff: &Diff) -> bool {
        let prefixes = [&diff.new.graph.prefixes, &diff.old.graph.prefixes];
        let mut namespaces =
            self.ignore_namespaces.iter().flat_map(|name| iri::namespaces(name, &prefixes));
        namespaces.any(|namespace| resource.starts_with(&namespace))
    }

    /// The reason of the first waiver that covers a violation of a rule by a resource.
    pub(super) fn waiver(&self, rule: Rule, resource: Option<&str>, diff: &Diff) -> Option<String> {
        let mut of_rule = self.waivers.iter().filter(|waiver| waiver.rule == rule);
        let waiver = of_rule.find(|waiver| waiver.covers(resource, diff))?;
        Some(waiver.reason.get_ref().clone())
    }
}

impl Waiver {
    /// A waiver that names no resource covers them all.
    pub(super) fn covers(&self, resource: Option<&str>, diff: &Diff) -> bool {
        let Some(name) = &self.resource else { return true };
        let Some(resource) = resource else { return false };
        let prefixes = [&diff.new.graph.prefixes, &diff.old.graph.prefixes];
        iri::local_name(resource) == name
            || readings(name, &prefixes).iter().any(|iri| iri == resource)
    }
}

/// Whether a limit can be set on this kind of change.
fn is_countable(kind: &str) -> bool {
    let language = Language::built_in();
    kind == "total"
        || Severity::named(kind).is_some()
        || language.find(kind).is_some()
        || language.types().any(|known| known.family == kind)
}
