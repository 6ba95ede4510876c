//! Finding a version by its label, a tag, a commit or a date.

use chrono::{DateTime, NaiveDate};

use super::{History, SHORT_ID, Stored, instant};
use crate::error::{Error, Result};

/// An error lists at most this many labels of versions.
const LISTED_LABELS: usize = 12;
/// The fewest digits that stand for a git commit.
const COMMIT_DIGITS: usize = 7;

impl History<'_> {
    /// The position of the version with this label. Failing that, the version that stood at this
    /// tag, at this commit or on this date.
    pub(crate) fn place(&self, name: &str) -> Result<usize> {
        let labelled = self.stored().iter().position(|stored| stored.version.label == name);
        let found = labelled.or_else(|| self.at_tag(name)).or_else(|| self.at_commit(name));
        found.or_else(|| self.at_date(name)).ok_or_else(|| self.no_version(name))
    }

    /// The position of a version that bounds a range. If it was read again, the range takes that
    /// reading, so that what a reader's correction caused is not counted among what follows it.
    pub(crate) fn bound(&self, name: &str) -> Result<usize> {
        let place = self.place(name)?;
        let later = self.stored()[place + 1..].iter();
        Ok(place + later.take_while(|stored| stored.is_rereading()).count())
    }

    /// Whether this is a date, and no version is as early.
    pub(crate) fn starts_after(&self, date: &str) -> bool {
        let mut dates = self.stored().iter().filter_map(|stored| is_after(stored, date));
        dates.next() == Some(true)
    }

    /// Each tag of its repository, with the position of the version that stood at it.
    pub(crate) fn tags(&self) -> impl Iterator<Item = (&str, usize)> {
        let tags = self.upstream().into_iter().flat_map(|upstream| &upstream.tags);
        tags.filter_map(|tag| Some((tag.name.as_str(), self.of_commit(&tag.version)?)))
    }

    /// In a history from git, the tag that a version is, or else the first that it stood at.
    pub(crate) fn release_at(&self, place: usize) -> Option<&str> {
        let version = &self.stored().get(place)?.version;
        let commit = version.commit.as_ref()?;
        if !commit.starts_with(&version.label) {
            return Some(&version.label);
        }
        let tag = self.upstream()?.tags.iter().find(|tag| commit.starts_with(&tag.version))?;
        Some(&tag.name)
    }

    fn at_tag(&self, name: &str) -> Option<usize> {
        let tag = self.upstream()?.tags.iter().find(|tag| tag.name == name)?;
        self.of_commit(&tag.version)
    }

    fn of_commit(&self, id: &str) -> Option<usize> {
        let has_id = |stored: &Stored| {
            stored.version.commit.as_ref().is_some_and(|commit| commit.starts_with(id))
        };
        self.stored().iter().position(has_id)
    }

    /// A commit that is no version stands for the version that merged it, or else the last before
    /// it.
    fn at_commit(&self, id: &str) -> Option<usize> {
        if id.len() < COMMIT_DIGITS {
            return None;
        }
        self.of_commit(id).or_else(|| {
            let short = id.get(..SHORT_ID).unwrap_or(id);
            let mut groups = self.upstream()?.commits.iter();
            let group = groups.find(|group| group.ids.iter().any(|id| id.starts_with(short)))?;
            self.of_commit(&group.version)
        })
    }

    /// A commit that was rebased keeps its early date. So the search ends at the first version that
    /// is later, and does not go on to look for more.
    fn at_date(&self, date: &str) -> Option<usize> {
        let dated = self.stored().iter().filter_map(|one| Some((one.place, is_after(one, date)?)));
        dated.take_while(|(_, is_later)| !is_later).last().map(|(place, _)| place)
    }

    fn no_version(&self, name: &str) -> Error {
        let versions = self.stored();
        if self.starts_after(name) {
            let first = versions.iter().find_map(|stored| stored.version.date.as_deref());
            let (history, first) = (self.name(), first.unwrap_or_default());
            let cause = format!("{history} has no version as early as {name}");
            return Error::NotFound(format!("{cause}; it starts on {first:.10}"));
        }
        let first = versions.len().saturating_sub(LISTED_LABELS);
        let labels: Vec<&str> = (first..versions.len()).map(|place| self.label(place)).collect();
        let which = if first > 0 { "the latest are" } else { "it has" };
        Error::NotFound(format!(
            "{} has no version \"{name}\"; {which} {}",
            self.name(),
            labels.join(", ")
        ))
    }
}

/// Whether a version is later than a day or an instant. None unless both are dates.
fn is_after(stored: &Stored, date: &str) -> Option<bool> {
    let own = DateTime::parse_from_rfc3339(&instant(stored.version.date.as_deref()?)).ok()?;
    match NaiveDate::parse_from_str(date, "%Y-%m-%d") {
        // Without its full length, a version such as 1-2-3 would pass for a day.
        Ok(day) => (date.len() == "2024-03-31".len()).then(|| own.date_naive() > day),
        Err(_) => Some(own > DateTime::parse_from_rfc3339(date).ok()?),
    }
}
