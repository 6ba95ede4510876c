//! `ontotrace ingest --git`.

use rayon::prelude::*;

use super::arguments::{Ingest, Location};
use super::backend::{Backend, parsed};
use super::files;
use super::ingest::upload;
use super::output::Progress;
use crate::error::{Error, Problem, Result};
use crate::formats::Document;
use crate::ingest::Ingested;
use crate::ingest::git::{Repository, Revision};
use crate::service::{Look, Question, Upload, Uploaded, Versions};
use crate::store::Access;

/// A git history is stored a batch at a time, so that an interrupted run keeps most of its work. A batch has at most this
/// many commits, and about this many bytes.
const BATCH_COMMITS: usize = 48;

const BATCH_BYTES: usize = 64 << 20;

pub(super) fn ingest(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let (name, limits) = (&arguments.edit.history.name, &arguments.limits.get());
    let repository = Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()))?;
    let backend: Backend = location.open(Access::Write)?;
    let stored = backend
        .history_names()?
        .contains(name)
        .then(|| parsed::<Versions>(backend.ask(name, &Question::Versions, &Look::default())?))
        .transpose()?;
    let (stored, revision) =
        stored.map(|stored| (stored.versions, stored.revision)).unwrap_or_default();
    let path = arguments.path.as_deref().unwrap_or_default();
    let latest = || {
        files::from_git(&repository, &repository.revision("HEAD", path).ok()?, true, limits)
            .ok()?
            .modules
    };
    let imports: Vec<String> = arguments
        .known
        .imports
        .then(latest)
        .into_iter()
        .flatten()
        .flatten()
        .map(|file| file.name)
        .collect();
    let (revisions, warnings) =
        repository.revisions(path, &imports, arguments.tags.as_deref(), &stored)?;
    let (mut all, progress) = (
        Ingested { history: name.clone(), revision, warnings, ..Ingested::default() },
        Progress::new("Reading"),
    );
    let (mut done, mut size) = (0, 2);
    while done < revisions.len() {
        progress.set(&format!("Commit {} of {}", done + 1, revisions.len()), done, revisions.len());
        let batch = &revisions[done..revisions.len().min(done + size)];
        let versions = read(&repository, batch, arguments, &mut all.warnings);
        let largest = versions
            .iter()
            .filter_map(|version| version.read.as_ref())
            .map(|read| 100 * read.graph.len())
            .max()
            .unwrap_or(0);
        (done, size) = (done + batch.len(), (BATCH_BYTES / largest.max(1)).clamp(2, BATCH_COMMITS));
        if !versions.is_empty() {
            let revision =
                all.versions.is_empty().then(|| arguments.edit.revision.clone()).flatten();
            let ingested = backend.ingest(
                name,
                Upload { versions, revision, ..upload(arguments)? },
                limits,
                &|_, _, _| {},
            )?;
            add(&mut all, ingested);
        }
    }
    if stored.is_empty() && all.versions.is_empty() {
        return Err(Error::Input(
            all.warnings
                .into_iter()
                .chain([Problem::new("no commit of the file could be read")])
                .collect(),
        ));
    }
    Ok(all)
}

/// The versions in some revisions. One that cannot be read is skipped, with a warning.
fn read(
    repository: &Repository,
    batch: &[Revision],
    arguments: &Ingest,
    warnings: &mut Vec<Problem>,
) -> Vec<Uploaded> {
    let limits = &arguments.limits.get();
    let read = batch.par_iter().map(|revision| {
        let version = files::from_git(repository, revision, arguments.known.imports, limits)?;
        let read = version.read.map_or_else(|| Document::read(version.file.clone(), limits), Ok)?;
        Ok(Uploaded { read: Some(read), ..version })
    });
    let mut versions = Vec::new();
    for version in read.collect::<Vec<Result<Uploaded>>>() {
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
    // The same slip is in commit after commit, and a hint fits only one of them.
    for warning in
        batch.warnings.into_iter().filter(|warning| !warning.message.starts_with("the hint "))
    {
        if all.warnings.iter().all(|known| known.message != warning.message) {
            all.warnings.push(warning);
        }
    }
}
