//! `--file`: the history of a file in a clone, made or brought up to date before it is asked about.

use std::path::{Path, PathBuf};

use super::arguments::Location;
use super::backend::Backend;
use super::{git, output};
use crate::error::{Error, Problem, Result};
use crate::ingest::FollowOptions;
use crate::ingest::git::{Destination, Lineage, Repository, Standing};
use crate::prose;
use crate::store::{Access, Version};

/// The most bytes of a path that go into the name of its history.
const NAME_BYTES: usize = 80;

/// A file or a folder in a clone.
pub(super) struct TrackedFile {
    repository: Repository,
    /// Its name in the folder that the repository was opened in.
    file_name: String,
    /// The name of its history.
    pub(super) history: String,
}

impl TrackedFile {
    pub(super) fn find(file: &Path, skips_lost_files: bool) -> Result<Self> {
        let refused =
            |cause: String| Error::from(Problem::new(cause).in_file(&file.display().to_string()));
        // This also follows a symbolic link to the file that has the commits.
        let path =
            file.canonicalize().map_err(|error| refused(format!("cannot be read: {error}")))?;
        let (folder, file_name) = match path.parent().zip(path.file_name()) {
            Some((folder, name)) if !path.is_dir() => (folder, format!("./{}", name.display())),
            _ => (path.as_path(), "./".to_owned()),
        };
        let outside = || refused("it is not in a git repository, so it has no commits".to_owned());
        let mut repository = Repository::find(folder)?.ok_or_else(outside)?;
        repository.skips_lost_files = skips_lost_files;
        let history = history_name(&repository.path_from_root(&file_name));
        Ok(Self { repository, file_name, history })
    }

    /// The default store for such histories. It is among git's own files, so the work tree stays
    /// clean.
    pub(super) fn store(&self) -> Result<PathBuf> {
        Ok(self.repository.git_folder()?.join("ontotrace"))
    }

    pub(super) fn update(&self, location: &Location) -> Result<()> {
        let Self { repository, file_name, history: name } = self;
        let known = location.open(Access::Read).and_then(|backend| backend.known(name));
        if known.ok().and_then(|known| known.state) == Some(repository.state()?) {
            return Ok(());
        }
        let progress = git::progress();
        let options = FollowOptions { progress: Some(&progress), ..FollowOptions::default() };
        let update = options.prepare(repository, file_name)?;
        let (lineage, backend) = (&update.lineage, &location.open(Access::Write)?);
        let stored = backend.known(name)?.versions;
        if stored.is_empty() {
            let commits = prose::counted(lineage.len(), "commit");
            output::note(&format!("Reading {commits} into the history {name}. This is done once."));
        }
        match (lineage.standing(&stored), backend) {
            (Standing::Ahead, _) if self.is_own_store(location) => {
                output::note(&ahead(lineage, &stored));
                return Ok(());
            }
            // If this would lose a note, the update fails and says what can be done.
            (Standing::Diverged(shared), Backend::Local(store)) if self.is_own_store(location) => {
                store.rewind(name, shared)?;
            }
            _ => {}
        }
        let warnings = update.run(backend, name)?.warnings;
        drop(update);
        drop(progress);
        warnings.iter().for_each(output::warn);
        Ok(())
    }

    fn is_own_store(&self, location: &Location) -> bool {
        self.store().is_ok_and(|own| own == location.folder())
    }
}

/// The notice for a history that goes on past the commit that is checked out.
fn ahead(lineage: &Lineage<'_>, stored: &[Version]) -> String {
    let last = stored.last().map_or("", |version| &version.label);
    let head = lineage.latest_label();
    format!("The history goes on to {last}, past what is checked out; --to {head} stops there.")
}

/// A name for the history of the file at this path, such as `src--zoo-edit.owl`. Two paths must not
/// share a history, so a name that does not spell out its path begins with a hash of that.
fn history_name(path: &str) -> String {
    let is_kept = |next: char| next.is_ascii_alphanumeric() || "._-".contains(next);
    let name = path.replace('/', "--").replace(|next| !is_kept(next), "-");
    let name = name[name.len().saturating_sub(NAME_BYTES)..].trim_start_matches(['.', '_', '-']);
    if !name.is_empty() && name.replace("--", "/") == path {
        return name.to_owned();
    }
    let hash = xxhash_rust::xxh3::xxh3_64(path.as_bytes()) as u32;
    format!("{hash:08x}-{}", if name.is_empty() { "ontology" } else { name })
}
