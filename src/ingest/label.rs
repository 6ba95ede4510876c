//! The label and date of a version.

use super::Metadata;
use crate::error::{Error, Problem, Result};
use crate::formats::Document;
use crate::model::Header;
use crate::store::Version;

/// The extensions of ontology files.
const EXTENSIONS: [&str; 20] = [
    "gz", "owl", "ttl", "obo", "rdf", "rdfs", "xml", "nt", "nq", "n3", "trig", "jsonld", "json",
    "ofn", "owx", "omn", "txt", "graphol", "gbs", "turtle",
];

/// What follows the last full stop of a file's name, in lower case.
pub(super) fn extension(file: &str) -> String {
    file.rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

pub(super) fn has_extension(file: &str) -> bool {
    EXTENSIONS.contains(&&*extension(file))
}

/// The path of the folder that a file is in. It is empty if the file's path does not say.
pub(super) fn folder_of(file: &str) -> &str {
    file.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder)
}

/// A file's name without its folder and extensions.
pub(super) fn stem(path: &str) -> &str {
    let mut name = path.rsplit(['/', '\\', ':']).next().unwrap_or(path);
    let mut is_last = true;
    while let Some((before, extension)) =
        name.rsplit_once('.').filter(|(before, _)| !before.is_empty())
    {
        let is_known = EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
        if !(is_known || (is_last && extension.chars().all(char::is_alphabetic))) {
            break;
        }
        (name, is_last) = (before, false);
    }
    name
}

/// A pipe has a name such as /dev/fd/63, which says nothing of the version.
fn is_pipe(file: &str) -> bool {
    file.starts_with("/dev/")
}

/// The file's name if that has a digit, else the version that it declares, else the name of its
/// folder if that is a version number.
pub(super) fn label_of(file: &str, header: &Header) -> Option<String> {
    if stem(file).contains(char::is_numeric) && !is_pipe(file) {
        return Some(stem(file).to_owned());
    }
    let folder = folder_of(file).rsplit(['/', '\\']).next().unwrap_or_default();
    header.version.clone().or_else(|| is_version_number(folder).then(|| folder.to_owned()))
}

/// Whether a name is such as `v9.7` or `2024-03-31`, and nothing more.
fn is_version_number(name: &str) -> bool {
    let number = name.strip_prefix('v').unwrap_or(name);
    number.starts_with(|first: char| first.is_ascii_digit())
        && number.chars().all(|next| next.is_ascii_digit() || ".-_".contains(next))
}

/// The label that a document gets if it is given none.
pub(crate) fn default_label(document: &Document) -> String {
    let label = label_of(&document.name, &Header::of(&document.graph));
    label.unwrap_or_else(|| stem(&document.name).to_owned())
}

/// Labels that tell two documents apart in a report.
pub(crate) fn label_for_display(documents: [&Document; 2]) -> [String; 2] {
    let labels = documents.map(default_label);
    if labels[0] == labels[1] { documents.map(|document| document.name.clone()) } else { labels }
}

/// The version that a file is, given what was said of it.
pub(super) fn describe(
    file: &str,
    header: &Header,
    Metadata { label, date, author, comment, commit, from_git, .. }: Metadata,
) -> Result<Version> {
    let name = || (!is_pipe(file)).then(|| stem(file).to_owned());
    let label = label.or_else(|| label_of(file, header)).or_else(name).ok_or_else(|| {
        let cause =
            "it has no name and declares no version, so it needs a label; give one with --version";
        Problem::new(cause).in_file(file)
    })?;
    if label.trim() != label
        || label.is_empty()
        || label.len() > 200
        || label.contains(char::is_control)
        || label == "."
        || label == ".."
    {
        return Err(Error::input(format!(
            "{label:?} cannot label a version: use up to 200 characters on one line, with no space \
             at either end"
        )));
    }
    let date = date.map(|date| checked_date(&date)).transpose()?.or_else(|| header.date.clone());
    let unless_blank = |text: Option<String>| text.filter(|text| !text.trim().is_empty());
    Ok(Version {
        label,
        date,
        author: unless_blank(author),
        co_authors: from_git.co_authors,
        comment: unless_blank(comment),
        commit,
        ..Version::default()
    })
}

fn checked_date(date: &str) -> Result<String> {
    let day = chrono::NaiveDate::parse_from_str(date, "%Y-%m-%d")
        .ok()
        .filter(|_| date.len() == 10)
        .map(|day| day.to_string());
    let instant =
        || chrono::DateTime::parse_from_rfc3339(date).ok().map(|instant| instant.to_rfc3339());
    day.or_else(instant).ok_or_else(|| {
        Error::input(format!(
            "\"{date}\" is not a date; write it as 2024-03-31 or 2024-03-31T12:00:00Z"
        ))
    })
}

/// A warning if something new is said of a version that is already stored.
pub(super) fn unused_metadata(given: &Version, stored: &Version) -> Option<Problem> {
    let pairs = [(&given.author, &stored.author), (&given.comment, &stored.comment)];
    let differs = pairs.iter().any(|(given, stored)| given.is_some() && given != stored);
    differs.then(|| {
        Problem::new(format!(
            "{} is already stored, so it keeps the author and comment that it had",
            stored.label
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extensions_are_dropped_and_version_numbers_kept() {
        assert_eq!(
            ["a/9.7.0.ttl", "2013-07-13.obo.gz", "v1.0.rc1.OWL", "zoo2.bak"].map(stem),
            ["9.7.0", "2013-07-13", "v1.0.rc1", "zoo2"]
        );
    }
}
