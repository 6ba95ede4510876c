//! A file as a row of pieces that can be read apart, and the pieces that two files share.

use std::cell::LazyCell;
use std::ops::Range;

use foldhash::HashMap;

/// One stanza or axiom, with the white space and comments that go with it.
pub(super) struct Piece {
    pub(super) bytes: Range<usize>,
    /// Whether the other pieces cannot be read without it, as with prefixes.
    pub(super) is_context: bool,
}

/// The pieces that two texts share without changing their order, as an index into each. Of a piece
/// that moved, it is the piece that is left out, and not all those that it passed. None as soon as
/// more than `most_bytes` are not shared.
pub(super) fn shared(old: &[&str], new: &[&str], most_bytes: usize) -> Option<Vec<(usize, usize)>> {
    // Most edits leave the next piece as it was, and so need no index.
    let all = LazyCell::new(|| rayon::join(|| indexes(old), || indexes(new)));
    let distance = |indexes: &HashMap<&str, usize>, piece: &str, from: usize| {
        indexes.get(piece).and_then(|index| index.checked_sub(from)).unwrap_or(usize::MAX)
    };
    let (mut shared, mut next_old, mut next_new, mut left_out) = (Vec::new(), 0, 0, 0);
    while let Some((&old_piece, &new_piece)) = old.get(next_old).zip(new.get(next_new)) {
        if old_piece == new_piece {
            shared.push((next_old, next_new));
            (next_old, next_new) = (next_old + 1, next_new + 1);
            continue;
        }
        let (after_old, after_new) = (old.get(next_old + 1), new.get(next_new + 1));
        let is_deleted = match (after_old == Some(&new_piece), after_new == Some(&old_piece)) {
            (false, false) if after_old != after_new => {
                distance(&all.1, old_piece, next_new) >= distance(&all.0, new_piece, next_old)
            }
            (_, is_inserted) => !is_inserted,
        };
        let (piece, next) =
            if is_deleted { (old_piece, &mut next_old) } else { (new_piece, &mut next_new) };
        (*next, left_out) = (*next + 1, left_out + piece.len());
        (left_out <= most_bytes).then_some(())?;
    }
    Some(shared)
}

fn indexes<'a>(pieces: &[&'a str]) -> HashMap<&'a str, usize> {
    pieces.iter().copied().zip(0..).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_was_added_deleted_or_moved_is_not_shared() {
        let kept = |old: &'static str, new: &'static str| -> String {
            let [old, new] = [old, new].map(|text| Vec::from_iter(text.split(' ')));
            shared(&old, &new, 9).unwrap().into_iter().map(|(index, _)| old[index]).collect()
        };
        assert_eq!(kept("a b c d", "a x y c d z"), "acd");
        assert_eq!(kept("a b c d e", "b c d a e"), "bcde");
        assert_eq!(kept("a b c d e", "d a b c e"), "abce");
        assert_eq!(kept("a b c d", "a x c d"), "acd");
        assert_eq!(shared(&["a", "bbb", "c"], &["a", "xxx", "c"], 5), None);
    }
}
