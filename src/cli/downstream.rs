//! `ontotrace impact` and `migrate`.

use std::path::Path;

use super::arguments::{Dependent, Location};
use super::backend::parsed;
use super::output::{self, colored};
use crate::downstream::Migration;
use crate::error::{Error, Result};
use crate::formats::Source;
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
    let parameters = (DependentFile(Source::open(file)?), range, rewrite);
    let backend = location.open(Access::Read)?;
    // The answer is asked for as JSON, which holds both the new file and what was replaced in it.
    let reply = backend.ask::<Migrate>(
        &history.name,
        &parameters,
        &OutputOptions::default(),
        limits.get(),
    )?;
    let migration: Migration = parsed(reply)?;
    let Migration { content, impact } = &migration;
    if let Some(path) = output {
        let file = std::fs::File::create_new(path).map_err(|error| {
            Error::input(format!("{}: {error}; a migration only writes a new file", path.display()))
        })?;
        std::io::Write::write_all(&mut &file, content.as_bytes()).map_err(|error| {
            Error::system(format_args!("cannot write {}", path.display()), error)
        })?;
    }
    impact.warnings.iter().for_each(output::warn);
    Ok(match (history.options.format(), output) {
        (Format::Json, _) => Reply::json(&migration)?,
        (_, Some(_)) => {
            Reply::new(Format::Text, report::migrated(impact, colored(history.options).pen()))
        }
        (_, None) => {
            output::note(&report::migrated(impact, Default::default()));
            Reply::new(Format::Text, migration.content)
        }
    })
}

pub(super) fn impact(
    Dependent { history, file, range, limits }: Dependent,
    location: &Location,
) -> Result<Reply> {
    let parameters = (DependentFile(Source::open(file)?), range);
    let backend = location.open(Access::Read)?;
    backend.ask::<Impact>(&history.name, &parameters, &colored(history.options), limits.get())
}
