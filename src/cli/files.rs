//! From the names on the command line to files.

use std::path::{Path, PathBuf};

use super::arguments::Ingest;
use super::output;
use crate::error::{Error, Result};
use crate::formats::{Source, text};
use crate::ingest::git::Repository;
use crate::ingest::{FolderFiles, Loaded};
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
        before: arguments.before.clone(),
        reread: arguments.reread,
        revision: arguments.edit.revision.clone(),
        dry_run: arguments.dry_run,
        ..Upload::default()
    })
}

/// A version from a file or a folder or, if there is none, from `REV:path` in the repository of the
/// working folder.
pub(super) fn version(name: &str, imports: bool, limits: &Limits) -> Result<UploadedVersion> {
    let on_disk = Path::new(name);
    // A single letter before the colon is a drive on Windows.
    let in_git =
        name.split_once(':').filter(|(revision, _)| revision.len() > 1 && !on_disk.exists());
    let loaded = match in_git {
        Some((_, path)) if path.starts_with("//") => Err(Error::input(format!(
            "{name}: nothing is fetched from the network; download it first"
        ))),
        Some((revision, path)) => {
            let repository = Repository::find(Path::new("."))?.ok_or_else(|| {
                Error::input(format!(
                    "{name} is not a file, and this folder is not in a git repository"
                ))
            })?;
            repository.load(&repository.revision(revision, path)?, imports, limits)
        }
        None if on_disk.is_dir() => Loaded::folder(FolderFiles::open(on_disk)?, limits),
        None if imports => {
            let folder = on_disk.parent().map(Path::to_owned).unwrap_or_default();
            Loaded::with_imports(Source::open(name)?, &folder, limits)
        }
        None => Source::open(name).map(Loaded::file),
    };
    let Loaded { version, account } = loaded?;
    account.inspect(|account| output::note(account));
    Ok(version)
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
