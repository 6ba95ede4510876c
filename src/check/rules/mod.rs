//! The list of rules. Each is a file here, with a fixture of the same name in
//! `tests/fixtures/rules`.

mod bad_replacement;
mod borrowed_change;
mod breaking_change;
mod dangling_reference;
mod deleted_obsolete;
mod deleted_term;
mod disjoint_parents;
mod duplicate_label;
mod hierarchy_cycle;
mod id_clash;
mod inferred_equivalence;
mod limit;
mod meaning_replaced;
mod namesake_parent;
mod obsolete_in_use;
mod obsolete_label;
mod obsolete_recommended;
mod rename_undone;
mod renamed_term;
mod reused_iri;
mod unsatisfiable_class;
mod version_bump;
mod violated_cardinality;
mod violated_domain;
mod violated_range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::level::Level;
use super::preset::Preset;
use super::step::{Finding, Step};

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
    strum::EnumIter,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// A term is gone, and was not deprecated first.
    DeletedTerm,
    /// A term is renamed, merged or split, and its old IRI does not lead to the new.
    RenamedTerm,
    /// An IRI that the history or the step itself gave up is used for a new term.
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
    /// Two terms have been given one id.
    IdClash,
    /// There are breaking changes to borrowed terms.
    BorrowedChange,
    /// A waiver of the policy matches no violation.
    UnusedWaiver,
    /// The label and the definition of an id both became unrelated ones.
    MeaningReplaced,
    /// An obsolete term is gone.
    DeletedObsolete,
    /// A term has been given the label of another that is in use.
    DuplicateLabel,
    /// A term is labelled as obsolete, and not marked so.
    ObsoleteLabel,
    /// A pointer such as `consider` or `rdfs:seeAlso` leads to an obsolete term.
    ObsoleteRecommended,
    /// A parent is not defined, and a term in another namespace has its name.
    NamesakeParent,
    /// A class can no longer have members.
    UnsatisfiableClass,
    /// Classes have become equivalent, though no axiom says that they are.
    InferredEquivalence,
}

impl Rule {
    /// Every rule.
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as strum::IntoEnumIterator>::iter()
    }

    /// Sorts the gravest rules first. An id with two meanings spoils data without anyone noticing,
    /// so those rules come before the rest. These are declared in their order, but that curation,
    /// which may be long, comes after the slips that a reviewer could overlook.
    pub(super) fn rank(self) -> impl Ord {
        let is_slip = self >= Self::MeaningReplaced;
        (!matches!(self, Self::IdClash | Self::ReusedIri), !is_slip, self)
    }

    pub(super) fn default_level(self, preset: Preset) -> Level {
        match (preset, self) {
            (Preset::PullRequest, Self::VersionBump) => Level::Off,
            (Preset::PullRequest, Self::BreakingChange)
            | (Preset::Release, Self::InferredEquivalence)
            | (
                _,
                Self::MeaningReplaced
                | Self::DeletedObsolete
                | Self::DuplicateLabel
                | Self::ObsoleteLabel
                | Self::ObsoleteRecommended
                | Self::NamesakeParent
                | Self::BorrowedChange
                | Self::UnusedWaiver,
            ) => Level::Warning,
            _ => Level::Error,
        }
    }

    pub(super) fn find(self, step: &Step<'_>) -> Vec<Finding> {
        match self {
            Self::DeletedTerm => deleted_term::find(step),
            Self::RenamedTerm => renamed_term::find(step),
            Self::ReusedIri => reused_iri::find(step),
            Self::RenameUndone => rename_undone::find(step),
            Self::ObsoleteInUse => obsolete_in_use::find(step),
            Self::BadReplacement => bad_replacement::find(step),
            Self::HierarchyCycle => hierarchy_cycle::find(step),
            Self::DanglingReference => dangling_reference::find(step),
            Self::DisjointParents => disjoint_parents::find(step),
            Self::ViolatedCardinality => violated_cardinality::find(step),
            Self::ViolatedDomain => violated_domain::find(step),
            Self::ViolatedRange => violated_range::find(step),
            Self::VersionBump => version_bump::find(step),
            Self::Limit => limit::find(step),
            Self::BreakingChange => breaking_change::find(step),
            Self::IdClash => id_clash::find(step),
            Self::BorrowedChange => borrowed_change::find(step),
            Self::DeletedObsolete => deleted_obsolete::find(step),
            Self::DuplicateLabel => duplicate_label::find(step),
            Self::MeaningReplaced => meaning_replaced::find(step),
            Self::NamesakeParent => namesake_parent::find(step),
            Self::ObsoleteLabel => obsolete_label::find(step),
            Self::ObsoleteRecommended => obsolete_recommended::find(step),
            Self::UnsatisfiableClass => unsatisfiable_class::find(step),
            Self::InferredEquivalence => inferred_equivalence::find(step),
            // This rule looks at what the others have found, so `waivers` applies it after them.
            Self::UnusedWaiver => Vec::new(),
        }
    }
}
