//! Cuts free text into the runs that could be ids, by their shape alone.

use std::ops::Range;

use crate::graph::iri;

/// The runs of a text that could be an id, or several that are joined by punctuation.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let ends_word = |next: char| !next.is_alphanumeric() && !":_-./#%~@".contains(next);
    let words = text.split(ends_word).map(|word| word.trim_end_matches(['.', ':']));
    words.map(|word| word.trim_start_matches(['#', '-'])).filter(|word| !word.is_empty())
}

/// A word cut wherever an id may begin or end. One id may be cut too, as `obo:GO_0001` is.
pub(super) fn pieces(word: &str) -> Vec<Range<usize>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    let signs = word.match_indices(is_sign).map(|(at, sign)| (at, at + sign.len()));
    for (at, next) in signs.chain([(word.len(), word.len())]) {
        let piece = &word[start..at];
        if at == word.len() || begins_with_id(&word[next..]) || is_numbered(piece) {
            let range = at - piece.trim_start_matches(is_sign).len()
                ..start + piece.trim_end_matches(is_sign).len();
            pieces.extend((!range.is_empty()).then_some(range));
            start = next;
        }
    }
    pieces
}

fn is_sign(next: char) -> bool {
    !next.is_alphanumeric()
}

/// Whether a text begins as `GO:0001`, `GO_0001` and `http://` do.
fn begins_with_id(text: &str) -> bool {
    let rest = text.trim_start_matches(char::is_alphanumeric);
    let is_digit = |next: char| next.is_ascii_digit();
    text.starts_with(char::is_alphabetic)
        && (rest.starts_with(':')
            || rest.strip_prefix('_').is_some_and(|id| id.starts_with(is_digit)))
}

/// Whether it is an id such as `GO:0001` or `GO_0001`.
pub(super) fn is_numbered(text: &str) -> bool {
    let before = text.trim_end_matches(|next: char| next.is_ascii_digit());
    let space = before.strip_suffix([':', '_']).filter(|_| before.len() < text.len());
    space.is_some_and(|space| space.chars().rev().all(|next| next == '_' || !is_sign(next)))
}

/// Whether it has the shape of a short id, of any ontology.
pub(super) fn is_id(text: &str) -> bool {
    is_numbered(text) || (text.contains(':') && !text.contains(' ') && !is_address(text))
}

pub(super) fn is_address(text: &str) -> bool {
    iri::is_absolute(text) || text.starts_with("www.")
}

/// Whether a cell says something about its ids, and does not just list them with their `labels`.
pub(super) fn is_prose(cell: &str, labels: &[&str]) -> bool {
    let is_known = |word: &str| {
        let of_labels = labels.iter().flat_map(|label| label.split(is_sign));
        let mut known = "and or not some only value".split(' ').chain(of_labels);
        known.any(|known| known.eq_ignore_ascii_case(word))
    };
    // A class expression quotes its labels.
    let is_quoting = cell.starts_with('\'') || cell.contains(" '");
    let unquoted = cell.split('\'').step_by(if is_quoting { 2 } else { 1 });
    let words = unquoted.flat_map(str::split_whitespace).map(|word| word.trim_matches(is_sign));
    let is_plain =
        |word: &&str| word.chars().all(char::is_alphabetic) && word.contains(char::is_lowercase);
    words.filter(is_plain).filter(|word| !is_known(word)).nth(1).is_some()
}
