//! `ontotrace serve` and `ontotrace demo`.

use super::arguments::Location;
use super::backend::Backend;
use super::output::{self, Progress};
use crate::error::{Error, Result};
use crate::report::Format;
use crate::server::{self, Settings};
use crate::service::{
    self, Between, Body, Folding, Look, Question, Start, Subject, Triples, Upload,
};
use crate::store::{Access, Store};

fn listen(store: Store, settings: Settings, location: &Location) -> Result<()> {
    use tracing_subscriber::layer::SubscriberExt;
    use tracing_subscriber::util::SubscriberInitExt;
    let level = if settings.log_requests { tracing::Level::DEBUG } else { tracing::Level::INFO };
    let ours = tracing_subscriber::filter::Targets::new()
        .with_default(tracing::Level::WARN)
        .with_target(env!("CARGO_CRATE_NAME"), level);
    _ = tracing_subscriber::registry()
        .with(
            tracing_subscriber::fmt::layer()
                .json()
                .flatten_event(true)
                .with_writer(std::io::stderr),
        )
        .with(ours)
        .try_init();
    server::serve(
        store,
        settings,
        location.token.clone().filter(|token| !token.is_empty()),
        |url, is_read_only| {
            output::note(&format!(
                "Listening on {url}\nThe explorer is there, and the API is described at {url}/docs. Ctrl-C stops it.\n\
             Other commands reach it with --server {url}."
            ));
            if is_read_only {
                output::warn(
                    &"this is not loopback and there is no token, so others can read but not write; ONTOTRACE_TOKEN sets one",
                );
            }
        },
    )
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
    let (store, mut versions) =
        (Store::in_memory()?, super::ingest::versions(files, false, &settings.limits.get())?);
    // Nothing lasts here, so a file with no version in its name or content can go by its name.
    for version in versions.iter_mut().filter(|version| {
        !version.file.name.rsplit('/').next().unwrap_or_default().contains(char::is_numeric)
    }) {
        version.metadata.label = Some(version.file.name.clone());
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

pub(super) fn demo(settings: Option<Settings>, location: &Location) -> Result<()> {
    let (store, look) = (
        service::demo::store()?,
        output::colored(Look { format: Some(Format::Text), ..Look::default() }),
    );
    let asked = [
        ("why", "people", "address"),
        ("fate", "people", "town"),
        ("why", "cidoc", "E11.Modification"),
        ("why", "instruments", "Violin"),
        ("fate", "instruments", "Drum"),
    ];
    for (command, name, resource) in asked {
        let question = match command {
            "why" => Question::Why(
                Start { resource: Some(resource.to_owned()), ..Start::default() },
                Between::default(),
                Triples::default(),
                Folding::default(),
            ),
            _ => Question::Fate(
                Subject { resource: resource.to_owned() },
                Between::default(),
                Triples::default(),
                Folding::default(),
            ),
        };
        let prompt = look.pen().dim(&format!("$ ontotrace {command} {name} {resource}")) + "\n";
        let answer = question.answer(&store.history(name)?, &look)?.body.into_bytes()?;
        output::write(Body::Ready([prompt.as_bytes(), &answer, b"\n"].concat()))?;
    }
    settings.map_or(Ok(()), |settings| listen(store, settings, location))
}
