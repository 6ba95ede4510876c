//! The state of a term on disk.

use serde::{Deserialize, Serialize};

use super::enums::RoleRecord;
use super::{convert_all, is_default};
use crate::change::Place;
use crate::store::record::State;

/// The IRI of a term, and its state.
#[derive(Serialize, Deserialize)]
pub(crate) struct StateLine(pub(crate) String, pub(crate) StateRecord);

/// It does not say which version it is of, so that versions can be put before that one.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StateRecord {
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

impl StateRecord {
    pub(crate) fn into_state(self, version: Place) -> State {
        State {
            version,
            gone: self.gone,
            obsolete: self.obsolete,
            assumed: self.assumed,
            mentioned: self.mentioned,
            roles: convert_all(self.roles),
            labels: self.labels,
            synonyms: Vec::new(),
            replaced_by: self.replaced_by,
            moved_from: self.moved_from,
            moved_to: self.moved_to,
        }
    }
}
