//! The handlers that take files, or change a history.

use std::io::Seek;

use actix_web::http::{StatusCode, header};
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::form::{self, Form};
use super::problem::ProblemDocument;
use super::respond::{Response, header_text, look, parameters, revision, segment, send, work};
use super::{State, openapi};
use crate::check::Verdict;
use crate::downstream::{Impact, Migration};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::ingest::{Correction, Edited, Ingested, Metadata};
use crate::report::{Format, Listing};
use crate::service::{
    self, Between, Comment, Comparison, DiffReport, Look, Order, Rewrite, Selection, Upload, Validation,
};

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
    let mut versions: Vec<_> = form.versions(&["file"]).into_iter().map(|(_, version)| version).collect();
    let fields = ["version", "date", "author", "comment", "commit"].map(|name| (name, form.texts(name)));
    let is_shared = |name: &str, values: &[String]| values.len() == 1 && (name != "version" || versions.len() <= 1);
    if let Some((name, _)) = fields
        .iter()
        .find(|(name, values)| !values.is_empty() && values.len() != versions.len() && !is_shared(name, values))
    {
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
        dry_run: form.flag("dry_run"),
    })
}

/// Adds versions, or the step of a log, to a history.
///
/// Either all is stored or nothing is. With `Accept: application/x-ndjson` the answer is a stream of events.
#[utoipa::path(post, path = "/api/v1/histories/{name}/versions", tag = "edits", request_body(content = openapi::IngestForm, content_type = "multipart/form-data"),
    responses((status = 201, body = Ingested), (status = 200, description = "Nothing was added, or the progress was asked for", content((Ingested = "application/json"), (Event = "application/x-ndjson")))))]
pub(super) async fn ingest(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (name, upload) =
        (segment(&request, "name"), upload(Form::read(&state, &request, payload).await?, revision(&request))?);
    let (is_dry, shared) = (upload.dry_run, state.clone());
    let run = move |progress: &(dyn Fn(&str, usize, usize) + Sync)| {
        let ingested = upload.ingest(&shared.store, &name, &shared.settings.limits, progress)?;
        tracing::info!(
            history = name,
            revision = ingested.revision,
            versions = ingested.versions.len(),
            dry_run = is_dry,
            "ingested"
        );
        super::warm(&shared);
        Ok(ingested)
    };
    if header_text(&request, header::ACCEPT) != Some(PROGRESS) {
        let ingested = work(&state, move |_| run(&|_, _, _| {})).await?;
        let is_new = !is_dry && ingested.versions.iter().any(|version| version.added);
        return Ok(HttpResponse::build(if is_new { StatusCode::CREATED } else { StatusCode::OK }).json(ingested));
    }
    let (sender, events) = futures_channel::mpsc::unbounded();
    actix_web::rt::task::spawn_blocking(move || {
        let tell = |event: Event| {
            _ = sender.unbounded_send(serde_json::to_string(&event).map(|line| web::Bytes::from(line + "\n")))
        };
        let outcome = run(&|doing, done, total| tell(Event::Progress { doing: doing.to_owned(), done, total }));
        tell(outcome.map_or_else(|error: Error| Event::Problem(error.into()), Event::Result));
    });
    // Compression would hold the events back.
    Ok(HttpResponse::Ok().content_type(PROGRESS).insert_header(header::ContentEncoding::Identity).streaming(events))
}

fn comparison(form: &mut Form) -> Result<Comparison> {
    let versions = form.pair().ok_or_else(|| Error::input("send a multipart form with the files `old` and `new`"))?;
    Ok(Comparison {
        versions,
        log: form.file("log"),
        hints: form.file("hints"),
        language: form.file("language"),
        policy: form.file("policy"),
    })
}

/// The changes between two files.
#[utoipa::path(post, path = "/api/v1/diff", tag = "files", params(Selection, Look), request_body(content = openapi::CompareForm, content_type = "multipart/form-data"),
    responses((status = 200, body = DiffReport)))]
pub(super) async fn diff(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (selection, look) = (parameters(&request)?, look(&request, Listing::FORMATS)?);
    let comparison = comparison(&mut Form::read(&state, &request, payload).await?)?;
    Ok(send(work(&state, move |shared| comparison.diff(&selection, &look, &shared.settings.limits)).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Against {
    /// A stored history, to check that no IRI is reused and no rename undone
    history: Option<String>,
}

/// Judges the step between two files by a policy. A check that fails is still answered with 200.
#[utoipa::path(post, path = "/api/v1/check", tag = "files", params(Against, Selection, Look), request_body(content = openapi::CompareForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Verdict)))]
pub(super) async fn check(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (Against { history }, selection, look) =
        (parameters(&request)?, parameters(&request)?, look(&request, Listing::CHECK_FORMATS)?);
    let comparison = comparison(&mut Form::read(&state, &request, payload).await?)?;
    let reply = work(&state, move |shared| {
        let history = history.map(|name| shared.store.history(&name)).transpose()?;
        comparison.check(history.as_ref(), &selection, &look, &shared.settings.limits)
    });
    Ok(send(reply.await?))
}

/// Reads a log, and checks it against two versions if they are sent. Nothing is stored.
#[utoipa::path(post, path = "/api/v1/validate", tag = "files", params(Look), request_body(content = openapi::ValidateForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Validation)))]
pub(super) async fn validate(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (look, mut form) = (look(&request, Format::PLAIN)?, Form::read(&state, &request, payload).await?);
    let log = form
        .file("log")
        .or_else(|| form.file("file"))
        .ok_or_else(|| Error::input("send the log as the body, or as the part `log` of a form"))?;
    Ok(send(
        work(&state, move |shared| {
            service::validate(log, form.file("language"), form.pair(), &look, &shared.settings.limits)
        })
        .await?,
    ))
}

async fn order(state: &State, request: &HttpRequest, offered: &[Format], order: Order) -> Response {
    let (name, revision, look) = (segment(request, "name"), revision(request), look(request, offered)?);
    let path = order.writes().then(|| format!("{} {}", request.method(), request.path()));
    let reply = work(state, move |shared| {
        order.carry_out(&shared.store, &name, revision.as_deref(), &look, &shared.settings.limits)
    })
    .await?;
    path.into_iter().for_each(|request| tracing::info!(request, "edited"));
    Ok(send(reply))
}

async fn dependent_file(state: &State, request: &HttpRequest, payload: web::Payload) -> Result<Source> {
    Form::read(state, request, payload)
        .await?
        .file("file")
        .ok_or_else(|| Error::input("send the file as the body, or as the part `file` of a form"))
}

/// The terms in a file that have changed since a version.
#[utoipa::path(post, path = "/api/v1/histories/{name}/impact", tag = "files", params(Between, Look), request_body(content = openapi::FileForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Impact)))]
pub(super) async fn impact(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    order(
        &state,
        &request,
        Format::TABLES,
        Order::Impact(dependent_file(&state, &request, payload).await?, parameters(&request)?),
    )
    .await
}

/// A file with its changed terms replaced. As text, the answer is the new file alone.
#[utoipa::path(post, path = "/api/v1/histories/{name}/migrate", tag = "files", params(Between, Rewrite, Look), request_body(content = openapi::FileForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Migration)))]
pub(super) async fn migrate(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let file = dependent_file(&state, &request, payload).await?;
    order(&state, &request, Format::PLAIN, Order::Migrate(file, parameters(&request)?, parameters(&request)?)).await
}

/// Attaches a comment or rationale to a change.
#[utoipa::path(post, path = "/api/v1/histories/{name}/changes/{id}/comments", tag = "edits", request_body = Comment, responses((status = 200, body = Edited)))]
pub(super) async fn comment(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    order(
        &state,
        &request,
        Format::PLAIN,
        Order::Comment(segment(&request, "id"), form::json(&state, &request, payload).await?),
    )
    .await
}

/// Confirms or rejects a rename, or declares a merge or split, in the step that led to a version.
#[utoipa::path(post, path = "/api/v1/histories/{name}/versions/{label}/corrections", tag = "edits", request_body = Correction, responses((status = 200, body = Edited)))]
pub(super) async fn correct(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    order(
        &state,
        &request,
        Format::PLAIN,
        Order::Correct(segment(&request, "label"), form::json(&state, &request, payload).await?),
    )
    .await
}

/// Drops a version, which must be the last.
#[utoipa::path(delete, path = "/api/v1/histories/{name}/versions/{label}", tag = "edits", responses((status = 200, body = Edited)))]
pub(super) async fn drop_version(state: State, request: HttpRequest) -> Response {
    order(&state, &request, Format::PLAIN, Order::Drop(segment(&request, "label"))).await
}

/// Deletes a history.
#[utoipa::path(delete, path = "/api/v1/histories/{name}", tag = "edits", responses((status = 200, body = Edited)))]
pub(super) async fn delete_history(state: State, request: HttpRequest) -> Response {
    order(&state, &request, Format::PLAIN, Order::Delete).await
}

/// The whole store as a tar archive, which unpacks to a store.
#[utoipa::path(get, path = "/api/v1/backup", tag = "service", responses((status = 200, body = Vec<u8>, content_type = "application/x-tar")))]
pub(super) async fn backup(state: State) -> Response {
    // It is written out first, so that a slow reader does not hold up edits.
    let file = work(&state, |shared| {
        let mut file = tempfile::tempfile().map_err(crate::store::storage)?;
        shared.store.archive(&mut file)?;
        file.rewind().map(|()| file).map_err(crate::store::storage)
    });
    let chunks = stream::try_unfold(file.await?, async |mut file| {
        let mut chunk = vec![0; 1 << 18];
        let size = std::io::Read::read(&mut file, &mut chunk)?;
        chunk.truncate(size);
        Ok::<_, std::io::Error>((size > 0).then(|| (web::Bytes::from(chunk), file)))
    });
    Ok(HttpResponse::Ok()
        .content_type("application/x-tar")
        .insert_header(header::ContentEncoding::Identity)
        .streaming(chunks))
}
