//! Opening the folder of a store: its format, its lock, and what a killed process left behind.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::files::{self, Files, Readers, TEMPORARY};
use super::objects::{hash_of, is_hash};
use super::{Notify, Store, holder};
use crate::error::{Error, Result};

/// The format that this build writes. It changes only with a migration from every earlier one.
const FORMAT: u32 = 2;
const FORMAT_PREFIX: &str = "ontotrace store format ";

pub(super) const FORMAT_FILE: &str = "FORMAT";
pub(super) const JOURNAL: &str = "journal";
pub(super) const OBJECTS: &str = "objects";
pub(super) const INDEX: &str = "index";
pub(super) const LOCK: &str = "lock";
/// A new file system has this in its root.
pub(super) const LOST_AND_FOUND: &str = "lost+found";

/// What a store is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// To read, without writing a byte in its folder.
    ReadOnly,
    /// To read. If the folder can be written to, an old format is migrated, and the index and the
    /// spare copy of a journal are mended.
    Read,
    /// To edit its histories, which no other process can read meanwhile.
    Write,
}

/// A folder that this process has locked.
pub(super) struct Folder {
    pub(super) path: PathBuf,
    pub(super) access: Access,
    /// None only if there is no lock file, and none may be made.
    _lock: Option<File>,
}

impl Folder {
    /// Whether files that only repeat what other files say may be written again.
    pub(super) fn may_mend(&self) -> bool {
        match self.access {
            Access::ReadOnly => false,
            Access::Read => files::is_writable(&self.path),
            Access::Write => true,
        }
    }

    /// Takes the lock, or gives None if another process has it.
    fn lock(path: &Path, access: Access) -> io::Result<Option<Self>> {
        let lock = open_lock(path, LOCK, access)?;
        let attempt = match &lock {
            Some(file) if access == Access::Write => file.try_lock(),
            Some(file) => file.try_lock_shared(),
            None => Ok(()),
        };
        match attempt {
            Ok(()) => Ok(Some(Self { path: path.to_owned(), access, _lock: lock })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.access == Access::Write {
            holder::leave(&self.path);
        }
    }
}

/// Opens a lock file. A reader goes without one that is not there and that it cannot make.
pub(super) fn open_lock(folder: &Path, name: &str, access: Access) -> io::Result<Option<File>> {
    let path = folder.join(name);
    let to_write = || File::options().read(true).append(true).create(true).open(&path);
    if access == Access::Write {
        return to_write().map(Some);
    }
    match File::open(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let may_make = access == Access::Read && files::is_writable(folder);
            may_make.then(to_write).transpose()
        }
        opened => opened.map(Some),
    }
}

/// What a folder holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    Nothing,
    Format1,
    Store,
}

pub(super) fn format_line() -> String {
    format!("{FORMAT_PREFIX}{FORMAT}\n")
}

fn refused(path: &Path, cause: &str) -> Error {
    Error::input(format!("{}: {cause}", path.display()))
}

fn cannot_open(path: &Path, error: io::Error) -> Error {
    Error::system(format_args!("cannot open the store {}", path.display()), error)
}

/// Looks at a folder without touching it, and refuses one that is neither a store nor empty.
fn inspect(path: &Path) -> Result<Found> {
    if path.is_file() {
        return Err(refused(path, "a store is a folder, and this is a file"));
    }
    // Listed first, since another process may be making the store, which starts with this file.
    let names = files::list(path).map_err(|error| cannot_open(path, error))?;
    let line = match fs::read(path.join(FORMAT_FILE)) {
        Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return check_empty(path, &names).map(|()| Found::Nothing);
        }
        Err(error) => return Err(cannot_open(path, error)),
    };
    match line.trim().strip_prefix(FORMAT_PREFIX).and_then(|number| number.parse().ok()) {
        Some(FORMAT) => Ok(Found::Store),
        Some(1) => Ok(Found::Format1),
        Some(newer) if newer > FORMAT => Err(refused(
            path,
            &format!(
                "this store has format {newer}, and this ontotrace reads up to {FORMAT}; upgrade \
                 ontotrace"
            ),
        )),
        _ if names.iter().any(|name| name == JOURNAL) => Err(lost_format(path, "damaged")),
        _ => Err(refused(path, "its FORMAT file is not that of an ontotrace store")),
    }
}

/// Refuses a folder with no `FORMAT` file, unless it has no more than an interrupted start leaves.
fn check_empty(path: &Path, names: &[String]) -> Result<()> {
    let is_harmless = |name: &String| match name.as_str() {
        LOCK => fs::metadata(path.join(LOCK)).is_ok_and(|lock| lock.len() == 0),
        name => name == LOST_AND_FOUND || name.starts_with(TEMPORARY),
    };
    if names.iter().all(is_harmless) {
        Ok(())
    } else if [JOURNAL, OBJECTS].iter().all(|part| path.join(part).is_dir()) {
        Err(lost_format(path, "missing"))
    } else {
        Err(refused(
            path,
            "this folder holds other files and is not a store; name an empty or new one",
        ))
    }
}

fn lost_format(path: &Path, how: &str) -> Error {
    Error::Storage(format!(
        "{}: this looks like a store whose FORMAT file is {how}. If it is one, write the line \
         \"{}\" into that file, and run `ontotrace verify`",
        path.display(),
        format_line().trim()
    ))
}

fn write_format(path: &Path) -> Result<()> {
    files::write_whole(path, FORMAT_FILE, format_line().as_bytes(), Readers::Anyone)
        .map_err(|error| cannot_open(path, error))
}

impl Store {
    /// Opens the store in a folder, or gives None if another process holds it.
    pub(crate) fn open_for(path: &Path, access: Access, notify: Notify) -> Result<Option<Self>> {
        let found = inspect(path)?;
        match (found, access) {
            (Found::Nothing, Access::Write) => {
                fs::create_dir_all(path).map_err(|error| cannot_open(path, error))?;
            }
            (Found::Nothing, _) => {
                return Err(Error::NotFound(format!(
                    "there is no store in {}; `ontotrace ingest` makes one, and --store names \
                     another",
                    path.display()
                )));
            }
            (Found::Format1, Access::Read) if CAN_MIGRATE && files::is_writable(path) => {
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
            _ if found == Found::Format1 => Self::convert_in_memory(folder, notify),
            _ => Ok(Self::in_folder(folder, notify)),
        }
        .map(Some)
    }

    fn open_to_write(folder: Folder, found: Found, notify: Notify) -> Result<Self> {
        let path = folder.path.clone();
        if found == Found::Nothing {
            write_format(&path)?;
        }
        let was_killed = holder::enter(&path);
        let store = Self::in_folder(folder, notify);
        if found == Found::Format1 {
            if CAN_MIGRATE {
                notify(&format!("Migrating {} to store format {FORMAT}.", path.display()));
            }
            convert(&path, &store.journals, &store.objects)?;
            write_format(&path)?;
            store.index.rebuild(&store);
        }
        if was_killed || found == Found::Format1 {
            // What cannot be removed now takes up space, and does no other harm.
            _ = store.remove_leftovers(&path);
        }
        Ok(store)
    }

    fn convert_in_memory(folder: Folder, notify: Notify) -> Result<Self> {
        let mut store = Self::in_memory()?;
        convert(&folder.path, &store.journals, &store.objects)?;
        notify(&format!(
            "{} has store format 1 and is not written to, so it was converted in memory.",
            folder.path.display()
        ));
        store.folder = Some(folder);
        store.notify = notify;
        Ok(store)
    }

    /// Removes temporary files, the objects of edits that were never committed, and the objects of
    /// format 1 that have been converted.
    fn remove_leftovers(&self, path: &Path) -> io::Result<()> {
        for folder in [path.to_owned(), path.join(JOURNAL), path.join(OBJECTS)] {
            for name in files::list(&folder)?.iter().filter(|name| name.starts_with(TEMPORARY)) {
                _ = files::remove(&folder.join(name));
            }
        }
        for name in self.objects.list()?.iter().filter(|name| is_hash(name)) {
            if hash_of(&self.objects.read(name)?) == *name {
                self.objects.remove(name)?;
            }
        }
        for name in self.names_in_files().unwrap_or_default() {
            _ = self.content(&name).and_then(|content| self.sweep(&content));
        }
        Ok(())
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
    Err(refused(
        path,
        &format!(
            "this store has format 1, which only the full build can read. Install that with \
             `cargo install --locked --path .`, and migrate the store once with `ontotrace verify \
             --store {}`. After that either build opens it",
            path.display()
        ),
    ))
}
