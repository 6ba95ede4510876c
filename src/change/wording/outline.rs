//! The part of a long expression that changed.
//!
//! Operands that the other side has too are left out, at any depth. The first operand stays, since
//! it says what kind of thing is meant. So `cell and (has_part some nucleus) and (part_of some
//! liver)` becomes `cell and … and (part_of some liver)` if only the liver is new.

use std::borrow::Cow;

use foldhash::HashSet;

/// Expressions up to this many bytes are shown whole.
const MAX_WHOLE: usize = 100;
/// Leaving out less than this would save nothing.
const MIN_LEFT_OUT: usize = 12;
const SEPARATORS: [&str; 5] = [" and ", " or ", ", ", "; ", " -> "];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Word,
    Open,
    Close,
    Separator,
}

/// A stretch of an expression as it is shown.
pub(super) struct Token<'a> {
    kind: Kind,
    text: Cow<'a, str>,
}

impl<'a> Token<'a> {
    /// A name or a literal. A bracket or a comma in it means nothing.
    pub(super) fn word(text: impl Into<Cow<'a, str>>) -> Self {
        Self { kind: Kind::Word, text: text.into() }
    }

    /// Cuts keywords and punctuation into tokens.
    pub(super) fn split(mut syntax: &'a str) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let first = syntax.chars().next()?;
            let separator = SEPARATORS.iter().find(|separator| syntax.starts_with(**separator));
            let (kind, length) = match (separator, first) {
                (Some(separator), _) => (Kind::Separator, separator.len()),
                (None, '(' | '[' | '{') => (Kind::Open, 1),
                (None, ')' | ']' | '}') => (Kind::Close, 1),
                (None, other) => (Kind::Word, other.len_utf8()),
            };
            let (text, rest) = syntax.split_at(length);
            syntax = rest;
            Some(Self { kind, text: text.into() })
        })
    }
}

pub(super) fn whole(tokens: &[Token<'_>]) -> String {
    tokens.iter().map(|token| &*token.text).collect()
}

/// One side of a change, without what it shares with the other.
pub(super) fn of(this: &[Token<'_>], other: &[Token<'_>]) -> String {
    let this_whole = whole(this);
    if this_whole.len().max(whole(other).len()) <= MAX_WHOLE {
        return this_whole;
    }
    let outline = without(this, &all_operands(other));
    // If the operands only changed places, the two outlines would read the same.
    if outline == without(other, &all_operands(this)) { this_whole } else { outline }
}

/// What stands between two separators that are outside all brackets.
struct Operand<'t, 'a> {
    /// The separator before it, which is empty for the first.
    separator: &'t str,
    tokens: &'t [Token<'a>],
}

fn operands<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<Operand<'t, 'a>> {
    let mut operands = Vec::new();
    let (mut depth, mut start, mut separator) = (0_usize, 0, "");
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            Kind::Separator if depth == 0 => {
                operands.push(Operand { separator, tokens: &tokens[start..index] });
                (start, separator) = (index + 1, &token.text);
            }
            _ => {}
        }
    }
    operands.push(Operand { separator, tokens: &tokens[start..] });
    operands
}

/// The tokens up to the first bracket, those from there to the last, and the rest.
fn around_brackets<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<[&'t [Token<'a>]; 3]> {
    let open = tokens.iter().position(|token| token.kind == Kind::Open)?;
    let close = tokens.iter().rposition(|token| token.kind == Kind::Close)?;
    (open < close).then(|| [&tokens[..=open], &tokens[open + 1..close], &tokens[close..]])
}

fn all_operands(tokens: &[Token<'_>]) -> HashSet<String> {
    let (mut all, mut waiting) = (HashSet::default(), vec![tokens]);
    while let Some(tokens) = waiting.pop() {
        for operand in operands(tokens) {
            all.insert(whole(operand.tokens));
            waiting.extend(around_brackets(operand.tokens).map(|[_, inside, _]| inside));
        }
    }
    all
}

fn without(tokens: &[Token<'_>], shared: &HashSet<String>) -> String {
    let operands = operands(tokens);
    let is_left_out = |operand: &Operand<'_, '_>| {
        !operand.separator.is_empty() && shared.contains(&whole(operand.tokens))
    };
    let mut outline = String::new();
    for run in
        operands.chunk_by(|a, b| is_left_out(a) && is_left_out(b) && a.separator == b.separator)
    {
        let written: String = run
            .iter()
            .map(|operand| operand.separator.to_owned() + &whole(operand.tokens))
            .collect();
        let Operand { separator, tokens } = run[0];
        if is_left_out(&run[0]) && written.len() >= MIN_LEFT_OUT {
            outline.extend([separator, "…"]);
        } else if let (Some([before, inside, after]), 1) = (around_brackets(tokens), run.len()) {
            outline.extend([separator, &whole(before), &without(inside, shared), &whole(after)]);
        } else {
            outline += &written;
        }
    }
    outline
}
