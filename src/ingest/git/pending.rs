//! Which versions of a repository a history still lacks, and where they go.

use super::commits::Number;
use super::content::Revision;
use super::lineage::Lineage;
use super::repository::UNSHALLOW;
use crate::error::{Error, Problem, Result};
use crate::store::Version;

/// Consecutive revisions that a history lacks.
pub(crate) struct Run {
    /// The revision before them, which is stored.
    pub(crate) since: Option<Revision>,
    /// If that is the history's last version from git, and so is to be read again, its hash.
    pub(crate) reread: Option<String>,
    pub(crate) revisions: Vec<Revision>,
    /// The label of the stored version that they go before, unless they go at the end.
    pub(crate) before: Option<String>,
}

/// How a history stands to the branch that is checked out.
pub(crate) enum Standing {
    /// The branch includes all its versions.
    Included,
    /// It goes on past the head, as it does when an old commit is checked out.
    Ahead,
    /// The branch includes only this many of its versions.
    Diverged(usize),
}

impl Lineage<'_> {
    pub(super) fn number_of(&self, version: &Version) -> Option<Number> {
        self.commits.find(version.commit.as_deref()?)
    }

    pub(super) fn is_on_branch(&self, version: &Version) -> bool {
        let head_and_own = self.commits.line.last().zip(self.number_of(version));
        head_and_own.is_some_and(|(&head, own)| self.commits.includes(head, own))
    }

    pub(crate) fn standing(&self, stored: &[Version]) -> Standing {
        let Some(last) = stored.iter().rfind(|version| version.commit.is_some()) else {
            return Standing::Included;
        };
        if self.is_on_branch(last) {
            return Standing::Included;
        }
        let latest = self.revisions.last().map(|revision| &revision.commit);
        let last = last.commit.as_deref().unwrap_or_default();
        let is_past_head =
            || self.repository.text(&["merge-base", "--is-ancestor", "HEAD", last]).is_ok();
        if stored.iter().any(|version| version.commit.as_ref() == latest) || is_past_head() {
            return Standing::Ahead;
        }
        let shared = stored.iter().rposition(|version| self.is_on_branch(version));
        Standing::Diverged(shared.map_or(0, |last| last + 1))
    }

    /// What a history with these versions lacks, and any warnings.
    pub(crate) fn pending(&self, stored: &[Version]) -> Result<(Vec<Run>, Vec<Problem>)> {
        let Some(last) = stored.iter().rfind(|version| version.commit.is_some()) else {
            let revisions = self.revisions.clone();
            return Ok((
                vec![Run { since: None, reread: None, revisions, before: None }],
                self.warnings.clone(),
            ));
        };
        let start = self.first_after(last).ok_or_else(|| self.off_branch(last))?;
        let (earlier, later) = self.revisions.split_at(start);
        let mut runs = if self.is_of_tags { late_tags(earlier, stored) } else { Vec::new() };
        if let Some(first) = later.first() {
            let commit = last.commit.clone().unwrap_or_default();
            let own = earlier.last().filter(|revision| revision.commit == commit);
            let since = Revision::of_commit(&commit, &own.unwrap_or(first).path);
            let since = Some(Revision { label: last.label.clone(), ..since });
            runs.push(Run {
                since,
                reread: own.and(stored.last()).map(|last| last.hash.clone().unwrap_or_default()),
                revisions: later.to_vec(),
                before: None,
            });
        }
        // The warnings were given when the earlier revisions were stored.
        Ok((runs, if start == 0 { self.warnings.clone() } else { Vec::new() }))
    }

    /// The index of the first revision after a stored version. None if that is not on this branch.
    fn first_after(&self, version: &Version) -> Option<usize> {
        let is_at = |revision: &Revision| Some(&revision.commit) == version.commit.as_ref();
        let is_itself = |revision: &Revision| is_at(revision) && revision.label == version.label;
        let done = self.revisions.iter().position(is_itself);
        if let Some(done) = done.or_else(|| self.revisions.iter().rposition(is_at)) {
            return Some(done + 1);
        }
        // A history of tags may go on with commits, and the reverse.
        let own = self.number_of(version).filter(|_| self.is_on_branch(version))?;
        let numbers = self.revisions.iter().filter_map(|one| self.commits.find(&one.commit));
        let later = numbers.rev().take_while(|&number| self.commits.includes(number, own));
        Some(self.revisions.len() - later.count())
    }

    fn off_branch(&self, last: &Version) -> Error {
        let commit = last.commit.as_deref().unwrap_or_default();
        let cause = if self.repository.is_shallow() {
            format!("this shallow clone does not have; {UNSHALLOW}")
        } else {
            "is not on this branch: it has been rewritten, or is another one. Take the versions \
             since out with `ontotrace drop`, or ingest under a new name"
                .to_owned()
        };
        Error::Conflict(format!("the history ends at commit {commit:.10}, which {cause}"))
    }
}

/// The tags that were put on earlier commits after later tags were stored.
fn late_tags(tags: &[Revision], stored: &[Version]) -> Vec<Run> {
    let (mut runs, mut since, mut missing) = (Vec::new(), None, Vec::new());
    for tag in tags {
        if stored.iter().all(|version| version.label != tag.label) {
            missing.push(tag.clone());
            continue;
        }
        let since = since.replace(tag.clone());
        if !missing.is_empty() {
            let (revisions, before) = (std::mem::take(&mut missing), Some(tag.label.clone()));
            runs.push(Run { since, reread: None, revisions, before });
        }
    }
    runs
}
