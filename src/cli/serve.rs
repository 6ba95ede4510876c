//! `ontotrace serve`, `ontotrace site` and `ontotrace demo`.

use std::path::Path;

use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use super::arguments::Location;
use super::backend::Backend;
use super::output::{self, Progress};
use crate::error::{Error, Result};
use crate::prose;
use crate::report::Format;
use crate::server::{self, Listening, Settings};
use crate::service::{self, Body, Context, OutputOptions, Question, Reply, Upload, questions};
use crate::store::{Access, Store, log_notice, storage};

/// Logs lines of JSON to stderr: our own from `level` up, and the warnings of other crates.
fn start_logging(level: tracing::Level) {
    let filter = tracing_subscriber::filter::Targets::new()
        .with_default(tracing::Level::WARN)
        .with_target(env!("CARGO_CRATE_NAME"), level);
    let json =
        tracing_subscriber::fmt::layer().json().flatten_event(true).with_writer(std::io::stderr);
    _ = tracing_subscriber::registry().with(json).with(filter).try_init();
}

fn greet(Listening { url, is_read_only }: &Listening) {
    output::note(&format!(
        "Listening on {url}\n\
         The explorer is there, and the API is described at {url}/docs. Ctrl-C stops it.\n\
         Other commands reach it with --server {url}."
    ));
    if *is_read_only {
        output::warn(
            &"this is not loopback and there is no token, so others can read but not write; \
              ONTOTRACE_TOKEN sets one",
        );
    }
}

fn listen(mut store: Store, mut settings: Settings, location: &Location) -> Result<()> {
    // On Linux this name still works after an upgrade has replaced the program's file.
    settings.program = match cfg!(target_os = "linux") {
        true => "/proc/self/exe".into(),
        false => std::env::current_exe().map_err(|error| Error::system("cannot serve", error))?,
    };
    start_logging(if settings.log_requests { tracing::Level::DEBUG } else { tracing::Level::INFO });
    let token = location.token.clone().filter(|token| !token.is_empty());
    // From here on, what the store has to say belongs in the server's log.
    store.notify_by(log_notice);
    server::serve(store, settings, token, greet)
}

pub(super) fn serve(
    files: &[String],
    name: &str,
    settings: Settings,
    location: &Location,
) -> Result<()> {
    if files.is_empty() {
        return match location.open(Access::Write)? {
            Backend::Local(store) => listen(*store, settings, location),
            Backend::Remote(client) => {
                Err(Error::Conflict(format!("the store is already served at {}", client.url())))
            }
        };
    }
    let store = Store::in_memory()?;
    let opened = super::ingest::in_order(&super::files::expanded(files), &settings.limits.get())?;
    let mut versions: Vec<_> = opened.into_iter().map(|one| one.version).collect();
    // This history is never saved, so a file with no number in its name can be labelled by it.
    for version in &mut versions {
        let file_name = version.file.name.rsplit('/').next().unwrap_or_default();
        if !file_name.contains(char::is_numeric) {
            version.metadata.label = Some(version.file.name.clone());
        }
    }
    let progress = Progress::new("Reading");
    let ingested = Upload { versions, ..Upload::default() }.ingest(
        &store,
        name,
        &settings.limits.get(),
        &|doing, done, total| progress.set(doing, done, total),
    )?;
    drop(progress);
    ingested.warnings.iter().for_each(output::warn);
    listen(store, settings, location)
}

pub(super) fn site(
    name: &str,
    folder: &Path,
    options: &OutputOptions,
    location: &Location,
) -> Result<Reply> {
    let scratch;
    let store = match location.open(Access::Read)? {
        Backend::Local(store) => *store,
        // A site asks too many questions to send each to a server, so it works from a backup.
        remote @ Backend::Remote(_) => {
            scratch = tempfile::tempdir().map_err(storage)?;
            remote.backup(scratch.path())?;
            Store::open_read_only(scratch.path())?
        }
    };
    let progress = Progress::new("Writing");
    let written = server::site::write(&store, name, folder, options, &|doing, done, total| {
        progress.set(doing, done, total)
    })?;
    Reply::json_or_text(options, &written, || {
        let [changed, removed] = [written.changed, written.removed].map(prose::number);
        let files = prose::counted(written.files, "file");
        format!(
            "The site in {} has {files}: {changed} written, {removed} removed.\n",
            folder.display()
        )
    })
}

pub(super) fn demo(settings: Option<Settings>, location: &Location) -> Result<()> {
    let store = service::demo::store()?;
    let options =
        output::colored(OutputOptions { format: Some(Format::Text), ..OutputOptions::default() });
    let examples: [(&str, Ask, &str, &str); 6] = [
        ("why", why, "people", "address"),
        ("fate", fate, "people", "town"),
        ("why", why, "cidoc", "E11.Modification"),
        ("why", why, "instruments", "Violin"),
        ("fate", fate, "instruments", "Drum"),
        ("why", why, "garden", "Tomato --under BeePlant"),
    ];
    for (command, ask, name, resource) in examples {
        let prompt = options.pen().dim(&format!("$ ontotrace {command} {name} {resource}")) + "\n";
        let history = store.history(name)?;
        let answer = ask(resource, &Context::new(&history, &options))?.body.into_bytes()?;
        output::write(Body::Ready([prompt.as_bytes(), &answer, b"\n"].concat()))?;
    }
    settings.map_or(Ok(()), |settings| listen(store, settings, location))
}

/// Asks a question about a term, which is given as on the command line.
type Ask = fn(&str, &Context<'_>) -> Result<Reply>;

fn why(words: &str, context: &Context<'_>) -> Result<Reply> {
    let (resource, parent) = words.split_once(" --under ").unzip();
    let mut parameters = questions::Why::about(resource.unwrap_or(words), Default::default());
    parameters.0.under = parent.map(str::to_owned);
    questions::Why::reply(&parameters, context)
}

fn fate(resource: &str, context: &Context<'_>) -> Result<Reply> {
    questions::Fate::reply(&questions::Fate::about(resource, Default::default()), context)
}
