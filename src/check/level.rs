//! The levels that a policy can give a rule.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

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
