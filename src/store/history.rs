//! One history, as questions see it: a revision of its record, with the views and the index.

use std::io::Write;
use std::sync::{Arc, OnceLock};

use super::Store;
use super::index::Lookup;
use super::record::{Branch, HistoryReader, Stored, Upstream, Version};
use super::views::{
    self, Catalog, CatalogTerm, ChangeView, GraphView, Key, RdfView, Term, TermView, Verified,
    VersionView,
};
use crate::change::{Change, Place};
use crate::error::{Problem, Result};
use crate::graph::{Graph, Prefixes};
use crate::model::Model;

/// How many of the latest versions a server rebuilds before it is asked.
const WARM_VERSIONS: usize = 3;

/// A named sequence of versions, and the changes between them.
///
/// ```
/// use ontotrace::{Document, IngestOptions, Metadata, Store, Window};
///
/// let store = Store::in_memory()?;
/// for version in ["1.1.0", "2.0.0"] {
///     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
///     store.ingest("music", vec![(document, Metadata::default())], &IngestOptions::default())?;
/// }
/// let history = store.history("music")?;
/// assert_eq!(history.versions().len(), 2);
/// assert_eq!(history.when("Fiddle", &Window::default())?.version, "2.0.0");
/// # Ok::<(), ontotrace::Error>(())
/// ```
#[derive(Clone)]
pub struct History<'a> {
    store: &'a Store,
    pub(super) reader: HistoryReader<'a>,
    catalog: OnceLock<Arc<Catalog>>,
}

impl std::fmt::Debug for History<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("History")
            .field("name", &self.name())
            .field("revision", &self.revision())
            .field("versions", &self.stored().len())
            .finish_non_exhaustive()
    }
}

impl<'a> History<'a> {
    pub(super) fn new(store: &'a Store, reader: HistoryReader<'a>) -> Self {
        Self { store, reader, catalog: OnceLock::new() }
    }

    /// Its name in the store.
    pub fn name(&self) -> &str {
        self.reader.name()
    }

    /// Its versions, oldest first.
    pub fn versions(&self) -> Vec<Version> {
        self.stored().iter().map(|stored| stored.version.clone()).collect()
    }

    /// A token that changes whenever the history does.
    pub fn revision(&self) -> String {
        self.reader.revision()
    }

    /// The change with this id or this label in a log, or else the one whose id begins with these
    /// four or more digits.
    pub fn change(&self, id: &str) -> Result<Change> {
        self.lookup().change(id)
    }

    /// Fills in the `added` and `deleted` triples of changes of this history.
    pub fn add_triples(&self, changes: &mut [Change]) -> Result<()> {
        self.change_view().add_triples(changes)
    }

    /// The content of a version, exactly as it was ingested.
    pub fn graph(&self, version: &str) -> Result<Graph> {
        Ok(self.model(self.place(version)?)?.graph.clone())
    }

    /// Writes the whole history as N-Quads in a graph named after it: the change ontology, the
    /// versions, and every change with its triples.
    pub fn write_nquads(&self, out: impl Write) -> Result<()> {
        self.rdf_view().write_nquads(out)
    }

    /// Checks that every object matches its hash, that every change can be read, and that applying
    /// each step to the version before it gives the version after it, with no triple to spare. The
    /// error names the versions that are affected.
    ///
    /// It also checks the store's index, and builds it again if it is not what the histories give.
    pub fn verify(&self) -> Result<Verified> {
        let Store { record, index, .. } = self.store;
        let verified = views::verify_history(record, &self.reader)?;
        index.upkeep(record).verify()?;
        Ok(verified)
    }

    pub(crate) fn version_view(&self) -> VersionView<'_> {
        VersionView(&self.reader)
    }

    pub(crate) fn change_view(&self) -> ChangeView<'_> {
        ChangeView(&self.reader)
    }

    pub(crate) fn term_view(&self) -> TermView<'_> {
        TermView(&self.reader)
    }

    pub(crate) fn graph_view(&self) -> GraphView<'_> {
        GraphView(&self.reader)
    }

    pub(crate) fn rdf_view(&self) -> RdfView<'_> {
        RdfView(&self.reader)
    }

    fn lookup(&self) -> Lookup<'_> {
        Lookup { index: &self.store.index, record: &self.store.record, history: &self.reader }
    }

    pub(crate) fn stored(&self) -> &[Stored] {
        self.reader.stored()
    }

    /// The position of the latest version.
    pub(crate) fn last(&self) -> Place {
        Place::new(self.stored().len()).previous_or_first()
    }

    /// The versions after one, up to another.
    pub(crate) fn steps(&self, from: Place, to: Place) -> &[Stored] {
        &self.stored()[from.index() + 1..=to.index()]
    }

    pub(crate) fn label(&self, place: Place) -> &str {
        self.reader.label(place)
    }

    pub(crate) fn change_count(&self) -> usize {
        self.reader.change_count()
    }

    /// The history as it was before it had the version at `place`.
    pub(crate) fn before(&self, place: Place) -> Self {
        Self::new(self.store, self.reader.before(place))
    }

    /// Fails if any read through this value has.
    pub(crate) fn check_reads(&self) -> Result<()> {
        self.reader.check_reads()
    }

    /// The changes that are about a resource, mention it, or have a label in a log, in order.
    pub(crate) fn changes_with(&self, relation: Key, resource: &str) -> Result<Vec<Change>> {
        self.lookup().changes_with(relation, resource)
    }

    /// The same for a term, under any of its IRIs.
    pub(crate) fn changes_of(&self, relation: Key, term: &Term) -> Result<Vec<Change>> {
        self.lookup().changes_of(relation, term)
    }

    /// A version read as an ontology.
    pub(crate) fn model(&self, place: Place) -> Result<Arc<Model>> {
        self.store.cache.model(&self.reader, place)
    }

    /// What `make` gives, which is kept by its type and key until the history changes.
    pub(crate) fn kept<T: Send + Sync + 'static>(
        &self,
        key: usize,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        self.store.cache.derived(&self.reader, key, make)
    }

    /// Every term, sorted by the first of its IRIs in alphabetical order.
    pub(crate) fn catalog(&self) -> Result<&[CatalogTerm]> {
        self.reader.check_current()?;
        if let Some(catalog) = self.catalog.get() {
            return Ok(catalog);
        }
        let catalog = self.store.cache.catalog(&self.reader)?;
        Ok(self.catalog.get_or_init(|| catalog))
    }

    /// Does ahead of time what the first questions would otherwise wait for.
    pub(crate) fn warm(&self) {
        _ = self.store.index.covering(&self.store.record, std::slice::from_ref(&self.reader));
        for place in Place::all(self.stored().len()).rev().take(WARM_VERSIONS) {
            _ = self.model(place).map(|model| _ = model.hierarchy());
        }
    }
}

/// Short ways to what is most often asked of the views.
impl History<'_> {
    pub(crate) fn place(&self, name: &str) -> Result<Place> {
        self.version_view().place(name)
    }

    pub(crate) fn prefixes(&self) -> Vec<&Prefixes> {
        self.version_view().prefixes()
    }

    /// For a history from git, a warning for each part of the repository that it lacks: its start in
    /// a shallow clone, commits at its end that cannot be read, or imports of its last version.
    pub fn gaps(&self) -> Vec<Problem> {
        self.upstream()
            .iter()
            .flat_map(|upstream| upstream.gaps.values())
            .map(Problem::new)
            .collect()
    }

    pub(crate) fn upstream(&self) -> Option<&Upstream> {
        self.version_view().upstream()
    }

    pub(crate) fn branch(&self, place: Place) -> Result<Branch> {
        self.version_view().branch(place)
    }

    pub(crate) fn step_changes(&self, place: Place) -> impl Iterator<Item = Result<Change>> {
        self.change_view().of_step(place)
    }

    pub(crate) fn term(&self, iri: &str) -> Result<Term> {
        self.term_view().term(iri)
    }
}
