//! The content of a version, rebuilt from the last snapshot before it and the steps since.

use std::sync::Arc;

use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::store::record::objects::decompress;
use crate::store::record::{Fault, HistoryReader, blocks, deltas};

/// The triples of the versions of one history.
#[derive(Clone, Copy)]
pub(crate) struct GraphView<'r>(pub(in crate::store) &'r HistoryReader<'r>);

impl GraphView<'_> {
    pub(crate) fn rebuild(self, place: Place) -> Result<Graph> {
        let stored = &self.0.stored()[place];
        let start = self.0.stored()[..=place.index()]
            .iter()
            .rposition(|one| one.objects.snapshot.is_some());
        let Some(start) = start.map(Place::new).filter(|_| stored.has_content()) else {
            return Err(Error::NotFound(format!(
                "version {} is known only from a log, so its triples are not stored",
                stored.version.label
            )));
        };
        let bytes = self.0.read_object(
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
    pub(crate) fn replay(self, graph: &Graph, start: Place, end: Place) -> Result<Graph> {
        let steps = start.steps_to(end).map(|place| self.delta_lines(place));
        let steps = steps.collect::<Result<Vec<String>>>()?;
        let edits = steps.iter().flat_map(|lines| deltas::edits(lines));
        self.finish(graph.edited(edits, self.0.stored()[end].prefixes.clone()), end)
    }

    /// The triples of all changes of the step that led to a version.
    pub(crate) fn delta_lines(self, place: Place) -> Result<String> {
        Ok(self.0.read_object(place, |hashes| &hashes.deltas, blocks::all)?.unwrap_or_default())
    }

    /// Checks the size of a rebuilt version, and gives it its modules.
    fn finish(self, graph: Option<Graph>, place: Place) -> Result<Graph> {
        let expected = self.0.stored()[place].version.triples;
        let Some(mut graph) = graph.filter(|graph| Some(graph.len()) == expected) else {
            let fault = Fault::Damage("its triples cannot be rebuilt".to_owned());
            return Err(self.0.error(place, fault));
        };
        graph.modules = self.0.read_json(place, |hashes| &hashes.modules)?.map(Arc::new);
        Ok(graph)
    }
}
