//! The commands, with their help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Parser, Subcommand};

use super::arguments::{Compare, Dependent, Editing, Ingest, Location, Named, Term};
use crate::report::{Format, Listing};
use crate::server::Settings;
use crate::service::{
    At, Between, Folding, Look, QueryLimitFlags, Rewrite, Selection, Start, Steps, Top, Triples,
    Words,
};
use crate::sparql::Answer;

/// Limits `--format` to what a command can write. The first is the default.
fn only(formats: &'static [Format]) -> impl FnOnce(Arg) -> Arg {
    let values = PossibleValuesParser::new(formats.iter().map(|format| format.name()));
    move |format| {
        format
            .value_parser(values.try_map(|name| name.parse::<Format>()))
            .ignore_case(true)
            .default_value(formats[0].name())
    }
}

/// git log and git blame for the terms of an ontology
#[derive(Parser)]
#[command(
    name = "ontotrace",
    version,
    max_term_width = 110,
    after_help = "Start with:
  ontotrace demo                          See it work on the built-in examples
  ontotrace diff old.ttl new.ttl          What changed between two files
  ontotrace ingest zoo v1.ttl v2.ttl      Make a history, and then
  ontotrace why zoo Cat                   ask how a term came to be"
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
    #[command(flatten)]
    pub(super) location: Location,
}

#[derive(Subcommand)]
pub(super) enum Command {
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
        after_help = "Examples:\n  ontotrace diff v1.ttl v2.ttl --severity breaking\n  ontotrace diff main:zoo.owl zoo.owl --format markdown"
    )]
    Diff(Compare),
    /// Judge the step between two files, and exit 1 on a violation
    #[command(
        mut_arg("format", only(Listing::CHECK_FORMATS)),
        after_help = "Example:\n  ontotrace check v1.2.0:zoo.owl zoo.owl --policy ontotrace.toml --format github"
    )]
    Check {
        /// The levels, limits and waivers, in TOML
        #[arg(long, value_name = "FILE")]
        policy: Option<PathBuf>,
        /// A stored history, to check that no IRI is reused and no rename undone. With --store or --server, the default is their only one
        #[arg(long, value_name = "NAME")]
        history: Option<String>,
        #[command(flatten)]
        compare: Compare,
    },
    /// Add versions, a change log or a git history to a history
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Examples:\n  ontotrace ingest zoo releases/*.ttl\n  ontotrace ingest zoo --log changes.log --from 1.0 --to 1.1\n  ontotrace ingest zoo --git . --path src/zoo.owl --tags 'v*'"
    )]
    Ingest(Box<Ingest>),
    /// The version that introduced a term
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace when go GO:0034755"
    )]
    When(Term),
    /// The change that introduced a term
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace how zoo 'house cat' --triples"
    )]
    How {
        #[command(flatten)]
        term: Term,
        #[command(flatten)]
        triples: Triples,
    },
    /// The changes that made a term what it is, back through its predecessors
    #[command(
        mut_arg("format", only(Format::PATHS)),
        after_help = "Examples:\n  ontotrace why zoo Cat\n  ontotrace why zoo --change u8 --format svg > path.svg"
    )]
    Why {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        between: Between,
        #[command(flatten)]
        triples: Triples,
        #[command(flatten)]
        folding: Folding,
    },
    /// What became of a term, and what stands for it now
    #[command(
        mut_arg("format", only(Format::PATHS)),
        after_help = "Example:\n  ontotrace fate go GO:0000040"
    )]
    Fate {
        #[command(flatten)]
        term: Term,
        #[command(flatten)]
        triples: Triples,
        #[command(flatten)]
        folding: Folding,
    },
    /// Each axiom of a term, with the change that put it there
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace blame zoo Cat --to 2.0"
    )]
    Blame(Term),
    /// Draw a term's axioms in Graphol notation, as SVG
    #[command(
        mut_arg("format", only(&[Format::Svg])),
        mut_arg("from", |from| from.help("Mark what was added, removed and renamed since this version")),
        mut_arg("to", |to| to.help("The version to draw. The default is the latest")),
        after_help = "Example:\n  ontotrace diagram zoo Cat --from 1.0 --to 2.0 > cat.svg"
    )]
    Diagram(Term),
    /// List the histories in the store
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Histories(Look),
    /// List the versions of a history
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Versions(Named),
    /// List the changes between two versions
    #[command(
        mut_arg("format", only(Listing::FORMATS)),
        after_help = "Example:\n  ontotrace changes zoo --from 1.0 --to 3.0 --net --format markdown"
    )]
    Changes {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        between: Between,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        steps: Steps,
    },
    /// One change in full, with its triples
    #[command(mut_arg("format", only(Format::LINKED)))]
    Show {
        #[command(flatten)]
        history: Named,
        /// Its id, the start of that, or its label in the log
        #[arg(value_name = "ID")]
        change: String,
    },
    /// When every term was created, last changed and obsoleted
    #[command(
        mut_arg("format", only(Format::TABLES)),
        after_help = "Example:\n  ontotrace dates zoo --format csv"
    )]
    Dates {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        between: Between,
    },
    /// Counts by step, type and severity, and the most changed terms
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Stats {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        between: Between,
        #[command(flatten)]
        top: Top,
    },
    /// Find terms by a name, label or synonym, past ones too
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Search {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        words: Words,
        #[command(flatten)]
        top: Top,
    },
    /// Run a SPARQL query over the changes, or over an ontology at a version
    #[command(
        mut_arg("format", only(Answer::FORMATS)),
        after_help = "Examples:\n  ontotrace sparql 'SELECT ?old ?new { [] ot:rename_from ?old ; ot:rename_to ?new }'\n  ontotrace sparql query.rq --history zoo --version 2.0 --infer"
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
        look: Look,
        #[command(flatten)]
        limits: QueryLimitFlags,
    },
    /// Write a version as RDF, or the whole history as N-Quads, SSSOM or a property graph
    #[command(
        mut_arg("format", only(Format::EXPORTS)),
        after_help = "Examples:\n  ontotrace export zoo --version 1.0 --format rdfxml\n  ontotrace export zoo --format neo4j | tar x"
    )]
    Export {
        #[command(flatten)]
        history: Named,
        #[command(flatten)]
        at: At,
    },
    /// The terms in your file that have changed since a version
    #[command(
        mut_arg("format", only(Format::TABLES)),
        after_help = "Example:\n  ontotrace impact gist data.ttl --from 9.7.0"
    )]
    Impact(Dependent),
    /// Write your file again with the changed terms replaced
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Example:\n  ontotrace migrate gist data.ttl --from 9.7.0 --output data-12.ttl"
    )]
    Migrate {
        /// The new file. The default is standard output
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        rewrite: Rewrite,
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
        look: Look,
    },
    /// Attach a note to a change: a comment, or its rationale
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        alias = "comment",
        after_help = "Example:\n  ontotrace note zoo u8 'Asked for by the keepers' --author editors"
    )]
    Note {
        #[command(flatten)]
        editing: Editing,
        /// The change's id, the start of that, or its label in the log
        #[arg(value_name = "ID")]
        change: String,
        /// The note
        text: String,
        /// Who says so
        #[arg(long)]
        author: Option<String>,
    },
    /// Confirm or reject a rename, or declare a merge or split, in a stored step
    #[command(
        mut_arg("format", only(Format::PLAIN)),
        after_help = "Examples:\n  ontotrace correct zoo 2.0 --source Cat --target Feline\n  ontotrace correct zoo 2.0 --source Cat --target Dog --reject\n  ontotrace correct zoo 2.0 --source street --source city --target address"
    )]
    Correct {
        #[command(flatten)]
        editing: Editing,
        /// The version that the step led to
        version: String,
        /// A term that went
        #[arg(long, required = true, value_name = "RESOURCE")]
        source: Vec<String>,
        /// A term that succeeds it
        #[arg(long, required = true, value_name = "RESOURCE")]
        target: Vec<String>,
        /// Say that it does not
        #[arg(long)]
        reject: bool,
    },
    /// Take the last version out of a history
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Drop {
        #[command(flatten)]
        editing: Editing,
        /// Its label, as a guard against dropping another
        version: String,
    },
    /// Delete a history
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Delete(Editing),
    /// Replay histories against their content hashes
    #[command(mut_arg("format", only(Format::PLAIN)))]
    Verify {
        /// The history. The default is all
        name: Option<String>,
        #[command(flatten)]
        look: Look,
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
        look: Look,
    },
    /// Write the completions for a shell
    #[command(
        after_help = "Example:\n  ontotrace completions bash > ~/.local/share/bash-completion/completions/ontotrace"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
