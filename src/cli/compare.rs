//! `ontotrace diff`, `check` and `validate`.

use std::path::{Path, PathBuf};

use super::arguments::{Compare, Location};
use super::backend::Backend;
use super::files;
use super::output::{self, Progress, colored};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::service::{self, Comparison, Look, Reply};
use crate::store::Access;

fn comparison(
    Compare { old, new, log, known, limits, .. }: &Compare,
    policy: Option<&PathBuf>,
) -> Result<Comparison> {
    let limits = &limits.get();
    let (old, new) = rayon::join(
        || files::version(old, known.imports, limits),
        || files::version(new, known.imports, limits),
    );
    let [log, hints, policy] = [log.as_ref(), known.hints.as_ref(), policy].map(files::optional);
    let language = files::language(known.language.as_ref());
    Ok(Comparison {
        versions: [old?, new?],
        log: log?,
        hints: hints?,
        language: language?,
        policy: policy?,
    })
}

pub(super) fn check(
    compare: &Compare,
    policy: Option<&PathBuf>,
    history: Option<String>,
    location: &Location,
) -> Result<Reply> {
    let _progress = Progress::new("Checking");
    let (comparison, look) = (comparison(compare, policy)?, colored(compare.look.clone()));
    if history.is_none() && location.store.is_none() && location.server.is_none() {
        return comparison.check(None, &compare.selection, &look, &compare.limits.get());
    }
    let backend = location.open(Access::Read)?;
    let name = match (history, <[String; 1]>::try_from(backend.history_names()?)) {
        (Some(name), _) | (None, Ok([name])) => name,
        (None, Err(names)) => {
            return Err(Error::input(format!(
                "say which history to check against with --history; the store has {}",
                names.join(", ")
            )));
        }
    };
    backend.note_limits(&compare.limits.get());
    match backend {
        Backend::Local(store) => comparison.check(
            Some(&store.history(&name)?),
            &compare.selection,
            &look,
            &compare.limits.get(),
        ),
        Backend::Remote(client) => client.check(&name, comparison, &compare.selection, &look),
    }
}

pub(super) fn diff(compare: Compare) -> Result<Reply> {
    let _progress = Progress::new("Comparing");
    comparison(&compare, None)?.diff(
        &compare.selection,
        &colored(compare.look),
        &compare.limits.get(),
    )
}

/// A log that is not valid is bad input, even where its faults are printed as an answer.
pub(super) fn validate(
    log: &Path,
    versions: &[String],
    language: Option<&PathBuf>,
    look: Look,
) -> Result<Reply> {
    let limits = Limits::default();
    let versions = versions
        .iter()
        .map(|name| files::version(name, false, &limits))
        .collect::<Result<Vec<_>>>()?;
    let reply = service::validate(
        Source::open(log)?,
        files::language(language)?,
        versions.try_into().ok(),
        &colored(look),
        &limits,
    )?;
    if reply.failed {
        output::print(reply)?;
        return Err(Error::input("the log is not valid"));
    }
    Ok(reply)
}
