//! Telling other processes who holds a store, and where its server listens.
//!
//! A writer describes itself in one file that all may read. A server adds another with a token,
//! which only the store's owner may read. Neither counts unless a writer has the lock, since a
//! killed process leaves them behind.

use std::fs::{self, File};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::fault::storage;
use super::files::{self, Readers};
use super::names::LOCK;
use crate::error::{Error, Result};

const WRITER: &str = "writer.json";
const SERVER: &str = "server.json";

/// Where the server that holds a store listens.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Address {
    pub(crate) url: String,
    pub(crate) token: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Writer {
    process: u32,
    since: String,
    /// Where it listens, if it is a server.
    url: Option<String>,
}

fn describe_self(path: &Path, url: Option<String>) -> std::io::Result<()> {
    let since = chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true);
    let writer = Writer { process: std::process::id(), since, url };
    fs::write(path.join(WRITER), serde_json::to_vec(&writer)?)
}

/// Notes that this process is now the writer. Says whether the one before was killed.
pub(crate) fn enter(path: &Path) -> bool {
    let was_killed = path.join(WRITER).exists();
    // This is a courtesy to those who wait, so a full disk is no reason to stop.
    _ = files::remove(&path.join(SERVER));
    _ = describe_self(path, None);
    was_killed
}

pub(crate) fn leave(path: &Path) {
    for name in [SERVER, WRITER] {
        _ = files::remove(&path.join(name));
    }
}

fn has_writer(path: &Path) -> bool {
    File::open(path.join(LOCK)).is_ok_and(|lock| lock.try_lock_shared().is_err())
}

fn read<T: DeserializeOwned>(path: &Path, name: &str) -> Option<T> {
    serde_json::from_slice(&fs::read(path.join(name)).ok()?).ok()
}

/// Tells other processes to reach the store in a folder through a server.
pub(crate) fn announce(path: &Path, address: &Address) -> Result<()> {
    let json = serde_json::to_vec(address).map_err(storage)?;
    files::write_whole(path, SERVER, &json, Readers::Owner).map_err(storage)?;
    describe_self(path, Some(address.url.clone())).map_err(storage)
}

/// The server that holds the store in a folder. Only the store's owner is given its token.
pub(crate) fn server(path: &Path) -> Option<Address> {
    if !has_writer(path) {
        return None;
    }
    let without_token = || Some(Address { url: read::<Writer>(path, WRITER)?.url?, token: None });
    read(path, SERVER).or_else(without_token)
}

/// Who holds the store in a folder, in words that can follow "held by".
pub(crate) fn describe(path: &Path) -> String {
    if !has_writer(path) {
        return "processes that are reading it".to_owned();
    }
    match read(path, WRITER) {
        Some(Writer { process, url: Some(url), .. }) => {
            format!("the server at {url} (process {process})")
        }
        Some(Writer { process, since, .. }) => {
            format!("process {process}, which has been writing to it since {since}")
        }
        None => "another process, which is writing to it".to_owned(),
    }
}

pub(crate) fn in_use(path: &Path) -> Error {
    let holder = describe(path);
    Error::Conflict(format!("the store {} is in use by {holder}", path.display()))
}
