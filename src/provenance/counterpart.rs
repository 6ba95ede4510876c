//! What a term of one version is called in another.

use crate::change::Effect;
use crate::error::Result;
use crate::store::{History, Key};

impl History<'_> {
    /// The IRI in version `to` of the term that has `iri` in version `from`, through moves and one-to-one renames.
    /// `to` may be the earlier version. For a term with no counterpart, it is the nearest name that it had.
    pub(crate) fn counterpart(&self, iri: &str, mut from: usize, to: usize) -> Result<String> {
        let (mut term, forwards) = (self.term(iri)?, from < to);
        while from != to {
            let mut renames = Vec::new();
            for own in &term.iris {
                let versions = from.min(to) + 1..=from.max(to);
                renames.extend(self.changes_with(Key::About, own)?.into_iter().filter(|change| {
                    let leads =
                        if forwards { change.leads_from(own) } else { change.leads_to(own) };
                    change.effect == Some(Effect::Renames)
                        && leads
                        && versions.contains(&change.place.version)
                }));
            }
            let Some(rename) =
                renames.into_iter().min_by_key(|change| change.place.version.abs_diff(from))
            else {
                break;
            };
            let Some(other) = (if forwards { &rename.targets } else { &rename.sources }).first()
            else {
                break;
            };
            (term, from) = (self.term(other)?, rename.place.version - usize::from(!forwards));
        }
        Ok(term.iri_at(to).to_owned())
    }
}
