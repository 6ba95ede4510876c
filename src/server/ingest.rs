//! The handler that adds to a history.

use actix_web::http::{StatusCode, header};
use actix_web::{HttpRequest, HttpResponse, web};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::conditions::{Conditions, ExpectedRevision};
use super::form::Form;
use super::form_schemas::IngestForm;
use super::problem::ProblemDocument;
use super::request::{header_text, output_options, segment};
use super::respond::{Response, send};
use super::state::{State, warm, work};
use crate::error::{Error, Result};
use crate::ingest::{Ingested, Metadata};
use crate::report::Format;
use crate::service::message::from_json;
use crate::service::{OnProgress, OutputOptions, Reply, Upload, ingested_text};

/// What to accept in order to be told the progress of an ingest.
pub(crate) const PROGRESS: &str = "application/x-ndjson";

#[doc = "A line of the answer to an ingest whose progress was asked for. The last is its result or \
         its problem."]
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Event {
    Progress(Advance),
    Result(Ingested),
    Problem(ProblemDocument),
}

/// How far an ingest has come with what it is doing.
#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct Advance {
    pub(crate) doing: String,
    pub(crate) done: usize,
    pub(crate) total: usize,
}

fn upload(mut form: Form) -> Result<Upload> {
    let mut versions: Vec<_> =
        form.versions(&["file"])?.into_iter().map(|(_, version)| version).collect();
    let fields = ["version", "date", "author", "comment", "commit", "git"]
        .map(|name| (name, form.texts(name)));
    for (name, values) in &fields {
        // One value can stand for all the files, but they cannot all have one label.
        let is_shared = values.len() == 1 && (*name != "version" || versions.len() <= 1);
        if !values.is_empty() && values.len() != versions.len() && !is_shared {
            return Err(Error::input(format!(
                "give `{name}` once for each file, in the same order"
            )));
        }
    }
    let metadata = |index: usize| -> Result<Metadata> {
        let value = |(_, values): &(&str, Vec<String>)| {
            values.get(index).or(values.first()).filter(|value| !value.trim().is_empty()).cloned()
        };
        let [label, date, author, comment, commit, git] = fields.each_ref().map(value);
        let from_git = git.map(|json| from_json(json.as_bytes())).transpose()?.unwrap_or_default();
        Ok(Metadata { label, date, author, comment, commit, from_git, fingerprint: None })
    };
    for (index, version) in versions.iter_mut().enumerate() {
        version.metadata = metadata(index)?;
    }
    let mut to = metadata(0)?;
    to.label = form.text("to").or(to.label);
    Ok(Upload {
        versions,
        logs: form.files("log"),
        hints: form.file("hints"),
        conventions: form.conventions(),
        language: form.file("language"),
        from: form.text("from"),
        to,
        before: form.text("before"),
        reread: form.flag("reread")?,
        previous: None,
        repository: form.text("repository").map(|json| from_json(json.as_bytes())).transpose()?,
        revision: None,
        dry_run: form.flag("dry-run")?,
    })
}

/// Adds versions, or the step of a log, to a history.
///
#[doc = " Either all is stored or nothing is. With `Accept: application/x-ndjson` the answer is a \
         stream of events."]
#[utoipa::path(
    post,
    path = "/api/v1/histories/{name}/versions",
    tag = "edits",
    params(ExpectedRevision, OutputOptions),
    request_body(content = IngestForm, content_type = "multipart/form-data"),
    responses(
        (status = 201, body = Ingested),
        (
            status = 200,
            description = "Nothing was added, or the progress was asked for",
            content((Ingested = "application/json"), (Event = "application/x-ndjson"))
        )
    )
)]
pub(super) async fn ingest(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let name = segment(&request, "name");
    let mut upload = upload(Form::read(&state, &request, payload).await?)?;
    let conditions = Conditions::of(&request)?;
    let options = output_options(&request, Format::PLAIN)?;
    let turn = state.edits.turn().await?;
    let shared = state.clone();
    let run = move |progress: OnProgress<'_>| {
        let _turn = turn;
        upload.revision = conditions.for_edit(&shared.store, &name)?;
        let ingested =
            upload.ingest(&shared.store, &name, &shared.settings.limits.get(), progress)?;
        tracing::info!(
            history = name,
            revision = ingested.revision,
            versions = ingested.versions.len(),
            dry_run = ingested.dry_run,
            "ingested"
        );
        warm(&shared);
        Ok(ingested)
    };
    if header_text(&request, header::ACCEPT) == Some(PROGRESS) {
        return stream_progress(run);
    }
    let ingested = work(&state, move |_| run(&|_, _, _| {})).await?;
    let text = || ingested_text(&ingested, options.pen());
    let mut response = send(Reply::json_or_text(&options, &ingested, text)?)?;
    if !ingested.dry_run && ingested.versions.iter().any(|version| version.is_new) {
        *response.status_mut() = StatusCode::CREATED;
    }
    Ok(response)
}

/// Runs an ingest on a thread of its own, and sends each [`Event`] as it happens.
fn stream_progress(
    run: impl FnOnce(OnProgress<'_>) -> Result<Ingested> + Send + 'static,
) -> Response {
    let (sender, events) = futures_channel::mpsc::unbounded();
    actix_web::rt::task::spawn_blocking(move || {
        let tell = |event: Event| {
            let line = serde_json::to_string(&event).map(|line| web::Bytes::from(line + "\n"));
            // The ingest goes on even if the client has left.
            _ = sender.unbounded_send(line);
        };
        let outcome = run(&|doing, done, total| {
            tell(Event::Progress(Advance { doing: doing.to_owned(), done, total }))
        });
        tell(match outcome {
            Ok(ingested) => Event::Result(ingested),
            Err(error) => Event::Problem(error.into()),
        });
    });
    // Compression would hold the events back.
    Ok(HttpResponse::Ok()
        .content_type(PROGRESS)
        .insert_header(header::ContentEncoding::Identity)
        .streaming(events))
}
