//! Finding changes: the index says which they are, and the record has them.

use oxigraph::model::Literal;

use super::Index;
use crate::change::{Change, Position};
use crate::error::{Error, Result};
use crate::store::record::step::about;
use crate::store::record::{HistoryReader, Record, Stored};
use crate::store::views::{ChangeView, Key, Term, iris, mentions};

/// The fewest digits that stand for an id.
const MIN_ID_DIGITS: usize = 4;

/// The index, as it concerns one history.
pub(crate) struct Lookup<'r> {
    pub(crate) index: &'r Index,
    pub(crate) record: &'r Record,
    pub(crate) history: &'r HistoryReader<'r>,
}

impl Lookup<'_> {
    fn changes(&self) -> ChangeView<'_> {
        ChangeView(self.history)
    }

    /// The change with this id, this label in a log, or this start of an id.
    pub(crate) fn change(&self, id: &str) -> Result<Change> {
        self.history.check_current()?;
        let mut positions = self.changes().ids()?.find(id);
        let has_logs = self.history.stored().iter().any(Stored::has_log);
        if positions.is_empty() && has_logs {
            positions = self.positions_with(Key::Ref, id)?;
        }
        if positions.is_empty() && id.len() >= MIN_ID_DIGITS {
            positions = self.changes().ids()?.starting_with(id);
        }
        positions.sort_unstable();
        let mut found = self.changes().at(&positions)?;
        let line = |change: &Change| format!("{}  {}: {}", change.id, change.to, change.summary);
        match found.len() {
            0 => Err(Error::unknown(format!("{} has no change \"{id}\"", self.history.name()))),
            1 => Ok(found.remove(0)),
            _ => Err(Error::Ambiguous {
                message: format!("\"{id}\" fits several changes in {}", self.history.name()),
                matches: found.iter().map(line).collect(),
            }),
        }
    }

    /// The positions of the changes that are about a resource, mention it, or have a label in a
    /// log. They are in order.
    fn positions_with(&self, key: Key, value: &str) -> Result<Vec<Position>> {
        let (property, object) = match key {
            _ if self.history.change_count() == 0 => return Ok(Vec::new()),
            Key::About => ("about", iris::node(value).into()),
            Key::Mentions => ("mentions", iris::node(value).into()),
            Key::Ref => ("ref", Literal::new_simple_literal(value).into()),
            Key::Name | Key::Label => return Ok(Vec::new()),
        };
        let iris = self.index.changes_with(self.record, self.history, &iris::ot(property), &object);
        let mut positions = Vec::new();
        for iri in iris.map_err(|error| self.history.remember(error))? {
            let found = self.changes().positions_of(&iri)?;
            if found.len() <= 1 {
                positions.extend(found);
                continue;
            }
            // Changes that share an id share an IRI, so only their records can tell them apart.
            let twins = self.changes().at(&found)?;
            let fitting = twins.iter().filter(|change| has(change, key, value));
            positions.extend(fitting.map(|change| change.place));
        }
        positions.sort_unstable();
        Ok(positions)
    }

    pub(crate) fn changes_with(&self, relation: Key, resource: &str) -> Result<Vec<Change>> {
        self.changes().at(&self.positions_with(relation, resource)?)
    }

    /// The same for a term, under any of its IRIs, in order.
    pub(crate) fn changes_of(&self, relation: Key, term: &Term) -> Result<Vec<Change>> {
        let mut positions = Vec::new();
        for iri in &term.iris {
            positions.extend(self.positions_with(relation, iri)?);
        }
        positions.sort_unstable();
        positions.dedup();
        self.changes().at(&positions)
    }
}

/// Whether the index finds a change by this key and value.
fn has(change: &Change, key: Key, value: &str) -> bool {
    match key {
        Key::About => about(change).contains(&value),
        Key::Mentions => mentions(change).contains(&value),
        Key::Ref => change.reference.as_deref() == Some(value),
        Key::Name | Key::Label => false,
    }
}
