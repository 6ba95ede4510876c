//! Mending a damaged version, when the input that it came from is ingested again.

use super::{IngestOptions, derive, logged_step};
use crate::change::Place;
use crate::changelog::{Hints, Log};
use crate::detect::Diff;
use crate::error::{Error, Problem, Result};
use crate::graph::Graph;
use crate::store::{Branch, Derived, Edit, Mended};

/// What was given again for a stored version.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    /// Its content, which has the stored hash. None if the version is known only from a log.
    pub(super) graph: Option<&'a Graph>,
    pub(super) log: Option<&'a Log>,
}

/// Mends a version if it is damaged, and then gives a warning that says so.
pub(super) fn if_damaged(
    edit: &mut Edit<'_>,
    place: Place,
    given: Given<'_>,
    options: &IngestOptions<'_>,
) -> Result<Option<Problem>> {
    if !edit.is_damaged(place)? {
        return Ok(None);
    }
    let stored = &edit.versions()[place];
    let label = stored.version.label.clone();
    let outcome = if stored.has_content() && given.graph.is_none() {
        "is damaged; to mend it, ingest its file too"
    } else if options.dry_run {
        "is damaged, and would be mended"
    } else {
        match edit.mend(place, given.graph, |edit| derive_again(edit, place, given))? {
            Mended::Restored => "was damaged, and has been mended",
            Mended::Replaced => {
                "was damaged, and its step has been derived again; its changes may differ from \
                 those that were lost"
            }
        }
    };
    Ok(Some(Problem::new(format!("version {label} {outcome}"))))
}

/// Derives a stored step again, with the hints and corrections that it had.
fn derive_again(edit: &Edit<'_>, place: Place, given: Given<'_>) -> Result<Derived> {
    let (earlier, stored) = (&edit.versions()[..place.index()], &edit.versions()[place]);
    let Some(previous) = earlier.last() else {
        return Ok(given
            .graph
            .map(|graph| derive::first_version(graph, stored.conventions.clone()))
            .unwrap_or_default());
    };
    let label = &stored.version.label;
    let log = log_of(edit, place, given.log)?;
    match (given.graph, log) {
        (Some(new), log) if previous.has_content() => {
            let hints = Hints { pairs: stored.hints.clone(), ..Hints::default() };
            let options = derive::diff_options(earlier, label, new, log.as_ref(), Some(hints));
            let options = options.with_conventions(stored.conventions.clone());
            let diff = Diff::in_history(&edit.graph(previous.place)?, new, &options)?;
            Ok(derive::of_diff(diff, &options, branch_of(edit, place)?)
                .keeping_hints(&stored.hints))
        }
        (graph, Some(log)) => {
            let from = &previous.version.label;
            let before = logged_step::Before::place(edit, place);
            logged_step::derive(&before, &log.for_step(from, label), from, label, graph)
        }
        (_, None) => Err(needs_log(label)),
    }
}

/// The branch of a version. If what its commits did is lost, each change names all their authors.
fn branch_of(edit: &Edit<'_>, place: Place) -> Result<Branch> {
    if !edit.has_lost_contributions(place)? {
        return edit.preview().branch(place);
    }
    Ok(Branch { commits: edit.versions()[place].branch.clone(), contributions: Vec::new() })
}

/// The log that was kept with a step, or else the one that is `given`.
fn log_of(edit: &Edit<'_>, place: Place, given: Option<&Log>) -> Result<Option<Log>> {
    if !edit.has_lost_log(place)? {
        let kept =
            edit.history().version_view().kept_log(place)?.map(derive::read_log).transpose()?;
        return Ok(kept.or_else(|| given.cloned()));
    }
    given.cloned().map(Some).ok_or_else(|| needs_log(&edit.versions()[place].version.label))
}

fn needs_log(label: &str) -> Error {
    Error::Conflict(format!(
        "version {label} is damaged, and its step came with a log; give that log too"
    ))
}
