//! Cuts an OBO file into pieces that can be read apart.

use super::syntax::stanza_kind;
use crate::formats::pieces::Piece;

/// The tags of the header that have no bearing on how any other line is read.
const PLAIN_HEADER_TAGS: [&str; 6] =
    ["auto-generated-by", "data-version", "date", "property_value", "remark", "saved-by"];

/// Each line of the header, and then each stanza. Terms depend on the header and the relations.
///
/// A file that ends with a term has no pieces, since it takes all its terms to tell whether it was
/// truncated.
pub(in crate::formats) fn pieces(text: &str) -> Option<Vec<Piece>> {
    let mut stanzas = Vec::new();
    for bracket in memchr::memchr_iter(b'[', text.as_bytes()) {
        let before = text[..bracket].trim_end_matches(|c: char| c != '\n' && c.is_whitespace());
        if before.is_empty() || before.ends_with('\n') {
            let kind = text[bracket..].lines().next().and_then(stanza_kind);
            stanzas.extend(kind.map(|kind| (before.len(), kind)));
        }
    }
    stanzas.last().filter(|(_, kind)| *kind != "Term")?;

    let (mut pieces, mut start) = (Vec::new(), 0);
    for line in text[..stanzas.first()?.0].split_inclusive('\n') {
        let is_plain =
            line.split_once(':').is_some_and(|(tag, _)| PLAIN_HEADER_TAGS.contains(&tag));
        pieces.push(Piece { bytes: start..start + line.len(), is_context: !is_plain });
        start += line.len();
    }
    let ends = stanzas.iter().skip(1).map(|&(start, _)| start).chain([text.len()]);
    for (&(start, kind), end) in stanzas.iter().zip(ends) {
        pieces.push(Piece { bytes: start..end, is_context: kind != "Term" });
    }
    Some(pieces)
}
