//! Copying a store, even while it is in use. A copy holds the record, and not the index.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use super::Store;
use super::record::files::{self, TEMPORARY};
use super::record::folder::{self, Access};
use super::record::names::{FORMAT_FILE, JOURNAL, LOST_AND_FOUND, OBJECTS};
use super::record::{Notify, Record, journal, objects, storage};
use super::scratch::{self, Scratch};
use super::views::inspect_record;
use crate::error::{Error, Result};

impl Store {
    /// Writes the journals and objects as a tar archive. Edits wait until it is written, and
    /// readers do not.
    pub(crate) fn archive(&self, out: impl Write) -> Result<()> {
        self.check_has_files()?;
        write_archive(&self.record, out).map_err(storage)
    }

    fn check_has_files(&self) -> Result<()> {
        if self.record.folder.is_none() {
            let cause = "this store is in memory, and has no files to back up";
            return Err(Error::Conflict(cause.to_owned()));
        }
        Ok(())
    }

    /// Copies the store to a new or empty folder, which is then a store itself, and verifies the
    /// copy. Nothing is written to this store.
    ///
    /// A damaged history is copied as it is, so that it does not keep the others from being saved.
    /// The error then says that the copy was made, and what is damaged.
    pub fn backup(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.check_has_files()?;
        let (reader, writer) = io::pipe().map_err(storage)?;
        std::thread::scope(|scope| {
            let writing = scope.spawn(|| write_archive(&self.record, writer));
            let unpacked = unpack(reader, folder.as_ref());
            match writing.join() {
                Err(_) => Err(storage("the backup was interrupted")),
                // A broken pipe is only the echo of the reader's failure.
                Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => Err(storage(error)),
                Ok(_) => unpacked,
            }
        })
    }

    /// Makes a store in a new or empty folder from a backup, with its index.
    pub(crate) fn restore(backup: &Path, folder: &Path, notify: Notify) -> Result<()> {
        Self::open_now(backup, Access::ReadOnly, notify)?.backup(folder)?;
        if let Ok(Some(store)) = Self::open_for(folder, Access::Write, notify) {
            store.index.rebuild(&store.record);
        }
        Ok(())
    }
}

fn write_archive(record: &Record, out: impl Write) -> io::Result<()> {
    let _writer = record.writer.lock();
    let mut archive = tar::Builder::new(out);
    let mut append = |path: &str, bytes: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        header.set_mtime(chrono::Utc::now().timestamp().unsigned_abs());
        archive.append_data(&mut header, path, bytes)
    };
    for name in record.objects.list()?.iter().filter(|name| objects::parse_file(name).is_some()) {
        append(&format!("{OBJECTS}/{name}"), &record.objects.read(name)?)?;
    }
    for name in record.journals.list()?.iter().filter(|name| journal::parse_file(name).is_some()) {
        append(&format!("{JOURNAL}/{name}"), &record.journals.read(name)?)?;
    }
    // Last, so that an archive that was cut short is not a store.
    append(FORMAT_FILE, folder::format_line().as_bytes())?;
    archive.finish()
}

/// Makes a store in a new or empty folder from an archive.
pub(crate) fn unpack(archive: impl Read, folder: &Path) -> Result<()> {
    let is_busy = folder.is_dir()
        && scratch::remove_abandoned(folder).map_err(|error| cannot_write(folder, error))?;
    if is_busy {
        let folder = folder.display();
        return Err(Error::Conflict(format!("another copy is being written to {folder}")));
    }
    let is_harmless = |name: &String| name == LOST_AND_FOUND || name.starts_with(TEMPORARY);
    let names = if folder.is_file() { None } else { Some(files::list(folder)) };
    let names = names.transpose().map_err(|error| cannot_write(folder, error))?;
    if !names.is_some_and(|names| names.iter().all(is_harmless)) {
        return Err(Error::input(format!(
            "{} is not empty; name a new folder, so that nothing is overwritten",
            folder.display()
        )));
    }
    let is_new = !folder.exists();
    match unpack_into(archive, folder) {
        Ok(findings) if findings.is_empty() => Ok(()),
        Ok(findings) => Err(Error::Storage(format!(
            "the copy in {} was made, but the store is damaged, and so is the copy:\n{}",
            folder.display(),
            findings.join("\n")
        ))),
        Err(error) => {
            if is_new {
                _ = fs::remove_dir(folder);
            }
            Err(error)
        }
    }
}

fn cannot_write(folder: &Path, error: io::Error) -> Error {
    // The tar crate wraps the cause, such as a full disk, in errors that do not repeat it.
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |&one| one.source());
    let cause = causes.last().map(ToString::to_string).unwrap_or_default();
    Error::system(
        format_args!("cannot write {}", folder.display()),
        std::io::Error::new(error.kind(), cause),
    )
}

/// Unpacks and verifies an archive, and only then makes the folder a store. Gives what is damaged.
fn unpack_into(mut archive: impl Read, folder: &Path) -> Result<Vec<String>> {
    let failed = |error| cannot_write(folder, error);
    fs::create_dir_all(folder).map_err(failed)?;
    let scratch = Scratch::new(folder).map_err(failed)?;
    let copy = scratch.path();
    tar::Archive::new(&mut archive).unpack(copy).map_err(failed)?;
    io::copy(&mut archive, &mut io::sink()).map_err(failed)?;
    if !copy.join(FORMAT_FILE).exists() {
        return Err(storage("the backup was cut short"));
    }
    let findings = inspect_record(&Store::open_now(copy, Access::Read, |_| {})?.record)?.err();
    scratch.publish(folder).map_err(failed)?;
    Ok(findings.unwrap_or_default())
}
