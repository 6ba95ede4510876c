//! Reading a file or a folder as one commit has it.

use std::cell::OnceCell;

use super::objects::Object;
use super::repository::{Repository, normalised};
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::ingest::imports::Folder;
use crate::ingest::{FolderFiles, Loaded};
use crate::limits::Limits;

const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";

/// A file or a folder in one commit.
#[derive(Clone, Debug)]
pub(crate) struct Revision {
    /// What the commit is called: a tag, the start of its id, or what the user wrote.
    pub(crate) label: String,
    pub(super) commit: String,
    /// The path from the root of the repository.
    pub(super) path: String,
}

pub(super) enum Content {
    File(Source),
    Folder(FolderFiles),
}

impl Repository {
    /// The revision that `REV:path` names.
    pub(crate) fn revision(&self, name: &str, path: &str) -> Result<Revision> {
        let Some(commit) = self.commit_id(name) else {
            let mut cause =
                format!("{name}:{path} is not a file, and git knows no revision {name}");
            if self.is_shallow() {
                cause += "; this is a shallow clone, so fetch it, or all with \
                          `git fetch --unshallow`";
            }
            return Err(Error::input(cause));
        };
        Ok(Revision { label: name.to_owned(), path: self.locate(&commit, path)?, commit })
    }

    pub(crate) fn load(
        &self,
        revision: &Revision,
        imports: bool,
        limits: &Limits,
    ) -> Result<Loaded> {
        match self.read(revision)? {
            Content::Folder(files) => Loaded::folder(files, limits),
            Content::File(file) if imports => {
                self.with_folder_of(revision, |folder| Loaded::with_imports(file, folder, limits))
            }
            Content::File(file) => Ok(Loaded::file(file)),
        }
    }

    /// If a path is a folder at the head, a sentence that says which of its files are taken.
    pub(crate) fn account(&self, path: &str, limits: &Limits) -> Option<String> {
        match self.read(&self.revision("HEAD", path).ok()?).ok()? {
            Content::Folder(files) => Loaded::folder(files, limits).ok()?.account,
            Content::File(_) => None,
        }
    }

    pub(super) fn read(&self, revision: &Revision) -> Result<Content> {
        let name = format!("{}:{}", revision.label, revision.path);
        match self.object(&revision.commit, &revision.path)? {
            Object::Tree => self.read_folder(&name, revision).map(Content::Folder),
            object => Ok(Content::File(Source::new(name, self.file_in(object, revision)?))),
        }
    }

    /// The content of each of some files.
    pub(super) fn read_files(&self, files: &[Revision]) -> Result<Vec<Vec<u8>>> {
        files
            .iter()
            .map(|file| self.file_in(self.object(&file.commit, &file.path)?, file))
            .collect()
    }

    /// The content of a file, given what git found under its name.
    fn file_in(&self, object: Object, revision: &Revision) -> Result<Vec<u8>> {
        let Revision { label, commit, path } = revision;
        let name = format!("{label}:{path}");
        let cause = match object {
            Object::Blob(bytes) if bytes.starts_with(LFS_POINTER) => {
                return self.read_from_lfs(&name, revision);
            }
            Object::Blob(bytes) => return Ok(bytes),
            Object::BrokenLink => "it is a symbolic link to nothing in that revision",
            Object::Tree => "it is a folder",
            _ if !self.has(commit, path)? => "there is no such file in that revision",
            _ if self.skips_lost_files => "the repository has lost it",
            _ => {
                let cause = "git cannot read it, since the repository is damaged or is a partial \
                             clone that lacks it. `git fsck` tells which; if it is lost for good, \
                             --skip-lost makes a history without it";
                return Err(Error::system(name, cause));
            }
        };
        Err(Problem::new(cause).in_file(&name).into())
    }

    fn read_from_lfs(&self, name: &str, revision: &Revision) -> Result<Vec<u8>> {
        let wanted = format!("{}:{}", revision.commit, revision.path);
        let cause = match self.bytes(&["cat-file", "--filters", &wanted], "") {
            Ok(bytes) if !bytes.starts_with(LFS_POINTER) => return Ok(bytes),
            Ok(_) => "install git-lfs, and run `git lfs install` and `git lfs fetch --all`".into(),
            Err(error) => error.to_string(),
        };
        Err(Error::system(format_args!("{name} is kept in Git LFS, and cannot be read"), cause))
    }

    fn read_folder(&self, name: &str, folder: &Revision) -> Result<FolderFiles> {
        let tree = format!("{}:{}", folder.commit, folder.path);
        let listing = self.text(&["ls-tree", "-r", "-z", "--name-only", &tree])?;
        let paths = listing.split_terminator('\0').filter(|path| !path.contains('\n'));
        FolderFiles::new(name, paths.map(str::to_owned).collect(), |wanted| {
            let file = |path: &String| folder.at(&format!("{}/{path}", folder.path));
            self.read_files(&Vec::from_iter(wanted.iter().map(file)))
        })
    }

    /// Calls `read` with the folder that a revision's file is in. It fails if git failed meanwhile,
    /// since an import would then be left out as if it were not there.
    fn with_folder_of<T>(
        &self,
        file: &Revision,
        read: impl FnOnce(&dyn Folder) -> Result<T>,
    ) -> Result<T> {
        let tree = Tree { repository: self, file, failure: OnceCell::new() };
        let value = read(&tree);
        tree.failure.into_inner().map_or(value, Err)
    }
}

impl Revision {
    /// Another path in the same commit.
    pub(super) fn at(&self, path: &str) -> Self {
        Self { path: normalised(path), ..self.clone() }
    }

    pub(super) fn of_commit(commit: &str, path: &str) -> Self {
        Self { label: format!("{commit:.10}"), commit: commit.to_owned(), path: path.to_owned() }
    }
}

/// The folder that a file is in, as one commit has it.
struct Tree<'a> {
    repository: &'a Repository,
    file: &'a Revision,
    failure: OnceCell<Error>,
}

impl Tree<'_> {
    fn beside(&self, relative: &str) -> Revision {
        self.file.at(&format!("{}/../{relative}", self.file.path))
    }

    fn unless_failed<T>(&self, result: Result<T>) -> Option<T> {
        match result {
            Err(error @ Error::Storage(_)) => self.failure.set(error).ok().and(None),
            other => other.ok(),
        }
    }
}

impl Folder for Tree<'_> {
    fn read(&self, path: &str) -> Option<Source> {
        let file = self.beside(path);
        let name = format!("{}:{}", file.label, file.path);
        let bytes = self.unless_failed(self.repository.read_files(&[file]))?.pop()?;
        Some(Source::new(name, bytes))
    }

    fn list(&self) -> Vec<String> {
        let tree = format!("{}:{}", self.file.commit, self.beside(".").path);
        let names =
            self.unless_failed(self.repository.text(&["ls-tree", "-z", "--name-only", &tree]));
        names.unwrap_or_default().split_terminator('\0').map(str::to_owned).collect()
    }
}
