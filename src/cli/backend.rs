//! The store itself, or the server that holds it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::arguments::Location;
use super::client::Client;
use super::output;
use crate::error::{Error, Result};
use crate::ingest::Ingested;
use crate::ingest::git::{Destination, Known};
use crate::limits::Limits;
use crate::service::questions::{ListVersions, Versions};
use crate::service::{
    Context, EditRequest, Histories, OnProgress, OutputOptions, Question, Reply, SparqlParameters,
    Target, Upload, Verification,
};
use crate::sparql::{QueryLimits, Runner};
use crate::store::{Access, Address, Store, unpack};

/// How many seconds a command waits for the store, unless `ONTOTRACE_WAIT` says otherwise.
const WAIT_SECONDS: u64 = 60;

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
            .unwrap_or_else(|| self.default_store.clone())
    }

    /// A flag wins over the environment, so that a command never acts on another store than the one
    /// it names.
    pub(super) fn url(&self) -> Result<Option<String>> {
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

    /// Opens the store, or goes to the server that holds it. If another command holds it, waits
    /// for a while.
    pub(super) fn open(&self, access: Access) -> Result<Backend> {
        if let Some(url) = self.url()? {
            // The owner of a store needs no token for the server that holds it.
            let holder = Store::holder(&self.folder())
                .filter(|holder| holder.url == url.trim_end_matches('/'));
            let token = self.token.clone().or(holder.and_then(|holder| holder.token));
            return Ok(Backend::Remote(Client::new(Address { url, token })));
        }
        let folder = self.folder();
        let (started, patience) = (Instant::now(), patience()?);
        let mut has_said = false;
        loop {
            if let Some(store) = Store::open_for(&folder, access, output::note)? {
                return Ok(Backend::Local(store.into()));
            }
            if let Some(Address { url, token }) = Store::holder(&folder) {
                let token = token.or_else(|| self.token.clone());
                return Ok(Backend::Remote(Client::new(Address { url, token })));
            }
            let held =
                || format!("{} is held by {}", folder.display(), Store::describe_holder(&folder));
            if started.elapsed() >= patience {
                return Err(Error::Conflict(format!(
                    "{}. Gave up after {} s; ONTOTRACE_WAIT sets how many seconds to wait",
                    held(),
                    patience.as_secs()
                )));
            }
            if !has_said && started.elapsed() > Duration::from_secs(1) {
                has_said = true;
                output::note(&format!("Waiting: {}.", held()));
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

fn patience() -> Result<Duration> {
    let given = std::env::var("ONTOTRACE_WAIT").ok().filter(|seconds| !seconds.is_empty());
    let seconds = given.map_or(Ok(WAIT_SECONDS), |seconds| {
        let refused = format!("ONTOTRACE_WAIT is \"{seconds}\", and must be a number of seconds");
        seconds.parse().map_err(|_| Error::input(refused))
    });
    seconds.map(Duration::from_secs)
}

impl Backend {
    /// Warns if limits were set for a request that goes to a server, which applies its own.
    pub(super) fn warn_of_ignored_limits<L: Default + PartialEq>(&self, limits: &L) {
        if matches!(self, Self::Remote(_)) && *limits != L::default() {
            output::warn(
                &"this goes through a server, so its own --max-… limits apply, and not those \
                 given here",
            );
        }
    }

    pub(super) fn ask<Q: Question>(
        &self,
        name: &str,
        parameters: &Q::Parameters,
        options: &OutputOptions,
        limits: Limits,
    ) -> Result<Reply> {
        self.warn_of_ignored_limits(&limits);
        match self {
            Self::Local(store) => store.read(name, |history| {
                Q::reply(parameters, &Context::new(history, options).with_limits(limits))
            }),
            Self::Remote(client) => {
                let target = Target { history: name, revision: None };
                client.call(&Q::ROUTE, target, parameters, options)
            }
        }
    }

    pub(super) fn edit<E: EditRequest>(
        &self,
        target: Target<'_>,
        parameters: &E::Parameters,
        options: &OutputOptions,
    ) -> Result<Reply> {
        match self {
            Self::Local(store) => E::reply(parameters, store, target, options),
            Self::Remote(client) => client.call(&E::ROUTE, target, parameters, options),
        }
    }

    pub(super) fn ingest(
        &self,
        name: &str,
        upload: Upload,
        limits: &Limits,
        progress: OnProgress<'_>,
    ) -> Result<Ingested> {
        self.warn_of_ignored_limits(limits);
        match self {
            Self::Local(store) => upload.ingest(store, name, limits, progress),
            Self::Remote(client) => client.ingest(name, upload, progress),
        }
    }

    pub(super) fn histories(&self, options: &OutputOptions) -> Result<Reply> {
        match self {
            Self::Local(store) => crate::service::histories(store, options),
            Self::Remote(client) => client.get("histories", options),
        }
    }

    pub(super) fn verify_all(&self, options: &OutputOptions) -> Result<Reply> {
        match self {
            Self::Local(store) => Verification::of_store(store)?.write(options),
            Self::Remote(client) => client.get("verify", options),
        }
    }

    pub(super) fn sparql(
        &self,
        parameters: &SparqlParameters,
        options: &OutputOptions,
        limits: QueryLimits,
    ) -> Result<Reply> {
        self.warn_of_ignored_limits(&limits);
        match self {
            Self::Local(store) => {
                parameters.answer(store, &[], options.pen(), &Runner::local(limits))
            }
            Self::Remote(client) => client.sparql(parameters),
        }
    }

    pub(super) fn history_names(&self) -> Result<Vec<String>> {
        let all: Histories = parsed(self.histories(&OutputOptions::default())?)?;
        Ok(all.histories.into_iter().map(|history| history.name).collect())
    }

    pub(super) fn backup(&self, folder: &Path) -> Result<()> {
        match self {
            Self::Local(store) => store.backup(folder),
            Self::Remote(client) => unpack(client.archive()?, folder),
        }
    }
}

impl Destination for Backend {
    fn known(&self, name: &str) -> Result<Known> {
        if let Self::Local(store) = self {
            return store.known(name);
        }
        if !self.history_names()?.iter().any(|stored| stored == name) {
            return Ok(Known::default());
        }
        let reply =
            self.ask::<ListVersions>(name, &(), &OutputOptions::default(), Limits::default());
        let Versions { versions, revision, repository_state: state, .. } = parsed(reply?)?;
        Ok(Known { versions, revision, state })
    }

    fn add(&self, name: &str, upload: Upload, limits: &Limits) -> Result<Ingested> {
        self.ingest(name, upload, limits, &|_, _, _| {})
    }
}

/// The value in a reply that was asked for as JSON.
pub(super) fn parsed<T: serde::de::DeserializeOwned>(reply: Reply) -> Result<T> {
    serde_json::from_slice(&reply.body.into_bytes()?)
        .map_err(|error| Error::system("the server's answer cannot be read", error))
}
