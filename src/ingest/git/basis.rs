//! What all the versions of a history rest on, and whether it has to be made again.
//!
//! New commits only add to a history. But when a shallow clone is given its past, or imports come
//! to be followed, the versions that are stored are not those that would be read today.

use super::content::Revision;
use super::lineage::Lineage;
use super::reader::{Imports, RevisionReader};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::ingest::imports::may_import;
use crate::ingest::rereading;
use crate::limits::Limits;
use crate::store::Version;

/// The facts of a repository and of the options that bear on every version.
#[derive(PartialEq, Eq)]
pub(super) struct Basis {
    /// A hash of the commits at which a shallow clone is cut.
    cut: String,
    has_imports: bool,
    /// A hash of the predicates for replacements, if the options give them for the whole history.
    conventions: String,
}

/// Nothing has the empty hash.
fn hash(bytes: &[u8]) -> String {
    if bytes.is_empty() {
        String::new()
    } else {
        format!("{:08x}", xxhash_rust::xxh3::xxh3_64(bytes) as u32)
    }
}

impl Basis {
    pub(super) fn new(cut: &[u8], has_imports: bool, conventions: &[String]) -> Self {
        Self { cut: hash(cut), has_imports, conventions: hash(conventions.join(" ").as_bytes()) }
    }

    /// None for a history that an earlier release stored.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let [cut, imports, conventions] = text.split('-').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            cut: cut.into(),
            has_imports: imports == "imports",
            conventions: conventions.into(),
        })
    }

    /// Whether the `stored` versions, which rest on the `old` basis, differ from those that would be
    /// read on this one. If `is_kept_for_file`, the history follows the options in everything.
    pub(super) fn outdates(
        &self,
        old: Option<Self>,
        is_kept_for_file: bool,
        stored: &[Version],
        (lineage, limits): (&Lineage<'_>, &Limits),
    ) -> Result<bool> {
        if old.as_ref() == Some(self) || !lineage.can_make_again(stored) {
            return Ok(false);
        }
        // Earlier releases never followed imports for `--file`. For `ingest`, nothing says.
        let had_imports =
            old.as_ref().map_or(self.has_imports && !is_kept_for_file, |old| old.has_imports);
        let imports_differ =
            self.has_imports != had_imports && (self.has_imports || is_kept_for_file);
        let conventions = old.as_ref().map_or("", |old| &old.conventions);
        let may_start_earlier = old.as_ref().is_none_or(|old| old.cut != self.cut);
        Ok(is_kept_for_file && conventions != self.conventions
            || may_start_earlier && lineage.has_version_before(stored, limits)?
            || imports_differ && lineage.has_local_imports(limits)?)
    }
}

impl std::fmt::Display for Basis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let files = if self.has_imports { "imports" } else { "alone" };
        write!(f, "{}-{files}-{}", self.cut, self.conventions)
    }
}

impl Lineage<'_> {
    /// Whether the repository has all that some versions were made from, so that none is lost.
    fn can_make_again(&self, stored: &[Version]) -> bool {
        let is_ours = |version: &Version| match &version.commit {
            Some(_) if self.is_of_tags => {
                self.revisions.iter().any(|tag| tag.label == version.label)
            }
            Some(commit) => commit.starts_with(&version.label) && self.number_of(version).is_some(),
            None => version.label.contains(rereading::MARK),
        };
        let last = stored.iter().rfind(|version| version.commit.is_some());
        stored.iter().all(is_ours)
            && last.is_some_and(|last| self.is_of_tags || self.is_on_branch(last))
    }

    /// Whether a commit before the first stored one has a file that can be read. Earlier tags need
    /// no such search, since they are put in their places one by one.
    pub(super) fn has_version_before(&self, stored: &[Version], limits: &Limits) -> Result<bool> {
        let first =
            stored.first().and_then(|first| self.number_of(first)).filter(|_| !self.is_of_tags);
        let is_earlier = |revision: &&Revision| self.commits.find(&revision.commit) < first;
        let mut reader = RevisionReader::new(self.repository, Imports::None, limits);
        for revision in self.own_revisions().filter(is_earlier).rev() {
            match reader.read(std::slice::from_ref(revision)).pop() {
                Some(Ok(_)) => return Ok(true),
                Some(Err(error @ Error::Storage(_))) => return Err(error),
                _ => {}
            }
        }
        Ok(false)
    }

    fn has_local_imports(&self, limits: &Limits) -> Result<bool> {
        let mut reader = RevisionReader::new(self.repository, Imports::IfLocal, limits);
        for revision in self.own_revisions().rev().map(std::slice::from_ref) {
            let bytes = self.repository.read_files(revision).ok().and_then(|mut files| files.pop());
            if bytes.is_some_and(|bytes| may_import(&Source::new("", bytes))) {
                match reader.read(revision).pop() {
                    Some(Ok(Some(version))) if version.modules.is_some() => return Ok(true),
                    Some(Err(error @ Error::Storage(_))) => return Err(error),
                    _ => {}
                }
            }
        }
        Ok(false)
    }
}
