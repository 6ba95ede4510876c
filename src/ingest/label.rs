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

pub(super) fn has_extension(file: &str) -> bool {
    file.rsplit('.').next().is_some_and(|extension| EXTENSIONS.contains(&extension))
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

/// The file's name if that has a digit, and otherwise the version that it declares.
fn label_of(file: &str, header: &Header) -> Option<String> {
    let names_version = stem(file).contains(char::is_numeric) && !is_pipe(file);
    if names_version { Some(stem(file).to_owned()) } else { header.version.clone() }
}

/// Labels that tell two documents apart in a report.
pub(crate) fn label_for_display(documents: [&Document; 2]) -> [String; 2] {
    let labels = documents.map(|document| {
        label_of(&document.name, &Header::of(&document.graph))
            .unwrap_or_else(|| stem(&document.name).to_owned())
    });
    if labels[0] == labels[1] { documents.map(|document| document.name.clone()) } else { labels }
}

/// The version that a file is, given what was said of it.
pub(super) fn describe(
    file: &str,
    header: &Header,
    Metadata { label, date, author, comment, commit }: Metadata,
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

fn without_numbers(label: &str) -> String {
    label.split(|next: char| next.is_ascii_digit() || next == '.').collect()
}

fn numbers(label: &str) -> Vec<u64> {
    label
        .split(|next: char| !next.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}

/// A warning if a version looks older than the one that it is put after.
pub(super) fn going_backwards(last: &Version, next: &Version) -> Option<Problem> {
    let days = [last, next].map(|version| version.date.as_deref().and_then(|date| date.get(..10)));
    let sign = match days {
        // A label that is the start of a commit's id has no order.
        _ if next.commit.as_ref().is_some_and(|commit| commit.starts_with(&next.label)) => {
            return None;
        }
        // Tags come in the order of their commits, so their dates are not compared. Only their
        // numbers can show that one is from another branch.
        [Some(before), Some(after)] if next.commit.is_none() && after != before => {
            (after < before).then_some("date")?
        }
        _ if without_numbers(&last.label) == without_numbers(&next.label)
            && numbers(&next.label) < numbers(&last.label) =>
        {
            "number"
        }
        _ => return None,
    };
    let (last, next) = (&last.label, &next.label);
    Some(Problem::new(format!(
        "{next} is put after {last}, though its {sign} is earlier; `drop` takes the last \
         version out"
    )))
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

/// A shell lists `10.0.ttl` before `9.7.ttl`. If that is how the files came, gives them in the
/// order of their numbers.
pub(crate) fn in_version_order(files: &[String]) -> Option<Vec<String>> {
    let mut ordered = files.to_vec();
    ordered.sort_by_key(|file| numbers(stem(file)));
    let pattern = |file: &String| without_numbers(stem(file));
    let are_one_series = files.iter().all(|file| pattern(file) == pattern(&files[0]));
    // Two files may well have been given backwards on purpose.
    let is_shell_order = files.len() > 2 && files.is_sorted();
    (are_one_series && is_shell_order && ordered != files).then_some(ordered)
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

    #[test]
    fn files_in_shell_order_are_put_in_version_order() {
        let files = |names: [&str; 3]| names.map(str::to_owned).to_vec();
        assert_eq!(
            in_version_order(&files(["10.0.ttl", "11.0.ttl", "9.7.ttl"])),
            Some(files(["9.7.ttl", "10.0.ttl", "11.0.ttl"]))
        );
        assert_eq!(in_version_order(&files(["11.0.ttl", "10.0.ttl", "9.7.ttl"])), None);
    }
}
