//! All the commits of a repository in memory, with their parents, authors and tags.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;

use foldhash::HashMap;

use super::repository::{Repository, SUBMODULE};
use crate::error::Result;
use crate::ingest::order;

/// A commit's id, parents, author, date and message, set apart by NUL, which no message has.
const FORMAT: &str = "--format=%x00%H%x00%P%x00%aN%x00%aI%x00%B%x00";
const CO_AUTHOR: &str = "co-authored-by:";

/// The number of a commit. Commits are numbered by date, and each after its parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Number(pub(super) usize);

pub(super) struct Commit {
    pub(super) id: String,
    pub(super) parents: Vec<Number>,
    pub(super) author: String,
    pub(super) co_authors: Vec<String>,
    pub(super) date: Option<String>,
    pub(super) message: String,
}

impl Commit {
    /// Its author, and then its co-authors.
    pub(super) fn authors(&self) -> Vec<String> {
        [&self.author].into_iter().chain(&self.co_authors).cloned().collect()
    }
}

/// What a commit does to one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Touch {
    pub(super) path: String,
    /// The id of the file's content before, unless the commit adds it.
    pub(super) old: Option<String>,
    /// The id of its content after, unless the commit deletes it.
    pub(super) new: Option<String>,
    pub(super) is_submodule: bool,
}

/// The commits that the head or a tag leads to.
pub(super) struct Commits {
    all: Vec<Commit>,
    numbers: HashMap<String, Number>,
    /// The head and its first parents, oldest first.
    pub(super) line: Vec<Number>,
    /// Each tag's name and commit, in the order of the commits.
    pub(super) tags: Vec<(String, Number)>,
}

impl Index<Number> for Commits {
    type Output = Commit;

    fn index(&self, number: Number) -> &Commit {
        &self.all[number.0]
    }
}

impl Repository {
    /// A line for each tag: its name, its id and, if it is annotated, the id of its commit.
    pub(super) fn tag_listing(&self) -> Result<String> {
        let format = "--format=%(refname:strip=2) %(objectname) %(*objectname)";
        self.text(&["for-each-ref", format, "refs/tags"])
    }
}

impl Commits {
    pub(super) fn read(repository: &Repository, head: &str) -> Result<Self> {
        let text = repository.text(&[
            "rev-list",
            "--date-order",
            "--reverse",
            FORMAT,
            head,
            "--tags",
            "--",
        ])?;
        let fields: Vec<&str> = text.split('\0').skip(1).collect();
        let mut commits = Self {
            all: Vec::new(),
            numbers: HashMap::default(),
            line: Vec::new(),
            tags: Vec::new(),
        };
        for &[id, parents, author, date, message, _] in fields.as_chunks().0 {
            commits.numbers.insert(id.to_owned(), Number(commits.all.len()));
            commits.all.push(Commit {
                id: id.to_owned(),
                parents: parents.split(' ').filter_map(|parent| commits.find(parent)).collect(),
                author: author.to_owned(),
                co_authors: Vec::new(),
                date: chrono::DateTime::parse_from_rfc3339(date).is_ok().then(|| date.to_owned()),
                message: message.trim().to_owned(),
            });
        }
        let first_parent = |&commit: &Number| commits[commit].parents.first().copied();
        commits.line = std::iter::successors(commits.find(head), first_parent).collect();
        commits.line.reverse();
        for line in repository.tag_listing()?.lines() {
            let mut words = line.split_whitespace();
            let (name, commit) = (words.next(), words.last());
            // The tag of a tag leads to its commit only in several steps.
            let commit = commit.and_then(|id| {
                commits.find(id).or_else(|| commits.find(&repository.commit_id(id)?))
            });
            commits.tags.extend(name.map(str::to_owned).zip(commit));
        }
        commits.tags.sort_by_key(|(name, commit)| (*commit, order::numbers(name)));
        commits.add_co_authors(repository)?;
        Ok(commits)
    }

    fn add_co_authors(&mut self, repository: &Repository) -> Result<()> {
        let all: BTreeSet<&str> = self.all.iter().flat_map(|one| contacts(&one.message)).collect();
        let input: String = all.iter().flat_map(|contact| [contact, "\n"]).collect();
        let mapped = repository.text_for(&["check-mailmap", "--stdin"], &input)?;
        let names = mapped.lines().map(|line| line.split('<').next().unwrap_or_default().trim());
        let names: HashMap<String, &str> = all.into_iter().map(str::to_owned).zip(names).collect();
        for Commit { author, co_authors, message, .. } in &mut self.all {
            for &name in contacts(message).filter_map(|contact| names.get(contact)) {
                if !name.is_empty() && name != author && co_authors.iter().all(|one| one != name) {
                    co_authors.push(name.to_owned());
                }
            }
        }
        Ok(())
    }

    pub(super) fn find(&self, id: &str) -> Option<Number> {
        self.numbers.get(id).copied()
    }

    /// Every commit, oldest first.
    pub(super) fn numbers(&self) -> impl Iterator<Item = Number> + use<> {
        (0..self.all.len()).map(Number)
    }

    /// The commits that `until` includes and `since` does not, oldest first, as in `since..until`.
    pub(super) fn between(&self, since: Number, until: Number) -> Vec<Number> {
        // Each commit that is still to be visited, and whether `since` includes it. The latest is
        // taken first, so all its children have been visited by then.
        let mut open = BTreeMap::from([(until, false)]);
        open.insert(since, true);
        let mut found = Vec::new();
        while open.values().any(|is_included| !is_included)
            && let Some((commit, is_included)) = open.pop_last()
        {
            found.extend((!is_included).then_some(commit));
            for &parent in &self[commit].parents {
                *open.entry(parent).or_default() |= is_included;
            }
        }
        found.reverse();
        found
    }

    /// Whether `newer` is `older` or comes from it.
    pub(super) fn includes(&self, newer: Number, older: Number) -> bool {
        older <= newer && self.between(newer, older).is_empty()
    }

    /// For each commit, the index of the first of `tips` that includes it.
    pub(super) fn first_including(&self, tips: impl Iterator<Item = Number>) -> Vec<Option<usize>> {
        let mut firsts = vec![None; self.all.len()];
        for (index, tip) in tips.enumerate() {
            let mut open = vec![tip];
            while let Some(commit) = open.pop() {
                if firsts[commit.0].is_none() {
                    firsts[commit.0] = Some(index);
                    open.extend(&self[commit].parents);
                }
            }
        }
        firsts
    }

    /// How each commit differs from its first parent, in the files at or below a path.
    pub(super) fn touches(
        &self,
        repository: &Repository,
        path: &str,
    ) -> Result<Vec<(Number, Touch)>> {
        let with_parent = |commit: &Commit| match commit.parents.first() {
            Some(&parent) => format!("{} {}\n", commit.id, self[parent].id),
            None => format!("{}\n", commit.id),
        };
        let input: String = self.all.iter().map(with_parent).collect();
        let path = if path.is_empty() { "." } else { path };
        let arguments = ["diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--", path];
        let output = repository.text_for(&arguments, &input)?;

        let (mut touches, mut commit) = (Vec::new(), None);
        let mut fields = output.split_terminator('\0');
        while let Some(field) = fields.next() {
            let [_, mode, old, new, _] = field.split(' ').collect::<Vec<_>>()[..] else {
                commit = self.find(field);
                continue;
            };
            let content = |id: &str| id.contains(|digit| digit != '0').then(|| id.to_owned());
            let path = fields.next().unwrap_or_default().to_owned();
            touches.extend(commit.zip(Some(Touch {
                path,
                old: content(old),
                new: content(new),
                is_submodule: mode == SUBMODULE,
            })));
        }
        Ok(touches)
    }
}

/// Each `Name <address>` that a message gives as a co-author.
fn contacts(message: &str) -> impl Iterator<Item = &str> {
    message.lines().filter_map(|line| {
        let (key, contact) = line.trim().split_at_checked(CO_AUTHOR.len())?;
        let is_contact = contact.contains('<') && contact.ends_with('>');
        (key.eq_ignore_ascii_case(CO_AUTHOR) && is_contact).then(|| contact.trim())
    })
}
