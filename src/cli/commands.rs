//! The commands that are written by hand, because they work with files or with a whole store. The
//! commands about one history come from `declared.rs`.

use std::path::PathBuf;

use clap::builder::Resettable;
use clap::{Arg, ArgAction, Args, Subcommand};

use super::arguments::{Compare, Dependent, Ingest, Location, only};
use super::{declared, driver, help};
use crate::report::{Format, Listing};
use crate::server::Settings;
use crate::service::{
    MigrateOptions, Occasion, OutputOptions, QueryLimitFlags, Question, questions,
};
use crate::sparql::Answer;

/// The whole command line.
pub(super) fn definition() -> clap::Command {
    let by_hand = Command::augment_subcommands(clap::Command::default());
    let mut commands: Vec<clap::Command> = by_hand.get_subcommands().cloned().collect();
    commands.extend(declared::all().into_iter().map(|command| command.definition));
    let program =
        clap::Command::new("ontotrace").subcommand_required(true).arg_required_else_help(true);
    Location::augment_args(help::with_commands(program, commands))
        .about("git log and git blame for the terms of an ontology")
        .version(env!("CARGO_PKG_VERSION"))
        .max_term_width(110)
}

/// The command line when `--file` stands for the name of a history. The argument that would give
/// that name is no longer positional, and has this default.
pub(super) fn definition_for(history: &str) -> clap::Command {
    definition().mut_subcommands(|mut command| {
        // `--file` follows imports unasked, but it is no mistake to ask.
        if command.get_arguments().all(|argument| argument.get_id() != "imports") {
            let imports = Arg::new("imports").long("imports").action(ArgAction::SetTrue);
            command = command.arg(imports.hide(true));
        }
        command.mut_args(|argument| match argument.get_id().as_str() {
            "name" => {
                argument.long("name").required(false).default_value(history.to_owned()).hide(true)
            }
            "history" => argument.default_value(history.to_owned()).hide(true),
            // That of `sparql` requires --history, which a default does not count as.
            "version" => argument.requires(Resettable::Reset),
            _ => argument,
        })
    })
}

/// `check` takes both versions or neither.
fn optional_versions(argument: Arg) -> Arg {
    match argument.get_id().as_str() {
        "old" => argument.required(false).requires("new"),
        "new" => argument.required(false),
        _ => argument,
    }
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Look at this clone, and write its ontotrace.toml
    #[command(after_help = "Examples:\n  ontotrace init --github\n  ontotrace init --file zoo.ttl")]
    Init {
        /// Also write a workflow that checks each pull request
        #[arg(long)]
        github: bool,
    },
    /// Answer some questions about the built-in examples, then serve them
    #[command(after_help = "Example:\n  ontotrace demo --bind 127.0.0.1:8080")]
    Demo {
        /// Print the answers and stop
        #[arg(long)]
        no_serve: bool,
        #[command(flatten)]
        settings: Settings,
    },
    /// List the changes between two files
    #[command(
        mut_arg("format", only(Listing::FORMATS)),
        after_help = "Examples:
  ontotrace diff v1.ttl v2.ttl --severity breaking
  ontotrace diff main:zoo.owl zoo.owl --format markdown"
    )]
    Diff(Compare),
    /// Judge your edits, or the step between two files, and exit 1 on a violation
    #[command(
        mut_args(optional_versions),
        mut_arg("format", only(Listing::CHECK_FORMATS)),
        after_help = "Examples:
  ontotrace check
  ontotrace check --file zoo.owl --base origin/dev
  ontotrace check v1.2.0:zoo.owl zoo.owl --policy ontotrace.toml --format github"
    )]
    Check {
        /// The levels, limits and waivers, in TOML
        #[arg(long, value_name = "FILE")]
        policy: Option<PathBuf>,
        /// A stored history, to check that no IRI is reused and no rename undone. With --store or
        /// --server, the default is their only one
        #[arg(long, value_name = "NAME")]
        history: Option<String>,
        /// With no OLD and NEW, the revision that the work tree is compared with. The default is its
        /// merge base with the default branch
        #[arg(long, value_name = "REV", conflicts_with = "old")]
        base: Option<String>,
        /// A file of the commit that is being made, as the hook gives it
        #[arg(long, value_name = "FILE", hide = true, conflicts_with_all = ["old", "base"])]
        staged: Vec<PathBuf>,
        #[command(flatten)]
        occasion: Occasion,
        #[command(flatten)]
        compare: Compare,
    },
    /// Add versions, a change log or a git history to a history
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Examples:
  ontotrace ingest zoo releases/*.ttl
  ontotrace ingest zoo --log changes.log --from 1.0 --to 1.1
  ontotrace ingest zoo --git . --path src/zoo.owl --tags 'v*'"
    )]
    Ingest(Box<Ingest>),
    /// List the histories in the store
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Histories(OutputOptions),
    /// Run a SPARQL query over the changes, or over an ontology at a version
    #[command(
        mut_arg("format", only(Answer::FORMATS)),
        after_help = "Examples:
  ontotrace sparql 'SELECT ?old ?new { [] ot:rename_from ?old ; ot:rename_to ?new }'
  ontotrace sparql query.rq --history zoo --version 2.0 --infer"
    )]
    Sparql {
        /// The query, a file that holds it, or - for standard input
        query: String,
        /// Only this history
        #[arg(long, value_name = "NAME")]
        history: Option<String>,
        /// Query the ontology as it stood at this version, and not the changes
        #[arg(long, requires = "history")]
        version: Option<String>,
        /// Add what light-weight inference gives
        #[arg(long, requires = "version")]
        infer: bool,
        #[command(flatten)]
        options: OutputOptions,
        #[command(flatten)]
        limits: QueryLimitFlags,
    },
    /// The terms in your file that have changed since a version
    #[command(
        mut_arg("format", only(questions::Impact::ROUTE.formats)),
        after_help = "Example:\n  ontotrace impact gist data.ttl --from 9.7.0"
    )]
    Impact(Dependent),
    /// Write your file again with the changed terms replaced
    #[command(
        mut_arg("format", only(questions::Migrate::ROUTE.formats)),
        after_help = "Example:\n  ontotrace migrate gist data.ttl --from 9.7.0 --output data-12.ttl"
    )]
    Migrate {
        /// The new file. The default is standard output
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        rewrite: MigrateOptions,
        #[command(flatten)]
        dependent: Dependent,
    },
    /// Check a change log without storing it
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace validate changes.log v1.ttl v2.ttl"
    )]
    Validate {
        /// The log
        log: PathBuf,
        /// The versions before and after it, to check it against
        #[arg(num_args = 2, value_names = ["OLD", "NEW"])]
        versions: Vec<String>,
        /// Another change ontology, whose types the log may use
        #[arg(long, value_name = "FILE")]
        language: Option<PathBuf>,
        #[command(flatten)]
        options: OutputOptions,
    },
    /// Replay histories against their content hashes
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Verify {
        /// The history. The default is all
        name: Option<String>,
        #[command(flatten)]
        options: OutputOptions,
    },
    /// Copy the store, even while it is served. The copy is a store
    Backup {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Make the store, which must not exist, from a backup
    Restore {
        /// The backup
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Write the explorer of a history as static files, such as for GitHub Pages
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace site zoo public"
    )]
    Site {
        /// The history
        name: String,
        /// The folder to write to. A site that is there is brought up to date
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        options: OutputOptions,
    },
    /// Make `git diff` show high-level changes for the ontology files of this clone
    #[command(after_help = "Example:\n  ontotrace git-driver 'src/ontology/*-edit.owl'")]
    GitDriver {
        /// The files, as patterns of git's attributes
        #[arg(value_name = "PATTERN", default_values = driver::USUAL_FILES)]
        patterns: Vec<String>,
    },
    /// What git runs for one file, once `git-driver` has been run
    #[command(hide = true)]
    GitDiff { arguments: Vec<String> },
    /// Serve the API, SPARQL and the explorer
    #[command(after_help = "Examples:\n  ontotrace serve\n  ontotrace serve v1.ttl v2.ttl v3.ttl")]
    Serve {
        /// Versions to serve as one history in memory, in place of the store
        #[arg(value_name = "FILE")]
        files: Vec<String>,
        /// The name of that history
        #[arg(long, default_value = "ontology")]
        name: String,
        #[command(flatten)]
        settings: Settings,
    },
    /// List the types of change, or write the change ontology
    #[command(mut_arg("format", only(Format::TYPES)))]
    Types {
        /// Another change ontology, to list its types too
        #[arg(long, value_name = "FILE")]
        language: Option<PathBuf>,
        #[command(flatten)]
        options: OutputOptions,
    },
    /// Write the completions for a shell
    #[command(after_help = "Example:
  ontotrace completions bash > ~/.local/share/bash-completion/completions/ontotrace")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
