//! Differences between the class hierarchies that follow from two versions.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Value;

/// What has become of a class in the hierarchy that follows. The gravest sorts first.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum InferredKind {
    /// It can no longer have members.
    Unsatisfiable,
    /// It has become equivalent to others, and no axiom simply says so.
    Equivalent,
    /// It is no longer under what was its direct parent.
    Lost,
    /// It has a direct parent that it was not under before.
    Gained,
    /// It has a direct parent that is not stated, and one of the two is new.
    Placed,
}

/// One difference in what follows. It holds no triples, and is told in the new version's names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct InferredChange {
    /// What has happened.
    pub kind: InferredKind,
    /// The IRI of the class, or of the first of those that became equivalent.
    pub class: String,
    /// The parent that it gained or lost, or is placed under.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<String>,
    /// All the classes that are now equivalent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<String>,
    /// It in a sentence.
    pub summary: String,
    /// The ids of the changes that added or deleted any of its axioms.
    pub causes: Vec<String>,
    /// A minimal set of axioms from which it follows, or followed, in Manchester syntax.
    pub axioms: Vec<String>,
    /// The same axioms in pieces, and the sentences of the causes. JSON does not carry them.
    #[serde(skip)]
    pub(crate) explanation: Vec<Value>,
    #[serde(skip)]
    pub(crate) cause_summaries: Vec<String>,
    /// Whether it merely follows from another class that became unsatisfiable, or from other
    /// classes that became equivalent.
    #[serde(skip)]
    pub(crate) is_derived: bool,
    /// How many classes merely follow from it in that way.
    #[serde(skip)]
    pub(crate) followers: usize,
}

/// What a step did to the class hierarchy that follows in OWL 2 EL.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Inferences {
    /// The inferred changes, the gravest first.
    pub inferred: Vec<InferredChange>,
    /// How many axioms of the new version are wholly or partly outside OWL 2 EL. It is 0 if no
    /// logical axiom changed, since nothing is read then.
    pub axioms_left_out: usize,
}

impl InferredChange {
    /// The class, or all the classes, that it is about.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.class).chain(self.classes.iter().skip(1))
    }
}

impl InferredKind {
    /// A sentence about one class or several, which are given by their names.
    pub(crate) fn sentence(self, classes: &str, are_many: bool, parent: &str) -> String {
        let is = if are_many { "are" } else { "is" };
        match self {
            Self::Unsatisfiable => format!("{classes} can have no members"),
            Self::Equivalent => format!("{classes} are now equivalent"),
            Self::Lost => format!("{classes} {is} no longer under {parent}"),
            Self::Gained => format!("{classes} {is} now under {parent}"),
            Self::Placed => format!("{classes} {is} placed under {parent}"),
        }
    }
}
