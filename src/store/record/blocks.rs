//! An object from which one block of text can be read, and checked, without the rest.
//!
//! It starts with a table of 64-bit little-endian numbers: the offset and the checksum of each
//! block, and then the offset of the end. The blocks follow, each compressed by itself.

use std::io;
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::fault::{Fault, storage};
use super::files::Opened;
use super::objects::{Objects, compress, decompress};
use crate::error::Result;

/// The bytes that one block takes in the table.
const ROW: u64 = 16;
/// The lines of JSON in a block. More compress better, and take longer to read one line from.
const LINES: usize = 32;

/// Puts `count` items into blocks of `size`. `write` gives the text of a block.
pub(crate) fn encode(
    count: usize,
    size: usize,
    write: impl Fn(Range<usize>) -> Result<Vec<u8>> + Sync,
) -> Result<Vec<u8>> {
    let frame = |block: usize| compress(&write(block * size..count.min((block + 1) * size))?);
    let frames: Vec<Vec<u8>> =
        (0..count.div_ceil(size)).into_par_iter().map(frame).collect::<Result<_>>()?;
    Ok(assemble(&frames))
}

/// Puts a table before some blocks that are already compressed.
pub(crate) fn assemble(frames: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut offset = ROW * frames.len() as u64 + 8;
    for (block, frame) in frames.iter().enumerate() {
        bytes.extend(offset.to_le_bytes());
        bytes.extend(checksum(frame, block).to_le_bytes());
        offset += frame.len() as u64;
    }
    bytes.extend(offset.to_le_bytes());
    frames.iter().for_each(|frame| bytes.extend_from_slice(frame));
    bytes
}

fn checksum(frame: &[u8], block: usize) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(frame, block as u64)
}

pub(crate) fn text(frames: &[u8]) -> Result<String, Fault> {
    if frames.is_empty() {
        return Ok(String::new());
    }
    String::from_utf8(decompress(frames)?).map_err(Fault::malformed)
}

/// The text of all blocks.
pub(crate) fn all(objects: Objects<'_>, hash: &str) -> Result<String, Fault> {
    let bytes = objects.get(hash)?;
    let start = bytes.first_chunk().map(|offset| u64::from_le_bytes(*offset) as usize);
    text(start.and_then(|start| bytes.get(start..)).ok_or_else(|| objects.mismatch(hash))?)
}

/// Writes a line of JSON for each item.
pub(super) fn encode_lines<T: Sync, R: Serialize>(
    items: &[T],
    record: impl Fn(&T) -> R + Sync,
) -> Result<Vec<u8>> {
    encode(items.len(), LINES, |indexes| {
        let mut lines = Vec::new();
        for item in &items[indexes] {
            serde_json::to_writer(&mut lines, &record(item)).map_err(storage)?;
            lines.push(b'\n');
        }
        Ok(lines)
    })
}

/// The records in a text that [`encode_lines`] wrote.
pub(crate) fn parse_lines<R: DeserializeOwned>(
    text: &str,
) -> impl Iterator<Item = Result<R, Fault>> {
    text.split_terminator('\n').map(|line| serde_json::from_str(line).map_err(Fault::malformed))
}

/// Reads blocks. It keeps the last object open, and the text of the last block.
#[derive(Default)]
pub(crate) struct Cursor {
    /// With its hash.
    object: Option<(String, Opened)>,
    /// The number of the block of that object which `text` is.
    block: Option<usize>,
    text: String,
}

impl Cursor {
    pub(super) fn block(
        &mut self,
        objects: Objects<'_>,
        hash: &str,
        block: usize,
    ) -> Result<&str, Fault> {
        let (_, object) = match &mut self.object {
            Some(open) if open.0 == hash => open,
            other => {
                self.block = None;
                other.insert((hash.to_owned(), objects.open(hash)?))
            }
        };
        if self.block != Some(block) {
            let frame =
                read_frame(object, block).map_err(|error| objects.unreadable(hash, error))?;
            self.text = text(&frame.ok_or_else(|| objects.mismatch(hash))?)?;
            self.block = Some(block);
        }
        Ok(&self.text)
    }

    /// One record of an object that [`encode_lines`] wrote.
    pub(crate) fn line<R: DeserializeOwned>(
        &mut self,
        objects: Objects<'_>,
        hash: &str,
        index: usize,
    ) -> Result<R, Fault> {
        let block = self.block(objects, hash, index / LINES)?;
        let line = block.split('\n').nth(index % LINES).unwrap_or_default();
        serde_json::from_str(line).map_err(Fault::malformed)
    }
}

/// The compressed bytes of a block. None if they are damaged.
fn read_frame(object: &mut Opened, block: usize) -> io::Result<Option<Vec<u8>>> {
    let row = ROW * block as u64;
    let table = object.read(row..row + ROW + 8)?;
    let (&[start, expected, end], _) = table.as_chunks::<8>() else { return Ok(None) };
    let frame = object.read(u64::from_le_bytes(start)..u64::from_le_bytes(end))?;
    Ok((checksum(&frame, block) == u64::from_le_bytes(expected)).then_some(frame))
}
