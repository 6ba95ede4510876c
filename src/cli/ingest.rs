//! `ontotrace ingest`.

use std::path::Path;

use super::arguments::{Ingest, Location};
use super::files::{self, Opened};
use super::output::{self, Progress};
use crate::change::Language;
use crate::changelog::Log;
use crate::error::{Error, Problem, Result};
use crate::formats::{Document, Source};
use crate::ingest::{Ingested, Metadata, default_label, order};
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
pub(super) fn in_order(names: &[String], limits: &Limits) -> Result<Vec<Opened>> {
    let opened = names.iter().map(|name| Opened::named(name, limits));
    let mut opened = opened.collect::<Result<Vec<Opened>>>()?;
    let mut order = order::order_by_names(names);
    if order.is_none() && order::are_in_several_folders(names) {
        // Such files often share one name, so it takes their headers to tell their versions.
        files::parse(&mut opened, limits);
        let documents: Option<Vec<_>> =
            opened.iter().map(|one| one.version.read.as_ref()).collect();
        order = documents.and_then(|documents| order::order_by_labels(&documents));
    }
    let Some(order) = order else { return Ok(opened) };
    let ordered: Vec<&str> = order.iter().map(|&index| names[index].as_str()).collect();
    output::note(&format!("Taking the files in the order of their numbers: {}", ordered.join(" ")));
    let mut opened: Vec<_> = opened.into_iter().map(Some).collect();
    Ok(order.into_iter().filter_map(|index| opened[index].take()).collect())
}

/// The versions that the files are, with what the flags say of each.
fn versions(
    names: &[String],
    metadata: &Metadata,
    imports: bool,
    limits: &Limits,
) -> Result<Vec<UploadedVersion>> {
    let mut opened = in_order(names, limits)?;
    if imports {
        files::add_imports(&mut opened, limits)?;
    } else {
        files::warn_of_imports(&mut opened, limits);
    }
    if opened.len() > 1 && opened.iter().any(|one| one.revision().is_some()) {
        files::parse(&mut opened, limits);
    }
    // Between releases, many commits declare the same version.
    let documents: Vec<_> = opened.iter().map(|one| one.version.read.as_ref()).collect();
    let named = |document: &Document| (default_label(document), document.graph.hash());
    let labels: Vec<_> = documents.into_iter().map(|document| document.map(named)).collect();
    let is_shared = |(label, hash): &(String, u128)| {
        labels.iter().flatten().any(|other| other.0 == *label && other.1 != *hash)
    };
    let version = |(one, own): (Opened, &Option<(String, u128)>)| {
        let revision = one.revision().filter(|_| own.as_ref().is_some_and(is_shared));
        let label = revision.map(str::to_owned).or(metadata.label.clone());
        UploadedVersion { metadata: Metadata { label, ..metadata.clone() }, ..one.version }
    };
    Ok(opened.into_iter().zip(&labels).map(version).collect())
}

fn from_files(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let Ingest { files, version, date, author, comment, log, from, to, inputs, limits, .. } =
        arguments;
    let (files, limits) = (&files::expanded(files), &limits.get());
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
    let versions = versions(files, &metadata, inputs.imports, limits)
        .map_err(|error| explain(error, files, limits))?;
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
