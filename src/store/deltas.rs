//! The triples of a step's changes, as one object from which a single change can be read.
//!
//! It is a table of offsets, then blocks of changes that are compressed one by one. In a block each triple is a line of
//! N-Triples after `A ` or `D `, and a line holding a full stop ends each change.

use rayon::prelude::*;

use super::damaged;
use super::objects::{Objects, compress, decompress};
use crate::error::Result;

const BLOCK: usize = 256;

/// Appends the lines of the change at a place.
pub(crate) type WriteDelta<'a> = &'a (dyn Fn(usize, &mut String) + Sync);

pub(super) fn encode(changes: usize, write: WriteDelta<'_>) -> Result<Vec<u8>> {
    let block = |block: usize| {
        let mut text = String::new();
        for change in block * BLOCK..changes.min((block + 1) * BLOCK) {
            write(change, &mut text);
            text.push_str(".\n");
        }
        compress(text.as_bytes())
    };
    let blocks = (0..changes.div_ceil(BLOCK)).into_par_iter().map(block).collect::<Result<Vec<_>>>()?;
    let mut offset = 8 * (blocks.len() as u64 + 1);
    let sizes = blocks.iter().map(|block| block.len() as u64).chain([0]);
    let mut bytes: Vec<u8> = Vec::new();
    for size in sizes {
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
        .ok_or_else(|| damaged("a step's triples are cut short"))
}

fn text(frames: &[u8]) -> Result<String> {
    if frames.is_empty() { Ok(String::new()) } else { String::from_utf8(decompress(frames)?).map_err(damaged) }
}

/// The lines of all changes.
pub(super) fn all(objects: &Objects, name: &str) -> Result<String> {
    let bytes = objects.get(name)?;
    text(bytes.get(offset(&bytes)? as usize..).unwrap_or_default())
}

/// Each triple in some lines, and whether it is added.
pub(super) fn edits(lines: &str) -> impl Iterator<Item = (&str, bool)> {
    lines.split('\n').filter_map(|line| Some((line.get(2..)?, line.starts_with('A'))))
}

/// Reads changes one by one, keeping the last block for the next.
#[derive(Default)]
pub(super) struct Reader {
    block: Option<(String, usize)>,
    /// The added and the deleted triples of each change in it.
    changes: Vec<[Vec<String>; 2]>,
}

impl Reader {
    pub(super) fn read(&mut self, objects: &Objects, name: &str, change: usize) -> Result<[Vec<String>; 2]> {
        let block = change / BLOCK;
        if self.block.as_ref().is_none_or(|known| known.0 != name || known.1 != block) {
            let table = objects.part(name, 8 * block as u64..8 * block as u64 + 16)?;
            let lines = text(&objects.part(name, offset(&table)?..offset(table.get(8..).unwrap_or_default())?)?)?;
            self.changes = vec![Default::default()];
            for line in lines.split_terminator('\n') {
                match (line.get(2..), self.changes.last_mut()) {
                    (Some(triple), Some(open)) => open[usize::from(line.starts_with('D'))].push(triple.to_owned()),
                    _ => self.changes.push(Default::default()),
                }
            }
            self.block = Some((name.to_owned(), block));
        }
        self.changes.get(change % BLOCK).cloned().ok_or_else(|| damaged("a change has no triples"))
    }
}
