//! When, how and why a term came to be, and what became of it.

mod blame;
mod counterpart;
mod fate;
mod listing;
mod overview;
mod path;
mod resolve;
mod when;
mod why;

pub use blame::{Blame, Blamed};
pub use fate::{Fate, FateStatus};
pub(crate) use listing::Filter;
pub use listing::{ChangeQuery, Changes};
pub use overview::{Dates, Hit, Statistics, StepStatistics, TermCount, TermDates};
pub use path::{Cycle, Edge, Path};
pub(crate) use path::{Lane, moment};
pub(crate) use resolve::{Namer, Resolved};
pub use when::{How, Span, When, WhenStatus};
pub use why::{Scope, Why};

use std::ops::RangeInclusive;

use crate::change::Change;
use crate::error::{Error, Result};
use crate::store::History;

/// What narrows a question, and the language of its answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Window {
    /// The version to start from, which is then the baseline. The default is the first.
    pub from: Option<String>,
    /// The version to stop at. The default is the latest.
    pub to: Option<String>,
    /// Language tags for labels, the most wanted first.
    pub languages: Vec<String>,
}

impl History<'_> {
    /// The places of the versions in a window. Its steps are those that lead to all but the first.
    pub(crate) fn places(&self, window: &Window) -> Result<RangeInclusive<usize>> {
        let [from, to] =
            [&window.from, &window.to].map(|label| label.as_deref().map(|label| self.place(label)).transpose());
        let (from, to) = (from?.unwrap_or(0), to?.unwrap_or(self.last()));
        if from > to {
            return Err(Error::input(format!(
                "version {} comes after {}; exchange from and to",
                self.label(from),
                self.label(to)
            )));
        }
        Ok(from..=to)
    }

    /// Words changes again, if other languages than the stored ones are wanted.
    pub(crate) fn translate(&self, changes: &mut [Change], languages: &[String]) {
        if languages.first().is_some_and(|first| first.split('-').next() != Some("en")) {
            let namer = Namer::new(self, languages);
            changes.iter_mut().for_each(|change| {
                let version = change.place.0;
                crate::detect::reword(change, &|iri| namer.label_at(iri, version));
            });
        }
    }
}
