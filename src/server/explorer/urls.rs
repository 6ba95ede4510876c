//! The addresses that pages link to.

use crate::change::Change;
use crate::graph::iri::encode;

pub(super) fn history_url(name: &str) -> String {
    format!("/h/{}", encode(name))
}

pub(super) fn term_url(name: &str, resource: &str) -> String {
    format!("{}/term?resource={}", history_url(name), encode(resource))
}

pub(super) fn change_url(name: &str, change: &Change) -> String {
    format!("{}/changes/{}", history_url(name), change.id)
}

pub(super) fn api_url(name: &str, rest: &str) -> String {
    format!("/api/v1/histories/{}/{rest}", encode(name))
}
