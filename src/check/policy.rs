//! The rules, and the TOML file that tunes them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Violation;
use crate::change::{Language, Severity};
use crate::detect::Diff;
use crate::error::{Problem, Result};
use crate::formats::Source;
use crate::graph::iri;
use crate::limits::Limits;
use crate::model::lexicon::readings;

/// What a check looks for.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    ToSchema,
    strum::Display,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// A term is gone, and was not deprecated first.
    DeletedTerm,
    /// A term is renamed, merged or split, and its old IRI does not lead to the new.
    RenamedTerm,
    /// An IRI that the history gave up is used for a new term.
    ReusedIri,
    /// A rename takes a term back to a name that the history gave up.
    RenameUndone,
    /// A term in use has an axiom with an obsolete one.
    ObsoleteInUse,
    /// A replacement is missing, or is itself obsolete.
    BadReplacement,
    /// A term is under itself.
    HierarchyCycle,
    /// An axiom refers to a term of the ontology's own that is not defined.
    DanglingReference,
    /// A class is under two that are disjoint.
    DisjointParents,
    /// An individual has more values of a property than it may.
    ViolatedCardinality,
    /// A property is used on an individual that is not of its domain.
    ViolatedDomain,
    /// A property has a value that is not of its range.
    ViolatedRange,
    /// The declared version is not bumped as much as the changes call for.
    VersionBump,
    /// There are more changes of some kind than the policy allows.
    Limit,
    /// Any other breaking change.
    BreakingChange,
}

impl Rule {
    pub(crate) const ALL: [Self; 15] = [
        Self::DeletedTerm,
        Self::RenamedTerm,
        Self::ReusedIri,
        Self::RenameUndone,
        Self::ObsoleteInUse,
        Self::BadReplacement,
        Self::HierarchyCycle,
        Self::DanglingReference,
        Self::DisjointParents,
        Self::ViolatedCardinality,
        Self::ViolatedDomain,
        Self::ViolatedRange,
        Self::VersionBump,
        Self::Limit,
        Self::BreakingChange,
    ];
}

/// How much a rule counts.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    ToSchema,
    strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Level {
    /// A violation fails the check.
    Error,
    /// A violation is reported, and the check passes.
    #[serde(alias = "warn")]
    Warning,
    /// The rule is not applied.
    Off,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Waiver {
    rule: Rule,
    resource: Option<String>,
    reason: toml::Spanned<String>,
}

/// The level of each rule, with limits, ignored namespaces and waivers. By default every rule is an error.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Policy {
    #[serde(alias = "ignore_namespaces")]
    ignore_namespaces: Vec<String>,
    rules: BTreeMap<Rule, Level>,
    /// The most changes allowed: in `total`, or of a severity, family or type.
    pub(super) limits: BTreeMap<toml::Spanned<String>, usize>,
    waivers: Vec<Waiver>,
}

impl Policy {
    /// Reads a policy in TOML. A key that it does not know is an error.
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        if source.bytes.trim_ascii().is_empty() {
            return Ok(Self::default());
        }
        let (name, text) = source.decode(limits)?;
        let fault = |offset: usize, cause: String| {
            Problem::at_offset(text.as_bytes(), offset, cause).in_file(&name)
        };
        let policy: Self = toml::from_str(&text).map_err(|error| {
            fault(error.span().map_or(0, |span| span.start), error.message().to_owned())
        })?;
        let language = Language::built_in();
        let is_countable = |key: &str| {
            key == "total"
                || Severity::named(key).is_some()
                || language.find(key).is_some()
                || language.types().any(|known| known.family == key)
        };
        if let Some(key) = policy.limits.keys().find(|key| !is_countable(key.get_ref())) {
            return Err(fault(
                key.span().start,
                format!(
                    "a limit is on `total`, a severity, a family or a type: {}",
                    language.unknown(key.get_ref())
                ),
            )
            .into());
        }
        match policy.waivers.iter().find(|waiver| waiver.reason.get_ref().trim().is_empty()) {
            Some(waiver) => {
                Err(fault(waiver.reason.span().start, "a waiver needs a reason".to_owned()).into())
            }
            None => Ok(policy),
        }
    }

    pub(super) fn level(&self, rule: Rule) -> Level {
        self.rules.get(&rule).copied().unwrap_or(Level::Error)
    }

    pub(super) fn ignores(&self, resource: &str, diff: &Diff) -> bool {
        let prefixes = [&diff.new.graph.prefixes, &diff.old.graph.prefixes];
        self.ignore_namespaces
            .iter()
            .flat_map(|name| iri::namespaces(name, &prefixes))
            .any(|namespace| resource.starts_with(&namespace))
    }

    /// The reason of the first waiver that covers a violation.
    pub(super) fn waiver(&self, violation: &Violation, diff: &Diff) -> Option<String> {
        let names = |name: &String| {
            let prefixes = [&diff.new.graph.prefixes, &diff.old.graph.prefixes];
            violation.resource.as_ref().is_some_and(|resource| {
                iri::local_name(resource) == name || readings(name, &prefixes).contains(resource)
            })
        };
        let waiver = self.waivers.iter().find(|waiver| {
            waiver.rule == violation.rule && waiver.resource.as_ref().is_none_or(names)
        });
        waiver.map(|waiver| waiver.reason.get_ref().clone())
    }
}
