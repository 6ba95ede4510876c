//! When each term came, last changed and went.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lifetime::{Followed, may_have_come_again};
use super::{Lifetime, Resolved, Window};
use crate::change::Place;
use crate::error::Result;
use crate::store::{CatalogTerm, History, Term};

/// The versions in which a term was created, last changed and obsoleted, with their dates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TermDates {
    /// Its latest IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// Whether it was in the first version, and so may be older.
    pub baseline: bool,
    /// The first version that has it.
    pub created: String,
    /// The date of that version.
    pub created_date: Option<String>,
    /// The last version that changed it more than cosmetically.
    pub changed: Option<String>,
    /// The date of that version.
    pub changed_date: Option<String>,
    /// The version since which it has been obsolete.
    pub obsoleted: Option<String>,
    /// The date of that version.
    pub obsoleted_date: Option<String>,
    /// The version since which it has been gone: deleted, renamed or merged.
    pub gone: Option<String>,
    /// The date of that version.
    pub gone_date: Option<String>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
}

/// The dates of every term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Dates {
    /// In the order of their IRIs.
    pub terms: Vec<TermDates>,
}

impl History<'_> {
    /// Every term, with when it was created, last changed and obsoleted. An IRI that several terms
    /// have had is listed once, for the last of them.
    pub fn dates(&self, window: &Window) -> Result<Dates> {
        let (from, to) = self.places(window)?;
        let entries = self.catalog()?.iter().filter(|entry| !entry.term.is_ontology());
        let (languages, mut terms) = (&window.languages, Vec::new());
        for entry in entries {
            if !may_have_come_again(&entry.term) {
                terms.extend(self.dates_of(&entry.term, entry, from, to, languages));
                continue;
            }
            let found = Resolved::new(entry.term.iri(), entry.term.clone());
            let Followed { life, others, .. } = self.follow(found, to, languages)?;
            let dates = self.dates_of(&life.term, entry, from, to, languages);
            terms.extend(dates.map(|dates| TermDates { other_lifetimes: others, ..dates }));
        }
        terms.sort_by(|a, b| a.resource.cmp(&b.resource));
        Ok(Dates { terms })
    }

    /// None if the term is in no version from `from` to `to`.
    fn dates_of(
        &self,
        term: &Term,
        entry: &CatalogTerm,
        from: Place,
        to: Place,
        languages: &[String],
    ) -> Option<TermDates> {
        let mut spans = term.spans();
        spans.retain(|span| span.start <= to && span.end > from);
        let created = spans.first()?.start;
        let gone = Some(spans.last()?.end).filter(|&end| end <= to);

        let after_creation = created.max(from) + 1..=to;
        let touched = entry.touched.iter().map(|&(version, _)| version);
        let changed = touched.filter(|version| after_creation.contains(version)).max();

        let latest_first = term.states.iter().rev().map(|(_, state)| state);
        let present = latest_first.filter(|state| state.version <= to && !state.gone);
        let obsoleted =
            present.take_while(|state| state.obsolete).last().map(|state| state.version);

        // What happened before the window is dated to its start.
        let version = |index: Place| &self.stored()[index.max(from)].version;
        let label = |index: Place| version(index).label.clone();
        let date = |index: Place| version(index).date.clone();
        Some(TermDates {
            resource: term.iri_at(to).to_owned(),
            label: term.label(to, languages).map(str::to_owned),
            baseline: created <= from,
            created: label(created),
            created_date: date(created),
            changed: changed.map(label),
            changed_date: changed.and_then(date),
            obsoleted: obsoleted.map(label),
            obsoleted_date: obsoleted.and_then(date),
            gone: gone.map(label),
            gone_date: gone.and_then(date),
            other_lifetimes: Vec::new(),
        })
    }
}
