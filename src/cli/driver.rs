//! `ontotrace git-driver`, and the command that git then runs for each changed ontology file.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use similar::TextDiff;

use super::files::Opened;
use super::output::colored;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::report::Format;
use crate::report::terminal::inert;
use crate::service::{Comparison, OutputOptions, Reply, Selection};

pub(super) const USUAL_FILES: [&str; 7] =
    ["*.owl", "*.obo", "*.ttl", "*.rdf", "*.ofn", "*.omn", "*.owx"];
/// What git gives for the side of a change on which the file does not exist.
const NO_FILE: &str = "/dev/null";
/// How many changes of each severity are shown.
const LIMIT: usize = 200;

/// Both settings go into `.git`, since nobody else's clone need have the program.
pub(super) fn install(patterns: &[String]) -> Result<Reply> {
    if let Some(pattern) =
        patterns.iter().find(|it| it.contains(char::is_control) || it.starts_with(['#', '!']))
    {
        return Err(Error::input(format!("{pattern:?} cannot be a pattern of git's attributes")));
    }
    let failed = |error| Error::system("cannot set up the diff driver", error);
    let attributes = git(&["rev-parse", "--git-path", "info/attributes"])?;
    let program = std::env::current_exe().map_err(failed)?;
    // Git hands the command to a shell.
    let program = program.to_string_lossy().replace('\'', r"'\''");
    git(&["config", "--local", "diff.ontotrace.command", &format!("'{program}' git-diff --")])?;

    let attributes = Path::new(attributes.trim_end_matches('\n'));
    let present = std::fs::read_to_string(attributes).unwrap_or_default();
    let lines = patterns.iter().map(|pattern| {
        format!("\"{}\" diff=ontotrace", pattern.replace('\\', r"\\").replace('"', "\\\""))
    });
    let missing: Vec<String> =
        lines.filter(|line| present.lines().all(|known| known != line)).collect();
    if !missing.is_empty() {
        let start = if present.is_empty() || present.ends_with('\n') { "" } else { "\n" };
        attributes.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(failed)?;
        let file = std::fs::File::options().create(true).append(true).open(attributes);
        file.and_then(|mut file| writeln!(file, "{start}{}", missing.join("\n")))
            .map_err(failed)?;
    }
    Ok(Reply::new(
        Format::Text,
        format!(
            "In this clone, `git diff` now shows high-level changes for {}.\n\
         `git log -p` and `git show` do so with --ext-diff, and --no-ext-diff gives lines again.\n",
            patterns.join(", ")
        ),
    ))
}

fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).output();
    let output = output.map_err(|error| Error::system("cannot run git", error))?;
    if !output.status.success() {
        return Err(Error::input(format!(
            "git says: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Takes the arguments of git's `GIT_EXTERNAL_DIFF`. It does not fail on a file that is no
/// ontology, since git would then stop the whole diff or log.
pub(super) fn diff(arguments: &[String]) -> Result<Reply> {
    let (path, old, new, new_path) = match arguments {
        [path] => {
            return Ok(Reply::new(Format::Text, format!("* Unmerged path {}\n", inert(path))));
        }
        [path, old, _, _, new, _, _] => (path, old, new, path),
        [path, old, _, _, new, _, _, new_path, ..] => (path, old, new, new_path),
        _ => {
            return Err(Error::input("git runs this command; `ontotrace git-driver` sets that up"));
        }
    };
    let side = |file: &str, name: String| match file {
        NO_FILE => Ok(None),
        _ => Source::open(file).map(|source| Some(Source::new(name, source.bytes))),
    };
    let sides = [side(old, format!("a/{path}"))?, side(new, format!("b/{new_path}"))?];
    let options = colored(OutputOptions { format: Some(Format::Text), ..OutputOptions::default() });
    let heading = options.pen().bold(&format!("diff --ontotrace a/{path} b/{new_path}"));
    let body = match changes(sides.clone(), &options) {
        Ok(changes) => changes,
        Err(error) => lines(&sides, &error),
    };
    Ok(Reply::new(Format::Text, format!("{heading}\n{body}\n")))
}

fn changes(sides: [Option<Source>; 2], options: &OutputOptions) -> Result<String> {
    let versions = sides.map(|side| side.map_or_else(|| Opened::nothing().version, Into::into));
    let comparison = Comparison {
        versions,
        log: None,
        hints: None,
        language: None,
        policy: None,
        conventions: Default::default(),
    };
    let selection = Selection { limit: Some(LIMIT), ..Selection::default() };
    let body = comparison.diff(&selection, options, &Limits::default())?.body.into_bytes()?;
    Ok(String::from_utf8_lossy(&body).into_owned())
}

/// Why the file cannot be read as an ontology, and how its lines differ.
fn lines(sides: &[Option<Source>; 2], error: &Error) -> String {
    let [old, new] = sides
        .each_ref()
        .map(|side| String::from_utf8_lossy(side.as_ref().map_or(&[], |source| &source.bytes)));
    let diff =
        TextDiff::configure().timeout(std::time::Duration::from_secs(2)).diff_lines(&old, &new);
    let text = format!("{error}\nSo these are its lines:\n{}", diff.unified_diff());
    text.lines().map(|line| inert(line) + "\n").collect()
}
