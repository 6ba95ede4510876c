//! Telling other processes who holds a store, and where its server listens.
//!
//! A writer describes itself in one file that all may read. A server adds another with a token,
//! which only the store's owner may read. Neither counts unless a writer has the lock, since a
//! killed process leaves them behind.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Store;
use super::fault::storage;
use super::files::{self, Readers};
use super::folder::{JOURNAL, LOCK, OBJECTS};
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
pub(super) fn enter(path: &Path) -> bool {
    let was_killed = path.join(WRITER).exists();
    // This is a courtesy to those who wait, so a full disk is no reason to stop.
    _ = files::remove(&path.join(SERVER));
    _ = describe_self(path, None);
    was_killed
}

pub(super) fn leave(path: &Path) {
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

impl Store {
    /// Tells other processes to reach this store through a server.
    pub(crate) fn announce(&self, address: &Address) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let json = serde_json::to_vec(address).map_err(storage)?;
        files::write_whole(&folder.path, SERVER, &json, Readers::Owner).map_err(storage)?;
        describe_self(&folder.path, Some(address.url.clone())).map_err(storage)
    }

    /// The server that holds the store in a folder. Only the store's owner is given its token.
    pub(crate) fn holder(path: &Path) -> Option<Address> {
        if !has_writer(path) {
            return None;
        }
        let without_token =
            || Some(Address { url: read::<Writer>(path, WRITER)?.url?, token: None });
        read(path, SERVER).or_else(without_token)
    }

    /// Who holds the store in a folder, in words that can follow "held by".
    pub(crate) fn describe_holder(path: &Path) -> String {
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

    pub(super) fn in_use(path: &Path) -> Error {
        let holder = Self::describe_holder(path);
        Error::Conflict(format!("the store {} is in use by {holder}", path.display()))
    }

    /// Fails if the store cannot take an edit, as on a full or read-only disk.
    pub(crate) fn check_writable(&self) -> std::io::Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        for part in [JOURNAL, OBJECTS].map(|part| folder.path.join(part)) {
            let place = if part.is_dir() { &part } else { &folder.path };
            tempfile::tempfile_in(place)?.write_all(&[0; 4096])?;
        }
        Ok(())
    }

    /// Waits for any edit to end, and stops pointing others at the server.
    pub(crate) fn close(&self) {
        drop(self.writer.lock());
        if let Some(folder) = &self.folder {
            leave(&folder.path);
        }
    }
}
