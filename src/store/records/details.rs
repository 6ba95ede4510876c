//! The details of a step on disk.

use serde::{Deserialize, Serialize};

use super::convert_all;
use crate::change::Suggestion;
use crate::changelog::Hint;
use crate::store::{Details, Inputs, TextFile};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct DetailsRecord {
    suggestions: Vec<SuggestionRecord>,
    touched: Vec<(String, usize)>,
    log: Option<FileRecord>,
    language: Option<FileRecord>,
    hints: Vec<HintRecord>,
}

#[derive(Serialize, Deserialize)]
struct SuggestionRecord {
    source: String,
    target: String,
    confidence: f64,
    evidence: Vec<String>,
}

/// The name and the text of a file.
#[derive(Serialize, Deserialize)]
struct FileRecord(String, String);

#[derive(Serialize, Deserialize)]
struct HintRecord {
    old: String,
    new: String,
    forbidden: bool,
}

impl From<Details> for DetailsRecord {
    fn from(Details { suggestions, touched, inputs }: Details) -> Self {
        Self {
            suggestions: convert_all(suggestions),
            touched,
            log: inputs.log.map(Into::into),
            language: inputs.language.map(Into::into),
            hints: convert_all(inputs.hints),
        }
    }
}

impl From<DetailsRecord> for Details {
    fn from(record: DetailsRecord) -> Self {
        let inputs = Inputs {
            log: record.log.map(Into::into),
            language: record.language.map(Into::into),
            hints: convert_all(record.hints),
        };
        Self { suggestions: convert_all(record.suggestions), touched: record.touched, inputs }
    }
}

impl From<Suggestion> for SuggestionRecord {
    fn from(Suggestion { source, target, confidence, evidence }: Suggestion) -> Self {
        Self { source, target, confidence, evidence }
    }
}

impl From<SuggestionRecord> for Suggestion {
    fn from(SuggestionRecord { source, target, confidence, evidence }: SuggestionRecord) -> Self {
        Self { source, target, confidence, evidence }
    }
}

impl From<TextFile> for FileRecord {
    fn from(file: TextFile) -> Self {
        Self(file.name, file.text)
    }
}

impl From<FileRecord> for TextFile {
    fn from(FileRecord(name, text): FileRecord) -> Self {
        Self { name, text }
    }
}

impl From<Hint> for HintRecord {
    fn from(Hint { old, new, forbidden, .. }: Hint) -> Self {
        Self { old, new, forbidden }
    }
}

impl From<HintRecord> for Hint {
    fn from(HintRecord { old, new, forbidden }: HintRecord) -> Self {
        Self { old, new, forbidden, line: None }
    }
}
