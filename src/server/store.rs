//! The handlers about the store as a whole, and about the server itself.

use std::io::Seek;

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;
use serde_json::json;

use super::form_schemas::File;
use super::request::{output_options, parameters};
use super::respond::{Response, send};
use super::state::{Shared, State, work, work_in};
use crate::report::Format;
use crate::report::reference::Types;
use crate::service::{self, Histories, Hits, OutputOptions, SearchText, TermLimit, Verification};
use crate::store::storage;

/// The histories in the store.
#[utoipa::path(
    get,
    path = "/api/v1/histories",
    tag = "questions",
    params(OutputOptions),
    responses((status = 200, body = Histories))
)]
pub(super) async fn histories(state: State, request: HttpRequest) -> Response {
    let options = output_options(&request, Format::PLAIN)?;
    send(work(&state, move |shared| service::histories(&shared.store, &options)).await?)
}

/// Searches all histories.
#[utoipa::path(
    get,
    path = "/api/v1/search",
    tag = "questions",
    params(SearchText, TermLimit, OutputOptions),
    responses((status = 200, body = Hits))
)]
pub(super) async fn search_all(state: State, request: HttpRequest) -> Response {
    let search = (parameters(&request)?, parameters(&request)?);
    let options = output_options(&request, Format::PLAIN)?;
    let reply = work(&state, move |shared| {
        Hits::in_store(&shared.store, &search, &options)?.write(&options)
    });
    send(reply.await?)
}

/// Replays every history against its content hashes.
#[utoipa::path(
    get,
    path = "/api/v1/verify",
    tag = "service",
    params(OutputOptions),
    responses((status = 200, body = Verification))
)]
pub(super) async fn verify_all(state: State, request: HttpRequest) -> Response {
    let options = output_options(&request, Format::PLAIN)?;
    let verification =
        work_in(&state.heavy_reads, &state, |Shared { store, .. }| Verification::of_store(store));
    send(verification.await?.write(&options)?)
}

/// The types of change or, as linked data, the whole change ontology.
#[utoipa::path(
    get,
    path = "/api/v1/types",
    tag = "service",
    params(OutputOptions),
    responses((status = 200, body = Types))
)]
pub(super) async fn types(request: HttpRequest) -> Response {
    send(service::types(None, &output_options(&request, Format::TYPES)?)?)
}

/// Whether the server is up, and can write to its store. It needs no token.
#[utoipa::path(get, path = "/health", tag = "service", responses((status = 200, body = Object), (status = 503, body = Object, description = "The store cannot be written")))]
pub(super) async fn health(state: State) -> Response {
    let version = env!("CARGO_PKG_VERSION");
    Ok(match work(&state, |shared| Ok(shared.store.check_writable())).await? {
        Ok(()) => HttpResponse::Ok().json(json!({ "status": "ok", "version": version })),
        Err(error) => {
            let detail = format!("the store cannot be written: {}", error.kind());
            HttpResponse::ServiceUnavailable()
                .json(json!({ "status": "read-only", "version": version, "detail": detail }))
        }
    })
}

/// Counts and timings for Prometheus.
#[utoipa::path(
    get,
    path = "/metrics",
    tag = "service",
    responses((status = 200, body = String, content_type = "text/plain"))
)]
pub(super) async fn metrics(state: State) -> Response {
    let report = work(&state, |shared| shared.metrics.report(&shared.store)).await?;
    Ok(HttpResponse::Ok().content_type("text/plain; version=0.0.4").body(report))
}

/// The whole store as a tar archive, which unpacks to a store.
#[utoipa::path(
    get,
    path = "/api/v1/backup",
    tag = "service",
    responses((status = 200, body = inline(File), content_type = "application/x-tar"))
)]
pub(super) async fn backup(state: State) -> Response {
    // The archive goes to a file first, so that a slow reader does not hold up edits.
    let file = work_in(&state.heavy_reads, &state, |shared| {
        let mut file = tempfile::tempfile().map_err(storage)?;
        shared.store.archive(&mut file)?;
        file.rewind().map(|()| file).map_err(storage)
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
