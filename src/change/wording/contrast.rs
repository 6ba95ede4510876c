//! Showing an old and a new text so that their difference is in view.

use std::borrow::Cow;

use super::{MAX_TEXT, Style};
use crate::change::{Piece, Value};
use crate::graph::{Literal, iri};
use crate::prose::one_line;

/// How many characters before a difference are kept, if no space is near.
const LEAD_IN: usize = 20;

/// The first two literals that differ between the old and the new side of a change.
#[derive(Default)]
pub(super) struct Contrast<'a> {
    texts: Option<[Cow<'a, str>; 2]>,
    /// How many characters at the start of both can be left out.
    skipped: usize,
    /// Whether they differ in language or datatype.
    differ_in_type: bool,
}

impl<'a> Contrast<'a> {
    pub(super) fn of(old: &'a [Value], new: &'a [Value]) -> Self {
        let type_of = |literal: &Literal<'a>| (literal.language, literal.datatype);
        let mut pairs = literals(old).zip(literals(new));
        let differing =
            pairs.find(|(old, new)| old.text != new.text || type_of(old) != type_of(new));
        let Some((old, new)) = differing else { return Self::default() };
        Self {
            skipped: shared_start(&old.text, &new.text),
            differ_in_type: type_of(&old) != type_of(&new),
            texts: Some([old.text, new.text]),
        }
    }

    pub(super) fn text(&self, literal: &Literal<'_>, style: Style) -> String {
        let is_a_side = self.texts.as_ref().is_some_and(|texts| texts.contains(&literal.text));
        let shown = match style {
            Style::Whole => one_line(&literal.text, usize::MAX),
            _ if is_a_side && self.skipped > 0 => {
                let rest: String = spaced_evenly(&literal.text).skip(self.skipped).collect();
                format!("…{}", one_line(&rest, MAX_TEXT))
            }
            _ => one_line(&literal.text, MAX_TEXT),
        };
        let style = if is_a_side && self.differ_in_type { Style::Typed } else { style };
        match (style, literal.language, literal.datatype) {
            (Style::Plain, ..) => shown,
            (Style::Typed | Style::Whole, Some(language), _) => format!("\"{shown}\"@{language}"),
            (Style::Typed, _, Some(datatype)) => {
                format!("\"{shown}\"^^{}", iri::short_name(datatype))
            }
            _ => format!("\"{shown}\""),
        }
    }
}

pub(super) fn differ_in_spacing(old: &Value, new: &Value) -> bool {
    let Some((old, new)) = old.literal().zip(new.literal()) else { return false };
    old.text != new.text && old.text.split_whitespace().eq(new.text.split_whitespace())
}

fn literals(values: &[Value]) -> impl Iterator<Item = Literal<'_>> {
    values.iter().flat_map(Value::pieces).filter_map(|piece| match piece {
        Piece::Literal(literal) => Some(literal),
        _ => None,
    })
}

/// The characters of a text, with one space after each word.
fn spaced_evenly(text: &str) -> impl Iterator<Item = char> {
    text.split_whitespace().flat_map(|word| word.chars().chain([' ']))
}

/// How many characters of two long texts can be left out. Two whole words before the difference
/// are kept, or only some characters if the words are as long as a URL.
fn shared_start(old: &str, new: &str) -> usize {
    if old.len().max(new.len()) <= MAX_TEXT || spaced_evenly(old).eq(spaced_evenly(new)) {
        return 0;
    }
    let pairs = spaced_evenly(old).zip(spaced_evenly(new));
    let shared: Vec<char> = pairs.take_while(|(old, new)| old == new).map(|pair| pair.0).collect();
    if shared.len() < MAX_TEXT / 2 {
        return 0;
    }
    let mut word_starts = (1..=shared.len()).rev().filter(|&index| shared[index - 1] == ' ');
    let near = word_starts.nth(2).filter(|start| shared.len() - start <= 2 * LEAD_IN);
    near.unwrap_or(shared.len() - LEAD_IN)
}
