//! From the names on the command line to files.

use std::path::{Path, PathBuf};

use super::arguments::Ingest;
use super::output;
use crate::error::{Error, Result};
use crate::formats::{Document, Series, Source, text};
use crate::graph::Graph;
use crate::ingest::git::{Repository, Revision, Tree};
use crate::ingest::imports::{Closures, imported_files, may_import};
use crate::ingest::{Folder, FolderFiles, Loaded};
use crate::limits::Limits;
use crate::prose;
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

/// A version that has been loaded without its imports.
pub(super) struct Opened {
    pub(super) version: UploadedVersion,
    place: Whereabouts,
}

/// Where the imports of a version are looked for.
enum Whereabouts {
    /// The version is a folder, and so has all its files.
    Nowhere,
    Disk(PathBuf),
    Git(Box<Repository>, Revision),
}

impl Opened {
    /// A file or a folder or, if there is none, `REV:path` in the repository of the working folder.
    pub(super) fn named(name: &str, limits: &Limits) -> Result<Self> {
        let on_disk = Path::new(name);
        // A single letter before the colon is a drive on Windows.
        let in_git =
            name.split_once(':').filter(|(revision, _)| revision.len() > 1 && !on_disk.exists());
        match in_git {
            Some((_, path)) if path.starts_with("//") => Err(Error::input(format!(
                "{name}: nothing is fetched from the network; download it first"
            ))),
            Some((revision, path)) => {
                let repository = Repository::find(Path::new("."))?.ok_or_else(|| {
                    Error::input(format!(
                        "{name} is not a file, and this folder is not in a git repository"
                    ))
                })?;
                let revision = repository.revision(revision, path)?;
                Self::in_git(repository, revision, limits)
            }
            None => Self::on_disk(on_disk, limits),
        }
    }

    pub(super) fn on_disk(path: &Path, limits: &Limits) -> Result<Self> {
        let loaded = match path.is_dir() {
            true => Loaded::folder(FolderFiles::open(path)?, limits)?,
            false => Loaded::file(Source::open(path)?),
        };
        Ok(Self::new(
            loaded,
            Whereabouts::Disk(path.parent().map(Path::to_owned).unwrap_or_default()),
        ))
    }

    pub(super) fn in_git(
        repository: Repository,
        revision: Revision,
        limits: &Limits,
    ) -> Result<Self> {
        Ok(Self::new(
            repository.load(&revision, limits)?,
            Whereabouts::Git(repository.into(), revision),
        ))
    }

    /// What stands for a file where there is none.
    pub(super) fn nothing() -> Self {
        let name = "(no file)".to_owned();
        let read = Document { name: name.clone(), graph: Graph::empty(), warnings: Vec::new() };
        let version = UploadedVersion { read: Some(read), ..Source::new(name, "").into() };
        Self { version, place: Whereabouts::Nowhere }
    }

    fn new(Loaded { version, account }: Loaded, place: Whereabouts) -> Self {
        account.iter().for_each(|account| output::note(account));
        Self { version, place: if account.is_some() { Whereabouts::Nowhere } else { place } }
    }

    /// What the user called its revision, if it is from git.
    pub(super) fn revision(&self) -> Option<&str> {
        if let Whereabouts::Git(_, revision) = &self.place { Some(&revision.label) } else { None }
    }

    fn with_folder<T>(&self, work: impl FnOnce(&dyn Folder) -> T) -> Option<T> {
        match &self.place {
            Whereabouts::Nowhere => None,
            Whereabouts::Disk(folder) => Some(work(folder)),
            Whereabouts::Git(repository, revision) => Some(work(&Tree::new(repository, revision))),
        }
    }
}

/// Parses the main files. One that does not parse is left for its user to report.
pub(super) fn parse(opened: &mut [Opened], limits: &Limits) {
    let versions = opened.iter().map(|one| one.version.clone()).collect();
    let documents = UploadedVersion::documents(versions, &mut Series::default(), limits);
    for (one, document) in opened.iter_mut().zip(documents) {
        one.version.read = document.ok();
    }
}

/// Gives each of some versions, which are in order, all that it imports.
pub(super) fn add_imports(opened: &mut [Opened], limits: &Limits) -> Result<()> {
    parse(opened, limits);
    let (mut closures, count) = (Closures::new(limits), opened.len());
    for (index, one) in opened.iter_mut().enumerate() {
        let UploadedVersion { file, read, .. } = &one.version;
        let closure = one.with_folder(|folder| closures.read(file, read.clone(), folder));
        one.version.read = match closure {
            None => continue,
            Some(Ok(closure)) => Some(closure.merged()),
            // A check may pass the step that repairs it. Reading its files again gives this error.
            Some(Err(Error::Input(_))) if index + 1 < count => None,
            Some(Err(error)) => return Err(error),
        };
        one.version.modules = Some(closures.take_files());
    }
    Ok(())
}

/// Warns if the last of some versions imports files nearby, and these are not read.
pub(super) fn warn_of_imports(opened: &mut [Opened], limits: &Limits) {
    if !opened.last().is_some_and(|last| may_import(&last.version.file)) {
        return;
    }
    // The version before is parsed along with it, since that is quicker than each alone.
    let start = opened.len().saturating_sub(2);
    parse(&mut opened[start..], limits);
    let Some(last) = opened.last() else { return };
    let UploadedVersion { file, read: Some(document), .. } = &last.version else { return };
    let files = last.with_folder(|folder| imported_files(file, &document.graph, folder, limits));
    if let Some(files) = files.filter(|files| !files.is_empty()) {
        let list = prose::list_some(&files, 2, String::clone);
        let advice = if files.len() == 1 {
            "which is left out; --imports reads it"
        } else {
            "which are left out; --imports reads them"
        };
        output::warn(&format!("{} imports {list}, {advice}", file.name));
    }
}

/// The names with their wildcards expanded, which the shells of Windows leave to a program.
pub(super) fn expanded(names: &[String]) -> Vec<String> {
    let expand = |name: &String| {
        let is_pattern = name.contains(['*', '?']) && !Path::new(name).exists();
        let paths = is_pattern.then(|| glob::glob(name).ok()).flatten().into_iter().flatten();
        let found: Vec<String> = paths.flatten().map(|path| path.display().to_string()).collect();
        if found.is_empty() { vec![name.clone()] } else { found }
    };
    names.iter().flat_map(expand).collect()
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
