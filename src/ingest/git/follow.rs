//! Making a history from a git repository, and bringing it up to date.

use std::path::Path;

use super::lineage::{Lineage, Tracked};
use super::repository::Repository;
use super::update::Update;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::ingest::upload::Upload;
use crate::ingest::{Ingested, OnProgress};
use crate::limits::Limits;
use crate::model::Conventions;
use crate::store::Store;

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
        let mut repository = Repository::open(repository.as_ref())?;
        repository.skips_lost_files = options.skip_lost;
        options.prepare(&repository, path)?.run(self, name)
    }
}

impl FollowOptions<'_> {
    /// Reads what a repository has of a file. No store is needed for that, or held meanwhile.
    pub(crate) fn prepare<'a>(
        &'a self,
        repository: &'a Repository,
        path: &str,
    ) -> Result<Update<'a>> {
        let limits = &self.limits;
        let head = || repository.load(&repository.revision("HEAD", path)?, true, limits);
        let modules = match self.imports.then(head) {
            Some(Err(error @ Error::Storage(_))) => return Err(error),
            head => head.and_then(|head| head.ok()?.version.modules).unwrap_or_default(),
        };
        let imported: Vec<String> = modules.into_iter().map(|file| file.name).collect();
        let tracked = Tracked { path, imports: &imported, tags: self.tags.as_deref() };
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
            lineage: Lineage::read(repository, &tracked, limits)?,
            imports: self.imports,
            limits,
            progress: self.progress.unwrap_or(&|_, _, _| {}),
            template,
        })
    }
}
