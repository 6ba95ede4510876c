//! The sorts and merges that building a graph spends its time in.

use rayon::prelude::*;

use super::Triple;
use super::terms::Arena;

/// More terms than this are sorted on all cores. Fewer stay on the caller's thread, so that the small
/// graphs of a question never queue behind an ingest in the thread pool.
pub(super) const MANY_TERMS: usize = 10_000;

/// Items sorted into numbered groups.
pub(crate) struct Groups<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Groups<T> {
    pub(super) fn get_mut(&mut self, group: usize) -> &mut [T] {
        &mut self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    /// The same as [`Self::get`], but a group past the last is empty.
    pub(crate) fn get_or_empty(&self, group: usize) -> &[T] {
        if group + 2 < self.starts.len() { self.get(group) } else { &[] }
    }

    pub(crate) fn get(&self, group: usize) -> &[T] {
        &self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}

/// A counting sort.
pub(crate) fn group<T: Copy>(
    items: impl Iterator<Item = (usize, T)> + Clone,
    groups: usize,
) -> Groups<T> {
    let mut starts = vec![0u32; groups + 2];
    items.clone().for_each(|(group, _)| starts[group + 2] += 1);
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut sorted = items
        .clone()
        .next()
        .map_or_else(Vec::new, |(_, any)| vec![any; starts[groups + 1] as usize]);
    for (group, item) in items {
        sorted[starts[group + 1] as usize] = item;
        starts[group + 1] += 1;
    }
    Groups { starts, items: sorted }
}

/// Sorts by eight bytes at a time, since IRIs and labels share long beginnings that a comparison
/// would read again and again.
pub(super) fn sort_strings(order: &mut [(u64, u32)], arena: &Arena, depth: usize) {
    let rest = |index: u32| arena.get(index as usize).as_bytes().get(depth..).unwrap_or_default();
    if order.len() < 16 || depth > 256 {
        return order.sort_unstable_by(|a, b| rest(a.1).cmp(rest(b.1)));
    }
    for (key, index) in order.iter_mut() {
        let (rest, mut bytes) = (rest(*index), [0; 8]);
        let length = rest.len().min(8);
        bytes[..length].copy_from_slice(&rest[..length]);
        *key = u64::from_be_bytes(bytes);
    }
    order.sort_unstable_by_key(|&(key, _)| key);
    let sort_run = |run: &mut [(u64, u32)]| sort_strings(run, arena, depth + 8);
    if order.len() > MANY_TERMS {
        order.par_chunk_by_mut(|a, b| a.0 == b.0).for_each(sort_run);
    } else {
        order.chunk_by_mut(|a, b| a.0 == b.0).for_each(sort_run);
    }
}

/// A counting sort by subject, then a small sort for each.
pub(super) fn sort_triples(triples: &mut Vec<Triple>, terms: usize) {
    *triples = group(triples.iter().map(|&triple| (triple[0].index(), triple)), terms).items;
    triples.chunk_by_mut(|a, b| a[0] == b[0]).for_each(<[Triple]>::sort_unstable);
}

/// The sorted triples that are not among the sorted `others`.
pub(super) fn without(
    triples: &[Triple],
    others: impl Iterator<Item = Triple>,
) -> impl Iterator<Item = Triple> {
    let mut others = others.peekable();
    triples.iter().copied().filter(move |triple| {
        while others.next_if(|other| other < triple).is_some() {}
        others.peek() != Some(triple)
    })
}

/// Adds sorted triples to sorted triples, but for those that are there already.
pub(super) fn insert_sorted(triples: &mut Vec<Triple>, added: &[Triple]) {
    let positions = added.iter().filter_map(|new| Some((triples.binary_search(new).err()?, *new)));
    let positions: Vec<(usize, Triple)> = positions.collect();
    // Room is made from the end, so that each triple moves once.
    let mut end = triples.len();
    triples.extend(positions.iter().map(|&(_, new)| new));
    for (earlier, &(position, new)) in positions.iter().enumerate().rev() {
        triples.copy_within(position..end, position + earlier + 1);
        triples[position + earlier] = new;
        end = position;
    }
}
