//! `ontotrace ingest --git`.

use rayon::prelude::*;

use super::arguments::{Ingest, Location};
use super::backend::{Backend, parsed};
use super::files;
use super::output::Progress;
use crate::error::{Error, Problem, Result};
use crate::formats::Document;
use crate::ingest::Ingested;
use crate::ingest::git::{Repository, Revision};
use crate::limits::Limits;
use crate::service::questions::{ListVersions, Versions};
use crate::service::{OutputOptions, Upload, UploadedVersion};
use crate::store::Access;

/// A git history is stored a batch at a time, so that an interrupted run keeps most of its work.
/// A batch has at most this many commits.
const MAX_BATCH_COMMITS: usize = 48;
const MIN_BATCH_COMMITS: usize = 2;
/// About how much memory the versions of one batch may take.
const BATCH_BYTES: usize = 64 << 20;
const BYTES_PER_TRIPLE: usize = 100;

pub(super) fn ingest(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let name = &arguments.edit.history.name;
    let limits = &arguments.limits.get();
    let repository = Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()))?;
    let backend = location.open(Access::Write)?;
    let Versions { versions: stored, revision } = stored_versions(&backend, name)?;
    let path = arguments.path.as_deref().unwrap_or_default();
    let imports = if arguments.inputs.imports {
        imported_at_head(&repository, path, limits).unwrap_or_default()
    } else {
        Vec::new()
    };
    let (revisions, warnings) =
        repository.revisions(path, &imports, arguments.tags.as_deref(), &stored)?;

    let mut all = Ingested { history: name.clone(), revision, warnings, ..Ingested::default() };
    let progress = Progress::new("Reading");
    let (mut done, mut batch_size) = (0, MIN_BATCH_COMMITS);
    while done < revisions.len() {
        progress.set(&format!("Commit {} of {}", done + 1, revisions.len()), done, revisions.len());
        let batch = &revisions[done..revisions.len().min(done + batch_size)];
        let versions = read(&repository, batch, arguments, &mut all.warnings);
        done += batch.len();
        batch_size = next_batch_size(&versions);
        if !versions.is_empty() {
            // Each batch moves the revision on, so only the first is held to `--revision`.
            let revision = arguments.edit.revision.clone().filter(|_| all.versions.is_empty());
            let upload = Upload { versions, revision, ..files::upload(arguments)? };
            add(&mut all, backend.ingest(name, upload, limits, &|_, _, _| {})?);
        }
    }
    if stored.is_empty() && all.versions.is_empty() {
        all.warnings.push(Problem::new("no commit of the file could be read"));
        return Err(Error::Input(all.warnings));
    }
    Ok(all)
}

/// The versions that the history already has. There are none if it is new.
fn stored_versions(backend: &Backend, name: &str) -> Result<Versions> {
    if !backend.history_names()?.iter().any(|stored| stored == name) {
        return Ok(Versions { versions: Vec::new(), revision: String::new() });
    }
    parsed(backend.ask::<ListVersions>(name, &(), &OutputOptions::default(), Limits::default())?)
}

/// The files that the ontology imports in the latest commit, if that can be read.
fn imported_at_head(repository: &Repository, path: &str, limits: &Limits) -> Option<Vec<String>> {
    let head = repository.revision("HEAD", path).ok()?;
    let modules = files::from_git(repository, &head, true, limits).ok()?.modules?;
    Some(modules.into_iter().map(|file| file.name).collect())
}

/// How many commits fit in a batch, going by the largest version of the batch before.
fn next_batch_size(versions: &[UploadedVersion]) -> usize {
    let documents = versions.iter().filter_map(|version| version.read.as_ref());
    let triples = documents.map(|document| document.graph.len()).max().unwrap_or(0);
    let fitting = BATCH_BYTES / (BYTES_PER_TRIPLE * triples).max(1);
    fitting.clamp(MIN_BATCH_COMMITS, MAX_BATCH_COMMITS)
}

/// The versions in some revisions. One that cannot be read is skipped, with a warning.
fn read(
    repository: &Repository,
    batch: &[Revision],
    arguments: &Ingest,
    warnings: &mut Vec<Problem>,
) -> Vec<UploadedVersion> {
    let limits = &arguments.limits.get();
    let read = batch.par_iter().map(|revision| {
        let version = files::from_git(repository, revision, arguments.inputs.imports, limits)?;
        let read = version.read.map_or_else(|| Document::read(version.file.clone(), limits), Ok)?;
        Ok(UploadedVersion { read: Some(read), ..version })
    });
    let mut versions = Vec::new();
    for version in read.collect::<Vec<Result<UploadedVersion>>>() {
        match version {
            Ok(version) => versions.push(version),
            Err(error) => warnings.push(Problem::new(format!("skipped {error}"))),
        }
    }
    versions
}

fn add(all: &mut Ingested, batch: Ingested) {
    all.versions.extend(batch.versions);
    all.revision = batch.revision;
    for warning in batch.warnings {
        // A hint applies to one step only, so the other batches would all report it as unused.
        let is_unused_hint = warning.message.starts_with("the hint ");
        // A fault in the file stays there for many commits, and is reported once.
        let is_repeated = all.warnings.iter().any(|known| known.message == warning.message);
        if !is_unused_hint && !is_repeated {
            all.warnings.push(warning);
        }
    }
}
