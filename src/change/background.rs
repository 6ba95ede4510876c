//! What lies behind a change: whom it is credited to, where it was discussed, and the reasons that
//! the ontology gives for it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// How closely a change is traced, in a version that brings together several commits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Credit {
    /// One commit made it. The change has that commit's author, date, message and id.
    Commit,
    /// Which commit made it cannot be told. The change names all who may have made it, and has the
    /// date, message and id of the version's own commit.
    Branch,
}

/// What a link leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LinkKind {
    /// A pull request of GitHub, or a merge request of GitLab.
    PullRequest,
    /// An issue. GitHub numbers issues and pull requests together, so it may be either.
    Issue,
    /// A commit.
    Commit,
}

/// A commit, or a pull request or issue that a commit's message names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Link {
    /// What it leads to.
    pub kind: LinkKind,
    /// What it is called, such as `#2159`.
    pub name: String,
    /// The title of a pull request, if the message of its merge has that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Its address, if the repository is known to be on GitHub or GitLab.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
}

/// The annotation in which an ontology gives a reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ReasonKind {
    /// An obsolescence reason, `IAO:0000231`.
    Obsolescence,
    /// A comment that a term got as it became obsolete.
    Deprecation,
    /// A `skos:changeNote`.
    Note,
    /// A term tracker item, `IAO:0000233`, or an `rdfs:seeAlso` that leads to an issue.
    Tracker,
}

/// A reason that the ontology gave for a change, in the same step.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Reason {
    /// The annotation that it is in.
    pub kind: ReasonKind,
    /// Its text or address.
    pub text: String,
}

impl LinkKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::PullRequest => "pull request",
            Self::Issue => "issue",
            Self::Commit => "commit",
        }
    }
}

impl ReasonKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Obsolescence => "obsolescence reason",
            Self::Deprecation => "deprecation comment",
            Self::Note => "change note",
            Self::Tracker => "tracker item",
        }
    }
}

impl Reason {
    /// Its text, if that is the address of a web page and so is safe to link to.
    pub(crate) fn url(&self) -> Option<&str> {
        let is_web = self.text.starts_with("https://") || self.text.starts_with("http://");
        (is_web && oxiri::Iri::parse(&*self.text).is_ok()).then_some(&self.text)
    }
}
