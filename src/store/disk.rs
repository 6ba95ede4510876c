//! The folder of a store: its format mark, its lock, and the address of the server that holds it.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::objects::Objects;
use super::{Store, storage};
use crate::error::{Error, Result};

/// The format that this build writes. It changes only with a migration from every earlier one.
const FORMAT: u32 = 1;
const MARK: &str = "ontotrace store format ";
pub(super) const FORMAT_FILE: &str = "FORMAT";
pub(super) const INDEX: &str = "index";
pub(super) const OBJECTS: &str = "objects";
const LOCK: &str = "lock";
const SERVER: &str = "server.json";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

/// A folder that this process has locked.
pub(super) struct Folder {
    pub(super) path: PathBuf,
    pub(super) access: Access,
    _lock: File,
}

/// Where the server that holds a store listens, for those who may read the store's files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Address {
    pub(crate) url: String,
    pub(crate) token: Option<String>,
}

pub(super) fn in_use(path: &Path) -> Error {
    Error::Conflict(format!("the store {} is in use by another process", path.display()))
}

pub(super) fn format_mark() -> String {
    format!("{MARK}{FORMAT}\n")
}

/// Whether there is a store in the folder. Nothing is touched.
fn has_store(path: &Path) -> Result<bool> {
    let refuse = |cause: String| Err(Error::input(format!("{}: {cause}", path.display())));
    match fs::read_to_string(path.join(FORMAT_FILE))
        .map(|mark| mark.trim().strip_prefix(MARK).and_then(|number| number.parse::<u32>().ok()))
    {
        Ok(Some(FORMAT)) => Ok(true),
        Ok(Some(newer)) if newer > FORMAT => refuse(format!(
            "this store has format {newer}, and this ontotrace reads up to {FORMAT}; upgrade ontotrace"
        )),
        Ok(_) => refuse(format!("its {FORMAT_FILE} file is not that of an ontotrace store")),
        Err(_) if path.is_file() => refuse("a store is a folder, and this is a file".to_owned()),
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            refuse(format!("cannot be read: {error}"))
        }
        Err(_) => {
            // The mark is written last, so these are what an interrupted start leaves.
            let is_ours =
                |name: &str| [INDEX, OBJECTS, LOCK].contains(&name) || name.starts_with(".tmp");
            let mut entries = fs::read_dir(path).into_iter().flatten().flatten();
            match entries.all(|entry| is_ours(&entry.file_name().to_string_lossy()))
                && (path.join(LOCK).exists() || !path.join(INDEX).exists())
            {
                true => Ok(false),
                false => refuse(
                    "this folder holds other files and is not a store; name an empty or new one"
                        .to_owned(),
                ),
            }
        }
    }
}

/// Writes a file that is there whole, even after a crash, or not at all. Only its owner can read it
/// if `private`.
pub(super) fn write_whole(path: &Path, bytes: &[u8], private: bool) -> std::io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if private {
        0o600
    } else {
        0o666
    }));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    // Not every system can open a folder, and there the rename is durable by itself.
    File::open(folder).map_or(Ok(()), |folder| folder.sync_all())
}

#[cfg(feature = "rocksdb")]
fn open_index(path: &Path, access: Access) -> Result<oxigraph::store::Store> {
    match access {
        Access::Read => oxigraph::store::Store::open_read_only(path),
        Access::Write => oxigraph::store::Store::open(path),
    }
    .map_err(storage)
}

#[cfg(not(feature = "rocksdb"))]
fn open_index(_: &Path, _: Access) -> Result<oxigraph::store::Store> {
    Err(no_disk())
}

fn no_disk() -> Error {
    Error::input(
        "this build has no on-disk store; build it with the default features, or use `serve FILE...`",
    )
}

impl Store {
    /// Opens the store in a folder, or gives None if another process holds it.
    pub(crate) fn open_for(path: &Path, access: Access) -> Result<Option<Self>> {
        if cfg!(not(feature = "rocksdb")) {
            return Err(no_disk());
        }
        let failed = |error: std::io::Error| {
            Error::system(format_args!("cannot open the store {}", path.display()), error)
        };
        if !has_store(path)? {
            if access == Access::Read {
                return Err(Error::NotFound(format!(
                    "there is no store in {}; `ontotrace ingest` makes one, and --store names another",
                    path.display()
                )));
            }
            fs::create_dir_all(path).map_err(failed)?;
        }
        // A store on a read-only disk can still be read.
        let lock = File::options()
            .append(true)
            .create(true)
            .open(path.join(LOCK))
            .or_else(|_| File::open(path.join(LOCK)))
            .map_err(failed)?;
        match if access == Access::Read { lock.try_lock_shared() } else { lock.try_lock() } {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(failed(error)),
        }
        if access == Access::Write {
            fs::create_dir_all(path.join(OBJECTS)).map_err(failed)?;
            clear_leftovers(path).map_err(failed)?;
        }
        let index = open_index(&path.join(INDEX), access)?;
        let store = Self::new(
            index,
            Objects::Folder(path.join(OBJECTS)),
            Some(Folder { path: path.to_owned(), access, _lock: lock }),
        );
        if access == Access::Write {
            if !has_store(path)? {
                write_whole(&path.join(FORMAT_FILE), format_mark().as_bytes(), false)
                    .map_err(failed)?;
            }
            store.sweep()?;
        }
        Ok(Some(store))
    }

    /// Tells other processes to reach this store through a server.
    pub(crate) fn announce(&self, address: &Address) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        write_whole(&folder.path.join(SERVER), &serde_json::to_vec(address).map_err(storage)?, true)
            .map_err(storage)
    }

    /// The server that holds the store in a folder, given that some process does.
    pub(crate) fn holder(path: &Path) -> Option<Address> {
        // A file that a killed server left does not count while mere readers hold the lock.
        File::open(path.join(LOCK)).ok()?.try_lock_shared().err()?;
        serde_json::from_slice(&fs::read(path.join(SERVER)).ok()?).ok()
    }

    /// Waits for any edit to end, and stops pointing others at the server.
    pub(crate) fn close(&self) {
        drop(self.writer.lock());
        if let Some(folder) = &self.folder {
            _ = fs::remove_file(folder.path.join(SERVER));
        }
    }

    /// Makes all that was committed survive a loss of power.
    pub(crate) fn sync(&self) -> Result<()> {
        #[cfg(feature = "rocksdb")]
        self.index.flush().map_err(storage)?;
        Ok(())
    }
}

/// Removes what a killed process may have left.
fn clear_leftovers(path: &Path) -> std::io::Result<()> {
    for entry in [path.to_owned(), path.join(INDEX)]
        .iter()
        .filter_map(|folder| fs::read_dir(folder).ok())
        .flatten()
    {
        let (name, path) =
            entry.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))?;
        if name == SERVER
            || name.starts_with(".tmp")
            || name.starts_with("bulk-")
            || name.starts_with("LOG.old")
        {
            if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }?;
        }
    }
    Ok(())
}
