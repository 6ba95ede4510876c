//! The SPARQL 1.1 Protocol, for queries.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use serde::Serialize;

use super::request::{accepted, header_text, output_options, parameters};
use super::respond::{Response, send};
use super::state::{State, run_queries, work};
use super::{body, explorer};
use crate::error::Error;
use crate::graph::iri;
use crate::report::Format;
use crate::report::terminal::Pen;
use crate::service::{OutputOptions, Reply, SparqlParameters};
use crate::sparql::Answer;
use crate::sparql::drawn::{DrawnQuery, Palette, PaletteQuery, Parts};

/// `fields` holds the parameters from the body, written as a query string.
async fn answer(state: &State, request: &HttpRequest, fields: &str) -> Response {
    let mut pairs: Vec<(String, String)> =
        serde_html_form::from_str(&format!("{}&{fields}", request.query_string()))
            .unwrap_or_default();
    // Some clients give `format` several times over, to suit any server. The first counts.
    let formats: Vec<_> = pairs.extract_if(.., |(name, _)| name == "format").collect();
    pairs.extend(formats.into_iter().next());
    let invalid = |error: &dyn std::fmt::Display| Error::input(error.to_string());
    let query_string = serde_html_form::to_string(&pairs).map_err(|error| invalid(&error))?;
    let parameters: SparqlParameters =
        serde_html_form::from_str(&query_string).map_err(|error| invalid(&error))?;
    let accepted = accepted(request, Answer::FORMATS);
    let reply = run_queries(state, move |store, runner| {
        parameters.answer(store, &accepted, Pen::default(), runner)
    });
    let mut response = send(reply.await?)?;
    response.headers_mut().append(header::VARY, header::HeaderValue::from_static("Accept"));
    Ok(response)
}

#[doc = "Runs a SPARQL query over the changes, or over an ontology at a version. A browser gets a \
         page to write one on."]
#[utoipa::path(
    get,
    path = "/sparql",
    tag = "sparql",
    params(SparqlParameters),
    responses((status = 200, body = Object, content_type = "application/sparql-results+json"))
)]
pub(super) async fn sparql_get(state: State, request: HttpRequest) -> Response {
    if header_text(&request, header::ACCEPT).is_some_and(|accept| accept.starts_with("text/html"))
        && !request.query_string().contains("format=")
    {
        return Ok(explorer::sparql_page(state, request).await);
    }
    answer(&state, &request, "").await
}

/// The same, with the query in the body.
#[utoipa::path(
    post,
    path = "/sparql",
    tag = "sparql",
    params(SparqlParameters),
    request_body(content = String, content_type = "application/sparql-query"),
    responses((status = 200, body = Object, content_type = "application/sparql-results+json"))
)]
pub(super) async fn sparql_post(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let body = String::from_utf8(body::bytes(&state, &request, payload).await?)
        .map_err(|_| Error::input("the query is not UTF-8"))?;
    let is_form = header_text(&request, header::CONTENT_TYPE)
        .is_some_and(|kind| kind.starts_with("application/x-www-form-urlencoded"));
    let fields = if is_form { body } else { format!("query={}", iri::encode(&body)) };
    answer(&state, &request, &fields).await
}

#[doc = "Runs a drawn query (OntoVQL): each of its connected parts, with its SPARQL, count and \
         first rows."]
#[utoipa::path(
    post,
    path = "/api/v1/query",
    tag = "sparql",
    params(OutputOptions),
    request_body = DrawnQuery,
    responses((status = 200, body = Parts))
)]
pub(super) async fn query(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let query: DrawnQuery = body::json(&state, &request, payload).await?;
    let languages = output_options(&request, &[Format::Json])?.languages();
    let parts =
        run_queries(&state, move |store, runner| query.run(store, &languages, runner)).await?;
    send(Reply::json(&parts)?)
}

#[derive(Serialize, utoipa::ToSchema)]
struct QueryCheck {
    /// Why the language forbids its shape, if it does.
    problem: Option<String>,
}

/// Says whether a drawn query keeps the rules of the language, without running it.
#[utoipa::path(
    post,
    path = "/api/v1/query/check",
    tag = "sparql",
    request_body = DrawnQuery,
    responses((status = 200, body = QueryCheck))
)]
pub(super) async fn check_query(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let query: DrawnQuery = body::json(&state, &request, payload).await?;
    send(Reply::json(&QueryCheck {
        problem: query.compile().err().map(|error| error.to_string()),
    })?)
}

/// The concepts, roles and individuals that a drawn query can use.
#[utoipa::path(
    get,
    path = "/api/v1/query/terms",
    tag = "sparql",
    params(PaletteQuery, OutputOptions),
    responses((status = 200, body = Palette))
)]
pub(super) async fn query_terms(state: State, request: HttpRequest) -> Response {
    let query: PaletteQuery = parameters(&request)?;
    let languages = output_options(&request, &[Format::Json])?.languages();
    let palette = work(&state, move |shared| {
        shared.store.read(&query.history, |history| query.answer(history, &languages))
    });
    send(Reply::json(&palette.await?)?)
}
