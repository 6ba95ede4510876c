//! The temporary folder in which a copy is put together, and removing one that a kill left.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use tempfile::TempDir;

use super::record::files::{self, TEMPORARY};
use super::record::names::{FORMAT_FILE, JOURNAL, LOCK, OBJECTS};
use super::record::{journal, objects};

/// It is inside the folder that the copy is for, since that may be the root of another disk.
pub(super) struct Scratch {
    /// Tells others that the folder is not abandoned. It is shared, so the copy can still be read.
    _lock: File,
    folder: TempDir,
}

impl Scratch {
    pub(super) fn new(target: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(TEMPORARY).tempdir_in(target)?;
        let lock = File::create(folder.path().join(LOCK))?;
        lock.lock_shared()?;
        Ok(Self { _lock: lock, folder })
    }

    pub(super) fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Makes its files durable, and moves them into their folder with `FORMAT` last.
    pub(super) fn publish(&self, target: &Path) -> io::Result<()> {
        let copy = self.path();
        let sync = |file: &Path| File::options().append(true).open(file)?.sync_all();
        let parts = [OBJECTS, JOURNAL].into_iter().filter(|part| copy.join(part).is_dir());
        let parts: Vec<&str> = parts.collect();
        for part in parts.iter().map(|part| copy.join(part)) {
            for name in files::list(&part)? {
                sync(&part.join(name))?;
            }
            files::sync_folder(&part)?;
        }
        sync(&copy.join(FORMAT_FILE))?;
        for name in parts.into_iter().chain([FORMAT_FILE]) {
            fs::rename(copy.join(name), target.join(name))?;
            files::sync_folder(target)?;
        }
        Ok(())
    }
}

/// Removes what killed copies left in a folder. Says whether another is still being made there.
pub(super) fn remove_abandoned(target: &Path) -> io::Result<bool> {
    let mut is_busy = false;
    for name in files::list(target)?.iter().filter(|name| name.starts_with(TEMPORARY)) {
        let copy = target.join(name);
        if !copy.symlink_metadata().is_ok_and(|found| found.is_dir()) {
            continue;
        }
        match File::open(copy.join(LOCK)).map(|lock| lock.try_lock()) {
            Ok(Err(TryLockError::WouldBlock)) => is_busy = true,
            Ok(Err(TryLockError::Error(error))) => return Err(error),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {
                take_back(&copy, target)?;
                fs::remove_dir_all(&copy)?;
            }
        }
    }
    Ok(is_busy)
}

/// If the kill came in the middle of [`Scratch::publish`], moves back the parts that had gone out.
fn take_back(copy: &Path, target: &Path) -> io::Result<()> {
    if !copy.join(FORMAT_FILE).exists() || target.join(FORMAT_FILE).exists() {
        return Ok(());
    }
    let is_ours =
        |name: &String| objects::parse_file(name).is_some() || journal::parse_file(name).is_some();
    for part in [JOURNAL, OBJECTS] {
        let (from, to) = (target.join(part), copy.join(part));
        if from.is_dir() && !to.exists() && files::list(&from)?.iter().all(is_ours) {
            fs::rename(from, to)?;
        }
    }
    Ok(())
}
