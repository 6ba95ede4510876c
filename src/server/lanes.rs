//! Bounds how many heavy requests run and wait at once.

use std::sync::Arc;

use actix_web::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::problem::ProblemDocument;

/// A number of requests may run in it, and a number more may wait, in the order of their coming.
pub(super) struct Lane {
    running: Arc<Semaphore>,
    running_or_waiting: Arc<Semaphore>,
}

/// The right to run, for as long as this is kept.
pub(super) struct Turn {
    _permits: [OwnedSemaphorePermit; 2],
}

impl Lane {
    pub(super) fn new(running: u16, waiting: u16) -> Self {
        let semaphore = |permits: usize| Arc::new(Semaphore::new(permits));
        let [running, waiting] = [running, waiting].map(usize::from);
        Self { running: semaphore(running), running_or_waiting: semaphore(running + waiting) }
    }

    /// A request whose client leaves gives up its place in the queue.
    pub(super) async fn turn(&self) -> Result<Turn, ProblemDocument> {
        let place = Arc::clone(&self.running_or_waiting).try_acquire_owned();
        let place = place.map_err(|_| busy("--max-waiting"))?;
        let slot = Arc::clone(&self.running).acquire_owned().await;
        Ok(Turn { _permits: [place, slot.map_err(|_| busy("--max-running"))?] })
    }
}

pub(super) fn busy(flag: &str) -> ProblemDocument {
    let detail = format!("the server is busy with other heavy requests ({flag}); try again soon");
    ProblemDocument::new(StatusCode::SERVICE_UNAVAILABLE, detail)
}
