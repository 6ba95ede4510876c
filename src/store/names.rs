//! What histories and their parts are called: in files, and as IRIs.

use oxigraph::model::NamedNode;

use crate::error::{Error, Result};
use crate::graph::{iri, ns};

const ROOT: &str = "urn:ontotrace:";
const CHANGES: &str = "/changes/";

pub(super) fn is_history_name(name: &str) -> bool {
    name.chars().all(|next| next.is_alphanumeric() || "._-".contains(next))
        && name.starts_with(char::is_alphanumeric)
        && name.len() <= 100
        && oxiri::Iri::parse(history(name).as_str()).is_ok()
}

pub(super) fn check_history_name(name: &str) -> Result<()> {
    if is_history_name(name) {
        return Ok(());
    }
    Err(Error::input(format!(
        "\"{name}\" cannot name a history: use up to 100 letters, digits, `.`, `_` and `-`, \
         starting with a letter or digit"
    )))
}

/// The name of one of a history's files, such as `music.1`.
///
/// Some disks take `GO` and `go` for the same name, and two spellings of `é` too. So a history that
/// is not named in lower-case ASCII gets a hash of its name as well.
pub(super) fn file(history: &str, suffix: &str) -> String {
    if history.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return format!("{history}.{suffix}");
    }
    let hash = xxhash_rust::xxh3::xxh3_64(history.as_bytes()) as u32;
    format!("{history}~{hash:08x}.{suffix}")
}

/// The history and the suffix for which [`file`] gives this name.
pub(super) fn parse_file(name: &str) -> Option<(&str, &str)> {
    let (stem, suffix) = name.rsplit_once('.')?;
    let history = stem.split('~').next()?;
    (history.starts_with(char::is_alphanumeric) && file(history, suffix) == name)
        .then_some((history, suffix))
}

pub(super) fn node(iri: impl Into<String>) -> NamedNode {
    NamedNode::new_unchecked(iri)
}

/// A term of the change ontology.
pub(super) fn ot(name: &str) -> NamedNode {
    node([ns::CHANGE, name].concat())
}

pub(super) fn history(name: &str) -> NamedNode {
    node([ROOT, name].concat())
}

/// The name of the history that has this IRI.
pub(super) fn parse_history(iri: &str) -> Option<&str> {
    iri.strip_prefix(ROOT)
}

fn part(history: &str, kind: &str, name: &str) -> NamedNode {
    node(format!("{ROOT}{history}/{kind}/{}", iri::encode(name)))
}

pub(super) fn version(history: &str, label: &str) -> NamedNode {
    part(history, "versions", label)
}

/// The step that led to the version with this label.
pub(super) fn step(history: &str, label: &str) -> NamedNode {
    part(history, "steps", label)
}

pub(super) fn author(history: &str, name: &str) -> NamedNode {
    part(history, "authors", name)
}

pub(super) fn change(history: &str, id: &str) -> NamedNode {
    node([ROOT, history, CHANGES, id].concat())
}

/// The history and the id of the change that has this IRI.
pub(crate) fn parse_change(iri: &str) -> Option<(&str, &str)> {
    iri.strip_prefix(ROOT)?.split_once(CHANGES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_only_in_case_get_different_files() {
        let files = ["go", "GO", "Go"].map(|name| file(name, "1").to_lowercase());
        assert!(files[0] != files[1] && files[1] != files[2]);
        assert_eq!(parse_file(&file("Straße.v2", "1")), Some(("Straße.v2", "1")));
        assert_eq!(parse_file("Chair.ttl"), None);
    }
}
