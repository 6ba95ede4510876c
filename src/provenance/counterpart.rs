//! What a term of one version is called in another.

use super::lifetime::Life;
use crate::change::{Change, Effect, Place};
use crate::error::Result;
use crate::store::History;

impl History<'_> {
    /// The IRI in version `to` of the term that has `iri` in version `from`, through moves and
    /// one-to-one renames. `to` may be the earlier version. For a term with no counterpart, it is
    /// the nearest name that it had.
    pub(crate) fn counterpart(&self, iri: &str, from: Place, to: Place) -> Result<String> {
        Ok(self.nearest_life(iri, from, to)?.term.iri_at(to).to_owned())
    }

    /// The same as a life, which does not cover `to` if its IRI means another term there.
    pub(crate) fn nearest_life(&self, iri: &str, mut from: Place, to: Place) -> Result<Life> {
        let mut life = self.life_where(iri, |life| life.covers(from))?;
        while let Some(rename) = nearest_rename(&life, from, to) {
            let (others, version) = if from < to {
                (&rename.targets, rename.place.version)
            } else {
                (&rename.sources, rename.place.version - 1)
            };
            let Some(other) = others.first() else { break };
            (life, from) = (self.life_where(other, |life| life.owns(rename))?, version);
        }
        Ok(life)
    }
}

/// The first rename that a term meets on the way from one version to another.
fn nearest_rename(life: &Life, from: Place, to: Place) -> Option<&Change> {
    let renames = life.changes.iter().filter(|change| {
        let near_end = if from < to { &change.sources } else { &change.targets };
        change.effect == Some(Effect::Renames)
            && !super::is_inversion(change)
            && change.is_between(from.min(to), from.max(to))
            && life.term.is_any(near_end)
    });
    renames.min_by_key(|change| change.place.version.distance(from))
}
