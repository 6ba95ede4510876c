//! The questions that are about all terms at once: counts, dates and search.

use serde::Serialize;
use utoipa::ToSchema;

use super::{FateStatus, Window};
use crate::change::Summary;
use crate::error::Result;
use crate::graph::iri;
use crate::model::lexicon::fold;
use crate::store::{Entry, History, Stored, Term};

/// The counts of one step.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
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
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Statistics {
    /// Of all of them together.
    pub summary: Summary,
    /// Of each.
    pub steps: Vec<StepStatistics>,
    /// The terms that changed most.
    pub most_changed: Vec<TermCount>,
}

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
    pub removed: Option<String>,
    /// The date of that version.
    pub removed_date: Option<String>,
}

/// The dates of every term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Dates {
    /// In the order of their IRIs.
    pub terms: Vec<TermDates>,
}

/// A term that a search found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Hit {
    /// The history it is in.
    pub history: String,
    /// Its latest IRI.
    pub resource: String,
    /// A short form of that.
    pub name: String,
    /// Its label.
    pub label: Option<String>,
    /// The name, label or synonym that matched, from any version.
    pub matched: String,
    /// `present`, `obsolete`, or `deleted` for any term that is gone; `fate` tells what became of it.
    pub status: FateStatus,
    /// Less is a better match.
    #[serde(skip)]
    pub(crate) rank: (u8, bool, usize),
}

impl Stored {
    fn add_to(&self, summary: &mut Summary) {
        self.runs.iter().for_each(|run| summary.count(&run.type_name, &run.family, run.severity, run.count));
        summary.triples_added += self.triples_added;
        summary.triples_deleted += self.triples_deleted;
    }

    pub(crate) fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        self.add_to(&mut summary);
        summary
    }
}

impl crate::store::Store {
    /// The best matches in all histories.
    pub(crate) fn search(&self, text: &str, limit: usize, languages: &[String]) -> Result<Vec<Hit>> {
        let mut hits = Vec::new();
        for history in self.histories()? {
            hits.extend(history.search(text, limit, languages)?);
        }
        hits.sort_by_key(|hit| hit.rank);
        hits.truncate(limit);
        Ok(hits)
    }
}

impl History<'_> {
    /// Counts by step, type and severity, and the `top` most changed terms.
    pub fn statistics(&self, window: &Window, top: usize) -> Result<Statistics> {
        let (from, to) = self.places(window)?.into_inner();
        let (mut summary, mut steps) = (Summary::default(), Vec::new());
        for stored in &self.stored()[from + 1..=to] {
            stored.add_to(&mut summary);
            let (from, to) = (self.label(stored.place - 1).to_owned(), stored.version.label.clone());
            steps.push(StepStatistics { from, to, date: stored.version.date.clone(), summary: stored.summary() });
        }
        let count = |entry: &Entry| {
            entry.touched.iter().filter(|(version, _)| (from + 1..=to).contains(version)).map(|(_, count)| count).sum()
        };
        let entries = if top == 0 { &[] } else { self.catalog()? };
        let mut counts: Vec<(usize, &Term)> = entries
            .iter()
            .map(|entry| (count(entry), &entry.term))
            .filter(|&(count, term)| count > 0 && !term.is_ontology())
            .collect();
        counts.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let most_changed = counts.into_iter().take(top).map(|(changes, term)| TermCount {
            resource: term.iri().to_owned(),
            label: term.label(to, &window.languages).map(str::to_owned),
            changes,
        });
        Ok(Statistics { summary, steps, most_changed: most_changed.collect() })
    }

    /// Every term, with when it was created, last changed and obsoleted.
    pub fn dates(&self, window: &Window) -> Result<Dates> {
        let (from, to) = self.places(window)?.into_inner();
        let version = |place: Option<usize>| place.map(|place| &self.stored()[place.max(from)].version);
        let label = |place| version(place).map(|version| version.label.clone());
        let date = |place| version(place).and_then(|version| version.date.clone());
        let dates = |Entry { term, touched, .. }: &Entry| {
            let spans: Vec<_> = term.spans().into_iter().filter(|span| span.start <= to && span.end > from).collect();
            let (created, removed) = (
                spans.first().filter(|_| !term.is_ontology())?.start,
                spans.last().map(|span| span.end).filter(|&end| end <= to),
            );
            let changed = touched
                .iter()
                .map(|&(version, _)| version)
                .filter(|version| (created.max(from) + 1..=to).contains(version))
                .max();
            let standing =
                term.states.iter().rev().map(|(_, state)| state).filter(|state| state.version <= to && !state.gone);
            let obsoleted = standing.take_while(|state| state.obsolete).last().map(|state| state.version);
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
                removed: label(removed),
                removed_date: date(removed),
            })
        };
        let mut terms: Vec<TermDates> = self.catalog()?.iter().filter_map(dates).collect();
        terms.sort_by(|a, b| a.resource.cmp(&b.resource));
        Ok(Dates { terms })
    }

    /// The terms with a name, label or synonym, in any version and language, that has all the words of `text`.
    pub fn search(&self, text: &str, limit: usize, languages: &[String]) -> Result<Vec<Hit>> {
        let wanted = fold(if iri::is_absolute(text) { iri::local_name(text) } else { text });
        let words: Vec<&str> = wanted.split(' ').collect();
        let longest =
            memchr::memmem::Finder::new(words.iter().max_by_key(|word| word.len()).copied().unwrap_or_default());
        let word_start = format!(" {wanted}");
        let closeness = |name: &str| match () {
            () if name == wanted => Some(0),
            () if name.starts_with(&wanted) => Some(1),
            () if name.contains(&word_start) => Some(2),
            () => words.iter().all(|word| name.contains(word)).then_some(3),
        };
        let mut found = Vec::new();
        for Entry { term, names, .. } in
            self.catalog()?.iter().filter(|entry| !wanted.is_empty() && longest.find(entry.names.as_bytes()).is_some())
        {
            let best = names.split('\n').filter_map(|name| Some((closeness(name)?, name.len(), name))).min();
            found.extend(
                best.map(|(closeness, length, name)| ((closeness, !term.is_live(self.last()), length), name, term)),
            );
        }
        found.sort_by_key(|(rank, ..)| *rank);
        let hits = found.into_iter().take(limit).map(|(rank, name, term)| {
            let spoken = term
                .states
                .iter()
                .rev()
                .flat_map(|(_, state)| state.labels.iter().map(|(_, label)| label).chain(&state.synonyms));
            let short = iri::short_name(term.iri()).into_owned();
            Hit {
                history: self.name().to_owned(),
                resource: term.iri().to_owned(),
                label: term.label(self.last(), languages).map(str::to_owned),
                matched: spoken.into_iter().find(|spoken| fold(spoken) == name).unwrap_or(&short).clone(),
                name: short,
                status: match term.at(self.last()) {
                    Some(state) if state.gone => FateStatus::Deleted,
                    Some(state) if state.obsolete => FateStatus::Obsolete,
                    _ => FateStatus::Present,
                },
                rank,
            }
        });
        Ok(hits.collect())
    }
}
