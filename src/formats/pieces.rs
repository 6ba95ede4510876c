//! A file as a row of pieces that can be read apart, and the pieces that two files share.

use std::ops::Range;

use foldhash::HashMap;

/// One stanza or axiom, with the white space and comments that go with it.
pub(super) struct Piece {
    pub(super) bytes: Range<usize>,
    /// Whether the other pieces cannot be read without it, as with prefixes.
    pub(super) is_context: bool,
}

/// The pieces that two texts share without changing their order, as an index into each. Of a piece
/// that moved, it is the piece that is left out, and not all those that it passed.
pub(super) fn shared(old: &[&str], new: &[&str]) -> Vec<(usize, usize)> {
    let (in_old, in_new) = rayon::join(|| indexes(old), || indexes(new));
    let distance = |indexes: &HashMap<&str, usize>, piece: &str, from: usize| {
        indexes.get(piece).and_then(|index| index.checked_sub(from)).unwrap_or(usize::MAX)
    };
    let (mut shared, mut next_old, mut next_new) = (Vec::new(), 0, 0);
    while let Some((&old_piece, &new_piece)) = old.get(next_old).zip(new.get(next_new)) {
        if old_piece == new_piece {
            shared.push((next_old, next_new));
            (next_old, next_new) = (next_old + 1, next_new + 1);
        } else if distance(&in_new, old_piece, next_new) >= distance(&in_old, new_piece, next_old) {
            next_old += 1;
        } else {
            next_new += 1;
        }
    }
    shared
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
            shared(&old, &new).into_iter().map(|(index, _)| old[index]).collect()
        };
        assert_eq!(kept("a b c d", "a x y c d z"), "acd");
        assert_eq!(kept("a b c d e", "b c d a e"), "bcde");
        assert_eq!(kept("a b c d e", "d a b c e"), "abce");
    }
}
