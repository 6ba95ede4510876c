//! The commits that a version brings together, and what each of them did.

use foldhash::HashMap;

use super::commits::{Number, Touch};
use super::content::Revision;
use super::excerpt::{self, EditedFile};
use super::lineage::Lineage;
use crate::error::{Error, Result};
use crate::forge;
use crate::formats::Source;
use crate::ingest::catalog::is_catalog;
use crate::ingest::{FromGit, Metadata};
use crate::limits::Limits;
use crate::store::{Branch, BranchCommit, Contribution};

/// The files of this many commits are loaded at a time.
const COMMITS_AT_A_TIME: usize = 8;

/// A commit that is no merge, with what it does to the ontology's files.
struct Candidate<'a> {
    number: Number,
    touches: Vec<&'a Touch>,
}

impl Lineage<'_> {
    /// What is said of a revision, when it follows the version that `since` is. `imports` are the
    /// other files that it is made of, named by their paths from its own.
    pub(crate) fn metadata(
        &self,
        since: Option<&Revision>,
        revision: &Revision,
        imports: &[Source],
        limits: &Limits,
    ) -> Result<Metadata> {
        let label = Some(revision.label.clone());
        let from_git = FromGit { has_followed_imports: self.has_imports, ..FromGit::default() };
        let commit = Some(revision.commit.clone());
        let named = Metadata { label, commit, from_git, ..Metadata::default() };
        let Some(number) = self.commits.find(&revision.commit) else { return Ok(named) };
        let branch = match since.and_then(|since| Some((self.commits.find(&since.commit)?, since)))
        {
            Some((start, since)) => {
                let imports = imports.iter().filter(|file| !is_catalog(&file.name));
                let imports: Vec<_> =
                    imports.filter_map(|one| revision.import(&one.name)).collect();
                let files = [since, revision].into_iter().chain(&imports);
                self.branch(start, number, &Vec::from_iter(files.map(|file| &*file.path)), limits)?
            }
            None => Branch::default(),
        };
        let commit = &self.commits[number];
        Ok(Metadata {
            date: commit.date.clone(),
            author: Some(commit.author.clone()),
            comment: Some(commit.message.clone()),
            from_git: FromGit { co_authors: commit.co_authors.clone(), branch, ..named.from_git },
            ..named
        })
    }

    /// The commits in `since..until` that touch the ontology, whose file was at the first of these
    /// paths and is at the second. The others are its imports.
    fn branch(
        &self,
        since: Number,
        until: Number,
        paths: &[&str],
        limits: &Limits,
    ) -> Result<Branch> {
        let range = self.commits.between(since, until);
        let candidates: Vec<Candidate<'_>> = (range.iter())
            .filter(|&&number| self.commits[number].parents.len() < 2)
            .map(|&number| Candidate { number, touches: self.touches_of(number, paths) })
            .filter(|candidate| !candidate.touches.is_empty())
            .collect();
        let contributions = match &candidates[..] {
            [] => return Ok(Branch::default()),
            [only] if only.number == until => return Ok(Branch::default()),
            [only] if self.is_of_tags || only.touches == self.touches_of(until, paths) => {
                vec![Contribution::Everything]
            }
            // Reading every commit between two tags would take as long as a history of commits.
            all if self.is_of_tags => vec![Contribution::Unknown; all.len()],
            all => {
                let groups = all.chunks(COMMITS_AT_A_TIME);
                let read = groups.map(|group| self.contributions(group, &paths[..2], limits));
                read.collect::<Result<Vec<_>>>()?.concat()
            }
        };
        let merges = self.inner_merges(&range, until);
        let describe = |candidate: &Candidate<'_>| {
            let commit = &self.commits[candidate.number];
            BranchCommit {
                id: commit.id.clone(),
                authors: commit.authors(),
                date: commit.date.clone(),
                message: commit.message.clone(),
                merge_message: merges.get(&candidate.number).map(|&message| message.to_owned()),
            }
        };
        Ok(Branch { commits: candidates.iter().map(describe).collect(), contributions })
    }

    /// The message of the first pull request that merged each commit of a range, leaving aside the
    /// version's `own` commit.
    fn inner_merges(&self, range: &[Number], own: Number) -> HashMap<Number, &str> {
        let mut found = HashMap::default();
        for &number in range.iter().filter(|&&number| number != own) {
            let merge = &self.commits[number];
            if let [base, _, ..] = merge.parents[..]
                && forge::names_pull_request(&merge.message)
            {
                for merged in self.commits.between(base, number) {
                    found.entry(merged).or_insert(merge.message.as_str());
                }
            }
        }
        found
    }

    fn contributions(
        &self,
        group: &[Candidate<'_>],
        own: &[&str],
        limits: &Limits,
    ) -> Result<Vec<Contribution>> {
        // One commit's result is usually the next one's start, so each content is loaded once.
        let mut wanted: HashMap<&String, Revision> = HashMap::default();
        for Candidate { number, touches } in group {
            let parent = self.commits[*number].parents.first();
            for Touch { path, old, new, .. } in touches {
                let is_import = self.has_imports && !own.contains(&path.as_str());
                let file = |commit: &Number| Revision {
                    is_import,
                    ..Revision::of_commit(&self.commits[*commit].id, path)
                };
                wanted.extend(old.as_ref().zip(parent.map(file)));
                wanted.extend(new.as_ref().zip(Some(file(number))));
            }
        }
        let (ids, files): (Vec<&String>, Vec<Revision>) = wanted.into_iter().unzip();
        let contents: HashMap<&String, Vec<u8>> = match self.repository.read_files(&files) {
            Ok(contents) => ids.into_iter().zip(contents).collect(),
            // One of them is no file, but a submodule or a broken link, or it is lost.
            Err(Error::Input(_)) => return Ok(vec![Contribution::Unknown; group.len()]),
            Err(error) => return Err(error),
        };
        let content = |id: &Option<String>| contents.get(id.as_ref()?).map(Vec::as_slice);
        let contribution =
            |candidate: &Candidate<'_>| {
                let edited = candidate.touches.iter().map(|Touch { path, old, new, .. }| {
                    EditedFile { path, old: content(old), new: content(new) }
                });
                excerpt::contribution(&Vec::from_iter(edited), limits)
            };
        Ok(group.iter().map(contribution).collect())
    }
}
