//! The handlers that judge files, and store nothing.

use actix_web::{HttpRequest, web};
use serde::Deserialize;
use utoipa::IntoParams;

use super::form::Form;
use super::respond::{Response, look, order, parameters, send, work};
use super::{State, openapi};
use crate::check::Verdict;
use crate::downstream::{Impact, Migration};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::report::{Format, Listing};
use crate::service::{
    self, Between, Body, Comparison, DiffReport, Look, Order, Reply, Rewrite, Selection, Validation,
};

fn comparison(form: &mut Form) -> Result<Comparison> {
    let versions = form
        .pair()
        .ok_or_else(|| Error::input("send a multipart form with the files `old` and `new`"))?;
    Ok(Comparison {
        versions,
        log: form.file("log"),
        hints: form.file("hints"),
        language: form.file("language"),
        policy: form.file("policy"),
    })
}

/// The changes between two files.
#[utoipa::path(post, path = "/api/v1/diff", tag = "files", params(Selection, Look), request_body(content = openapi::DiffForm, content_type = "multipart/form-data"),
    responses((status = 200, body = DiffReport)))]
pub(super) async fn diff(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (selection, look) = (parameters(&request)?, look(&request, Listing::FORMATS)?);
    let comparison = comparison(&mut Form::read(&state, &request, payload).await?)?;
    let reply = work(&state, move |shared| {
        // Written out here, and not on the thread that takes requests.
        let reply = comparison.diff(&selection, &look, &shared.settings.limits.get())?;
        Ok(Reply { body: Body::Ready(reply.body.into_bytes()?), ..reply })
    });
    send(reply.await?)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Against {
    /// A stored history, to check that no IRI is reused and no rename undone
    history: Option<String>,
}

/// Judges the step between two files by a policy. A check that fails is still answered with 200.
#[utoipa::path(post, path = "/api/v1/check", tag = "files", params(Against, Selection, Look), request_body(content = openapi::CheckForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Verdict)))]
pub(super) async fn check(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (Against { history }, selection, look) =
        (parameters(&request)?, parameters(&request)?, look(&request, Listing::CHECK_FORMATS)?);
    let comparison = comparison(&mut Form::read(&state, &request, payload).await?)?;
    let reply = work(&state, move |shared| {
        let history = history.map(|name| shared.store.history(&name)).transpose()?;
        comparison.check(history.as_ref(), &selection, &look, &shared.settings.limits.get())
    });
    send(reply.await?)
}

/// Reads a log, and checks it against two versions if they are sent. Nothing is stored.
#[utoipa::path(post, path = "/api/v1/validate", tag = "files", params(Look), request_body(content = openapi::ValidateForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Validation)))]
pub(super) async fn validate(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let (look, mut form) =
        (look(&request, Format::PLAIN)?, Form::read(&state, &request, payload).await?);
    let log = form
        .file("log")
        .or_else(|| form.file("file"))
        .ok_or_else(|| Error::input("send the log as the body, or as the part `log` of a form"))?;
    send(
        work(&state, move |shared| {
            service::validate(
                log,
                form.file("language"),
                form.pair(),
                &look,
                &shared.settings.limits.get(),
            )
        })
        .await?,
    )
}

async fn dependent_file(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<Source> {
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
    order(
        &state,
        &request,
        Format::PLAIN,
        Order::Migrate(file, parameters(&request)?, parameters(&request)?),
    )
    .await
}
