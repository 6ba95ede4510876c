//! From what someone calls a term to the term.

use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::model::lexicon::{fold, narrow, readings};
use crate::prose;
use crate::store::{History, Key, Term};

const MAX_SUGGESTIONS: usize = 5;

/// A term that was asked for.
pub(crate) struct Resolved {
    /// The IRI as it was given, or else its latest.
    pub(crate) iri: String,
    /// All the record of that IRI, which may be that of several terms in turn.
    pub(crate) term: Term,
    /// The label, if it was found by one.
    pub(super) label: Option<String>,
}

impl Resolved {
    pub(crate) fn new(iri: &str, term: Term) -> Self {
        Self { iri: iri.to_owned(), term, label: None }
    }
}

impl History<'_> {
    /// The IRI of the one term that an IRI, CURIE, local name or label from any version stands for.
    pub fn resolve(&self, name: &str) -> Result<String> {
        self.resolved(name).map(|resolved| resolved.iri)
    }

    pub(crate) fn resolved(&self, name: &str) -> Result<Resolved> {
        let mut found = self.matches(name)?;
        match found.len() {
            0 => Err(Error::Unknown {
                message: format!("{} has no term \"{name}\"", self.name()),
                suggestions: self.suggest(name)?,
            }),
            1 => Ok(found.remove(0)),
            count => Err(Error::Ambiguous {
                message: format!("\"{name}\" matches {count} terms of {}", self.name()),
                matches: found
                    .iter()
                    .take(50)
                    .map(|found| described(&found.term, found.term.iri(), self.last()))
                    .collect(),
            }),
        }
    }

    /// The best matches for a name.
    pub(crate) fn matches(&self, name: &str) -> Result<Vec<Resolved>> {
        let found = self.described_matches(name)?;
        if found.is_empty() { self.referred_matches(name) } else { Ok(found) }
    }

    /// The match among the terms that have no states, but are named by some change.
    pub(crate) fn referred_matches(&self, name: &str) -> Result<Vec<Resolved>> {
        for iri in readings(name, &self.prefixes()) {
            if !self.changes_with(Key::About, &iri)?.is_empty()
                || !self.changes_with(Key::Mentions, &iri)?.is_empty()
            {
                return Ok(vec![Resolved::new(&iri, self.term(&iri)?)]);
            }
        }
        Ok(Vec::new())
    }

    /// The best matches among the terms that have states. The index is not asked.
    pub(crate) fn described_matches(&self, name: &str) -> Result<Vec<Resolved>> {
        let name = name.trim();
        for iri in &readings(name, &self.prefixes()) {
            let term = self.term(iri)?;
            if !term.states.is_empty() {
                return Ok(vec![Resolved::new(iri, term)]);
            }
        }
        let mut terms = self.by_local_name_or_label(name)?;
        if terms.is_empty() {
            terms = self.by_undeclared_curie(name)?;
        }
        let resolved = |term: Term| {
            let is_label = fold(iri::local_name(term.iri())) != fold(name);
            Resolved { iri: term.iri().to_owned(), term, label: is_label.then(|| name.to_owned()) }
        };
        Ok(terms.into_iter().map(resolved).collect())
    }

    /// An exact local name wins, then an exact label, then either one in another case or spelling.
    fn by_local_name_or_label(&self, name: &str) -> Result<Vec<Term>> {
        let has_local_name = |term: &Term| iri::local_name(term.iri()) == name;
        let mut by_name = self.term_view().named(Key::Name, name)?;
        narrow(&mut by_name, has_local_name);
        if by_name.first().is_some_and(has_local_name) {
            return Ok(by_name);
        }
        let has_had_label = |term: &Term| {
            let mut labels = term.states.iter().flat_map(|(_, state)| &state.labels);
            labels.any(|(_, label)| label == name)
        };
        let has_label_now = |term: &Term| {
            let now = term.at(self.last()).filter(|state| !state.gone);
            now.is_some_and(|state| state.labels.iter().any(|(_, label)| fold(label) == fold(name)))
        };
        let mut by_label = self.term_view().named(Key::Label, name)?;
        narrow(&mut by_label, has_had_label);
        // A label that has passed from one term to another means the one that has it now.
        narrow(&mut by_label, has_label_now);
        let label_wins = by_name.is_empty() || by_label.first().is_some_and(has_had_label);
        Ok(if label_wins { by_label } else { by_name })
    }

    /// Reads `GO:0001` as the local name `GO_0001` or, failing that, as `0001`.
    fn by_undeclared_curie(&self, name: &str) -> Result<Vec<Term>> {
        let Some((prefix, local)) = name.split_once(':').filter(|_| !iri::is_absolute(name)) else {
            return Ok(Vec::new());
        };
        let terms = self.term_view().named(Key::Name, &format!("{prefix}_{local}"))?;
        let has_well_known_prefix = iri::expand(name, &Default::default()).is_some();
        if terms.is_empty() && !has_well_known_prefix {
            return self.term_view().named(Key::Name, local);
        }
        Ok(terms)
    }

    /// The terms whose names are most like one that matches nothing.
    fn suggest(&self, name: &str) -> Result<Vec<String>> {
        let local = if iri::is_absolute(name) { iri::local_name(name) } else { name };
        let wanted: String = fold(local).chars().take(100).collect();
        let catalog = self.catalog()?;
        // Edit distance is too slow to try on every name of a large ontology.
        let is_worth_trying = |known: &&str| {
            catalog.len() < 5000
                || known.bytes().next() == wanted.bytes().next()
                || known.contains(&wanted)
        };
        let mut near: Vec<(f64, &Term)> = Vec::new();
        for entry in catalog {
            let names = entry.names.split('\n').filter(is_worth_trying);
            let best = names.map(|known| similarity(known, &wanted)).fold(0.0, f64::max);
            if best >= 0.6 {
                near.push((best, &entry.term));
            }
        }
        near.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        near.truncate(MAX_SUGGESTIONS);
        let describe = |term: &Term| described(term, &iri::short_name(term.iri()), self.last());
        Ok(near.into_iter().map(|(_, term)| describe(term)).collect())
    }
}

/// From 0 to 1. A name that contains the wanted one scores at least 0.7, however long it is.
fn similarity(known: &str, wanted: &str) -> f64 {
    if wanted.len() >= 3 && known.contains(wanted) {
        0.7 + 0.29 * wanted.len() as f64 / known.len() as f64
    } else if known.is_empty() || known.len().abs_diff(wanted.len()) * 3 > wanted.len() {
        0.0
    } else {
        strsim::normalized_damerau_levenshtein(known, wanted)
    }
}

fn described(term: &Term, name: &str, version: Place) -> String {
    let label = term.label(version, &[]).filter(|label| fold(label) != fold(name));
    label.map_or_else(
        || name.to_owned(),
        |label| format!("{name}  ({})", prose::one_line(label, 80)),
    )
}
