//! When and how a term was introduced.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lifetime::{Followed, returns_obsolete};
use super::resolve::Resolved;
use super::{Lifetime, Window};
use crate::change::{Change, Place};
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::store::{History, Term};

/// Whether a history has the beginning of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum WhenStatus {
    /// A step brought it.
    Introduced,
    /// It was already in the first version.
    Baseline,
}

/// A stretch of versions that have a term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Span {
    /// The first version that has it.
    pub from: String,
    /// The first version after that which does not, if there is one.
    pub until: Option<String>,
}

/// When a term was introduced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct When {
    /// The term's IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// Whether a step brought it.
    pub status: WhenStatus,
    /// The version of its latest introduction.
    pub version: String,
    /// The date of that version.
    pub date: Option<String>,
    /// In a history from git, the commit that introduced it. That is on a branch if the version is
    /// a merge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
    /// The author of that commit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub author: Option<String>,
    /// The earliest tag that has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release: Option<String>,
    /// Every stretch in which it existed.
    pub spans: Vec<Span>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
}

/// How a term was introduced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct How {
    /// The term's IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The change that brought it, unless it was in the first version.
    pub change: Option<Change>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
}

impl History<'_> {
    /// The version that introduced a term, and every span in which it existed.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let when = history.when("Fiddle", &Window::default())?;
    /// assert_eq!((when.status, when.version.as_str()), (WhenStatus::Introduced, "2.0.0"));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn when(&self, resource: &str, window: &Window) -> Result<When> {
        let (from, to) = self.places(window)?;
        let Followed { iri, life, others } = self.followed_by(resource, window)?;
        let (spans, start) = self.spans(&iri, &life.term, window)?;
        let span = |span: &Range<Place>| Span {
            from: self.label(span.start).to_owned(),
            until: (from..=to).contains(&span.end).then(|| self.label(span.end).to_owned()),
        };
        let version = &self.stored()[start].version;
        let change = introduction(&life.changes, &life.term, start).filter(|_| start > from);
        let commit = change.map_or(&version.commit, |change| &change.commit).as_deref();
        Ok(When {
            commit: change.and(commit).map(str::to_owned),
            author: change.filter(|_| commit.is_some()).and_then(|change| change.author.clone()),
            release: commit
                .and_then(|commit| self.version_view().release_of(commit))
                .map(str::to_owned),
            label: life.term.label(to, &window.languages).map(str::to_owned),
            resource: iri,
            other_lifetimes: others,
            status: if start == from { WhenStatus::Baseline } else { WhenStatus::Introduced },
            version: self.label(start).to_owned(),
            date: version.date.clone(),
            spans: spans.iter().map(span).collect(),
        })
    }

    /// The change that introduced a term.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let change = history.how("Fiddle", &Window::default())?.change.unwrap();
    /// assert_eq!(change.summary, "Renamed class Violin to Fiddle");
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn how(&self, resource: &str, window: &Window) -> Result<How> {
        let (from, to) = self.places(window)?;
        let Followed { iri: asked, life, others } = self.followed_by(resource, window)?;
        let (_, start) = self.spans(&asked, &life.term, window)?;
        let change = introduction(&life.changes, &life.term, start).filter(|_| start > from);
        let mut changes = Vec::from_iter(change.cloned());
        self.translate(&mut changes, &window.languages);
        Ok(How {
            label: life.term.label(to, &window.languages).map(str::to_owned),
            resource: asked,
            other_lifetimes: others,
            change: changes.pop(),
        })
    }

    /// The term that a name stands for at the end of a window.
    pub(super) fn followed_by(&self, name: &str, window: &Window) -> Result<Followed> {
        let (_, to) = self.places(window)?;
        self.follow(self.resolved_by(name, window)?, to, &window.languages)
    }

    /// What a name stands for. It is an error if that first appears after the window.
    pub(super) fn resolved_by(&self, name: &str, window: &Window) -> Result<Resolved> {
        let (found, (_, to)) = (self.resolved(name)?, self.places(window)?);
        if found.term.spans().first().is_some_and(|first| first.start > to) {
            // This fails, with the message that says in which version the term first appears.
            self.spans(&found.iri, &found.term, window)?;
        }
        Ok(found)
    }

    /// The spans of a term within a window, and the start of the last that is no tombstone.
    fn spans(&self, iri: &str, term: &Term, window: &Window) -> Result<(Vec<Range<Place>>, Place)> {
        let (from, to) = self.places(window)?;
        let mut spans = term.spans();
        // A log may bring a term and end it again within one step.
        let passing = term.states.first().filter(|(_, state)| {
            spans.is_empty() && state.replaced_by.is_empty() && !state.obsolete
        });
        spans.extend(passing.map(|(_, state)| state.version..state.version));
        let within: Vec<_> = spans
            .iter()
            .filter(|span| span.start <= to && span.end > from)
            .map(|span| span.start.max(from)..span.end)
            .collect();
        let introduced = within.iter().rfind(|span| !returns_obsolete(term, span.start));
        let message = match (introduced.or(within.first()), spans.first(), term.states.last()) {
            (Some(last), ..) => return Ok((within.clone(), last.start)),
            (_, Some(first), _) => format!(
                "is in no version from {} to {}; it is first in {}",
                self.label(from),
                self.label(to),
                self.label(first.start)
            ),
            (_, None, Some(_)) => {
                format!(
                    "is only an alternative id in {}; `fate` says what stands for it",
                    self.name()
                )
            }
            (_, None, None) => {
                format!("is referred to in {}, but never defined there", self.name())
            }
        };
        Err(Error::unknown(format!("{} {message}", iri::short_name(iri))))
    }
}

/// Of the changes of a term, the one that introduced it in the version at `start`.
fn introduction<'a>(changes: &'a [Change], term: &Term, start: Place) -> Option<&'a Change> {
    let of_step = changes.iter().filter(|change| change.place.version == start);
    // A term that is never declared has no change that introduces it, so the first change about it
    // is taken.
    of_step.min_by_key(|change| (!change.introduces(term.iri_at(start)), change.place))
}
