//! The tags of a repository, and the version and the release that each commit belongs to.

use std::collections::BTreeMap;

use super::lineage::Lineage;
use super::remote;
use super::repository::Repository;
use crate::error::Result;
use crate::forge;
use crate::store::{CommitGroup, SHORT_ID, Tag, Upstream};

impl Repository {
    /// A hash of its head, its tags, its mailmap and its remote.
    pub(crate) fn state(&self) -> Result<String> {
        let mailmap = std::fs::read(self.root().join(".mailmap")).unwrap_or_default();
        let facts = (self.commit_id("HEAD"), self.tag_listing()?, mailmap);
        // The hash is stored, so the remote goes into it without its credentials.
        let forge = self.remote().and_then(|remote| remote::forge(&remote, true));
        Ok(format!(
            "{:016x}",
            xxhash_rust::xxh3::xxh3_64(format!("{facts:?} {forge:?}").as_bytes())
        ))
    }
}

impl Lineage<'_> {
    /// What to keep of the repository, for a history whose versions are of these commits.
    pub(crate) fn upstream(&self, versions: &[String]) -> Upstream {
        let commits = &self.commits;
        // For each commit, the latest version that it includes.
        let mut latest = vec![None; commits.numbers().count()];
        for number in versions.iter().filter_map(|id| commits.find(id)) {
            latest[number.0] = Some(number);
        }
        for number in commits.numbers() {
            let of_parents = commits[number].parents.iter().filter_map(|parent| latest[parent.0]);
            latest[number.0] = latest[number.0].or(of_parents.max());
        }

        let arrivals = commits.first_including(commits.line.iter().copied());
        let releases = commits.first_including(commits.tags.iter().map(|(_, commit)| *commit));
        let mut groups: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for number in commits.numbers() {
            // A commit on a branch belongs to the version that merged it.
            let arrival = arrivals[number.0].map_or(number, |index| commits.line[index]);
            if let Some(version) = latest[arrival.0] {
                let short_id = format!("{:.SHORT_ID$}", commits[number].id);
                groups.entry((version, releases[number.0])).or_default().push(short_id);
            }
        }

        let id = |number| format!("{:.SHORT_ID$}", commits[number].id);
        let tags = commits.tags.iter().filter_map(|(name, commit)| {
            Some(Tag { name: name.clone(), version: id(latest[commit.0]?) })
        });
        let groups = groups.into_iter().map(|((version, release), ids)| CommitGroup {
            version: id(version),
            release: release.map(|index| commits.tags[index].0.clone()),
            ids,
        });
        let has_gitlab_messages =
            commits.numbers().any(|number| forge::is_from_gitlab(&commits[number].message));
        let remote = self.repository.remote();
        Upstream {
            state: self.state.clone(),
            forge: remote.and_then(|remote| remote::forge(&remote, has_gitlab_messages)),
            tags: tags.collect(),
            commits: groups.collect(),
            ..Upstream::default()
        }
    }

    /// The author and the co-authors of each commit, by its short id.
    pub(super) fn authors(&self) -> BTreeMap<String, Vec<String>> {
        let commits = self.commits.numbers().map(|number| &self.commits[number]);
        commits.map(|commit| (format!("{:.SHORT_ID$}", commit.id), commit.authors())).collect()
    }
}
