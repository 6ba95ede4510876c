//! A version that is several files: follows `owl:imports` to files nearby, and never over the network.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::label::{has_extension, stem};
use crate::error::{Problem, Result};
use crate::formats::{Document, Element, Source};
use crate::graph::{Graph, iri};
use crate::limits::Limits;
use crate::model::Header;

const CATALOG: &str = "catalog-v001.xml";

/// The folder of a version's main file, on disk or in a git revision. Paths are relative to it.
pub(crate) trait Folder {
    fn read(&self, path: &str) -> Option<Source>;
    /// The names of the files directly in it.
    fn list(&self) -> Vec<String>;
}

impl Folder for std::path::PathBuf {
    fn read(&self, path: &str) -> Option<Source> {
        Some(self.join(path)).filter(|file| file.is_file()).and_then(|file| Source::open(file).ok())
    }

    fn list(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.join(".")).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}

/// Files that were sent together.
impl Folder for Vec<Source> {
    fn read(&self, path: &str) -> Option<Source> {
        self.iter().find(|source| source.name == path).cloned()
    }

    fn list(&self) -> Vec<String> {
        self.iter().map(|source| source.name.clone()).collect()
    }
}

/// Reads a file together with all that it imports. Also gives the other files that this took, by their paths.
pub(crate) fn read_with_imports(
    main: Source,
    folder: &dyn Folder,
    limits: &Limits,
) -> Result<(Document, Vec<Source>)> {
    let mut finder =
        Finder { folder, limits, catalog: BTreeMap::new(), siblings: None, used: Vec::new() };
    finder.read_catalog()?;
    let mut document = Document::read_among(
        main,
        &mut |name| finder.namesake(name).and_then(|path| finder.take(&path)),
        limits,
    )?;
    let (mut parts, mut known, mut open) = (
        Vec::new(),
        BTreeSet::new(),
        VecDeque::from([(document.name.clone(), document.graph.clone())]),
    );
    while let Some((file, graph)) = open.pop_front() {
        let header = Header::of(&graph);
        if !known.insert(graph.content_hash()) {
            continue;
        }
        known.extend(header.iri.iter().chain(&header.version_iri).cloned());
        for import in header.imports.iter().filter(|import| known.insert((*import).clone())) {
            match finder.find(import)? {
                Some(module) => {
                    document.warnings.extend(module.warnings);
                    open.push_back((module.name, module.graph));
                }
                None => document.warnings.push(
                    Problem::new(format!(
                        "the import <{import}> is not in {CATALOG} or a file nearby, so it is left out"
                    ))
                    .in_file(&file),
                ),
            }
        }
        parts.push((header.iri.unwrap_or_else(|| stem(&file).to_owned()), graph));
    }
    document.graph = Graph::of_modules(&parts, limits)?;
    Ok((document, finder.used))
}

struct Finder<'a> {
    folder: &'a dyn Folder,
    limits: &'a Limits,
    catalog: BTreeMap<String, String>,
    /// The path of each ontology nearby, by its IRI and its version IRI. They are read only if the names do not tell.
    siblings: Option<BTreeMap<String, String>>,
    used: Vec<Source>,
}

impl Finder<'_> {
    fn take(&mut self, path: &str) -> Option<Source> {
        let source = self.folder.read(path)?;
        self.used.push(Source::new(path, source.bytes.clone()));
        Some(source)
    }

    fn read_catalog(&mut self) -> Result<()> {
        let Some(source) = self.take(CATALOG) else { return Ok(()) };
        let mut open = vec![Element::read(source, self.limits)?];
        while let Some(element) = open.pop() {
            // An entry that points at the network is no entry.
            if let Some((iri, path)) = element
                .attribute("name")
                .zip(element.attribute("uri"))
                .filter(|(_, path)| !path.starts_with("http"))
            {
                let path = percent_encoding::percent_decode_str(path.trim_start_matches("file:"))
                    .decode_utf8_lossy();
                self.catalog.insert(iri.to_owned(), path.into());
            }
            open.extend(element.children);
        }
        Ok(())
    }

    fn ontology_files(&self) -> Vec<String> {
        self.folder
            .list()
            .into_iter()
            .filter(|file| file != CATALOG && has_extension(file))
            .collect()
    }

    fn namesake(&self, name: &str) -> Option<String> {
        self.ontology_files().into_iter().find(|file| stem(file) == stem(name))
    }

    fn find(&mut self, import: &str) -> Result<Option<Document>> {
        let limits = self.limits;
        if let Some(source) = self.catalog.get(import).cloned().and_then(|path| self.take(&path)) {
            return Document::read(source, limits).map(Some);
        }
        let namesake = self.namesake(iri::last_part(import));
        let header = |path: &String| {
            Some(Header::of(&Document::read(self.folder.read(path)?, limits).ok()?.graph))
        };
        let is_it =
            |header: Header| header.iri.iter().chain(&header.version_iri).any(|iri| iri == import);
        let path = namesake.clone().filter(|path| header(path).is_some_and(is_it)).or_else(|| {
            let files = self.ontology_files();
            let index = || {
                files.iter().filter_map(|path| Some((header(path)?, path))).flat_map(
                    |(header, path)| {
                        header
                            .iri
                            .into_iter()
                            .chain(header.version_iri)
                            .map(|iri| (iri, path.clone()))
                    },
                )
            };
            self.siblings.get_or_insert_with(|| index().collect()).get(import).cloned()
        });
        path.or(namesake)
            .and_then(|path| self.take(&path))
            .map(|source| Document::read(source, limits))
            .transpose()
    }
}
