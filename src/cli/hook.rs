//! `check --staged`, which the hook runs: the files of a commit that is being made, against the
//! commits that will be its parents.

use std::path::{Path, PathBuf};

use super::backend::parsed;
use super::clone::TrackedFile;
use super::compare::Checker;
use super::files::{self, Opened};
use super::output::{self, colored};
use super::project::Project;
use crate::check::{Level, Verdict, Violation};
use crate::error::Result;
use crate::limits::Limits;
use crate::report::Format;
use crate::report::terminal::inert;
use crate::service::{OutputOptions, Reply};

struct Hook<'a> {
    checker: &'a Checker<'a>,
    project: Option<Project>,
    limits: Limits,
}

pub(super) fn check(checker: &Checker<'_>, staged: &[PathBuf]) -> Result<Reply> {
    let hook = Hook { checker, project: checker.project()?, limits: checker.compare.limits.get() };
    let ontologies = match checker.main_file(hook.project.as_ref()) {
        Some(file) => vec![file],
        None => hook.without_components(staged),
    };
    let mut failed = false;
    for file in &ontologies {
        let repository = TrackedFile::find(file)?.repository;
        let reply = match repository.next_parents()[..] {
            [ours, theirs] => hook.merge(file, [ours, theirs], repository.fork_of(ours, theirs))?,
            ref head => {
                let versions = [hook.at(file, head.first().copied())?, hook.edited(file)?];
                hook.judge(versions, &colored(checker.compare.options.clone()))?
            }
        };
        failed |= reply.failed;
        output::print(reply)?;
    }
    Ok(Reply { failed, ..Reply::new(Format::Text, "") })
}

impl Hook<'_> {
    /// A file that another of the commit imports is judged with that one, so that a term may move
    /// between them.
    fn without_components(&self, staged: &[PathBuf]) -> Vec<PathBuf> {
        let mut kept = staged.to_vec();
        let imports = self.project.as_ref().and_then(|project| project.policy.imports());
        for file in staged.iter().filter(|_| imports != Some(false)) {
            if kept.len() > 1 && kept.contains(file) {
                // A file that cannot be read is reported when it is checked.
                let imported = self.imported_by(file).unwrap_or_default();
                let is_imported =
                    |other: &Path| other.canonicalize().is_ok_and(|it| imported.contains(&it));
                kept.retain(|other| other == file || !is_imported(other));
            }
        }
        kept
    }

    fn imported_by(&self, file: &Path) -> Result<Vec<PathBuf>> {
        let mut opened = [self.edited(file)?];
        files::add_imports(&mut opened, &self.limits)?;
        let modules = opened[0].version.modules.iter().flatten();
        Ok(modules
            .filter_map(|module| file.with_file_name(&module.name).canonicalize().ok())
            .collect())
    }

    fn edited(&self, file: &Path) -> Result<Opened> {
        Opened::on_disk(file, &self.limits)
    }

    /// A file as a commit has it, under whatever name.
    fn at(&self, file: &Path, commit: Option<&str>) -> Result<Opened> {
        let Some(commit) = commit else { return Ok(Opened::nothing()) };
        let TrackedFile { repository, file_name, .. } = TrackedFile::find(file)?;
        match repository.earlier_file(commit, &file_name, &self.limits)? {
            Some(old) => Opened::in_git(repository, old, &self.limits),
            None => Ok(Opened::nothing()),
        }
    }

    fn judge(&self, versions: [Opened; 2], options: &OutputOptions) -> Result<Reply> {
        let comparison = self.checker.of_project(versions, self.project.as_ref())?;
        self.checker.judge(comparison, options)
    }

    fn errors(&self, versions: [Opened; 2]) -> Result<Vec<Violation>> {
        let mut verdict: Verdict = parsed(self.judge(versions, &OutputOptions::default())?)?;
        verdict.violations.retain(|violation| violation.level == Level::Error);
        Ok(verdict.violations)
    }

    /// Against one parent, a merge shows all that the other has done since the `fork`. The merge is
    /// to blame for the rest. A term that only one side had can be missed only against that side.
    fn merge(&self, file: &Path, [ours, theirs]: [&str; 2], fork: Option<String>) -> Result<Reply> {
        let is_same = |a: &Violation, b: &Violation| a.rule == b.rule && a.resource == b.resource;
        let mut own: Vec<Violation> = Vec::new();
        for (parent, other) in [(ours, theirs), (theirs, ours)] {
            let mut found = self.errors([self.at(file, Some(parent))?, self.edited(file)?])?;
            if !found.is_empty() {
                let done = [self.at(file, fork.as_deref())?, self.at(file, Some(other))?];
                let done = self.errors(done)?;
                found.retain(|error| !done.iter().chain(&own).any(|known| is_same(known, error)));
            }
            own.extend(found);
        }
        let outcome = match own.is_empty() {
            true => "the merge itself breaks nothing. Check passed.",
            false => "the merge breaks what neither side had broken. Check failed.",
        };
        let errors =
            own.iter().map(|it| format!("error: {}: {}. {}", it.rule, it.message, it.remedy));
        let lines = errors.chain([format!("{}: {outcome}", file.display())]);
        let text: String = lines.map(|line| inert(&line) + "\n").collect();
        Ok(Reply { failed: !own.is_empty(), ..Reply::new(Format::Text, text) })
    }
}
