//! The versions of a file in a git repository, by way of the `git` program.

mod revisions;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::ingest::Metadata;
use crate::ingest::imports::Folder;

#[derive(Clone, Debug)]
pub(crate) struct Repository {
    root: PathBuf,
    /// The path from the root to the folder that the user named.
    prefix: String,
}

/// One version of the file.
#[derive(Clone, Debug)]
pub(crate) struct Revision {
    pub(crate) metadata: Metadata,
    commit: String,
    /// The file's path from the root of the repository.
    path: String,
}

fn git(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>> {
    let settings = [
        "--literal-pathspecs",
        "-c",
        "log.showSignature=false",
        "-c",
        "log.follow=false",
        "-c",
        "i18n.logOutputEncoding=UTF-8",
    ];
    let output = Command::new("git")
        .arg("-C")
        .arg(folder)
        .args(settings)
        .args(arguments)
        .stdin(Stdio::null())
        .output();
    match output.map_err(|error| Error::input(format!("cannot run git: {error}")))? {
        output if output.status.success() => Ok(output.stdout),
        output => Err(Error::input(format!(
            "git: {}",
            String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("fatal: ")
        ))),
    }
}

impl Repository {
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let output = git(folder, &["rev-parse", "--show-prefix"])
            .map_err(|error| error.in_file(&folder.display().to_string()))?;
        let prefix = String::from_utf8_lossy(&output).trim_end_matches('\n').to_owned();
        let up_to_root = "../".repeat(prefix.matches('/').count());
        Ok(Self { root: folder.join(up_to_root), prefix })
    }

    fn text(&self, arguments: &[&str]) -> Result<String> {
        git(&self.root, arguments).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    }

    fn has(&self, commit: &str, path: &str) -> bool {
        git(&self.root, &["cat-file", "-e", &format!("{commit}:{path}")]).is_ok()
    }

    fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer.trim() == "true")
    }

    /// A file's path from the root. The user may give it from there, from the named folder, or in
    /// full.
    fn locate(&self, commit: &str, path: &str) -> String {
        let within = std::fs::canonicalize(&self.root).ok().and_then(|root| {
            Some(Path::new(path).strip_prefix(root).ok()?.to_string_lossy().into_owned())
        });
        let nearby = within.unwrap_or_else(|| normalised(&format!("{}{path}", self.prefix)));
        if !path.starts_with("./") && !self.has(commit, &nearby) && self.has(commit, path) {
            path.to_owned()
        } else {
            nearby
        }
    }

    /// The revision that `REV:path` names.
    pub(crate) fn revision(&self, name: &str, path: &str) -> Result<Revision> {
        let wanted = format!("{name}^{{commit}}");
        let found = self.text(&["rev-parse", "--verify", "--quiet", "--end-of-options", &wanted]);
        let Ok(commit) = found else {
            let mut cause =
                format!("{name}:{path} is not a file, and git knows no revision {name}");
            if self.is_shallow() {
                cause += "; this is a shallow clone, so fetch it, or all with \
                          `git fetch --unshallow`";
            }
            return Err(Error::input(cause));
        };
        let metadata = Metadata { label: Some(name.to_owned()), ..Metadata::default() };
        Ok(Revision {
            metadata,
            path: self.locate(commit.trim(), path),
            commit: commit.trim().to_owned(),
        })
    }

    pub(crate) fn read(&self, revision: &Revision) -> Result<Source> {
        let name =
            format!("{}:{}", revision.metadata.label.as_deref().unwrap_or_default(), revision.path);
        match git(
            &self.root,
            &["cat-file", "blob", &format!("{}:{}", revision.commit, revision.path)],
        ) {
            Ok(bytes) => Ok(Source::new(name, bytes)),
            Err(_) => {
                Err(Problem::new("there is no such file in that revision").in_file(&name).into())
            }
        }
    }

    /// The folder that a revision's file is in.
    pub(crate) fn folder(&self, revision: &Revision) -> impl Folder + use<> {
        Tree { repository: self.clone(), revision: revision.clone() }
    }
}

/// A path without its `.` and `..`.
fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !part.is_empty() && *part != ".") {
        if part == ".." { _ = parts.pop() } else { parts.push(part) }
    }
    parts.join("/")
}

/// The folder that a file is in, as one commit has it.
struct Tree {
    repository: Repository,
    revision: Revision,
}

impl Tree {
    fn path(&self, relative: &str) -> String {
        normalised(&format!("{}/../{relative}", self.revision.path))
    }
}

impl Folder for Tree {
    fn read(&self, path: &str) -> Option<Source> {
        self.repository.read(&Revision { path: self.path(path), ..self.revision.clone() }).ok()
    }

    fn list(&self) -> Vec<String> {
        let names = self.repository.text(&[
            "ls-tree",
            "-z",
            "--name-only",
            &format!("{}:{}", self.revision.commit, self.path(".")),
        ]);
        names.unwrap_or_default().split_terminator('\0').map(str::to_owned).collect()
    }
}
