//! What a migration had to leave as it was, and why.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Why a term that has changed is still in a migrated file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstacle {
    /// No term stands for it now, or several do.
    NoSingleSuccessor,
    /// Several terms have had its IRI, and none in the version that the file was written against.
    SeveralLifetimes,
    /// Its successor is its inverse, and subject and object cannot change places there.
    Inverse,
    /// It stands in a comment or in text, such as an xref, which may be meant to keep the old id.
    InText,
    /// A list names it by its label, which is prose.
    Label,
    /// Its successor could not be written there so that the file says the same.
    Unwritable,
    /// The file has its own copy of the term there, whose label or obsoletion is not its successor's.
    OwnCopy,
    /// The file relates it there to a term that it has become one with, as when the two are disjoint.
    SelfReference,
    /// It is no term but a namespace that terms have left, as in a string of a query.
    Namespace,
}

/// A term that has changed, and is still in a migrated file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Left {
    /// Its IRI.
    pub resource: String,
    /// Why it was left.
    pub reason: Obstacle,
    /// The lines that have it, where they are known.
    pub lines: Vec<usize>,
}

/// What came of a rewrite.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) text: String,
    /// The IRIs that were replaced in at least one place.
    pub(super) replaced: BTreeSet<String>,
    /// For each IRI that was left and each reason, where in the old text it is.
    pub(super) left: BTreeMap<String, BTreeMap<Obstacle, Vec<usize>>>,
}

impl Outcome {
    pub(super) fn leave(&mut self, iri: &str, reason: Obstacle, offset: Option<usize>) {
        self.left.entry(iri.to_owned()).or_default().entry(reason).or_default().extend(offset);
    }

    pub(super) fn has_left(&self, iri: &str) -> bool {
        self.left.contains_key(iri)
    }

    /// A rewrite keeps every line at its number, so the lines of the old text are those of the new.
    pub(super) fn list_left(&self, old_text: &str) -> Vec<Left> {
        let line_end = if old_text.contains('\n') { b'\n' } else { b'\r' };
        let ends: Vec<usize> = memchr::memchr_iter(line_end, old_text.as_bytes()).collect();
        let line_of = |offset: &usize| 1 + ends.partition_point(|end| end < offset);
        let mut all = Vec::new();
        for (iri, reasons) in &self.left {
            for (&reason, offsets) in reasons {
                // An `alt_id` of OBO is read as a copy of the old term, and is listed as text.
                if reason == Obstacle::OwnCopy && offsets.is_empty() && reasons.len() > 1 {
                    continue;
                }
                let lines = Vec::from_iter(BTreeSet::from_iter(offsets.iter().map(line_of)));
                all.push(Left { resource: iri.clone(), reason, lines });
            }
        }
        all
    }
}
