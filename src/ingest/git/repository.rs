//! Running git in a repository, in a way that the user's settings do not bear on.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::objects::{self, Object, Readers};
use crate::error::{Error, Result};

/// Only git's plumbing is run, which ignores most settings. These are the ones that it does not.
const SETTINGS: [&str; 4] = [
    "i18n.logOutputEncoding=UTF-8",
    "mailmap.file=",
    "mailmap.blob=HEAD:.mailmap",
    "core.useReplaceRefs=true",
];

/// Variables that would turn git to another repository, or change what a path means.
const IGNORED_VARIABLES: [&str; 7] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_NO_REPLACE_OBJECTS",
    "GIT_GLOB_PATHSPECS",
    "GIT_NOGLOB_PATHSPECS",
    "GIT_ICASE_PATHSPECS",
];

/// Modes of the entries of a tree.
pub(super) const FOLDER: &str = "040000";
pub(super) const SYMBOLIC_LINK: &str = "120000";
pub(super) const SUBMODULE: &str = "160000";

pub(super) const UNSHALLOW: &str =
    "fetch the rest with `git fetch --unshallow --tags`, or check out with fetch-depth: 0";

pub(crate) struct Repository {
    root: PathBuf,
    /// The path from the root to the folder that the user named.
    prefix: String,
    /// Whether a file that git has lost counts as one that does not parse, and not as a failure.
    pub(crate) skips_lost_files: bool,
    /// The same for imports alone, and for those that Git LFS cannot give.
    pub(crate) skips_lost_imports: bool,
    readers: Readers,
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder).arg("--literal-pathspecs");
    command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments);
    for name in IGNORED_VARIABLES {
        command.env_remove(name);
    }
    // Its messages are in English, as ours are, and can then be recognised.
    command.env("LC_ALL", "C").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(folder: &Path, arguments: &[&str], input: &str) -> Result<Vec<u8>> {
    let cannot_run = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => Error::Storage("git is not installed, or not on the PATH".into()),
        _ => Error::system("cannot run git", error),
    };
    let mut child = command(folder, arguments).spawn().map_err(cannot_run)?;
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // If git stops reading early, its exit status tells why.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
        child.wait_with_output()
    });
    let output = output.map_err(cannot_run)?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let message = String::from_utf8_lossy(&output.stderr);
    let mut cause = message.trim().trim_start_matches("fatal: ").to_owned();
    if cause.contains("promisor remote") {
        cause = format!(
            "this is a partial clone, and a file that it lacks could not be fetched; try again \
             when its remote can be reached, or clone without --filter\n{cause}"
        );
    }
    Err(Error::system("git", cause))
}

impl Repository {
    /// The repository that a folder is in. None if it is in none.
    pub(crate) fn find(folder: &Path) -> Result<Option<Self>> {
        let output = match run(folder, &["rev-parse", "--show-prefix"], "") {
            Err(error) if error.to_string().contains("not a git repository") => return Ok(None),
            output => output?,
        };
        let prefix = String::from_utf8_lossy(&output).trim_end_matches('\n').to_owned();
        let up_to_root = "../".repeat(prefix.matches('/').count());
        let root = folder.join(up_to_root);
        Ok(Some(Self {
            root,
            prefix,
            skips_lost_files: false,
            skips_lost_imports: true,
            readers: Readers::default(),
        }))
    }

    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let refused = || Error::input(format!("{}: not a git repository", folder.display()));
        Self::find(folder)?.ok_or_else(refused)
    }

    /// The submodule at a path, if it is checked out or still kept, and has this commit.
    pub(super) fn submodule(&self, path: &str, commit: &str) -> Option<Self> {
        let kept = self.git_folder().ok()?.join("modules").join(path);
        let found = [self.root.join(path), kept]
            .into_iter()
            .filter_map(|folder| Self::find(&folder).ok()?);
        let mut found =
            found.map(|one| Self { skips_lost_imports: self.skips_lost_imports, ..one });
        found.find(|submodule| submodule.commit_id(commit).is_some())
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// The object at a path in a commit.
    pub(super) fn object(&self, commit: &str, path: &str) -> Result<Object> {
        if path.contains('\n') {
            return Err(Error::input(format!("{path:?}: a path cannot have a line break")));
        }
        let line = format!("{commit}:{path}\n");
        // A run of its own gives git's reason for a failure.
        self.readers.read(&line, command(&self.root, &objects::ARGUMENTS)).or_else(|_| {
            let output = self.bytes(&objects::ARGUMENTS, &line)?;
            Object::read(&mut &output[..]).map_err(|error| Error::system("git", error))
        })
    }

    pub(super) fn bytes(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>> {
        run(&self.root, arguments, input)
    }

    pub(super) fn text_for(&self, arguments: &[&str], input: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes(arguments, input)?).into_owned())
    }

    pub(super) fn text(&self, arguments: &[&str]) -> Result<String> {
        self.text_for(arguments, "")
    }

    /// The folder in which git keeps its own files, such as `.git`.
    pub(crate) fn git_folder(&self) -> Result<PathBuf> {
        Ok(self.text(&["rev-parse", "--absolute-git-dir"])?.trim_end_matches('\n').into())
    }

    /// The id of the commit that a revision names, if it names one.
    pub(super) fn commit_id(&self, name: &str) -> Option<String> {
        let wanted = format!("{name}^{{commit}}");
        let found = self.text(&["rev-parse", "--verify", "--quiet", "--end-of-options", &wanted]);
        Some(found.ok()?.trim().to_owned())
    }

    /// The mode of a file or folder in a commit, if it is there. This needs no file's content.
    pub(super) fn mode(&self, commit: &str, path: &str) -> Result<Option<String>> {
        if path.is_empty() {
            return Ok(Some(FOLDER.to_owned()));
        }
        let entry = self.text(&["ls-tree", commit, "--", path])?;
        Ok(entry.split_once(' ').map(|(mode, _)| mode.to_owned()))
    }

    pub(super) fn has(&self, commit: &str, path: &str) -> Result<bool> {
        Ok(self.mode(commit, path)?.is_some())
    }

    pub(super) fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer.trim() == "true")
    }

    /// The commits at which a shallow clone is cut, one to a line.
    pub(super) fn cut(&self) -> Vec<u8> {
        let file = self.text(&["rev-parse", "--git-path", "shallow"]).unwrap_or_default();
        std::fs::read(self.root.join(file.trim_end_matches('\n'))).unwrap_or_default()
    }

    /// The path from the root of something in the folder that the user named.
    pub(crate) fn path_from_root(&self, path: &str) -> String {
        normalised(&format!("{}{path}", self.prefix))
    }

    /// A file's path from the root. The user may give it from there, from the named folder, or in
    /// full, and with the backslashes of Windows.
    pub(super) fn locate(&self, commit: &str, path: &str) -> Result<String> {
        let literal = self.locate_as_written(commit, path)?;
        if !path.contains('\\') || !cfg!(windows) && self.has(commit, &literal)? {
            return Ok(literal);
        }
        self.locate_as_written(commit, &path.replace('\\', "/"))
    }

    fn locate_as_written(&self, commit: &str, path: &str) -> Result<String> {
        let given = Path::new(path);
        let folder =
            given.parent().filter(|_| given.is_absolute()).and_then(|one| one.canonicalize().ok());
        let full = folder.zip(given.file_name()).map(|(folder, name)| folder.join(name));
        let within = self.root.canonicalize().ok().and_then(|root| {
            let inside = full.as_deref().unwrap_or(given).strip_prefix(root).ok()?;
            Some(inside.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"))
        });
        let nearby = within.unwrap_or_else(|| self.path_from_root(path));
        let from_root = normalised(path);
        let may_be_from_root = from_root != nearby && !path.starts_with(['.', '/']);
        if may_be_from_root && !self.has(commit, &nearby)? && self.has(commit, &from_root)? {
            return Ok(from_root);
        }
        Ok(nearby)
    }
}

/// A path without its `.` and `..`.
pub(super) fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !part.is_empty() && *part != ".") {
        if part == ".." { _ = parts.pop() } else { parts.push(part) }
    }
    parts.join("/")
}
