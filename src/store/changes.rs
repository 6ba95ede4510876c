//! Finding and reading the changes of a history.

use oxigraph::model::Literal;
use rayon::prelude::*;

use super::fault::Fault;
use super::ids::Ids;
use super::records::change::ChangeRecord;
use super::{History, Stored, Term, blocks, deltas, linked, names};
use crate::change::{Change, Position};
use crate::error::{Error, Result};

/// The fewest digits that stand for an id.
const MIN_ID_DIGITS: usize = 4;
/// Up to this many changes are read on the caller's thread, so that a page never queues behind an
/// ingest in the thread pool.
const PAGE: usize = 2000;

/// What terms or changes are looked up by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// Terms, by their local name.
    Name,
    /// Terms, by a label.
    Label,
    /// Changes, by their label in a log.
    Ref,
    /// Changes, by a resource that they are about.
    About,
    /// Changes, by any other resource that they name.
    Mentions,
}

impl History<'_> {
    /// The change with this id or this label in a log, or else the one whose id begins with these
    /// four or more digits.
    pub fn change(&self, id: &str) -> Result<Change> {
        self.check_current()?;
        let mut positions = self.ids()?.find(id);
        let has_logs = self.stored().iter().any(Stored::has_log);
        if positions.is_empty() && has_logs {
            positions = self.positions_with(Key::Ref, id)?;
        }
        if positions.is_empty() && id.len() >= MIN_ID_DIGITS {
            positions = self.ids()?.starting_with(id);
        }
        positions.sort_unstable();
        let mut found = self.changes_at(&positions)?;
        let line = |change: &Change| format!("{}  {}: {}", change.id, change.to, change.summary);
        match found.len() {
            0 => Err(Error::unknown(format!("{} has no change \"{id}\"", self.name()))),
            1 => Ok(found.remove(0)),
            _ => Err(Error::Ambiguous {
                message: format!("\"{id}\" fits several changes in {}", self.name()),
                matches: found.iter().map(line).collect(),
            }),
        }
    }

    fn ids(&self) -> Result<&Ids> {
        if let Some(ids) = self.content.ids.get() {
            return Ok(ids);
        }
        let mut steps = Vec::new();
        for place in 0..self.stored().len() {
            let bytes =
                self.read_object(place, |hashes| &hashes.ids, |objects, hash| objects.get(hash))?;
            if bytes.is_none() && self.stored()[place].version.changes > 0 {
                let lost = Fault::Damage("the ids of its changes are missing".to_owned());
                return Err(self.error(place, lost));
            }
            steps.push(bytes.unwrap_or_default());
        }
        Ok(self.content.ids.get_or_init(|| Ids::new(&steps)))
    }

    /// Where the change with this IRI is. It is nowhere if it is of another history, or of a
    /// version that was added after this value was made.
    pub(super) fn positions_of(&self, iri: &str) -> Result<Vec<Position>> {
        match names::parse_change(iri) {
            Some((history, id)) if history == self.name() => Ok(self.ids()?.find(id)),
            _ => Ok(Vec::new()),
        }
    }

    /// The changes that have notes.
    pub(crate) fn noted_changes(&self) -> Result<Vec<Change>> {
        let ids = self.ids()?;
        self.changes_at(&Vec::from_iter(self.content.notes.keys().flat_map(|id| ids.find(id))))
    }

    pub(super) fn read(&self, reader: &mut blocks::Reader, place: Position) -> Result<Change> {
        let record: Option<ChangeRecord> = self.read_object(
            place.version,
            |hashes| &hashes.changes,
            |objects, hash| reader.line(objects, hash, place.index),
        )?;
        let Some(record) = record else {
            return Err(Error::unknown(format!("{} has no such change", self.name())));
        };
        let mut change = Change::from(record);
        change.place = place;
        change.from = self.label(place.version.saturating_sub(1)).to_owned();
        change.to = self.label(place.version).to_owned();
        self.add_credit(&mut change);
        change.notes = self.content.notes.get(&change.id).cloned().unwrap_or_default();
        Ok(change)
    }

    /// The changes of the step that led to a version.
    pub(crate) fn step_changes(&self, version: usize) -> impl Iterator<Item = Result<Change>> {
        let mut reader = blocks::Reader::default();
        self.stored()[version].positions().map(move |place| self.read(&mut reader, place))
    }

    pub(crate) fn changes_at(&self, places: &[Position]) -> Result<Vec<Change>> {
        self.check_current()?;
        if places.len() > PAGE {
            let read = |reader: &mut blocks::Reader, &place| self.read(reader, place);
            return places.par_iter().map_init(Default::default, read).collect();
        }
        let mut reader = blocks::Reader::default();
        places.iter().map(|&place| self.read(&mut reader, place)).collect()
    }

    /// The positions of the changes that are about a resource, mention it, or have a label in a
    /// log. They are in order.
    fn positions_with(&self, key: Key, value: &str) -> Result<Vec<Position>> {
        let (property, object) = match key {
            _ if self.change_count() == 0 => return Ok(Vec::new()),
            Key::About => ("about", names::node(value).into()),
            Key::Mentions => ("mentions", names::node(value).into()),
            Key::Ref => ("ref", Literal::new_simple_literal(value).into()),
            Key::Name | Key::Label => return Ok(Vec::new()),
        };
        let iris = self.store.index.changes_with(self, &names::ot(property), &object);
        let mut positions = Vec::new();
        for iri in iris.map_err(|error| self.remember(error))? {
            let found = self.positions_of(&iri)?;
            if found.len() <= 1 {
                positions.extend(found);
                continue;
            }
            // Changes that share an id share an IRI, so only their records can tell them apart.
            let twins = self.changes_at(&found)?;
            let fitting = twins.iter().filter(|change| has(change, key, value));
            positions.extend(fitting.map(|change| change.place));
        }
        positions.sort_unstable();
        Ok(positions)
    }

    pub(crate) fn changes_with(&self, relation: Key, resource: &str) -> Result<Vec<Change>> {
        self.changes_at(&self.positions_with(relation, resource)?)
    }

    /// The same for a term, under any of its IRIs, in order.
    pub(crate) fn changes_of(&self, relation: Key, term: &Term) -> Result<Vec<Change>> {
        let mut positions = Vec::new();
        for iri in &term.iris {
            positions.extend(self.positions_with(relation, iri)?);
        }
        positions.sort_unstable();
        positions.dedup();
        self.changes_at(&positions)
    }

    /// Fills in the `added` and `deleted` triples of changes of this history.
    pub fn add_triples(&self, changes: &mut [Change]) -> Result<()> {
        self.check_current()?;
        let mut reader = blocks::Reader::default();
        changes.iter_mut().try_for_each(|change| self.read_triples(&mut reader, change))
    }

    pub(super) fn read_triples(
        &self,
        reader: &mut blocks::Reader,
        change: &mut Change,
    ) -> Result<()> {
        let Position { version, index } = change.place;
        let delta = self.read_object(
            version,
            |hashes| &hashes.deltas,
            |objects, hash| deltas::read(reader, objects, hash, index),
        )?;
        if let Some(delta) = delta {
            change.added = Some(delta.added);
            change.deleted = Some(delta.deleted);
        }
        Ok(())
    }
}

/// Whether the index finds a change by this key and value.
fn has(change: &Change, key: Key, value: &str) -> bool {
    match key {
        Key::About => linked::about(change).contains(&value),
        Key::Mentions => linked::mentions(change).contains(&value),
        Key::Ref => change.reference.as_deref() == Some(value),
        Key::Name | Key::Label => false,
    }
}
