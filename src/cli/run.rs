//! Turns each command into a request, and prints the reply.

use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::arguments::{Cli, Command, Compare, Dependent, Editing, Named, Place};
use super::backend::{Backend, parsed};
use super::output::{self, Progress, coloured};
use super::{files, ingest, serve};
use crate::change::Language;
use crate::downstream::Migration;
use crate::error::{Error, Result};
use crate::formats::{Source, text};
use crate::ingest::Correction;
use crate::limits::Limits;
use crate::report::reference::Types;
use crate::report::{self, Format};
use crate::server::SparqlParameters;
use crate::service::{self, Comment, Comparison, Look, Order, Question, Reply, Rewrite, Selection};
use crate::store::{Access, Store};

/// Says whether all is well: false for a check that failed.
pub(super) fn run(command: Command, place: &Place) -> Result<bool> {
    let ask = |Named { name, look }: Named, question: Question| {
        place.open(Access::Read)?.ask(&name, &question, &coloured(look))
    };
    let edit = |Editing { history: Named { name, look }, revision }: Editing, order: Order| {
        drop(place.open(Access::Read)?);
        place.open(Access::Write)?.order(&name, &order, revision.as_deref(), &coloured(look), &Limits::default())
    };
    let reply = match command {
        Command::Demo { no_serve, settings } => {
            return serve::demo((!no_serve).then_some(settings), place).map(|()| true);
        }
        Command::Serve { files, name, settings } => return serve::serve(&files, &name, settings, place).map(|()| true),
        Command::Diff(compare) => {
            let _progress = Progress::new("Comparing");
            comparison(&compare, None)?.diff(&compare.selection, &coloured(compare.look), &compare.limits)?
        }
        Command::Check { policy, history, compare } => check(&compare, policy.as_ref(), history, place)?,
        Command::Ingest(arguments) => ingest::run(*arguments, place)?,
        Command::When(term) => ask(term.history, Question::When(term.subject, term.between))?,
        Command::How { term, depth } => ask(term.history, Question::How(term.subject, term.between, depth))?,
        Command::Why { history, start, between, depth } => ask(history, Question::Why(start, between, depth))?,
        Command::Fate { term, depth } => ask(term.history, Question::Fate(term.subject, term.between, depth))?,
        Command::Blame(term) => ask(term.history, Question::Blame(term.subject, term.between))?,
        Command::Diagram(term) => ask(term.history, Question::Diagram(term.subject, term.between))?,
        Command::Histories(look) => place.open(Access::Read)?.histories(&coloured(look))?,
        Command::Versions(history) => ask(history, Question::Versions)?,
        Command::Changes { history, between, selection, steps } => {
            let limit = selection.limit.or((history.look.format() == Format::Json).then_some(0));
            ask(history, Question::Changes(between, Selection { limit, ..selection }, steps))?
        }
        Command::Show { history, change } => ask(history, Question::Change(change))?,
        Command::Dates { history, between } => ask(history, Question::Dates(between))?,
        Command::Stats { history, between, top } => ask(history, Question::Statistics(between, top))?,
        Command::Search { history, words, top } => ask(history, Question::Search(words, top))?,
        Command::Export { history, at } => ask(history, Question::Export(at))?,
        Command::Sparql { query, history, version, infer, look, limits } => {
            let parameters = SparqlParameters {
                query: Some(query_text(query)?),
                history,
                version,
                infer,
                format: Some(look.format().name()),
                ..Default::default()
            };
            match place.open(Access::Read)? {
                Backend::Local(store) => parameters.answer(&store, &[], coloured(look).pen(), limits)?,
                Backend::Remote(client) => client.sparql(&parameters)?,
            }
        }
        Command::Impact(Dependent { history, file, between, limits }) => place.open(Access::Read)?.order(
            &history.name,
            &Order::Impact(Source::open(file)?, between),
            None,
            &coloured(history.look),
            &limits,
        )?,
        Command::Migrate { output, rewrite, dependent } => migrate(dependent, rewrite, output.as_deref(), place)?,
        Command::Validate { log, versions, language, look } => {
            let limits = Limits::default();
            let versions = versions
                .iter()
                .map(|name| files::version(name, false, &limits))
                .collect::<Result<Vec<_>>>()?
                .try_into()
                .ok();
            let reply = service::validate(
                Source::open(log)?,
                files::optional(language.as_ref())?,
                versions,
                &coloured(look),
                &limits,
            )?;
            return if output::print(&reply)? { Ok(true) } else { Err(Error::input("the log is not valid")) };
        }
        Command::Comment { edit: editing, change, text, author } => {
            edit(editing, Order::Comment(change, Comment { text, author }))?
        }
        Command::Correct { edit: editing, version, source, target, reject } => {
            edit(editing, Order::Correct(version, Correction { sources: source, targets: target, reject }))?
        }
        Command::Drop { edit: editing, version } => edit(editing, Order::Drop(version))?,
        Command::Delete(editing) => edit(editing, Order::Delete)?,
        Command::Verify { name: Some(name), look } => ask(Named { name, look }, Question::Verify)?,
        Command::Verify { name: None, look } => verify_all(&place.open(Access::Read)?, &look)?,
        Command::Backup { folder } => {
            drop(place.open(Access::Read)?);
            place.open(Access::Write)?.backup(&folder)?;
            Reply::new(Format::Text, format!("Copied the store to {}, and verified the copy.\n", folder.display()))
        }
        Command::Restore { folder } => {
            drop(Store::open_read_only(&folder)?);
            Store::open(&folder)?.backup(place.folder())?;
            Reply::new(
                Format::Text,
                format!("Restored {} from {}, and verified it.\n", place.folder().display(), folder.display()),
            )
        }
        Command::Types { language, look } => types(files::optional(language.as_ref())?, &coloured(look))?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ontotrace", &mut script);
            Reply::new(Format::Text, script)
        }
    };
    output::print(&reply)
}

fn comparison(Compare { old, new, log, known, limits, .. }: &Compare, policy: Option<&PathBuf>) -> Result<Comparison> {
    let (old, new) =
        rayon::join(|| files::version(old, known.imports, limits), || files::version(new, known.imports, limits));
    let [log, hints, language, policy] =
        [log.as_ref(), known.hints.as_ref(), known.language.as_ref(), policy].map(files::optional);
    Ok(Comparison { versions: [old?, new?], log: log?, hints: hints?, language: language?, policy: policy? })
}

fn check(compare: &Compare, policy: Option<&PathBuf>, history: Option<String>, place: &Place) -> Result<Reply> {
    let _progress = Progress::new("Checking");
    let (comparison, look) = (comparison(compare, policy)?, coloured(compare.look.clone()));
    if history.is_none() && place.store.is_none() {
        return comparison.check(None, &compare.selection, &look, &compare.limits);
    }
    let backend = place.open(Access::Read)?;
    let name = match (history, <[String; 1]>::try_from(backend.history_names()?)) {
        (Some(name), _) | (None, Ok([name])) => name,
        (None, Err(names)) => {
            return Err(Error::input(format!(
                "say which history to check against with --history; the store has {}",
                names.join(", ")
            )));
        }
    };
    match backend {
        Backend::Local(store) => {
            comparison.check(Some(&store.history(&name)?), &compare.selection, &look, &compare.limits)
        }
        Backend::Remote(client) => client.check(&name, comparison, &compare.selection, &look),
    }
}

fn query_text(query: String) -> Result<String> {
    let bytes = match query.as_str() {
        "-" => std::io::read_to_string(std::io::stdin())
            .map_err(|error| Error::input(format!("cannot read the query: {error}")))?
            .into_bytes(),
        path if Path::new(path).is_file() || !path.contains(char::is_whitespace) && !path.contains('{') => {
            Source::open(path)?.bytes
        }
        _ => return Ok(query),
    };
    text::decode(bytes, &Limits::default())
}

fn migrate(
    Dependent { history, file, between, limits }: Dependent,
    rewrite: Rewrite,
    output: Option<&Path>,
    place: &Place,
) -> Result<Reply> {
    let order = Order::Migrate(Source::open(file)?, between, rewrite);
    let reply = place.open(Access::Read)?.order(&history.name, &order, None, &Look::default(), &limits)?;
    let Migration { content, impact } = parsed(&reply)?;
    if let Some(path) = output {
        let file = std::fs::File::create_new(path).map_err(|error| {
            Error::input(format!("{}: {error}; a migration only writes a new file", path.display()))
        })?;
        std::io::Write::write_all(&mut &file, content.as_bytes())
            .map_err(|error| Error::system(format_args!("cannot write {}", path.display()), error))?;
    }
    impact.warnings.iter().for_each(output::warn);
    Ok(match (history.look.format(), output) {
        (Format::Json, _) => reply,
        (_, Some(_)) => Reply::new(Format::Text, report::migrated(&impact, coloured(history.look).pen())),
        (_, None) => {
            output::note(&report::migrated(&impact, Default::default()));
            Reply::new(Format::Text, content)
        }
    })
}

fn verify_all(backend: &Backend, look: &Look) -> Result<Reply> {
    let replies = backend
        .history_names()?
        .iter()
        .map(|name| backend.ask(name, &Question::Verify, look))
        .collect::<Result<Vec<_>>>()?;
    match look.format() {
        Format::Json => Reply::json(
            &serde_json::json!({ "histories": replies.iter().map(parsed).collect::<Result<Vec<serde_json::Value>>>()? }),
        ),
        format => Ok(Reply::new(format, replies.into_iter().flat_map(|reply| reply.body).collect::<Vec<_>>())),
    }
}

fn types(language: Option<Source>, look: &Look) -> Result<Reply> {
    let types =
        Types::of(&language.map(|source| Language::read(source, &Limits::default())).transpose()?.unwrap_or_default());
    if look.format() == Format::Markdown {
        return Ok(Reply::new(Format::Markdown, types.markdown()));
    }
    let rows = types
        .types
        .iter()
        .map(|entry| vec![entry.family.clone(), entry.severity.name().to_owned(), entry.signature.clone()]);
    Reply::json_or_text(look, &types, || {
        Ok(look.pen().table(&["family", "severity", "type"], &rows.collect::<Vec<_>>()))
    })
}
