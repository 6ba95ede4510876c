//! The version bump that the changes call for, and the one that the ontology declares.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::change::{Change, ChangeType, Severity};
use crate::graph::Graph;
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

impl Bump {
    /// The bump for the gravest of some changes. The change of the version itself does not count.
    pub(super) fn required_by(changes: &[&Change]) -> Self {
        let counted = changes.iter().filter(|change| !change.is(ChangeType::Change_Version));
        match counted.map(|change| change.severity).min() {
            Some(Severity::Breaking) => Self::Major,
            Some(Severity::Additive) => Self::Minor,
            Some(Severity::Editorial) => Self::Patch,
            Some(Severity::Cosmetic) | None => Self::None,
        }
    }
}

/// The three numbers of a semantic version.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Number {
    pub(super) major: u32,
    pub(super) minor: u32,
    pub(super) patch: u32,
}

impl Number {
    /// Reads `1.2`, `v1.2.3` or `1.2.3-rc1`. A date such as `2024.01.31` is not a version number.
    fn parse(version: &str) -> Option<Self> {
        let unprefixed =
            version.trim_start_matches(|next: char| next.is_alphabetic() || next == ' ');
        let dotted = unprefixed.split(['-', '+', ' ']).next()?;
        let parts: Vec<u32> =
            dotted.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        match parts[..] {
            [major, minor] if major < 1000 => Some(Self { major, minor, patch: 0 }),
            [major, minor, patch] if major < 1000 => Some(Self { major, minor, patch }),
            _ => None,
        }
    }
}

/// The version that an ontology's header declares.
pub(super) struct Declared {
    pub(super) text: String,
    pub(super) number: Number,
}

impl Declared {
    fn parse(text: String) -> Option<Self> {
        Some(Self { number: Number::parse(&text)?, text })
    }
}

/// The declared versions before and after a step.
pub(super) struct Numbering {
    pub(super) old: Declared,
    pub(super) new: Declared,
    /// The IRI of the new version's ontology.
    pub(super) ontology: Option<String>,
}

impl Numbering {
    /// None unless both versions are numbered.
    pub(super) fn of(old: &Graph, new: &Graph) -> Option<Self> {
        let (old, new) = (Header::of(old), Header::of(new));
        Some(Self {
            old: Declared::parse(old.version?)?,
            new: Declared::parse(new.version?)?,
            ontology: new.iri,
        })
    }

    pub(super) fn declared_bump(&self) -> Bump {
        let (old, new) = (self.old.number, self.new.number);
        if new <= old {
            Bump::None
        } else if new.major != old.major {
            Bump::Major
        } else if new.minor != old.minor {
            Bump::Minor
        } else {
            Bump::Patch
        }
    }
}
