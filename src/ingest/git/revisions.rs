//! Which commits or tags are the versions of a file.

use super::{Repository, Revision, git, normalised};
use crate::error::{Error, Problem, Result};
use crate::ingest::Metadata;
use crate::ingest::label::{has_extension, stem};
use crate::store::Version;

/// A commit's id, author, date and message, set apart by NUL, which no message has.
const FORMAT: &str = "--format=%x00%H%x00%an%x00%aI%x00%B%x00";
const UNSHALLOW: &str =
    "fetch the rest with `git fetch --unshallow --tags`, or check out with fetch-depth: 0";

/// One commit in the output of `git log`.
struct LogEntry {
    revision: Revision,
    /// The lines that `--name-status` gives for it.
    statuses: String,
}

impl LogEntry {
    fn new([commit, author, date, message, statuses]: [&str; 5], path: &str) -> Self {
        let metadata = Metadata {
            label: Some(commit.get(..10).unwrap_or(commit).to_owned()),
            date: chrono::DateTime::parse_from_rfc3339(date).is_ok().then(|| date.to_owned()),
            author: Some(author.to_owned()),
            comment: Some(message.trim().to_owned()),
            commit: Some(commit.to_owned()),
        };
        let revision = Revision { metadata, commit: commit.to_owned(), path: path.to_owned() };
        Self { revision, statuses: statuses.trim().to_owned() }
    }
}

impl Repository {
    /// Runs `git log`, and takes each commit as a revision of the file at `path`.
    fn log(&self, path: &str, arguments: &[&str]) -> Result<Vec<LogEntry>> {
        let text = self.text(&[&["log", FORMAT], arguments].concat())?;
        let fields: Vec<&str> = text.split('\0').skip(1).collect();
        let (commits, _) = fields.as_chunks();
        Ok(commits.iter().map(|&fields| LogEntry::new(fields, path)).collect())
    }

    /// Every first-parent commit that touched the file, under whatever name it then had, or one of
    /// the files that it `imports`. Oldest first.
    fn commits(
        &self,
        path: &str,
        imports: &[String],
        warnings: &mut Vec<Problem>,
    ) -> Result<Vec<Revision>> {
        let latest_path = self.locate("HEAD", path);
        let from_root = |import: &String| normalised(&format!("{latest_path}/../{import}"));
        let imports: Vec<String> = imports.iter().map(from_root).collect();
        // Imports can lead back to the file itself.
        let imports: Vec<&str> =
            imports.iter().map(String::as_str).filter(|&import| import != latest_path).collect();
        let is_of_import =
            |line: &str| imports.iter().any(|import| line.ends_with(&format!("\t{import}")));

        let mut revisions = Vec::new();
        // Each round follows the file back from one commit, until it had another name.
        let mut next = Some(("HEAD".to_owned(), latest_path.clone()));
        while let Some((tip, path)) = next.take() {
            let arguments =
                ["--first-parent", "-m", "--name-status", "--no-renames", &tip, "--", &path];
            let entries = self.log(&path, &[&arguments[..], &imports].concat())?;
            for LogEntry { revision, statuses } in entries {
                let commit = &revision.commit;
                let status = statuses.lines().find(|line| !is_of_import(line)).unwrap_or_default();
                if status.is_empty() && !self.has(commit, &path) {
                    continue;
                }
                if status.starts_with('D') {
                    let warning = format!("{commit:.10} deletes {path}, and is skipped");
                    warnings.push(Problem::new(warning));
                    continue;
                }
                if status.starts_with('A') {
                    let parent = format!("{commit}^");
                    next = self.earlier_name(&parent, &revision).map(|name| (parent, name));
                }
                revisions.push(revision);
                if next.is_some() {
                    break;
                }
            }
        }
        revisions.reverse();
        Ok(revisions)
    }

    /// The fields that `git diff-tree` lists.
    fn diff_tree(&self, arguments: &[&str]) -> Option<Vec<String>> {
        let text = self.text(&[&["diff-tree", "-r", "-z"], arguments].concat()).ok()?;
        Some(text.split_terminator('\0').map(str::to_owned).collect())
    }

    /// What the file that a commit adds was called before.
    ///
    /// Git sees a rename only if the content stays alike, which it does not when the syntax
    /// changes. Then the earlier file is one that was deleted and has the same name but for its
    /// extension, or else the only ontology that the commit deletes.
    fn earlier_name(&self, parent: &str, revision: &Revision) -> Option<String> {
        let Revision { commit, path, .. } = revision;
        let renames =
            self.diff_tree(&["-M", "--diff-filter=R", "--name-status", parent, commit])?;
        let (renames, _) = renames.as_chunks::<3>();
        if let Some([_, old, _]) = renames.iter().find(|[_, _, new]| new == path) {
            return Some(old.clone());
        }
        let is_ontology = |file: &String| {
            has_extension(file) && !file.ends_with(".txt") && !file.ends_with(".json")
        };
        let mut deleted =
            self.diff_tree(&["-M", "--diff-filter=D", "--name-only", parent, commit])?;
        deleted.retain(is_ontology);
        let deleted_since = self.diff_tree(&["--diff-filter=D", "--name-only", parent, "HEAD"])?;
        let is_namesake =
            |file: &&String| is_ontology(file) && stem(file) == stem(path) && *file != path;
        let namesake = deleted.iter().chain(&deleted_since).find(is_namesake);
        let only_one = deleted.first().filter(|_| deleted.len() == 1);
        namesake.or(only_one).cloned()
    }

    /// The tags that fit a pattern and have the file under one of its `paths`, in the order of
    /// their commits.
    fn tags(
        &self,
        pattern: &str,
        paths: &[String],
        warnings: &mut Vec<Problem>,
    ) -> Result<Vec<Revision>> {
        let names =
            self.text(&["tag", "--list", "--sort=version:refname", "--no-column", "--", pattern])?;
        let mut tags = Vec::new();
        for tag in names.lines() {
            let mut entries = self.log("", &["-1", &format!("refs/tags/{tag}"), "--"])?;
            let Some(LogEntry { mut revision, .. }) = entries.pop() else { continue };
            let Some(path) = paths.iter().find(|path| self.has(&revision.commit, path)) else {
                let warning = format!("the tag {tag} has no {}, and is skipped", paths[0]);
                warnings.push(Problem::new(warning));
                continue;
            };
            revision.path = path.clone();
            revision.metadata.label = Some(tag.to_owned());
            tags.push(revision);
        }
        let order =
            self.text(&["rev-list", "--reverse", "--date-order", "--tags"]).unwrap_or_default();
        tags.sort_by_cached_key(|tag| order.find(&tag.commit));
        Ok(tags)
    }

    /// Every revision of the file: its commits, or the tags that fit a pattern. There is at least
    /// one.
    fn all_revisions(
        &self,
        path: &str,
        imports: &[String],
        tags: Option<&str>,
        warnings: &mut Vec<Problem>,
    ) -> Result<Vec<Revision>> {
        let mut revisions = self.commits(path, imports, warnings)?;
        if let Some(pattern) = tags {
            let mut paths: Vec<String> =
                revisions.iter().rev().map(|revision| revision.path.clone()).collect();
            paths.push(self.locate("HEAD", path));
            paths.dedup();
            warnings.clear();
            revisions = self.tags(pattern, &paths, warnings)?;
        }
        if !revisions.is_empty() {
            return Ok(revisions);
        }
        let mut cause = match tags {
            Some(pattern) => format!("no tag like {pattern} has the file {path}"),
            None => format!("no commit has the file {path}"),
        };
        if self.is_shallow() {
            cause += &format!("; this is a shallow clone, so {UNSHALLOW}");
        }
        Err(Error::input(cause))
    }

    /// The revisions that come after those which a history has `stored`, with any warnings.
    pub(crate) fn revisions(
        &self,
        path: &str,
        imports: &[String],
        tags: Option<&str>,
        stored: &[Version],
    ) -> Result<(Vec<Revision>, Vec<Problem>)> {
        let mut warnings = Vec::new();
        let mut revisions = self.all_revisions(path, imports, tags, &mut warnings)?;
        let last_commit =
            stored.iter().rev().find_map(|version| Some((version, version.commit.as_ref()?)));
        let Some((last, commit)) = last_commit else {
            if self.is_shallow() {
                let warning =
                    format!("this is a shallow clone, so the history starts late; {UNSHALLOW}");
                warnings.push(Problem::new(warning));
            }
            return Ok((revisions, warnings));
        };
        match self.first_after(&revisions, &last.label, commit) {
            Some(0) => Ok((revisions, warnings)),
            // The warnings were given when the earlier revisions were stored.
            Some(start) => Ok((revisions.split_off(start), Vec::new())),
            None if self.is_shallow() => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which this shallow clone does not have; \
                 {UNSHALLOW}"
            ))),
            None => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which is not on this branch: it has been \
                 rewritten, or is another one. Take the versions since out with `ontotrace drop`, \
                 or ingest under a new name"
            ))),
        }
    }

    /// The index of the first revision after a stored one. None if that is not on this branch.
    fn first_after(&self, revisions: &[Revision], label: &str, commit: &str) -> Option<usize> {
        let is_at = |revision: &Revision| revision.commit == commit;
        let done = revisions
            .iter()
            .position(|revision| {
                is_at(revision) && revision.metadata.label.as_deref() == Some(label)
            })
            .or_else(|| revisions.iter().rposition(is_at));
        let is_before = |older: &str, newer: &str| {
            git(&self.root, &["merge-base", "--is-ancestor", older, newer]).is_ok()
        };
        // A history of tags may go on with commits, and the reverse.
        done.map(|done| done + 1).or_else(|| {
            let later = revisions
                .iter()
                .rev()
                .take_while(|revision| is_before(commit, &revision.commit))
                .count();
            is_before(commit, "HEAD").then_some(revisions.len() - later)
        })
    }
}
