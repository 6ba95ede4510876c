//! When, how and why a term came to be, and what became of it.

mod activity;
mod blame;
mod counterpart;
mod dates;
mod fate;
mod filter;
mod lifetime;
mod listing;
mod namer;
mod net;
mod origins;
mod past;
mod path;
mod resolve;
mod search;
mod statistics;
mod timeline;
mod under;
mod walk;
mod when;
mod why;

use crate::change::{Change, ChangeType, Place};
use crate::error::{Error, Result};
use crate::store::History;
pub(crate) use activity::{Period, Share};
pub use blame::{Blame, Blamed};
pub use dates::{Dates, TermDates};
pub(crate) use fate::Fates;
pub use fate::{Fate, FateStatus};
pub use filter::ChangeQuery;
pub(crate) use filter::Filter;
pub(crate) use lifetime::Life;
pub use lifetime::Lifetime;
pub use listing::Changes;
pub(crate) use namer::Namer;
pub use past::CheckOptions;
pub use path::{Cycle, Edge, Path};
pub(crate) use path::{Lane, moment};
pub(crate) use resolve::Resolved;
pub use search::{Hit, HitStatus};
pub use statistics::{Statistics, StepStatistics, TermCount};
pub use under::{Ground, InferredParent, InferredSpan, Under};
pub use when::{How, Span, When, WhenStatus};
pub use why::{Scope, Why};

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

impl Window {
    /// All of a history.
    pub(crate) fn whole(languages: &[String]) -> Self {
        Self { languages: languages.to_vec(), ..Self::default() }
    }
}

/// Whether a change replaces a property by its inverse.
pub(crate) fn is_inversion(change: &Change) -> bool {
    change.is(ChangeType::Invert_Property)
}

impl History<'_> {
    /// The indexes of the first and the last version in a window.
    pub(crate) fn places(&self, window: &Window) -> Result<(Place, Place)> {
        let from = match window.from.as_deref().map(|name| (name, self.version_view().bound(name)))
        {
            Some((date, Err(_))) if self.version_view().starts_after(date) => Place::FIRST,
            Some((_, found)) => found?,
            None => Place::FIRST,
        };
        let to =
            window.to.as_deref().map_or(Ok(self.last()), |name| self.version_view().bound(name))?;
        if from > to {
            return Err(Error::input(format!(
                "version {} comes after {}; exchange from and to",
                self.label(from),
                self.label(to)
            )));
        }
        Ok((from, to))
    }

    /// Writes the summaries of changes again with labels in other languages. Those in the store are
    /// in English.
    pub(crate) fn translate(&self, changes: &mut [Change], languages: &[String]) {
        if languages.first().is_some_and(|first| first.split('-').next() != Some("en")) {
            let namer = Namer::new(self, languages);
            changes.iter_mut().for_each(|change| {
                let version = change.place.version;
                change.reword(&|iri| namer.label_at(iri, version));
            });
        }
    }
}
