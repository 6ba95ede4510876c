//! Saves a graph as bytes and loads it, and applies added and deleted lines to a graph.
//!
//! Blank nodes already have their canonical names in both, so that work is not done again.

use std::sync::Arc;

use foldhash::HashMap;

use super::terms::Arena;
use super::{Builder, Graph, Id, Prefixes, Terms, Triple};

impl Graph {
    /// The terms, one to a line; an empty line; then the columns of the triples as 32-bit
    /// little-endian numbers, with each subject as its distance from the one before.
    pub(crate) fn to_snapshot(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for index in 0..self.terms.len() {
            bytes.extend_from_slice(self.terms.text(Id(index as u32)).as_bytes());
            bytes.push(b'\n');
        }
        bytes.push(b'\n');
        let mut last = 0;
        bytes.extend(
            self.triples
                .iter()
                .flat_map(|t| (t[0].0 - std::mem::replace(&mut last, t[0].0)).to_le_bytes()),
        );
        for column in 1..3 {
            bytes.extend(self.triples.iter().flat_map(|triple| triple[column].0.to_le_bytes()));
        }
        bytes
    }

    /// None if the bytes are damaged.
    pub(crate) fn from_snapshot(bytes: &[u8], prefixes: Prefixes) -> Option<Self> {
        let end = if bytes.first() == Some(&b'\n') {
            0
        } else {
            memchr::memmem::find(bytes, b"\n\n")? + 1
        };
        let mut arena = Arena::with_capacity(0, end);
        std::str::from_utf8(&bytes[..end])
            .ok()?
            .split_terminator('\n')
            .for_each(|term| _ = arena.push(term));
        let (numbers, _) = bytes[end + 1..].as_chunks::<4>();
        let count = numbers.len() / 3;
        let mut subject = 0u32;
        let triples: Vec<Triple> = (0..count)
            .map(|row| {
                let [step, predicate, object] =
                    [0, 1, 2].map(|column| u32::from_le_bytes(numbers[column * count + row]));
                subject = subject.saturating_add(step);
                [subject, predicate, object].map(Id)
            })
            .collect();
        let sound = triples.as_flattened().iter().all(|id| id.index() < arena.len());
        sound.then(|| Self::new(Arc::new(Terms::from_sorted(arena)), triples, prefixes))
    }

    /// The graph of some lines that [`Self::lines`] could give. None if one is damaged.
    pub(crate) fn of_lines<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Self> {
        Self::empty().edited(lines.map(|line| (line, true)), Prefixes::new())
    }

    /// The graph after `edits`, in order: a line that [`Self::lines`] could give, and whether it is
    /// added or deleted. None if a line is damaged.
    pub(crate) fn edited<'a>(
        &self,
        edits: impl Iterator<Item = (&'a str, bool)>,
        prefixes: Prefixes,
    ) -> Option<Self> {
        let mut builder = Builder::default();
        // The builder numbers terms as they come, so these keep their ids.
        (0..self.terms.len())
            .for_each(|index| _ = builder.verbatim(self.terms.text(Id(index as u32))));
        let mut edited: HashMap<Triple, bool> = HashMap::default();
        for (line, added) in edits {
            edited.insert(split_line(line)?.map(|term| builder.verbatim(term)), added);
        }
        let kept = self.triples.iter().filter(|&triple| !edited.contains_key(triple));
        for &[subject, predicate, object] in
            kept.chain(edited.iter().filter(|edit| *edit.1).map(|edit| edit.0))
        {
            builder.add(subject, predicate, object);
        }
        Some(Self { prefixes, ..builder.sorted() })
    }
}

/// The three terms of a line that [`Graph::lines`] gave.
pub(crate) fn split_line(line: &str) -> Option<[&str; 3]> {
    let (subject, rest) = line.strip_suffix(" .")?.split_once(' ')?;
    let (predicate, object) = rest.split_once(' ')?;
    Some([subject, predicate, object])
}
