//! `ontotrace.toml`, which says what the ontology of a clone is and how it is checked.

use std::path::{Path, PathBuf};

use crate::check::Policy;
use crate::error::Result;
use crate::formats::Source;
use crate::limits::Limits;

pub(super) const FILE_NAME: &str = "ontotrace.toml";

pub(super) struct Project {
    pub(super) path: PathBuf,
    pub(super) policy: Policy,
}

impl Project {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let policy = Policy::read(Source::open(path)?, &Limits::default())?;
        Ok(Self { path: path.to_owned(), policy })
    }

    /// The nearest one in a folder or above it, within the same clone.
    pub(super) fn around(folder: &Path) -> Result<Option<Self>> {
        let Ok(start) = folder.canonicalize() else { return Ok(None) };
        let Some(depth) = start.ancestors().position(|one| one.join(".git").exists()) else {
            return Ok(None);
        };
        let paths = start.ancestors().take(depth + 1).map(|one| near(&one.join(FILE_NAME)));
        paths.into_iter().find(|path| path.is_file()).map(|path| Self::read(&path)).transpose()
    }

    /// The ontology's main file, if it names one.
    pub(super) fn file(&self) -> Option<PathBuf> {
        Some(self.path.with_file_name(self.policy.file()?))
    }
}

/// A full path as it is shortest to show: from the working folder, if it is in that.
fn near(path: &Path) -> PathBuf {
    let here = Path::new(".").canonicalize().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).to_owned()
}
