//! `ontotrace ingest`.

use std::path::Path;

use super::arguments::{Ingest, Location};
use super::files;
use super::output::{self, Progress};
use crate::change::Language;
use crate::changelog::Log;
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::ingest::{Ingested, Metadata, in_version_order};
use crate::limits::Limits;
use crate::service::{Reply, Upload, Uploaded, ingested_text};
use crate::store::Access;

pub(super) fn run(arguments: Ingest, location: &Location) -> Result<Reply> {
    let ingested = if arguments.git.is_some() {
        super::git::ingest(&arguments, location)?
    } else {
        from_files(&arguments, location)?
    };
    let look = output::colored(arguments.edit.history.look);
    ingested.warnings.iter().for_each(output::warn);
    Reply::json_or_text(&look, &ingested, || Ok(ingested_text(&ingested, look.pen())))
}

/// The files as versions, in the order of their numbers if a shell has put them in that of their letters.
pub(super) fn versions(names: &[String], imports: bool, limits: &Limits) -> Result<Vec<Uploaded>> {
    let ordered = in_version_order(names);
    if let Some(ordered) = &ordered {
        output::note(&format!(
            "Taking the files in the order of their numbers: {}",
            ordered.join(" ")
        ));
    }
    ordered
        .as_deref()
        .unwrap_or(names)
        .iter()
        .map(|name| files::version(name, imports, limits))
        .collect()
}

pub(super) fn upload(Ingest { known, edit, dry_run, .. }: &Ingest) -> Result<Upload> {
    let (hints, language) =
        (files::optional(known.hints.as_ref())?, files::language(known.language.as_ref())?);
    Ok(Upload {
        hints,
        language,
        revision: edit.revision.clone(),
        dry_run: *dry_run,
        ..Upload::default()
    })
}

fn from_files(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let Ingest { files, version, date, author, comment, log, from, to, known, limits, .. } =
        arguments;
    let limits = &limits.get();
    if version.is_some() && files.len() > 1 {
        return Err(Error::input(
            "--version labels one version; ingest the files one at a time to label each",
        ));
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
    let name = &arguments.edit.history.name;
    let is_stored = || {
        location
            .open(Access::Read)
            .and_then(|backend| backend.history_names())
            .is_ok_and(|names| names.contains(name))
    };
    if name.contains('.') && Path::new(name).is_file() && !is_stored() {
        return Err(Error::input(format!(
            "{name} is a file; the name of the history comes first: ingest NAME FILE..."
        )));
    }
    let (backend, progress) = (location.open(Access::Write)?, Progress::new("Reading"));
    backend
        .ingest(name, upload, limits, &|doing, done, total| progress.set(doing, done, total))
        .map_err(|error| explain(error, files, limits))
}

/// Says so, if the version that could not be read is a sound change log.
fn explain(error: Error, versions: &[String], limits: &Limits) -> Error {
    let Error::Input(problems) = &error else { return error };
    let is_log = |file: &&String| {
        let log =
            Source::open(file).and_then(|source| Log::read(source, Language::built_in(), limits));
        log.is_ok_and(|log| log.is_sound())
    };
    match problems
        .first()
        .and_then(|problem| problem.file.as_ref())
        .filter(|file| versions.contains(file))
        .filter(is_log)
    {
        Some(file) => Problem::new("this is a change log, not a version; give it with --log")
            .in_file(file)
            .into(),
        None => error,
    }
}
