//! `--file`: the history of a file in a clone, made or brought up to date before it is asked about.

use std::path::{Path, PathBuf};

use super::arguments::Location;
use super::backend::Backend;
use super::project::Project;
use super::{git, output};
use crate::error::{Error, Kind, Problem, Result};
use crate::ingest::FollowOptions;
use crate::ingest::git::{Destination, Lineage, Repository, Standing};
use crate::prose;
use crate::store::{Access, Version};

/// The most bytes of a path that go into the name of its history.
const NAME_BYTES: usize = 80;

/// A file or a folder in a clone.
pub(super) struct TrackedFile {
    pub(super) repository: Repository,
    /// The folder that the repository was opened in, and the file's name there.
    folder: PathBuf,
    pub(super) file_name: String,
    /// The name of its history.
    pub(super) history: String,
}

impl TrackedFile {
    pub(super) fn find(file: &Path) -> Result<Self> {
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
        let repository = Repository::find(folder)?.ok_or_else(outside)?;
        let history = history_name(&repository.path_from_root(&file_name));
        Ok(Self { repository, folder: folder.to_owned(), file_name, history })
    }

    /// The default store for such histories. It is among git's own files, so the work tree stays
    /// clean.
    pub(super) fn store(&self) -> Result<PathBuf> {
        Ok(self.repository.git_folder()?.join("ontotrace"))
    }

    pub(super) fn update(self, location: &Location) -> Result<()> {
        let is_own_store = self.store().is_ok_and(|own| own == location.folder());
        let Self { repository, folder, file_name, history: name } = self;
        let policy = Project::around(&folder)?.map(|project| project.policy).unwrap_or_default();
        let progress = git::progress();
        let options = FollowOptions {
            imports: policy.imports().unwrap_or(true),
            replaced_by: policy.replaced_by().to_vec(),
            skip_lost: location.skip_lost,
            progress: Some(&progress),
            is_kept_for_file: true,
            ..FollowOptions::default()
        };
        let (repository, name) = (&options.adjust(repository), &name);
        let known = location.open(Access::Read).and_then(|backend| backend.known(name));
        if options.is_up_to_date(&known.unwrap_or_default(), repository)? {
            return Ok(());
        }
        let update = options.prepare(repository, &file_name)?;
        let (lineage, backend) = (&update.lineage, &location.open(Access::Write)?);
        let stored = backend.known(name)?.versions;
        match (lineage.standing(&stored), backend) {
            (Standing::Ahead, _) if is_own_store => {
                output::note(&ahead(lineage, &stored));
                return Ok(());
            }
            // If this would lose a note, the update fails and says what can be done.
            (Standing::Diverged(shared), Backend::Local(store)) if is_own_store => {
                store.rewind(name, shared)?;
            }
            _ => {}
        }
        let known = backend.known(name)?;
        let (remakes, commits) =
            (update.outdates(&known)?, prose::counted(lineage.len(), "commit"));
        if stored.is_empty() {
            output::note(&format!("Reading {commits} into the history {name}. This is done once."));
        } else if remakes {
            output::note(&format!(
                "Making the history {name} again from {commits}, since its start or its imports \
                 have changed. Its notes and corrections are kept."
            ));
        }
        let warnings = update.run_from(known, remakes, backend, name)?.warnings;
        drop(update);
        drop(progress);
        // The answer that follows tells of the gaps.
        warnings.iter().filter(|warning| !warning.is(Kind::Gap)).for_each(output::warn);
        Ok(())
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
