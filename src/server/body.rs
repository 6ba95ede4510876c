//! Reads the body of a request, within the limits on its size and its time.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use actix_web::http::{StatusCode, header};
use actix_web::{HttpMessage, HttpRequest, web};
use futures_util::{Stream, StreamExt};
use serde::de::DeserializeOwned;
use tokio::time::Instant;

use super::access::has_token;
use super::lanes::busy;
use super::problem::ProblemDocument;
use super::request::header_text;
use super::state::State;
use crate::error::Error;
use crate::service::message;

/// A body of this size is taken however much the other requests have sent.
const ALWAYS_TAKEN: usize = 256 << 10;
/// An upload that is slower than this has stalled, so that a trickle cannot hold memory for ever.
const LEAST_BYTES_PER_SECOND: usize = 1024;

/// The bytes that one request has sent. They count towards the total for as long as it lives.
struct Held {
    own: AtomicUsize,
    total: Arc<AtomicUsize>,
}

impl Drop for Held {
    fn drop(&mut self) {
        self.total.fetch_sub(*self.own.get_mut(), Ordering::Relaxed);
    }
}

/// What a request may still send.
pub(super) struct Allowance {
    limit: usize,
    stall_seconds: u32,
    held: Arc<Held>,
    /// When the upload last showed that it has not stalled, and how much it had sent by then.
    progress: Cell<(Instant, usize)>,
}

impl Allowance {
    /// Fails at once if the request declares a length that is past the limit.
    pub(super) fn of(state: &State, request: &HttpRequest) -> Result<Self, Error> {
        let may_write = has_token(request, state) || state.operations.writes(request);
        let total = if may_write { &state.uploaded_by_writers } else { &state.uploaded_by_others };
        let held = Arc::new(Held { own: AtomicUsize::new(0), total: Arc::clone(total) });
        request.extensions_mut().insert(Arc::clone(&held));
        let (limit, stall_seconds) =
            (state.settings.max_upload_bytes, state.settings.max_stall_seconds);
        let allowance =
            Self { limit, stall_seconds, held, progress: Cell::new((Instant::now(), 0)) };
        let length = header_text(request, header::CONTENT_LENGTH);
        match length.and_then(|length| length.parse::<usize>().ok()) {
            Some(length) if length > limit => Err(allowance.exceeded()),
            _ => Ok(allowance),
        }
    }

    fn exceeded(&self) -> Error {
        let limit = self.limit;
        Error::limit(format!("the upload is larger than the limit (--max-upload-bytes {limit})"))
    }

    /// Waits for the next piece of the body.
    pub(super) async fn in_time<T>(
        &self,
        next: impl Future<Output = T>,
    ) -> Result<T, ProblemDocument> {
        let seconds = self.stall_seconds;
        let sent = self.held.own.load(Ordering::Relaxed);
        if sent - self.progress.get().1 >= LEAST_BYTES_PER_SECOND.saturating_mul(seconds as usize) {
            self.progress.set((Instant::now(), sent));
        }
        let deadline = self.progress.get().0 + Duration::from_secs(seconds.into());
        tokio::time::timeout_at(deadline, next).await.map_err(|_| {
            let detail = format!("the upload stalled (--max-stall-seconds {seconds})");
            ProblemDocument::new(StatusCode::REQUEST_TIMEOUT, detail)
        })
    }

    /// Reads a stream to its end, and counts its bytes.
    pub(super) async fn read<E: std::fmt::Display>(
        &self,
        mut stream: impl Stream<Item = Result<web::Bytes, E>> + Unpin,
    ) -> Result<Vec<u8>, ProblemDocument> {
        let mut bytes = Vec::new();
        while let Some(chunk) = self.in_time(stream.next()).await? {
            let chunk = chunk
                .map_err(|error| Error::input(format!("the upload cannot be read: {error}")))?;
            let [own, total] = [&self.held.own, &*self.held.total]
                .map(|count| count.fetch_add(chunk.len(), Ordering::Relaxed) + chunk.len());
            if own > self.limit {
                return Err(self.exceeded().into());
            } else if own > ALWAYS_TAKEN && total > self.limit {
                return Err(busy("--max-upload-bytes"));
            }
            bytes.extend_from_slice(&chunk);
        }
        Ok(bytes)
    }
}

pub(super) async fn bytes(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<Vec<u8>, ProblemDocument> {
    Allowance::of(state, request)?.read(payload).await
}

pub(super) async fn json<T: DeserializeOwned>(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<T, ProblemDocument> {
    Ok(message::from_json(&bytes(state, request, payload).await?)?)
}
