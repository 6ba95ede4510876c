//! Finds terms by the words of any name that they ever had.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::resolve::Resolved;
use crate::error::Result;
use crate::graph::iri;
use crate::model::lexicon::fold;
use crate::store::{CatalogTerm, History, Store};

/// How a term stands in the latest version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::Display)]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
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
    #[serde(skip)]
    rank: Rank,
}

/// How good a match is. The best sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    closeness: Closeness,
    is_out_of_use: bool,
    name_length: usize,
}

/// Where a name has the text that is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    #[default]
    WholeName,
    StartOfName,
    StartOfWord,
    /// Each of its words is somewhere in the name.
    Anywhere,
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
    /// The terms with a name, label or synonym, in any version and language, that has all the words
    /// of `text`.
    pub fn search(&self, text: &str, limit: usize, languages: &[String]) -> Result<Vec<Hit>> {
        let wanted = fold(if iri::is_absolute(text) { iri::local_name(text) } else { text });
        let words: Vec<&str> = wanted.split(' ').collect();
        let longest = memchr::memmem::Finder::new(
            words.iter().max_by_key(|word| word.len()).copied().unwrap_or_default(),
        );
        let word_start = format!(" {wanted}");
        let closeness = |name: &str| {
            if name == wanted {
                Some(Closeness::WholeName)
            } else if name.starts_with(&wanted) {
                Some(Closeness::StartOfName)
            } else if name.contains(&word_start) {
                Some(Closeness::StartOfWord)
            } else {
                words.iter().all(|word| name.contains(word)).then_some(Closeness::Anywhere)
            }
        };
        let mut found = Vec::new();
        for CatalogTerm { term, names, .. } in self.catalog()? {
            // One quick search for the longest word rules out nearly every term.
            if wanted.is_empty() || longest.find(names.as_bytes()).is_none() {
                continue;
            }
            let matches =
                names.split('\n').filter_map(|name| Some((closeness(name)?, name.len(), name)));
            if let Some((closeness, name_length, name)) = matches.min() {
                let is_out_of_use = !term.is_live(self.last());
                found.push((Rank { closeness, is_out_of_use, name_length }, name, term));
            }
        }
        found.sort_by_key(|(rank, ..)| *rank);
        let hits = found.into_iter().take(limit).map(|(rank, name, term)| {
            let short = iri::short_name(term.iri()).into_owned();
            let matched =
                term.wordings().find(|spoken| fold(spoken) == name).unwrap_or(&short).clone();
            // A label from the past may be that of another term, which once had this IRI.
            let is_current =
                matched == short || term.label(self.last(), languages) == Some(&matched);
            let term = if is_current {
                Cow::Borrowed(term)
            } else {
                let named = Resolved {
                    iri: term.iri().to_owned(),
                    term: term.clone(),
                    label: Some(matched.clone()),
                };
                Cow::Owned(self.follow(named, self.last(), languages)?.life.term)
            };
            Ok(Hit {
                history: self.name().to_owned(),
                resource: term.iri().to_owned(),
                label: term.label(self.last(), languages).map(str::to_owned),
                matched,
                short_name: short,
                status: match term.at(self.last()) {
                    Some(state) if state.gone => HitStatus::Gone,
                    Some(state) if state.obsolete => HitStatus::Obsolete,
                    _ => HitStatus::Present,
                },
                rank,
            })
        });
        hits.collect()
    }
}
