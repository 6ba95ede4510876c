//! The versions of a history: finding one by its label, a tag, a commit or a date, and what is known
//! of it besides its changes.

use std::collections::BTreeSet;

use chrono::{DateTime, NaiveDate};

use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::{Modules, Prefixes};
use crate::store::record::format::details::{DetailsRecord, LogRecord};
use crate::store::record::{
    Branch, CommitGroup, Details, HistoryReader, KeptLog, SHORT_ID, Stored, Upstream, instant,
};

/// An error lists at most this many labels of versions.
const LISTED_LABELS: usize = 12;
/// The fewest digits that stand for a git commit.
const COMMIT_DIGITS: usize = 7;

/// The versions of one history.
#[derive(Clone, Copy)]
pub(crate) struct VersionView<'r>(pub(in crate::store) &'r HistoryReader<'r>);

impl<'r> VersionView<'r> {
    /// The position of the version with this label. Failing that, the version that stood at this
    /// tag, at this commit or on this date.
    pub(crate) fn place(self, name: &str) -> Result<Place> {
        let labelled =
            self.0.stored().iter().position(|stored| stored.version.label == name).map(Place::new);
        let found = labelled.or_else(|| self.at_tag(name)).or_else(|| self.at_commit(name));
        found.or_else(|| self.at_date(name)).ok_or_else(|| self.no_version(name))
    }

    /// The position of a version that bounds a range. If it was read again, the range takes that
    /// reading, so that what a reader's correction caused is not counted among what follows it.
    pub(crate) fn bound(self, name: &str) -> Result<Place> {
        let place = self.place(name)?;
        let later = self.0.stored()[place.index() + 1..].iter();
        Ok(place + later.take_while(|stored| stored.is_rereading()).count())
    }

    /// Whether this is a date, and no version is as early.
    pub(crate) fn starts_after(self, date: &str) -> bool {
        let mut dates = self.0.stored().iter().filter_map(|stored| is_after(stored, date));
        dates.next() == Some(true)
    }

    /// Each tag of its repository, with the position of the version that stood at it.
    pub(crate) fn tags(self) -> impl Iterator<Item = (&'r str, Place)> {
        let tags = self.upstream().into_iter().flat_map(|upstream| &upstream.tags);
        tags.filter_map(move |tag| Some((tag.name.as_str(), self.of_commit(&tag.version)?)))
    }

    /// In a history from git, the tag that a version is, or else the first that it stood at.
    pub(crate) fn release_at(self, place: Place) -> Option<&'r str> {
        let version = &self.0.stored().get(place.index())?.version;
        let commit = version.commit.as_ref()?;
        if !commit.starts_with(&version.label) {
            return Some(&version.label);
        }
        let tag = self.upstream()?.tags.iter().find(|tag| commit.starts_with(&tag.version))?;
        Some(&tag.name)
    }

    fn at_tag(self, name: &str) -> Option<Place> {
        let tag = self.upstream()?.tags.iter().find(|tag| tag.name == name)?;
        self.of_commit(&tag.version)
    }

    fn of_commit(self, id: &str) -> Option<Place> {
        let has_id = |stored: &Stored| {
            stored.version.commit.as_ref().is_some_and(|commit| commit.starts_with(id))
        };
        self.0.stored().iter().position(has_id).map(Place::new)
    }

    /// A commit that is no version stands for the version that merged it, or else the last before
    /// it.
    fn at_commit(self, id: &str) -> Option<Place> {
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
    fn at_date(self, date: &str) -> Option<Place> {
        let dated =
            self.0.stored().iter().filter_map(|one| Some((one.place, is_after(one, date)?)));
        dated.take_while(|(_, is_later)| !is_later).last().map(|(place, _)| place)
    }

    /// The prefixes of every version, the latest first.
    pub(crate) fn prefixes(self) -> Vec<&'r Prefixes> {
        let mut all: Vec<&Prefixes> =
            self.0.stored().iter().rev().map(|stored| &stored.prefixes).collect();
        all.dedup();
        all
    }

    pub(crate) fn details(self, place: Place) -> Result<Details> {
        let record: Option<DetailsRecord> = self.0.read_json(place, |hashes| &hashes.details)?;
        Ok(record.unwrap_or_default().into())
    }

    /// The log that the step to a version came with.
    pub(crate) fn kept_log(self, place: Place) -> Result<Option<KeptLog>> {
        Ok(self.0.read_json::<LogRecord>(place, |hashes| &hashes.log)?.map(Into::into))
    }

    /// The modules of all its versions.
    pub(crate) fn module_names(self) -> Result<BTreeSet<String>> {
        let mut seen = BTreeSet::new();
        let mut names = BTreeSet::new();
        for stored in self.0.stored().iter().filter(|stored| seen.insert(&stored.objects.modules)) {
            let modules: Option<Modules> =
                self.0.read_json(stored.place, |hashes| &hashes.modules)?;
            names.extend(modules.into_iter().flat_map(|modules| modules.names));
        }
        Ok(names)
    }

    pub(crate) fn upstream(self) -> Option<&'r Upstream> {
        self.0.content.journal.upstream.as_ref()
    }

    /// The commits that a version brings together, with what each of them did.
    pub(crate) fn branch(self, place: Place) -> Result<Branch> {
        let contributions = self.0.read_json(place, |hashes| &hashes.contributions)?;
        let commits = self.0.stored()[place].branch.clone();
        Ok(Branch { commits, contributions: contributions.unwrap_or_default() })
    }

    /// The earliest tag that includes a commit.
    pub(crate) fn release_of(self, commit: &str) -> Option<&'r str> {
        self.group_of(commit)?.release.as_deref()
    }

    fn group_of(self, commit: &str) -> Option<&'r CommitGroup> {
        let groups = &self.upstream()?.commits;
        let index = self.0.content.groups.get_or_init(|| {
            let numbered = groups.iter().enumerate();
            numbered
                .flat_map(|(at, group)| group.ids.iter().map(move |id| (id.clone(), at)))
                .collect()
        });
        groups.get(*index.get(commit.get(..SHORT_ID)?)?)
    }

    /// The names of everyone who may be credited with a change.
    pub(crate) fn authors(self) -> impl Iterator<Item = &'r String> {
        self.0.stored().iter().flat_map(|stored| {
            let on_branch = stored.branch.iter().flat_map(|commit| &commit.authors);
            stored.version.author.iter().chain(&stored.version.co_authors).chain(on_branch)
        })
    }

    fn no_version(self, name: &str) -> Error {
        let versions = self.0.stored();
        if self.starts_after(name) {
            let first = versions.iter().find_map(|stored| stored.version.date.as_deref());
            let (history, first) = (self.0.name(), first.unwrap_or_default());
            let cause = format!("{history} has no version as early as {name}");
            return Error::NotFound(format!("{cause}; it starts on {first:.10}"));
        }
        let first = versions.len().saturating_sub(LISTED_LABELS);
        let labels: Vec<&str> =
            versions[first..].iter().map(|stored| &*stored.version.label).collect();
        let which = if first > 0 { "the latest are" } else { "it has" };
        Error::NotFound(format!(
            "{} has no version \"{name}\"; {which} {}",
            self.0.name(),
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
