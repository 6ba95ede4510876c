//! The details of a step on disk, and the log that it came with.

use serde::{Deserialize, Serialize};

use super::convert_all;
use crate::change::Suggestion;
use crate::store::record::{Details, KeptLog, TextFile};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct DetailsRecord {
    suggestions: Vec<SuggestionRecord>,
    touched: Vec<(String, usize)>,
}

#[derive(Serialize, Deserialize)]
struct SuggestionRecord {
    source: String,
    target: String,
    confidence: f64,
    evidence: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LogRecord {
    pub(crate) log: FileRecord,
    pub(crate) language: Option<FileRecord>,
}

/// The name and the text of a file.
#[derive(Serialize, Deserialize)]
pub(crate) struct FileRecord(String, String);

impl From<Details> for DetailsRecord {
    fn from(Details { suggestions, touched }: Details) -> Self {
        Self { suggestions: convert_all(suggestions), touched }
    }
}

impl From<DetailsRecord> for Details {
    fn from(DetailsRecord { suggestions, touched }: DetailsRecord) -> Self {
        Self { suggestions: convert_all(suggestions), touched }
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

impl From<KeptLog> for LogRecord {
    fn from(KeptLog { log, language }: KeptLog) -> Self {
        let record = |file: TextFile| FileRecord(file.name, file.text);
        Self { log: record(log), language: language.map(record) }
    }
}

impl From<LogRecord> for KeptLog {
    fn from(LogRecord { log, language }: LogRecord) -> Self {
        let file = |FileRecord(name, text)| TextFile { name, text };
        Self { log: file(log), language: language.map(file) }
    }
}
