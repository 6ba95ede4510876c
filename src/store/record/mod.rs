//! The record: all that was ingested or edited, and the only part of a store that cannot be made
//! again.
//!
//! Each history has a [`journal`], which lists its versions and names their [`objects`]: snapshots,
//! changes, triples and the states of terms. A [`Record`] has them all. It gives a [`HistoryReader`]
//! to read one, and a [`Draft`] to change one.

pub(super) mod blocks;
mod content;
pub(super) mod deltas;
mod draft;
mod fault;
pub(super) mod files;
pub(super) mod folder;
pub(super) mod format;
mod histories;
pub(super) mod holder;
pub(super) mod ids;
pub(super) mod journal;
pub(super) mod keys;
mod logged_states;
pub(super) mod names;
pub(super) mod objects;
mod reader;
mod states;
pub(super) mod step;
mod version;

pub(super) use content::Content;
pub(crate) use draft::{Draft, Mended, NewVersion};
pub(super) use fault::Fault;
pub(crate) use fault::storage;
pub(crate) use histories::Notify;
pub(super) use histories::Record;
pub(crate) use logged_states::states_from_log;
pub(crate) use reader::HistoryReader;
pub(crate) use states::{State, states_between};
pub use version::Version;
pub(crate) use version::{
    Branch, BranchCommit, CommitGroup, Contribution, Details, Gap, Hashes, KeptLog, NotedChange,
    Reading, Run, SHORT_ID, SetAside, Stored, StoredNote, Tag, TextFile, Upstream, instant,
};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
