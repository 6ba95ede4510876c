//! Deriving the steps of a stored history again, with the detection of today.

use foldhash::{HashMap, HashSet};

use super::notes::{self, ChangesOf};
use super::{ChangeOutline, Edited, Redetected, RedetectedStep, derive};
use crate::change::{Change, Place};
use crate::error::Result;
use crate::graph::Graph;
use crate::store::{Edit, History, Store};

/// How to derive a history again.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RedetectOptions {
    /// The revision that the history must still be at.
    pub revision: Option<String>,
    /// Whether only to say what would change.
    pub dry_run: bool,
}

impl Store {
    /// Derives every step of a history again, with the logs, hints and corrections that it has.
    /// Either all steps are replaced or none is.
    ///
    /// ```
    /// use ontotrace::{Document, IngestOptions, Metadata, RedetectOptions, Store};
    ///
    /// let store = Store::in_memory()?;
    /// for version in ["1.1.0", "2.0.0"] {
    ///     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    ///     store.ingest("music", vec![(document, Metadata::default())], &IngestOptions::default())?;
    /// }
    /// let edited = store.redetect("music", &RedetectOptions::default())?;
    /// assert_eq!(edited.message, "Derived 1 step again, and no change differs.");
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn redetect(&self, name: &str, options: &RedetectOptions) -> Result<Edited> {
        let mut edit = self.edit_existing(name, options.revision.as_deref())?;
        let before = edit.history();
        let derived = derive_all(&mut edit)?;
        let after = edit.preview();

        let mut report = Redetected { dry_run: options.dry_run, derived, ..Redetected::default() };
        for (old, new) in before.stored().iter().zip(after.stored()) {
            if old.has_same_changes(new) {
                continue;
            }
            let old_changes: Vec<Change> = before.step_changes(old.place).collect::<Result<_>>()?;
            let new_changes: Vec<Change> = after.step_changes(new.place).collect::<Result<_>>()?;
            let difference = Difference::between(&old_changes, &new_changes);
            report.steps.extend(difference.outline(&before, old.place));
            let removed = difference.removed.into_iter().cloned().collect();
            let carried = notes::carry_over(
                &mut edit,
                ChangesOf { history: &before, changes: removed },
                ChangesOf { history: &after, changes: new_changes },
            )?;
            report.notes_moved += carried.moved;
            report.notes_hidden += carried.hidden;
        }
        let revision = if options.dry_run { before.revision() } else { edit.commit()? };
        Ok(Edited {
            history: name.to_owned(),
            revision,
            message: report.message(),
            summary: None,
            redetected: Some(report),
        })
    }
}

/// Replaces each step whose two versions are known, and gives their number.
fn derive_all(edit: &mut Edit<'_>) -> Result<usize> {
    let history = edit.history();
    // What the user last said of the ontology holds for all its versions.
    let conventions = derive::latest_conventions(history.stored());
    let mut previous: Option<Graph> = None;
    let mut derived = 0;
    for stored in history.stored() {
        let place = stored.place;
        let old = previous.take();
        if !stored.has_content() {
            continue;
        }
        let new = match &old {
            Some(old) => history.graph_view().replay(old, place - 1, place)?,
            None => history.graph_view().rebuild(place)?,
        };
        if let Some(old) = old {
            let (diff, options) = derive::compare_again(
                &history,
                place,
                [&old, &new],
                stored.hints.clone(),
                conventions.clone(),
            )?;
            let step = derive::of_diff(diff, &options, history.branch(place)?);
            edit.replace_step(place, step.keeping_hints(&stored.hints))?;
            derived += 1;
        } else if place == Place::FIRST {
            edit.replace_step(place, derive::first_version(&new, conventions.clone()))?;
        }
        previous = Some(new);
    }
    Ok(derived)
}

/// How two lists of changes differ, by their ids.
struct Difference<'a> {
    removed: Vec<&'a Change>,
    added: Vec<&'a Change>,
    revised: Vec<&'a Change>,
}

impl<'a> Difference<'a> {
    fn between(old: &'a [Change], new: &'a [Change]) -> Self {
        let old_by_id: HashMap<&str, &Change> = old.iter().map(|one| (&*one.id, one)).collect();
        let new_ids: HashSet<&str> = new.iter().map(|one| &*one.id).collect();
        let is_revised = |change: &&Change| {
            let old = old_by_id.get(&*change.id);
            old.is_some_and(|old| **old != Change { place: old.place, ..(*change).clone() })
        };
        Self {
            removed: old.iter().filter(|change| !new_ids.contains(&*change.id)).collect(),
            added: new.iter().filter(|change| !old_by_id.contains_key(&*change.id)).collect(),
            revised: new.iter().filter(is_revised).collect(),
        }
    }

    /// None if only their order differs.
    fn outline(&self, history: &History<'_>, place: Place) -> Option<RedetectedStep> {
        let outline = |change: &&Change| ChangeOutline {
            id: change.id.clone(),
            type_name: change.type_name.clone(),
            severity: change.severity,
            summary: change.summary.clone(),
        };
        let differs = self.removed.len() + self.added.len() + self.revised.len() > 0;
        differs.then(|| RedetectedStep {
            from: history.label(place - 1).to_owned(),
            to: history.label(place).to_owned(),
            removed: self.removed.iter().map(outline).collect(),
            added: self.added.iter().map(outline).collect(),
            revised: self.revised.iter().map(outline).collect(),
        })
    }
}
