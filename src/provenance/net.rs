//! Several steps as one.

use std::collections::BTreeMap;

use super::{ChangeQuery, Fates, Window};
use crate::change::{Change, Effect, Origin};
use crate::changelog::{Hint, Hints};
use crate::detect::{Diff, DiffOptions};
use crate::error::Result;
use crate::graph::iri;
use crate::store::History;

impl History<'_> {
    /// The net effect of the steps in a window: its first and last version compared, with the
    /// successions that the steps between them found.
    pub fn net_changes(&self, window: &Window) -> Result<Diff> {
        let (from, to) = self.places(window)?;
        let (old, new) = (self.model(from)?, self.model(to)?);
        let query = ChangeQuery { types: vec!["identity".to_owned()], ..ChangeQuery::default() };
        let (mut hints, mut weakest_links) = (Hints::default(), BTreeMap::new());
        let bounded = Window { from: Some(self.label(from).to_owned()), ..window.clone() };
        let mut fates = Fates::new(self, &bounded);
        let mut successions = self.changes(window, &query)?.changes;
        successions
            .retain(|change| change.is_succession() && change.effect != Some(Effect::Spawns));
        // Each term that was succeeded on the way becomes a hint, from its first IRI to its fate.
        for source in successions.iter().flat_map(|change| &change.sources) {
            let found = self.resolved(source)?;
            let first = found.term.iri_at(from).to_owned();
            let mut fate = fates.of(found)?;
            // A hint says that two terms are one, which a property and its inverse are not.
            fate.current.retain(|new| !fate.inverted.contains(new));
            let chain = fate.path.changes.into_iter().filter(Change::is_succession);
            weakest_links.insert(first.clone(), chain.max_by_key(|change| change.origin));
            hints.pairs.extend(fate.current.into_iter().map(|new| Hint {
                old: first.clone(),
                new,
                forbidden: false,
                line: None,
            }));
        }
        // A term that only moved is left for the detection of namespace moves.
        hints.pairs.retain(|hint| iri::local_name(&hint.old) != iri::local_name(&hint.new));
        let options = DiffOptions {
            hints: Some(hints),
            languages: window.languages.clone(),
            ..DiffOptions::default().with_conventions(self.stored()[to].conventions.clone())
        };
        let mut diff = Diff::in_history(&old.graph, &new.graph, &options)?
            .labelled(self.label(from), self.label(to));
        // The hints were ours, so each change is only as sure as the weakest link of its chain.
        for change in diff.changes.iter_mut().filter(|change| change.origin == Origin::Hint) {
            let source = change.sources.first();
            if let Some(weakest) = source.and_then(|source| weakest_links.get(source)?.as_ref()) {
                change.origin = weakest.origin;
                change.confidence = weakest.confidence;
                change.evidence = weakest.evidence.clone();
            }
        }
        Ok(diff)
    }
}
