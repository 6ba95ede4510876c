//! What a work tree is compared with: the commit that its branch began at, and its file there.

use std::path::Path;

use super::content::Revision;
use super::renames::{have_the_same_terms, is_ontology, term_names};
use super::repository::{Repository, UNSHALLOW};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::ingest::folder::{is_candidate, is_doubtful};
use crate::limits::Limits;

/// The branches that work is merged into, the likeliest first. In a clone of a fork, the remote
/// that counts is called `upstream`.
const TARGETS: [&str; 8] = [
    "upstream/HEAD",
    "upstream/main",
    "upstream/master",
    "origin/HEAD",
    "origin/main",
    "origin/master",
    "main",
    "master",
];

impl Repository {
    /// The commit that the work tree shares with the default branch, and the name of that branch.
    /// If no branch is known as the default, it is the head.
    pub(crate) fn merge_base(&self) -> Result<(String, &'static str)> {
        let head = self
            .commit_id("HEAD")
            .ok_or_else(|| Error::input("there is no commit yet to compare with"))?;
        let found = TARGETS.into_iter().find_map(|name| Some((self.commit_id(name)?, name)));
        let Some((target, name)) = found else { return Ok((format!("{head:.10}"), "HEAD")) };
        // During a merge, the work tree has the commits of both sides.
        let merged = self.commit_id("MERGE_HEAD");
        let arguments = ["merge-base", &target, &head].into_iter().chain(merged.as_deref());
        let base = self.text(&Vec::from_iter(arguments)).map_err(|_| {
            let advice =
                if self.is_shallow() { format!(", or {UNSHALLOW}") } else { String::new() };
            Error::input(format!("HEAD shares no commit with {name}; give --base{advice}"))
        })?;
        Ok((format!("{:.10}", base.trim()), name))
    }

    /// The parents that the next commit will have: none for the first, and two for a merge.
    pub(crate) fn next_parents(&self) -> Vec<&'static str> {
        ["HEAD", "MERGE_HEAD"].into_iter().filter(|name| self.commit_id(name).is_some()).collect()
    }

    /// The latest commit that two others share, if they share any.
    pub(crate) fn fork_of(&self, one: &str, other: &str) -> Option<String> {
        Some(self.text(&["merge-base", one, other]).ok()?.trim().to_owned())
    }

    /// A file of the work tree as a revision has it, under whatever name. None if it is new. `path`
    /// is from the folder that the repository was opened in.
    pub(crate) fn earlier_file(
        &self,
        base: &str,
        path: &str,
        limits: &Limits,
    ) -> Result<Option<Revision>> {
        let same = self.revision(base, path)?;
        if self.has(&same.commit, &same.path)? {
            return Ok(Some(same));
        }
        let differing = |options: &[&str]| {
            let text =
                self.text(&[&["diff-index", "-z"], options, &[&same.commit, "--"]].concat())?;
            Ok::<_, Error>(Vec::from_iter(text.split_terminator('\0').map(str::to_owned)))
        };
        let renames = differing(&["-M", "-l0", "--diff-filter=R", "--name-status"])?;
        if let Some([_, old, _]) =
            renames.as_chunks().0.iter().find(|[_, _, new]| *new == same.path)
        {
            return Ok(Some(same.at(old)));
        }
        // Git sees no rename if the syntax changed, or the new name has not been added yet.
        let deleted = differing(&["--diff-filter=D", "--name-only"])?;
        let Ok(file) = Source::open(self.root().join(Path::new(&same.path))) else {
            return Ok(None);
        };
        let new = std::cell::LazyCell::new(|| term_names(file, limits));
        for old in deleted.iter().filter(|old| is_ontology(old)).map(|old| same.at(old)) {
            if have_the_same_terms(&self.term_names(&old, limits)?, &new) {
                return Ok(Some(old));
            }
        }
        Ok(None)
    }

    /// The paths from the root of the files that git tracks or would add, and that may be ontologies.
    pub(crate) fn ontology_files(&self) -> Result<Vec<String>> {
        let text = self.text(&["ls-files", "-z", "--cached", "--others", "--exclude-standard"])?;
        let files =
            text.split_terminator('\0').filter(|file| is_candidate(file) && !is_doubtful(file));
        let there = files.filter(|file| self.root().join(file).is_file()).map(str::to_owned);
        Ok(Vec::from_iter(there.collect::<std::collections::BTreeSet<_>>()))
    }

    /// The name of the branch that the remote has as its default, or else of the one checked out.
    pub(crate) fn default_branch(&self) -> Option<String> {
        let short = |name| self.text(&["symbolic-ref", "--quiet", "--short", name]).ok();
        let name = short("refs/remotes/origin/HEAD").or_else(|| short("HEAD"))?;
        Some(name.trim().trim_start_matches("origin/").to_owned())
    }
}
