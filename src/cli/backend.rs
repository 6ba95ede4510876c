//! The store itself, or the server that holds it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::arguments::Location;
use super::client::Client;
use super::output;
use crate::error::{Error, Result};
use crate::ingest::Ingested;
use crate::limits::Limits;
use crate::service::{Histories, Look, Order, Question, Reply, SparqlParameters, Upload, verify};
use crate::sparql::QueryLimits;
use crate::store::{Access, Address, Store, unpack};

pub(super) enum Backend {
    Local(Box<Store>),
    Remote(Client),
}

impl Location {
    pub(super) fn folder(&self) -> PathBuf {
        let from_environment =
            std::env::var_os("ONTOTRACE_STORE").filter(|folder| !folder.is_empty());
        self.store
            .clone()
            .or(from_environment.map(PathBuf::from))
            .unwrap_or_else(|| ".ontotrace".into())
    }

    /// A flag wins over the environment, so that a command never acts on another store than the one it names.
    fn url(&self) -> Result<Option<String>> {
        match (&self.store, &self.server) {
            (Some(_), Some(_)) => {
                Err(Error::input("--store and --server each name a store; give one of them"))
            }
            (Some(_), None) => Ok(None),
            (None, flag) => Ok(flag
                .clone()
                .or(std::env::var("ONTOTRACE_SERVER").ok())
                .filter(|url| !url.is_empty())),
        }
    }

    /// Waits, if another command has the store and no server does.
    pub(super) fn open(&self, access: Access) -> Result<Backend> {
        if let Some(url) = self.url()? {
            return Ok(Backend::Remote(Client::new(Address { url, token: self.token.clone() })));
        }
        let folder = self.folder();
        let started = Instant::now();
        let mut has_said = false;
        loop {
            if let Some(store) = Store::open_for(&folder, access)? {
                return Ok(Backend::Local(store.into()));
            } else if let Some(address) = Store::holder(&folder) {
                return Ok(Backend::Remote(Client::new(address)));
            } else if started.elapsed() > Duration::from_secs(1)
                && !std::mem::replace(&mut has_said, true)
            {
                output::note(&format!(
                    "Waiting for another command to finish with {}.",
                    folder.display()
                ));
            }
            std::thread::sleep(Duration::from_millis(25));
        }
    }

    /// Opens a store to write, but does not make one where there is none.
    pub(super) fn open_existing(&self) -> Result<Backend> {
        drop(self.open(Access::Read)?);
        self.open(Access::Write)
    }
}

impl Backend {
    /// Says so, if limits were set that a server will not heed.
    pub(super) fn note_limits<L: Default + PartialEq>(&self, limits: &L) {
        if matches!(self, Self::Remote(_)) && *limits != L::default() {
            output::warn(
                &"this goes through a server, so its own --max-… limits apply, and not those given here",
            );
        }
    }

    pub(super) fn ask(&self, name: &str, question: &Question, look: &Look) -> Result<Reply> {
        match self {
            Self::Local(store) => question.answer(&store.history(name)?, look),
            Self::Remote(client) => client.ask(name, question, look),
        }
    }

    pub(super) fn order(
        &self,
        name: &str,
        order: &Order,
        revision: Option<&str>,
        look: &Look,
        limits: &Limits,
    ) -> Result<Reply> {
        self.note_limits(limits);
        match self {
            Self::Local(store) => order.carry_out(store, name, revision, look, limits),
            Self::Remote(client) => client.order(name, order, revision, look),
        }
    }

    pub(super) fn ingest(
        &self,
        name: &str,
        upload: Upload,
        limits: &Limits,
        progress: &(dyn Fn(&str, usize, usize) + Sync),
    ) -> Result<Ingested> {
        self.note_limits(limits);
        match self {
            Self::Local(store) => upload.ingest(store, name, limits, progress),
            Self::Remote(client) => client.ingest(name, upload, progress),
        }
    }

    pub(super) fn histories(&self, look: &Look) -> Result<Reply> {
        match self {
            Self::Local(store) => crate::service::histories(store, look),
            Self::Remote(client) => client.get("histories", look),
        }
    }

    pub(super) fn verify_all(&self, look: &Look) -> Result<Reply> {
        match self {
            Self::Local(store) => verify(&store.histories()?, look),
            Self::Remote(client) => client.get("verify", look),
        }
    }

    pub(super) fn sparql(
        &self,
        parameters: &SparqlParameters,
        look: &Look,
        limits: QueryLimits,
    ) -> Result<Reply> {
        self.note_limits(&limits);
        match self {
            Self::Local(store) => parameters.answer(store, &[], look.pen(), limits),
            Self::Remote(client) => client.sparql(parameters),
        }
    }

    pub(super) fn history_names(&self) -> Result<Vec<String>> {
        Ok(parsed::<Histories>(self.histories(&Look::default())?)?
            .histories
            .into_iter()
            .map(|history| history.name)
            .collect())
    }

    pub(super) fn backup(&self, folder: &Path) -> Result<()> {
        match self {
            Self::Local(store) => store.backup(folder),
            Self::Remote(client) => unpack(client.archive()?, folder),
        }
    }
}

/// The value in a reply that was asked for as JSON.
pub(super) fn parsed<T: serde::de::DeserializeOwned>(reply: Reply) -> Result<T> {
    serde_json::from_slice(&reply.body.into_bytes()?)
        .map_err(|error| Error::system("the server's answer cannot be read", error))
}
