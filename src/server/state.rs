//! The settings of a server, and what all its requests share.

use actix_web::web;

use super::metrics::Metrics;
use super::operations::Operations;
use crate::error::{Error, Result};
use crate::service::{LimitFlags, QueryLimitFlags};
use crate::store::Store;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Settings {
    /// The address to listen on. Port 0 takes any free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7979")]
    pub(super) bind: String,
    /// Ask for the token on reads too
    #[arg(long)]
    pub(super) private: bool,
    /// Let pages of this origin read the API, such as https://dashboard.example.org
    #[arg(long, value_name = "ORIGIN")]
    pub(super) cors: Vec<String>,
    /// A host name under which a proxy passes requests to this server on loopback
    #[arg(long, value_name = "NAME")]
    pub(super) allow_host: Vec<String>,
    /// Write a line of JSON to stderr for each request
    #[arg(long)]
    pub(crate) log_requests: bool,
    /// Bytes that one request may send
    #[arg(long, value_name = "N", default_value_t = 1 << 30, help_heading = "Limits")]
    pub(super) max_upload_bytes: usize,
    #[command(flatten)]
    pub(crate) limits: LimitFlags,
    #[command(flatten)]
    pub(super) query_limits: QueryLimitFlags,
}

pub(super) struct Shared {
    pub(super) store: Store,
    pub(super) settings: Settings,
    pub(super) is_loopback: bool,
    /// The token that the user set.
    pub(super) token: Option<String>,
    /// A token for those who can read the store's files, and so could write to them anyway.
    pub(super) owner_token: String,
    pub(super) metrics: Metrics,
    pub(super) operations: Operations,
}

pub(super) type State = web::Data<Shared>;

/// Does work that takes time on a thread of its own, so that no other request waits for it.
pub(super) async fn work<T: Send + 'static>(
    state: &State,
    work: impl FnOnce(&Shared) -> Result<T> + Send + 'static,
) -> Result<T> {
    let state = state.clone();
    let outcome = web::block(move || work(&state)).await;
    outcome.map_err(|error| Error::system("the request failed", error))?
}

/// Fills the caches in the background, so that the first search and the first page need not wait.
pub(super) fn warm(state: &State) {
    let state = state.clone();
    std::thread::spawn(move || {
        for history in state.store.histories().unwrap_or_default() {
            _ = history.catalog();
            history.warm();
        }
    });
}
