//! The requests that bring files to a history, or change it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::compare::read_language;
use super::{Between, Look, Reply, Rewrite};
use crate::changelog::{Hints, Log};
use crate::error::{Error, Result};
use crate::formats::{Document, Source};
use crate::ingest::imports::read_with_imports;
use crate::ingest::{Correction, IngestOptions, Ingested, Metadata};
use crate::limits::Limits;
use crate::provenance::Namer;
use crate::report::{self, Format};
use crate::store::Store;

/// One version as it is handed in.
pub(crate) struct Uploaded {
    pub(crate) file: Source,
    /// The files that it may import, if imports are to be followed.
    pub(crate) modules: Option<Vec<Source>>,
    pub(crate) metadata: Metadata,
    /// What it reads as, if that is known already.
    pub(crate) read: Option<Document>,
}

impl From<Source> for Uploaded {
    fn from(file: Source) -> Self {
        Self { file, modules: None, metadata: Metadata::default(), read: None }
    }
}

impl Uploaded {
    pub(crate) fn document(self, limits: &Limits) -> Result<Document> {
        match (self.read, self.modules) {
            (Some(document), _) => Ok(document),
            (None, Some(modules)) => Ok(read_with_imports(self.file, &modules, limits)?.0),
            (None, None) => Document::read(self.file, limits),
        }
    }
}

/// Versions with their logs, or a log alone.
#[derive(Default)]
pub(crate) struct Upload {
    pub(crate) versions: Vec<Uploaded>,
    pub(crate) logs: Vec<Source>,
    pub(crate) hints: Option<Source>,
    pub(crate) language: Option<Source>,
    /// For a log alone: the version it starts from, and what is said of the one it leads to.
    pub(crate) from: Option<String>,
    pub(crate) to: Metadata,
    pub(crate) revision: Option<String>,
    pub(crate) dry_run: bool,
}

impl Upload {
    pub(crate) fn ingest(
        self,
        store: &Store,
        name: &str,
        limits: &Limits,
        progress: &(dyn Fn(&str, usize, usize) + Sync),
    ) -> Result<Ingested> {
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
            revision: self.revision,
            dry_run: self.dry_run,
            progress: Some(progress),
        };
        if self.versions.is_empty() {
            return match <[Log; 1]>::try_from(std::mem::take(&mut options.logs)) {
                Ok([log]) if options.hints.is_none() => {
                    store.ingest_log(name, &log, self.from.as_deref(), self.to, &options)
                }
                _ => Err(Error::input("give the files of some versions, or one log alone")),
            };
        }
        progress("Reading", 0, self.versions.len() + 1);
        let read = self
            .versions
            .into_par_iter()
            .map(|mut version| (std::mem::take(&mut version.metadata), version.document(limits)));
        // Collected first, so that the error is that of the earliest file.
        let versions = read
            .collect::<Vec<_>>()
            .into_iter()
            .map(|(metadata, document)| Ok((document?, metadata)));
        store.ingest(name, versions.collect::<Result<_>>()?, &options)
    }
}

/// A comment or rationale for a change.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewNote {
    pub(crate) text: String,
    pub(crate) author: Option<String>,
}

pub(crate) enum Order {
    Correct(String, Correction),
    Note(String, NewNote),
    Drop(String),
    Delete,
    Impact(Source, Between),
    Migrate(Source, Between, Rewrite),
}

impl Order {
    pub(crate) fn writes(&self) -> bool {
        !matches!(self, Self::Impact(..) | Self::Migrate(..))
    }

    pub(crate) fn carry_out(
        &self,
        store: &Store,
        name: &str,
        revision: Option<&str>,
        look: &Look,
        limits: &Limits,
    ) -> Result<Reply> {
        if self.writes() && !Format::PLAIN.contains(&look.format()) {
            return Err(look.format().refused(Format::PLAIN));
        }
        let edited = match self {
            Self::Correct(version, correction) => {
                store.correct(name, version, correction, revision)?
            }
            Self::Note(change, NewNote { text, author }) => {
                store.add_note(name, change, text, author.as_deref(), revision)?
            }
            Self::Drop(version) => store.drop_version(name, version, revision)?,
            Self::Delete => store.delete(name, revision)?,
            Self::Impact(file, between) => {
                return store.read(name, |history| {
                    let (impact, languages) = (
                        history.impact(file.clone(), &between.window(look), limits)?,
                        look.languages(),
                    );
                    let reply = match look.format() {
                        Format::Csv => Reply::new(Format::Csv, report::impact_csv(&impact)?),
                        _ => Reply::json_or_text(look, &impact, || {
                            Ok(report::impact(
                                &impact,
                                &Namer::new(history, &languages),
                                look.pen(),
                            ))
                        })?,
                    };
                    Ok(reply.warned(&impact.warnings))
                });
            }
            Self::Migrate(file, between, rewrite) => {
                let migration = store.read(name, |history| {
                    history.migrate(file.clone(), &between.window(look), rewrite.sparql, limits)
                })?;
                return Reply::json_or_text(look, &migration, || Ok(migration.content.clone()));
            }
        };
        Reply::json_or_text(look, &edited, || Ok(super::outcomes::edited_text(&edited, look.pen())))
    }
}
