//! What is slow to work out from the record, kept for the next question.

use std::any::Any;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::catalog::Catalog;
use super::graphs::GraphView;
use super::terms::TermView;
use crate::change::Place;
use crate::error::Result;
use crate::model::Model;
use crate::store::record::{Content, HistoryReader, Stored};

/// Rebuilt versions are kept in memory, up to so many and so many triples.
const KEPT_VERSIONS: usize = 64;
const KEPT_TRIPLES: usize = 8_000_000;
const KEPT_DERIVED: usize = 8;

#[derive(Default)]
pub(crate) struct Cache {
    /// The versions that were rebuilt last, the latest first.
    models: Mutex<Vec<(String, Arc<Model>)>>,
    /// Each with the revision that it is of.
    catalogs: Mutex<Vec<(Weak<Content>, Arc<Catalog>)>>,
    derived: Mutex<Vec<KeptAnswer>>,
}

/// Something that a question worked out from one revision of a history.
struct KeptAnswer {
    revision: Weak<Content>,
    key: usize,
    value: Arc<dyn Any + Send + Sync>,
}

impl Cache {
    pub(crate) fn model(&self, history: &HistoryReader<'_>, place: Place) -> Result<Arc<Model>> {
        history.check_current()?;
        let Stored { version, objects, prefixes, conventions, .. } = &history.stored()[place];
        let key = format!("{:?} {:?} {prefixes:?} {conventions:?}", version.hash, objects.modules);
        if let Some((_, model)) = self.models.lock().iter().find(|(known, _)| *known == key) {
            return Ok(Arc::clone(model));
        }
        let graph = GraphView(history).rebuild(place)?;
        let model = Arc::new(Model::with_replaced_by(graph, &conventions.replaced_by));

        let mut kept = self.models.lock();
        let mut triples = model.graph.len();
        kept.truncate(KEPT_VERSIONS - 1);
        kept.retain(|(_, other)| {
            triples += other.graph.len();
            triples <= KEPT_TRIPLES
        });
        kept.insert(0, (key, Arc::clone(&model)));
        Ok(model)
    }

    pub(crate) fn catalog(&self, history: &HistoryReader<'_>) -> Result<Arc<Catalog>> {
        let revision = Arc::downgrade(&history.content);
        let find = |kept: &[(Weak<Content>, Arc<Catalog>)]| {
            kept.iter().find(|(of, _)| of.ptr_eq(&revision)).map(|(_, found)| Arc::clone(found))
        };
        self.forget_old_catalogs();
        if let Some(catalog) = find(&self.catalogs.lock()) {
            return Ok(catalog);
        }
        let catalog = Arc::new(TermView(history).load_catalog()?);
        let mut kept = self.catalogs.lock();
        // Another thread may have loaded it meanwhile.
        Ok(find(&kept).unwrap_or_else(|| {
            kept.push((revision.clone(), Arc::clone(&catalog)));
            catalog
        }))
    }

    /// What `make` gives, which is kept by its type and key for as long as the revision stands.
    pub(crate) fn derived<T: Any + Send + Sync>(
        &self,
        history: &HistoryReader<'_>,
        key: usize,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        history.check_current()?;
        let revision = Arc::downgrade(&history.content);
        let is_it = |kept: &KeptAnswer| {
            kept.revision.ptr_eq(&revision) && kept.key == key && kept.value.is::<T>()
        };
        let found =
            self.derived.lock().iter().find(|kept| is_it(kept)).map(|kept| Arc::clone(&kept.value));
        if let Some(value) = found.and_then(|value| value.downcast().ok()) {
            return Ok(value);
        }
        let (value, mut all) = (Arc::new(make()?), self.derived.lock());
        all.retain(|kept| kept.revision.strong_count() > 0 && !is_it(kept));
        all.insert(0, KeptAnswer { revision, key, value: value.clone() });
        all.truncate(KEPT_DERIVED);
        Ok(value)
    }

    /// Frees the catalogs of revisions that nobody can read any more.
    fn forget_old_catalogs(&self) {
        self.catalogs.lock().retain(|(revision, _)| revision.strong_count() > 0);
    }
}
