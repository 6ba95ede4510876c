//! Counts by step, type and severity, and the terms that changed most.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Window;
use super::lifetime::may_have_come_again;
use crate::change::{Place, Summary};
use crate::error::Result;
use crate::store::{CatalogTerm, History};

/// The counts of one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct StepStatistics {
    /// The version before it.
    pub from: String,
    /// The version after it.
    pub to: String,
    /// The date of the version after it.
    pub date: Option<String>,
    /// Its changes.
    #[serde(flatten)]
    pub summary: Summary,
}

/// A term, and how often it changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TermCount {
    /// Its latest IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The number of changes about it, less the cosmetic ones.
    pub changes: usize,
}

/// The counts of some steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Statistics {
    /// Of all of them together.
    pub summary: Summary,
    /// Of each.
    pub steps: Vec<StepStatistics>,
    /// The terms that changed most.
    pub most_changed: Vec<TermCount>,
}

impl History<'_> {
    /// Counts by step, type and severity, and the `top` most changed terms.
    pub fn statistics(&self, window: &Window, top: usize) -> Result<Statistics> {
        let (from, to) = self.places(window)?;
        let (mut summary, mut steps) = (Summary::default(), Vec::new());
        for stored in self.steps(from, to) {
            stored.add_to(&mut summary);
            let (from, to) =
                (self.label(stored.place - 1).to_owned(), stored.version.label.clone());
            steps.push(StepStatistics {
                from,
                to,
                date: stored.version.date.clone(),
                summary: stored.summary(),
            });
        }
        Ok(Statistics { summary, steps, most_changed: self.most_changed(window, top)? })
    }

    /// An IRI that several terms have had stands for the one at the end of the window.
    fn most_changed(&self, window: &Window, top: usize) -> Result<Vec<TermCount>> {
        let (from, to) = self.places(window)?;
        // The catalog is costly to load, so it is left alone if no term is wanted.
        let Some(last_rank) = top.checked_sub(1) else { return Ok(Vec::new()) };
        let count = |entry: &CatalogTerm, is_counted: &dyn Fn(Place) -> bool| -> usize {
            let in_window = entry.touched.iter().filter(|(at, _)| (from + 1..=to).contains(at));
            in_window.filter(|&&(at, _)| is_counted(at)).map(|(_, count)| count).sum()
        };
        let entries = self.catalog()?.iter().filter(|entry| !entry.term.is_ontology());
        let mut by_iri = Vec::from_iter(entries.map(|entry| (count(entry, &|_| true), entry)));
        by_iri.sort_by_key(|&(changes, _)| Reverse(changes));

        let mut most: Vec<TermCount> = Vec::new();
        for (mut changes, entry @ CatalogTerm { term, .. }) in by_iri {
            // A term has no more changes than its IRI, so none of the rest can be among the top.
            if changes <= most.get(last_rank).map_or(0, |last| last.changes) {
                break;
            }
            if may_have_come_again(term) {
                let life = self.life_where(term.iri(), |life| life.covers(to))?;
                changes = count(entry, &|version| life.covers(version));
            }
            let label = term.label(to, &window.languages).map(str::to_owned);
            let rank = most.partition_point(|other| other.changes >= changes);
            most.insert(rank, TermCount { resource: term.iri().to_owned(), label, changes });
        }
        most.truncate(top);
        most.retain(|term| term.changes > 0);
        Ok(most)
    }
}
