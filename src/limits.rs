//! Bounds on the work that one input may cause.

/// Bounds on reading one file. The defaults are far above any real ontology.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes that a gzipped file may unpack to.
    #[arg(long = "max-unzipped-bytes", value_name = "N", default_value_t = Self::default().unzipped_bytes, hide_short_help = true)]
    pub unzipped_bytes: u64,
    /// Bytes that XML entities may add to a file when they are expanded.
    #[arg(long = "max-entity-bytes", value_name = "N", default_value_t = Self::default().entity_bytes, hide_short_help = true)]
    pub entity_bytes: u64,
    /// Levels of nesting in JSON-LD and in the OWL syntaxes.
    #[arg(long = "max-nesting", value_name = "N", default_value_t = Self::default().nesting, hide_short_help = true)]
    pub nesting: usize,
    /// Steps spent telling apart blank nodes that look alike.
    #[arg(long = "max-canonical-steps", value_name = "N", default_value_t = Self::default().canonical_steps, hide_short_help = true)]
    pub canonical_steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { unzipped_bytes: 4 << 30, entity_bytes: 512 << 20, nesting: 128, canonical_steps: 200_000_000 }
    }
}
