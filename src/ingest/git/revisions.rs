//! Which commits or tags are the versions of a file.

use super::{Repository, Revision, git, normalised};
use crate::error::{Error, Problem, Result};
use crate::ingest::Metadata;
use crate::ingest::label::{has_extension, stem};
use crate::store::Version;

/// A commit's id, author, date and message, after a mark that no message has.
const FORMAT: &str = "--format=%x00%H%x00%an%x00%aI%x00%B%x00";

impl Repository {
    /// Each commit that `git log` gives, and what follows its message.
    fn log(&self, path: &str, arguments: &[&str]) -> Result<Vec<(Revision, String)>> {
        let text = self.text(&[&["log", FORMAT], arguments].concat())?;
        let fields: Vec<&str> = text.split('\0').skip(1).collect();
        let revisions =
            fields.as_chunks().0.iter().map(|[commit, author, date, message, rest]: &[&str; 5]| {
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
    fn commits(
        &self,
        path: &str,
        imports: &[String],
        warnings: &mut Vec<Problem>,
    ) -> Result<Vec<Revision>> {
        let (mut revisions, mut next) =
            (Vec::new(), Some(("HEAD".to_owned(), self.locate("HEAD", path))));
        let from_root =
            |import: &String| normalised(&format!("{}/../{import}", self.locate("HEAD", path)));
        let imports: Vec<String> = imports.iter().map(from_root).collect();
        // Imports can lead back to the file itself.
        let own = self.locate("HEAD", path);
        let imports: Vec<&str> =
            imports.iter().map(String::as_str).filter(|&import| import != own).collect();
        while let Some((tip, path)) = next.take() {
            let arguments =
                ["--first-parent", "-m", "--name-status", "--no-renames", &tip, "--", &path];
            for (revision, statuses) in self.log(&path, &[&arguments[..], &imports].concat())? {
                let is_own = |line: &&str| {
                    imports.iter().all(|import| !line.ends_with(&format!("\t{import}")))
                };
                let status = statuses.lines().find(is_own).unwrap_or_default();
                if status.is_empty() && !self.has(&revision.commit, &path) {
                    continue;
                }
                if status.starts_with('D') {
                    warnings.push(Problem::new(format!(
                        "{:.10} deletes {path}, and is skipped",
                        revision.commit
                    )));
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
    fn earlier_name(
        &self,
        parent: &str,
        Revision { commit, path, .. }: &Revision,
    ) -> Option<String> {
        let listed = |arguments: &[&str]| {
            self.text(arguments)
                .map(|text| text.split_terminator('\0').map(str::to_owned).collect::<Vec<_>>())
                .ok()
        };
        let renames = listed(&[
            "diff-tree",
            "-r",
            "-z",
            "-M",
            "--diff-filter=R",
            "--name-status",
            parent,
            commit,
        ])?;
        if let Some([_, old, _]) =
            renames.as_chunks().0.iter().find(|[_, _, new]: &&[String; 3]| new == path)
        {
            return Some(old.clone());
        }
        let is_ontology = |file: &String| {
            has_extension(file) && !file.ends_with(".txt") && !file.ends_with(".json")
        };
        let gone = listed(&[
            "diff-tree",
            "-r",
            "-z",
            "-M",
            "--diff-filter=D",
            "--name-only",
            parent,
            commit,
        ])?
        .into_iter()
        .filter(is_ontology)
        .collect::<Vec<_>>();
        let later_gone =
            listed(&["diff-tree", "-r", "-z", "--diff-filter=D", "--name-only", parent, "HEAD"])?;
        let namesake = gone
            .iter()
            .chain(&later_gone)
            .find(|file| is_ontology(file) && stem(file) == stem(path) && *file != path);
        namesake.or(gone.first().filter(|_| gone.len() == 1)).cloned()
    }

    /// The tags that fit a pattern and have the file, in the order of their commits.
    fn tags(
        &self,
        pattern: &str,
        paths: &[String],
        warnings: &mut Vec<Problem>,
    ) -> Result<Vec<Revision>> {
        let order =
            self.text(&["rev-list", "--reverse", "--date-order", "--tags"]).unwrap_or_default();
        let mut tags = Vec::new();
        for tag in self
            .text(&["tag", "--list", "--sort=version:refname", "--no-column", "--", pattern])?
            .lines()
        {
            let Some((revision, _)) =
                self.log("", &["-1", &format!("refs/tags/{tag}"), "--"])?.pop()
            else {
                continue;
            };
            match paths.iter().find(|path| self.has(&revision.commit, path)) {
                Some(path) => tags.push(Revision {
                    path: path.clone(),
                    metadata: Metadata { label: Some(tag.to_owned()), ..revision.metadata },
                    ..revision
                }),
                None => warnings.push(Problem::new(format!(
                    "the tag {tag} has no {}, and is skipped",
                    paths[0]
                ))),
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
        let unshallow =
            "fetch the rest with `git fetch --unshallow --tags`, or check out with fetch-depth: 0";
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
            let what = tags
                .map_or_else(|| "no commit".to_owned(), |pattern| format!("no tag like {pattern}"));
            return Err(Error::input(format!(
                "{what} has the file {path}{}",
                if is_shallow {
                    format!("; this is a shallow clone, so {unshallow}")
                } else {
                    String::new()
                }
            )));
        }
        let Some((last, commit)) =
            stored.iter().rev().find_map(|version| Some((version, version.commit.as_ref()?)))
        else {
            warnings.extend(is_shallow.then(|| {
                Problem::new(format!(
                    "this is a shallow clone, so the history starts late; {unshallow}"
                ))
            }));
            return Ok((revisions, warnings));
        };
        match self.first_after(&revisions, &last.label, commit) {
            Some(start) => {
                Ok((revisions.split_off(start), if start == 0 { warnings } else { Vec::new() }))
            }
            None if is_shallow => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which this shallow clone does not have; {unshallow}"
            ))),
            None => Err(Error::Conflict(format!(
                "the history ends at commit {commit:.10}, which is not on this branch: it has been rewritten, or is another one. Take the versions since out with `ontotrace drop`, or ingest under a new name"
            ))),
        }
    }

    /// The place of the first revision after a stored one. None if that is not on this branch.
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
