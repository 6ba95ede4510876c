//! A version that is several files: follows `owl:imports` to files nearby, and never over the
//! network.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::label::{has_extension, stem};
use crate::error::{Problem, Result};
use crate::formats::{Document, Element, Source};
use crate::graph::{Graph, iri};
use crate::limits::Limits;
use crate::model::Header;

pub(super) const CATALOG: &str = "catalog-v001.xml";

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

/// Reads a file together with all that it imports. Also gives the other files that this took, by
/// their paths.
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
        &mut |name| finder.take(name).or_else(|| finder.take(&finder.namesake(name)?)),
        limits,
    )?;
    let mut modules = Vec::new();
    // The content hashes of the files, and the IRIs of the ontologies, that have been seen.
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(document.name.clone(), document.graph.clone())]);
    while let Some((file, graph)) = queue.pop_front() {
        if !seen.insert(graph.content_hash()) {
            continue;
        }
        let header = Header::of(&graph);
        seen.extend(iris_of(&header));
        for import in header.imports.iter().filter(|import| seen.insert((*import).clone())) {
            match finder.find(import)? {
                Some(module) => {
                    document.warnings.extend(module.warnings);
                    queue.push_back((module.name, module.graph));
                }
                None => {
                    let warning = Problem::new(format!(
                        "the import <{import}> is not in {CATALOG} or a file nearby, so it is \
                         left out"
                    ));
                    document.warnings.push(warning.in_file(&file));
                }
            }
        }
        modules.push((header.iri.unwrap_or_else(|| stem(&file).to_owned()), graph));
    }
    document.graph = Graph::of_modules(&modules, limits)?;
    Ok((document, finder.used))
}

/// The IRIs by which an ontology can be imported.
fn iris_of(header: &Header) -> Vec<String> {
    header.iri.iter().chain(&header.version_iri).cloned().collect()
}

/// Finds the file that an import stands for.
struct Finder<'a> {
    folder: &'a dyn Folder,
    limits: &'a Limits,
    catalog: BTreeMap<String, String>,
    /// The path of each ontology nearby, by its IRI and its version IRI. They are read only if the
    /// names do not tell.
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
            // Nothing is ever fetched, so an entry that points at the network is passed over.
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

    /// The IRIs of the ontology in a file. One that cannot be read has none.
    fn iris_in(&self, path: &str) -> Vec<String> {
        let source = self.folder.read(path);
        let document = source.and_then(|source| Document::read(source, self.limits).ok());
        document.map(|document| iris_of(&Header::of(&document.graph))).unwrap_or_default()
    }

    /// The file nearby that declares this IRI.
    fn declaring(&mut self, iri: &str) -> Option<String> {
        if self.siblings.is_none() {
            let mut siblings = BTreeMap::new();
            for path in self.ontology_files() {
                siblings.extend(self.iris_in(&path).into_iter().map(|iri| (iri, path.clone())));
            }
            self.siblings = Some(siblings);
        }
        self.siblings.as_ref()?.get(iri).cloned()
    }

    /// The catalog wins, then a file that declares the IRI, then one that is only named like it.
    fn find(&mut self, import: &str) -> Result<Option<Document>> {
        if let Some(source) = self.catalog.get(import).cloned().and_then(|path| self.take(&path)) {
            return Document::read(source, self.limits).map(Some);
        }
        let path = match self.namesake(iri::last_part(import)) {
            Some(namesake) if self.iris_in(&namesake).iter().any(|iri| iri == import) => {
                Some(namesake)
            }
            namesake => self.declaring(import).or(namesake),
        };
        let source = path.and_then(|path| self.take(&path));
        source.map(|source| Document::read(source, self.limits)).transpose()
    }
}
