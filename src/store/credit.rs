//! Who made a stored change, where it was discussed, and which release first had it.

use foldhash::HashMap;

use super::{Branch, BranchCommit, CommitGroup, History, SHORT_ID, Upstream, messages};
use crate::change::{Change, Credit};
use crate::error::Result;
use crate::prose;

/// The index of each commit's group in an [`Upstream`], by its short id.
pub(super) type GroupIndex = HashMap<String, usize>;

impl History<'_> {
    pub(crate) fn upstream(&self) -> Option<&Upstream> {
        self.content.journal.upstream.as_ref()
    }

    /// The commits that a version brings together, with what each of them did.
    pub(crate) fn branch(&self, place: usize) -> Result<Branch> {
        let contributions = self.read_json(place, |hashes| &hashes.contributions)?;
        let commits = self.stored()[place].branch.clone();
        Ok(Branch { commits, contributions: contributions.unwrap_or_default() })
    }

    /// The earliest tag that includes a commit.
    pub(crate) fn release_of(&self, commit: &str) -> Option<&str> {
        self.group_of(commit)?.release.as_deref()
    }

    fn group_of(&self, commit: &str) -> Option<&CommitGroup> {
        let groups = &self.upstream()?.commits;
        let index = self.content.groups.get_or_init(|| {
            let numbered = groups.iter().enumerate();
            numbered
                .flat_map(|(at, group)| group.ids.iter().map(move |id| (id.clone(), at)))
                .collect()
        });
        groups.get(*index.get(commit.get(..SHORT_ID)?)?)
    }

    /// The names of everyone who may be credited with a change.
    pub(crate) fn authors(&self) -> impl Iterator<Item = &String> {
        self.stored().iter().flat_map(|stored| {
            let on_branch = stored.branch.iter().flat_map(|commit| &commit.authors);
            stored.version.author.iter().chain(&stored.version.co_authors).chain(on_branch)
        })
    }

    /// Fills in all that a change takes from its version, or from the commit that made it.
    pub(super) fn add_credit(&self, change: &mut Change) {
        let stored = &self.stored()[change.place.version];
        let version = &stored.version;
        change.author = version.author.clone();
        change.date = version.date.clone();
        change.comment = version.comment.clone();
        change.commit = version.commit.clone();
        if version.commit.is_none() {
            return;
        }
        let mut makers: Vec<&BranchCommit> =
            change.made_by.iter().filter_map(|&index| stored.branch.get(index)).collect();
        if let [commit] = makers[..] {
            change.credited_to = Some(Credit::Commit);
            change.authors = commit.authors.clone();
            change.author = commit.authors.first().cloned();
            change.date = commit.date.clone();
            change.comment = Some(commit.message.clone());
            change.commit = Some(commit.id.clone());
        } else if stored.branch.is_empty() {
            change.authors = version.author.iter().chain(&version.co_authors).cloned().collect();
        } else {
            if makers.is_empty() {
                makers.extend(&stored.branch);
            }
            change.credited_to = Some(Credit::Branch);
            change.authors = distinct_authors(&makers);
            change.author = Some(prose::list(change.authors.clone()));
        }

        // A pull request that was merged within the branch is nearer to the change than the
        // version's own.
        let inner_merge = makers.first().and_then(|first| first.merge_message.as_deref());
        let is_shared = makers.iter().all(|one| one.merge_message.as_deref() == inner_merge);
        let merge = inner_merge.filter(|_| is_shared).or(version.comment.as_deref());
        let messages: Vec<&str> = merge.into_iter().chain(change.comment.as_deref()).collect();
        let commit = change.commit.as_deref().unwrap_or_default();
        let forge = self.upstream().and_then(|upstream| upstream.forge.as_ref());
        change.links = messages::links(commit, &messages, forge);
        change.release = self.release_of(commit).map(str::to_owned);
    }
}

fn distinct_authors(commits: &[&BranchCommit]) -> Vec<String> {
    let mut authors = Vec::new();
    for author in commits.iter().flat_map(|commit| &commit.authors) {
        if !authors.contains(author) {
            authors.push(author.clone());
        }
    }
    authors
}
