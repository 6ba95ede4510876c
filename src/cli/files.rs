//! From the names on the command line to files.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::formats::Source;
use crate::ingest::git::{Repository, Revision};
use crate::ingest::imports::{Folder, read_with_imports};
use crate::limits::Limits;
use crate::service::Uploaded;

pub(super) fn optional(path: Option<&PathBuf>) -> Result<Option<Source>> {
    path.map(Source::open).transpose()
}

/// A version from a file or, if there is no such file, from `REV:path` in the repository of the working folder.
pub(super) fn version(name: &str, imports: bool, limits: &Limits) -> Result<Uploaded> {
    match name.split_once(':').filter(|(revision, _)| revision.len() > 1 && !Path::new(name).exists()) {
        Some((_, path)) if path.starts_with("//") => {
            Err(crate::Error::input(format!("{name}: nothing is fetched from the network; download it first")))
        }
        Some((revision, path)) => {
            let repository = Repository::open(Path::new(".")).map_err(|_| {
                crate::Error::input(format!("{name} is not a file, and this folder is not in a git repository"))
            })?;
            let revision = repository.revision(revision, path)?;
            Ok(Uploaded { metadata: Default::default(), ..from_git(&repository, &revision, imports, limits)? })
        }
        None => with_imports(
            Source::open(name)?,
            imports.then(|| Path::new(name).parent().map(Path::to_owned).unwrap_or_default()),
            limits,
        ),
    }
}

pub(super) fn from_git(
    repository: &Repository,
    revision: &Revision,
    imports: bool,
    limits: &Limits,
) -> Result<Uploaded> {
    let version = with_imports(repository.read(revision)?, imports.then(|| repository.folder(revision)), limits)?;
    Ok(Uploaded { metadata: revision.metadata.clone(), ..version })
}

fn with_imports(file: Source, folder: Option<impl Folder>, limits: &Limits) -> Result<Uploaded> {
    let (read, modules) = folder.map(|folder| read_with_imports(file.clone(), &folder, limits)).transpose()?.unzip();
    Ok(Uploaded { read, modules, ..file.into() })
}
