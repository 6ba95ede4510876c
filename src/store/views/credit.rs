//! Who made a stored change, where it was discussed, and which release first had it.

use super::versions::VersionView;
use crate::change::{Change, Credit};
use crate::store::record::{BranchCommit, HistoryReader};
use crate::{forge, prose};

/// Fills in all that a change takes from its version, or from the commit that made it.
pub(super) fn add_credit(history: &HistoryReader<'_>, change: &mut Change) {
    let stored = &history.stored()[change.place.version];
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
    let forge = VersionView(history).upstream().and_then(|upstream| upstream.forge.as_ref());
    change.links = forge::links(commit, &messages, forge);
    change.release = VersionView(history).release_of(commit).map(str::to_owned);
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
