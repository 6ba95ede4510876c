//! The groups of arguments that commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args};

use crate::report::Format;
use crate::service::{ConventionOptions, LimitFlags, OutputOptions, Selection, VersionRange};

/// Limits `--format` to what a command can write. The first is the default.
pub(super) fn only(formats: &'static [Format]) -> impl FnOnce(Arg) -> Arg {
    let value = |format: &Format| PossibleValue::new(format.name()).aliases(format.alias());
    let values = PossibleValuesParser::new(formats.iter().map(value));
    move |format| {
        format
            .value_parser(values.try_map(|name| name.parse::<Format>()))
            .ignore_case(true)
            .default_value(formats[0].name())
    }
}

/// Where the histories are.
#[derive(Args)]
#[command(next_help_heading = "Store", about = None, long_about = None)]
pub(super) struct Location {
    /// The folder of the store. The default is ONTOTRACE_STORE, or else .ontotrace
    #[arg(long, global = true, value_name = "DIR")]
    pub(super) store: Option<PathBuf>,
    /// Go through the server at this address. Without --store, the default is ONTOTRACE_SERVER
    #[arg(long, global = true, value_name = "URL")]
    pub(super) server: Option<String>,
    /// The server's bearer token
    #[arg(long, global = true, env = "ONTOTRACE_TOKEN", hide_env_values = true)]
    pub(super) token: Option<String>,
    /// In place of a history's name: a file in a git clone, whose history is made or brought up to
    /// date first. The default store is then in .git
    #[arg(long = "file", global = true, value_name = "FILE")]
    pub(super) tracked: Option<PathBuf>,
    /// With --file or --git, skip the commits whose file the repository has lost
    #[arg(long, global = true)]
    pub(super) skip_lost: bool,
    /// The store to use if neither a flag nor the environment names one.
    #[arg(skip = ".ontotrace")]
    pub(super) default_store: PathBuf,
}

#[derive(Args)]
pub(super) struct HistoryArguments {
    /// The name of the history
    pub(super) name: String,
    #[command(flatten)]
    pub(super) options: OutputOptions,
}

#[derive(Args)]
pub(super) struct EditArguments {
    #[command(flatten)]
    pub(super) history: HistoryArguments,
    /// Refuse unless the history is still at this revision, which `versions --format json` gives
    #[arg(long)]
    pub(super) revision: Option<String>,
}

/// What is known of a step besides its versions.
#[derive(Args)]
pub(super) struct StepInputs {
    /// Matches to assert or forbid: SSSOM, or a table of old and new names
    #[arg(long, value_name = "FILE")]
    pub(super) hints: Option<PathBuf>,
    /// Another change ontology, whose types the log may use
    #[arg(long, value_name = "FILE")]
    pub(super) language: Option<PathBuf>,
    /// Follow owl:imports to files nearby, by catalog-v001.xml or by name
    #[arg(long)]
    pub(super) imports: bool,
}

#[derive(Args)]
pub(super) struct Compare {
    /// The earlier version: a file, a folder, or REV:path in git
    #[arg(required = true)]
    pub(super) old: Option<String>,
    /// The later version, likewise
    #[arg(required = true)]
    pub(super) new: Option<String>,
    /// The change log of the step
    #[arg(long, value_name = "FILE")]
    pub(super) log: Option<PathBuf>,
    #[command(flatten)]
    pub(super) inputs: StepInputs,
    #[command(flatten)]
    pub(super) conventions: ConventionOptions,
    #[command(flatten)]
    pub(super) selection: Selection,
    #[command(flatten)]
    pub(super) options: OutputOptions,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Ingest {
    #[command(flatten)]
    pub(super) edit: EditArguments,
    /// The versions, oldest first: files, folders, or REV:path in git. Numbered files that a shell
    /// has sorted by their letters, or that are in several folders, are taken by their numbers
    #[arg(value_name = "FILE", conflicts_with = "git")]
    #[arg(required_unless_present_any = ["log", "git"])]
    pub(super) files: Vec<String>,
    /// The label of the version. The default is the file's name if that has a digit, else the
    /// version it declares
    #[arg(long, conflicts_with = "git")]
    pub(super) version: Option<String>,
    /// Its date, as 2024-03-31. The default is the date it declares
    #[arg(long, conflicts_with = "git")]
    pub(super) date: Option<String>,
    /// Who made it
    #[arg(long, conflicts_with = "git")]
    pub(super) author: Option<String>,
    /// What they said of it
    #[arg(long, conflicts_with = "git")]
    pub(super) comment: Option<String>,
    /// Put the new versions before this stored one, and not at the end
    #[arg(long, value_name = "VERSION", conflicts_with = "git", requires = "files")]
    pub(super) before: Option<String>,
    /// Read the last version again from its file, if an earlier release read that differently
    #[arg(long, conflicts_with = "git", requires = "files")]
    pub(super) reread: bool,
    /// A change log: one for each step in order, or one alone
    #[arg(long, value_name = "FILE", conflicts_with = "git")]
    pub(super) log: Vec<PathBuf>,
    /// For a log alone, the version it starts from
    #[arg(long, value_name = "VERSION", requires = "log", conflicts_with = "files")]
    pub(super) from: Option<String>,
    /// For a log alone, the version it leads to
    #[arg(long, value_name = "VERSION", requires = "log")]
    #[arg(conflicts_with_all = ["files", "version"])]
    pub(super) to: Option<String>,
    /// Take the versions from this git repository
    #[arg(long, value_name = "REPO", requires = "path")]
    pub(super) git: Option<PathBuf>,
    /// The ontology's file in the repository, by its latest name, or its folder
    #[arg(long, value_name = "FILE", requires = "git")]
    pub(super) path: Option<String>,
    /// Take the tags that fit, and not every commit that touched the file
    #[arg(long, value_name = "GLOB", requires = "git")]
    #[arg(num_args = 0..=1, default_missing_value = "*")]
    pub(super) tags: Option<String>,
    /// Do all but store the result
    #[arg(long, conflicts_with = "git")]
    pub(super) dry_run: bool,
    #[command(flatten)]
    pub(super) inputs: StepInputs,
    #[command(flatten)]
    pub(super) conventions: ConventionOptions,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Dependent {
    #[command(flatten)]
    pub(super) history: HistoryArguments,
    /// RDF data, an ontology, a SPARQL query or a list of ids
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) range: VersionRange,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}
