//! The settings of a server, and what all its requests share.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use actix_web::web;

use super::lanes::Lane;
use super::metrics::Metrics;

use super::operations::Operations;
use super::problem::ProblemDocument;
use crate::error::{Error, Result};
use crate::service::{LimitFlags, QueryLimitFlags};
use crate::sparql::{Abandoned, QueryLimits, Runner};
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
    /// Bytes that one request may send, and that all may have sent at once
    #[arg(long, value_name = "N", default_value_t = 1 << 30, help_heading = "Limits")]
    pub(super) max_upload_bytes: usize,
    /// Seconds that an upload may stall
    #[arg(long, value_name = "N", default_value_t = 30, help_heading = "Limits")]
    pub(super) max_stall_seconds: u32,
    /// Heavy requests that may run at once, such as queries, diffs and exports
    #[arg(long, value_name = "N", default_value_t = 2, help_heading = "Limits", value_parser = clap::value_parser!(u16).range(1..))]
    max_running: u16,
    /// Heavy requests that may wait for their turn
    #[arg(long, value_name = "N", default_value_t = 32, help_heading = "Limits")]
    max_waiting: u16,
    /// Bytes of memory that a query may use
    #[arg(long, value_name = "N", default_value_t = QueryLimits::default().bytes, help_heading = "Limits")]
    max_query_bytes: usize,
    #[command(flatten)]
    pub(crate) limits: LimitFlags,
    #[command(flatten)]
    query_limits: QueryLimitFlags,
    /// The file of this program, which is started again for each query.
    #[arg(skip)]
    pub(crate) program: PathBuf,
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
    /// Edits have a lane of their own, so that no flood of queries can keep them out.
    pub(super) edits: Lane,
    pub(super) heavy_reads: Lane,
    /// The bytes that the requests in hand have sent. Those who may write have a total of their own,
    /// so that no one else can use up their room.
    pub(super) uploaded_by_writers: Arc<AtomicUsize>,
    pub(super) uploaded_by_others: Arc<AtomicUsize>,
}

impl Shared {
    pub(super) fn new(
        store: Store,
        settings: Settings,
        is_loopback: bool,
        token: Option<String>,
        owner_token: String,
        operations: Operations,
    ) -> Result<Self> {
        Ok(Self {
            store,
            is_loopback,
            token,
            owner_token,
            metrics: Metrics::new()?,
            operations,
            edits: Lane::new(1, settings.max_waiting),
            heavy_reads: Lane::new(settings.max_running, settings.max_waiting),
            uploaded_by_writers: Arc::default(),
            uploaded_by_others: Arc::default(),
            settings,
        })
    }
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

/// Does [`work`] once it has its turn in a lane.
pub(super) async fn work_in<T: Send + 'static>(
    lane: &Lane,
    state: &State,
    task: impl FnOnce(&Shared) -> Result<T> + Send + 'static,
) -> Result<T, ProblemDocument> {
    let turn = lane.turn().await?;
    // The turn lasts as long as the work, which may go on after the client has left.
    let with_turn = move |shared: &Shared| {
        let _turn = turn;
        task(shared)
    };
    Ok(work(state, with_turn).await?)
}

/// Runs queries as heavy work, and stops them if the client leaves.
pub(super) async fn run_queries<T: Send + 'static>(
    state: &State,
    task: impl FnOnce(&Store, &Runner) -> Result<T> + Send + 'static,
) -> Result<T, ProblemDocument> {
    /// Actix drops a handler whose client has left, and this with it.
    struct Waiting(Abandoned);
    impl Drop for Waiting {
        fn drop(&mut self) {
            self.0.set();
        }
    }

    let waiting = Waiting(Abandoned::default());
    let abandoned = waiting.0.clone();
    work_in(&state.heavy_reads, state, move |Shared { store, settings, .. }| {
        let limits = QueryLimits { bytes: settings.max_query_bytes, ..settings.query_limits.get() };
        task(store, &Runner::for_client(limits, abandoned, settings.program.clone()))
    })
    .await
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
