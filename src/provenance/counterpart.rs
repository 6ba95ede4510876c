//! What a term of one version is called in another.

use crate::change::{Change, Effect};
use crate::error::Result;
use crate::store::{History, Key, Term};

impl History<'_> {
    /// The IRI in version `to` of the term that has `iri` in version `from`, through moves and
    /// one-to-one renames. `to` may be the earlier version. For a term with no counterpart, it is
    /// the nearest name that it had.
    pub(crate) fn counterpart(&self, iri: &str, mut from: usize, to: usize) -> Result<String> {
        let mut term = self.term(iri)?;
        while from != to {
            let Some(rename) = self.nearest_rename(&term, from, to)? else { break };
            let (others, version) = if from < to {
                (&rename.targets, rename.place.version)
            } else {
                (&rename.sources, rename.place.version - 1)
            };
            let Some(other) = others.first() else { break };
            (term, from) = (self.term(other)?, version);
        }
        Ok(term.iri_at(to).to_owned())
    }

    /// The first rename that a term meets on the way from one version to another.
    fn nearest_rename(&self, term: &Term, from: usize, to: usize) -> Result<Option<Change>> {
        let steps = from.min(to) + 1..=from.max(to);
        let mut renames = Vec::new();
        for iri in &term.iris {
            for change in self.changes_with(Key::About, iri)? {
                let leads_on =
                    if from < to { change.leads_from(iri) } else { change.leads_to(iri) };
                let is_rename = change.effect == Some(Effect::Renames);
                if is_rename && leads_on && steps.contains(&change.place.version) {
                    renames.push(change);
                }
            }
        }
        Ok(renames.into_iter().min_by_key(|change| change.place.version.abs_diff(from)))
    }
}
