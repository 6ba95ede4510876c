//! Putting a version before a stored one, which splits that one's step in two.

use super::derive;
use super::notes::{self, ChangesOf};
use crate::change::Place;
use crate::changelog::Hint;
use crate::error::{Error, Problem, Result};
use crate::graph::Graph;
use crate::prose;
use crate::store::{Branch, Edit, History};

/// The version that a new one is put before, as it was until then.
pub(super) struct Successor<'a> {
    history: History<'a>,
    place: Place,
    graph: Graph,
}

impl<'a> Successor<'a> {
    /// Fails if the step that leads to `place` cannot be split.
    pub(super) fn at(edit: &Edit<'a>, place: Place) -> Result<Self> {
        let stored = &edit.versions()[place];
        let label = &stored.version.label;
        let obstacle = if stored.has_log() || !stored.has_content() {
            Some("it came with a log, which would no longer fit; ingest all under a new name")
        } else {
            stored.is_rereading().then_some("it is the version before it, read again")
        };
        if let Some(obstacle) = obstacle {
            return Err(Error::Conflict(format!(
                "nothing can go before {label}, since {obstacle}"
            )));
        }
        Ok(Self { history: edit.preview(), place, graph: edit.graph(place)? })
    }

    /// The hints and corrections of its step. Each may apply to either half.
    pub(super) fn hints(&self) -> &[Hint] {
        &self.history.stored()[self.place].hints
    }

    /// Derives its step again, from the version that has now taken its place, and moves the notes
    /// of the old step. Gives a warning if some of those have no change to go to.
    pub(super) fn follow(self, edit: &mut Edit<'_>, inserted: &Graph) -> Result<Option<Problem>> {
        let (after, place) = (edit.preview(), self.place + 1);
        let conventions = after.stored()[place].conventions.clone();
        let graphs = [inserted, &self.graph];
        let (diff, options) =
            derive::compare_again(&after, place, graphs, self.hints().to_vec(), conventions)?;
        let derived = derive::of_diff(diff, &options, self.later_commits(&after)?);
        edit.replace_step(place, derived.keeping_hints(self.hints()))?;

        let after = edit.preview();
        let old = self.history.step_changes(self.place).collect::<Result<_>>()?;
        let halves = after.step_changes(self.place).chain(after.step_changes(place));
        let removed = ChangesOf { history: &self.history, changes: old };
        let candidates = ChangesOf { history: &after, changes: halves.collect::<Result<_>>()? };
        let hidden = notes::carry_over(edit, removed, candidates)?.hidden;
        let (notes, label) = (prose::counted(hidden, "note"), after.label(place));
        let warning = format!("this hides {notes} on changes that {label} no longer has");
        Ok((hidden > 0).then(|| Problem::new(warning)))
    }

    /// Its branch, without the commits that the inserted version has.
    fn later_commits(&self, after: &History<'_>) -> Result<Branch> {
        let inserted = &after.stored()[self.place];
        let is_earlier = |id: &String| {
            inserted.version.commit.as_ref() == Some(id)
                || inserted.branch.iter().any(|commit| commit.id == *id)
        };
        let Branch { commits, contributions } = self.history.branch(self.place)?;
        let pairs = commits.into_iter().zip(contributions);
        let (commits, contributions) = pairs.filter(|(commit, _)| !is_earlier(&commit.id)).unzip();
        Ok(Branch { commits, contributions })
    }
}
