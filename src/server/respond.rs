//! From a request to its parameters, and from a reply to a response.

use actix_web::http::StatusCode;
use actix_web::http::header::{self, Accept, Header, HeaderName, HeaderValue};
use actix_web::{HttpRequest, HttpResponse, web};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use super::State;
use super::problem::ProblemDocument;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::prose;
use crate::report::Format;
use crate::service::{Look, Order, Question, Reply};

/// Each warning that the body has no place for, percent-encoded.
pub(crate) const WARNINGS_HEADER: &str = "ontotrace-warning";
/// Is there if the body tells of a check or a validation that failed.
pub(crate) const FAILED_HEADER: &str = "ontotrace-failed";

pub(super) type Response = Result<HttpResponse, ProblemDocument>;

pub(super) fn header_text(request: &HttpRequest, name: HeaderName) -> Option<&str> {
    request.headers().get(name).map(|value| value.to_str().unwrap_or("\u{fffd}"))
}

pub(super) fn parameters<T: DeserializeOwned>(request: &HttpRequest) -> Result<T> {
    serde_html_form::from_str(request.query_string())
        .map_err(|error| Error::input(format!("in the query string: {error}")))
}

/// A part of the path.
pub(super) fn segment(request: &HttpRequest, name: &str) -> String {
    percent_encoding::percent_decode_str(request.match_info().query(name))
        .decode_utf8_lossy()
        .into_owned()
}

/// Those of the formats that the request accepts by name, the most wanted first.
pub(super) fn accepted(request: &HttpRequest, offered: &[Format]) -> Vec<Format> {
    let ranked = Accept::parse(request).map(|accept| accept.ranked()).unwrap_or_default();
    let format = |media_type: &str| {
        let media_type = media_type.replace("sparql-results+", "");
        offered.iter().copied().find(|format| {
            *format != Format::Text && format.media_type().split(';').next() == Some(&media_type)
        })
    };
    ranked.iter().filter_map(|media_type| format(media_type.essence_str())).collect()
}

/// How to write the answer: by the query string, or else by the headers. RDF syntaxes are negotiated.
pub(super) fn look(request: &HttpRequest, offered: &[Format]) -> Result<Look> {
    let Look { format, lang, color } = parameters(request)?;
    let negotiated = || {
        offered
            .contains(&Format::Turtle)
            .then(|| accepted(request, offered).first().copied())
            .flatten()
    };
    match format.or_else(negotiated) {
        Some(format) if !offered.contains(&format) => Err(format.refused(offered)),
        format => Ok(Look {
            format,
            lang: lang.or_else(|| header_text(request, header::ACCEPT_LANGUAGE).map(str::to_owned)),
            color,
        }),
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Expected {
    /// Refuse unless the history is still at this revision. `If-Match` says the same
    revision: Option<String>,
}

/// The revision that an edit is for. In `If-Match` it may be any ETag of the history.
pub(super) fn revision(request: &HttpRequest) -> Result<Option<String>> {
    let tag = header_text(request, header::IF_MATCH).filter(|tag| *tag != "*");
    let in_tag =
        tag.and_then(|tag| tag.trim_start_matches("W/").trim_matches('"').split('-').next());
    Ok(parameters::<Expected>(request)?.revision.or(in_tag.map(str::to_owned)))
}

/// Does work that takes time on a thread of its own, so that no other request waits for it.
pub(super) async fn work<T: Send + 'static>(
    state: &State,
    work: impl FnOnce(&super::Shared) -> Result<T> + Send + 'static,
) -> Result<T> {
    let state = state.clone();
    web::block(move || work(&state))
        .await
        .map_err(|error| Error::system("the request failed", error))?
}

pub(super) fn send(reply: Reply) -> Response {
    let mut response = HttpResponse::Ok();
    for warning in reply.warnings.iter().take(24) {
        response.append_header((
            WARNINGS_HEADER,
            iri::encode(&prose::one_line(warning, 2000 / reply.warnings.len().min(24) + 120)),
        ));
    }
    if reply.failed {
        response.insert_header((FAILED_HEADER, "true"));
    }
    Ok(response.content_type(reply.media_type).body(reply.body.into_bytes()?))
}

/// Answers a question about the history in the path, or says that the asker's copy is still good.
pub(super) async fn ask(
    state: &State,
    request: &HttpRequest,
    offered: &[Format],
    question: Question,
) -> Response {
    let (name, look) = (segment(request, "name"), look(request, offered)?);
    let variant = xxhash_rust::xxh3::xxh3_64(
        format!("{} {} {look:?}", env!("CARGO_PKG_VERSION"), request.uri()).as_bytes(),
    );
    let is_cacheable = request.method().is_safe() && !matches!(question, Question::Verify);
    let known = header_text(request, header::IF_NONE_MATCH)
        .filter(|_| is_cacheable)
        .unwrap_or_default()
        .to_owned();
    let (tag, reply) = work(state, move |shared| {
        shared.store.read(&name, |history| {
            let tag = format!("\"{}-{variant:x}\"", history.revision());
            let reply =
                if known.contains(&tag) { None } else { Some(question.answer(history, &look)?) };
            Ok((tag, reply))
        })
    })
    .await?;
    let mut response =
        reply.map_or_else(|| Ok(HttpResponse::new(StatusCode::NOT_MODIFIED)), send)?;
    if is_cacheable && let Ok(tag) = HeaderValue::from_str(&format!("W/{tag}")) {
        let headers = response.headers_mut();
        headers.append(header::ETAG, tag);
        headers.append(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        headers.append(header::VARY, HeaderValue::from_static("Accept, Accept-Language"));
    }
    Ok(response)
}

/// Carries out an order on the history in the path.
pub(super) async fn order(
    state: &State,
    request: &HttpRequest,
    offered: &[Format],
    order: Order,
) -> Response {
    let (name, revision, look) =
        (segment(request, "name"), revision(request)?, look(request, offered)?);
    let path = order.writes().then(|| format!("{} {}", request.method(), request.path()));
    let reply = work(state, move |shared| {
        order.carry_out(
            &shared.store,
            &name,
            revision.as_deref(),
            &look,
            &shared.settings.limits.get(),
        )
    })
    .await?;
    if let Some(request) = path {
        tracing::info!(request, "edited");
    }
    send(reply)
}
