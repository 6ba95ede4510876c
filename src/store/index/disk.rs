//! The index on disk.
//!
//! Readers share a store, and any of them may have to mend its index. Oxigraph must not be read
//! while another process writes to it, so the index has a lock of its own. Nobody waits for that
//! lock: whoever cannot have it uses an index in memory.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use oxigraph::store::{StorageError, Store as Oxigraph};

use super::database::{Database, Mode, Trouble};
use crate::store::record::files;
use crate::store::record::folder::{Folder, open_lock};
use crate::store::record::names::INDEX;

const LOCK: &str = "index.lock";
/// RocksDB takes a folder without this file for an empty one.
const CURRENT: &str = "CURRENT";

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Unavailable(error.to_string())
    }
}

/// Opens the index that is there.
pub(super) fn open(
    folder: &Folder,
    mode: Mode,
    failures: &Arc<AtomicU64>,
) -> Result<Arc<Database>, Trouble> {
    let (path, lock) = (folder.path.join(INDEX), lock(folder, mode)?);
    if !path.join(CURRENT).try_exists()? {
        return Err(Trouble::Missing);
    }
    if mode == Mode::WriteDisk {
        // A bulk load that was killed leaves its files, and each opening leaves a log.
        remove_files(&path, |name| is_bulk_file(name) || name.starts_with("LOG.old."))?;
    }
    let oxigraph = open_oxigraph(&path, mode).map_err(|error| Trouble::from(&error))?;
    let database = Database::new(oxigraph, mode, lock, failures);
    _ = database.read_marks();
    database.trouble().cloned().map_or(Ok(database), Err)
}

/// Puts an index with no histories in the place of any that is there.
pub(super) fn create(folder: &Folder, failures: &Arc<AtomicU64>) -> Result<Arc<Database>, Trouble> {
    let mode = Mode::WriteDisk;
    let (path, lock) = (folder.path.join(INDEX), lock(folder, mode)?);
    // This goes first, so that an index that is half removed counts as missing.
    files::remove(&path.join(CURRENT))?;
    remove_files(&path, is_rocksdb_file)?;
    let oxigraph = open_oxigraph(&path, mode).map_err(|error| Trouble::from(&error))?;
    let database = Database::new(oxigraph, mode, lock, failures);
    _ = database.initialise();
    database.trouble().cloned().map_or(Ok(database), Err)
}

fn lock(folder: &Folder, mode: Mode) -> Result<Option<File>, Trouble> {
    let Some(file) = open_lock(&folder.path, LOCK, folder.access)? else { return Ok(None) };
    match if mode == Mode::WriteDisk { file.try_lock() } else { file.try_lock_shared() } {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => {
            Err(Trouble::Unavailable("another process is using it".to_owned()))
        }
        Err(TryLockError::Error(error)) => Err(error.into()),
    }
}

fn remove_files(path: &Path, is_unwanted: impl Fn(&str) -> bool) -> io::Result<()> {
    let names = files::list(path)?;
    names
        .iter()
        .filter(|name| is_unwanted(name))
        .try_for_each(|name| files::remove(&path.join(name)))
}

fn is_bulk_file(name: &str) -> bool {
    name.starts_with("bulk-") && name.ends_with(".sst")
}

fn is_rocksdb_file(name: &str) -> bool {
    let without_numbers: String = name.chars().filter(|next| !next.is_ascii_digit()).collect();
    let known = [
        ".sst",
        ".log",
        ".dbtmp",
        "IDENTITY",
        "LOCK",
        "LOG",
        "LOG.old.",
        "MANIFEST-",
        "OPTIONS-",
        "OPTIONS-.dbtmp",
    ];
    known.contains(&without_numbers.as_str()) || is_bulk_file(name)
}

#[cfg(feature = "rocksdb")]
fn open_oxigraph(path: &Path, mode: Mode) -> Result<Oxigraph, StorageError> {
    if mode == Mode::WriteDisk { Oxigraph::open(path) } else { Oxigraph::open_read_only(path) }
}

/// The quick build never looks for an index on disk.
#[cfg(not(feature = "rocksdb"))]
fn open_oxigraph(_: &Path, _: Mode) -> Result<Oxigraph, StorageError> {
    Err(io::Error::other("this build has no RocksDB").into())
}
