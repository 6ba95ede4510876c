//! The state of a term on disk.

use serde::{Deserialize, Serialize};

use super::enums::RoleRecord;
use super::{convert_all, is_default};
use crate::store::State;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StateRecord {
    #[serde(rename = "v")]
    version: usize,
    #[serde(skip_serializing_if = "is_default")]
    gone: bool,
    #[serde(skip_serializing_if = "is_default")]
    obsolete: bool,
    #[serde(skip_serializing_if = "is_default")]
    assumed: bool,
    #[serde(skip_serializing_if = "is_default")]
    mentioned: bool,
    #[serde(skip_serializing_if = "is_default")]
    roles: Vec<RoleRecord>,
    #[serde(skip_serializing_if = "is_default")]
    labels: Vec<(Option<String>, String)>,
    #[serde(skip_serializing_if = "is_default")]
    replaced_by: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    moved_from: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    moved_to: Option<String>,
}

impl From<State> for StateRecord {
    fn from(state: State) -> Self {
        Self {
            version: state.version,
            gone: state.gone,
            obsolete: state.obsolete,
            assumed: state.assumed,
            mentioned: state.mentioned,
            roles: convert_all(state.roles),
            labels: state.labels,
            replaced_by: state.replaced_by,
            moved_from: state.moved_from,
            moved_to: state.moved_to,
        }
    }
}

impl From<StateRecord> for State {
    fn from(record: StateRecord) -> Self {
        Self {
            version: record.version,
            gone: record.gone,
            obsolete: record.obsolete,
            assumed: record.assumed,
            mentioned: record.mentioned,
            roles: convert_all(record.roles),
            labels: record.labels,
            replaced_by: record.replaced_by,
            moved_from: record.moved_from,
            moved_to: record.moved_to,
            ..Self::default()
        }
    }
}
