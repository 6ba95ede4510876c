//! Files that are named after their history and the hash of their content, and never change.

use std::cell::RefCell;
use std::collections::BTreeSet;

use serde::Serialize;
use serde::de::DeserializeOwned;
use zstd::bulk::{Compressor, Decompressor};

use super::fault::{Fault, storage};
use super::files::{Files, Opened};
use super::names::{self, OBJECTS};
use crate::error::Result;

/// Higher levels cost more time than they save space on triples.
const LEVEL: i32 = 2;

/// The objects of one history. No two histories share one, so a history's own journal is enough to
/// tell which of its objects are needed.
#[derive(Clone, Copy)]
pub(crate) struct Objects<'a> {
    pub(crate) files: &'a Files,
    pub(crate) history: &'a str,
}

/// The 128-bit XXH3 of some bytes, in hexadecimal.
pub(crate) fn hash_of(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

pub(super) fn is_hash(text: &str) -> bool {
    text.len() == 32 && text.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))
}

/// The history and the hash of the object in a file. None if the file is not ours.
pub(crate) fn parse_file(name: &str) -> Option<(&str, &str)> {
    names::parse_file(name).filter(|(_, suffix)| is_hash(suffix))
}

pub(super) fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    // Making a context takes longer than compressing a small block.
    thread_local!(static CONTEXT: RefCell<Compressor<'static>> = RefCell::default());
    let compressed = CONTEXT.with_borrow_mut(|context| {
        context.set_compression_level(LEVEL)?;
        context.compress(bytes)
    });
    compressed.map_err(storage)
}

/// Unpacks one or more frames.
pub(crate) fn decompress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    /// A frame of less than this is decoded in one go, by a context that is used again.
    const SMALL: u64 = 1 << 20;
    thread_local!(static CONTEXT: RefCell<Decompressor<'static>> = RefCell::default());
    let is_one_frame = zstd::zstd_safe::find_frame_compressed_size(bytes) == Ok(bytes.len());
    let unpacked = match zstd::zstd_safe::get_frame_content_size(bytes) {
        Ok(Some(size)) if size < SMALL && is_one_frame => {
            CONTEXT.with_borrow_mut(|context| context.decompress(bytes, size as usize))
        }
        _ => zstd::decode_all(bytes),
    };
    unpacked.map_err(Fault::malformed)
}

impl Objects<'_> {
    fn file(&self, hash: &str) -> String {
        names::file(self.history, hash)
    }

    fn path(&self, hash: &str) -> String {
        format!("{OBJECTS}/{}", self.file(hash))
    }

    pub(super) fn mismatch(&self, hash: &str) -> Fault {
        Fault::Damage(format!("{} does not match its checksum", self.path(hash)))
    }

    /// Stores the bytes, and gives their hash. A damaged file of that name is replaced.
    pub(crate) fn put(&self, bytes: &[u8]) -> Result<String> {
        let hash = hash_of(bytes);
        let file = self.file(&hash);
        if !self.files.read(&file).is_ok_and(|stored| stored == bytes) {
            self.files.stage(&file, bytes).and_then(|staged| staged.publish()).map_err(storage)?;
        }
        Ok(hash)
    }

    pub(crate) fn put_json(&self, value: &impl Serialize) -> Result<String> {
        self.put(&compress(&serde_json::to_vec(value).map_err(storage)?)?)
    }

    /// A whole object, checked against its hash.
    pub(crate) fn get(&self, hash: &str) -> Result<Vec<u8>, Fault> {
        let read = self.files.read(&self.file(hash));
        let bytes = read.map_err(|error| self.unreadable(hash, error))?;
        if hash_of(&bytes) == hash { Ok(bytes) } else { Err(self.mismatch(hash)) }
    }

    pub(super) fn get_json<T: DeserializeOwned>(&self, hash: &str) -> Result<T, Fault> {
        serde_json::from_slice(&decompress(&self.get(hash)?)?).map_err(Fault::malformed)
    }

    /// An object to read parts of. The caller must check them.
    pub(crate) fn open(&self, hash: &str) -> Result<Opened, Fault> {
        self.files.open(&self.file(hash)).map_err(|error| self.unreadable(hash, error))
    }

    pub(crate) fn unreadable(&self, hash: &str, error: std::io::Error) -> Fault {
        Fault::reading(self.path(hash), error)
    }

    /// What is wrong with an object, if anything is.
    pub(crate) fn damage(&self, hash: &str) -> Result<Option<String>> {
        match self.get(hash) {
            Ok(_) => Ok(None),
            Err(Fault::Damage(what)) => Ok(Some(what)),
            Err(Fault::Machine(error)) => Err(error),
        }
    }

    /// The hashes of all that are stored.
    pub(crate) fn list(&self) -> Result<Vec<String>> {
        let files = self.files.list().map_err(storage)?;
        let objects = files.iter().filter_map(|file| parse_file(file));
        let own = objects.filter(|(history, _)| *history == self.history);
        Ok(own.map(|(_, hash)| hash.to_owned()).collect())
    }

    pub(crate) fn keep_only(&self, kept: &BTreeSet<&String>) -> Result<()> {
        for hash in self.list()?.iter().filter(|hash| !kept.contains(hash)) {
            self.files.remove(&self.file(hash)).map_err(storage)?;
        }
        Ok(())
    }
}
