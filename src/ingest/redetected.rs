//! The report of deriving a history again.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::change::Severity;
use crate::prose;

/// What deriving a history again changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Redetected {
    /// Whether nothing was stored, since this was only a trial.
    pub dry_run: bool,
    /// The number of steps that were derived again. One that is known only from a log cannot be.
    pub derived: usize,
    /// The steps whose changes came out differently.
    pub steps: Vec<RedetectedStep>,
    /// The number of notes that went from a removed change to the one that now has its triples.
    pub notes_moved: usize,
    /// The number of notes on removed changes that nothing took the place of. They are kept, and
    /// show again if their changes come back.
    pub notes_hidden: usize,
}

/// How the changes of one step differ from those that were stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct RedetectedStep {
    /// The version before it.
    pub from: String,
    /// The version after it.
    pub to: String,
    /// The changes that it no longer has.
    pub removed: Vec<ChangeOutline>,
    /// The changes that it did not have.
    pub added: Vec<ChangeOutline>,
    /// The changes that keep their ids and differ otherwise, as in severity or wording.
    pub revised: Vec<ChangeOutline>,
}

/// A change in brief.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ChangeOutline {
    /// Its id.
    pub id: String,
    /// The name of its type.
    #[serde(rename = "type")]
    pub type_name: String,
    /// How much it matters.
    pub severity: Severity,
    /// The change in a sentence.
    pub summary: String,
}

impl Redetected {
    pub(super) fn message(&self) -> String {
        let derived = prose::counted(self.derived, "step");
        let mut message = match self.steps.len() {
            0 => format!("Derived {derived} again, and no change differs."),
            count => format!("Derived {derived} again, and the changes differ in {count}."),
        };
        if self.notes_moved > 0 {
            let notes = prose::counted(self.notes_moved, "note");
            message += &format!(" This moves {notes} to the changes that now have those triples.");
        }
        if self.notes_hidden > 0 {
            let notes = prose::counted(self.notes_hidden, "note");
            message += &format!(" This hides {notes} on changes that are gone.");
        }
        if self.dry_run {
            message += " Nothing was stored, since this was a dry run.";
        }
        message
    }
}
