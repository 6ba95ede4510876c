//! A whole history at a glance: how much changed when, who changed it, and where.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;

use crate::change::{Place, Severity};
use crate::error::Result;
use crate::graph::{Id, iri};
use crate::model::{Model, Role};
use crate::store::{History, Stored};

/// A history with more steps is cut into months, quarters or years.
const MAX_PERIODS: usize = 72;
/// A branch that has more than this share of the changes is replaced by its children.
const LARGEST_BRANCH: f64 = 0.4;
const MAX_DESCENTS: usize = 12;

/// Some consecutive steps, or a stretch of time with none.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Period {
    /// A version, a month, a quarter or a year.
    pub(crate) name: String,
    /// The version before its first step.
    pub(crate) from: String,
    /// The version after its last step. It is `from` if there is no step.
    pub(crate) to: String,
    pub(crate) by_severity: BTreeMap<Severity, usize>,
    /// The number of terms in use at its end.
    pub(crate) terms: usize,
    /// The tags that it ends in or holds.
    pub(crate) releases: Vec<String>,
    /// The positions of `from` and `to`.
    #[serde(skip)]
    pub(crate) places: (Place, Place),
}

/// A person or a branch of the hierarchy, and how many changes are theirs.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Share {
    pub(crate) name: String,
    /// The class at the top of a branch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) resource: Option<String>,
    /// Cosmetic changes are not counted.
    pub(crate) changes: usize,
}

impl History<'_> {
    /// The steps between two versions, in few enough periods to draw.
    pub(crate) fn periods(&self, from: Place, to: Place) -> Result<Vec<Period>> {
        let (steps, terms) = (self.steps(from, to), self.terms_in_use()?);
        let mut before = from;
        let period = |(name, count): (String, usize)| {
            let places = (before, before + count);
            let own = self.steps(places.0, places.1);
            before = places.1;
            let mut by_severity = BTreeMap::new();
            for run in own.iter().flat_map(|stored| &stored.runs) {
                *by_severity.entry(run.severity).or_default() += run.count;
            }
            let releases =
                own.iter().filter_map(|stored| self.version_view().release_at(stored.place));
            Period {
                name,
                from: self.label(places.0).to_owned(),
                to: self.label(places.1).to_owned(),
                by_severity,
                terms: terms[places.1.index()],
                releases: releases.map(str::to_owned).collect(),
                places,
            }
        };
        Ok(by_calendar(steps).unwrap_or_else(|| by_count(steps)).into_iter().map(period).collect())
    }

    /// For each version, how many terms it has that are not obsolete.
    fn terms_in_use(&self) -> Result<Vec<usize>> {
        let mut differences = vec![0isize; self.stored().len()];
        for term in
            self.catalog()?.iter().map(|entry| &entry.term).filter(|term| !term.is_ontology())
        {
            let mut was_live = false;
            for (_, state) in &term.states {
                let is_live = !state.gone && !state.obsolete;
                differences[state.version.index()] += isize::from(is_live) - isize::from(was_live);
                was_live = is_live;
            }
        }
        let sums = differences.into_iter().scan(0isize, |sum, difference| {
            *sum += difference;
            Some(sum.unsigned_abs())
        });
        Ok(sums.collect())
    }

    /// Who made the changes between two versions, the busiest first.
    pub(crate) fn contributors(&self, from: Place, to: Place) -> Result<Vec<Share>> {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for stored in self.steps(from, to) {
            // Only the changes of a merge have to be read, since any other has its version's
            // author.
            if !stored.branch.is_empty() {
                let changes = self.step_changes(stored.place).collect::<Result<Vec<_>>>()?;
                let counted = changes.into_iter().filter(|one| one.severity != Severity::Cosmetic);
                for author in counted.flat_map(|change| change.authors) {
                    *counts.entry(author).or_default() += 1;
                }
                continue;
            }
            let runs = stored.runs.iter().filter(|run| run.severity != Severity::Cosmetic);
            let count: usize = runs.map(|run| run.count).sum();
            for author in stored.version.author.iter().chain(&stored.version.co_authors) {
                *counts.entry(author.clone()).or_default() += count;
            }
        }
        let share = |(name, changes)| Share { name, resource: None, changes };
        Ok(ranked(counts.into_iter().map(share).collect()))
    }

    /// The branches of the latest class hierarchy, by the changes to their terms between two
    /// versions. A term with several parents counts in each of its branches.
    pub(crate) fn busiest_branches(
        &self,
        from: Place,
        to: Place,
        languages: &[String],
    ) -> Result<Vec<Share>> {
        if !self.stored()[self.last()].has_content() {
            return Ok(Vec::new());
        }
        let model = self.model(self.last())?;
        let changed = self.changes_by_class(&model, from + 1..=to)?;
        let hierarchy = model.hierarchy();
        let total = |top: Id| -> usize {
            hierarchy.descendants(top).chain([top]).filter_map(|id| changed.get(&id)).sum()
        };
        let has_children = |id: &Id| hierarchy.children(*id).next().is_some();
        let is_root = |id: &Id| hierarchy.parents(*id).next().is_none();
        let roots = model.terms().iris().filter(is_root).filter(has_children);
        let mut branches: BTreeMap<Id, usize> = roots.map(|root| (root, total(root))).collect();
        let most = LARGEST_BRANCH * changed.values().sum::<usize>() as f64;
        for _ in 0..MAX_DESCENTS {
            let divisible = |id: Id| hierarchy.children(id).any(|child| has_children(&child));
            let large = branches.iter().find(|&(&id, &count)| count as f64 > most && divisible(id));
            let Some((&top, _)) = large else { break };
            branches.remove(&top);
            branches.extend(hierarchy.children(top).map(|child| (child, total(child))));
        }
        let share = |(id, changes): (Id, usize)| {
            let resource = model.terms().iri(id);
            let label = crate::model::lexicon::label(&model.graph, id, languages);
            let name = label.unwrap_or_else(|| iri::short_name(resource)).into_owned();
            Share { name, resource: Some(resource.to_owned()), changes }
        };
        Ok(ranked(branches.into_iter().map(share).collect()))
    }

    fn changes_by_class(
        &self,
        model: &Model,
        steps: RangeInclusive<Place>,
    ) -> Result<HashMap<Id, usize>> {
        let mut changed = HashMap::default();
        for entry in self.catalog()? {
            let own = entry.touched.iter().filter(|(version, _)| steps.contains(version));
            let count: usize = own.map(|(_, count)| count).sum();
            let class = (count > 0).then(|| model.find(entry.term.iri())).flatten();
            changed
                .extend(class.filter(|&id| model.roles(id).is(Role::Class)).map(|id| (id, count)));
        }
        Ok(changed)
    }
}

fn ranked(mut shares: Vec<Share>) -> Vec<Share> {
    shares.retain(|share| share.changes > 0);
    shares.sort_by_key(|share| Reverse(share.changes));
    shares
}

/// The name of each period, and its number of steps.
type Periods = Vec<(String, usize)>;

fn by_count(steps: &[Stored]) -> Periods {
    let chunks = steps.chunks(steps.len().div_ceil(MAX_PERIODS).max(1));
    chunks.map(|chunk| (chunk[chunk.len() - 1].version.label.clone(), chunk.len())).collect()
}

/// None if the steps are few, if one has no date, or if all are within a few months.
fn by_calendar(steps: &[Stored]) -> Option<Periods> {
    let month = |stored: &Stored| {
        let date = stored.version.date.as_deref()?;
        let [year, month] =
            [date.get(..4)?, date.get(5..7)?].map(|digits| digits.parse::<usize>().ok());
        Some(12 * year? + month?.checked_sub(1)?)
    };
    let mut months: Vec<usize> = steps.iter().map(month).collect::<Option<_>>()?;
    // A rebased commit keeps its early date, and counts with the one before it.
    for index in 1..months.len() {
        months[index] = months[index].max(months[index - 1]);
    }
    let (first, last) = (*months.first()?, *months.last()?);
    if steps.len() <= MAX_PERIODS || last - first < 6 {
        return None;
    }
    let size = [1, 3, 12].into_iter().find(|size| last / size - first / size < MAX_PERIODS)?;
    let period = |index: usize| {
        let (year, month) = (index * size / 12, index * size % 12);
        let name = match size {
            1 => format!("{year}-{:02}", month + 1),
            3 => format!("{year} Q{}", month / 3 + 1),
            _ => year.to_string(),
        };
        (name, months.iter().filter(|&&month| month / size == index).count())
    };
    Some((first / size..=last / size).map(period).collect())
}
