//! For those who depend on an ontology: which of the terms that they use have changed, and their
//! files brought up to date.

mod affected;
mod dependent;
mod edits;
mod held;
mod left;
mod list;
mod names;
mod namespaces;
mod rewrite;
mod scan;
mod scheduled;
mod spelling;
mod survey;
mod swap;
mod table;
mod update;
mod verify;
mod words;

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use self::dependent::Dependent;
use self::survey::Survey;
use crate::change::Suggestion;
use crate::error::{Problem, Result};
use crate::formats::Source;
use crate::formats::text::Saved;
use crate::limits::Limits;
use crate::provenance::{Lifetime, Window};
use crate::store::{History, Term};
pub use left::{Left, Obstacle};
pub use scheduled::Scheduled;

/// What has happened to a term that is used. If several things have, this is the gravest.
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
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Happened {
    /// It is gone with no successor.
    Deleted,
    /// It goes on as several terms.
    Split,
    /// It is deprecated, with or without a replacement.
    Obsoleted,
    /// It goes on as part of another term.
    Merged,
    /// It goes on under another name.
    Renamed,
    /// It goes on in another namespace.
    Moved,
}

impl Happened {
    /// The name in lower case, as JSON has it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A term that is used and has since changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Affected {
    /// Its IRI, as it is used.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// How often it is used.
    pub uses: usize,
    /// What has happened to it.
    pub happened: Happened,
    /// The version in which that happened.
    pub version: Option<String>,
    /// What stands for it now. A migration replaces it if this is exactly one term.
    pub current: Vec<String>,
    /// The terms that its obsoletion asks people to consider.
    pub candidates: Vec<String>,
    /// The least confidence of the inferred successions on the way, if there are any.
    pub confidence: Option<f64>,
    /// Those of `current` that are its inverse, so that subject and object change places.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inverted: Vec<String>,
    /// The terms that may stand for it, if nothing surely does. None is ever applied.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suggestions: Vec<Suggestion>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
    /// Whether the file may mean one of those, since none had the IRI in the version that the file
    /// was written against.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ambiguous: bool,
}

impl Affected {
    /// The one term that can be put in its place, if there is one.
    pub(crate) fn successor(&self) -> Option<&String> {
        self.current.first().filter(|_| self.current.len() == 1 && !self.ambiguous)
    }
}

/// How a file is affected by what has changed since it was written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Impact {
    /// The version that it was written against.
    pub from: String,
    /// The version that it is compared with.
    pub to: String,
    /// How many of the history's terms it uses.
    pub terms_used: usize,
    /// Those that have changed, the gravest first.
    pub affected: Vec<Affected>,
    /// Those that are still in use, and the successors, that are announced to become obsolete.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scheduled: Vec<Scheduled>,
    /// What was odd in the file, such as names in a list that the history does not know.
    pub warnings: Vec<Problem>,
}

/// A file brought up to date.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Migration {
    /// The new text of the file, or the SPARQL Update that does the same to a store.
    pub content: String,
    /// All that had changed. What has not exactly one replacement is left as it was.
    #[serde(flatten)]
    pub impact: Impact,
    /// The IRIs that were replaced, in all their places or in some.
    #[serde(default)]
    pub replaced: Vec<String>,
    /// Each term that has changed and is still there, once for each reason.
    #[serde(default)]
    pub left: Vec<Left>,
    #[serde(skip)]
    pub(crate) saved: Saved,
}

impl Migration {
    /// The content in the encoding of the file, with its byte-order mark if it had one.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.saved.encode(&self.content)
    }
}

impl History<'_> {
    /// The terms in some RDF, an ontology, a SPARQL query or a list of ids that have changed in a
    /// window.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let file = Source::new("terms.txt", "Violin\n");
    /// let impact = history.impact(file, &Window::default(), &Limits::default())?;
    /// assert_eq!(impact.affected[0].happened, Happened::Renamed);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn impact(&self, file: Source, window: &Window, limits: &Limits) -> Result<Impact> {
        let file = Dependent::read(file, limits)?;
        Ok(Survey::of(self, &file, window)?.into_impact())
    }

    /// The file with each changed term replaced, where just one term stands for it now. Its syntax,
    /// comments and layout stay. With `as_update`, the SPARQL Update that does the same.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let file = Source::new("terms.txt", "Violin\n");
    /// let migration = history.migrate(file, &Window::default(), false, &Limits::default())?;
    /// assert_eq!(migration.content, "Fiddle\n");
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn migrate(
        &self,
        file: Source,
        window: &Window,
        as_update: bool,
        limits: &Limits,
    ) -> Result<Migration> {
        let file = Dependent::read(file, limits)?;
        let survey = Survey::of(self, &file, window)?;
        let outcome = if as_update { survey.update() } else { survey.rewrite(limits) };
        Ok(Migration {
            left: outcome.list_left(&file.text),
            content: outcome.text,
            replaced: outcome.replaced.into_iter().collect(),
            impact: survey.impact,
            saved: if as_update { Saved::default() } else { file.saved },
        })
    }
}

/// Whether a history has a term to follow. An ontology counts only if its IRI has changed.
fn is_term(term: &Term) -> bool {
    !term.states.is_empty() && (!term.is_ontology() || term.iris.len() > 1)
}
