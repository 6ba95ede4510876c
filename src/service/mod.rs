//! What the CLI and the API both offer, apart from the terminal and from HTTP.
//!
//! A request is a value that both can make, and a reply is its finished bytes. So the two cannot
//! disagree, and a command gives the same output whether it opens the store itself or goes through
//! a server.

mod compare;
pub(crate) mod demo;
mod edits;
mod histories;
mod limits;
mod locate;
pub(crate) mod message;
mod outcomes;
mod parameters;
pub(crate) mod questions;
mod redetect;
mod reply;
mod request;
mod requests;
mod sparql;
mod types;
mod validate;

pub(crate) use compare::{Comparison, ConventionOptions, DiffReport, Occasion};
pub(crate) use histories::{Histories, Hits, Verification, histories};
pub(crate) use limits::{LimitFlags, QueryLimitFlags};
pub(crate) use outcomes::ingested_text;
pub(crate) use parameters::{
    ChangeId, FeedTopic, MigrateOptions, OutputOptions, SearchText, Selection, StepOptions,
    TermLimit, TermName, VersionRange, WithInferred,
};
pub(crate) use reply::{Body, Reply};
pub(crate) use request::{Command, Context, EditRequest, Method, Question, Route, Target};
pub(crate) use requests::{Registry, register_all};
pub(crate) use sparql::SparqlParameters;
pub(crate) use types::types;
pub(crate) use validate::{Validation, validate};

pub(crate) use crate::ingest::OnProgress;
pub(crate) use crate::ingest::upload::{Upload, UploadedVersion};
