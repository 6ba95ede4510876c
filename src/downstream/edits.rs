//! What is to be replaced, and the changes to a text that do it.

use std::collections::BTreeMap;
use std::ops::Range;

/// The one term that stands for another now.
#[derive(Clone)]
pub(super) struct Replacement {
    pub(super) new: String,
    /// Whether it is the inverse of the old property.
    pub(super) is_inverse: bool,
}

/// The replacement for each old IRI. All are made at once, so names may be exchanged or chained.
pub(super) type Replacements = BTreeMap<String, Replacement>;

/// New text for some parts of a text.
#[derive(Default)]
pub(super) struct Edits {
    /// The end of each part and its new text, by its start.
    parts: BTreeMap<usize, (usize, String)>,
}

impl Edits {
    /// Takes the place of any edit that starts at the same point.
    pub(super) fn put(&mut self, range: Range<usize>, new: String) {
        self.parts.insert(range.start, (range.end, new));
    }

    /// What a part of the text will be.
    pub(super) fn text_of<'a>(&'a self, text: &'a str, range: &Range<usize>) -> &'a str {
        self.parts.get(&range.start).map_or(&text[range.clone()], |(_, new)| new)
    }

    pub(super) fn apply(&self, text: &str) -> String {
        let (mut edited, mut done) = (String::with_capacity(text.len()), 0);
        for (&start, (end, new)) in &self.parts {
            if start >= done {
                edited.extend([&text[done..start], new]);
                done = *end;
            }
        }
        edited + &text[done..]
    }
}
