//! A version of a history, and what is known of its step without reading the changes.
//!
//! The types of [`git`], [`hashes`] and [`reading`] are written to disk as they are, so they are a
//! part of the store format.

mod git;
mod hashes;
mod reading;

use std::collections::BTreeMap;
use std::ops::Index;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::change::{Note, Place, Position, Severity, Suggestion, Summary};
use crate::changelog::Hint;
use crate::graph::Prefixes;
use crate::model::Conventions;
pub(crate) use git::{
    BranchCommit, CommitGroup, Contribution, Gap, NotedChange, SHORT_ID, SetAside, Tag, Upstream,
};
pub(crate) use hashes::Hashes;
pub(crate) use reading::Reading;

/// One version of a history.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Version {
    /// Its name in the history.
    pub label: String,
    /// Its date, in ISO 8601.
    pub date: Option<String>,
    /// Who made it. For a merge, that is who merged it.
    pub author: Option<String>,
    /// Those whom its commit names as `Co-authored-by`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub co_authors: Vec<String>,
    /// What they said of it.
    pub comment: Option<String>,
    /// The git commit that it came from.
    pub commit: Option<String>,
    /// The hash of its triples. A version that is known only from logs has none.
    pub hash: Option<String>,
    /// The number of its triples.
    pub triples: Option<usize>,
    /// The number of changes in the step that led to it.
    pub changes: usize,
}

/// A version's date with a time of day, for the formats that need one.
pub(crate) fn instant(date: &str) -> String {
    if date.contains('T') { date.to_owned() } else { format!("{date}T00:00:00Z") }
}

/// Consecutive changes of a step that have the same type and severity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) type_name: String,
    pub(crate) family: String,
    pub(crate) severity: Severity,
    pub(crate) count: usize,
}

/// A stored version, with the step that led to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stored {
    pub(crate) place: Place,
    pub(crate) version: Version,
    pub(crate) prefixes: Prefixes,
    /// Those that its step was derived with. The next version inherits them.
    pub(crate) conventions: Conventions,
    pub(crate) runs: Vec<Run>,
    pub(crate) triples_added: usize,
    pub(crate) triples_deleted: usize,
    pub(crate) has_suggestions: bool,
    /// The old and the new namespace of each namespace move in the step.
    pub(crate) moves: Vec<(String, String)>,
    /// The IRIs of the step's change types that are not built in, by name.
    pub(in crate::store) type_iris: BTreeMap<String, String>,
    /// The hints that applied to the step, and the corrections that were made since.
    pub(crate) hints: Vec<Hint>,
    pub(crate) reading: Reading,
    /// The commits that its step is made of, oldest first. There are none if that is only its own.
    pub(crate) branch: Vec<BranchCommit>,
    pub(in crate::store) objects: Hashes,
    /// A hash of its entry in the journal and of all before it. It is set when that is read.
    pub(in crate::store) digest: u64,
}

impl Stored {
    /// Whether its triples are stored. They are not if it is known only from a log.
    pub(crate) fn has_content(&self) -> bool {
        self.version.hash.is_some()
    }

    /// Whether it is the file of the version before, as a corrected reader reads it.
    pub(crate) fn is_rereading(&self) -> bool {
        self.reading.is_repeat
    }

    /// Whether its step came with a log.
    pub(crate) fn has_log(&self) -> bool {
        self.objects.log.is_some()
    }

    /// Whether it was read together with its imports.
    pub(crate) fn has_modules(&self) -> bool {
        self.objects.modules.is_some()
    }

    pub(crate) fn has_same_changes(&self, other: &Self) -> bool {
        self.objects.changes == other.objects.changes
    }

    /// The positions of the step's changes.
    pub(in crate::store) fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        let version = self.place;
        (0..self.version.changes).map(move |index| Position { version, index })
    }

    /// Each run of the step, with the positions of its changes.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Run, impl Iterator<Item = Position>)> {
        self.runs.iter().scan(0, |end, run| {
            let start = *end;
            *end += run.count;
            Some((run, (start..*end).map(|index| Position { version: self.place, index })))
        })
    }

    /// Adds the counts of the step to a summary.
    pub(crate) fn add_to(&self, summary: &mut Summary) {
        for run in &self.runs {
            summary.count(&run.type_name, &run.family, run.severity, run.count);
        }
        summary.triples_added += self.triples_added;
        summary.triples_deleted += self.triples_deleted;
    }

    pub(crate) fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        self.add_to(&mut summary);
        summary
    }
}

impl Index<Place> for [Stored] {
    type Output = Stored;

    fn index(&self, place: Place) -> &Stored {
        &self[place.index()]
    }
}

/// The commits that a version brings together, as a merge does those of its branch.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Branch {
    /// Oldest first.
    pub(crate) commits: Vec<BranchCommit>,
    /// What each of them did, in the same order.
    pub(crate) contributions: Vec<Contribution>,
}

/// A note, and what it is on.
#[derive(Clone)]
pub(crate) struct StoredNote {
    /// The label of the version that the change led to. It is unknown only for a note that was
    /// hidden when its store was migrated.
    pub(crate) version: Option<String>,
    /// The id of the change.
    pub(crate) change: String,
    pub(crate) note: Note,
}

/// What is seldom needed of a step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub(crate) suggestions: Vec<Suggestion>,
    /// Each resource that the step changes more than cosmetically, and how often.
    pub(crate) touched: Vec<(String, usize)>,
}

/// The log of a step. It is kept so that the step can be derived again.
#[derive(Clone, Debug)]
pub(crate) struct KeptLog {
    pub(crate) log: TextFile,
    /// Its change language, unless that is the built-in one.
    pub(crate) language: Option<TextFile>,
}

/// A file that the user gave.
#[derive(Clone, Debug)]
pub(crate) struct TextFile {
    pub(crate) name: String,
    pub(crate) text: String,
}
