//! The version bump that the changes call for, and the one that the ontology declares.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Check, Rule};
use crate::change::Severity;
use crate::model::Header;

/// Which part of a version number goes up. The least sorts first.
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
pub enum Bump {
    /// None does.
    None,
    /// The third, for editorial changes.
    Patch,
    /// The second, for additive changes.
    Minor,
    /// The first, for breaking changes.
    Major,
}

/// The numbers of `1.2`, `v1.2.3` or `1.2.3-rc1`. A date is not such a version.
fn numbers(version: &str) -> Option<[u32; 3]> {
    let start = version.trim_start_matches(|next: char| next.is_alphabetic() || next == ' ');
    let parts: Vec<u32> = start
        .split(['-', '+', ' '])
        .next()?
        .split('.')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    match parts[..] {
        [major, minor] if major < 1000 => Some([major, minor, 0]),
        [major, minor, patch] if major < 1000 => Some([major, minor, patch]),
        _ => None,
    }
}

pub(super) fn check(check: &mut Check<'_>) -> (Bump, Option<Bump>) {
    let gravest = check
        .changes
        .iter()
        .filter(|change| change.type_name != "Change_Version")
        .map(|change| change.severity)
        .min();
    let required = match gravest {
        Some(Severity::Breaking) => Bump::Major,
        Some(Severity::Additive) => Bump::Minor,
        Some(Severity::Editorial) => Bump::Patch,
        Some(Severity::Cosmetic) | None => Bump::None,
    };
    let [old, new] = [&check.diff.old, &check.diff.new].map(|model| Header::of(&model.graph));
    let numbered = |header: &Header| {
        header.version.clone().and_then(|version| Some((numbers(&version)?, version)))
    };
    let Some(((before, from), (after, to))) = numbered(&old).zip(numbered(&new)) else {
        return (required, None);
    };
    let part = (0..3).find(|&part| before[part] != after[part]).filter(|_| after > before);
    let declared = part.map_or(Bump::None, |part| [Bump::Major, Bump::Minor, Bump::Patch][part]);
    // Before 1.0, and in a pre-release, semantic versioning promises less.
    let enough = if before[0] == 0 && required == Bump::Major { Bump::Minor } else { required };
    if declared < enough && !(from.contains('-') && after >= before && from != to) {
        let [major, minor, patch] = before;
        let next = match enough {
            Bump::Major => format!("{}.0.0", major + 1),
            Bump::Minor => format!("{major}.{}.0", minor.saturating_add(1)),
            _ => format!("{major}.{minor}.{}", patch.saturating_add(1)),
        };
        let went = if from == to {
            format!("is still {from}")
        } else {
            format!("went from {from} to {to}")
        };
        check.report(
            Rule::VersionBump,
            new.iri.as_deref(),
            format!("The declared version {went}, but the changes call for a {required} bump"),
            format!("Declare version {next}."),
        );
    }
    (required, Some(declared))
}
