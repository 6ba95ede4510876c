//! A version that is several files: follows `owl:imports` to files nearby, and never over the
//! network.
//!
//! The versions of one ontology are read in turn. A file that stays the same is then parsed once.
//! And if an import is still declared, but its file has gone or is broken, the file that it last
//! had stands in for it, so that its terms do not count as deleted.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use xxhash_rust::xxh3::xxh3_64;

use super::catalog::{CATALOG, Catalog};
use super::label::stem;
use super::nearby::{Declared, Finder, Folder, Found, iris_of};
use crate::error::{Error, Kind, Problem, Result};
use crate::formats::{Document, Series, Source};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::Header;

/// How many bytes are searched only to warn of an import that is left out.
const GLANCE_BYTES: usize = 4 << 20;

/// The file that an import had in the version before.
struct Module {
    source: Source,
    graph: Graph,
}

/// Reads the versions of one ontology, each with all that it imports.
pub(crate) struct Closures<'a> {
    limits: &'a Limits,
    /// Whether an import or a catalog that does not parse is left out, and not an error.
    forgives: bool,
    modules: BTreeMap<String, Module>,
    series: BTreeMap<String, Series>,
    declared: Declared,
    /// The files that the last version took besides its main one, by their paths.
    files: Vec<Source>,
}

/// One version, as the files that it is made of.
pub(crate) struct Closure {
    main: Document,
    /// The name and content of each module, the main file first.
    parts: Vec<(String, Graph)>,
    /// The imports for which there is no file at all.
    pub(super) missing: Vec<String>,
    /// The imports that have or had a file nearby, which this version could not give.
    pub(super) unread: Vec<String>,
}

impl Closure {
    /// Whether there is more to it than one file.
    pub(super) fn has_modules(&self) -> bool {
        self.parts.len() > 1
    }

    /// Two versions with the same hashes are the same.
    pub(super) fn hashes(&self) -> Vec<u128> {
        self.parts.iter().map(|(_, graph)| graph.hash()).collect()
    }

    pub(super) fn without_modules(self) -> Document {
        self.main
    }

    pub(crate) fn merged(self) -> Document {
        Document { graph: Graph::of_modules(&self.parts), ..self.main }
    }
}

impl<'a> Closures<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        let (modules, series, declared, files) = Default::default();
        Self { limits, forgives: false, modules, series, declared, files }
    }

    /// For a history, in which one broken module must not hide the edits to the others.
    pub(super) fn forgiving(limits: &'a Limits) -> Self {
        Self { forgives: true, ..Self::new(limits) }
    }

    /// The files that the last call of [`Self::read`] took, even if it failed.
    pub(crate) fn take_files(&mut self) -> Vec<Source> {
        std::mem::take(&mut self.files)
    }

    /// Reads the next version. `parsed` is its main file, if that has been read alone.
    pub(crate) fn read(
        &mut self,
        main: &Source,
        parsed: Option<Document>,
        folder: &dyn Folder,
    ) -> Result<Closure> {
        self.files.clear();
        let mut declared = std::mem::take(&mut self.declared);
        let closure =
            self.follow(main, parsed, &mut finder(main, folder, self.limits, &mut declared));
        self.declared = declared;
        closure
    }

    fn follow(
        &mut self,
        main: &Source,
        parsed: Option<Document>,
        finder: &mut Finder<'_>,
    ) -> Result<Closure> {
        let is_whole = |read: &Document| !read.warnings.iter().any(|one| one.is(Kind::LacksFile));
        let main = parsed.filter(is_whole).map_or_else(|| self.read_main(main, finder), Ok)?;
        let mut queue = VecDeque::from([(main.name.clone(), main.graph.clone())]);
        let mut closure =
            Closure { main, parts: Vec::new(), missing: Vec::new(), unread: Vec::new() };
        // The content hashes of the files, and the IRIs of the ontologies, that have been seen.
        let mut seen = BTreeSet::new();
        while let Some((file, graph)) = queue.pop_front() {
            if !seen.insert(graph.content_hash()) {
                continue;
            }
            let header = Header::of(&graph);
            if closure.parts.is_empty() && !header.imports.is_empty() {
                closure.main.warnings.extend(self.read_catalog(finder)?);
            }
            seen.extend(iris_of(&header));
            for import in header.imports.iter().filter(|import| seen.insert((*import).clone())) {
                self.take(import, &file, finder, &mut closure)?;
                let module = self.modules.get(import);
                queue.extend(module.map(|one| (one.source.name.clone(), one.graph.clone())));
            }
            closure.parts.push((header.iri.unwrap_or_else(|| stem(&file).to_owned()), graph));
        }
        self.modules.retain(|import, _| seen.contains(import));
        self.series.retain(|import, _| seen.contains(import));
        Ok(closure)
    }

    /// Reads a file that may need others to be read at all, as a GBS schema does.
    fn read_main(&mut self, main: &Source, finder: &Finder<'_>) -> Result<Document> {
        let mut failure = None;
        let mut nearby = |name: &str| {
            let exact = finder.at(name.to_owned()).transpose();
            let found = exact.or_else(|| finder.namesake(name).transpose())?;
            let Found { path, source } = found.map_err(|error| failure = Some(error)).ok()?;
            self.files.push(Source::new(path, source.bytes.clone()));
            Some(source)
        };
        let document = Document::read_among(main.clone(), &mut nearby, finder.limits);
        failure.map_or(document, Err)
    }

    /// Gives a warning if the catalog is passed over.
    fn read_catalog(&mut self, finder: &mut Finder<'_>) -> Result<Option<Problem>> {
        let mut files = Vec::new();
        let load = |path: &str| {
            let source = finder.folder.read(path)?;
            files.extend(source.iter().map(|source| Source::new(path, source.bytes.clone())));
            Ok(source)
        };
        match Catalog::read(load, self.limits) {
            Err(Error::Input(problems)) if self.forgives => Ok(problems.into_iter().next()),
            catalog => {
                self.files.append(&mut files);
                finder.catalog = catalog?;
                Ok(None)
            }
        }
    }

    /// Brings the module of an import up to date, or else warns that it cannot be.
    fn take(
        &mut self,
        import: &str,
        importer: &str,
        finder: &mut Finder<'_>,
        closure: &mut Closure,
    ) -> Result<()> {
        let obstacle = match finder.find(import) {
            Ok(Some(Found { path, source })) => {
                self.files.push(Source::new(path, source.bytes.clone()));
                match self.parse(import, source) {
                    Ok(warnings) => {
                        closure.main.warnings.extend(warnings);
                        return Ok(());
                    }
                    Err(error) if !self.forgives => return Err(error),
                    Err(error) => self.files.pop().and(Some(error)),
                }
            }
            Ok(None) => None,
            Err(error @ Error::Input(_)) => Some(error),
            Err(error) => return Err(error),
        };
        let earlier = self.modules.get(import);
        self.files.extend(earlier.map(|module| Source::new(import, module.source.bytes.clone())));
        closure.missing.extend(earlier.is_none().then(|| import.to_owned()));
        closure.unread.extend((earlier.is_some() || obstacle.is_some()).then(|| import.to_owned()));

        let outcome =
            if earlier.is_some() { "it is taken as it was before" } else { "it is left out" };
        let mut warning = match obstacle {
            Some(Error::Input(mut problems)) if !problems.is_empty() => problems.swap_remove(0),
            Some(other) => Problem::new(other.to_string()),
            None => {
                let cause = format!("the import <{import}> is not in {CATALOG} or a file nearby");
                closure
                    .main
                    .warnings
                    .push(Problem::new(format!("{cause}, so {outcome}")).in_file(importer));
                return Ok(());
            }
        };
        warning.message =
            format!("the import <{import}> cannot be read, so {outcome}: {}", warning.message);
        closure.main.warnings.push(warning);
        Ok(())
    }

    /// Makes a file the module of an import, and gives its warnings unless it already was.
    fn parse(&mut self, import: &str, source: Source) -> Result<Vec<Problem>> {
        if let Some(same) =
            self.modules.get_mut(import).filter(|one| one.source.bytes == source.bytes)
        {
            same.source.name = source.name;
            return Ok(Vec::new());
        }
        let series = self.series.entry(import.to_owned()).or_default();
        let read = series.read(vec![source.clone()], self.limits).pop().transpose()?;
        let Some(Document { graph, warnings, .. }) = read else { return Ok(Vec::new()) };
        // A graph keeps its hash, and so do its copies.
        graph.hash();
        self.modules.insert(import.to_owned(), Module { source, graph });
        Ok(warnings)
    }

    /// Looks in an earlier version for the files of some imports, which can then stand in for them.
    /// Says whether it found any.
    pub(super) fn recall(
        &mut self,
        imports: &[String],
        main: &Source,
        folder: &dyn Folder,
    ) -> Result<bool> {
        let (mut declared, known) = (std::mem::take(&mut self.declared), self.modules.len());
        let finder = &mut finder(main, folder, self.limits, &mut declared);
        self.read_catalog(finder)?;
        for import in imports {
            match finder.find(import) {
                Ok(Some(found)) => _ = self.parse(import, found.source),
                Ok(None) | Err(Error::Input(_)) => {}
                Err(error) => return Err(error),
            }
        }
        self.declared = declared;
        Ok(self.modules.len() > known)
    }
}

fn finder<'a>(
    main: &Source,
    folder: &'a dyn Folder,
    limits: &'a Limits,
    declared: &'a mut Declared,
) -> Finder<'a> {
    let (catalog, main) = (Catalog::default(), xxh3_64(&main.bytes));
    Finder { folder, limits, catalog, declared, main, budget: usize::MAX }
}

/// Whether a file may import another, going by its bytes alone.
pub(crate) fn may_import(file: &Source) -> bool {
    let is_packed = file.bytes.iter().take(4).any(|&byte| byte == 0 || byte == 0x1f);
    let words = ["mports", "mport:", "mport(", "mport ", "mport>"];
    is_packed
        || words.iter().any(|word| memchr::memmem::find(&file.bytes, word.as_bytes()).is_some())
}

/// The paths of the files nearby that a file imports directly.
pub(crate) fn imported_files(
    main: &Source,
    graph: &Graph,
    folder: &dyn Folder,
    limits: &Limits,
) -> Vec<String> {
    let (imports, declared) = (Header::of(graph).imports, &mut Declared::default());
    if imports.is_empty() {
        return Vec::new();
    }
    let catalog = Catalog::read(|path| folder.read(path), limits).unwrap_or_default();
    let mut finder =
        Finder { catalog, budget: GLANCE_BYTES, ..finder(main, folder, limits, declared) };
    imports.iter().filter_map(|import| Some(finder.find(import).ok()??.path)).collect()
}
