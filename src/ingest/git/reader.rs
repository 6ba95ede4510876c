//! Reading the revisions of one ontology in turn.

use rayon::prelude::*;

use super::content::{Content, Revision};
use super::repository::Repository;
use super::tree::{Blobs, Tree};
use crate::error::{Error, Result};
use crate::formats::{Document, Series, Source};
use crate::ingest::Folder;
use crate::ingest::catalog::is_catalog;
use crate::ingest::imports::Closures;
use crate::ingest::upload::UploadedVersion;
use crate::limits::Limits;

/// How much of an ontology's imports a history has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Imports {
    None,
    /// Those in the repository. A version that has none there is as if they were not followed.
    IfLocal,
    /// Likewise, but every version has modules, if only one.
    Always,
}

/// What a revision turns out to be. It is None if it leaves the ontology as it was.
pub(super) type Read = Result<Option<UploadedVersion>>;

/// The main file in the last revision that touched it.
enum Main {
    Unread,
    Broken,
    /// It has no document if it cannot be read without other files.
    Read(Source, Option<Document>),
}

/// It remembers the last revision, since the next is mostly the same.
pub(super) struct RevisionReader<'a> {
    repository: &'a Repository,
    imports: Imports,
    limits: &'a Limits,
    series: Series,
    closures: Closures<'a>,
    blobs: Blobs,
    main: Main,
    /// The hash of each module of the last version.
    hashes: Vec<u128>,
    /// The imports of the last version for which there was no file at all.
    missing: Vec<String>,
    /// Those that have or had a file in the repository, which could not be read. None until a
    /// version has been read.
    pub(super) unread: Option<Vec<String>>,
}

impl<'a> RevisionReader<'a> {
    pub(super) fn new(repository: &'a Repository, imports: Imports, limits: &'a Limits) -> Self {
        let (series, blobs, hashes, missing, unread) = Default::default();
        let (closures, main) = (Closures::forgiving(limits), Main::Unread);
        Self { repository, imports, limits, series, closures, blobs, main, hashes, missing, unread }
    }

    /// Reads the next revisions.
    pub(super) fn read(&mut self, batch: &[Revision]) -> Vec<Read> {
        let Self { repository, limits, .. } = *self;
        let is_new = matches!(self.main, Main::Unread);
        let load = |(index, revision): (usize, &Revision)| {
            (!revision.is_doubtful || is_new && index == 0).then(|| repository.read(revision))
        };
        let contents: Vec<Option<Result<Content>>> =
            batch.par_iter().enumerate().map(load).collect();
        let files = contents.iter().flatten().flatten().filter_map(Content::file);
        let versions = files.map(|file| file.clone().into()).collect();
        let mut documents =
            UploadedVersion::documents(versions, &mut self.series, limits).into_iter();
        let read = |(revision, content): (&Revision, Option<Result<Content>>)| match content {
            None => self.with_imports(revision).or_else(|error| match error {
                // This was said of the commit that broke the file.
                Error::Input(_) | Error::Limit(_) => Ok(None),
                other => Err(other),
            }),
            Some(Ok(Content::File(file))) => {
                let read = documents.next().transpose();
                if self.imports == Imports::None {
                    return Ok(Some(UploadedVersion { read: read?, ..file.into() }));
                }
                self.hashes.clear();
                self.main = Main::Read(file, read.ok().flatten());
                self.with_imports(revision)
            }
            Some(other) => {
                self.main = Main::Broken;
                Ok(Some(other?.loaded(limits)?.version))
            }
        };
        let all: Vec<Read> = batch.iter().zip(contents).map(read).collect();
        // A graph keeps its hash, so storing need not wait for it.
        let documents = all.par_iter().flatten().flatten().filter_map(|one| one.read.as_ref());
        documents.for_each(|document| _ = document.graph.hash());
        all
    }

    /// Reads the revision of a stored version, which has this hash. If an import was missing when
    /// that was stored, one of the `earlier` revisions stood in for it, and does so again.
    pub(super) fn resume(&mut self, last: &Revision, hash: &str, earlier: &[Revision]) -> Read {
        let mut read = self.read(std::slice::from_ref(last)).pop().unwrap_or(Ok(None))?;
        for revision in earlier.iter().rev() {
            let document = read.as_ref().and_then(|version| version.read.as_ref());
            let Main::Read(main, _) = &self.main else { break };
            if self.missing.is_empty()
                || document.is_none_or(|one| one.graph.content_hash() == hash)
            {
                break;
            }
            let recall = |tree: &dyn Folder| self.closures.recall(&self.missing, main, tree);
            if in_tree(self.repository, revision, &mut self.blobs, recall)? {
                read = self.with_imports(last)?.or(read);
            }
        }
        Ok(read)
    }

    fn with_imports(&mut self, revision: &Revision) -> Read {
        let Main::Read(file, document) = &mut self.main else { return Ok(None) };
        file.name = revision.name();
        let document = document.clone().map(|read| Document { name: revision.name(), ..read });
        let read = |tree: &dyn Folder| self.closures.read(file, document, tree);
        let mut closure = in_tree(self.repository, revision, &mut self.blobs, read)?;
        self.missing = std::mem::take(&mut closure.missing);
        self.unread = Some(std::mem::take(&mut closure.unread));
        if std::mem::replace(&mut self.hashes, closure.hashes()) == self.hashes {
            return Ok(None);
        }
        let files = self.closures.take_files();
        let needs_no_more = files.iter().all(|file| is_catalog(&file.name));
        let (read, modules) = match self.imports {
            Imports::IfLocal if !closure.has_modules() && needs_no_more => {
                (closure.without_modules(), None)
            }
            _ => (closure.merged(), Some(files)),
        };
        Ok(Some(UploadedVersion { read: Some(read), modules, ..file.clone().into() }))
    }
}

fn in_tree<T>(
    repository: &Repository,
    revision: &Revision,
    blobs: &mut Blobs,
    work: impl FnOnce(&dyn Folder) -> T,
) -> T {
    let mut tree = Tree::new(repository, revision);
    std::mem::swap(tree.blobs.get_mut(), blobs);
    let value = work(&tree);
    *blobs = tree.blobs.into_inner();
    value
}
