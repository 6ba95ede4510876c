//! Runs the command that was given.

use std::path::Path;

use clap::error::ErrorKind;
use clap::{ArgMatches, FromArgMatches};

use super::arguments::Location;
use super::clone::TrackedFile;
use super::commands::{self, Command};
use super::output::{self, colored};
use super::project::Project;
use super::{compare, declared, downstream, driver, files, hook, ingest, init, serve};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::report::Format;
use crate::service::{self, Reply, SparqlParameters, questions};
use crate::store::{Access, Store};

/// The commands that are about no stored history, or that make one from something else.
const WITHOUT_FILE: [&str; 9] = [
    "demo",
    "diff",
    "ingest",
    "validate",
    "restore",
    "types",
    "git-driver",
    "git-diff",
    "completions",
];
/// The commands that must work on a history that is damaged, or no longer fits its repository.
const WITHOUT_UPDATE: [&str; 4] = ["drop", "delete", "verify", "backup"];
/// The commands that must be told their history, since a slip would lose something or make one.
const NEEDS_NAME: [&str; 3] = ["drop", "delete", "ingest"];

pub(super) fn run() -> Result<Reply> {
    let (matches, location) = understand()?;
    for command in declared::all() {
        if let Some(arguments) = matches.subcommand_matches(command.definition.get_name()) {
            return (command.run)(arguments, &location);
        }
    }
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    run_hand_written(command, &location)
}

fn parse(definition: clap::Command) -> (ArgMatches, Location) {
    let matches = definition.get_matches();
    let location = Location::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    (matches, location)
}

/// With `--file` a command has one positional argument fewer, so this must be known before the
/// command line is parsed.
fn has_file_flag() -> bool {
    let arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    let mut flags = arguments.take_while(|argument| argument != "--");
    flags.any(|flag| flag == "--file" || flag.starts_with("--file="))
}

/// Parses the command line. If it is about the history of a file in a clone, brings that up to date.
fn understand() -> Result<(ArgMatches, Location)> {
    let about_file = || commands::definition_for("unknown");
    if has_file_flag() {
        let (matches, location) = parse(about_file());
        return match matches.subcommand() {
            // These are about the file itself, and need no history.
            Some(("init", _)) => Ok(parse(commands::definition())),
            Some(("check", check)) if !check.contains_id("old") => {
                Ok(parse(commands::definition()))
            }
            _ => with_history_of(&location.tracked.clone().unwrap_or_default(), &matches, location),
        };
    }
    // A command line that lacks the name of a history means the file of `ontotrace.toml`.
    let plain = commands::definition().try_get_matches();
    if plain.as_ref().is_err_and(|error| error.kind() == ErrorKind::MissingRequiredArgument)
        && let Ok(matches) = about_file().try_get_matches()
        && let Ok(location) = Location::from_arg_matches(&matches)
        && !NEEDS_NAME.contains(&matches.subcommand_name().unwrap_or_default())
        && location.url()?.is_none()
        && let Some(file) = Project::around(Path::new("."))?.and_then(|project| project.file())
    {
        return with_history_of(&file, &matches, location);
    }
    let matches = plain.unwrap_or_else(|error| error.exit());
    let location = Location::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    Ok((matches, location))
}

fn with_history_of(
    file: &Path,
    matches: &ArgMatches,
    mut location: Location,
) -> Result<(ArgMatches, Location)> {
    let command = matches.subcommand_name().unwrap_or_default();
    if WITHOUT_FILE.contains(&command) {
        return Err(Error::input(format!(
            "--file names the history that a question is about, and `{command}` does not take it"
        )));
    }
    let file = TrackedFile::find(file)?;
    location.default_store = file.store()?;
    let definition = commands::definition_for(&file.history);
    if !WITHOUT_UPDATE.contains(&command) {
        file.update(&location)?;
    }
    Ok((parse(definition).0, location))
}

fn run_hand_written(command: Command, location: &Location) -> Result<Reply> {
    let stopped = |()| Reply::new(Format::Text, "");
    match command {
        Command::Init { github } => init::run(location.tracked.as_deref(), github),
        Command::Demo { no_serve, settings } => {
            serve::demo((!no_serve).then_some(settings), location).map(stopped)
        }
        Command::Serve { files, name, settings } => {
            serve::serve(&files, &name, settings, location).map(stopped)
        }
        Command::Site { name, folder, options } => serve::site(&name, &folder, &options, location),
        Command::Diff(arguments) => compare::diff(arguments),
        Command::Check { policy, history, base, staged, occasion, compare } => {
            let (compare, policy) = (&compare, policy.as_ref());
            let checker = compare::Checker { compare, policy, occasion, history, location };
            if staged.is_empty() {
                checker.check(base.as_deref())
            } else {
                hook::check(&checker, &staged)
            }
        }
        Command::Validate { log, versions, language, options } => {
            compare::validate(&log, &versions, language.as_ref(), options)
        }
        Command::Ingest(arguments) => ingest::run(*arguments, location),
        Command::Histories(options) => location.open(Access::Read)?.histories(&colored(options)),
        Command::Sparql { query, history, version, infer, options, limits } => {
            let query = Some(files::query_text(query)?);
            let format = Some(options.format().name().to_owned());
            let parameters =
                SparqlParameters { query, history, version, infer, format, ..Default::default() };
            location.open(Access::Read)?.sparql(&parameters, &colored(options), limits.get())
        }
        Command::Impact(dependent) => downstream::impact(dependent, location),
        Command::Migrate { output, rewrite, dependent } => {
            downstream::migrate(dependent, rewrite, output.as_deref(), location)
        }
        Command::Verify { name, options } => {
            let backend = location.open(Access::Read)?;
            match name {
                Some(name) => backend.ask::<questions::Verify>(
                    &name,
                    &(),
                    &colored(options),
                    Limits::default(),
                ),
                None => backend.verify_all(&options),
            }
        }
        Command::Backup { folder } => backup(&folder, location),
        Command::Restore { folder } => restore(&folder, &location.folder()),
        Command::Types { language, options } => {
            service::types(files::language(language.as_ref())?, &colored(options))
        }
        Command::GitDriver { patterns } => driver::install(&patterns),
        Command::GitDiff { arguments } => driver::diff(&arguments),
        Command::Completions { shell } => Ok(completions(shell)),
    }
}

fn backup(folder: &Path, location: &Location) -> Result<Reply> {
    location.open(Access::ReadOnly)?.backup(folder)?;
    Ok(Reply::new(
        Format::Text,
        format!("Copied the store to {}, and verified the copy.\n", folder.display()),
    ))
}

fn restore(backup: &Path, store: &Path) -> Result<Reply> {
    Store::restore(backup, store, output::note)?;
    Ok(Reply::new(
        Format::Text,
        format!("Restored {} from {}, and verified it.\n", store.display(), backup.display()),
    ))
}

fn completions(shell: clap_complete::Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut commands::definition(), "ontotrace", &mut script);
    Reply::new(Format::Text, script)
}
