//! The changes between two versions, filtered and paged.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ChangeQuery, Filter, Window};
use crate::change::{Change, InferredChange, Place, Position};
use crate::error::{Error, Result};
use crate::store::{History, Stored};

/// A page of changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Changes {
    /// How many there are on all pages.
    pub total: usize,
    /// Those on this page, step by step.
    pub changes: Vec<Change>,
    /// The cursor of the next page, if there is one.
    pub next: Option<String>,
    /// What the steps did to the hierarchy that follows, if that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inferred: Option<Vec<InferredChange>>,
    /// With that, how many axioms are wholly or partly outside OWL 2 EL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub axioms_left_out: Option<usize>,
}

impl History<'_> {
    /// The changes of the steps in a window.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let mut query = ChangeQuery::default();
    /// query.types = vec!["Rename_Class".to_owned()];
    /// assert_eq!(history.changes(&Window::default(), &query)?.total, 2);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn changes(&self, window: &Window, query: &ChangeQuery) -> Result<Changes> {
        let (from, to) = self.places(window)?;
        let filter = Filter::new(query, self)?;
        let mut positions = match &query.resources[..] {
            [] => self.positions_between(from, to, &filter)?,
            names => self.positions_about(names, from, to, &filter)?,
        };
        positions.sort_unstable();
        positions.dedup();

        let mut page = Changes::page(&positions, query, |page| self.change_view().at(page))?;
        self.translate(&mut page.changes, &window.languages);
        Ok(page)
    }

    fn positions_about(
        &self,
        names: &[String],
        from: Place,
        to: Place,
        filter: &Filter,
    ) -> Result<Vec<Position>> {
        let mut positions = Vec::new();
        let is_wanted = |change: &&Change| change.is_between(from, to) && filter.passes(change);
        for name in names {
            for life in self.lives_called(name)? {
                positions.extend(life.changes.iter().filter(is_wanted).map(|change| change.place));
            }
        }
        Ok(positions)
    }

    fn positions_between(&self, from: Place, to: Place, filter: &Filter) -> Result<Vec<Position>> {
        // The store lists the type and severity of each run of changes, so filtering by those needs
        // no change to be read.
        let mut positions = Vec::new();
        for (run, of_run) in self.steps(from, to).iter().flat_map(Stored::runs) {
            if filter.passes_kind(&run.type_name, &run.family, run.severity) {
                positions.extend(of_run);
            }
        }
        if filter.namespaces.is_empty() && filter.modules.is_empty() && filter.authors.is_empty() {
            return Ok(positions);
        }
        let changes = self.change_view().at(&positions)?;
        Ok(changes
            .iter()
            .filter(|change| filter.passes(change))
            .map(|change| change.place)
            .collect())
    }
}

impl Changes {
    /// The page that a query asks for, of the changes at some sorted positions.
    pub(crate) fn page(
        positions: &[Position],
        query: &ChangeQuery,
        read: impl FnOnce(&[Position]) -> Result<Vec<Change>>,
    ) -> Result<Self> {
        let cursor = query.cursor.as_deref().map(parse_cursor).transpose()?.unwrap_or_default();
        let rest = &positions[positions.partition_point(|&position| position < cursor)..];
        let (page, later) = rest.split_at(query.limit.unwrap_or(usize::MAX).min(rest.len()));
        let next =
            later.first().map(|Position { version, index }| format!("{}.{index}", version.index()));
        Ok(Self {
            total: positions.len(),
            changes: read(page)?,
            next,
            inferred: None,
            axioms_left_out: None,
        })
    }
}

fn parse_cursor(cursor: &str) -> Result<Position> {
    let numbers = cursor.split_once('.').and_then(|(version, index)| {
        Some(Position { version: Place::new(version.parse().ok()?), index: index.parse().ok()? })
    });
    numbers.ok_or_else(|| {
        Error::input(format!("\"{cursor}\" is not a cursor; use the `next` of the page before"))
    })
}
