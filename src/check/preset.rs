//! The occasions for a check.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What a check is for. It sets the level of each rule that the policy does not name.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::EnumString,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// Any breaking change fails, and so does a version that went up too little.
    #[default]
    Release,
    /// A lost or reused id fails, and so does a broken ontology. Curation is shown, and passes.
    PullRequest,
}
