//! When each term came, last changed and went.

use serde::Serialize;
use utoipa::ToSchema;

use super::Window;
use crate::error::Result;
use crate::store::{Entry, History};

/// The versions in which a term was created, last changed and obsoleted, with their dates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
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
}

/// The dates of every term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Dates {
    /// In the order of their IRIs.
    pub terms: Vec<TermDates>,
}

impl History<'_> {
    /// Every term, with when it was created, last changed and obsoleted.
    pub fn dates(&self, window: &Window) -> Result<Dates> {
        let (from, to) = self.places(window)?;
        let version =
            |place: Option<usize>| place.map(|place| &self.stored()[place.max(from)].version);
        let label = |place| version(place).map(|version| version.label.clone());
        let date = |place| version(place).and_then(|version| version.date.clone());
        let dates = |Entry { term, touched, .. }: &Entry| {
            let spans: Vec<_> = term
                .spans()
                .into_iter()
                .filter(|span| span.start <= to && span.end > from)
                .collect();
            let (created, gone) = (
                spans.first().filter(|_| !term.is_ontology())?.start,
                spans.last().map(|span| span.end).filter(|&end| end <= to),
            );
            let changed = touched
                .iter()
                .map(|&(version, _)| version)
                .filter(|version| (created.max(from) + 1..=to).contains(version))
                .max();
            let standing = term
                .states
                .iter()
                .rev()
                .map(|(_, state)| state)
                .filter(|state| state.version <= to && !state.gone);
            let obsoleted =
                standing.take_while(|state| state.obsolete).last().map(|state| state.version);
            Some(TermDates {
                resource: term.iri_at(to).to_owned(),
                label: term.label(to, &window.languages).map(str::to_owned),
                baseline: created <= from,
                created: label(Some(created))?,
                created_date: date(Some(created)),
                changed: label(changed),
                changed_date: date(changed),
                obsoleted: label(obsoleted),
                obsoleted_date: date(obsoleted),
                gone: label(gone),
                gone_date: date(gone),
            })
        };
        let mut terms: Vec<TermDates> = self.catalog()?.iter().filter_map(dates).collect();
        terms.sort_by(|a, b| a.resource.cmp(&b.resource));
        Ok(Dates { terms })
    }
}
