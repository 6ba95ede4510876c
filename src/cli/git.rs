//! `ontotrace ingest --git`.

use std::sync::OnceLock;

use super::arguments::{Ingest, Location};
use super::files::{self, Opened};
use super::output::Progress;
use crate::error::Result;
use crate::ingest::git::Repository;
use crate::ingest::{FollowOptions, Ingested};
use crate::model::Conventions;
use crate::store::Access;

pub(super) fn ingest(arguments: &Ingest, location: &Location) -> Result<Ingested> {
    let open = || Repository::open(arguments.git.as_deref().unwrap_or(".".as_ref()));
    let (path, limits) = (arguments.path.as_deref().unwrap_or_default(), arguments.limits.get());
    // This says which files are taken, and which imports are not. Any error comes again below.
    let repository = open()?;
    let head = repository
        .revision("HEAD", path)
        .and_then(|head| Opened::in_git(repository, head, &limits));
    if !arguments.inputs.imports {
        files::warn_of_imports(head.ok().as_mut_slice(), &limits);
    }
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
        skip_lost: location.skip_lost,
        limits,
        progress: Some(&progress),
        ..FollowOptions::default()
    };
    let repository = options.adjust(open()?);
    let update = options.prepare(&repository, path)?;
    update.run(&location.open(Access::Write)?, &arguments.edit.history.name)
}

/// Shows a bar from the first commit on, so that it is not in the way of what is said before.
pub(super) fn progress() -> impl Fn(&str, usize, usize) + Sync {
    let bar = OnceLock::new();
    move |doing, done, total| bar.get_or_init(|| Progress::new(doing)).set(doing, done, total)
}
