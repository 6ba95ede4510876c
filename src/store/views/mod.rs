//! Ways to read the record. Each view needs only a [`HistoryReader`](super::record::HistoryReader),
//! and none of them knows of the index.

mod cache;
mod catalog;
mod changes;
mod credit;
mod graphs;
pub(super) mod iris;
mod linked;
mod terms;
mod verify;
mod versions;

pub(super) use cache::Cache;
pub(crate) use catalog::{Catalog, CatalogTerm};
pub(crate) use changes::ChangeView;
pub(crate) use graphs::GraphView;
pub(crate) use linked::{RdfView, mentions, prefixes};
pub(crate) use terms::{Term, TermView};
pub use verify::Verified;
pub(super) use verify::{inspect_record, verify_history, verify_record};
pub(crate) use versions::VersionView;

/// What terms or changes are looked up by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// Terms, by their local name.
    Name,
    /// Terms, by a label.
    Label,
    /// Changes, by their label in a log.
    Ref,
    /// Changes, by a resource that they are about.
    About,
    /// Changes, by any other resource that they name.
    Mentions,
}
