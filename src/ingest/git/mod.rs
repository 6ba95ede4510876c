//! The versions of a file or a folder in a git repository, by way of the `git` program.
//!
//! [`Lineage`] reads all commits once, and finds those that are versions. From that it works out
//! what a history still lacks, which commits each version brings together, and the releases.
//! An [`Update`](update::Update) then reads those versions, and hands them to a [`Destination`].
//!
//! A failure of git is an [`Error::Storage`](crate::Error::Storage). So a caller can tell it from a
//! file that does not parse, which no second try would mend.

mod basis;
mod branch;
mod commits;
mod content;
mod destination;
mod excerpt;
mod follow;
mod gaps;
mod lineage;
mod objects;
mod pending;
mod reader;
mod releases;
mod remote;
mod renames;
mod repository;
mod tree;
mod update;
mod warnings;
mod work_tree;

pub(crate) use content::Revision;
pub(crate) use destination::{Destination, Known};
pub use follow::FollowOptions;
pub(crate) use lineage::Lineage;
pub(crate) use pending::Standing;
pub(crate) use repository::Repository;
pub(crate) use tree::Tree;
