//! The outcome of a check.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::bump::Bump;
use super::level::Level;
use super::rules::Rule;
use crate::change::{InferredChange, Summary};

/// One breach of a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no violation is an error.
    pub passed: bool,
    /// The least bump of the version that the changes call for.
    pub required_bump: Bump,
    /// The bump that the ontology declares, if both versions are numbered.
    pub declared_bump: Option<Bump>,
    /// The errors, then the warnings, the gravest first.
    pub violations: Vec<Violation>,
    /// The violations that the policy lets pass.
    pub waived: Vec<Violation>,
    /// What a reader should know of how far the check went.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What the step did to the inferred parents of own classes.
    #[serde(default)]
    pub inferred: Vec<InferredChange>,
    /// How many axioms are wholly or partly outside OWL 2 EL, if any logical axiom changed.
    #[serde(default)]
    pub axioms_left_out: usize,
    /// The counts of the changes that were judged.
    pub summary: Summary,
    /// The counts of those among them that are about borrowed terms alone.
    #[serde(default)]
    pub borrowed: Summary,
}
