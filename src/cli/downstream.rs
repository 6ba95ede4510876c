//! `ontotrace impact` and `migrate`.

use std::path::Path;

use super::arguments::{Dependent, Location};
use super::backend::parsed;
use super::output::{self, colored};
use crate::downstream::Migration;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::report::{self, Format};
use crate::service::{Look, Order, Reply, Rewrite};
use crate::store::Access;

pub(super) fn migrate(
    Dependent { history, file, between, limits }: Dependent,
    rewrite: Rewrite,
    output: Option<&Path>,
    location: &Location,
) -> Result<Reply> {
    let order = Order::Migrate(Source::open(file)?, between, rewrite);
    let reply = location.open(Access::Read)?.order(
        &history.name,
        &order,
        None,
        &Look::default(),
        &limits.get(),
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
    Ok(match (history.look.format(), output) {
        (Format::Json, _) => Reply::json(&migration)?,
        (_, Some(_)) => {
            Reply::new(Format::Text, report::migrated(impact, colored(history.look).pen()))
        }
        (_, None) => {
            output::note(&report::migrated(impact, Default::default()));
            Reply::new(Format::Text, migration.content)
        }
    })
}

pub(super) fn impact(
    Dependent { history, file, between, limits }: Dependent,
    location: &Location,
) -> Result<Reply> {
    let order = Order::Impact(Source::open(file)?, between);
    location.open(Access::Read)?.order(
        &history.name,
        &order,
        None,
        &colored(history.look),
        &limits.get(),
    )
}
