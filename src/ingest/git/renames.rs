//! What a file was called before the commit that adds it.

use std::collections::BTreeSet;

use super::content::{Content, Revision};
use super::repository::Repository;
use crate::error::{Error, Result};
use crate::formats::{Document, Source};
use crate::graph::iri;
use crate::ingest::folder::is_doubtful;
use crate::ingest::label::{folder_of, has_extension, stem};
use crate::limits::Limits;

impl Repository {
    /// The path that the `added` file has in the `parent` of its commit.
    ///
    /// Git sees a rename only if the text stays alike, which it does not when the syntax changes.
    /// So a file that is deleted then or later is taken too, if it has the same name but for its
    /// extension, and so is the only ontology that the commit deletes. Unless it is replaced on the
    /// spot, such a file must have mostly the same terms.
    pub(super) fn earlier_name(
        &self,
        parent: &str,
        added: &Revision,
        limits: &Limits,
    ) -> Result<Option<String>> {
        let Revision { commit, path, .. } = added;
        let mut deleted = self.ontologies_deleted(parent, commit)?;
        let options = ["-M", "-l0", "--diff-filter=R", "--name-status"];
        let renames = match self.diff_tree(&options, parent, commit) {
            // To find renames, git reads every file that the commit adds or deletes.
            Err(_) if self.skips_lost_files => Vec::new(),
            renames => renames?,
        };
        let (renames, _) = renames.as_chunks::<3>();
        if let Some([_, old, _]) = renames.iter().find(|[_, _, new]| new == path) {
            return Ok(Some(old.clone()));
        }

        let is_namesake = |file: &&String| stem(file) == stem(path) && *file != path;
        let mut namesakes = deleted.iter().filter(is_namesake);
        if let Some(replaced) = namesakes.find(|file| folder_of(file) == folder_of(path)) {
            return Ok(Some(replaced.clone()));
        }
        // A file that git finds under another name has not become this one.
        deleted.retain(|file| renames.iter().all(|[_, old, _]| old != file));
        let deleted_later = self.ontologies_deleted(parent, "HEAD")?;
        let namesakes = deleted.iter().chain(&deleted_later).filter(is_namesake);
        for candidate in namesakes.chain(deleted.first().filter(|_| deleted.len() == 1)) {
            let old = self.term_names(&Revision::of_commit(parent, candidate), limits)?;
            let new = self.term_names(added, limits)?;
            if have_the_same_terms(&old, &new) {
                return Ok(Some(candidate.clone()));
            }
        }
        Ok(None)
    }

    /// The fields that `git diff-tree` lists.
    fn diff_tree(&self, options: &[&str], old: &str, new: &str) -> Result<Vec<String>> {
        let text = self.text(&[&["diff-tree", "-r", "-z"], options, &[old, new, "--"]].concat())?;
        Ok(text.split_terminator('\0').map(str::to_owned).collect())
    }

    fn ontologies_deleted(&self, old: &str, new: &str) -> Result<Vec<String>> {
        let mut files = self.diff_tree(&["--diff-filter=D", "--name-only"], old, new)?;
        files.retain(|file| is_ontology(file));
        Ok(files)
    }

    pub(super) fn term_names(&self, file: &Revision, limits: &Limits) -> Result<BTreeSet<String>> {
        match self.read(file) {
            Ok(Content::File(source)) => Ok(term_names(source, limits)),
            Err(error @ Error::Storage(_)) => Err(error),
            _ => Ok(BTreeSet::new()),
        }
    }
}

pub(super) fn is_ontology(file: &str) -> bool {
    has_extension(file) && (file.ends_with(".xml") || !is_doubtful(file))
}

/// The local names of a file's terms, since its namespace may change with its syntax. A file that
/// does not parse has none.
pub(super) fn term_names(file: Source, limits: &Limits) -> BTreeSet<String> {
    let Ok(Document { graph, .. }) = Document::read(file, limits) else { return BTreeSet::new() };
    graph.subjects().map(|id| iri::local_name(graph.terms().iri(id)).to_owned()).collect()
}

/// Whether most terms of each of two files are in the other.
pub(super) fn have_the_same_terms(old: &BTreeSet<String>, new: &BTreeSet<String>) -> bool {
    2 * old.intersection(new).count() > old.len().max(new.len())
}
