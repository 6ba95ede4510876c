//! The handlers that judge files, and store nothing.

use actix_web::{HttpRequest, web};
use serde::Deserialize;
use utoipa::IntoParams;

use super::form::Form;
use super::form_schemas::{CheckForm, DiffForm, ValidateForm};
use super::request::{output_options, parameters};
use super::respond::{Response, send};
use super::state::{State, work_in};
use crate::check::Verdict;
use crate::error::{Error, Result};
use crate::report::{Format, Listing};
use crate::service::{
    self, Body, Comparison, ConventionOptions, DiffReport, Occasion, OutputOptions, Reply,
    Selection, Validation,
};

fn comparison(request: &HttpRequest, form: &mut Form) -> Result<Comparison> {
    let versions = form
        .old_and_new()?
        .ok_or_else(|| Error::input("send a multipart form with the files `old` and `new`"))?;
    Ok(Comparison {
        versions,
        log: form.file("log"),
        hints: form.file("hints"),
        language: form.file("language"),
        policy: form.file("policy"),
        conventions: parameters(request)?,
    })
}

/// The changes between two files.
#[utoipa::path(
    post,
    path = "/api/v1/diff",
    tag = "files",
    params(ConventionOptions, Selection, OutputOptions),
    request_body(content = DiffForm, content_type = "multipart/form-data"),
    responses((status = 200, body = DiffReport))
)]
pub(super) async fn diff(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (selection, options) = (parameters(&request)?, output_options(&request, Listing::FORMATS)?);
    let comparison = comparison(&request, &mut Form::read(&state, &request, payload).await?)?;
    let reply = work_in(&state.heavy_reads, &state, move |shared| {
        let reply = comparison.diff(&selection, &options, &shared.settings.limits.get())?;
        // Writing a large diff is slow too, so it is kept off the thread that takes requests.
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
#[utoipa::path(
    post,
    path = "/api/v1/check",
    tag = "files",
    params(Against, Occasion, ConventionOptions, Selection, OutputOptions),
    request_body(content = CheckForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Verdict))
)]
pub(super) async fn check(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let Against { history } = parameters(&request)?;
    let (occasion, selection) = (parameters(&request)?, parameters(&request)?);
    let options = output_options(&request, Listing::CHECK_FORMATS)?;
    let comparison = comparison(&request, &mut Form::read(&state, &request, payload).await?)?;
    let reply = work_in(&state.heavy_reads, &state, move |shared| {
        let history = history.map(|name| shared.store.history(&name)).transpose()?;
        comparison.check(
            history.as_ref(),
            occasion,
            &selection,
            &options,
            &shared.settings.limits.get(),
        )
    });
    send(reply.await?)
}

/// Reads a log, and checks it against two versions if they are sent. Nothing is stored.
#[utoipa::path(
    post,
    path = "/api/v1/validate",
    tag = "files",
    params(OutputOptions),
    request_body(content = ValidateForm, content_type = "multipart/form-data"),
    responses((status = 200, body = Validation))
)]
pub(super) async fn validate(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let options = output_options(&request, Format::PLAIN)?;
    let mut form = Form::read(&state, &request, payload).await?;
    let log = form
        .file("log")
        .or_else(|| form.file("file"))
        .ok_or_else(|| Error::input("send the log as the body, or as the part `log` of a form"))?;
    let (language, versions) = (form.file("language"), form.old_and_new()?);
    let limits = state.settings.limits.get();
    send(
        work_in(&state.heavy_reads, &state, move |_| {
            service::validate(log, language, versions, &options, &limits)
        })
        .await?,
    )
}
