//! Which commits or tags are the versions of a file or a folder.

use foldhash::HashMap;

use super::commits::{Commits, Number, Touch};
use super::content::Revision;
use super::repository::{FOLDER, Repository, SYMBOLIC_LINK, UNSHALLOW, normalised};
use crate::error::{Error, Problem, Result};
use crate::ingest::folder;
use crate::ingest::label::has_extension;
use crate::limits::Limits;
use crate::prose;

/// What in a repository a history is of.
pub(crate) struct Tracked<'a> {
    /// The file, by its latest name, or the folder.
    pub(crate) path: &'a str,
    /// Whether the files that it imports are a part of it.
    pub(crate) imports: bool,
    /// A pattern, if the versions are the tags that fit it and not the commits.
    pub(crate) tags: Option<&'a str>,
}

/// The past of a file or a folder.
pub(crate) struct Lineage<'a> {
    pub(super) repository: &'a Repository,
    /// What [`Repository::state`] gave before anything else was read.
    pub(super) state: String,
    pub(super) commits: Commits,
    /// Whether a commit may be a version by what it does to an import.
    pub(super) has_imports: bool,
    /// What each commit does to the file, under any of its names, and to all that it may import.
    touches: HashMap<Number, Vec<Touch>>,
    /// Whether the versions are tags. If so, `commits` has only the tags that fit.
    pub(super) is_of_tags: bool,
    /// Its versions, and the commits that may be, oldest first. There is at least one.
    pub(super) revisions: Vec<Revision>,
    /// The commits or tags that are no versions, since they lack the file.
    pub(super) warnings: Vec<Problem>,
}

impl<'a> Lineage<'a> {
    pub(crate) fn read(
        repository: &'a Repository,
        tracked: &Tracked<'_>,
        limits: &Limits,
    ) -> Result<Self> {
        let state = repository.state()?;
        let head =
            repository.commit_id("HEAD").ok_or_else(|| nothing_found(repository, tracked))?;
        let path = repository.locate(&head, tracked.path)?;
        let mode = repository.mode(&head, &path)?;
        if mode.as_deref() == Some(SYMBOLIC_LINK) {
            let target = repository.text(&["cat-file", "blob", &format!("{head}:{path}")])?;
            let target = normalised(&format!("{path}/../{target}"));
            return Err(Error::input(format!(
                "{path} is a symbolic link, whose commits are not those of the ontology; give the \
                 file that it leads to, {target}"
            )));
        }
        let mut lineage = Self {
            repository,
            state,
            commits: Commits::read(repository, &head)?,
            has_imports: tracked.imports && mode.as_deref() != Some(FOLDER),
            touches: HashMap::default(),
            is_of_tags: tracked.tags.is_some(),
            revisions: Vec::new(),
            warnings: Vec::new(),
        };
        if lineage.has_imports {
            lineage.add_touches("", may_be_imported)?;
        }
        lineage.add_file(&path)?;
        lineage.follow(path.clone(), limits)?;
        if let Some(pattern) = tracked.tags {
            lineage.take_tags(pattern, path)?;
        }
        if lineage.revisions.is_empty() {
            return Err(nothing_found(repository, tracked));
        }
        Ok(lineage)
    }

    /// The number of its versions.
    pub(crate) fn len(&self) -> usize {
        self.revisions.len()
    }

    pub(crate) fn latest_label(&self) -> &str {
        self.revisions.last().map_or("", |revision| &revision.label)
    }

    /// The revisions that touch the file itself.
    pub(super) fn own_revisions(&self) -> impl DoubleEndedIterator<Item = &Revision> {
        self.revisions.iter().filter(|revision| !revision.is_doubtful)
    }

    fn add_file(&mut self, path: &str) -> Result<()> {
        if self.has_imports && has_extension(path) {
            return Ok(());
        }
        self.add_touches(path, |_| true)
    }

    /// Notes what each commit does to the wanted files at or below a path.
    fn add_touches(&mut self, path: &str, is_wanted: fn(&Touch) -> bool) -> Result<()> {
        let touches = self.commits.touches(self.repository, path)?;
        let is_first = self.touches.is_empty();
        for (commit, touch) in touches.into_iter().filter(|(_, touch)| is_wanted(touch)) {
            let known = self.touches.entry(commit).or_default();
            if is_first || !known.contains(&touch) {
                known.push(touch);
            }
        }
        Ok(())
    }

    /// What a commit does to the ontology, whose files or folder are at these paths.
    pub(super) fn touches_of(&self, commit: Number, paths: &[&str]) -> Vec<&Touch> {
        let is_part = |touch: &&Touch| paths.iter().any(|path| holds(path, &touch.path));
        self.touches.get(&commit).into_iter().flatten().filter(is_part).collect()
    }

    /// Goes back from the head, and takes each first-parent commit that touched the ontology under
    /// whatever name it then had. What the file imports is known only once it is read, so a commit
    /// that touched any file which could be an import is taken too, as doubtful.
    fn follow(&mut self, mut path: String, limits: &Limits) -> Result<()> {
        let (mut deletions, mut doubtful) = (Vec::new(), Vec::new());
        for number in self.commits.line.clone().into_iter().rev() {
            let (commit, touches) = (&self.commits[number], self.touches_of(number, &[&path]));
            let revision = Revision::of_commit(&commit.id, &path);
            let own = touches.iter().find(|touch| touch.path == path);
            if own.is_some_and(|own| own.new.is_none()) {
                deletions.insert(0, revision.label);
                doubtful.clear();
                continue;
            }
            if touches.is_empty() && self.has_imports && self.touches.contains_key(&number) {
                doubtful.push(Revision { is_doubtful: true, ..revision });
                continue;
            }
            if touches.is_empty() || own.is_none() && !self.repository.has(&commit.id, &path)? {
                continue;
            }
            let is_added = own.is_some_and(|own| own.old.is_none());
            self.revisions.append(&mut doubtful);
            if let Some(&parent) = commit.parents.first().filter(|_| is_added)
                && let parent = &self.commits[parent].id
                && let Some(earlier) = self.repository.earlier_name(parent, &revision, limits)?
            {
                self.add_file(&earlier)?;
                path = earlier;
            }
            self.revisions.push(revision);
        }
        self.revisions.reverse();
        self.warnings = Vec::from_iter(skipped(&deletions, "the file is deleted there"));
        Ok(())
    }

    /// Takes the tags that fit a pattern and have the file under one of its names, in place of the
    /// commits.
    fn take_tags(&mut self, pattern: &str, latest_path: String) -> Result<()> {
        let revisions = std::mem::take(&mut self.revisions);
        let mut paths = vec![latest_path];
        paths.extend(revisions.into_iter().rev().map(|revision| revision.path));
        paths.dedup();
        let fitting = self.repository.text(&["tag", "--list", "--no-column", "--", pattern])?;
        self.commits.tags.retain(|(name, _)| fitting.lines().any(|line| line == name));

        let mut without_file = Vec::new();
        'tags: for (name, number) in &self.commits.tags {
            let commit = &self.commits[*number].id;
            for path in &paths {
                if self.repository.has(commit, path)? {
                    let label = name.clone();
                    self.revisions.push(Revision { label, ..Revision::of_commit(commit, path) });
                    continue 'tags;
                }
            }
            without_file.push(name.clone());
        }
        let cause = format!("there is no {} there", paths[0]);
        self.warnings = Vec::from_iter(skipped(&without_file, &cause));
        Ok(())
    }
}

fn may_be_imported(touch: &Touch) -> bool {
    touch.is_submodule || has_extension(&touch.path)
}

/// Whether a file is at a path, or is an ontology in the folder at that path.
fn holds(path: &str, file: &str) -> bool {
    let inside = match path {
        "" => Some(file),
        folder => file.strip_prefix(folder).and_then(|rest| rest.strip_prefix('/')),
    };
    file == path || inside.is_some_and(folder::is_candidate)
}

/// One warning for all the commits or tags that are skipped for one cause.
fn skipped(labels: &[String], cause: &str) -> Option<Problem> {
    let list = prose::list_some(labels, 3, String::clone);
    (!labels.is_empty()).then(|| Problem::new(format!("skipped {list}: {cause}")))
}

fn nothing_found(repository: &Repository, Tracked { path, tags, .. }: &Tracked<'_>) -> Error {
    let mut cause = match tags {
        Some(pattern) => format!("no tag like {pattern} has the file {path}"),
        None => format!("no commit has the file {path}"),
    };
    if repository.is_shallow() {
        cause += &format!("; this is a shallow clone, so {UNSHALLOW}");
    }
    Error::input(cause)
}
