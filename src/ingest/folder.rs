//! A version that is a folder: all the ontology files in it and below it, as one graph.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::Path;

use rayon::prelude::*;

use super::catalog::CATALOG;
use super::label::{extension, has_extension};
use crate::error::{Error, Problem, Result};
use crate::formats::{Document, Source};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::Header;
use crate::prose;

/// Files with these extensions are often no ontologies, so one that cannot be read is passed over.
/// Any other is an error, or its terms would count as deleted.
const DOUBTFUL: [&str; 4] = ["gz", "json", "txt", "xml"];
/// How many files a sentence names.
const NAMED_FILES: usize = 8;
/// Where a tar archive has its signature.
const TAR_SIGNATURE: std::ops::Range<usize> = 257..262;

/// The files of a folder, named by their paths from it.
pub(crate) struct FolderFiles {
    name: String,
    taken: Vec<Source>,
    passed_over: Vec<String>,
}

fn is_hidden(path: &str) -> bool {
    path.split('/').any(|part| part.starts_with('.'))
}

/// Whether a file in a folder may be a part of its ontology, going by its path from there.
pub(super) fn is_candidate(path: &str) -> bool {
    has_extension(path) && !is_hidden(path) && path.rsplit('/').next() != Some(CATALOG)
}

pub(super) fn is_doubtful(path: &str) -> bool {
    DOUBTFUL.contains(&&*extension(path))
}

impl FolderFiles {
    /// The folder that has files at these paths. `load` is given those that are worth reading.
    pub(super) fn new(
        name: &str,
        mut paths: Vec<String>,
        load: impl FnOnce(&[String]) -> Result<Vec<Vec<u8>>>,
    ) -> Result<Self> {
        paths.retain(|path| !is_hidden(path));
        paths.sort_unstable();
        let (wanted, passed_over): (Vec<_>, _) =
            paths.into_iter().partition(|path| is_candidate(path));
        let files = load(&wanted)?.into_iter().zip(wanted);
        let taken = files.map(|(bytes, path)| Source::new(path, bytes)).collect();
        Ok(Self { name: name.trim_end_matches(['/', '\\']).to_owned(), taken, passed_over })
    }

    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let name = folder.display().to_string();
        let mut paths = Vec::new();
        list(folder, "", &mut paths).map_err(|error| {
            Problem::new(format!("cannot be read: {error}")).caused_by(error).in_file(&name)
        })?;
        let load = |path: &String| Ok(Source::open(folder.join(path))?.bytes);
        Self::new(&name, paths, |wanted| wanted.iter().map(load).collect())
    }

    pub(crate) fn is_archive(source: &Source) -> bool {
        source.bytes.get(TAR_SIGNATURE) == Some(b"ustar") && source.bytes.contains(&0)
    }

    /// The folder in a tar archive. None if the file is no such archive.
    pub(crate) fn unpack(source: &Source) -> Option<Result<Self>> {
        Self::is_archive(source).then(|| {
            let mut files = members(&source.bytes).map_err(|error| {
                Problem::new(format!("the archive cannot be read: {error}")).in_file(&source.name)
            })?;
            let paths = files.keys().cloned().collect();
            let take = |path: &String| files.remove(path).unwrap_or_default();
            Self::new(&source.name, paths, |wanted| Ok(wanted.iter().map(take).collect()))
        })
    }

    /// The files that are taken as a tar archive, which is how a folder is sent to a server. The
    /// same files give the same bytes.
    pub(crate) fn pack(&self) -> Result<Source> {
        let failed = |error| Error::system(format_args!("cannot pack {}", self.name), error);
        let mut archive = tar::Builder::new(Vec::new());
        for file in &self.taken {
            let mut header = tar::Header::new_gnu();
            header.set_size(file.bytes.len() as u64);
            archive.append_data(&mut header, &file.name, &*file.bytes).map_err(failed)?;
        }
        Ok(Source::new(&self.name, archive.into_inner().map_err(failed)?))
    }

    /// The files that are taken, each named by the folder's name and its path from there.
    pub(crate) fn sources(&self) -> Vec<Source> {
        let named =
            |file: &Source| Source::new(format!("{}/{}", self.name, file.name), file.bytes.clone());
        self.taken.iter().map(named).collect()
    }

    /// Reads the files as one version. Those that prove to be no ontologies are passed over.
    pub(crate) fn read(&mut self, limits: &Limits) -> Result<Document> {
        let read = self.sources().into_par_iter().map(|source| Document::read(source, limits));
        let results: Vec<Result<Document>> = read.collect();
        let (mut parts, mut warnings, mut ontologies) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (file, result) in std::mem::take(&mut self.taken).into_iter().zip(results) {
            if matches!(result, Err(Error::Input(_))) && is_doubtful(&file.name) {
                self.passed_over.push(file.name);
                continue;
            }
            let document = result?;
            let iri = Header::of(&document.graph).iri;
            ontologies.extend(iri.clone());
            parts.push((iri.unwrap_or_else(|| file.name.clone()), document.graph));
            warnings.extend(document.warnings);
            self.taken.push(file);
        }
        if parts.is_empty() {
            return Err(Problem::new("the folder has no ontology file").in_file(&self.name).into());
        }
        let mut graph = Graph::of_modules(&parts);
        // Where a file holds only a concept or two, it is no module, and its name means nothing.
        graph.modules = graph.modules.filter(|_| ontologies.len() > 1);
        Ok(Document { name: self.name.clone(), graph, warnings })
    }

    /// Says which files were taken, and which were passed over.
    pub(crate) fn account(&self) -> String {
        let taken = prose::list_some(&self.taken, NAMED_FILES, |file| file.name.clone());
        let count = prose::counted(self.taken.len(), "file");
        let mut text = format!("{}: took {count}, {taken}", self.name);
        if !self.passed_over.is_empty() {
            let others = prose::list_some(&self.passed_over, NAMED_FILES, String::clone);
            text += &format!("; passed over {others}");
        }
        text
    }
}

/// Adds the path of each file below a folder. A link to a folder is not followed, since it may lead
/// in a circle.
fn list(folder: &Path, prefix: &str, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if !entry.file_type()?.is_dir() {
            paths.push(path);
        } else if !is_hidden(&path) {
            list(&entry.path(), &format!("{path}/"), paths)?;
        }
    }
    Ok(())
}

/// The regular files of a tar archive, by their paths.
fn members(archive: &[u8]) -> io::Result<foldhash::HashMap<String, Vec<u8>>> {
    let mut files = foldhash::HashMap::default();
    for entry in tar::Archive::new(archive).entries()? {
        let mut entry = entry?;
        if entry.header().entry_type().is_file() {
            let path = entry.path()?.to_string_lossy().trim_start_matches("./").to_owned();
            let mut bytes = Vec::new();
            entry.read_to_end(&mut bytes)?;
            files.insert(path, bytes);
        }
    }
    Ok(files)
}

impl Document {
    /// Reads all the ontology files in a folder and below it as one version, within the default
    /// limits. Hidden files, and those that are no ontologies, are passed over.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("cat.ttl"), "<urn:zoo:Cat> a <urn:zoo:Species> .")?;
    /// std::fs::write(folder.path().join("dog.ttl"), "<urn:zoo:Dog> a <urn:zoo:Species> .")?;
    /// assert_eq!(ontotrace::Document::open_folder(&folder)?.graph.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open_folder(path: impl AsRef<Path>) -> Result<Self> {
        FolderFiles::open(path.as_ref())?.read(&Limits::default())
    }
}
