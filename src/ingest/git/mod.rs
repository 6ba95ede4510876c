//! The versions of a file or a folder in a git repository, by way of the `git` program.
//!
//! [`Lineage`] reads all commits once, and finds those that are versions. From that it works out
//! what a history still lacks, which commits each version brings together, and the releases.
//!
//! A failure of git is an [`Error::Storage`](crate::Error::Storage). So a caller can tell it from a
//! file that does not parse, which no second try would mend.

mod branch;
mod commits;
mod content;
mod excerpt;
mod lineage;
mod objects;
mod pending;
mod releases;
mod remote;
mod renames;
mod repository;

pub(crate) use content::{Content, Revision};
pub(crate) use lineage::{Lineage, Tracked};
pub(crate) use pending::{Run, Standing};
pub(crate) use repository::Repository;
