//! The triples of a step's changes, in [`blocks`]. Each triple is a line of N-Triples after `A ` or
//! `D `, and a line holding a full stop ends each change.

use super::objects::Objects;
use super::{blocks, damaged};
use crate::error::Result;

const BLOCK: usize = 128;

/// What the line of an added triple starts with.
pub(crate) const ADDED: &str = "A ";
/// What the line of a deleted triple starts with.
pub(crate) const DELETED: &str = "D ";

/// Appends the lines of the change that has this index in its step.
pub(crate) type WriteDelta = dyn Fn(usize, &mut String) + Send + Sync;

pub(super) fn encode(changes: usize, write: &WriteDelta) -> Result<Vec<u8>> {
    blocks::encode(changes, BLOCK, |changes| {
        let mut text = String::new();
        for change in changes {
            write(change, &mut text);
            text.push_str(".\n");
        }
        Ok(text.into_bytes())
    })
}

/// Each triple in some lines, and whether it is added.
pub(super) fn edits(lines: &str) -> impl Iterator<Item = (&str, bool)> {
    lines.split('\n').filter_map(|line| Some((line.get(2..)?, line.starts_with('A'))))
}

/// The added and the deleted triples of one change.
pub(super) fn read(
    reader: &mut blocks::Reader,
    objects: &Objects,
    name: &str,
    change: usize,
) -> Result<[Vec<String>; 2]> {
    let mut lines = reader.block(objects, name, change / BLOCK)?.split_terminator('\n');
    if lines.by_ref().filter(|&line| line == ".").take(change % BLOCK).count() < change % BLOCK {
        return Err(damaged("a change has no triples"));
    }
    let mut triples = [Vec::new(), Vec::new()];
    for line in lines.take_while(|&line| line != ".") {
        triples[usize::from(line.starts_with('D'))].extend(line.get(2..).map(str::to_owned));
    }
    Ok(triples)
}
