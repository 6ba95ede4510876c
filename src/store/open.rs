//! Opening a store in a folder, migrating it, and telling others who holds it.

use std::fs;
use std::path::Path;

use super::record::files::{self, Files};
use super::record::folder::{Access, FORMAT, Folder, Holding, cannot_open, inspect, write_format};
use super::record::holder::{self, Address};
use super::record::{Notify, Record};
use super::{Store, log_notice, scratch};
use crate::error::{Error, Result};

impl Store {
    /// Opens the store in a folder to read and write, and makes it if there is none. A store of an
    /// earlier format is migrated. Fails if it is in use.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_now(folder.as_ref(), Access::Write, log_notice)
    }

    /// Opens a store to read, which many processes can do at once. Nothing in the folder is
    /// written to. Fails if a process is writing to it.
    pub fn open_read_only(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_now(folder.as_ref(), Access::ReadOnly, log_notice)
    }

    pub(super) fn open_now(path: &Path, access: Access, notify: Notify) -> Result<Self> {
        Self::open_for(path, access, notify)?.ok_or_else(|| holder::in_use(path))
    }

    /// Opens the store in a folder, or gives None if another process holds it.
    pub(crate) fn open_for(path: &Path, access: Access, notify: Notify) -> Result<Option<Self>> {
        if access == Access::Write && path.is_dir() {
            // What cannot be removed takes up space, and does no other harm.
            _ = scratch::remove_abandoned(path);
        }
        let found = inspect(path)?;
        match (found, access) {
            (Holding::Nothing, Access::Write) => {
                fs::create_dir_all(path).map_err(|error| cannot_open(path, error))?;
            }
            (Holding::Nothing, _) => {
                return Err(Error::NotFound(format!(
                    "there is no store in {}; `ontotrace ingest` makes one, and --store names \
                     another",
                    path.display()
                )));
            }
            (Holding::Format1, Access::Read) if CAN_MIGRATE && files::is_writable(path) => {
                let is_migrated = Self::open_for(path, Access::Write, notify)?.is_some();
                return if is_migrated { Self::open_for(path, access, notify) } else { Ok(None) };
            }
            _ => {}
        }
        let Some(folder) = Folder::lock(path, access).map_err(|error| cannot_open(path, error))?
        else {
            return Ok(None);
        };
        // Another process may have made or migrated the store before this one had the lock.
        let found = inspect(path)?;
        match access {
            Access::Write => Self::open_to_write(folder, found, notify),
            _ if found == Holding::Format1 => Self::convert_in_memory(folder, notify),
            _ => Ok(Self::new(Record::in_folder(folder, notify))),
        }
        .map(Some)
    }

    fn open_to_write(folder: Folder, found: Holding, notify: Notify) -> Result<Self> {
        let path = folder.path.clone();
        if found == Holding::Nothing {
            write_format(&path)?;
        }
        let was_killed = holder::enter(&path);
        let store = Self::new(Record::in_folder(folder, notify));
        if found == Holding::Format1 {
            if CAN_MIGRATE {
                notify(&format!("Migrating {} to store format {FORMAT}.", path.display()));
            }
            convert(&path, &store.record.journals, &store.record.objects)?;
            write_format(&path)?;
            store.index.rebuild(&store.record);
        }
        if was_killed || found == Holding::Format1 {
            // What cannot be removed now takes up space, and does no other harm.
            _ = store.record.remove_leftovers(&path);
        }
        Ok(store)
    }

    fn convert_in_memory(folder: Folder, notify: Notify) -> Result<Self> {
        let mut store = Self::new(Record::in_memory(notify));
        convert(&folder.path, &store.record.journals, &store.record.objects)?;
        notify(&format!(
            "{} has store format 1 and is not written to, so it was converted in memory.",
            folder.path.display()
        ));
        store.record.folder = Some(folder);
        Ok(store)
    }

    /// Tells other processes to reach this store through a server.
    pub(crate) fn announce(&self, address: &Address) -> Result<()> {
        self.record.folder.as_ref().map_or(Ok(()), |folder| holder::announce(&folder.path, address))
    }

    /// The server that holds the store in a folder.
    pub(crate) fn holder(path: &Path) -> Option<Address> {
        holder::server(path)
    }

    /// Who holds the store in a folder, in words that can follow "held by".
    pub(crate) fn describe_holder(path: &Path) -> String {
        holder::describe(path)
    }

    /// Fails if the store cannot take an edit, as on a full or read-only disk.
    pub(crate) fn check_writable(&self) -> std::io::Result<()> {
        self.record.folder.as_ref().map_or(Ok(()), Folder::check_writable)
    }

    /// Waits for any edit to end, and stops pointing others at the server.
    pub(crate) fn close(&self) {
        drop(self.record.writer.lock());
        if let Some(folder) = &self.record.folder {
            holder::leave(&folder.path);
        }
    }
}

/// Format 1 is in RocksDB, which the quick build lacks.
const CAN_MIGRATE: bool = cfg!(feature = "rocksdb");

#[cfg(feature = "rocksdb")]
fn convert(path: &Path, journals: &Files, objects: &Files) -> Result<()> {
    super::migrate::convert(path, journals, objects)
}

#[cfg(not(feature = "rocksdb"))]
fn convert(path: &Path, _: &Files, _: &Files) -> Result<()> {
    Err(super::record::folder::refused(
        path,
        &format!(
            "this store has format 1, which only the full build can read. Install that with \
             `cargo install --locked --path .`, and migrate the store once with `ontotrace verify \
             --store {}`. After that either build opens it",
            path.display()
        ),
    ))
}
