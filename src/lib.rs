//! `git log` and `git blame` for the terms of an ontology.
//!
//! A [`Document`] is one version, read from any syntax. A [`Diff`] of two finds high-level
//! [`Change`]s, and needs no store. A [`Store`] keeps them as a [`History`], which answers when,
//! how and why a term came to be, and what became of it.
//!
//! ```
//! use ontotrace::{Document, IngestOptions, Metadata, Scope, Store, Window};
//!
//! let store = Store::in_memory()?;
//! for version in ["1.1.0", "2.0.0"] {
//!     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
//!     store.ingest("music", vec![(document, Metadata::default())], &IngestOptions::default())?;
//! }
//! let why = store.history("music")?.why("Fiddle", Scope::About, &Window::default())?;
//! assert_eq!(why.path.changes[0].summary, "Renamed class Violin to Fiddle");
//! # Ok::<(), ontotrace::Error>(())
//! ```

#![warn(unreachable_pub)]

mod change;
mod changelog;
mod check;
pub mod cli;
mod detect;
mod diagram;
mod downstream;
mod error;
mod forge;
mod formats;
mod graph;
mod ingest;
mod limits;
mod logic;
mod model;
mod prose;
mod provenance;
mod report;
mod server;
mod service;
mod sparql;
mod store;

pub use change::{
    ArgumentValue, Arguments, Change, Credit, Inferences, InferredChange, InferredKind, Language,
    Link, LinkKind, Note, Origin, Reason, ReasonKind, Severity, Suggestion, Summary,
};
pub use changelog::{Hints, Log};
pub use check::{Bump, Level, Policy, Preset, Rule, Verdict, Violation};
#[doc(hidden)]
pub use detect::Tuning;
pub use detect::{Diff, DiffOptions};
pub use downstream::{Affected, Happened, Impact, Left, Migration, Obstacle, Scheduled};
pub use error::{Error, Problem, Result};
pub use formats::{Document, ExportFormat, Source};
pub use graph::Graph;
pub use ingest::{
    ChangeOutline, Correction, Edited, FollowOptions, IngestOptions, Ingested, IngestedVersion,
    Metadata, RedetectOptions, Redetected, RedetectedStep,
};
pub use limits::Limits;
pub use logic::Taxonomy;
pub use model::Role;
pub use provenance::{
    Blame, Blamed, ChangeQuery, Changes, CheckOptions, Cycle, Dates, Edge, Fate, FateStatus,
    Ground, Hit, HitStatus, How, InferredParent, InferredSpan, Lifetime, Path, Scope, Span,
    Statistics, StepStatistics, TermCount, TermDates, Under, When, WhenStatus, Why, Window,
};
pub use store::{History, Store, Verified, Version};
