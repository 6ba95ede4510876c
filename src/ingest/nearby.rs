//! Finding the file that an import stands for, among those near a version's main file.

use std::collections::BTreeSet;
use std::path::PathBuf;

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::catalog::{CATALOG, Catalog};
use super::label::{extension, has_extension, stem};
use crate::error::{Error, Result};
use crate::formats::{Document, Source};
use crate::graph::iri;
use crate::limits::Limits;
use crate::model::Header;

/// The folder of a version's main file, on disk or in a git revision. Paths are relative to it.
pub(crate) trait Folder {
    /// None if there is no such file. One that is there, and will never be read, is bad input.
    fn read(&self, path: &str) -> Result<Option<Source>>;
    /// The names of the files directly in it.
    fn list(&self) -> Result<Vec<String>>;
    /// The file that was sent for an import that no path leads to.
    fn stand_in(&self, _import: &str) -> Option<Source> {
        None
    }
}

impl Folder for PathBuf {
    fn read(&self, path: &str) -> Result<Option<Source>> {
        Some(self.join(path)).filter(|file| file.is_file()).map(Source::open).transpose()
    }

    fn list(&self) -> Result<Vec<String>> {
        let entries = std::fs::read_dir(self.join(".")).into_iter().flatten().flatten();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        Ok(Vec::from_iter(names.collect::<BTreeSet<_>>()))
    }
}

/// Files that were sent together.
impl Folder for Vec<Source> {
    fn read(&self, path: &str) -> Result<Option<Source>> {
        Ok(self.stand_in(path))
    }

    fn list(&self) -> Result<Vec<String>> {
        let names = self.iter().map(|source| source.name.clone());
        Ok(names.filter(|name| !iri::is_absolute(name)).collect())
    }

    fn stand_in(&self, import: &str) -> Option<Source> {
        self.iter().find(|source| source.name == import).cloned()
    }
}

/// The IRIs by which an ontology can be imported.
pub(super) fn iris_of(header: &Header) -> Vec<String> {
    header.iri.iter().chain(&header.version_iri).cloned().collect()
}

/// The IRIs of the ontology in each file that has been searched, by a hash of its bytes.
pub(super) type Declared = HashMap<u64, Vec<String>>;

/// A file, and its path from the folder.
pub(super) struct Found {
    pub(super) path: String,
    pub(super) source: Source,
}

pub(super) struct Finder<'a> {
    pub(super) folder: &'a dyn Folder,
    pub(super) limits: &'a Limits,
    pub(super) catalog: Catalog,
    pub(super) declared: &'a mut Declared,
    /// The hash of the main file, which stands for none of its own imports.
    pub(super) main: u64,
    /// How many more bytes may be searched for an IRI that no name gives away.
    pub(super) budget: usize,
}

impl Finder<'_> {
    /// The catalog wins, then a file that declares the IRI, then one that is only named like it.
    pub(super) fn find(&mut self, import: &str) -> Result<Option<Found>> {
        if let Some(source) = self.folder.stand_in(import) {
            return Ok(Some(Found { path: import.to_owned(), source }));
        }
        for path in self.catalog.paths(import) {
            if let Some(found) = self.at(path)? {
                return Ok(Some(found));
            }
        }
        let namesake = self.namesake(iri::last_part(import))?;
        if namesake.as_ref().is_some_and(|found| self.declares(&found.source, import)) {
            return Ok(namesake);
        }
        Ok(self.declaring(import)?.or(namesake))
    }

    pub(super) fn at(&self, path: String) -> Result<Option<Found>> {
        Ok(self.folder.read(&path)?.map(|source| Found { path, source }))
    }

    /// The file of this name, whatever its extension.
    pub(super) fn namesake(&self, name: &str) -> Result<Option<Found>> {
        let mut paths = self.ontology_files()?;
        paths.retain(|path| stem(path) == stem(name));
        paths.sort_by_key(|path| path != name);
        for path in paths {
            if let Some(found) = self.at(path)?.filter(|found| !self.is_main(&found.source)) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn is_main(&self, source: &Source) -> bool {
        xxh3_64(&source.bytes) == self.main
    }

    fn ontology_files(&self) -> Result<Vec<String>> {
        let mut files = self.folder.list()?;
        files.retain(|file| file != CATALOG && has_extension(file));
        Ok(files)
    }

    fn declaring(&mut self, import: &str) -> Result<Option<Found>> {
        for path in self.ontology_files()?.into_iter().rev() {
            let found = match self.at(path) {
                Err(Error::Input(_)) => continue,
                found => found?,
            };
            let Some(found) = found.filter(|found| !self.is_main(&found.source)) else { continue };
            let Some(left) = self.budget.checked_sub(found.source.bytes.len()) else { break };
            self.budget = left;
            if self.declares(&found.source, import) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A file is parsed only if it may have the name of the import in it.
    fn declares(&mut self, source: &Source, import: &str) -> bool {
        let name = stem(iri::last_part(import));
        let is_plain =
            extension(&source.name) != "gz" && !source.bytes.iter().take(4).any(|&byte| byte == 0);
        if is_plain && memchr::memmem::find(&source.bytes, name.as_bytes()).is_none() {
            return false;
        }
        let iris = self.declared.entry(xxh3_64(&source.bytes)).or_insert_with(|| {
            let document = Document::read(source.clone(), self.limits);
            document.map(|document| iris_of(&Header::of(&document.graph))).unwrap_or_default()
        });
        iris.iter().any(|iri| iri == import)
    }
}
