//! `ontotrace diff`, `check` and `validate`.

use std::path::{Path, PathBuf};

use super::arguments::{Compare, Location};
use super::backend::Backend;
use super::files;
use super::output::{self, Progress, colored};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::service::{self, Comparison, Occasion, OutputOptions, Reply};
use crate::store::Access;

fn comparison(
    Compare { old, new, log, inputs, conventions, limits, .. }: &Compare,
    policy: Option<&PathBuf>,
) -> Result<Comparison> {
    let limits = &limits.get();
    let (old, new) = rayon::join(
        || files::version(old, inputs.imports, limits),
        || files::version(new, inputs.imports, limits),
    );
    let [log, hints, policy] = [log.as_ref(), inputs.hints.as_ref(), policy].map(files::optional);
    let language = files::language(inputs.language.as_ref());
    Ok(Comparison {
        versions: [old?, new?],
        log: log?,
        hints: hints?,
        language: language?,
        policy: policy?,
        conventions: conventions.clone(),
    })
}

pub(super) fn check(
    compare: &Compare,
    policy: Option<&PathBuf>,
    occasion: Occasion,
    history: Option<String>,
    location: &Location,
) -> Result<Reply> {
    let _progress = Progress::new("Checking");
    let (comparison, options) = (comparison(compare, policy)?, colored(compare.options.clone()));
    if history.is_none() && location.store.is_none() && location.server.is_none() {
        return comparison.check(
            None,
            occasion,
            &compare.selection,
            &options,
            &compare.limits.get(),
        );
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
    backend.warn_of_ignored_limits(&compare.limits.get());
    match backend {
        Backend::Local(store) => comparison.check(
            Some(&store.history(&name)?),
            occasion,
            &compare.selection,
            &options,
            &compare.limits.get(),
        ),
        Backend::Remote(client) => {
            client.check(&name, comparison, occasion, &compare.selection, &options)
        }
    }
}

pub(super) fn diff(compare: Compare) -> Result<Reply> {
    let _progress = Progress::new("Comparing");
    comparison(&compare, None)?.diff(
        &compare.selection,
        &colored(compare.options),
        &compare.limits.get(),
    )
}

/// An invalid log exits as bad input does, also in JSON, where its faults are the answer.
pub(super) fn validate(
    log: &Path,
    versions: &[String],
    language: Option<&PathBuf>,
    options: OutputOptions,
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
        &colored(options),
        &limits,
    )?;
    if reply.failed {
        output::print(reply)?;
        return Err(Error::input("the log is not valid"));
    }
    Ok(reply)
}
