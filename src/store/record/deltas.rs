//! The triples of a step's changes, in [`blocks`]. Each triple is a line of N-Triples after a mark,
//! and a line that holds only a full stop ends each change.

use super::blocks;
use super::fault::Fault;
use super::objects::Objects;
use crate::error::Result;

/// The number of changes in a block.
const BLOCK: usize = 128;
const END: &str = ".";

/// What the line of an added triple starts with.
pub(crate) const ADDED: &str = "A ";
/// What the line of a deleted triple starts with.
pub(crate) const DELETED: &str = "D ";

/// Appends the lines of the change that has this index in its step.
pub(crate) type WriteDelta = dyn Fn(usize, &mut String) + Send + Sync;

/// The triples of one change, as lines of N-Triples.
#[derive(Default)]
pub(crate) struct Delta {
    pub(crate) added: Vec<String>,
    pub(crate) deleted: Vec<String>,
}

pub(crate) fn encode(changes: usize, write: &WriteDelta) -> Result<Vec<u8>> {
    blocks::encode(changes, BLOCK, |changes| {
        let mut text = String::new();
        for change in changes {
            write(change, &mut text);
            text.extend([END, "\n"]);
        }
        Ok(text.into_bytes())
    })
}

/// Each triple in some lines, and whether it is added.
pub(crate) fn edits(lines: &str) -> impl Iterator<Item = (&str, bool)> {
    lines.split('\n').filter_map(|line| Some((line.get(ADDED.len()..)?, line.starts_with(ADDED))))
}

/// Each triple in the lines of a whole step: the index of its change, its line of N-Triples, and
/// whether it is added.
pub(crate) fn edits_by_change(lines: &str) -> impl Iterator<Item = (usize, &str, bool)> {
    let mut change = 0;
    lines.split('\n').filter_map(move |line| {
        change += usize::from(line == END);
        Some((change, line.get(ADDED.len()..)?, line.starts_with(ADDED)))
    })
}

/// The triples of the change that has this index in its step.
pub(crate) fn read(
    cursor: &mut blocks::Cursor,
    objects: Objects<'_>,
    hash: &str,
    index: usize,
) -> Result<Delta, Fault> {
    let mut lines = cursor.block(objects, hash, index / BLOCK)?.split_terminator('\n');
    let earlier = index % BLOCK;
    if lines.by_ref().filter(|&line| line == END).take(earlier).count() < earlier {
        return Err(Fault::malformed("a change has no triples"));
    }
    let mut delta = Delta::default();
    for line in lines.take_while(|&line| line != END) {
        delta.added.extend(line.strip_prefix(ADDED).map(str::to_owned));
        delta.deleted.extend(line.strip_prefix(DELETED).map(str::to_owned));
    }
    Ok(delta)
}
