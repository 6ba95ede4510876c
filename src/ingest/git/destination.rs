//! Where the versions of a repository go: a store, or the server that holds one.

use crate::error::Result;
use crate::ingest::Ingested;
use crate::ingest::upload::Upload;
use crate::limits::Limits;
use crate::store::{Store, Upstream, Version};

/// What a history already has. A new one has nothing.
#[derive(Default)]
pub(crate) struct Known {
    pub(crate) versions: Vec<Version>,
    pub(crate) revision: String,
    /// The state that its repository was in at the last ingest, a slash, and its basis.
    pub(crate) state: Option<String>,
}

pub(crate) trait Destination: Sync {
    fn known(&self, name: &str) -> Result<Known>;
    fn add(&self, name: &str, upload: Upload, limits: &Limits) -> Result<Ingested>;
}

impl Destination for Store {
    fn known(&self, name: &str) -> Result<Known> {
        if !self.names()?.iter().any(|stored| stored == name) {
            return Ok(Known::default());
        }
        let history = self.history(name)?;
        let state = history.upstream().map(Upstream::token);
        Ok(Known { versions: history.versions(), revision: history.revision(), state })
    }

    fn add(&self, name: &str, upload: Upload, limits: &Limits) -> Result<Ingested> {
        upload.ingest(self, name, limits, &|_, _, _| {})
    }
}
