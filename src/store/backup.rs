//! A copy of a store, taken while it is in use.

use std::io::{Read, Write};
use std::path::Path;

use super::disk::{self, FORMAT_FILE, INDEX, OBJECTS};
use super::{Store, storage};
use crate::error::{Error, Result};

impl Store {
    /// Writes the whole store as a tar archive. Edits wait until it is written, and readers do not.
    pub(crate) fn archive(&self, out: impl Write) -> Result<()> {
        let folder = self.folder.as_ref().ok_or_else(|| {
            Error::Conflict("this store is in memory, and has no files to back up".to_owned())
        })?;
        let _writer = self.writer.lock();
        let scratch = tempfile::tempdir_in(&folder.path).map_err(storage)?;
        #[cfg(feature = "rocksdb")]
        self.index.backup(scratch.path().join(INDEX)).map_err(storage)?;
        std::fs::write(scratch.path().join(FORMAT_FILE), disk::format_mark()).map_err(storage)?;
        let mut archive = tar::Builder::new(out);
        archive.append_dir_all(OBJECTS, folder.path.join(OBJECTS)).map_err(storage)?;
        archive.append_dir_all(INDEX, scratch.path().join(INDEX)).map_err(storage)?;
        // Last, so that an archive that was cut short is not a store.
        archive
            .append_path_with_name(scratch.path().join(FORMAT_FILE), FORMAT_FILE)
            .map_err(storage)?;
        archive.finish().map_err(storage)
    }

    /// Copies the store to a new or empty folder, which is then a store itself.
    pub fn backup(&self, folder: impl AsRef<Path>) -> Result<()> {
        let (reader, writer) = std::io::pipe().map_err(storage)?;
        std::thread::scope(|scope| {
            let writing = scope.spawn(|| self.archive(writer));
            let unpacked = unpack(reader, folder.as_ref());
            match writing.join().unwrap_or_else(|_| Err(storage("the backup was interrupted"))) {
                // A broken pipe is only the echo of the reader's failure.
                Err(error) if !error.to_string().contains("Broken pipe") => Err(error),
                _ => unpacked,
            }
        })
    }
}

/// Makes a store in a new or empty folder from an archive. The folder appears only once the copy is
/// verified.
pub(crate) fn unpack(mut archive: impl Read, folder: &Path) -> Result<()> {
    let failed = |error: std::io::Error| {
        Error::system(format_args!("cannot write {}", folder.display()), error)
    };
    if folder.is_file()
        || std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(Error::input(format!(
            "{} is not empty; name a new folder, so that nothing is overwritten",
            folder.display()
        )));
    }
    let parent = std::path::absolute(folder)
        .map_err(failed)?
        .parent()
        .map(Path::to_owned)
        .unwrap_or_default();
    std::fs::create_dir_all(&parent).map_err(failed)?;
    let scratch = tempfile::tempdir_in(parent).map_err(failed)?;
    let copy = scratch.path().join("store");
    tar::Archive::new(&mut archive).unpack(&copy).map_err(failed)?;
    std::io::copy(&mut archive, &mut std::io::sink()).map_err(failed)?;
    {
        let store = Store::open_read_only(&copy)?;
        store.names()?.iter().try_for_each(|name| store.history(name)?.verify().map(drop))?;
    }
    std::fs::rename(copy, folder).map_err(failed)
}
