//! What the store keeps as JSON. These shapes are the store format: a field may be added, with a default, and no more.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::objects::Objects;
use super::{blocks, damaged, storage};
use crate::change::{
    Argument, Arguments, Change, Effect, Note, Origin, Position, Severity, Suggestion, Summary,
    Value,
};
use crate::changelog::Hint;
use crate::error::Result;
use crate::graph::Prefixes;
use crate::model::Role;

/// Larger blocks of changes compress better, and take longer to read one change from.
const BLOCK: usize = 32;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// One version of a history.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Version {
    /// Its name in the history.
    pub label: String,
    /// Its date, in ISO 8601.
    pub date: Option<String>,
    /// Who made it.
    pub author: Option<String>,
    /// What they said of it.
    pub comment: Option<String>,
    /// The git commit that it came from.
    pub commit: Option<String>,
    /// The hash of its triples. A version that is known only from logs has none.
    pub hash: Option<String>,
    /// The number of its triples.
    pub triples: Option<usize>,
    /// The number of changes in the step that led to it.
    pub changes: usize,
}

/// A version's date with a time of day, for the formats that need one.
pub(crate) fn instant(date: &str) -> String {
    if date.contains('T') { date.to_owned() } else { format!("{date}T00:00:00Z") }
}

/// Changes next to one another in a step that have one type and severity.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) type_name: String,
    pub(crate) family: String,
    pub(crate) severity: Severity,
    pub(crate) count: usize,
}

/// A version, with the step that led to it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Stored {
    pub(crate) place: usize,
    pub(crate) version: Version,
    pub(crate) prefixes: Prefixes,
    pub(crate) runs: Vec<Run>,
    pub(crate) triples_added: usize,
    pub(crate) triples_deleted: usize,
    pub(crate) has_suggestions: bool,
    /// The old and new namespace of each move.
    pub(crate) moves: Vec<(String, String)>,
    /// The IRIs of the types that are not built in.
    pub(super) type_iris: BTreeMap<String, String>,
    /// The names of its objects.
    pub(crate) snapshot: Option<String>,
    pub(crate) records: Option<String>,
    pub(crate) deltas: Option<String>,
    pub(crate) synonyms: Option<String>,
    pub(crate) details: Option<String>,
    pub(crate) modules: Option<String>,
}

impl Stored {
    /// The places of the step's changes.
    pub(super) fn places(&self) -> impl Iterator<Item = Position> + use<> {
        let version = self.place;
        (0..self.version.changes).map(move |index| Position { version, index })
    }

    /// The places of the step's changes, run by run.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Run, impl Iterator<Item = Position>)> {
        self.runs.iter().scan(0, |end, run| {
            *end += run.count;
            Some((
                run,
                (*end - run.count..*end).map(|index| Position { version: self.place, index }),
            ))
        })
    }

    pub(crate) fn add_to(&self, summary: &mut Summary) {
        self.runs
            .iter()
            .for_each(|run| summary.count(&run.type_name, &run.family, run.severity, run.count));
        summary.triples_added += self.triples_added;
        summary.triples_deleted += self.triples_deleted;
    }

    pub(crate) fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        self.add_to(&mut summary);
        summary
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = &String> {
        [&self.snapshot, &self.records, &self.deltas, &self.synonyms, &self.details, &self.modules]
            .into_iter()
            .flatten()
    }
}

/// What is seldom needed of a step.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Details {
    pub(crate) suggestions: Vec<Suggestion>,
    /// Each resource that it changes more than cosmetically, and how often.
    pub(crate) touched: Vec<(String, usize)>,
    /// What the step was derived from, so that it can be derived again: the name and text of the log and its language.
    pub(crate) log: Option<(String, String)>,
    pub(crate) language: Option<(String, String)>,
    pub(crate) hints: Vec<Hint>,
}

/// How a term stands from one version on, until its next state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct State {
    #[serde(rename = "v")]
    pub(crate) version: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) gone: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) obsolete: bool,
    /// Whether a log takes it for granted, so that it was there before this version.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) assumed: bool,
    /// Whether a log only mentions it, and so says nothing new if it has an earlier state.
    #[serde(skip_serializing_if = "is_default")]
    pub(super) mentioned: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) roles: Vec<Role>,
    /// The language and text of each label, the preferred ones first.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) labels: Vec<(Option<String>, String)>,
    /// The synonyms that it did not have in the version before. They are an object of their own, which only the catalog
    /// loads.
    #[serde(skip)]
    pub(crate) synonyms: Vec<String>,
    /// Whether it had a state in the version before, so that its name is already indexed.
    #[serde(skip)]
    pub(super) continues: bool,
    /// Likewise its labels.
    #[serde(skip)]
    pub(super) keeps_labels: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) replaced_by: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) moved_from: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) moved_to: Option<String>,
}

/// A note, with the id of its change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredNote {
    pub(super) change: String,
    pub(super) place: usize,
    pub(super) note: Note,
}

/// A change. The keys are short, since there are very many.
#[derive(Serialize, Deserialize)]
struct Record {
    #[serde(rename = "i")]
    id: String,
    #[serde(rename = "t")]
    type_name: String,
    #[serde(rename = "f")]
    family: String,
    #[serde(rename = "s")]
    severity: Severity,
    #[serde(rename = "o")]
    origin: Origin,
    #[serde(rename = "r")]
    about: String,
    #[serde(rename = "a")]
    arguments: Vec<(String, bool, Vec<Value>)>,
    #[serde(rename = "w")]
    summary: String,
    #[serde(default, skip_serializing_if = "is_default")]
    role: Option<Role>,
    #[serde(default, skip_serializing_if = "is_default")]
    reference: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    effect: Option<Effect>,
    #[serde(default, skip_serializing_if = "is_default")]
    also_about: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    sources: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    targets: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    confidence: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    evidence: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    consequences: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    module: Option<String>,
}

/// Makes one struct from another, moving the fields that they share.
macro_rules! convert {
    ($from:ident => $to:ident { $($rest:tt)* }) => {
        convert!($from => $to { $($rest)* } id type_name family severity origin about summary role reference effect also_about sources
            targets confidence evidence consequences module)
    };
    ($from:ident => $to:ident { $($rest:tt)* } $($field:ident)+) => {
        $to { $($field: $from.$field,)+ $($rest)* }
    };
}

impl From<Change> for Record {
    fn from(change: Change) -> Self {
        let arguments = change
            .arguments
            .0
            .into_iter()
            .map(|argument| (argument.name.into(), argument.many, argument.values))
            .collect();
        convert!(change => Self { arguments })
    }
}

impl From<Record> for Change {
    fn from(record: Record) -> Self {
        let arguments = record.arguments.into_iter().map(|(name, many, values)| Argument {
            name: name.into(),
            many,
            values,
        });
        let (arguments, blank) =
            (Arguments(arguments.collect()), Self::blank(record.severity, record.origin));
        convert!(record => Self { arguments, ..blank })
    }
}

/// The changes of a step in [`blocks`], a line each.
pub(super) fn encode(changes: &[Change]) -> Result<Vec<u8>> {
    blocks::encode(changes.len(), BLOCK, |places| {
        let mut lines = Vec::new();
        for change in &changes[places] {
            serde_json::to_writer(&mut lines, &Record::from(change.clone())).map_err(storage)?;
            lines.push(b'\n');
        }
        Ok(lines)
    })
}

pub(super) fn read(
    reader: &mut blocks::Reader,
    objects: &Objects,
    name: &str,
    place: usize,
) -> Result<Change> {
    let line = reader
        .block(objects, name, place / BLOCK)?
        .split('\n')
        .nth(place % BLOCK)
        .unwrap_or_default();
    serde_json::from_str::<Record>(line).map(Change::from).map_err(damaged)
}
