//! `ontotrace ingest`.

use rayon::prelude::*;

use super::arguments::{Ingest, Place};
use super::backend::{Backend, parsed};
use super::files;
use super::output::{self, Progress};
use crate::error::{Error, Problem, Result};
use crate::formats::{Document, Source};
use crate::ingest::git::Repository;
use crate::ingest::{Ingested, Metadata, in_version_order};
use crate::limits::Limits;
use crate::report;
use crate::service::{Look, Question, Reply, Upload, Uploaded, Versions};
use crate::store::Access;

/// A git history is stored a batch at a time, so that an interrupted run keeps most of its work. A batch has at most this
/// many commits, and about this many bytes.
const BATCH_COMMITS: usize = 48;
const BATCH_BYTES: usize = 64 << 20;

pub(super) fn run(arguments: Ingest, place: &Place) -> Result<Reply> {
    let ingested = if arguments.git.is_some() { from_git(&arguments, place)? } else { from_files(&arguments, place)? };
    let look = output::coloured(arguments.edit.history.look);
    ingested.warnings.iter().for_each(output::warn);
    Reply::json_or_text(&look, &ingested, || Ok(report::ingested(&ingested, arguments.dry_run, look.pen())))
}

/// The files as versions, in the order of their numbers if a shell has put them in that of their letters.
pub(super) fn versions(names: &[String], imports: bool, limits: &Limits) -> Result<Vec<Uploaded>> {
    let ordered = in_version_order(names);
    ordered.iter().for_each(|ordered| {
        output::note(&format!("Taking the files in the order of their numbers: {}", ordered.join(" ")))
    });
    ordered.as_deref().unwrap_or(names).iter().map(|name| files::version(name, imports, limits)).collect()
}

fn upload(Ingest { known, edit, dry_run, .. }: &Ingest) -> Result<Upload> {
    let (hints, language) = (files::optional(known.hints.as_ref())?, files::optional(known.language.as_ref())?);
    Ok(Upload { hints, language, revision: edit.revision.clone(), dry_run: *dry_run, ..Upload::default() })
}

fn from_files(arguments: &Ingest, place: &Place) -> Result<Ingested> {
    let Ingest { files, version, date, author, comment, log, from, to, known, limits, .. } = arguments;
    if version.is_some() && files.len() > 1 {
        return Err(Error::input("--version labels one version; ingest the files one at a time to label each"));
    }
    let metadata = Metadata {
        label: version.clone().or(to.clone()),
        date: date.clone(),
        author: author.clone(),
        comment: comment.clone(),
        commit: None,
    };
    let versions = versions(files, known.imports, limits)?
        .into_iter()
        .map(|version| Uploaded { metadata: metadata.clone(), ..version })
        .collect();
    let upload = Upload {
        versions,
        logs: log.iter().map(Source::open).collect::<Result<_>>()?,
        from: from.clone(),
        to: metadata,
        ..upload(arguments)?
    };
    let (backend, progress) = (place.open(Access::Write)?, Progress::new("Reading"));
    backend.ingest(&arguments.edit.history.name, upload, limits, &|doing, done, total| progress.set(doing, done, total))
}

fn from_git(arguments: &Ingest, place: &Place) -> Result<Ingested> {
    let (name, limits) = (&arguments.edit.history.name, &arguments.limits);
    let repository = Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()))?;
    let backend: Backend = place.open(Access::Write)?;
    let stored = backend
        .history_names()?
        .contains(name)
        .then(|| parsed::<Versions>(&backend.ask(name, &Question::Versions, &Look::default())?))
        .transpose()?;
    let (stored, revision) = stored.map(|stored| (stored.versions, stored.revision)).unwrap_or_default();
    let path = arguments.path.as_deref().unwrap_or_default();
    let latest = || files::from_git(&repository, &repository.revision("HEAD", path).ok()?, true, limits).ok()?.modules;
    let imports: Vec<String> =
        arguments.known.imports.then(latest).into_iter().flatten().flatten().map(|file| file.name).collect();
    let (revisions, warnings) = repository.revisions(path, &imports, arguments.tags.as_deref(), &stored)?;
    let (mut all, progress) =
        (Ingested { history: name.clone(), revision, versions: Vec::new(), warnings }, Progress::new("Reading"));
    let (mut done, mut size) = (0, 2);
    while done < revisions.len() {
        progress.set(&format!("Commit {} of {}", done + 1, revisions.len()), done, revisions.len());
        let batch = &revisions[done..revisions.len().min(done + size)];
        let read = batch.par_iter().map(|revision| {
            let version = files::from_git(&repository, revision, arguments.known.imports, limits)?;
            let read = version.read.map_or_else(|| Document::read(version.file.clone(), limits), Ok)?;
            Ok(Uploaded { read: Some(read), ..version })
        });
        let mut versions = Vec::new();
        for version in read.collect::<Vec<Result<Uploaded>>>() {
            version.map_or_else(
                |error| all.warnings.push(Problem::new(format!("skipped {error}"))),
                |version| versions.push(version),
            );
        }
        let largest = versions
            .iter()
            .filter_map(|version| version.read.as_ref())
            .map(|read| 100 * read.graph.len())
            .max()
            .unwrap_or(0);
        (done, size) = (done + batch.len(), (BATCH_BYTES / largest.max(1)).clamp(2, BATCH_COMMITS));
        if !versions.is_empty() {
            let revision = all.versions.is_empty().then(|| arguments.edit.revision.clone()).flatten();
            let ingested =
                backend.ingest(name, Upload { versions, revision, ..upload(arguments)? }, limits, &|_, _, _| {})?;
            all.versions.extend(ingested.versions);
            all.revision = ingested.revision;
            // The same slip is in commit after commit, and a hint fits only one of them.
            let is_new = |warning: &Problem| {
                !warning.cause.starts_with("the hint ") && all.warnings.iter().all(|known| known.cause != warning.cause)
            };
            all.warnings.extend(ingested.warnings.into_iter().filter(is_new).collect::<Vec<_>>());
        }
    }
    if stored.is_empty() && all.versions.is_empty() {
        return Err(Error::Input(
            all.warnings.into_iter().chain([Problem::new("no commit of the file could be read")]).collect(),
        ));
    }
    Ok(all)
}
