//! The questions about one history. Each has its declaration, its logic and its text together.

mod changes;
mod chart;
mod downstream;
mod export;
mod feed;
mod history;
mod term;

pub(crate) use changes::{ListChanges, ShowChange};
pub(crate) use chart::{Chart, ChartKind, ChartOptions, Figures};
pub(crate) use downstream::{DependentFile, Impact, Migrate};
pub(crate) use export::Export;
pub(crate) use feed::{Feed, FeedLink};
pub(crate) use history::{
    Dates, ListVersions, Overview, Search, ShowVersion, Statistics, Verify, Versions,
};
pub(crate) use term::{Blame, Diagram, Fate, How, ManyFates, When, Why};
