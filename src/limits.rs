//! Bounds on the work that one input may cause.

/// Bounds on reading one file. The defaults are far above any real ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes that a gzipped file may unpack to.
    pub unzipped_bytes: u64,
    /// Bytes that XML entities may add to a file when they are expanded.
    pub entity_bytes: u64,
    /// Levels of nesting in JSON-LD and in the OWL syntaxes.
    pub nesting: usize,
    /// Steps spent telling apart blank nodes that look alike.
    pub canonical_steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            unzipped_bytes: 4 << 30,
            entity_bytes: 512 << 20,
            nesting: 128,
            canonical_steps: 200_000_000,
        }
    }
}
