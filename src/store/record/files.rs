//! A folder of files that are written whole or not at all, or the same in memory.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use tempfile::NamedTempFile;

/// What the name of each of our temporary files starts with.
pub(crate) const TEMPORARY: &str = ".ontotrace-tmp";

type Contents = Mutex<BTreeMap<String, Arc<[u8]>>>;

pub(crate) enum Files {
    Memory(Contents),
    /// The folder is made when the first file is written.
    Folder(PathBuf),
}

/// Who may read a new file.
#[derive(Clone, Copy)]
pub(super) enum Readers {
    /// All whom the user's umask allows.
    Anyone,
    Owner,
}

/// A file that is written out, and does not have its name yet. Giving it that takes no more space.
pub(super) enum Staged<'a> {
    Memory { files: &'a Contents, name: String, bytes: Arc<[u8]> },
    Disk { file: NamedTempFile, path: PathBuf },
}

impl Staged<'_> {
    /// Puts the file in its place, over any earlier one.
    pub(crate) fn publish(self) -> io::Result<()> {
        match self {
            Self::Memory { files, name, bytes } => _ = files.lock().insert(name, bytes),
            Self::Disk { file, path } => _ = file.persist(path)?,
        }
        Ok(())
    }
}

impl Files {
    pub(crate) fn in_memory() -> Self {
        Self::Memory(Mutex::default())
    }

    pub(crate) fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        match self {
            Self::Memory(_) => self.open(name)?.read(0..u64::MAX),
            Self::Folder(folder) => fs::read(folder.join(name)),
        }
    }

    pub(crate) fn open(&self, name: &str) -> io::Result<Opened> {
        match self {
            Self::Memory(files) => {
                let bytes = files.lock().get(name).cloned().ok_or(io::ErrorKind::NotFound)?;
                Ok(Opened { size: bytes.len() as u64, file: Box::new(io::Cursor::new(bytes)) })
            }
            Self::Folder(folder) => {
                let file = File::open(folder.join(name))?;
                Ok(Opened { size: file.metadata()?.len(), file: Box::new(file) })
            }
        }
    }

    pub(crate) fn list(&self) -> io::Result<Vec<String>> {
        match self {
            Self::Memory(files) => Ok(files.lock().keys().cloned().collect()),
            Self::Folder(folder) => list(folder),
        }
    }

    pub(super) fn stage(&self, name: &str, bytes: &[u8]) -> io::Result<Staged<'_>> {
        match self {
            Self::Memory(files) => {
                Ok(Staged::Memory { files, name: name.to_owned(), bytes: bytes.into() })
            }
            Self::Folder(folder) => {
                if !folder.is_dir() {
                    fs::create_dir_all(folder)?;
                    folder.parent().map_or(Ok(()), sync_folder)?;
                }
                stage(folder, name, bytes, Readers::Anyone)
            }
        }
    }

    /// Makes the files that were published survive a loss of power.
    pub(crate) fn sync(&self) -> io::Result<()> {
        match self {
            Self::Memory(_) => Ok(()),
            Self::Folder(folder) => sync_folder(folder),
        }
    }

    pub(crate) fn remove(&self, name: &str) -> io::Result<()> {
        match self {
            Self::Memory(files) => {
                files.lock().remove(name);
                Ok(())
            }
            Self::Folder(folder) => remove(&folder.join(name)),
        }
    }
}

trait Seekable: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Seekable for T {}

/// A file that is open, to have parts of it read.
pub(crate) struct Opened {
    file: Box<dyn Seekable>,
    size: u64,
}

impl Opened {
    /// As much of a range as the file has.
    pub(crate) fn read(&mut self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let (start, end) = (range.start.min(self.size), range.end.min(self.size));
        let mut bytes = vec![0; end.saturating_sub(start) as usize];
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// The names in a folder. One that is not there has none.
pub(crate) fn list(folder: &Path) -> io::Result<Vec<String>> {
    match fs::read_dir(folder) {
        Ok(entries) => {
            entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

fn stage(folder: &Path, name: &str, bytes: &[u8], readers: Readers) -> io::Result<Staged<'static>> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(TEMPORARY);
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(match readers {
        Readers::Anyone => 0o666,
        Readers::Owner => 0o600,
    }));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(Staged::Disk { file, path: folder.join(name) })
}

/// Writes a file that is there whole, even after a crash, or not at all.
pub(super) fn write_whole(
    folder: &Path,
    name: &str,
    bytes: &[u8],
    readers: Readers,
) -> io::Result<()> {
    stage(folder, name, bytes, readers)?.publish()?;
    sync_folder(folder)
}

pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    // Not every system can open a folder, and there a rename is durable by itself.
    File::open(folder).map_or(Ok(()), |folder| folder.sync_all())
}

/// Whether files can be made in a folder. One that is marked read-only is respected even by root.
pub(crate) fn is_writable(folder: &Path) -> bool {
    fs::metadata(folder).is_ok_and(|metadata| !metadata.permissions().readonly())
        && tempfile::Builder::new().prefix(TEMPORARY).tempfile_in(folder).is_ok()
}
