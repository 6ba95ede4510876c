//! Adding to a history all that it lacks of a repository.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::basis::Basis;
use super::content::Revision;
use super::destination::{Destination, Known};
use super::gaps::{Gaps, UNFINISHED};
use super::lineage::Lineage;
use super::pending::Run;
use super::reader::{Imports, Read, RevisionReader};
use super::warnings::Warnings;
use crate::error::{Error, Kind, Problem, Result};
use crate::graph::Graph;
use crate::ingest::upload::{Upload, UploadedVersion};
use crate::ingest::{FromRepository, Ingested, OnProgress, Remake};
use crate::limits::Limits;
use crate::model::Ownership;
use crate::store::{Gap, Upstream};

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
    pub(super) basis: Basis,
    pub(super) is_kept_for_file: bool,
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
    gaps: Gaps,
    /// The number of revisions that have been looked at, and that there are to look at.
    read: usize,
    total: usize,
}

impl Update<'_> {
    /// Whether a history has to be made again.
    pub(crate) fn outdates(&self, known: &Known) -> Result<bool> {
        let basis = known.state.as_deref().and_then(|token| Basis::parse(token.split_once('/')?.1));
        let reading = (&self.lineage, self.limits);
        self.basis.outdates(basis, self.is_kept_for_file, &known.versions, reading)
    }

    pub(crate) fn run(&self, destination: &dyn Destination, name: &str) -> Result<Ingested> {
        let known = destination.known(name)?;
        let remakes = self.outdates(&known)?;
        self.run_from(known, remakes, destination, name)
    }

    /// For a caller that has asked whether the history is [outdated](Self::outdates).
    pub(crate) fn run_from(
        &self,
        Known { versions: mut stored, revision, .. }: Known,
        remakes: bool,
        destination: &dyn Destination,
        name: &str,
    ) -> Result<Ingested> {
        stored.retain(|_| !remakes);
        let (runs, warnings) = self.lineage.pending(&stored)?;
        let (gaps, has_checked_own) =
            (Gaps::new(&self.lineage, &stored), self.has_own_namespaces());
        let mut early_gaps = gaps.seen.clone();
        early_gaps.insert(Gap::Rest, UNFINISHED.to_owned());
        let remake = if self.is_kept_for_file { Remake::Afresh } else { Remake::Inheriting };
        let batch = FromRepository {
            upstream: self.on_basis(Upstream::default(), early_gaps),
            is_batch: true,
            remake: remakes.then_some(remake),
            has_checked_own,
            ..FromRepository::default()
        };
        let mut done = Done {
            destination,
            ingested: Ingested { history: name.into(), revision, warnings, ..Ingested::default() },
            template: Upload { repository: Some(batch), ..self.template.clone() },
            commits: stored.iter().filter_map(|version| version.commit.clone()).collect(),
            last_graph: None,
            warnings: Warnings::default(),
            gaps,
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
        let Gaps { seen, unseen, .. } = std::mem::take(&mut done.gaps);
        let late_start = seen.get(&Gap::Start).map(|gap| Problem::new(gap).of_kind(Kind::Gap));
        done.ingested.warnings.extend(late_start);
        let repository = FromRepository {
            upstream: self.on_basis(self.lineage.upstream(&done.commits), seen),
            unseen_gaps: unseen,
            authors: self.lineage.authors(),
            has_checked_own,
            ..FromRepository::default()
        };
        // The store says if the conventions went unused, even where there was no batch.
        let Upload { revision, conventions, .. } = done.next_upload();
        let repository = Some(repository);
        done.store(Upload { repository, revision, conventions, ..Upload::default() }, self.limits)?;
        Ok(done.finish())
    }

    fn on_basis(&self, upstream: Upstream, gaps: BTreeMap<Gap, String>) -> Upstream {
        Upstream { basis: self.basis.to_string(), gaps, ..upstream }
    }

    /// Whether each namespace that is said to be the ontology's own is found in some revision. If
    /// not, the store is left to look for it, and refuses it as misspelt.
    fn has_own_namespaces(&self) -> bool {
        let mut missing: Vec<&String> = self.template.conventions.own.iter().collect();
        let revisions = &self.lineage.revisions;
        let mut sample =
            revisions.iter().rev().step_by(revisions.len().div_ceil(SAMPLED_REVISIONS));
        while !missing.is_empty()
            && let Some(revision) = sample.next()
        {
            let read = self.reader().read(std::slice::from_ref(revision));
            for document in
                read.iter().flatten().flatten().filter_map(|version| version.read.as_ref())
            {
                missing.retain(|name| !Ownership::fits(name, &[&document.graph]));
            }
        }
        missing.is_empty()
    }

    fn reader(&self) -> RevisionReader<'_> {
        let imports = match (self.lineage.has_imports, self.is_kept_for_file) {
            (false, _) => Imports::None,
            (true, true) => Imports::IfLocal,
            (true, false) => Imports::Always,
        };
        RevisionReader::new(self.lineage.repository, imports, self.limits)
    }

    fn add_run(&self, run: &Run, done: &mut Done<'_>) -> Result<()> {
        let mut reader = self.reader();
        // If a reader has been corrected, the last stored commit gives other triples than it did.
        // Those must not count among the changes of the next one.
        let mut versions = Vec::new();
        if let Some((last, hash)) = run.since.as_ref().zip(run.reread.as_ref()) {
            let revisions = &self.lineage.revisions;
            let earlier = revisions.iter().take_while(|one| one.commit != last.commit).count();
            let read = reader.resume(last, hash, &revisions[..earlier]);
            versions = self.describe(None, std::slice::from_ref(last), vec![read], done)?.0;
        }

        let mut since = run.since.as_ref();
        let mut size = MIN_BATCH_COMMITS;
        let (mut batch, mut rest) = run.revisions.split_at(size.min(run.revisions.len()));
        let mut parsed = reader.read(batch);
        while !batch.is_empty() {
            let Done { read, total, .. } = *done;
            (self.progress)(&format!("Commit {} of {total}", read + 1), read, total);
            done.read += batch.len();
            let (new, last) = self.describe(since, batch, std::mem::take(&mut parsed), done)?;
            size = next_batch_size(&new).unwrap_or(size);
            (batch, rest) = rest.split_at(size.min(rest.len()));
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
        if run.before.is_none() {
            done.gaps.end_with(since.map(|last| last.label.as_str()), reader.unread);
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
        parsed: Vec<Read>,
        done: &mut Done<'_>,
    ) -> Result<(Vec<UploadedVersion>, Option<&'r Revision>)> {
        let mut steps = Vec::new();
        for (revision, result) in batch.iter().zip(parsed) {
            let problem = match result {
                Ok(None) => continue,
                Ok(Some(version)) => {
                    steps.push((since.replace(revision), revision, version));
                    done.gaps.skipped.clear();
                    continue;
                }
                Err(Error::Input(problems)) => problems.into_iter().next(),
                Err(Error::Limit(problem)) => Some(problem),
                Err(error) => return Err(error),
            };
            done.gaps.skipped.extend(problem.clone());
            problem.into_iter().for_each(|one| done.warnings.skip(one));
        }
        let last = since.filter(|_| !steps.is_empty());
        let described = steps.into_par_iter().map(|(since, revision, version)| {
            let imports = version.modules.as_deref().unwrap_or_default();
            let metadata = self.lineage.metadata(since, revision, imports, self.limits)?;
            Ok(UploadedVersion { metadata, ..version })
        });
        Ok((described.collect::<Result<_>>()?, last))
    }
}

impl Done<'_> {
    /// Only the first batch is held to the revision that was given, and takes old versions out.
    fn next_upload(&mut self) -> Upload {
        let upload = self.template.clone();
        self.template.revision = None;
        self.template.repository.iter_mut().for_each(|batch| batch.remake = None);
        upload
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
fn next_batch_size(versions: &[UploadedVersion]) -> Option<usize> {
    let documents = versions.iter().filter_map(|version| version.read.as_ref());
    let triples = documents.map(|document| document.graph.len()).max()?;
    let fitting = BATCH_BYTES / (BYTES_PER_TRIPLE * triples).max(1);
    Some(fitting.clamp(MIN_BATCH_COMMITS, MAX_BATCH_COMMITS))
}
