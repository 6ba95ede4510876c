//! The order of versions, as their numbers and dates tell it.

use super::label::{folder_of, label_of, stem};
use crate::error::Problem;
use crate::formats::Document;
use crate::model::Header;
use crate::store::Version;

fn without_numbers(label: &str) -> String {
    label.split(|next: char| next.is_ascii_digit() || next == '.').collect()
}

pub(super) fn numbers(label: &str) -> Vec<u64> {
    label
        .split(|next: char| !next.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}

/// What shows that `next` is older than `last`, if anything does: its "date" or its "number".
pub(super) fn sign_of_age(last: &Version, next: &Version) -> Option<&'static str> {
    let days = [last, next].map(|version| version.date.as_deref().and_then(|date| date.get(..10)));
    match days {
        // A label that is the start of a commit's id has no order.
        _ if next.commit.as_ref().is_some_and(|commit| commit.starts_with(&next.label)) => None,
        // Tags come in the order of their commits, so their dates are not compared. Only their
        // numbers can show that one is from another branch.
        [Some(before), Some(after)] if next.commit.is_none() && after != before => {
            (after < before).then_some("date")
        }
        _ => (without_numbers(&last.label) == without_numbers(&next.label)
            && numbers(&next.label) < numbers(&last.label))
        .then_some("number"),
    }
}

/// A warning if a version looks older than the one that it is put after.
pub(super) fn going_backwards(last: &Version, next: &Version) -> Option<Problem> {
    let sign = sign_of_age(last, next)?;
    let (last, next) = (&last.label, &next.label);
    Some(Problem::new(format!(
        "{next} is put after {last}, though its {sign} is earlier; `drop` takes the last version \
         out, and `ingest --before` puts one in its place"
    )))
}

/// Whether files are in more than one folder, so that a shell has listed them folder by folder.
pub(crate) fn are_in_several_folders(files: &[String]) -> bool {
    files.iter().any(|file| folder_of(file) != folder_of(&files[0]))
}

/// A shell lists `10.0.ttl` before `9.7.ttl`. If that is how the files came, gives their indexes in
/// the order of their numbers.
pub(crate) fn order_by_names(files: &[String]) -> Option<Vec<usize>> {
    // Two files may well have been given backwards on purpose.
    let is_shell_order = files.len() > 2 && files.is_sorted();
    let stems: Vec<String> = files.iter().map(|file| stem(file).to_owned()).collect();
    by_numbers(&stems).filter(|_| is_shell_order)
}

/// The indexes of documents in the order of their labels' numbers, if they came in another.
pub(crate) fn order_by_labels(documents: &[&Document]) -> Option<Vec<usize>> {
    let label = |document: &&Document| label_of(&document.name, &Header::of(&document.graph));
    by_numbers(&documents.iter().map(label).collect::<Option<Vec<String>>>()?)
}

/// None if the labels are in order already, or differ in more than their numbers.
fn by_numbers(labels: &[String]) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&index| numbers(&labels[index]));
    let is_of_series = |label: &String| without_numbers(label) == without_numbers(&labels[0]);
    (labels.iter().all(is_of_series) && !order.is_sorted()).then_some(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_in_shell_order_are_put_in_version_order() {
        let order = |names: [&str; 3]| order_by_names(&names.map(str::to_owned));
        assert_eq!(order(["10.0.ttl", "11.0.ttl", "9.7.ttl"]), Some(vec![2, 0, 1]));
        assert_eq!(order(["11.0.ttl", "10.0.ttl", "9.7.ttl"]), None);
    }
}
