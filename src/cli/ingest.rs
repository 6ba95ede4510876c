//! `ontotrace ingest`.

use std::path::Path;

use super::arguments::{Ingest, Location};
use super::files;
use super::output::{self, Progress};
use crate::change::Language;
use crate::changelog::Log;
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::ingest::{Ingested, Metadata, order};
use crate::limits::Limits;
use crate::service::{Reply, Upload, UploadedVersion, ingested_text};
use crate::store::Access;

pub(super) fn run(arguments: Ingest, location: &Location) -> Result<Reply> {
    let ingested = if arguments.git.is_some() {
        super::git::ingest(&arguments, location)?
    } else {
        from_files(&arguments, location)?
    };
    let options = output::colored(arguments.edit.history.options);
    ingested.warnings.iter().for_each(output::warn);
    Reply::json_or_text(&options, &ingested, || ingested_text(&ingested, options.pen()))
}

/// Opens the files as versions. A shell sorts `v10` before `v2`, and lists one folder after
/// another. So files that came in either way are put in the order of their numbers.
pub(super) fn versions(
    names: &[String],
    imports: bool,
    limits: &Limits,
) -> Result<Vec<UploadedVersion>> {
    let opened = names.iter().map(|name| files::version(name, imports, limits));
    let mut versions = opened.collect::<Result<Vec<UploadedVersion>>>()?;
    let mut order = order::order_by_names(names);
    if order.is_none() && order::are_in_several_folders(names) {
        // Such files often share one name, so it takes their headers to tell their versions.
        versions = versions.into_iter().map(|one| one.parsed(limits)).collect::<Result<_>>()?;
        let documents: Vec<_> = versions.iter().flat_map(|version| &version.read).collect();
        order = order::order_by_labels(&documents);
    }
    let Some(order) = order else { return Ok(versions) };
    let ordered: Vec<&str> = order.iter().map(|&index| names[index].as_str()).collect();
    output::note(&format!("Taking the files in the order of their numbers: {}", ordered.join(" ")));
    let mut versions: Vec<_> = versions.into_iter().map(Some).collect();
    Ok(order.into_iter().filter_map(|index| versions[index].take()).collect())
}

fn from_files(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let Ingest { files, version, date, author, comment, log, from, to, inputs, limits, .. } =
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
        ..Metadata::default()
    };
    let versions = versions(files, inputs.imports, limits)
        .map_err(|error| explain(error, files, limits))?
        .into_iter()
        .map(|version| UploadedVersion { metadata: metadata.clone(), ..version })
        .collect();
    let upload = Upload {
        versions,
        logs: log.iter().map(Source::open).collect::<Result<_>>()?,
        from: from.clone(),
        to: metadata,
        ..files::upload(arguments)?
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

/// Gives a clearer error if the version that could not be read is in fact a change log.
fn explain(error: Error, versions: &[String], limits: &Limits) -> Error {
    let Error::Input(problems) = &error else { return error };
    let is_log = |file: &&String| {
        let log =
            Source::open(file).and_then(|source| Log::read(source, Language::built_in(), limits));
        log.is_ok_and(|log| log.is_sound())
    };
    let faulty_file = problems.first().and_then(|problem| problem.file.as_ref());
    match faulty_file.filter(|file| versions.contains(file)).filter(is_log) {
        Some(file) => Problem::new("this is a change log, not a version; give it with --log")
            .in_file(file)
            .into(),
        None => error,
    }
}
