//! The content of a version, rebuilt from the last snapshot before it and the steps since.

use std::sync::Arc;

use parking_lot::Mutex;

use super::fault::Fault;
use super::objects::decompress;
use super::{History, Stored, blocks, deltas};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::model::Model;

/// A version is rebuilt from at most this many steps.
const MAX_CHAIN: usize = 256;
/// Steps with fewer triples than this in all never call for a snapshot.
const MIN_EDITS: usize = 2000;
/// Rebuilt versions are kept in memory, up to so many and so many triples.
const KEPT_VERSIONS: usize = 64;
const KEPT_TRIPLES: usize = 8_000_000;
/// How many of the latest versions a server rebuilds before it is asked.
const WARM_VERSIONS: usize = 3;

/// Whether a version that follows the `earlier` ones by `edits` triples is to be stored whole.
///
/// It is when the steps since the last snapshot amount to half of the graph. Then both the size of
/// the store and the time to rebuild a version stay in proportion to the changes.
pub(super) fn needs_snapshot(earlier: &[Stored], edits: usize, graph: &Graph) -> bool {
    let chain = earlier.iter().rev().take_while(|stored| stored.objects.snapshot.is_none());
    let earlier_edits: usize =
        chain.clone().map(|stored| stored.triples_added + stored.triples_deleted).sum();
    !earlier.last().is_some_and(Stored::has_content)
        || chain.count() >= MAX_CHAIN
        || earlier_edits + edits > (graph.len() / 2).max(MIN_EDITS)
}

/// The versions that were rebuilt last, the latest first.
#[derive(Default)]
pub(super) struct Cache(Mutex<Vec<(String, Arc<Model>)>>);

impl Cache {
    fn get(&self, key: &str) -> Option<Arc<Model>> {
        self.0.lock().iter().find(|(known, _)| known == key).map(|(_, model)| Arc::clone(model))
    }

    fn insert(&self, key: String, model: Arc<Model>) {
        let mut kept = self.0.lock();
        let mut triples = model.graph.len();
        kept.truncate(KEPT_VERSIONS - 1);
        kept.retain(|(_, other)| {
            triples += other.graph.len();
            triples <= KEPT_TRIPLES
        });
        kept.insert(0, (key, model));
    }
}

impl History<'_> {
    /// The content of a version, exactly as it was ingested.
    pub fn graph(&self, version: &str) -> Result<Graph> {
        Ok(self.model(self.place(version)?)?.graph.clone())
    }

    /// Does ahead of time what the first questions would otherwise wait for.
    pub(crate) fn warm(&self) {
        _ = self.store.index.covering(self.store, std::slice::from_ref(self));
        for place in (0..self.stored().len()).rev().take(WARM_VERSIONS) {
            _ = self.model(place).map(|model| _ = model.hierarchy());
        }
    }

    pub(crate) fn model(&self, place: usize) -> Result<Arc<Model>> {
        self.check_current()?;
        let Stored { version, objects, prefixes, conventions, .. } = &self.stored()[place];
        let key = format!("{:?} {:?} {prefixes:?} {conventions:?}", version.hash, objects.modules);
        if let Some(model) = self.store.models.get(&key) {
            return Ok(model);
        }
        let model =
            Arc::new(Model::with_replaced_by(self.rebuild(place)?, &conventions.replaced_by));
        self.store.models.insert(key, Arc::clone(&model));
        Ok(model)
    }

    pub(crate) fn rebuild(&self, place: usize) -> Result<Graph> {
        let stored = &self.stored()[place];
        let start = self.stored()[..=place].iter().rposition(|one| one.objects.snapshot.is_some());
        let Some(start) = start.filter(|_| stored.has_content()) else {
            return Err(Error::NotFound(format!(
                "version {} is known only from a log, so its triples are not stored",
                stored.version.label
            )));
        };
        let bytes = self.read_object(
            start,
            |hashes| &hashes.snapshot,
            |objects, hash| decompress(&objects.get(hash)?),
        )?;
        let snapshot =
            bytes.and_then(|bytes| Graph::from_snapshot(&bytes, stored.prefixes.clone()));
        match snapshot {
            Some(snapshot) if start < place => self.replay(&snapshot, start, place),
            snapshot => self.finish(snapshot, place),
        }
    }

    /// The version at `end`, from the content of the one at `start` and the steps between them.
    pub(crate) fn replay(&self, graph: &Graph, start: usize, end: usize) -> Result<Graph> {
        let steps = (start + 1..=end).map(|place| self.delta_lines(place));
        let steps = steps.collect::<Result<Vec<String>>>()?;
        let edits = steps.iter().flat_map(|lines| deltas::edits(lines));
        self.finish(graph.edited(edits, self.stored()[end].prefixes.clone()), end)
    }

    /// The triples of all changes of the step that led to a version.
    pub(crate) fn delta_lines(&self, place: usize) -> Result<String> {
        Ok(self.read_object(place, |hashes| &hashes.deltas, blocks::all)?.unwrap_or_default())
    }

    /// Checks the size of a rebuilt version, and gives it its modules.
    fn finish(&self, graph: Option<Graph>, place: usize) -> Result<Graph> {
        let expected = self.stored()[place].version.triples;
        let Some(mut graph) = graph.filter(|graph| Some(graph.len()) == expected) else {
            let fault = Fault::Damage("its triples cannot be rebuilt".to_owned());
            return Err(self.error(place, fault));
        };
        graph.modules = self.read_json(place, |hashes| &hashes.modules)?.map(Arc::new);
        Ok(graph)
    }
}
