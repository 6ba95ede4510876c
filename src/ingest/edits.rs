//! Editing what is stored: adding notes, and taking versions out.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Redetected;
use crate::change::{Note, Place, Summary};
use crate::error::{Error, Result};
use crate::store::{Edit, Store};

const MAX_NOTE_BYTES: usize = 20_000;
const MAX_AUTHOR_BYTES: usize = 200;

/// What an edit did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Edited {
    /// The name of the history.
    pub history: String,
    /// Its revision afterwards.
    pub revision: String,
    /// What was done, in a sentence.
    pub message: String,
    /// The counts of a step that was derived again.
    pub summary: Option<Summary>,
    /// What changed, if the whole history was derived again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub redetected: Option<Redetected>,
}

impl Edited {
    pub(super) fn commit(edit: Edit<'_>, message: String) -> Result<Self> {
        let history = edit.name().to_owned();
        Ok(Self { history, revision: edit.commit()?, message, summary: None, redetected: None })
    }
}

impl Store {
    /// Starts an edit of a history that must exist.
    pub(super) fn edit_existing(&self, name: &str, revision: Option<&str>) -> Result<Edit<'_>> {
        self.history(name)?;
        let edit = self.edit(name, revision)?;
        // It may have been deleted while this edit waited for its turn.
        self.history(name)?;
        Ok(edit)
    }

    /// Attaches a note, such as a rationale, to a change.
    pub fn add_note(
        &self,
        name: &str,
        change: &str,
        text: &str,
        author: Option<&str>,
        revision: Option<&str>,
    ) -> Result<Edited> {
        let author = author.filter(|author| !author.is_empty());
        if text.trim().is_empty()
            || text.len() > MAX_NOTE_BYTES
            || author.is_some_and(|author| author.len() > MAX_AUTHOR_BYTES)
        {
            return Err(Error::input(
                "a note needs some text, of at most 20,000 bytes, and its author's name at most 200",
            ));
        }
        let mut edit = self.edit_existing(name, revision)?;
        let change = edit.history().change(change)?;
        let date = chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true);
        let note = Note { text: text.to_owned(), author: author.map(str::to_owned), date };
        edit.add_note(&change, note);
        Edited::commit(edit, format!("Added a note to {}.", change.id))
    }

    /// Takes out the last version, which must be the one named, and its step.
    pub fn drop_version(
        &self,
        name: &str,
        version: &str,
        revision: Option<&str>,
    ) -> Result<Edited> {
        let mut edit = self.edit_existing(name, revision)?;
        let history = edit.history();
        if history.place(version)? != history.last() {
            return Err(Error::Conflict(format!(
                "only the last version can be dropped, and that is {}",
                history.label(history.last())
            )));
        }
        edit.truncate(history.last());
        Edited::commit(edit, format!("Dropped version {version}."))
    }

    /// Takes out the versions after the first `kept`, and says whether it did. It does not if that
    /// would lose a note, a hint or a correction.
    pub(crate) fn rewind(&self, name: &str, kept: usize) -> Result<bool> {
        let mut edit = self.edit_existing(name, None)?;
        let history = edit.history();
        let has_hints = history.stored().iter().skip(kept).any(|stored| !stored.hints.is_empty());
        let has_notes =
            history.change_view().noted()?.iter().any(|one| one.place.version.index() >= kept);
        if has_hints || has_notes {
            return Ok(false);
        }
        edit.truncate(Place::new(kept.min(history.stored().len())));
        edit.commit().map(|_| true)
    }

    /// Takes out a whole history, even one that is damaged.
    pub fn delete(&self, name: &str, revision: Option<&str>) -> Result<Edited> {
        // A history that has lost its journal has no revision, and cannot be edited.
        let mut edit = if revision.is_none() && self.delete_if_lost(name)? {
            self.edit(name, None)?
        } else {
            self.edit_existing(name, revision)?
        };
        edit.truncate(Place::FIRST);
        Edited::commit(edit, format!("Deleted the history {name}."))
    }
}
