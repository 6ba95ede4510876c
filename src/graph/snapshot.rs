//! Saves a graph as bytes and loads it, and applies added and deleted lines to a graph.
//!
//! Blank nodes already have their canonical names in both, so that work is not done again.

use std::sync::Arc;

use foldhash::{HashSet, HashSetExt};

use super::sort::{insert_sorted, without};
use super::terms::{Arena, split_line};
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
        let mut builder = Builder::default();
        for line in lines {
            let [subject, predicate, object] = split_line(line)?.map(|term| builder.verbatim(term));
            builder.add(subject, predicate, object);
        }
        Some(builder.sorted())
    }

    /// The graph after `edits`, in order: a line that [`Self::lines`] could give, and whether it is
    /// added or deleted. None if a line is damaged.
    pub(crate) fn edited<'a>(
        &self,
        edits: impl Iterator<Item = (&'a str, bool)>,
        prefixes: Prefixes,
    ) -> Option<Self> {
        // Only the last edit of a line counts.
        let mut edits: Vec<(&str, bool)> = edits.collect();
        let mut seen = HashSet::with_capacity(edits.len());
        edits.reverse();
        edits.retain(|&(line, _)| seen.insert(line));
        let lines = |wanted: bool| {
            edits.iter().filter(move |&&(_, is_added)| is_added == wanted).map(|&(line, _)| line)
        };
        let (added, deleted) = (Self::of_lines(lines(true))?, Self::of_lines(lines(false))?);
        let (terms, [own_ids, added_ids]) = Terms::merge(&self.terms, &added.terms);

        // All these tables are in the order of their text, so the triples stay sorted.
        let found: Vec<Option<Id>> =
            deleted.terms.all().map(|id| self.terms.find(deleted.terms.text(id))).collect();
        let deleted = deleted.triples.iter().filter_map(|triple| {
            let [subject, predicate, object] = triple.map(|id| found[id.index()]);
            Some([subject?, predicate?, object?])
        });
        let kept = without(&self.triples, deleted);
        let mut triples = Vec::with_capacity(self.len() + added.len());
        triples.extend(kept.map(|triple| triple.map(|id| own_ids[id.index()])));
        let added = added.triples.iter().map(|triple| triple.map(|id| added_ids[id.index()]));
        insert_sorted(&mut triples, &Vec::from_iter(added));
        Some(Self::new(Arc::new(terms.used_by(&mut triples)), triples, prefixes))
    }
}
