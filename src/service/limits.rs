//! The flags that set limits. The library's own types know nothing of a command line.

use crate::limits::Limits;
use crate::sparql::QueryLimits;

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
pub(crate) struct LimitFlags {
    /// Bytes that a gzipped file may unpack to.
    #[arg(long = "max-unzipped-bytes", value_name = "N", hide_short_help = true)]
    #[arg(default_value_t = Limits::default().unzipped_bytes)]
    unzipped_bytes: u64,
    /// Bytes that XML entities may add to a file when they are expanded.
    #[arg(long = "max-entity-bytes", value_name = "N", hide_short_help = true)]
    #[arg(default_value_t = Limits::default().entity_bytes)]
    entity_bytes: u64,
    /// Levels of nesting in JSON-LD and in the OWL syntaxes.
    #[arg(long = "max-nesting", value_name = "N", hide_short_help = true)]
    #[arg(default_value_t = Limits::default().nesting)]
    nesting: usize,
    /// Steps spent telling apart blank nodes that look alike.
    #[arg(long = "max-canonical-steps", value_name = "N", hide_short_help = true)]
    #[arg(default_value_t = Limits::default().canonical_steps)]
    canonical_steps: u64,
}

impl LimitFlags {
    pub(crate) fn get(self) -> Limits {
        let Self { unzipped_bytes, entity_bytes, nesting, canonical_steps } = self;
        Limits { unzipped_bytes, entity_bytes, nesting, canonical_steps }
    }
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct QueryLimitFlags {
    /// Seconds that a query may run
    #[arg(long = "max-query-seconds", value_name = "N")]
    #[arg(default_value_t = QueryLimits::default().seconds)]
    seconds: u64,
    /// Rows that a query may give
    #[arg(long = "max-query-rows", value_name = "N")]
    #[arg(default_value_t = QueryLimits::default().rows)]
    rows: usize,
    /// Values that a query may hold in memory, and triples that inference may add
    #[arg(long = "max-query-values", value_name = "N")]
    #[arg(default_value_t = QueryLimits::default().values)]
    values: usize,
}

impl QueryLimitFlags {
    pub(crate) fn get(self) -> QueryLimits {
        let Self { seconds, rows, values } = self;
        QueryLimits { seconds, rows, values, ..QueryLimits::default() }
    }
}
