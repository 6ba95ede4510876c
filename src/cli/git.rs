//! `ontotrace ingest --git`.

use std::sync::OnceLock;

use super::arguments::{Ingest, Location};
use super::files;
use super::output::{self, Progress};
use crate::error::Result;
use crate::ingest::git::Repository;
use crate::ingest::{FollowOptions, Ingested};
use crate::model::Conventions;
use crate::store::Access;

pub(super) fn ingest(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let mut repository = Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()))?;
    repository.skips_lost_files = location.skip_lost;
    let (path, limits) = (arguments.path.as_deref().unwrap_or_default(), arguments.limits.get());
    repository.account(path, &limits).inspect(|account| output::note(account));
    let Conventions { own, replaced_by } = arguments.conventions.given();
    let progress = progress();
    let options = FollowOptions {
        tags: arguments.tags.clone(),
        imports: arguments.inputs.imports,
        hints: files::optional(arguments.inputs.hints.as_ref())?,
        language: files::language(arguments.inputs.language.as_ref())?,
        own,
        replaced_by,
        revision: arguments.edit.revision.clone(),
        limits,
        progress: Some(&progress),
        ..FollowOptions::default()
    };
    let update = options.prepare(&repository, path)?;
    update.run(&location.open(Access::Write)?, &arguments.edit.history.name)
}

/// Shows a bar from the first commit on, so that it is not in the way of what is said before.
pub(super) fn progress() -> impl Fn(&str, usize, usize) + Sync {
    let bar = OnceLock::new();
    move |doing, done, total| bar.get_or_init(|| Progress::new(doing)).set(doing, done, total)
}
