//! What a history may be called, and the names of a store's files.

use crate::error::{Error, Result};

pub(crate) const FORMAT_FILE: &str = "FORMAT";
pub(crate) const JOURNAL: &str = "journal";
pub(crate) const OBJECTS: &str = "objects";
pub(crate) const INDEX: &str = "index";
pub(crate) const LOCK: &str = "lock";
/// A new file system has this in its root.
pub(crate) const LOST_AND_FOUND: &str = "lost+found";

pub(super) fn is_history_name(name: &str) -> bool {
    name.chars().all(|next| next.is_alphanumeric() || "._-".contains(next))
        && name.starts_with(char::is_alphanumeric)
        && name.len() <= 100
        // It becomes a part of IRIs.
        && oxiri::Iri::parse(format!("urn:ontotrace:{name}")).is_ok()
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
pub(crate) fn file(history: &str, suffix: &str) -> String {
    if history.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return format!("{history}.{suffix}");
    }
    let hash = xxhash_rust::xxh3::xxh3_64(history.as_bytes()) as u32;
    format!("{history}~{hash:08x}.{suffix}")
}

/// The history and the suffix for which [`file`] gives this name.
pub(crate) fn parse_file(name: &str) -> Option<(&str, &str)> {
    let (stem, suffix) = name.rsplit_once('.')?;
    let history = stem.split('~').next()?;
    (history.starts_with(char::is_alphanumeric) && file(history, suffix) == name)
        .then_some((history, suffix))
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
