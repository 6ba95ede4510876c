//! The handlers that correct, annotate or cut a history, and the one that copies the store.

use std::io::Seek;

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::stream;

use super::respond::{Expected, Response, order, segment, work};
use super::{State, form};
use crate::ingest::{Correction, Edited};
use crate::report::Format;
use crate::service::{Look, NewNote, Order};
use crate::store::storage;

/// Attaches a note to a change: a comment, or its rationale.
#[utoipa::path(post, path = "/api/v1/histories/{name}/changes/{id}/notes", tag = "edits", params(Expected, Look), request_body = NewNote, responses((status = 200, body = Edited)))]
pub(super) async fn add_note(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    order(
        &state,
        &request,
        Format::PLAIN,
        Order::Note(segment(&request, "id"), form::json(&state, &request, payload).await?),
    )
    .await
}

/// Confirms or rejects a rename, or declares a merge or split, in the step that led to a version.
#[utoipa::path(post, path = "/api/v1/histories/{name}/versions/{label}/corrections", tag = "edits", params(Expected, Look), request_body = Correction, responses((status = 200, body = Edited)))]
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
#[utoipa::path(delete, path = "/api/v1/histories/{name}/versions/{label}", tag = "edits", params(Expected, Look), responses((status = 200, body = Edited)))]
pub(super) async fn drop_version(state: State, request: HttpRequest) -> Response {
    order(&state, &request, Format::PLAIN, Order::Drop(segment(&request, "label"))).await
}

/// Deletes a history.
#[utoipa::path(delete, path = "/api/v1/histories/{name}", tag = "edits", params(Expected, Look), responses((status = 200, body = Edited)))]
pub(super) async fn delete_history(state: State, request: HttpRequest) -> Response {
    order(&state, &request, Format::PLAIN, Order::Delete).await
}

/// The whole store as a tar archive, which unpacks to a store.
#[utoipa::path(get, path = "/api/v1/backup", tag = "service", responses((status = 200, body = Vec<u8>, content_type = "application/x-tar")))]
pub(super) async fn backup(state: State) -> Response {
    // It is written out first, so that a slow reader does not hold up edits.
    let file = work(&state, |shared| {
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
