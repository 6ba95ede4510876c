//! Reading the changes of a history.

use rayon::prelude::*;

use super::credit::add_credit;
use super::iris;
use crate::change::{Change, Place, Position};
use crate::error::{Error, Result};
use crate::store::record::format::change::ChangeRecord;
use crate::store::record::ids::Ids;
use crate::store::record::{Fault, HistoryReader, blocks, deltas};

/// Up to this many changes are read on the caller's thread, so that a page never queues behind an
/// ingest in the thread pool.
const PAGE: usize = 2000;

/// The changes of one history, by their positions.
#[derive(Clone, Copy)]
pub(crate) struct ChangeView<'r>(pub(in crate::store) &'r HistoryReader<'r>);

impl<'r> ChangeView<'r> {
    pub(in crate::store) fn ids(self) -> Result<&'r Ids> {
        if let Some(ids) = self.0.content.ids.get() {
            return Ok(ids);
        }
        let mut steps = Vec::new();
        for place in Place::all(self.0.stored().len()) {
            let bytes = self.0.read_object(
                place,
                |hashes| &hashes.ids,
                |objects, hash| objects.get(hash),
            )?;
            if bytes.is_none() && self.0.stored()[place].version.changes > 0 {
                let lost = Fault::Damage("the ids of its changes are missing".to_owned());
                return Err(self.0.error(place, lost));
            }
            steps.push(bytes.unwrap_or_default());
        }
        Ok(self.0.content.ids.get_or_init(|| Ids::new(&steps)))
    }

    /// Where the change with this IRI is. It is nowhere if it is of another history, or of a
    /// version that was added after this value was made.
    pub(in crate::store) fn positions_of(self, iri: &str) -> Result<Vec<Position>> {
        match iris::parse_change(iri) {
            Some((history, id)) if history == self.0.name() => Ok(self.ids()?.find(id)),
            _ => Ok(Vec::new()),
        }
    }

    /// The changes that have notes.
    pub(crate) fn noted(self) -> Result<Vec<Change>> {
        let ids = self.ids()?;
        self.at(&Vec::from_iter(self.0.content.notes.keys().flat_map(|id| ids.find(id))))
    }

    pub(in crate::store) fn read(
        self,
        cursor: &mut blocks::Cursor,
        place: Position,
    ) -> Result<Change> {
        let record: Option<ChangeRecord> = self.0.read_object(
            place.version,
            |hashes| &hashes.changes,
            |objects, hash| cursor.line(objects, hash, place.index),
        )?;
        let Some(record) = record else {
            return Err(Error::unknown(format!("{} has no such change", self.0.name())));
        };
        let mut change = Change::from(record);
        change.place = place;
        change.from = self.0.label(place.version.previous_or_first()).to_owned();
        change.to = self.0.label(place.version).to_owned();
        add_credit(self.0, &mut change);
        change.notes = self.0.content.notes.get(&change.id).cloned().unwrap_or_default();
        Ok(change)
    }

    /// The changes of the step that led to a version.
    pub(crate) fn of_step(self, version: Place) -> impl Iterator<Item = Result<Change>> {
        let mut cursor = blocks::Cursor::default();
        self.0.stored()[version].positions().map(move |place| self.read(&mut cursor, place))
    }

    pub(crate) fn at(self, places: &[Position]) -> Result<Vec<Change>> {
        self.0.check_current()?;
        if places.len() > PAGE {
            let read = |cursor: &mut blocks::Cursor, &place| self.read(cursor, place);
            return places.par_iter().map_init(Default::default, read).collect();
        }
        let mut cursor = blocks::Cursor::default();
        places.iter().map(|&place| self.read(&mut cursor, place)).collect()
    }

    /// Fills in the `added` and `deleted` triples of changes of this history.
    pub(crate) fn add_triples(self, changes: &mut [Change]) -> Result<()> {
        self.0.check_current()?;
        let mut cursor = blocks::Cursor::default();
        changes.iter_mut().try_for_each(|change| self.read_triples(&mut cursor, change))
    }

    pub(in crate::store) fn read_triples(
        self,
        cursor: &mut blocks::Cursor,
        change: &mut Change,
    ) -> Result<()> {
        let Position { version, index } = change.place;
        let delta = self.0.read_object(
            version,
            |hashes| &hashes.deltas,
            |objects, hash| deltas::read(cursor, objects, hash, index),
        )?;
        if let Some(delta) = delta {
            change.added = Some(delta.added);
            change.deleted = Some(delta.deleted);
        }
        Ok(())
    }
}
