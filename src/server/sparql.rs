//! The SPARQL 1.1 Protocol, for queries.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use serde::Serialize;

use super::respond::{Response, accepted, header_text, look, parameters, send, work};
use super::{State, explorer, form};
use crate::error::Error;
use crate::graph::iri;
use crate::report::Format;
use crate::report::terminal::Pen;
use crate::service::{Look, Reply, SparqlParameters};
use crate::sparql::Answer;
use crate::sparql::drawn::{DrawnQuery, Palette, PaletteQuery, Parts};

async fn answer(state: &State, request: &HttpRequest, fields: &str) -> Response {
    let mut pairs: Vec<(String, String)> =
        serde_html_form::from_str(&format!("{}&{fields}", request.query_string()))
            .unwrap_or_default();
    // Some clients give `format` several times over, to suit any server.
    let formats: Vec<_> = pairs.extract_if(.., |(name, _)| name == "format").collect();
    pairs.extend(formats.into_iter().next());
    let parameters: SparqlParameters = serde_html_form::to_string(&pairs)
        .map_err(|error| error.to_string())
        .and_then(|all| serde_html_form::from_str(&all).map_err(|error| error.to_string()))
        .map_err(Error::input)?;
    let accepted = accepted(request, Answer::FORMATS);
    let mut response = send(
        work(state, move |shared| {
            parameters.answer(
                &shared.store,
                &accepted,
                Pen::default(),
                shared.settings.query_limits.get(),
            )
        })
        .await?,
    )?;
    response.headers_mut().append(header::VARY, header::HeaderValue::from_static("Accept"));
    Ok(response)
}

/// Runs a SPARQL query over the changes, or over an ontology at a version. A browser gets a page to write one on.
#[utoipa::path(get, path = "/sparql", tag = "sparql", params(SparqlParameters), responses((status = 200, body = Object, content_type = "application/sparql-results+json")))]
pub(super) async fn sparql_get(state: State, request: HttpRequest) -> Response {
    if header_text(&request, header::ACCEPT).is_some_and(|accept| accept.starts_with("text/html"))
        && !request.query_string().contains("format=")
    {
        return Ok(explorer::sparql_page(state, request).await);
    }
    answer(&state, &request, "").await
}

/// The same, with the query in the body.
#[utoipa::path(post, path = "/sparql", tag = "sparql", params(SparqlParameters), request_body(content = String, content_type = "application/sparql-query"),
    responses((status = 200, body = Object, content_type = "application/sparql-results+json")))]
pub(super) async fn sparql_post(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let body = String::from_utf8(form::body(&state, &request, payload).await?)
        .map_err(|_| Error::input("the query is not UTF-8"))?;
    let is_form = header_text(&request, header::CONTENT_TYPE)
        .is_some_and(|kind| kind.starts_with("application/x-www-form-urlencoded"));
    answer(&state, &request, &if is_form { body } else { format!("query={}", iri::encode(&body)) })
        .await
}

/// Runs a drawn query (OntoVQL): each of its connected parts, with its SPARQL, count and first rows.
#[utoipa::path(post, path = "/api/v1/query", tag = "sparql", params(Look), request_body = DrawnQuery, responses((status = 200, body = Parts)))]
pub(super) async fn query(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (query, languages): (DrawnQuery, _) = (
        form::json(&state, &request, payload).await?,
        look(&request, &[Format::Json])?.languages(),
    );
    send(
        work(&state, move |shared| {
            Reply::json(&query.run(
                &shared.store,
                &languages,
                shared.settings.query_limits.get(),
            )?)
        })
        .await?,
    )
}

#[derive(Serialize, utoipa::ToSchema)]
struct QueryCheck {
    /// Why the language forbids its shape, if it does.
    problem: Option<String>,
}

/// Says whether a drawn query keeps the rules of the language, without running it.
#[utoipa::path(post, path = "/api/v1/query/check", tag = "sparql", request_body = DrawnQuery, responses((status = 200, body = QueryCheck)))]
pub(super) async fn check_query(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let query: DrawnQuery = form::json(&state, &request, payload).await?;
    send(Reply::json(&QueryCheck {
        problem: query.compile().err().map(|error| error.to_string()),
    })?)
}

/// The concepts, roles and individuals that a drawn query can use.
#[utoipa::path(get, path = "/api/v1/query/terms", tag = "sparql", params(PaletteQuery, Look), responses((status = 200, body = Palette)))]
pub(super) async fn query_terms(state: State, request: HttpRequest) -> Response {
    let (asked, languages): (PaletteQuery, _) =
        (parameters(&request)?, look(&request, &[Format::Json])?.languages());
    send(
        work(&state, move |shared| {
            Reply::json(
                &shared.store.read(&asked.history, |history| asked.answer(history, &languages))?,
            )
        })
        .await?,
    )
}
