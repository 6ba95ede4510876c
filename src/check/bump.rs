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

/// The version that an ontology's header declares.
pub(super) struct Declared {
    pub(super) text: String,
    pub(super) number: Number,
    pub(super) is_pre_release: bool,
}

impl Declared {
    /// Reads `1.2`, `v1.2.3`, `1.2.3-rc1` or `1.2.3 (2024-01-31)`. A date alone, such as
    /// `2024.01.31`, is not a version number.
    fn parse(text: String) -> Option<Self> {
        let unprefixed = text.trim_start_matches(|next: char| next.is_alphabetic() || next == ' ');
        let rest = unprefixed.trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
        let dotted = unprefixed[..unprefixed.len() - rest.len()].trim_end_matches('.');
        let parts: Vec<u32> =
            dotted.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let number = match parts[..] {
            [year, ..] if year >= 1000 => return None,
            [1..=31, 1..=31, 1900..=2100] => return None,
            [major, minor] => Number { major, minor, patch: 0 },
            // A fourth part that begins with a year is a date after the number.
            [major, minor, patch] | [major, minor, patch, (1900..), ..] => {
                Number { major, minor, patch }
            }
            _ => return None,
        };
        let is_pre_release = match rest.strip_prefix('-') {
            Some(suffix) => !starts_with_date(suffix),
            None => rest.starts_with(char::is_alphabetic),
        };
        Some(Self { text, number, is_pre_release })
    }
}

/// Whether a text begins as `2024-01-31`, `20240131` or `31.01.2024` does.
fn starts_with_date(text: &str) -> bool {
    let parts = text.split(['-', '.', '/', 'T', ' ']).take(3);
    let mut numbers = parts.take_while(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    numbers
        .any(|number| number.len() >= 4 && (number.starts_with("19") || number.starts_with("20")))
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
