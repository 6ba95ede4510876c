//! A change on disk.

use serde::{Deserialize, Serialize};

use super::enums::{EffectRecord, OriginRecord, ReasonKindRecord, RoleRecord, SeverityRecord};
use super::{convert_all, is_default};
use crate::change::{Argument, Arguments, Change, Reason, Value};

/// The keys that every change has are short, since there are very many changes.
#[derive(Serialize, Deserialize)]
pub(crate) struct ChangeRecord {
    #[serde(rename = "i")]
    id: String,
    #[serde(rename = "t")]
    type_name: String,
    #[serde(rename = "f")]
    family: String,
    #[serde(rename = "s")]
    severity: SeverityRecord,
    #[serde(rename = "o")]
    origin: OriginRecord,
    #[serde(rename = "r")]
    about: String,
    #[serde(rename = "a")]
    arguments: Vec<ArgumentRecord>,
    #[serde(rename = "w")]
    summary: String,
    #[serde(default, skip_serializing_if = "is_default")]
    role: Option<RoleRecord>,
    #[serde(default, skip_serializing_if = "is_default")]
    reference: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    effect: Option<EffectRecord>,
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
    unsettled: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    module: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    made_by: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    reasons: Vec<ReasonRecord>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct ReasonRecord(ReasonKindRecord, String);

impl From<Reason> for ReasonRecord {
    fn from(Reason { kind, text }: Reason) -> Self {
        Self(kind.into(), text)
    }
}

impl From<ReasonRecord> for Reason {
    fn from(ReasonRecord(kind, text): ReasonRecord) -> Self {
        Self { kind: kind.into(), text }
    }
}

/// The name of a parameter, whether it takes a set, and its values as [`Value::encoded`] spells
/// them.
#[derive(Serialize, Deserialize)]
struct ArgumentRecord(String, bool, Vec<String>);

impl From<Argument> for ArgumentRecord {
    fn from(argument: Argument) -> Self {
        let values = argument.values.iter().map(|value| value.encoded().to_owned());
        Self(argument.name.to_string(), argument.many, values.collect())
    }
}

impl From<ArgumentRecord> for Argument {
    fn from(ArgumentRecord(name, many, values): ArgumentRecord) -> Self {
        let values = values.into_iter().map(Value::decode);
        Self { name: name.into(), many, values: values.collect() }
    }
}

impl From<Change> for ChangeRecord {
    fn from(change: Change) -> Self {
        Self {
            id: change.id,
            type_name: change.type_name,
            family: change.family,
            severity: change.severity.into(),
            origin: change.origin.into(),
            about: change.about,
            arguments: convert_all(change.arguments.0),
            summary: change.summary,
            role: change.role.map(Into::into),
            reference: change.reference,
            effect: change.effect.map(Into::into),
            also_about: change.also_about,
            sources: change.sources,
            targets: change.targets,
            confidence: change.confidence,
            evidence: change.evidence,
            consequences: change.consequences,
            unsettled: change.unsettled,
            module: change.module,
            made_by: change.made_by,
            reasons: convert_all(change.reasons),
        }
    }
}

impl From<ChangeRecord> for Change {
    fn from(record: ChangeRecord) -> Self {
        Self {
            id: record.id,
            type_name: record.type_name,
            family: record.family,
            about: record.about,
            arguments: Arguments(convert_all(record.arguments)),
            summary: record.summary,
            role: record.role.map(Into::into),
            reference: record.reference,
            effect: record.effect.map(Into::into),
            also_about: record.also_about,
            sources: record.sources,
            targets: record.targets,
            confidence: record.confidence,
            evidence: record.evidence,
            consequences: record.consequences,
            unsettled: record.unsettled,
            module: record.module,
            made_by: record.made_by,
            reasons: convert_all(record.reasons),
            ..Self::blank(record.severity.into(), record.origin.into())
        }
    }
}
