//! Counts by step, type and severity, and the terms that changed most.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Window;
use crate::change::Summary;
use crate::error::Result;
use crate::store::{Entry, History, Term};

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
        for stored in &self.stored()[from + 1..=to] {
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
        // The catalog is costly to load, so it is left alone if no term is wanted.
        let entries = if top == 0 { &[] } else { self.catalog()? };
        let mut counts: Vec<(usize, &Term)> = Vec::new();
        for Entry { term, touched, .. } in entries.iter().filter(|entry| !entry.term.is_ontology())
        {
            let in_window = touched.iter().filter(|(version, _)| (from + 1..=to).contains(version));
            let count = in_window.map(|(_, count)| count).sum();
            if count > 0 {
                counts.push((count, term));
            }
        }
        counts.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let most_changed = counts.into_iter().take(top).map(|(changes, term)| TermCount {
            resource: term.iri().to_owned(),
            label: term.label(to, &window.languages).map(str::to_owned),
            changes,
        });
        Ok(Statistics { summary, steps, most_changed: most_changed.collect() })
    }
}
