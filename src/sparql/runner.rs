//! Where a query runs, and when it must stop.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// How often a query that is out of our hands is looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Bounds on one query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct QueryLimits {
    /// Seconds that a query may run.
    pub(crate) seconds: u64,
    /// Rows that a query may give.
    pub(crate) rows: usize,
    /// Values that a query may hold in memory, and triples that inference may add.
    pub(crate) values: usize,
    /// Memory that a query may use on a server. Its answer may have a quarter of that.
    pub(crate) bytes: usize,
}

impl Default for QueryLimits {
    fn default() -> Self {
        Self { seconds: 30, rows: 1_000_000, values: 20_000_000, bytes: 1 << 30 }
    }
}

impl QueryLimits {
    pub(super) fn out_of_time(self) -> Error {
        Error::limit(format!("the query ran past the limit (--max-query-seconds {})", self.seconds))
    }

    pub(super) fn out_of_memory(self) -> Error {
        let bytes = self.bytes;
        Error::limit(format!(
            "the query needs more memory than the limit (--max-query-bytes {bytes})"
        ))
    }
}

/// Is set once nobody waits for an answer any more.
#[derive(Clone, Default)]
pub(crate) struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    pub(crate) fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Clone)]
struct Client {
    abandoned: Abandoned,
    /// The file of this program.
    program: PathBuf,
}

/// Runs the queries of one request. They share its time limit, which starts when this is made.
#[derive(Clone)]
pub(crate) struct Runner {
    pub(super) limits: QueryLimits,
    started: Instant,
    /// Set for a query from a client, which gets a process of its own.
    client: Option<Client>,
}

impl Runner {
    /// For the user's own query, which runs in this process.
    pub(crate) fn local(limits: QueryLimits) -> Self {
        Self { limits, started: Instant::now(), client: None }
    }

    pub(crate) fn for_client(limits: QueryLimits, abandoned: Abandoned, program: PathBuf) -> Self {
        Self { client: Some(Client { abandoned, program }), ..Self::local(limits) }
    }

    pub(super) fn worker_program(&self) -> Option<&Path> {
        self.client.as_ref().map(|client| client.program.as_path())
    }

    /// Fails if the query must stop.
    pub(super) fn check(&self) -> Result<()> {
        if self.started.elapsed() > Duration::from_secs(self.limits.seconds) {
            Err(self.limits.out_of_time())
        } else if self
            .client
            .as_ref()
            .is_some_and(|client| client.abandoned.0.load(Ordering::Relaxed))
        {
            Err(Error::limit("the query was stopped, since its client has left"))
        } else {
            Ok(())
        }
    }

    /// Does `work`, and calls `interrupt` from another thread if the query must stop meanwhile.
    pub(super) fn watch<T>(
        &self,
        interrupt: impl FnOnce() + Send,
        work: impl FnOnce() -> T,
    ) -> Result<T> {
        let outcome = std::thread::scope(|scope| {
            // Dropping the sender, when the work ends, wakes the watching thread.
            let (_working, ended) = mpsc::channel::<()>();
            let watcher = move || {
                while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if self.check().is_err() {
                        return interrupt();
                    }
                }
            };
            let spawned = std::thread::Builder::new().spawn_scoped(scope, watcher);
            spawned.map(|_| work()).map_err(|error| Error::system("cannot run the query", error))
        });
        // Work that was interrupted may seem to have succeeded.
        self.check().and(outcome)
    }
}
