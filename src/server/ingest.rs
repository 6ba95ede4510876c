//! The handler that adds to a history.

use actix_web::http::{StatusCode, header};
use actix_web::{HttpRequest, HttpResponse, web};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::form::Form;
use super::problem::ProblemDocument;
use super::respond::{Expected, Response, header_text, look, revision, segment, send, work};
use super::{State, openapi};
use crate::error::{Error, Result};
use crate::ingest::{Ingested, Metadata};
use crate::report::Format;
use crate::service::{Look, Reply, Upload, ingested_text};

/// What to accept in order to be told the progress of an ingest.
pub(crate) const PROGRESS: &str = "application/x-ndjson";

/// A line of the answer to an ingest whose progress was asked for. The last is its result or its problem.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Event {
    Progress { doing: String, done: usize, total: usize },
    Result(Ingested),
    Problem(ProblemDocument),
}

fn upload(mut form: Form, revision: Option<String>) -> Result<Upload> {
    let mut versions: Vec<_> =
        form.versions(&["file"]).into_iter().map(|(_, version)| version).collect();
    let fields =
        ["version", "date", "author", "comment", "commit"].map(|name| (name, form.texts(name)));
    let is_shared = |name: &str, values: &[String]| {
        values.len() == 1 && (name != "version" || versions.len() <= 1)
    };
    if let Some((name, _)) = fields.iter().find(|(name, values)| {
        !values.is_empty() && values.len() != versions.len() && !is_shared(name, values)
    }) {
        return Err(Error::input(format!("give `{name}` once for each file, in the same order")));
    }
    let metadata = |place: usize| {
        let value = |(_, values): &(&str, Vec<String>)| {
            values.get(place).or(values.first()).filter(|value| !value.trim().is_empty()).cloned()
        };
        let [label, date, author, comment, commit] = fields.each_ref().map(value);
        Metadata { label, date, author, comment, commit }
    };
    versions.iter_mut().enumerate().for_each(|(place, version)| version.metadata = metadata(place));
    let to = Metadata { label: form.text("to").or(metadata(0).label), ..metadata(0) };
    Ok(Upload {
        versions,
        logs: form.files("log"),
        hints: form.file("hints"),
        language: form.file("language"),
        from: form.text("from"),
        to,
        revision,
        dry_run: form.flag("dry-run"),
    })
}

/// Adds versions, or the step of a log, to a history.
///
/// Either all is stored or nothing is. With `Accept: application/x-ndjson` the answer is a stream of events.
#[utoipa::path(post, path = "/api/v1/histories/{name}/versions", tag = "edits", params(Expected, Look), request_body(content = openapi::IngestForm, content_type = "multipart/form-data"),
    responses((status = 201, body = Ingested), (status = 200, description = "Nothing was added, or the progress was asked for", content((Ingested = "application/json"), (Event = "application/x-ndjson")))))]
pub(super) async fn ingest(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (name, upload) = (
        segment(&request, "name"),
        upload(Form::read(&state, &request, payload).await?, revision(&request)?)?,
    );
    let (look, shared) = (look(&request, Format::PLAIN)?, state.clone());
    let run = move |progress: &(dyn Fn(&str, usize, usize) + Sync)| {
        let ingested =
            upload.ingest(&shared.store, &name, &shared.settings.limits.get(), progress)?;
        tracing::info!(
            history = name,
            revision = ingested.revision,
            versions = ingested.versions.len(),
            dry_run = ingested.dry_run,
            "ingested"
        );
        super::warm(&shared);
        Ok(ingested)
    };
    if header_text(&request, header::ACCEPT) != Some(PROGRESS) {
        let ingested = work(&state, move |_| run(&|_, _, _| {})).await?;
        let is_new = !ingested.dry_run && ingested.versions.iter().any(|version| version.is_new);
        let mut response = send(Reply::json_or_text(&look, &ingested, || {
            Ok(ingested_text(&ingested, look.pen()))
        })?)?;
        *response.status_mut() = if is_new { StatusCode::CREATED } else { StatusCode::OK };
        return Ok(response);
    }
    let (sender, events) = futures_channel::mpsc::unbounded();
    actix_web::rt::task::spawn_blocking(move || {
        let tell = |event: Event| {
            _ = sender.unbounded_send(
                serde_json::to_string(&event).map(|line| web::Bytes::from(line + "\n")),
            )
        };
        let outcome = run(&|doing, done, total| {
            tell(Event::Progress { doing: doing.to_owned(), done, total })
        });
        tell(outcome.map_or_else(|error: Error| Event::Problem(error.into()), Event::Result));
    });
    // Compression would hold the events back.
    Ok(HttpResponse::Ok()
        .content_type(PROGRESS)
        .insert_header(header::ContentEncoding::Identity)
        .streaming(events))
}
