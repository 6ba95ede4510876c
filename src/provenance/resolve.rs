//! From what someone calls a term to the term.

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
    pub(crate) term: Term,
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
        let name = name.trim();
        let written = readings(name, &self.prefixes());
        for iri in &written {
            let term = self.term(iri)?;
            if !term.states.is_empty() {
                return Ok(vec![Resolved { iri: iri.clone(), term }]);
            }
        }
        let mut by_name = self.terms_named(Key::Name, name)?;
        narrow(&mut by_name, |term| iri::local_name(term.iri()) == name);
        let is_exact = by_name.first().is_some_and(|term| iri::local_name(term.iri()) == name);
        let mut by_label = if is_exact { Vec::new() } else { self.terms_named(Key::Label, name)? };
        let has_label = |term: &Term| {
            term.states.iter().flat_map(|(_, state)| &state.labels).any(|(_, label)| label == name)
        };
        narrow(&mut by_label, has_label);
        // A label that has passed from one term to another means the one that has it now.
        narrow(&mut by_label, |term| {
            term.at(self.last()).is_some_and(|state| {
                !state.gone && state.labels.iter().any(|label| fold(&label.1) == fold(name))
            })
        });
        let mut terms = if by_name.is_empty() || by_label.first().is_some_and(has_label) {
            by_label
        } else {
            by_name
        };
        if let Some((prefix, local)) =
            name.split_once(':').filter(|_| terms.is_empty() && !iri::is_absolute(name))
        {
            terms = self.terms_named(Key::Name, &format!("{prefix}_{local}"))?;
            if terms.is_empty() && iri::expand(name, &Default::default()).is_none() {
                terms = self.terms_named(Key::Name, local)?;
            }
        }
        // A term that is only referred to has changes that mention it, and no states.
        for iri in if terms.is_empty() { &written[..] } else { &[] } {
            if !self.changes_with(Key::About, iri)?.is_empty()
                || !self.changes_with(Key::Mentions, iri)?.is_empty()
            {
                return Ok(vec![Resolved { iri: iri.clone(), term: self.term(iri)? }]);
            }
        }
        Ok(terms.into_iter().map(|term| Resolved { iri: term.iri().to_owned(), term }).collect())
    }

    /// The terms whose names are most like one that matches nothing.
    fn suggest(&self, name: &str) -> Result<Vec<String>> {
        let wanted: String =
            fold(if iri::is_absolute(name) { iri::local_name(name) } else { name })
                .chars()
                .take(100)
                .collect();
        let likeness = |known: &str| match known.len().abs_diff(wanted.len()) {
            _ if wanted.len() >= 3 && known.contains(&wanted) => {
                0.7 + 0.29 * wanted.len() as f64 / known.len() as f64
            }
            distance if distance * 3 > wanted.len() || known.is_empty() => 0.0,
            _ => strsim::normalized_damerau_levenshtein(known, &wanted),
        };
        let starts_alike = |known: &&str| {
            self.catalog().is_ok_and(|all| all.len() < 5000)
                || known.bytes().next() == wanted.bytes().next()
                || known.contains(&wanted)
        };
        let scored = self.catalog()?.iter().map(|entry| {
            (
                entry.names.split('\n').filter(starts_alike).map(likeness).fold(0.0, f64::max),
                &entry.term,
            )
        });
        let mut near: Vec<(f64, &Term)> = scored.filter(|(likeness, _)| *likeness >= 0.6).collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(near
            .into_iter()
            .take(MAX_SUGGESTIONS)
            .map(|(_, term)| described(term, &iri::short_name(term.iri()), self.last()))
            .collect())
    }
}

fn described(term: &Term, name: &str, version: usize) -> String {
    let label = term.label(version, &[]).filter(|label| fold(label) != fold(name));
    label.map_or_else(
        || name.to_owned(),
        |label| format!("{name}  ({})", prose::one_line(label, 80)),
    )
}
