//! The SPARQL 1.1 Protocol, for queries.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use super::respond::{Response, accepted, header_text, look, parameters, send, work};
use super::{State, explorer, form};
use crate::error::{Error, Result};
use crate::report::Format;
use crate::report::terminal::Pen;
use crate::service::Reply;
use crate::sparql::drawn::{DrawnQuery, Palette, PaletteQuery, Parts};
use crate::sparql::{self, Answer, QueryLimits, Target};
use crate::store::Store;

#[derive(Clone, Debug, Default, Serialize, Deserialize, IntoParams)]
#[serde(default, rename_all = "kebab-case")]
#[into_params(parameter_in = Query)]
pub(crate) struct SparqlParameters {
    /// The query
    pub(crate) query: Option<String>,
    /// Only this history
    pub(crate) history: Option<String>,
    /// Query the ontology as it stood at this version of the history, and not the changes
    pub(crate) version: Option<String>,
    /// With a version, add what light-weight inference gives
    pub(crate) infer: bool,
    /// A format, in place of the Accept header. One that is unknown is passed over, as stock clients send their own
    pub(crate) format: Option<String>,
    /// The graphs of histories to query as the default graph
    pub(crate) default_graph_uri: Vec<String>,
    /// The graphs of histories to query as named graphs
    pub(crate) named_graph_uri: Vec<String>,
}

impl SparqlParameters {
    /// Runs the query, and writes its answer in the format that it names, or else in one of those `accepted`.
    pub(crate) fn answer(&self, store: &Store, accepted: &[Format], pen: Pen, limits: QueryLimits) -> Result<Reply> {
        let query = self
            .query
            .as_deref()
            .ok_or_else(|| Error::input("give a `query`; updates are not taken, since SPARQL here is read-only"))?;
        let given = |value: &Option<String>| value.clone().filter(|value| !value.is_empty());
        let (default_graphs, named_graphs) = (self.default_graph_uri.clone(), self.named_graph_uri.clone());
        let target = Target {
            history: given(&self.history),
            version: given(&self.version),
            infer: self.infer,
            default_graphs,
            named_graphs,
        };
        let named = Answer::FORMATS.iter().copied().filter(|format| Some(format.name()) == self.format);
        let written = sparql::run(store, query, &target, limits)?
            .write(&named.chain(accepted.iter().copied()).collect::<Vec<_>>(), pen);
        let (media_type, body) =
            written.map_err(|error| Error::input(format!("the answer cannot be written in that format: {error}")))?;
        Ok(Reply { media_type: media_type.to_owned(), ..Reply::new(Format::Json, body) })
    }
}

async fn answer(state: &State, request: &HttpRequest, fields: &str) -> Response {
    let mut pairs: Vec<(String, String)> =
        serde_html_form::from_str(&format!("{}&{fields}", request.query_string())).unwrap_or_default();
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
            parameters.answer(&shared.store, &accepted, Pen::default(), shared.settings.query_limits)
        })
        .await?,
    );
    response.headers_mut().append(header::VARY, header::HeaderValue::from_static("Accept"));
    Ok(response)
}

/// Runs a SPARQL query over the changes, or over an ontology at a version. A browser gets a page to write one on.
#[utoipa::path(get, path = "/sparql", tag = "sparql", params(SparqlParameters), responses((status = 200, body = Object, content_type = "application/sparql-results+json")))]
pub(super) async fn by_get(state: State, request: HttpRequest) -> Response {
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
pub(super) async fn by_post(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let body = String::from_utf8(form::body(&state, &request, payload).await?)
        .map_err(|_| Error::input("the query is not UTF-8"))?;
    let is_form = header_text(&request, header::CONTENT_TYPE)
        .is_some_and(|kind| kind.starts_with("application/x-www-form-urlencoded"));
    answer(&state, &request, &if is_form { body } else { format!("query={}", crate::graph::iri::encode(&body)) }).await
}

/// Runs a drawn query (OntoVQL): each of its connected parts, with its SPARQL, count and first rows.
#[utoipa::path(post, path = "/api/v1/query", tag = "sparql", request_body = DrawnQuery, responses((status = 200, body = Parts)))]
pub(super) async fn drawn(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let (query, languages): (DrawnQuery, _) =
        (form::json(&state, &request, payload).await?, look(&request, &[Format::Json])?.languages());
    Ok(send(
        work(&state, move |shared| Reply::json(&query.run(&shared.store, &languages, shared.settings.query_limits)?))
            .await?,
    ))
}

#[derive(Serialize, utoipa::ToSchema)]
pub(super) struct QueryCheck {
    /// Why the language forbids its shape, if it does.
    refusal: Option<String>,
}

/// Says whether a drawn query keeps the rules of the language, without running it.
#[utoipa::path(post, path = "/api/v1/query/check", tag = "sparql", request_body = DrawnQuery, responses((status = 200, body = QueryCheck)))]
pub(super) async fn check_drawn(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let query: DrawnQuery = form::json(&state, &request, payload).await?;
    Ok(send(Reply::json(&QueryCheck { refusal: query.compile().err().map(|error| error.to_string()) })?))
}

/// The concepts, roles and individuals that a drawn query can use.
#[utoipa::path(get, path = "/api/v1/query/terms", tag = "sparql", params(PaletteQuery), responses((status = 200, body = Palette)))]
pub(super) async fn palette(state: State, request: HttpRequest) -> Response {
    let (asked, languages): (PaletteQuery, _) = (parameters(&request)?, look(&request, &[Format::Json])?.languages());
    Ok(send(
        work(&state, move |shared| {
            Reply::json(&shared.store.read(&asked.history, |history| asked.answer(history, &languages))?)
        })
        .await?,
    ))
}
