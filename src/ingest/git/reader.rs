//! Reading the revisions of one ontology in turn.

use rayon::prelude::*;

use super::content::Revision;
use super::repository::Repository;
use crate::error::Result;
use crate::formats::Series;
use crate::ingest::upload::UploadedVersion;
use crate::limits::Limits;

/// It remembers the last revision, since the next is mostly the same.
pub(super) struct Reader<'a> {
    repository: &'a Repository,
    imports: bool,
    limits: &'a Limits,
    series: Series,
}

impl<'a> Reader<'a> {
    pub(super) fn new(repository: &'a Repository, imports: bool, limits: &'a Limits) -> Self {
        Self { repository, imports, limits, series: Series::default() }
    }

    pub(super) fn read(&mut self, batch: &[Revision]) -> Vec<Result<UploadedVersion>> {
        let Self { repository, imports, limits, .. } = *self;
        let load = |revision| Ok(repository.load(revision, imports, limits)?.version);
        let loaded: Vec<Result<UploadedVersion>> = batch.par_iter().map(load).collect();
        let files = loaded.iter().flatten().cloned().collect();
        let mut documents = UploadedVersion::documents(files, &mut self.series, limits).into_iter();
        let with_document = |version: Result<UploadedVersion>| {
            let (version, read) = (version?, documents.next().transpose()?);
            // A graph keeps its hash, so storing need not wait for it.
            read.iter().for_each(|document| _ = document.graph.hash());
            Ok(UploadedVersion { read, ..version })
        };
        loaded.into_iter().map(with_document).collect()
    }
}
