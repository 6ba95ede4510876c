//! The folder of a store: its format, and its lock.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files::{self, Readers, TEMPORARY};
use super::holder;
use super::names::{FORMAT_FILE, JOURNAL, LOCK, LOST_AND_FOUND, OBJECTS};
use crate::error::{Error, Result};

/// The format that this build writes. It changes only with a migration from every earlier one.
pub(crate) const FORMAT: u32 = 2;
const FORMAT_PREFIX: &str = "ontotrace store format ";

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
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) access: Access,
    /// None only if there is no lock file, and none may be made.
    _lock: Option<File>,
}

impl Folder {
    /// Whether files that only repeat what other files say may be written again.
    pub(crate) fn may_mend(&self) -> bool {
        match self.access {
            Access::ReadOnly => false,
            Access::Read => files::is_writable(&self.path),
            Access::Write => true,
        }
    }

    /// Takes the lock, or gives None if another process has it.
    pub(crate) fn lock(path: &Path, access: Access) -> io::Result<Option<Self>> {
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

    /// Fails if it cannot take an edit, as on a full or read-only disk.
    pub(crate) fn check_writable(&self) -> io::Result<()> {
        for part in [JOURNAL, OBJECTS].map(|part| self.path.join(part)) {
            let place = if part.is_dir() { &part } else { &self.path };
            tempfile::tempfile_in(place)?.write_all(&[0; 4096])?;
        }
        Ok(())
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
pub(crate) fn open_lock(folder: &Path, name: &str, access: Access) -> io::Result<Option<File>> {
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
pub(crate) enum Holding {
    Nothing,
    Format1,
    Store,
}

pub(crate) fn format_line() -> String {
    format!("{FORMAT_PREFIX}{FORMAT}\n")
}

pub(crate) fn refused(path: &Path, cause: &str) -> Error {
    Error::input(format!("{}: {cause}", path.display()))
}

pub(crate) fn cannot_open(path: &Path, error: io::Error) -> Error {
    Error::system(format_args!("cannot open the store {}", path.display()), error)
}

/// Looks at a folder without touching it, and refuses one that is neither a store nor empty.
pub(crate) fn inspect(path: &Path) -> Result<Holding> {
    if path.is_file() {
        return Err(refused(path, "a store is a folder, and this is a file"));
    }
    // Listed first, since another process may be making the store, which starts with this file.
    let names = files::list(path).map_err(|error| cannot_open(path, error))?;
    let line = match fs::read(path.join(FORMAT_FILE)) {
        Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return check_empty(path, &names).map(|()| Holding::Nothing);
        }
        Err(error) => return Err(cannot_open(path, error)),
    };
    match line.trim().strip_prefix(FORMAT_PREFIX).and_then(|number| number.parse().ok()) {
        Some(FORMAT) => Ok(Holding::Store),
        Some(1) => Ok(Holding::Format1),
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

pub(crate) fn write_format(path: &Path) -> Result<()> {
    files::write_whole(path, FORMAT_FILE, format_line().as_bytes(), Readers::Anyone)
        .map_err(|error| cannot_open(path, error))
}
