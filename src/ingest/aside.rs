//! Keeping the notes and corrections of a history while it is made again.
//!
//! They are set aside in the edit that takes the old versions out. Each is taken up when a version
//! with its label is stored again, which may be many batches later, or in another run.

use super::notes::{self, ChangesOf};
use crate::change::Place;
use crate::changelog::Hint;
use crate::error::{Problem, Result};
use crate::prose;
use crate::store::{Edit, SetAside};

/// What has been set aside of a history, and not yet taken up.
pub(super) struct Aside(pub(super) Vec<SetAside>);

impl Aside {
    pub(super) fn of(edit: &Edit<'_>) -> Self {
        Self(
            edit.history()
                .upstream()
                .map(|upstream| upstream.set_aside.clone())
                .unwrap_or_default(),
        )
    }

    /// Takes all versions out of a history, and sets aside what people have said of them.
    pub(super) fn empty(&mut self, edit: &mut Edit<'_>) -> Result<()> {
        let history = edit.history();
        let noted = history.change_view().noted()?;
        for stored in history.stored() {
            let own = noted.iter().filter(|change| change.place.version == stored.place);
            let noted =
                notes::noted(ChangesOf { history: &history, changes: own.cloned().collect() })?;
            if !noted.is_empty() || !stored.hints.is_empty() {
                let hints = stored.hints.iter().cloned().map(Into::into).collect();
                self.0.push(SetAside { version: stored.version.label.clone(), hints, noted });
            }
        }
        edit.clear_versions();
        Ok(())
    }

    /// The hints and corrections of the step to a version.
    pub(super) fn hints(&self, label: &str) -> Vec<Hint> {
        let own = self.0.iter().filter(|aside| aside.version == label);
        own.flat_map(|aside| aside.hints.iter().cloned().map(Into::into)).collect()
    }

    /// Puts the notes of a version on its new changes. Gives a warning if some have none to go to.
    pub(super) fn take_up(&mut self, edit: &mut Edit<'_>, place: Place) -> Result<Option<Problem>> {
        let label = edit.versions()[place].version.label.clone();
        let own = self.0.extract_if(.., |aside| aside.version == label);
        let noted: Vec<_> = own.flat_map(|aside| aside.noted).collect();
        if noted.is_empty() {
            return Ok(None);
        }
        let history = edit.preview();
        let changes = history.step_changes(place).collect::<Result<_>>()?;
        let hidden = notes::rehome(edit, &noted, ChangesOf { history: &history, changes })?.hidden;
        let notes = prose::counted(hidden, "note");
        let warning = format!("this hides {notes} on changes that {label} no longer has");
        Ok((hidden > 0).then(|| Problem::new(warning)))
    }
}
