//! Making a history from a git repository, and bringing it up to date.

use rayon::prelude::*;

use super::arguments::{Ingest, Location};
use super::backend::{Backend, parsed};
use super::files;
use super::output::{self, Progress};
use crate::error::{Error, Problem, Result};
use crate::formats::Series;
use crate::graph::Graph;
use crate::ingest::Ingested;
use crate::ingest::git::{Lineage, Repository, Revision, Run, Tracked};
use crate::limits::Limits;
use crate::model::Ownership;
use crate::prose;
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

/// `ontotrace ingest --git`.
pub(super) fn ingest(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let (limits, imports) = (&arguments.limits.get(), arguments.inputs.imports);
    let mut repository = Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()))?;
    repository.skips_lost_files = location.skip_lost;
    let repository = &repository;
    let path = arguments.path.as_deref().unwrap_or_default();
    let head = match read_head(repository, path, imports, limits) {
        Err(error @ Error::Storage(_)) => return Err(error),
        head => head.ok(),
    };
    let modules = head.iter().flat_map(|head| head.modules.iter().flatten());
    let imported: Vec<String> = modules.map(|file| file.name.clone()).collect();
    let template = files::upload(arguments)?;
    let awaited = head.map(|head| namespaces_in(head, &template.conventions.own, limits));
    let tracked = Tracked { path, imports: &imported, tags: arguments.tags.as_deref() };
    let update = Update {
        repository,
        lineage: &Lineage::read(repository, &tracked, limits)?,
        backend: &location.open(Access::Write)?,
        name: &arguments.edit.history.name,
        imports,
        limits,
        template,
        awaited: awaited.unwrap_or_default(),
    };
    update.run()
}

/// Loads the latest commit, and says which files of a folder are taken.
fn read_head(
    repository: &Repository,
    path: &str,
    imports: bool,
    limits: &Limits,
) -> Result<UploadedVersion> {
    let head = files::from_git(repository, &repository.revision("HEAD", path)?, imports, limits)?;
    head.account.inspect(|account| output::note(account));
    Ok(head.version)
}

/// Those of some namespaces that a version has. It has none if it does not parse.
fn namespaces_in(version: UploadedVersion, names: &[String], limits: &Limits) -> Vec<String> {
    if names.is_empty() {
        return Vec::new();
    }
    let Ok(document) = version.document(limits) else { return Vec::new() };
    names.iter().filter(|name| Ownership::fits(name, &[&document.graph])).cloned().collect()
}

/// The versions that a history already has. There are none if it is new.
pub(super) fn stored_versions(backend: &Backend, name: &str) -> Result<Versions> {
    if !backend.history_names()?.iter().any(|stored| stored == name) {
        return Ok(Versions::default());
    }
    parsed(backend.ask::<ListVersions>(name, &(), &OutputOptions::default(), Limits::default())?)
}

/// Adds to a history all that it lacks of a repository.
pub(super) struct Update<'a> {
    pub(super) repository: &'a Repository,
    pub(super) lineage: &'a Lineage<'a>,
    pub(super) backend: &'a Backend,
    pub(super) name: &'a str,
    /// Whether each version is read with its imports.
    pub(super) imports: bool,
    pub(super) limits: &'a Limits,
    /// What goes with each batch of versions.
    pub(super) template: Upload,
    /// The own namespaces that the latest commit has, and no batch has had yet. They are held back
    /// from all batches but the last, since the store would refuse them as misspelt.
    pub(super) awaited: Vec<String>,
}

/// What an update has done so far.
struct Done {
    ingested: Ingested,
    /// The commit of each version that the history has.
    commits: Vec<String>,
    /// The content of the version that was stored last.
    last_graph: Option<Graph>,
    /// Each warning, and how many more commits have had it.
    warnings: Vec<(Problem, usize)>,
    progress: Progress,
    /// The number of revisions that have been looked at, and that there are to look at.
    read: usize,
    total: usize,
}

impl Update<'_> {
    pub(super) fn run(mut self) -> Result<Ingested> {
        let Versions { versions: stored, revision, .. } = stored_versions(self.backend, self.name)?;
        let (runs, warnings) = self.lineage.pending(&stored)?;
        let history = self.name.to_owned();
        let mut done = Done {
            ingested: Ingested { history, revision, warnings, ..Ingested::default() },
            commits: stored.iter().filter_map(|version| version.commit.clone()).collect(),
            last_graph: None,
            warnings: Vec::new(),
            progress: Progress::new("Reading"),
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
        let upstream = Some(self.lineage.upstream(&done.commits));
        let revision = self.template.revision.take();
        // The store says if these are misspelt or went unused, even where there was no batch.
        let conventions = self.template.conventions.clone();
        self.store(Upload { upstream, revision, conventions, ..Upload::default() }, &mut done)?;
        Ok(done.finish())
    }

    fn add_run(&mut self, run: &Run, done: &mut Done) -> Result<()> {
        let mut series = Series::default();
        // If a reader has been corrected, the last stored commit gives other triples than it did.
        // Those must not count among the changes of the next one.
        let last_stored = run.since.as_slice().get(..usize::from(run.rereads)).unwrap_or_default();
        let reread = self.parse(last_stored, &mut series);
        let mut versions = self.describe(None, last_stored, reread, done)?.0;

        let mut since = run.since.as_ref();
        let (mut batch, mut rest) =
            run.revisions.split_at(MIN_BATCH_COMMITS.min(run.revisions.len()));
        let mut parsed = self.parse(batch, &mut series);
        while !batch.is_empty() {
            done.start(batch);
            let (new, last) = self.describe(since, batch, std::mem::take(&mut parsed), done)?;
            (batch, rest) = rest.split_at(next_batch_size(&new).min(rest.len()));
            since = last.or(since);
            versions.extend(new);
            if done.read == done.total {
                self.awaited.clear();
            }
            let upload = last.map(|_| self.upload(std::mem::take(&mut versions), run));
            // Storing leaves a core idle for much of its time, so the next batch is parsed meanwhile.
            let stored;
            (stored, parsed) = rayon::join(
                || upload.map_or(Ok(()), |upload| self.store(upload, done)),
                || self.parse(batch, &mut series),
            );
            stored?;
        }
        Ok(())
    }

    fn upload(&mut self, versions: Vec<UploadedVersion>, run: &Run) -> Upload {
        // Each batch moves the revision on, so only the first is held to `--revision`.
        let revision = self.template.revision.take();
        let documents = versions.iter().filter_map(|version| version.read.as_ref());
        let graphs: Vec<&Graph> = documents.map(|document| &document.graph).collect();
        self.awaited.retain(|name| !Ownership::fits(name, &graphs));
        let mut template = self.template.clone();
        template.conventions.own.retain(|name| !self.awaited.contains(name));
        Upload { versions, revision, before: run.before.clone(), ..template }
    }

    fn parse(&self, batch: &[Revision], series: &mut Series) -> Vec<Result<UploadedVersion>> {
        let Self { repository, imports, limits, .. } = *self;
        let load = |revision| Ok(files::from_git(repository, revision, imports, limits)?.version);
        let loaded: Vec<Result<UploadedVersion>> = batch.par_iter().map(load).collect();
        let files = loaded.iter().flatten().cloned().collect();
        let mut documents = UploadedVersion::documents(files, series, limits).into_iter();
        let with_document = |version: Result<UploadedVersion>| {
            let (version, read) = (version?, documents.next().transpose()?);
            // A graph keeps its hash, so storing need not wait for it.
            read.iter().for_each(|document| _ = document.graph.hash());
            Ok(UploadedVersion { read, ..version })
        };
        loaded.into_iter().map(with_document).collect()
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
        done: &mut Done,
    ) -> Result<(Vec<UploadedVersion>, Option<&'r Revision>)> {
        let Self { lineage, limits, .. } = *self;
        let mut steps = Vec::new();
        for (revision, result) in batch.iter().zip(parsed) {
            match result {
                Ok(version) => steps.push((since.replace(revision), revision, version)),
                Err(Error::Input(problems)) => {
                    problems.into_iter().take(1).for_each(|one| done.skip(one))
                }
                Err(Error::Limit(problem)) => done.skip(problem),
                Err(error) => return Err(error),
            }
        }
        let last = since.filter(|_| !steps.is_empty());
        let described = steps.into_par_iter().map(|(since, revision, version)| {
            Ok(UploadedVersion { metadata: lineage.metadata(since, revision, limits)?, ..version })
        });
        Ok((described.collect::<Result<_>>()?, last))
    }

    fn store(&self, mut upload: Upload, done: &mut Done) -> Result<()> {
        done.commits.extend(upload.versions.iter().filter_map(|one| one.metadata.commit.clone()));
        let last = upload.versions.last().and_then(|version| version.read.as_ref());
        let last = last.map(|document| document.graph.clone());
        upload.previous = std::mem::replace(&mut done.last_graph, last);
        let batch = self.backend.ingest(self.name, upload, self.limits, &|_, _, _| {})?;
        done.ingested.versions.extend(batch.versions.into_iter().filter(|version| version.is_new));
        done.ingested.revision = batch.revision;
        // A hint applies to one step only, so the other batches would all report it as unused.
        let is_unused_hint = |warning: &Problem| warning.message.starts_with("the hint ");
        batch
            .warnings
            .into_iter()
            .filter(|one| !is_unused_hint(one))
            .for_each(|one| done.warn(one));
        Ok(())
    }
}

impl Done {
    fn start(&mut self, batch: &[Revision]) {
        let Self { read, total, .. } = *self;
        self.progress.set(&format!("Commit {} of {total}", read + 1), read, total);
        self.read += batch.len();
    }

    /// A fault stays in a file for many commits, while its line and its count change. It is
    /// reported once.
    fn warn(&mut self, warning: Problem) {
        let gist = |problem: &Problem| match problem.file {
            Some(_) => {
                problem.message.replace(|next: char| next.is_ascii_digit() || next == ',', "")
            }
            None => problem.message.clone(),
        };
        match self.warnings.iter_mut().find(|(known, _)| gist(known) == gist(&warning)) {
            Some((known, repeats)) => *repeats += usize::from(known.file != warning.file),
            None => self.warnings.push((warning, 0)),
        }
    }

    fn skip(&mut self, mut problem: Problem) {
        problem.file = Some(format!("skipped {}", problem.file.take().unwrap_or_default()));
        self.warn(problem);
    }

    fn finish(mut self) -> Ingested {
        for (mut warning, repeats) in self.warnings {
            if repeats > 0 {
                warning.message +=
                    &format!(" (likewise in {})", prose::counted(repeats, "more commit"));
            }
            self.ingested.warnings.push(warning);
        }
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
