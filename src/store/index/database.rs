//! One open Oxigraph store, and what it is known to hold.

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;
use oxigraph::model::{
    GraphNameRef, Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, TermRef, Triple,
};
use oxigraph::store::{StorageError, Store as Oxigraph};
use parking_lot::RwLock;

use crate::change::{ONTOLOGY, ontology};
use crate::error::{Error, Result};
use crate::store::record::{HistoryReader, storage};
use crate::store::views::iris;

/// Leads from a history to a text that says how much of it the index holds.
pub(crate) const MARK: &str = "urn:ontotrace:_/indexed";
/// The name under which the index marks its own layout. No history can be called so.
const OWN_MARK: &str = "_/layout";
/// Raise this whenever the same record gives other triples. Every index is then built again.
const LAYOUT: u64 = 1;

/// Why a database cannot be used as it is.
#[derive(Clone, Debug)]
pub(crate) enum Trouble {
    Missing,
    /// It lacks the latest versions, and was opened only to be read.
    Behind,
    /// It holds something that the journals do not, or is of another layout.
    Stale,
    /// Building it again is quicker than changing it.
    Discarded,
    Damaged(String),
    /// The machine refused, or another process has it. It may be sound.
    Unavailable(String),
}

impl From<&StorageError> for Trouble {
    fn from(error: &StorageError) -> Self {
        // RocksDB calls it corruption when it cannot open one of its files, whatever the reason.
        const REFUSALS: [&str; 5] = [
            "Permission denied",
            "Too many open files",
            "No space left",
            "Disk quota exceeded",
            "Read-only file system",
        ];
        let cause = error.to_string();
        let is_refusal = REFUSALS.iter().any(|refusal| cause.contains(refusal));
        let is_io = matches!(error, StorageError::Io(_)) && !cause.contains("No such file");
        if is_refusal || is_io { Self::Unavailable(cause) } else { Self::Damaged(cause) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Memory,
    ReadDisk,
    WriteDisk,
}

pub(crate) struct Database {
    pub(crate) oxigraph: Oxigraph,
    pub(super) mode: Mode,
    /// The mark of each history, by its name.
    pub(super) marks: RwLock<BTreeMap<String, String>>,
    /// How many versions of each history it holds, once the mark has been compared with the
    /// journal.
    pub(super) covered: RwLock<BTreeMap<String, usize>>,
    trouble: OnceLock<Trouble>,
    failures: Arc<AtomicU64>,
    /// Declared after Oxigraph, so that it is released only once that is closed.
    _lock: Option<File>,
}

pub(super) fn mark_triple(history: &str, mark: &str) -> Triple {
    Triple::new(iris::history(history), iris::node(MARK), Literal::new_simple_literal(mark))
}

/// The change ontology is in the index, so a new type of change makes a new layout too.
fn layout_mark() -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64_with_seed(ONTOLOGY.as_bytes(), LAYOUT))
}

impl Database {
    pub(super) fn new(
        oxigraph: Oxigraph,
        mode: Mode,
        lock: Option<File>,
        failures: &Arc<AtomicU64>,
    ) -> Arc<Self> {
        Arc::new(Self {
            oxigraph,
            mode,
            marks: RwLock::default(),
            covered: RwLock::default(),
            trouble: OnceLock::new(),
            failures: Arc::clone(failures),
            _lock: lock,
        })
    }

    /// What a database has before it has any history.
    pub(super) fn first_triples() -> impl Iterator<Item = Triple> {
        ontology().graph.rdf_triples().chain([mark_triple(OWN_MARK, &layout_mark())])
    }

    /// Fills a new database with its [`Self::first_triples`].
    pub(super) fn initialise(&self) -> Result<()> {
        let quads = Self::first_triples().map(|triple| triple.in_graph(GraphNameRef::DefaultGraph));
        self.check(self.oxigraph.extend(quads))?;
        self.flush()
    }

    /// Reads the marks of a database that was on disk.
    pub(super) fn read_marks(self: &Arc<Self>) -> Result<()> {
        let mut marks = BTreeMap::new();
        for triple in self.find(None, Some(NamedNodeRef::new_unchecked(MARK)), None) {
            let triple = triple?;
            // Oxigraph keeps each triple in three orders. RocksDB takes a list of files that is cut
            // short for a write that was interrupted, and can then lose the end of only one order.
            let by_object: Vec<Triple> =
                self.find(None, None, Some(triple.object.as_ref())).collect::<Result<_>>()?;
            if !self.contains(&triple)? || !by_object.contains(&triple) {
                return Err(self.fail(Trouble::Damaged("its tables disagree".to_owned())));
            }
            if let (Some(name), Term::Literal(mark)) =
                (iris::parse_history(subject_iri(&triple)), &triple.object)
            {
                marks.insert(name.to_owned(), mark.value().to_owned());
            }
        }
        if marks.remove(OWN_MARK) != Some(layout_mark()) {
            return Err(self.fail(Trouble::Stale));
        }
        *self.marks.write() = marks;
        Ok(())
    }

    pub(super) fn covers(&self, history: &HistoryReader<'_>) -> bool {
        history.stored().len() <= self.covered.read().get(history.name()).copied().unwrap_or(0)
    }

    /// Whether it has nothing of any other history.
    pub(crate) fn holds_only(&self, histories: &[&str]) -> bool {
        self.marks.read().keys().all(|name| histories.contains(&name.as_str()))
    }

    pub(super) fn trouble(&self) -> Option<&Trouble> {
        self.trouble.get()
    }

    /// Takes the database out of use. The error is for unwinding, and does not reach the user.
    pub(super) fn fail(&self, trouble: Trouble) -> Error {
        let error = storage(format!("the index cannot be used: {trouble:?}"));
        _ = self.trouble.set(trouble);
        error
    }

    /// Takes the database out of use because Oxigraph failed.
    pub(crate) fn report(&self, error: &StorageError) -> Error {
        // One in memory would be replaced by its like, which would fail in the same way.
        if self.mode != Mode::Memory {
            self.fail(error.into());
            self.failures.fetch_add(1, Ordering::SeqCst);
        }
        let kind = if let StorageError::Io(cause) = error {
            cause.kind()
        } else {
            std::io::ErrorKind::Other
        };
        storage(std::io::Error::new(kind, error.to_string()))
    }

    pub(super) fn check<T>(&self, result: Result<T, StorageError>) -> Result<T> {
        result.map_err(|error| self.report(&error))
    }

    pub(super) fn contains(&self, triple: &Triple) -> Result<bool> {
        self.check(self.oxigraph.contains(triple.as_ref().in_graph(GraphNameRef::DefaultGraph)))
    }

    /// The triples that fit a pattern, in which None stands for anything.
    pub(crate) fn find(
        self: &Arc<Self>,
        subject: Option<&NamedNode>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
    ) -> impl Iterator<Item = Result<Triple>> + use<> {
        let (subject, graph) = (subject.map(Into::into), Some(GraphNameRef::DefaultGraph));
        let quads = self.oxigraph.quads_for_pattern(subject, predicate, object, graph);
        let database = Arc::clone(self);
        // After an error Oxigraph repeats it for ever, so the first one ends this.
        quads.scan(false, move |has_failed, quad| {
            let failed_before = std::mem::replace(has_failed, quad.is_err());
            (!failed_before).then(|| database.check(quad).map(Triple::from))
        })
    }

    /// Reads every triple in each of Oxigraph's three orders, and gives their number if those
    /// agree. Oxigraph's own `validate` never ends on a damaged table.
    pub(super) fn read_all(self: &Arc<Self>) -> Result<usize> {
        let (mut predicates, mut objects) = (HashSet::default(), HashSet::default());
        let mut by_subject = 0;
        for triple in self.find(None, None, None) {
            let triple = triple?;
            predicates.insert(triple.predicate);
            objects.insert(triple.object);
            by_subject += 1;
        }
        let count = |predicate: Option<NamedNodeRef<'_>>, object: Option<TermRef<'_>>| {
            self.find(None, predicate, object)
                .map(|triple| triple.map(|_| 1))
                .sum::<Result<usize>>()
        };
        let by_predicate = predicates.iter().map(|predicate| count(Some(predicate.as_ref()), None));
        let by_object = objects.iter().map(|object| count(None, Some(object.as_ref())));
        if [by_predicate.sum::<Result<usize>>()?, by_object.sum::<Result<_>>()?] != [by_subject; 2]
        {
            return Err(self.fail(Trouble::Damaged("its tables disagree".to_owned())));
        }
        Ok(by_subject)
    }

    /// Moves what was written from RocksDB's log to its tables, which readers open much faster.
    pub(super) fn flush(&self) -> Result<()> {
        #[cfg(feature = "rocksdb")]
        self.check(self.oxigraph.flush())?;
        Ok(())
    }
}

/// The IRI of a triple's subject. The index has no blank nodes outside the change ontology.
pub(crate) fn subject_iri(triple: &Triple) -> &str {
    match &triple.subject {
        NamedOrBlankNode::NamedNode(node) => node.as_str(),
        NamedOrBlankNode::BlankNode(_) => "",
    }
}
