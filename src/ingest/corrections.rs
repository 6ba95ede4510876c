//! Corrections: the user overrules detection in one stored step.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Edited, derive};
use crate::change::{Change, Place};
use crate::changelog::Hint;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::prose;
use crate::store::{History, Store};

/// A person's word on which terms of a step succeed which.
///
/// One source and one target are a rename, several sources a merge, and several targets a split.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Correction {
    /// Terms of the version before, by any of their names.
    pub sources: Vec<String>,
    /// Terms of the version after.
    pub targets: Vec<String>,
    /// Whether it says that they do not succeed one another.
    #[serde(default)]
    pub reject: bool,
}

impl Store {
    /// Derives the step that led to `version` again, with one more correction. Earlier ones stay,
    /// as do the notes on changes that it leaves alone.
    ///
    /// If `revision` is given, the history must still be at it. A correction that overturns an
    /// earlier one needs it.
    pub fn correct(
        &self,
        name: &str,
        version: &str,
        correction: &Correction,
        revision: Option<&str>,
    ) -> Result<Edited> {
        let mut edit = self.edit_existing(name, revision)?;
        let history = edit.history();
        let place = history.place(version)?;
        if place == Place::FIRST {
            return Err(Error::input(format!(
                "{version} is the first version, so no step leads to it"
            )));
        }
        let (old, new) = (history.model(place - 1)?, history.model(place)?);
        let new_hints = correction.hints(&history, place)?;
        let mut hints = stored_hints(&history, place);
        history.check_reads()?;
        if revision.is_none() {
            refuse_overturning(&history, &hints, &new_hints)?;
        }
        hints.retain(|earlier| !is_overturned(earlier, &new_hints) && !new_hints.contains(earlier));
        let first_new = hints.len();
        hints.extend(new_hints.iter().cloned());

        let (diff, options) = derive::compare_again(
            &history,
            place,
            [&old.graph, &new.graph],
            hints.clone(),
            history.stored()[place].conventions.clone(),
        )?;
        for (index, hint) in (first_new..).zip(&new_hints) {
            if !diff.hints_used.contains(&index) {
                return Err(does_not_fit(hint));
            }
        }
        let (from, to) = (history.label(place - 1), history.label(place));
        let mut message = format!("Derived the step from {from} to {to} again.");
        let hidden = hidden_notes(&history, place, &diff.changes)?;
        if hidden > 0 {
            let notes = prose::counted(hidden, "note");
            message += &format!(
                " This hides {notes} on changes that it no longer has, until those come back."
            );
        }
        let summary = diff.summary();
        let derived = derive::of_diff(diff, &options, history.branch(place)?);
        edit.replace_step(place, derived.keeping_hints(&hints))?;
        Ok(Edited { summary: Some(summary), ..Edited::commit(edit, message)? })
    }
}

impl Correction {
    /// A hint for each pair of a source and a target, in the step that led to `place`.
    fn hints(&self, history: &History<'_>, place: Place) -> Result<Vec<Hint>> {
        let Self { sources, targets, reject } = self;
        if sources.is_empty() || targets.is_empty() || (sources.len() > 1 && targets.len() > 1) {
            return Err(Error::input(
                "a correction needs one source and one or more targets, or several sources and \
                 one target",
            ));
        }
        let iris = |names: &[String], place: Place| -> Result<Vec<String>> {
            names.iter().map(|name| iri_at(history, name, place)).collect()
        };
        let (sources, targets) = (iris(sources, place - 1)?, iris(targets, place)?);
        let mut hints = Vec::new();
        for old in &sources {
            for new in &targets {
                let (old, new) = (old.clone(), new.clone());
                hints.push(Hint { old, new, forbidden: *reject, line: None });
            }
        }
        Ok(hints)
    }
}

/// The IRI that a term, called by any of its names, has in one version.
fn iri_at(history: &History<'_>, name: &str, place: Place) -> Result<String> {
    Ok(history.resolved(name)?.term.iri_at(place).to_owned())
}

/// The hints of a stored step, with IRIs in place of names so that they can be compared.
fn stored_hints(history: &History<'_>, place: Place) -> Vec<Hint> {
    let with_iris = |hint: Hint| Hint {
        old: iri_at(history, &hint.old, place - 1).unwrap_or(hint.old),
        new: iri_at(history, &hint.new, place).unwrap_or(hint.new),
        ..hint
    };
    history.stored()[place].hints.iter().cloned().map(with_iris).collect()
}

/// Whether a new hint says the opposite of an earlier one, or gives its source another successor.
fn is_overturned(earlier: &Hint, new_hints: &[Hint]) -> bool {
    let contradicts = |hint: &Hint| {
        let are_both_matches = !hint.forbidden && !earlier.forbidden;
        hint.old == earlier.old && (hint.new == earlier.new || are_both_matches)
    };
    !new_hints.contains(earlier) && new_hints.iter().any(contradicts)
}

fn refuse_overturning(history: &History<'_>, stored: &[Hint], new_hints: &[Hint]) -> Result<()> {
    let Some(earlier) = stored.iter().find(|earlier| is_overturned(earlier, new_hints)) else {
        return Ok(());
    };
    let (old, new) = (iri::short_name(&earlier.old), iri::short_name(&earlier.new));
    let verdict = if earlier.forbidden { "rejected" } else { "confirmed" };
    Err(Error::Conflict(format!(
        "{old} → {new} has been {verdict}; to overturn that, repeat this with --revision {} or \
         If-Match",
        history.revision()
    )))
}

fn does_not_fit(hint: &Hint) -> Error {
    let (old, new) = (iri::short_name(&hint.old), iri::short_name(&hint.new));
    Error::input(format!(
        "{old} → {new} does not fit this step: {old} must go or become obsolete in it, and {new} \
         must be there afterwards. What a log says cannot be corrected"
    ))
}

/// The number of notes on those changes of a stored step that are not among its `new` changes.
fn hidden_notes(history: &History<'_>, place: Place, new: &[Change]) -> Result<usize> {
    let mut noted = history.change_view().noted()?;
    noted.retain(|old| old.place.version == place && new.iter().all(|change| change.id != old.id));
    Ok(noted.iter().map(|change| change.notes.len()).sum())
}
