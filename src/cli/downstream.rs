//! `ontotrace impact` and `migrate`.

use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;

use super::arguments::{Dependent, Location};
use super::backend::parsed;
use super::output::{self, colored};
use crate::downstream::Migration;
use crate::error::{Error, Result};
use crate::formats::{Source, text};
use crate::report::{self, Format};
use crate::service::questions::{DependentFile, Impact, Migrate};
use crate::service::{MigrateOptions, OutputOptions, Reply};
use crate::store::Access;

pub(super) fn migrate(
    Dependent { history, file, range, limits }: Dependent,
    rewrite: MigrateOptions,
    output: Option<&Path>,
    location: &Location,
) -> Result<Reply> {
    let (source, is_update) = (Source::open(file)?, rewrite.sparql);
    let parameters = (DependentFile(source), range, rewrite);
    let backend = location.open(Access::Read)?;
    // The answer is asked for as JSON, which holds both the new file and what was replaced in it.
    let reply = backend.ask::<Migrate>(
        &history.name,
        &parameters,
        &OutputOptions::default(),
        limits.get(),
    )?;
    let mut migration: Migration = parsed(reply)?;
    // JSON carries the text, but not how the file was saved.
    if !is_update {
        let (DependentFile(source), ..) = parameters;
        migration.saved = text::unpack_table(source.bytes, &limits.get())?.1;
    }
    if let Some(path) = output {
        write_new(path, &migration.to_bytes())?;
    }
    migration.impact.warnings.iter().for_each(output::warn);
    Ok(match (history.options.format(), output) {
        (Format::Json, _) => Reply::json(&migration)?,
        (_, Some(_)) => {
            Reply::new(Format::Text, report::migrated(&migration, colored(history.options).pen()))
        }
        (_, None) => {
            output::note(&report::migrated(&migration, Default::default()));
            Reply::new(Format::Text, migration.to_bytes())
        }
    })
}

/// Writes a file that is not there yet, gzipped if its name says so.
fn write_new(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = std::fs::File::create_new(path).map_err(|error| {
        Error::input(format!("{}: {error}; a migration only writes a new file", path.display()))
    })?;
    let written = if path.extension().is_some_and(|extension| extension == "gz") {
        let mut encoder = GzEncoder::new(file, flate2::Compression::default());
        encoder.write_all(bytes).and_then(|()| encoder.try_finish())
    } else {
        file.write_all(bytes)
    };
    written.map_err(|error| Error::system(format_args!("cannot write {}", path.display()), error))
}

pub(super) fn impact(
    Dependent { history, file, range, limits }: Dependent,
    location: &Location,
) -> Result<Reply> {
    let parameters = (DependentFile(Source::open(file)?), range);
    let backend = location.open(Access::Read)?;
    backend.ask::<Impact>(&history.name, &parameters, &colored(history.options), limits.get())
}
