//! An object from which one part can be read without the rest: a table of 64-bit little-endian
//! offsets, then blocks of text that are compressed one by one.

use std::ops::Range;

use rayon::prelude::*;

use super::damaged;
use super::objects::{Objects, compress, decompress};
use crate::error::Result;

/// Puts `count` items into blocks of `size`. `write` gives the text of a block.
pub(super) fn encode(
    count: usize,
    size: usize,
    write: impl Fn(Range<usize>) -> Result<Vec<u8>> + Sync,
) -> Result<Vec<u8>> {
    let block = |block: usize| compress(&write(block * size..count.min((block + 1) * size))?);
    let blocks =
        (0..count.div_ceil(size)).into_par_iter().map(block).collect::<Result<Vec<_>>>()?;
    let mut offset = 8 * (blocks.len() as u64 + 1);
    let mut bytes: Vec<u8> = Vec::new();
    for size in blocks.iter().map(|block| block.len() as u64).chain([0]) {
        bytes.extend(offset.to_le_bytes());
        offset += size;
    }
    blocks.iter().for_each(|block| bytes.extend_from_slice(block));
    Ok(bytes)
}

fn offset(bytes: &[u8]) -> Result<u64> {
    bytes
        .first_chunk()
        .map(|number| u64::from_le_bytes(*number))
        .ok_or_else(|| damaged("an object is cut short"))
}

fn text(frames: &[u8]) -> Result<String> {
    if frames.is_empty() {
        Ok(String::new())
    } else {
        String::from_utf8(decompress(frames)?).map_err(damaged)
    }
}

/// The text of all blocks.
pub(super) fn all(objects: &Objects, name: &str) -> Result<String> {
    let bytes = objects.get(name)?;
    text(bytes.get(offset(&bytes)? as usize..).unwrap_or_default())
}

/// Reads blocks, keeping the last for the next time.
#[derive(Default)]
pub(super) struct Reader {
    last: Option<(String, usize)>,
    text: String,
}

impl Reader {
    pub(super) fn block(&mut self, objects: &Objects, name: &str, block: usize) -> Result<&str> {
        if self.last.as_ref().is_none_or(|last| last.0 != name || last.1 != block) {
            let table = objects.part(name, 8 * block as u64..8 * block as u64 + 16)?;
            self.text = text(
                &objects
                    .part(name, offset(&table)?..offset(table.get(8..).unwrap_or_default())?)?,
            )?;
            self.last = Some((name.to_owned(), block));
        }
        Ok(&self.text)
    }
}
