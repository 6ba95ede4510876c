//! Adding to a history all that it lacks of a repository.

use rayon::prelude::*;

use super::content::Revision;
use super::destination::{Destination, Known};
use super::lineage::Lineage;
use super::pending::Run;
use super::reader::Reader;
use super::warnings::Warnings;
use crate::error::{Error, Problem, Result};
use crate::graph::Graph;
use crate::ingest::upload::{Upload, UploadedVersion};
use crate::ingest::{FromRepository, Ingested, OnProgress};
use crate::limits::Limits;
use crate::model::Ownership;

/// A git history is stored a batch at a time, so that an interrupted run keeps most of its work.
/// A batch has at most this many commits.
const MAX_BATCH_COMMITS: usize = 48;
const MIN_BATCH_COMMITS: usize = 2;
/// About how much memory the versions of one batch may take.
const BATCH_BYTES: usize = 64 << 20;
const BYTES_PER_TRIPLE: usize = 100;
/// About how many revisions are searched for a namespace that is said to be the ontology's own.
const SAMPLED_REVISIONS: usize = 16;

pub(crate) struct Update<'a> {
    pub(crate) lineage: Lineage<'a>,
    /// Whether each version is read with its imports.
    pub(super) imports: bool,
    pub(super) limits: &'a Limits,
    pub(super) progress: OnProgress<'a>,
    /// What goes with each batch of versions.
    pub(super) template: Upload,
}

/// The history that an update writes to, and what has been done to it so far.
struct Done<'a> {
    destination: &'a dyn Destination,
    ingested: Ingested,
    /// What goes with the next batch.
    template: Upload,
    /// The commit of each version that the history has.
    commits: Vec<String>,
    /// The content of the version that was stored last.
    last_graph: Option<Graph>,
    warnings: Warnings,
    /// The number of revisions that have been looked at, and that there are to look at.
    read: usize,
    total: usize,
}

impl Update<'_> {
    pub(crate) fn run(&self, destination: &dyn Destination, name: &str) -> Result<Ingested> {
        let Known { versions: stored, revision, .. } = destination.known(name)?;
        let (runs, warnings) = self.lineage.pending(&stored)?;
        let has_checked_own = self.has_own_namespaces();
        let batch = FromRepository { is_batch: true, has_checked_own, ..FromRepository::default() };
        let mut done = Done {
            destination,
            ingested: Ingested { history: name.into(), revision, warnings, ..Ingested::default() },
            template: Upload { repository: Some(batch), ..self.template.clone() },
            commits: stored.iter().filter_map(|version| version.commit.clone()).collect(),
            last_graph: None,
            warnings: Warnings::default(),
            read: 0,
            total: runs.iter().map(|run| run.revisions.len()).sum(),
        };
        for run in &runs {
            self.add_run(run, &mut done)?;
        }
        if done.commits.is_empty() {
            let mut problems = done.finish().warnings;
            problems.push(Problem::new("no commit of the file could be read"));
            return Err(Error::Input(problems));
        }
        let upstream = self.lineage.upstream(&done.commits);
        let repository = FromRepository { upstream, has_checked_own, ..FromRepository::default() };
        // The store says if the conventions went unused, even where there was no batch.
        let Upload { revision, conventions, .. } = done.next_upload();
        let repository = Some(repository);
        done.store(Upload { repository, revision, conventions, ..Upload::default() }, self.limits)?;
        Ok(done.finish())
    }

    /// Whether each namespace that is said to be the ontology's own is found in some revision. If
    /// not, the store is left to look for it, and refuses it as misspelt.
    fn has_own_namespaces(&self) -> bool {
        let mut missing: Vec<&String> = self.template.conventions.own.iter().collect();
        let revisions = &self.lineage.revisions;
        let mut sample =
            revisions.iter().rev().step_by(revisions.len().div_ceil(SAMPLED_REVISIONS));
        let mut reader = self.reader();
        while !missing.is_empty()
            && let Some(revision) = sample.next()
        {
            let read = reader.read(std::slice::from_ref(revision));
            for document in read.iter().flatten().filter_map(|version| version.read.as_ref()) {
                missing.retain(|name| !Ownership::fits(name, &[&document.graph]));
            }
        }
        missing.is_empty()
    }

    fn reader(&self) -> Reader<'_> {
        Reader::new(self.lineage.repository, self.imports, self.limits)
    }

    fn add_run(&self, run: &Run, done: &mut Done<'_>) -> Result<()> {
        let mut reader = self.reader();
        // If a reader has been corrected, the last stored commit gives other triples than it did.
        // Those must not count among the changes of the next one.
        let last_stored = run.since.as_slice().get(..usize::from(run.rereads)).unwrap_or_default();
        let reread = reader.read(last_stored);
        let mut versions = self.describe(None, last_stored, reread, done)?.0;

        let mut since = run.since.as_ref();
        let (mut batch, mut rest) =
            run.revisions.split_at(MIN_BATCH_COMMITS.min(run.revisions.len()));
        let mut parsed = reader.read(batch);
        while !batch.is_empty() {
            let Done { read, total, .. } = *done;
            (self.progress)(&format!("Commit {} of {total}", read + 1), read, total);
            done.read += batch.len();
            let (new, last) = self.describe(since, batch, std::mem::take(&mut parsed), done)?;
            (batch, rest) = rest.split_at(next_batch_size(&new).min(rest.len()));
            since = last.or(since);
            versions.extend(new);
            let upload = last.map(|_| Upload {
                versions: std::mem::take(&mut versions),
                before: run.before.clone(),
                ..done.next_upload()
            });
            // Storing leaves a core idle for much of its time, so the next batch is parsed meanwhile.
            let stored;
            (stored, parsed) = rayon::join(
                || upload.map_or(Ok(()), |upload| done.store(upload, self.limits)),
                || reader.read(batch),
            );
            stored?;
        }
        Ok(())
    }

    /// The versions in some revisions that follow `since`, and the revision of the last of them.
    ///
    /// One that does not parse is skipped, with a warning. One that git cannot read is an error,
    /// since it may well be read the next time.
    fn describe<'r>(
        &self,
        mut since: Option<&'r Revision>,
        batch: &'r [Revision],
        parsed: Vec<Result<UploadedVersion>>,
        done: &mut Done<'_>,
    ) -> Result<(Vec<UploadedVersion>, Option<&'r Revision>)> {
        let mut steps = Vec::new();
        for (revision, result) in batch.iter().zip(parsed) {
            match result {
                Ok(version) => steps.push((since.replace(revision), revision, version)),
                Err(Error::Input(problems)) => {
                    problems.into_iter().take(1).for_each(|one| done.warnings.skip(one))
                }
                Err(Error::Limit(problem)) => done.warnings.skip(problem),
                Err(error) => return Err(error),
            }
        }
        let last = since.filter(|_| !steps.is_empty());
        let described = steps.into_par_iter().map(|(since, revision, version)| {
            let metadata = self.lineage.metadata(since, revision, self.limits)?;
            Ok(UploadedVersion { metadata, ..version })
        });
        Ok((described.collect::<Result<_>>()?, last))
    }
}

impl Done<'_> {
    /// Each batch moves the revision on, so only the first is held to the one that was given.
    fn next_upload(&mut self) -> Upload {
        let revision = self.template.revision.take();
        Upload { revision, ..self.template.clone() }
    }

    fn store(&mut self, mut upload: Upload, limits: &Limits) -> Result<()> {
        self.commits.extend(upload.versions.iter().filter_map(|one| one.metadata.commit.clone()));
        let last = upload.versions.last().and_then(|version| version.read.as_ref());
        let last = last.map(|document| document.graph.clone());
        upload.previous = std::mem::replace(&mut self.last_graph, last);
        let batch = self.destination.add(&self.ingested.history, upload, limits)?;
        self.ingested.versions.extend(batch.versions.into_iter().filter(|version| version.is_new));
        self.ingested.revision = batch.revision;
        batch.warnings.into_iter().for_each(|warning| self.warnings.add(warning));
        Ok(())
    }

    fn finish(mut self) -> Ingested {
        self.ingested.warnings.extend(self.warnings.finish());
        self.ingested
    }
}

/// How many commits fit in a batch, going by the largest version of the batch before.
fn next_batch_size(versions: &[UploadedVersion]) -> usize {
    let documents = versions.iter().filter_map(|version| version.read.as_ref());
    let triples = documents.map(|document| document.graph.len()).max().unwrap_or(0);
    let fitting = BATCH_BYTES / (BYTES_PER_TRIPLE * triples).max(1);
    fitting.clamp(MIN_BATCH_COMMITS, MAX_BATCH_COMMITS)
}
