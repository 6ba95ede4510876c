//! The files of an ingest, as the command line or the API hands them in.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::imports::Closures;
use super::{FolderFiles, FromRepository, IngestOptions, Ingested, Metadata, OnProgress};
use crate::change::Language;
use crate::changelog::{Hints, Log};
use crate::error::{Error, Result};
use crate::formats::{Document, Series, Source};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::Conventions;
use crate::store::Store;

/// The user's change ontology, or else the built-in one.
pub(crate) fn read_language(language: Option<Source>, limits: &Limits) -> Result<Language> {
    Ok(language.map(|source| Language::read(source, limits)).transpose()?.unwrap_or_default())
}

/// One version as it is handed in.
#[derive(Clone)]
pub(crate) struct UploadedVersion {
    /// Its file, or its folder as a tar archive.
    pub(crate) file: Source,
    /// The files that it may import, if imports are to be followed.
    pub(crate) modules: Option<Vec<Source>>,
    pub(crate) metadata: Metadata,
    /// The parsed file, if the caller has already read it.
    pub(crate) read: Option<Document>,
}

impl From<Source> for UploadedVersion {
    fn from(file: Source) -> Self {
        Self { file, modules: None, metadata: Metadata::default(), read: None }
    }
}

impl UploadedVersion {
    pub(crate) fn document(self, limits: &Limits) -> Result<Document> {
        if let Some(document) = self.read {
            return Ok(document);
        }
        match (FolderFiles::unpack(&self.file), self.modules) {
            (Some(folder), _) => folder?.read(limits),
            (None, Some(modules)) => {
                Ok(Closures::new(limits).read(&self.file, None, &modules)?.merged())
            }
            (None, None) => Document::read(self.file, limits),
        }
    }

    /// The documents of some versions that follow those that the `series` has read.
    pub(crate) fn documents(
        versions: Vec<Self>,
        series: &mut Series,
        limits: &Limits,
    ) -> Vec<Result<Document>> {
        let is_one_file = |version: &Self| {
            version.read.is_none()
                && version.modules.is_none()
                && !FolderFiles::is_archive(&version.file)
        };
        if versions.iter().all(is_one_file) {
            return series.read(versions.into_iter().map(|version| version.file).collect(), limits);
        }
        versions.into_par_iter().map(|version| version.document(limits)).collect()
    }

    /// A hash of the bytes of all its files.
    fn fingerprint(&self) -> String {
        let files = [&self.file].into_iter().chain(self.modules.iter().flatten());
        format!("{:016x}", files.fold(0, |hash, file| xxh3_64_with_seed(&file.bytes, hash)))
    }
}

/// Versions with their logs, or a log alone.
#[derive(Clone, Default)]
pub(crate) struct Upload {
    pub(crate) versions: Vec<UploadedVersion>,
    pub(crate) logs: Vec<Source>,
    pub(crate) hints: Option<Source>,
    pub(crate) conventions: Conventions,
    pub(crate) language: Option<Source>,
    /// For a log alone, the version that it starts from.
    pub(crate) from: Option<String>,
    /// For a log alone, the metadata of the version that it leads to.
    pub(crate) to: Metadata,
    /// The stored version that the new ones go before.
    pub(crate) before: Option<String>,
    pub(crate) reread: bool,
    pub(crate) repository: Option<FromRepository>,
    /// The content of the version before these, if the caller has just stored it.
    pub(crate) previous: Option<Graph>,
    pub(crate) revision: Option<String>,
    pub(crate) dry_run: bool,
}

impl Upload {
    pub(crate) fn ingest(
        self,
        store: &Store,
        name: &str,
        limits: &Limits,
        progress: OnProgress<'_>,
    ) -> Result<Ingested> {
        let forge = self.repository.as_ref().and_then(|from| from.upstream.forge.as_ref());
        if forge.is_some_and(|forge| !forge.is_sound()) {
            return Err(Error::input("the repository's address must be that of a web page"));
        }
        let language = read_language(self.language, limits)?;
        let logs = self
            .logs
            .into_iter()
            .map(|source| Log::read(source, &language, limits))
            .collect::<Result<Vec<_>>>()?;
        let hints = self.hints.map(|source| Hints::read(source, limits)).transpose()?;
        let mut options = IngestOptions {
            logs,
            hints,
            own: self.conventions.own,
            replaced_by: self.conventions.replaced_by,
            before: self.before,
            reread: self.reread,
            repository: self.repository,
            previous: self.previous,
            revision: self.revision,
            dry_run: self.dry_run,
            progress: Some(progress),
        };
        if self.versions.is_empty() && options.repository.is_none() {
            return match <[Log; 1]>::try_from(std::mem::take(&mut options.logs)) {
                Ok([log]) if options.hints.is_none() => {
                    store.ingest_log(name, &log, self.from.as_deref(), self.to, &options)
                }
                _ => Err(Error::input("give the files of some versions, or one log alone")),
            };
        }
        progress("Reading", 0, self.versions.len() + 1);
        let read = |mut version: UploadedVersion| {
            let fingerprint = Some(version.fingerprint());
            let metadata = Metadata { fingerprint, ..std::mem::take(&mut version.metadata) };
            Ok((version.document(limits)?, metadata))
        };
        // All results are collected first, so that the error is that of the earliest file.
        let results: Vec<Result<_>> = self.versions.into_par_iter().map(read).collect();
        store.ingest(name, results.into_iter().collect::<Result<_>>()?, &options)
    }
}
