//! The class hierarchy that follows from a version in OWL 2 EL, and why.
//!
//! A [`Fragment`] is the part of a version that is in EL, statement by statement. A [`Classifier`]
//! runs the same saturation on it that the prover uses, which on EL finds all that follows.
//! [`Locality`] tells which statements can bear on which classes, so that a question about a few
//! classes needs only a few statements. To explain a result, [`trace`] walks back from it to the
//! statements that were used, and [`explain`] drops each one that it can do without.

mod classifier;
mod explain;
mod fragment;
mod locality;
mod taxonomy;
mod trace;

pub(crate) use classifier::Classifier;
pub(crate) use explain::{Claim, Explainer};
pub(crate) use fragment::Fragment;
pub(crate) use locality::{Locality, Module};
pub use taxonomy::Taxonomy;
