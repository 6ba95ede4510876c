//! Puts reading, detection and the store together, for files, logs and git.

mod aside;
mod catalog;
mod corrections;
mod credit;
mod derive;
mod edits;
mod folder;
pub(crate) mod git;
pub(crate) mod imports;
mod insertion;
mod label;
pub(crate) mod layout;
mod loaded;
mod logged_step;
mod logs;
mod mend;
mod nearby;
mod notes;
pub(crate) mod order;
mod reasons;
mod redetect;
mod redetected;
mod rereading;
pub(crate) mod upload;
mod versions;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use corrections::Correction;
pub use edits::Edited;
pub(crate) use folder::FolderFiles;
pub use git::FollowOptions;
pub(crate) use label::{default_label, label_for_display};
pub(crate) use loaded::Loaded;
pub(crate) use nearby::Folder;
pub use redetect::RedetectOptions;
pub use redetected::{ChangeOutline, Redetected, RedetectedStep};

use crate::change::Summary;
use crate::changelog::{Hints, Log};
use crate::error::{Problem, Result};
use crate::graph::Graph;
use crate::model::Conventions;
use crate::store::{Branch, Edit, Gap, SetAside, Stored, Upstream, Version};

/// What is said of a new version. What is not said is taken from its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Metadata {
    /// Its label. The default is the file's name if that has a digit, and otherwise the version
    /// that it declares.
    pub label: Option<String>,
    /// Its date, in ISO 8601. The default is the date that it declares.
    pub date: Option<String>,
    /// Who made it.
    pub author: Option<String>,
    /// What they said of it.
    pub comment: Option<String>,
    /// The git commit that it came from.
    pub commit: Option<String>,
    pub(crate) from_git: FromGit,
    /// A hash of the bytes that it was read from.
    pub(crate) fingerprint: Option<String>,
}

/// What else a repository tells of a version.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FromGit {
    co_authors: Vec<String>,
    branch: Branch,
    /// Whether its imports were followed, though it may have none in the repository.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    has_followed_imports: bool,
}

/// What a repository tells of a whole history. It is sent as it is if a server holds the store.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FromRepository {
    #[serde(flatten)]
    upstream: Upstream,
    /// Whether it comes with one of several batches. `upstream` then has only the basis and the
    /// gaps, and a hint that finds no use may find one in another batch.
    is_batch: bool,
    /// If the versions that come with it take the place of all stored ones, whether they inherit
    /// the conventions of those.
    remake: Option<Remake>,
    /// The gaps of which it cannot tell, and which stay as they are stored.
    unseen_gaps: Vec<Gap>,
    /// The author and the co-authors of each commit, by its short id, as the mailmap now has them.
    authors: BTreeMap<String, Vec<String>>,
    /// Whether the own namespaces have been found in the repository, if not in these versions.
    has_checked_own: bool,
}

impl FromRepository {
    /// Notes it in a history. Of the batches, only the one that begins the history is noted.
    fn record(&self, edit: &mut Edit<'_>, is_new: bool, set_aside: Vec<SetAside>) {
        let stored = edit.history().upstream().cloned();
        if self.is_batch && !is_new {
            stored.into_iter().for_each(|stored| {
                edit.set_upstream(Upstream { set_aside: set_aside.clone(), ..stored })
            });
            return;
        }
        let mut upstream = Upstream { set_aside, ..self.upstream.clone() };
        let earlier = stored.into_iter().flat_map(|stored| stored.gaps);
        upstream.gaps.extend(earlier.filter(|(gap, _)| self.unseen_gaps.contains(gap)));
        edit.set_upstream(upstream);
        edit.set_authors(&self.authors);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Remake {
    Inheriting,
    Afresh,
}

/// What else is known about the steps of an ingest.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct IngestOptions<'a> {
    /// One log for each step, or none.
    pub logs: Vec<Log>,
    /// Matches to assert or forbid, in whichever step they fit.
    pub hints: Option<Hints>,
    /// The ontology's own terms, as in [`DiffOptions`](crate::DiffOptions). The history remembers
    /// them for later versions.
    pub own: Vec<String>,
    /// A project's own predicates for replacements. The history remembers these too.
    pub replaced_by: Vec<String>,
    /// The stored version that the new ones go before. The default is to add them at the end.
    pub before: Option<String>,
    /// Whether a file under the label of the last version is the very file that an earlier release
    /// stored, so that other triples can only come from a corrected reader.
    pub reread: bool,
    /// The revision that the history must still be at.
    pub revision: Option<String>,
    /// Whether to do all but store the result.
    pub dry_run: bool,
    /// Is told what is being done, how many parts are done, and how many there are.
    pub progress: Option<OnProgress<'a>>,
    /// The repository that the versions come from.
    pub(crate) repository: Option<FromRepository>,
    /// The content of the version before the new ones, which then need not be rebuilt.
    pub(crate) previous: Option<Graph>,
}

impl IngestOptions<'_> {
    fn conventions(&self) -> Conventions {
        Conventions { own: self.own.clone(), replaced_by: self.replaced_by.clone() }
    }
}

/// Is told what an ingest is doing, how many parts of it are done, and how many there are.
pub(crate) type OnProgress<'a> = &'a (dyn Fn(&str, usize, usize) + Sync);

impl std::fmt::Debug for IngestOptions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("IngestOptions")
            .field("logs", &self.logs)
            .field("hints", &self.hints)
            .field("own", &self.own)
            .field("replaced_by", &self.replaced_by)
            .field("before", &self.before)
            .field("reread", &self.reread)
            .field("revision", &self.revision)
            .field("dry_run", &self.dry_run)
            .finish_non_exhaustive()
    }
}

/// What became of one version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct IngestedVersion {
    /// Its label.
    pub label: String,
    /// False if the history already had it.
    pub is_new: bool,
    /// The number of its triples, if they are known.
    pub triples: Option<usize>,
    /// The changes that led to it.
    pub summary: Summary,
}

/// What an ingest did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Ingested {
    /// The name of the history.
    pub history: String,
    /// Its revision afterwards.
    pub revision: String,
    /// Whether nothing was stored, since this was only a trial.
    pub dry_run: bool,
    /// Each version that was given.
    pub versions: Vec<IngestedVersion>,
    /// What had to be mended or left out.
    pub warnings: Vec<Problem>,
}

impl IngestedVersion {
    fn of(stored: &Stored) -> Self {
        let Version { label, triples, .. } = stored.version.clone();
        Self { label, is_new: true, triples, summary: stored.summary() }
    }
}

impl Ingested {
    fn added(&mut self, stored: &Stored) {
        self.versions.push(IngestedVersion::of(stored));
    }

    fn passed_over(&mut self, stored: &Stored) {
        self.versions.push(IngestedVersion { is_new: false, ..IngestedVersion::of(stored) });
    }

    /// Commits the edit, unless this is a dry run.
    fn finish(mut self, edit: Edit<'_>, options: &IngestOptions<'_>) -> Result<Self> {
        let remembered = derive::latest_conventions(edit.versions());
        // With `before`, they are meant for the inserted versions alone.
        if options.before.is_none() && options.conventions().or(&remembered) != remembered {
            self.warnings.push(Problem::new(
                "the history does not remember this --own or --replaced-by, since no file was \
                 compared at its end; give it again with the file of the next version",
            ));
        }
        let history = edit.name().to_owned();
        let revision = if options.dry_run { edit.history().revision() } else { edit.commit()? };
        Ok(Self { history, revision, dry_run: options.dry_run, ..self })
    }
}
