//! From the IRI, the local name or a label of a term to its states.
//!
//! Each version has an object with a row for each key of each of its states. A row is two 32-bit
//! little-endian numbers: a hash of the key, and the line of the state. Keys may share a hash, so
//! whoever looks one up must check the states that it leads to.

use xxhash_rust::xxh3::xxh3_64;

use super::states::State;
use crate::graph::iri;

/// The hash of an IRI or of a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct KeyHash(u32);

impl KeyHash {
    pub(crate) fn of_iri(iri: &str) -> Self {
        Self(xxh3_64(iri.as_bytes()) as u32)
    }

    /// Only letters and digits count, whatever their case. This is part of the format, and is
    /// coarser than the way in which names are compared, so that that can change.
    pub(crate) fn of_name(name: &str) -> Self {
        let letters: String =
            name.to_lowercase().chars().filter(|next| next.is_alphanumeric()).collect();
        Self(xxh3_64(letters.as_bytes()) as u32)
    }
}

/// The object for the states of one version, which are given in the order of their lines.
pub(crate) fn encode(states: &[(String, State)]) -> Vec<u8> {
    let mut rows: Vec<(KeyHash, u32)> = Vec::new();
    for (line, (term, state)) in (0..).zip(states) {
        let labels = state.labels.iter().map(|(_, label)| label.as_str());
        let names = labels.chain([iri::local_name(term)]).map(KeyHash::of_name);
        rows.extend(names.chain([KeyHash::of_iri(term)]).map(|key| (key, line)));
    }
    rows.sort_unstable();
    rows.dedup();
    rows.into_iter().flat_map(|(key, line)| [key.0, line]).flat_map(u32::to_le_bytes).collect()
}

/// Where one state is.
#[derive(Clone, Copy)]
pub(crate) struct StateAddress {
    /// The position of its version.
    pub(crate) version: u32,
    /// Its line in that version's object.
    pub(crate) line: u32,
}

/// The keys of a whole history.
pub(crate) struct Keys {
    /// In the order of their hashes, and then of their versions.
    rows: Vec<(KeyHash, StateAddress)>,
}

impl Keys {
    /// `versions` has the object of each version in turn.
    pub(crate) fn new(versions: &[Vec<u8>]) -> Self {
        let mut rows = Vec::with_capacity(versions.iter().map(|bytes| bytes.len() / 8).sum());
        for (version, bytes) in (0..).zip(versions) {
            let (numbers, _) = bytes.as_chunks::<4>();
            for &[key, line] in numbers.as_chunks::<2>().0 {
                let address = StateAddress { version, line: u32::from_le_bytes(line) };
                rows.push((KeyHash(u32::from_le_bytes(key)), address));
            }
        }
        // Each object is sorted already, which a stable sort makes use of.
        rows.sort_by_key(|(key, _)| *key);
        Self { rows }
    }

    /// The states that may have a key, the oldest first.
    pub(crate) fn find(&self, wanted: KeyHash) -> impl Iterator<Item = StateAddress> {
        let first = self.rows.partition_point(|(key, _)| *key < wanted);
        let rows = self.rows[first..].iter().take_while(move |(key, _)| *key == wanted);
        rows.map(|(_, address)| *address)
    }
}
