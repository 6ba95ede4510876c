//! Finds terms by the words of any name that they ever had.

use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Result;
use crate::graph::iri;
use crate::model::lexicon::fold;
use crate::store::{Entry, History, Store};

/// How a term stands in the latest version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum HitStatus {
    /// It is there and in use.
    Present,
    /// It is there, and deprecated.
    Obsolete,
    /// It was deleted, renamed or merged; `fate` tells which.
    Gone,
}

/// A term that a search found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Hit {
    /// The history it is in.
    pub history: String,
    /// Its latest IRI.
    pub resource: String,
    /// A short form of that.
    pub short_name: String,
    /// Its label.
    pub label: Option<String>,
    /// The name, label or synonym that matched, from any version.
    pub matched: String,
    /// How it stands.
    pub status: HitStatus,
    /// Less is a better match.
    #[serde(skip)]
    pub(crate) rank: (u8, bool, usize),
}

impl Store {
    /// The best matches in all histories.
    pub(crate) fn search(
        &self,
        text: &str,
        limit: usize,
        languages: &[String],
    ) -> Result<Vec<Hit>> {
        let mut hits = Vec::new();
        for history in self.histories()? {
            hits.extend(history.search(text, limit, languages)?);
        }
        hits.sort_by_key(|hit| hit.rank);
        hits.truncate(limit);
        Ok(hits)
    }
}

impl History<'_> {
    /// The terms with a name, label or synonym, in any version and language, that has all the words of `text`.
    pub fn search(&self, text: &str, limit: usize, languages: &[String]) -> Result<Vec<Hit>> {
        let wanted = fold(if iri::is_absolute(text) { iri::local_name(text) } else { text });
        let words: Vec<&str> = wanted.split(' ').collect();
        let longest = memchr::memmem::Finder::new(
            words.iter().max_by_key(|word| word.len()).copied().unwrap_or_default(),
        );
        let word_start = format!(" {wanted}");
        let closeness = |name: &str| match () {
            () if name == wanted => Some(0),
            () if name.starts_with(&wanted) => Some(1),
            () if name.contains(&word_start) => Some(2),
            () => words.iter().all(|word| name.contains(word)).then_some(3),
        };
        let mut found = Vec::new();
        for Entry { term, names, .. } in self
            .catalog()?
            .iter()
            .filter(|entry| !wanted.is_empty() && longest.find(entry.names.as_bytes()).is_some())
        {
            let best = names
                .split('\n')
                .filter_map(|name| Some((closeness(name)?, name.len(), name)))
                .min();
            found.extend(best.map(|(closeness, length, name)| {
                ((closeness, !term.is_live(self.last()), length), name, term)
            }));
        }
        found.sort_by_key(|(rank, ..)| *rank);
        let hits = found.into_iter().take(limit).map(|(rank, name, term)| {
            let short = iri::short_name(term.iri()).into_owned();
            Hit {
                history: self.name().to_owned(),
                resource: term.iri().to_owned(),
                label: term.label(self.last(), languages).map(str::to_owned),
                matched: term
                    .wordings()
                    .find(|spoken| fold(spoken) == name)
                    .unwrap_or(&short)
                    .clone(),
                short_name: short,
                status: match term.at(self.last()) {
                    Some(state) if state.gone => HitStatus::Gone,
                    Some(state) if state.obsolete => HitStatus::Obsolete,
                    _ => HitStatus::Present,
                },
                rank,
            }
        });
        Ok(hits.collect())
    }
}
