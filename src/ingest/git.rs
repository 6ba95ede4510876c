//! The versions of a file in a git repository, by way of the `git` program.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Metadata;
use super::imports::Folder;
use super::label::{EXTENSIONS, stem};
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::store::Version;

/// A commit's id, author, date and message, after a mark that no message has.
const FORMAT: &str = "--format=%x00%H%x00%an%x00%aI%x00%B%x00";

#[derive(Clone, Debug)]
pub(crate) struct Repository {
    root: PathBuf,
    /// The way from the root to the folder that the user named.
    prefix: String,
}

/// One version of the file.
#[derive(Clone, Debug)]
pub(crate) struct Revision {
    pub(crate) metadata: Metadata,
    commit: String,
    /// From the root of the repository.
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
    let output = Command::new("git").arg("-C").arg(folder).args(settings).args(arguments).stdin(Stdio::null()).output();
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
        let prefix = String::from_utf8_lossy(
            &git(folder, &["rev-parse", "--show-prefix"])
                .map_err(|error| error.in_file(&folder.display().to_string()))?,
        )
        .trim_end_matches('\n')
        .to_owned();
        Ok(Self { root: folder.join("../".repeat(prefix.matches('/').count())), prefix })
    }

    fn text(&self, arguments: &[&str]) -> Result<String> {
        git(&self.root, arguments).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    }

    fn has(&self, commit: &str, path: &str) -> bool {
        git(&self.root, &["cat-file", "-e", &format!("{commit}:{path}")]).is_ok()
    }

    fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|answer| answer.trim() == "true")
    }

    /// A path from the root, for one from the named folder or from the root.
    fn locate(&self, commit: &str, path: &str) -> String {
        let within = std::fs::canonicalize(&self.root)
            .ok()
            .and_then(|root| Some(Path::new(path).strip_prefix(root).ok()?.to_string_lossy().into_owned()));
        let nearby = within.unwrap_or_else(|| normalised(&format!("{}{path}", self.prefix)));
        if !path.starts_with("./") && !self.has(commit, &nearby) && self.has(commit, path) {
            path.to_owned()
        } else {
            nearby
        }
    }

    /// The revision that `REV:path` names.
    pub(crate) fn revision(&self, name: &str, path: &str) -> Result<Revision> {
        let commit = self
            .text(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{name}^{{commit}}")])
            .map_err(|_| {
                let hint = if self.is_shallow() {
                    "; this is a shallow clone, so fetch it, or all with `git fetch --unshallow`"
                } else {
                    ""
                };
                Error::input(format!("{name}:{path} is not a file, and git knows no revision {name}{hint}"))
            })?;
        let metadata = Metadata { label: Some(name.to_owned()), ..Metadata::default() };
        Ok(Revision { metadata, path: self.locate(commit.trim(), path), commit: commit.trim().to_owned() })
    }

    pub(crate) fn read(&self, revision: &Revision) -> Result<Source> {
        let name = format!("{}:{}", revision.metadata.label.as_deref().unwrap_or_default(), revision.path);
        match git(&self.root, &["cat-file", "blob", &format!("{}:{}", revision.commit, revision.path)]) {
            Ok(bytes) => Ok(Source::new(name, bytes)),
            Err(_) => Err(Problem::new("there is no such file in that revision").in_file(&name).into()),
        }
    }

    /// The folder that a revision's file is in.
    pub(crate) fn folder(&self, revision: &Revision) -> impl Folder + use<> {
        Tree { repository: self.clone(), revision: revision.clone() }
    }

    /// Each commit that `git log` gives, and what follows its message.
    fn log(&self, path: &str, arguments: &[&str]) -> Result<Vec<(Revision, String)>> {
        let text = self.text(&[&["log", FORMAT], arguments].concat())?;
        let fields: Vec<&str> = text.split('\0').skip(1).collect();
        let revisions = fields.as_chunks().0.iter().map(|[commit, author, date, message, rest]: &[&str; 5]| {
            let [label, author, date, comment, id] =
                [commit.get(..10).unwrap_or(commit), author, date, message.trim(), commit]
                    .map(|text| Some(text.to_owned()));
            let date = date.filter(|date| chrono::DateTime::parse_from_rfc3339(date).is_ok());
            (
                Revision {
                    metadata: Metadata { label, date, author, comment, commit: id },
                    commit: (*commit).to_owned(),
                    path: path.to_owned(),
                },
                rest.trim().to_owned(),
            )
        });
        Ok(revisions.collect())
    }

    /// Every first-parent commit that touched the file, under whatever name it then had, or one of the files that it
    /// `imports`. Oldest first.
    fn commits(&self, path: &str, imports: &[String], warnings: &mut Vec<Problem>) -> Result<Vec<Revision>> {
        let (mut revisions, mut next) = (Vec::new(), Some(("HEAD".to_owned(), self.locate("HEAD", path))));
        let from_root = |import: &String| normalised(&format!("{}/../{import}", self.locate("HEAD", path)));
        let imports: Vec<String> = imports.iter().map(from_root).collect();
        // Imports can lead back to the file itself.
        let own = self.locate("HEAD", path);
        let imports: Vec<&str> = imports.iter().map(String::as_str).filter(|&import| import != own).collect();
        while let Some((tip, path)) = next.take() {
            let arguments = ["--first-parent", "-m", "--name-status", "--no-renames", &tip, "--", &path];
            for (revision, statuses) in self.log(&path, &[&arguments[..], &imports].concat())? {
                let is_own = |line: &&str| imports.iter().all(|import| !line.ends_with(&format!("\t{import}")));
                let status = statuses.lines().find(is_own).unwrap_or_default();
                if status.is_empty() && !self.has(&revision.commit, &path) {
                    continue;
                }
                if status.starts_with('D') {
                    warnings.push(Problem::new(format!("{:.10} deletes {path}, and is skipped", revision.commit)));
                    continue;
                }
                let parent = format!("{}^", revision.commit);
                next = status
                    .starts_with('A')
                    .then(|| self.earlier_name(&parent, &revision))
                    .flatten()
                    .map(|earlier| (parent, earlier));
                revisions.push(revision);
                if next.is_some() {
                    break;
                }
            }
        }
        revisions.reverse();
        Ok(revisions)
    }

    /// What the file that a commit adds was called before. Git sees a rename only if the content stays alike, so a change
    /// of syntax is known by the name: the same but for its extension, or that of the one ontology that went.
    fn earlier_name(&self, parent: &str, Revision { commit, path, .. }: &Revision) -> Option<String> {
        let listed = |arguments: &[&str]| {
            self.text(arguments).map(|text| text.split_terminator('\0').map(str::to_owned).collect::<Vec<_>>()).ok()
        };
        let renames = listed(&["diff-tree", "-r", "-z", "-M", "--diff-filter=R", "--name-status", parent, commit])?;
        if let Some([_, old, _]) = renames.as_chunks().0.iter().find(|[_, _, new]: &&[String; 3]| new == path) {
            return Some(old.clone());
        }
        let is_ontology = |file: &String| {
            file.rsplit('.')
                .next()
                .is_some_and(|extension| EXTENSIONS.contains(&extension) && !["txt", "json"].contains(&extension))
        };
        let gone = listed(&["diff-tree", "-r", "-z", "-M", "--diff-filter=D", "--name-only", parent, commit])?
            .into_iter()
            .filter(is_ontology)
            .collect::<Vec<_>>();
        let later_gone = listed(&["diff-tree", "-r", "-z", "--diff-filter=D", "--name-only", parent, "HEAD"])?;
        let namesake =
            gone.iter().chain(&later_gone).find(|file| is_ontology(file) && stem(file) == stem(path) && *file != path);
        namesake.or(gone.first().filter(|_| gone.len() == 1)).cloned()
    }

    /// The tags that fit a pattern and have the file, in the order of their commits.
    fn tags(&self, pattern: &str, paths: &[String], warnings: &mut Vec<Problem>) -> Result<Vec<Revision>> {
        let order = self.text(&["rev-list", "--reverse", "--date-order", "--tags"]).unwrap_or_default();
        let mut tags = Vec::new();
        for tag in self.text(&["tag", "--list", "--sort=version:refname", "--no-column", "--", pattern])?.lines() {
            let Some((revision, _)) = self.log("", &["-1", &format!("refs/tags/{tag}"), "--"])?.pop() else { continue };
            match paths.iter().find(|path| self.has(&revision.commit, path)) {
                Some(path) => tags.push(Revision {
                    path: path.clone(),
                    metadata: Metadata { label: Some(tag.to_owned()), ..revision.metadata },
                    ..revision
                }),
                None => warnings.push(Problem::new(format!("the tag {tag} has no {}, and is skipped", paths[0]))),
            }
        }
        tags.sort_by_cached_key(|tag| order.find(&tag.commit));
        Ok(tags)
    }

    /// The revisions that come after those which a history has `stored`, with any warnings.
    pub(crate) fn revisions(
        &self,
        path: &str,
        imports: &[String],
        tags: Option<&str>,
        stored: &[Version],
    ) -> Result<(Vec<Revision>, Vec<Problem>)> {
        let (mut warnings, is_shallow) = (Vec::new(), self.is_shallow());
        let unshallow = "fetch the rest with `git fetch --unshallow --tags`, or check out with fetch-depth: 0";
        let mut revisions = self.commits(path, imports, &mut warnings)?;
        if let Some(pattern) = tags {
            let mut paths: Vec<String> = revisions
                .iter()
                .rev()
                .map(|revision| revision.path.clone())
                .chain([self.locate("HEAD", path)])
                .collect();
            paths.dedup();
            warnings.clear();
            revisions = self.tags(pattern, &paths, &mut warnings)?;
        }
        if revisions.is_empty() {
            let what = tags.map_or_else(|| "no commit".to_owned(), |pattern| format!("no tag like {pattern}"));
            return Err(Error::input(format!(
                "{what} has the file {path}{}",
                if is_shallow { format!("; this is a shallow clone, so {unshallow}") } else { String::new() }
            )));
        }
        let Some((last, commit)) = stored.iter().rev().find_map(|version| Some((version, version.commit.as_ref()?)))
        else {
            warnings
                .extend(is_shallow.then(|| {
                    Problem::new(format!("this is a shallow clone, so the history starts late; {unshallow}"))
                }));
            return Ok((revisions, warnings));
        };
        let is_at = |revision: &Revision| revision.commit == *commit;
        let done = revisions
            .iter()
            .position(|revision| is_at(revision) && revision.metadata.label.as_ref() == Some(&last.label))
            .or_else(|| revisions.iter().rposition(is_at));
        let is_before =
            |older: &str, newer: &str| git(&self.root, &["merge-base", "--is-ancestor", older, newer]).is_ok();
        // A history of tags may go on with commits, and the reverse.
        let start = done.map(|done| done + 1).or_else(|| {
            let later = revisions.iter().rev().take_while(|revision| is_before(commit, &revision.commit)).count();
            is_before(commit, "HEAD").then_some(revisions.len() - later)
        });
        match start {
            Some(start) => Ok((revisions.split_off(start), if start == 0 { warnings } else { Vec::new() })),
            None if is_shallow => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which this shallow clone does not have; {unshallow}"
            ))),
            None => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which is not on this branch: it has been rewritten, or is another one. Take the versions since out with `ontotrace drop`, or ingest under a new name"
            ))),
        }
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
