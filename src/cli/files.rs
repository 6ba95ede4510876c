//! From the names on the command line to files.

use std::path::{Path, PathBuf};

use super::arguments::Ingest;
use crate::error::{Error, Result};
use crate::formats::{Source, text};
use crate::ingest::git::{Repository, Revision};
use crate::ingest::imports::{Folder, read_with_imports};
use crate::limits::Limits;
use crate::service::{Upload, UploadedVersion};

pub(super) fn optional(path: Option<&PathBuf>) -> Result<Option<Source>> {
    path.map(Source::open).transpose()
}

/// Opens the file of `--language`, which is easy to mistake for `--lang`.
pub(super) fn language(path: Option<&PathBuf>) -> Result<Option<Source>> {
    match path.and_then(|path| path.to_str()) {
        Some(tag) if tag.len() <= 5 && !tag.contains('.') && !Path::new(tag).exists() => {
            Err(Error::input(format!(
                "--language takes the file of a change ontology; for labels in another language, \
                 use --lang {tag}"
            )))
        }
        _ => optional(path),
    }
}

/// An upload with what the flags say, and with no versions or logs yet.
pub(super) fn upload(arguments: &Ingest) -> Result<Upload> {
    Ok(Upload {
        hints: optional(arguments.inputs.hints.as_ref())?,
        conventions: arguments.conventions.given(),
        language: language(arguments.inputs.language.as_ref())?,
        revision: arguments.edit.revision.clone(),
        dry_run: arguments.dry_run,
        ..Upload::default()
    })
}

/// A version from a file or, if there is no such file, from `REV:path` in the repository of the
/// working folder.
pub(super) fn version(name: &str, imports: bool, limits: &Limits) -> Result<UploadedVersion> {
    // A single letter before the colon is a drive on Windows.
    let in_git = name
        .split_once(':')
        .filter(|(revision, _)| revision.len() > 1 && !Path::new(name).exists());
    match in_git {
        Some((_, path)) if path.starts_with("//") => Err(Error::input(format!(
            "{name}: nothing is fetched from the network; download it first"
        ))),
        Some((revision, path)) => {
            let repository = Repository::open(Path::new(".")).map_err(|_| {
                Error::input(format!(
                    "{name} is not a file, and this folder is not in a git repository"
                ))
            })?;
            let revision = repository.revision(revision, path)?;
            Ok(UploadedVersion {
                metadata: Default::default(),
                ..from_git(&repository, &revision, imports, limits)?
            })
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
) -> Result<UploadedVersion> {
    let version = with_imports(
        repository.read(revision)?,
        imports.then(|| repository.folder(revision)),
        limits,
    )?;
    Ok(UploadedVersion { metadata: revision.metadata.clone(), ..version })
}

fn with_imports(
    file: Source,
    folder: Option<impl Folder>,
    limits: &Limits,
) -> Result<UploadedVersion> {
    let (read, modules) =
        folder.map(|folder| read_with_imports(file.clone(), &folder, limits)).transpose()?.unzip();
    Ok(UploadedVersion { read, modules, ..file.into() })
}

/// A SPARQL query, from a file, from standard input, or as it is given.
pub(super) fn query_text(query: String) -> Result<String> {
    let bytes = match query.as_str() {
        "-" => std::io::read_to_string(std::io::stdin())
            .map_err(|error| Error::input(format!("cannot read the query: {error}")))?
            .into_bytes(),
        path if Path::new(path).is_file()
            || !path.contains(char::is_whitespace) && !path.contains('{') =>
        {
            Source::open(path)?.bytes
        }
        _ => return Ok(query),
    };
    text::decode(bytes, &Limits::default())
}
