//! Making a history from a git repository, and bringing it up to date.

use std::path::Path;

use super::basis::Basis;
use super::destination::Known;
use super::lineage::{Lineage, Tracked};
use super::repository::Repository;
use super::update::Update;
use crate::error::Result;
use crate::formats::Source;
use crate::ingest::upload::Upload;
use crate::ingest::{Ingested, OnProgress};
use crate::limits::Limits;
use crate::model::Conventions;
use crate::store::{Store, Upstream};

/// How to follow a repository.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct FollowOptions<'a> {
    /// A glob. If it is given, the versions are the tags that fit it, and not the commits.
    pub tags: Option<String>,
    /// Whether each version is read with the files that it imports from the repository.
    pub imports: bool,
    /// A file of matches to assert or forbid, in whichever step they fit.
    pub hints: Option<Source>,
    /// The ontology's own terms, as in [`DiffOptions`](crate::DiffOptions).
    pub own: Vec<String>,
    /// A project's own predicates for replacements.
    pub replaced_by: Vec<String>,
    /// The revision that the history must still be at.
    pub revision: Option<String>,
    /// Whether to go on without the commits whose file the repository has lost.
    pub skip_lost: bool,
    /// The bounds on reading each file.
    pub limits: Limits,
    /// Is told what is being done, how many commits have been read, and how many there are.
    pub progress: Option<OnProgress<'a>>,
    pub(crate) language: Option<Source>,
    /// Whether the history is kept only to answer for a file, and nobody chose these options for it.
    /// It then follows them in all its versions, and goes on without an import that is lost.
    pub(crate) is_kept_for_file: bool,
}

impl std::fmt::Debug for FollowOptions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FollowOptions")
            .field("tags", &self.tags)
            .field("imports", &self.imports)
            .field("own", &self.own)
            .field("replaced_by", &self.replaced_by)
            .field("revision", &self.revision)
            .field("skip_lost", &self.skip_lost)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Store {
    /// Makes a history of a file or a folder in a git repository, or adds what it lacks. `path` is
    /// the latest name of the file. This runs the `git` program.
    ///
    /// The versions are stored a batch at a time, so a call that fails keeps most of its work, and
    /// the next goes on from there. A commit whose file does not parse is skipped, with a warning.
    ///
    /// If the stored versions are not those that would be read today, as after a shallow clone has
    /// fetched its past, the history is made again. It keeps its notes and corrections.
    ///
    /// ```
    /// use ontotrace::{FollowOptions, Store, Window};
    ///
    /// # let clone = tempfile::tempdir()?;
    /// # let git = |arguments: &str| {
    /// #     let mut git = std::process::Command::new("git");
    /// #     git.arg("-C").arg(clone.path()).args(["-c", "user.name=Ann", "-c", "user.email=a@b.c"]);
    /// #     assert!(git.args(arguments.split(' ')).status().unwrap().success());
    /// # };
    /// # git("init -q");
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let file = format!("datasets/instruments/{version}.ttl");
    /// #     std::fs::copy(file, clone.path().join("instruments.ttl"))?;
    /// #     git("add instruments.ttl");
    /// #     git("commit -qm Release");
    /// # }
    /// let store = Store::in_memory()?;
    /// let mut options = FollowOptions::default();
    /// options.progress = Some(&|_, done, total| tracing::info!("{done} of {total} commits"));
    /// let ingested = store.follow("music", &clone, "instruments.ttl", &options)?;
    /// assert_eq!(ingested.versions.len(), 2);
    ///
    /// let when = store.history("music")?.when("Fiddle", &Window::default())?;
    /// assert_eq!(when.author.as_deref(), Some("Ann"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn follow(
        &self,
        name: &str,
        repository: impl AsRef<Path>,
        path: &str,
        options: &FollowOptions<'_>,
    ) -> Result<Ingested> {
        let repository = options.adjust(Repository::open(repository.as_ref())?);
        options.prepare(&repository, path)?.run(self, name)
    }
}

impl FollowOptions<'_> {
    /// Tells a repository what to do about the files that it has lost.
    pub(crate) fn adjust(&self, mut repository: Repository) -> Repository {
        repository.skips_lost_files = self.skip_lost;
        repository.skips_lost_imports = self.skip_lost || self.is_kept_for_file;
        repository
    }

    fn basis(&self, repository: &Repository) -> Basis {
        let conventions = if self.is_kept_for_file { &self.replaced_by[..] } else { &[] };
        Basis::new(&repository.cut(), self.imports, conventions)
    }

    /// Whether a history has all that there is to follow. This is quick.
    pub(crate) fn is_up_to_date(&self, known: &Known, repository: &Repository) -> Result<bool> {
        let (state, basis) = (repository.state()?, self.basis(repository).to_string());
        Ok(known.state == Some(Upstream { state, basis, ..Upstream::default() }.token()))
    }

    /// Reads what a repository has of a file. No store is needed for that, or held meanwhile.
    pub(crate) fn prepare<'a>(
        &'a self,
        repository: &'a Repository,
        path: &str,
    ) -> Result<Update<'a>> {
        let limits = &self.limits;
        let tracked = Tracked { path, imports: self.imports, tags: self.tags.as_deref() };
        let template = Upload {
            hints: self.hints.clone(),
            language: self.language.clone(),
            conventions: Conventions {
                own: self.own.clone(),
                replaced_by: self.replaced_by.clone(),
            },
            revision: self.revision.clone(),
            ..Upload::default()
        };
        Ok(Update {
            basis: self.basis(repository),
            lineage: Lineage::read(repository, &tracked, limits)?,
            is_kept_for_file: self.is_kept_for_file,
            limits,
            progress: self.progress.unwrap_or(&|_, _, _| {}),
            template,
        })
    }
}
