//! Turns each command into a request, and gives the reply.

use std::path::Path;

use clap::CommandFactory;

use super::arguments::{Editing, Location, Named};
use super::commands::{Cli, Command};
use super::output::colored;
use super::{compare, downstream, files, ingest, serve};
use crate::error::Result;
use crate::ingest::Correction;
use crate::limits::Limits;
use crate::report::Format;
use crate::service::{
    self, Look, NewNote, Order, Question, Reply, Selection, SparqlParameters, Top,
};
use crate::store::{Access, Store};

pub(super) fn run(command: Command, location: &Location) -> Result<Reply> {
    let ask = |Named { name, look }: Named, question: Question| {
        location.open(Access::Read)?.ask(&name, &question, &colored(look))
    };
    let edit = |Editing { history: Named { name, look }, revision }: Editing, order: Order| {
        location.open_existing()?.order(
            &name,
            &order,
            revision.as_deref(),
            &colored(look),
            &Limits::default(),
        )
    };
    let stopped = |()| Reply::new(Format::Text, "");
    match command {
        Command::Demo { no_serve, settings } => {
            serve::demo((!no_serve).then_some(settings), location).map(stopped)
        }
        Command::Serve { files, name, settings } => {
            serve::serve(&files, &name, settings, location).map(stopped)
        }
        Command::Diff(arguments) => compare::diff(arguments),
        Command::Check { policy, history, compare } => {
            compare::check(&compare, policy.as_ref(), history, location)
        }
        Command::Validate { log, versions, language, look } => {
            compare::validate(&log, &versions, language.as_ref(), look)
        }
        Command::Ingest(arguments) => ingest::run(*arguments, location),
        Command::When(term) => ask(term.history, Question::When(term.subject, term.between)),
        Command::How { term, triples } => {
            ask(term.history, Question::How(term.subject, term.between, triples))
        }
        Command::Why { history, start, between, triples, folding } => {
            ask(history, Question::Why(start, between, triples, folding))
        }
        Command::Fate { term, triples, folding } => {
            ask(term.history, Question::Fate(term.subject, term.between, triples, folding))
        }
        Command::Blame(term) => ask(term.history, Question::Blame(term.subject, term.between)),
        Command::Diagram(term) => ask(term.history, Question::Diagram(term.subject, term.between)),
        Command::Histories(look) => location.open(Access::Read)?.histories(&colored(look)),
        Command::Versions(history) => ask(history, Question::Versions),
        Command::Changes { history, between, selection, steps } => {
            let limit = all_in_json(selection.limit, &history.look);
            ask(history, Question::Changes(between, Selection { limit, ..selection }, steps))
        }
        Command::Show { history, change } => ask(history, Question::Change(change)),
        Command::Dates { history, between } => ask(history, Question::Dates(between)),
        Command::Stats { history, between, top } => {
            ask(history, Question::Statistics(between, top))
        }
        Command::Search { history, words, top } => {
            let limit = all_in_json(top.limit, &history.look);
            ask(history, Question::Search(words, Top { limit }))
        }
        Command::Export { history, at } => ask(history, Question::Export(at)),
        Command::Sparql { query, history, version, infer, look, limits } => {
            let (query, format) =
                (Some(files::query_text(query)?), Some(look.format().name().to_owned()));
            let parameters =
                SparqlParameters { query, history, version, infer, format, ..Default::default() };
            location.open(Access::Read)?.sparql(&parameters, &colored(look), limits.get())
        }
        Command::Impact(dependent) => downstream::impact(dependent, location),
        Command::Migrate { output, rewrite, dependent } => {
            downstream::migrate(dependent, rewrite, output.as_deref(), location)
        }
        Command::Note { editing, change, text, author } => {
            edit(editing, Order::Note(change, NewNote { text, author }))
        }
        Command::Correct { editing, version, source: sources, target: targets, reject } => {
            edit(editing, Order::Correct(version, Correction { sources, targets, reject }))
        }
        Command::Drop { editing, version } => edit(editing, Order::Drop(version)),
        Command::Delete(editing) => edit(editing, Order::Delete),
        Command::Verify { name: Some(name), look } => ask(Named { name, look }, Question::Verify),
        Command::Verify { name: None, look } => location.open(Access::Read)?.verify_all(&look),
        Command::Backup { folder } => backup(&folder, location),
        Command::Restore { folder } => restore(&folder, &location.folder()),
        Command::Types { language, look } => {
            service::types(files::language(language.as_ref())?, &colored(look))
        }
        Command::Completions { shell } => Ok(completions(shell)),
    }
}

/// On the command line JSON has all rows, unless a limit is given.
fn all_in_json(limit: Option<usize>, look: &Look) -> Option<usize> {
    limit.or((look.format() == Format::Json).then_some(0))
}

fn backup(folder: &Path, location: &Location) -> Result<Reply> {
    location.open_existing()?.backup(folder)?;
    Ok(Reply::new(
        Format::Text,
        format!("Copied the store to {}, and verified the copy.\n", folder.display()),
    ))
}

fn restore(backup: &Path, store: &Path) -> Result<Reply> {
    drop(Store::open_read_only(backup)?);
    Store::open(backup)?.backup(store)?;
    Ok(Reply::new(
        Format::Text,
        format!("Restored {} from {}, and verified it.\n", store.display(), backup.display()),
    ))
}

fn completions(shell: clap_complete::Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ontotrace", &mut script);
    Reply::new(Format::Text, script)
}
