//! Replays a history against its content hashes.

use serde::Serialize;
use utoipa::ToSchema;

use super::history::rebuild;
use super::{History, blocks, damaged, deltas, layout};
use crate::change::Position;
use crate::error::Result;
use crate::graph::Graph;

/// What was checked of a history that is sound.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Verified {
    /// Its name.
    pub history: String,
    /// The number of its versions.
    pub versions: usize,
    /// The number of steps that were replayed. One that is known only from a log cannot be.
    pub replayed: usize,
    /// The number of changes that were read.
    pub changes: usize,
}

impl History<'_> {
    /// Checks that every object matches its hash, that every change can be read, and that applying
    /// each step to the version before it gives the version after it, with no triple to spare.
    pub fn verify(&self) -> Result<Verified> {
        let mut verified = Verified {
            history: self.name().to_owned(),
            versions: self.stored().len(),
            replayed: 0,
            changes: 0,
        };
        let mut before: Option<Graph> = None;
        for (place, stored) in self.stored().iter().enumerate() {
            let fault = |what: &str| {
                damaged(format_args!("in {}, version {} {what}", self.name(), stored.version.label))
            };
            stored.objects().try_for_each(|name| self.store.objects.get(name).map(drop))?;
            let is_indexed = |index: usize, id: &str| {
                Ok(self.place_of(&layout::change(self.name(), id))?
                    == Some(Position { version: place, index }))
            };
            let indexed = self
                .step_changes(place)
                .enumerate()
                .map(|(index, change)| is_indexed(index, &change?.id));
            if stored.place != place || indexed.collect::<Result<Vec<_>>>()?.contains(&false) {
                return Err(fault("does not have the changes that it should"));
            }
            verified.changes += stored.version.changes;

            let mut after = stored
                .snapshot
                .as_ref()
                .map(|_| rebuild(self.store, self.stored(), place))
                .transpose()?;
            if let (Some(before), Some(name), Some(_)) =
                (&before, &stored.deltas, &stored.version.hash)
            {
                let lines = blocks::all(&self.store.objects, name)?;
                let replayed = before
                    .edited(deltas::edits(&lines), Default::default())
                    .ok_or_else(|| fault("has a broken triple"))?;
                let (old, new) = Graph::align(before, &replayed);
                let is_exact = old.without(&new).len() + new.without(&old).len()
                    == deltas::edits(&lines).count();
                if !is_exact || Some(replayed.content_hash()) != stored.version.hash {
                    return Err(fault("is not what its changes lead to"));
                }
                after = after.or(Some(replayed));
                verified.replayed += 1;
            }
            if after.as_ref().map(Graph::content_hash) != stored.version.hash {
                return Err(fault("does not match its content hash"));
            }
            before = after;
        }
        Ok(verified)
    }
}
