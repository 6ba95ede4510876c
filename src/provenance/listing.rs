//! The changes between two versions, filtered and paged.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Filter, Window};
use crate::change::{Change, Position, Severity};
use crate::error::{Error, Result};
use crate::store::{History, Key, Stored};

/// Which changes to list. An empty list lets everything pass.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ChangeQuery {
    /// Names of types or families.
    pub types: Vec<String>,
    /// Severities.
    pub severities: Vec<Severity>,
    /// Beginnings of IRIs, or prefixes.
    pub namespaces: Vec<String>,
    /// Terms, by any of their names.
    pub resources: Vec<String>,
    /// Modules.
    pub modules: Vec<String>,
    /// Where to go on from: the `next` of the page before.
    pub cursor: Option<String>,
    /// The most to give.
    pub limit: Option<usize>,
}

/// A page of changes.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Changes {
    /// How many there are on all pages.
    pub total: usize,
    /// Those on this page, step by step.
    pub changes: Vec<Change>,
    /// The cursor of the next page, if there is one.
    pub next: Option<String>,
}

impl History<'_> {
    /// The changes of the steps in a window.
    pub fn changes(&self, window: &Window, query: &ChangeQuery) -> Result<Changes> {
        let (from, to) = self.places(window)?;
        let filter = Filter::new(query, self)?;
        // Type and severity are known for each run, so only the other filters need changes to be read.
        let mut places = Vec::new();
        for (run, own) in self.stored()[from + 1..=to].iter().flat_map(Stored::runs) {
            if filter.resources.is_none()
                && filter.passes_kind(&run.type_name, &run.family, run.severity)
            {
                places.extend(own);
            }
        }
        if !filter.namespaces.is_empty() || !filter.modules.is_empty() {
            places = self
                .changes_at(&places)?
                .iter()
                .filter(|change| filter.passes(change))
                .map(|change| change.place)
                .collect();
        }
        for iri in filter.resources.iter().flatten() {
            let own = self
                .changes_with(Key::About, iri)?
                .into_iter()
                .filter(|change| change.is_between(from, to) && filter.passes(change));
            places.extend(own.map(|change| change.place));
        }
        places.sort_unstable();
        places.dedup();

        let mut page = Changes::page(&places, query, |page| self.changes_at(page))?;
        self.translate(&mut page.changes, &window.languages);
        Ok(page)
    }
}

impl Changes {
    /// The page that a query asks for, of the changes at some sorted places.
    pub(crate) fn page(
        places: &[Position],
        query: &ChangeQuery,
        read: impl FnOnce(&[Position]) -> Result<Vec<Change>>,
    ) -> Result<Self> {
        let cursor = query.cursor.as_deref().map(parse_cursor).transpose()?.unwrap_or_default();
        let rest = &places[places.partition_point(|&place| place < cursor)..];
        let (page, later) = rest.split_at(query.limit.unwrap_or(usize::MAX).min(rest.len()));
        let next = later.first().map(|Position { version, index }| format!("{version}.{index}"));
        Ok(Self { total: places.len(), changes: read(page)?, next })
    }
}

fn parse_cursor(cursor: &str) -> Result<Position> {
    let numbers = cursor.split_once('.').and_then(|(version, index)| {
        Some(Position { version: version.parse().ok()?, index: index.parse().ok()? })
    });
    numbers.ok_or_else(|| {
        Error::input(format!("\"{cursor}\" is not a cursor; use the `next` of the page before"))
    })
}
