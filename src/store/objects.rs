//! Files that are named after their content, and never change.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use parking_lot::Mutex;
use serde::Serialize;
use serde::de::DeserializeOwned;
use zstd::bulk::{Compressor, Decompressor};

use super::{damaged, disk, storage};
use crate::error::Result;

/// Higher levels cost more time than they save space on triples.
const LEVEL: i32 = 2;

pub(super) enum Objects {
    Memory(Mutex<BTreeMap<String, Vec<u8>>>),
    Folder(PathBuf),
}

impl Default for Objects {
    fn default() -> Self {
        Self::Memory(Mutex::default())
    }
}

fn name_of(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

pub(super) fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    // Making a context takes longer than compressing a small block.
    thread_local!(static CONTEXT: RefCell<Compressor<'static>> = RefCell::default());
    CONTEXT
        .with_borrow_mut(|context| {
            context.set_compression_level(LEVEL).and_then(|()| context.compress(bytes))
        })
        .map_err(storage)
}

pub(super) fn decompress(bytes: &[u8]) -> Result<Vec<u8>> {
    /// A small block is decoded in one go, by a context that is not made anew each time.
    const SMALL: u64 = 1 << 20;
    thread_local!(static CONTEXT: RefCell<Decompressor<'static>> = RefCell::default());
    match zstd::zstd_safe::get_frame_content_size(bytes) {
        Ok(Some(size))
            if size < SMALL
                && zstd::zstd_safe::find_frame_compressed_size(bytes) == Ok(bytes.len()) =>
        {
            CONTEXT.with_borrow_mut(|context| context.decompress(bytes, size as usize))
        }
        _ => zstd::decode_all(bytes),
    }
    .map_err(damaged)
}

impl Objects {
    /// Stores the bytes, and gives their name.
    pub(super) fn put(&self, bytes: Vec<u8>) -> Result<String> {
        let name = name_of(&bytes);
        match self {
            Self::Memory(objects) => _ = objects.lock().insert(name.clone(), bytes),
            Self::Folder(folder) if folder.join(&name).exists() => {}
            Self::Folder(folder) => {
                disk::write_whole(&folder.join(&name), &bytes, false).map_err(storage)?
            }
        }
        Ok(name)
    }

    pub(super) fn put_json(&self, value: &impl Serialize) -> Result<String> {
        self.put(compress(&serde_json::to_vec(value).map_err(storage)?)?)
    }

    /// A whole object, checked against its name.
    pub(super) fn get(&self, name: &str) -> Result<Vec<u8>> {
        let bytes = self.part(name, 0..u64::MAX)?;
        if name_of(&bytes) == name {
            Ok(bytes)
        } else {
            Err(damaged(format_args!("the object {name} does not match its hash")))
        }
    }

    pub(super) fn get_json<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        serde_json::from_slice(&decompress(&self.get(name)?)?).map_err(damaged)
    }

    /// As much of a range as the object has.
    pub(super) fn part(&self, name: &str, range: Range<u64>) -> Result<Vec<u8>> {
        fn read(mut object: impl Read + Seek, range: Range<u64>) -> std::io::Result<Vec<u8>> {
            let mut bytes =
                Vec::with_capacity(range.end.saturating_sub(range.start).min(1 << 16) as usize);
            object.seek(SeekFrom::Start(range.start))?;
            object.take(range.end.saturating_sub(range.start)).read_to_end(&mut bytes)?;
            Ok(bytes)
        }
        let bytes = match self {
            Self::Memory(objects) => objects
                .lock()
                .get(name)
                .ok_or(std::io::ErrorKind::NotFound.into())
                .and_then(|bytes| read(std::io::Cursor::new(bytes), range)),
            Self::Folder(folder) => {
                File::open(folder.join(name)).and_then(|file| read(file, range))
            }
        };
        bytes.map_err(|error| damaged(format_args!("the object {name} cannot be read: {error}")))
    }

    pub(super) fn keep_only(&self, kept: &BTreeSet<String>) -> Result<()> {
        match self {
            Self::Memory(objects) => objects.lock().retain(|name, _| kept.contains(name)),
            Self::Folder(folder) => {
                for entry in fs::read_dir(folder).map_err(storage)? {
                    let entry = entry.map_err(storage)?;
                    if !kept.contains(&*entry.file_name().to_string_lossy()) {
                        fs::remove_file(entry.path()).map_err(storage)?;
                    }
                }
            }
        }
        Ok(())
    }
}
