//! The store itself, or the server that holds it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::arguments::Place;
use super::client::Client;
use super::output;
use crate::error::{Error, Result};
use crate::ingest::Ingested;
use crate::limits::Limits;
use crate::service::{Look, Order, Question, Reply, Upload};
use crate::store::{Access, Address, Store};

pub(super) enum Backend {
    Local(Box<Store>),
    Remote(Client),
}

impl Place {
    pub(super) fn folder(&self) -> PathBuf {
        let from_environment = std::env::var_os("ONTOTRACE_STORE").filter(|folder| !folder.is_empty());
        self.store.clone().or(from_environment.map(PathBuf::from)).unwrap_or_else(|| ".ontotrace".into())
    }

    /// Waits, if another command has the store and no server does.
    pub(super) fn open(&self, access: Access) -> Result<Backend> {
        if let Some(url) = self.server.as_ref().filter(|url| !url.is_empty()) {
            return Ok(Backend::Remote(Client::new(Address { url: url.clone(), token: self.token.clone() })));
        }
        let folder = self.folder();
        for tries in 0.. {
            if let Some(store) = Store::open_for(&folder, access)? {
                return Ok(Backend::Local(store.into()));
            } else if let Some(address) = Store::holder(&folder) {
                return Ok(Backend::Remote(Client::new(address)));
            } else if tries == 40 {
                output::note(&format!("Waiting for another command to finish with {}.", folder.display()));
            }
            std::thread::sleep(Duration::from_millis(25));
        }
        Err(Error::Conflict(format!("{} is in use", folder.display())))
    }
}

impl Backend {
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
        match self {
            Self::Local(store) => upload.ingest(store, name, limits, progress),
            Self::Remote(client) => client.ingest(name, upload, progress),
        }
    }

    pub(super) fn histories(&self, look: &Look) -> Result<Reply> {
        match self {
            Self::Local(store) => crate::service::histories(store, look),
            Self::Remote(client) => client.histories(look),
        }
    }

    pub(super) fn history_names(&self) -> Result<Vec<String>> {
        Ok(parsed::<crate::service::Histories>(&self.histories(&Look::default())?)?
            .histories
            .into_iter()
            .map(|history| history.name)
            .collect())
    }

    pub(super) fn backup(&self, folder: &Path) -> Result<()> {
        match self {
            Self::Local(store) => store.backup(folder),
            Self::Remote(client) => crate::store::unpack(client.archive()?, folder),
        }
    }
}

/// The value in a reply that was asked for as JSON.
pub(super) fn parsed<T: serde::de::DeserializeOwned>(reply: &Reply) -> Result<T> {
    serde_json::from_slice(&reply.body).map_err(|error| Error::system("the server's answer cannot be read", error))
}
