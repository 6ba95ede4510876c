//! `ontotrace diff`, `check` and `validate`.

use std::path::{Path, PathBuf};

use super::arguments::{Compare, Location};
use super::backend::Backend;
use super::clone::TrackedFile;
use super::files::{self, Opened};
use super::output::{self, Progress, colored};
use super::project::Project;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::service::{self, Comparison, Occasion, OutputOptions, Reply};
use crate::store::Access;

/// The two versions that the command line names.
fn named(Compare { old, new, limits, .. }: &Compare) -> Result<[Opened; 2]> {
    let open =
        |name: &Option<String>| Opened::named(name.as_deref().unwrap_or_default(), &limits.get());
    let (old, new) = rayon::join(|| open(old), || open(new));
    Ok([old?, new?])
}

/// A file as a base revision has it, and as it is in the work tree.
fn edited(file: &Path, base: Option<&str>, limits: &Limits) -> Result<[Opened; 2]> {
    let TrackedFile { repository, file_name, .. } = TrackedFile::find(file)?;
    let (base, meaning) = match base {
        Some(base) => (base.to_owned(), String::new()),
        None => repository
            .merge_base()
            .map(|(base, branch)| (base, format!(", its merge base with {branch}")))?,
    };
    let old = match repository.earlier_file(&base, &file_name, limits)? {
        Some(old) => {
            output::note(&format!("Comparing the work tree with {base}{meaning}."));
            Opened::in_git(repository, old, limits)?
        }
        None => {
            output::note(&format!("{} is new since {base}{meaning}.", file.display()));
            Opened::nothing()
        }
    };
    Ok([old, Opened::on_disk(file, limits)?])
}

/// `imports` is what the policy says of them, if anything.
fn comparison(
    mut versions: [Opened; 2],
    Compare { log, inputs, conventions, limits, .. }: &Compare,
    policy: Option<&PathBuf>,
    imports: Option<bool>,
) -> Result<Comparison> {
    match imports {
        _ if inputs.imports => files::add_imports(&mut versions, &limits.get())?,
        Some(true) => files::add_imports(&mut versions, &limits.get())?,
        Some(false) => {}
        None => files::warn_of_imports(&mut versions, &limits.get()),
    }
    let [log, hints, policy] = [log.as_ref(), inputs.hints.as_ref(), policy].map(files::optional);
    let language = files::language(inputs.language.as_ref());
    Ok(Comparison {
        versions: versions.map(|opened| opened.version),
        log: log?,
        hints: hints?,
        language: language?,
        policy: policy?,
        conventions: conventions.clone(),
    })
}

/// All that the command line says of a check, but for what it is to compare.
pub(super) struct Checker<'a> {
    pub(super) compare: &'a Compare,
    pub(super) policy: Option<&'a PathBuf>,
    pub(super) occasion: Occasion,
    pub(super) history: Option<String>,
    pub(super) location: &'a Location,
}

impl Checker<'_> {
    /// With no versions named, it judges the work tree of a project's file.
    pub(super) fn check(&self, base: Option<&str>) -> Result<Reply> {
        let Self { compare, policy, .. } = *self;
        let comparison = if compare.old.is_some() {
            let given = policy.map(|policy| Project::read(policy)).transpose()?;
            comparison(named(compare)?, compare, policy, given.and_then(|it| it.policy.imports()))?
        } else {
            let project = self.project()?;
            let file = self.main_file(project.as_ref()).ok_or_else(|| {
                Error::input("give the two versions to check, or --file; in a clone, `ontotrace init` makes both needless")
            })?;
            self.of_project(edited(&file, base, &compare.limits.get())?, project.as_ref())?
        };
        self.judge(comparison, &colored(compare.options.clone()))
    }

    /// The policy that was given, or else that of the clone.
    pub(super) fn project(&self) -> Result<Option<Project>> {
        match self.policy {
            Some(policy) => Project::read(policy).map(Some),
            None => Project::around(Path::new(".")),
        }
    }

    pub(super) fn main_file(&self, project: Option<&Project>) -> Option<PathBuf> {
        let named = self.location.tracked.clone().or_else(|| project?.file());
        named.or_else(|| Project::around(Path::new(".")).ok()??.file())
    }

    /// Two versions of a file in a clone, whose imports are followed unless its project says not to.
    pub(super) fn of_project(
        &self,
        versions: [Opened; 2],
        project: Option<&Project>,
    ) -> Result<Comparison> {
        let imports = project.and_then(|project| project.policy.imports()).or(Some(true));
        comparison(versions, self.compare, project.map(|project| &project.path), imports)
    }

    pub(super) fn judge(&self, comparison: Comparison, options: &OutputOptions) -> Result<Reply> {
        let Self { compare: Compare { selection, limits, .. }, occasion, location, .. } = *self;
        let _progress = Progress::new("Checking");
        if self.history.is_none() && location.store.is_none() && location.server.is_none() {
            return comparison.check(None, occasion, selection, options, &limits.get());
        }
        let backend = location.open(Access::Read)?;
        let name = match (self.history.clone(), <[String; 1]>::try_from(backend.history_names()?)) {
            (Some(name), _) | (None, Ok([name])) => name,
            (None, Err(names)) => {
                return Err(Error::input(format!(
                    "say which history to check against with --history; the store has {}",
                    names.join(", ")
                )));
            }
        };
        backend.warn_of_ignored_limits(&limits.get());
        match backend {
            Backend::Local(store) => comparison.check(
                Some(&store.history(&name)?),
                occasion,
                selection,
                options,
                &limits.get(),
            ),
            Backend::Remote(client) => {
                client.check(&name, comparison, occasion, selection, options)
            }
        }
    }
}

pub(super) fn diff(compare: Compare) -> Result<Reply> {
    let comparison = comparison(named(&compare)?, &compare, None, None)?;
    let _progress = Progress::new("Comparing");
    comparison.diff(&compare.selection, &colored(compare.options), &compare.limits.get())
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
        .map(|name| Ok(Opened::named(name, &limits)?.version))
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
