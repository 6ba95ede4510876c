//! From the id of a change to its position.
//!
//! Each step has an object with the ids of its changes in order, as 64-bit little-endian numbers.

use crate::change::{ID_DIGITS, Place, Position};

/// The number that some hexadecimal digits stand for, if an id can start with them.
fn parse(digits: &str) -> Option<u64> {
    let is_hexadecimal = digits.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'));
    u64::from_str_radix(digits, 16).ok().filter(|_| is_hexadecimal && digits.len() <= ID_DIGITS)
}

pub(crate) fn encode<'a>(ids: impl Iterator<Item = &'a str>) -> Vec<u8> {
    ids.flat_map(|id| parse(id).unwrap_or_default().to_le_bytes()).collect()
}

/// There is one for each change of a history, so it is kept small.
#[derive(Clone, Copy)]
struct Row {
    id: u64,
    version: u32,
    index: u32,
}

/// The ids of a whole history.
pub(crate) struct Ids {
    /// In the order of their ids.
    rows: Vec<Row>,
}

impl Ids {
    /// `steps` has the object of each version in turn. That of the first is empty.
    pub(crate) fn new(steps: &[Vec<u8>]) -> Self {
        let mut rows = Vec::with_capacity(steps.iter().map(|bytes| bytes.len() / 8).sum());
        for (version, bytes) in (0..).zip(steps) {
            let (ids, _) = bytes.as_chunks();
            let row = |(index, id): (u32, &_)| Row { id: u64::from_le_bytes(*id), version, index };
            rows.extend((0..).zip(ids).map(row));
        }
        rows.sort_unstable_by_key(|row| row.id);
        Self { rows }
    }

    /// The positions of the changes whose ids begin with these digits.
    pub(crate) fn starting_with(&self, digits: &str) -> Vec<Position> {
        let Some(start) = parse(digits) else { return Vec::new() };
        let start_of = |row: &Row| row.id >> (4 * (ID_DIGITS - digits.len()));
        let first = self.rows.partition_point(|row| start_of(row) < start);
        let rows = self.rows[first..].iter().take_while(|row| start_of(row) == start);
        rows.map(|row| Position {
            version: Place::new(row.version as usize),
            index: row.index as usize,
        })
        .collect()
    }

    /// The position of the change with this id. Ids are hashes, so in a very long history changes
    /// of two steps may share one.
    pub(crate) fn find(&self, id: &str) -> Vec<Position> {
        if id.len() == ID_DIGITS { self.starting_with(id) } else { Vec::new() }
    }
}
