//! Reading a file or a folder as one commit has it.

use super::objects::Object;
use super::repository::{Repository, normalised};
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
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
    /// Whether the commit touches only files that may be imports, and so may be no version.
    pub(super) is_doubtful: bool,
    /// Whether the file is only a part of the ontology, which can be read without it.
    pub(super) is_import: bool,
}

pub(super) enum Content {
    File(Source),
    Folder(FolderFiles),
}

impl Content {
    pub(super) fn file(&self) -> Option<&Source> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    pub(super) fn loaded(self, limits: &Limits) -> Result<Loaded> {
        match self {
            Self::File(file) => Ok(Loaded::file(file)),
            Self::Folder(files) => Loaded::folder(files, limits),
        }
    }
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
        let path = self.locate(&commit, path)?;
        Ok(Revision { label: name.to_owned(), ..Revision::of_commit(&commit, &path) })
    }

    pub(crate) fn load(&self, revision: &Revision, limits: &Limits) -> Result<Loaded> {
        self.read(revision)?.loaded(limits)
    }

    pub(super) fn read(&self, revision: &Revision) -> Result<Content> {
        let name = revision.name();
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
        let (Revision { commit, path, .. }, name) = (revision, revision.name());
        let may_be_left_out = revision.is_import && self.skips_lost_imports;
        let cause = match object {
            Object::Blob(bytes) if bytes.starts_with(LFS_POINTER) => {
                let cause = match self.read_from_lfs(&bytes, revision) {
                    Ok(bytes) => return Ok(bytes),
                    Err(cause) => cause,
                };
                let trouble = format!("{name} is kept in Git LFS, and cannot be read");
                let error = Error::system(trouble, cause);
                return Err(if may_be_left_out { Error::input(error.to_string()) } else { error });
            }
            Object::Blob(bytes) => return Ok(bytes),
            Object::BrokenLink => "it is a symbolic link to nothing in that revision",
            Object::Tree => "it is a folder",
            _ if !self.has(commit, path)? => "there is no such file in that revision",
            _ if self.skips_lost_files || may_be_left_out => "the repository has lost it",
            _ => {
                let cause = "git cannot read it, since the repository is damaged or is a partial \
                             clone that lacks it. `git fsck` tells which; if it is lost for good, \
                             --skip-lost makes a history without it";
                return Err(Error::system(name, cause));
            }
        };
        Err(Problem::new(cause).in_file(&name).into())
    }

    /// The error is what to say to the user.
    fn read_from_lfs(&self, pointer: &[u8], file: &Revision) -> Result<Vec<u8>, String> {
        let is_content = |bytes: &Vec<u8>| !bytes.starts_with(LFS_POINTER);
        let wanted = format!("{}:{}", file.commit, file.path);
        let filtered = self.bytes(&["cat-file", "--filters", &wanted], "");
        let filtered = filtered.map_err(|error| error.to_string())?;
        // Git chooses a filter by the attributes of the work tree, where the file may by now have
        // another name.
        let smudged = || {
            let pointer = String::from_utf8_lossy(pointer);
            self.bytes(&["lfs", "smudge", "--", &file.path], &pointer).ok().filter(is_content)
        };
        let advice = "install git-lfs, and run `git lfs install` and `git lfs fetch --all`";
        Some(filtered).filter(is_content).or_else(smudged).ok_or_else(|| advice.to_owned())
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
}

impl Revision {
    pub(super) fn of_commit(commit: &str, path: &str) -> Self {
        let (label, commit, path) = (format!("{commit:.10}"), commit.into(), path.into());
        Self { label, commit, path, is_doubtful: false, is_import: false }
    }

    /// What messages call the file.
    pub(super) fn name(&self) -> String {
        format!("{}:{}", self.label, self.path)
    }

    /// Another path in the same commit.
    pub(super) fn at(&self, path: &str) -> Self {
        Self { path: normalised(path), ..self.clone() }
    }

    /// The file at a path from the folder of this one. None if that is outside the repository.
    pub(super) fn import(&self, relative: &str) -> Option<Self> {
        // No file is called NUL, so that marks the root unless the path climbs out of it.
        let inside = normalised(&format!("\0/{}/../{relative}", self.path));
        let path = inside.strip_prefix("\0/").filter(|_| !relative.starts_with('/'))?;
        Some(Self { is_import: true, ..self.at(path) })
    }
}
