//! The lines of an OBO file, read as forgivingly as real releases need.

use std::borrow::Cow;

use crate::error::{Problem, Result};
use crate::formats::TRUNCATED;

/// One `tag: value` line.
#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub(super) tag: &'a str,
    /// All that follows the colon.
    pub(super) raw: &'a str,
    pub(super) line: usize,
}

/// The header, or a `[Term]`, `[Typedef]` or `[Instance]`.
pub(super) struct Stanza<'a> {
    pub(super) kind: &'a str,
    pub(super) line: usize,
    pub(super) clauses: Vec<Clause<'a>>,
}

impl<'a> Stanza<'a> {
    pub(super) fn all(&self, tag: &'a str) -> impl Iterator<Item = &Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    pub(super) fn first(&self, tag: &'a str) -> Option<&'a str> {
        self.all(tag).next().map(|clause| clause.parts().0)
    }
}

/// The header, then every stanza.
pub(super) fn stanzas(text: &str) -> Result<Vec<Stanza<'_>>> {
    let mut stanzas = Vec::new();
    let mut open = Stanza { kind: "", line: 1, clauses: Vec::new() };
    let mut start = 0;
    for (end, line) in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).zip(1..) {
        let content = text[std::mem::replace(&mut start, end + 1)..end].trim();
        let colon = content.bytes().position(|byte| byte == b':');
        if content.is_empty() || content.starts_with(['!', '#']) {
            continue;
        } else if let Some((kind, _)) =
            content.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            let clauses = Vec::with_capacity(12);
            stanzas.push(std::mem::replace(&mut open, Stanza { kind: kind.trim(), line, clauses }));
        } else if let Some(colon) =
            colon.filter(|&colon| colon > 0 && !content[..colon].trim_end().contains(' '))
        {
            open.clauses.push(Clause {
                tag: content[..colon].trim_end(),
                raw: content[colon + 1..].trim_start(),
                line,
            });
        } else if text[end..].trim().is_empty() {
            return Err(Problem::at(line, TRUNCATED).into());
        } else {
            return Err(
                Problem::at(line, "expected `tag: value` or a stanza such as [Term]").into()
            );
        }
    }
    stanzas.push(open);
    Ok(stanzas)
}

/// The offsets of the `signs` that are neither escaped nor in quotes.
fn outside_quotes<'a>(text: &'a str, signs: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    // With an odd number of quotes, such as the inch sign in a name, they cannot be delimiters.
    let paired = unescaped_quotes(text).count().is_multiple_of(2);
    let (mut quoted, mut escaped) = (false, false);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match byte {
            _ if std::mem::take(&mut escaped) => {}
            b'\\' => escaped = true,
            b'"' => quoted = paired && !quoted,
            _ if !quoted && signs.contains(&byte) => return Some(at),
            _ => {}
        }
        None
    })
}

fn unescaped_quotes(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'"', bytes).filter(|&at| {
        bytes[..at].iter().rev().take_while(|&&b| b == b'\\').count().is_multiple_of(2)
    })
}

fn split_outside_quotes(text: &str, sign: u8) -> Vec<&str> {
    let mut start = 0;
    let cuts: Vec<usize> = if text.as_bytes().contains(&sign) {
        outside_quotes(text, &[sign]).collect()
    } else {
        Vec::new()
    };
    let parts = cuts
        .into_iter()
        .chain([text.len()])
        .map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim());
    parts.filter(|part| !part.is_empty()).collect()
}

pub(super) type Qualifiers<'a> = Vec<(&'a str, Cow<'a, str>)>;

impl<'a> Clause<'a> {
    /// The value, still escaped, and its `{name="value"}` qualifiers. A `! comment` is dropped.
    pub(super) fn parts(&self) -> (&'a str, Qualifiers<'a>) {
        if memchr::memchr2(b'!', b'{', self.raw.as_bytes()).is_none() {
            return (self.raw, Vec::new());
        }
        let spaced = |at: &usize| {
            *at == 0 || self.raw.as_bytes()[at - 1].is_ascii_whitespace() || self.holds_id()
        };
        let value = self.raw
            [..outside_quotes(self.raw, b"!").find(spaced).unwrap_or(self.raw.len())]
            .trim_end();
        let block = value
            .strip_suffix('}')
            .and_then(|inner| Some(inner.split_at(outside_quotes(inner, b"{").last()?)));
        let qualified = block.and_then(|(value, block)| {
            let pairs = split_outside_quotes(&block[1..], b',').into_iter().map(|pair| {
                let (name, value) = pair.split_once('=')?;
                let value = value.trim();
                Some((
                    name.trim(),
                    unescape(
                        value.strip_prefix('"').and_then(|v| v.strip_suffix('"')).unwrap_or(value),
                    ),
                ))
            });
            Some((value.trim_end(), pairs.collect::<Option<_>>()?))
        });
        qualified.unwrap_or((value, Vec::new()))
    }

    fn holds_id(&self) -> bool {
        matches!(self.tag, "id" | "is_a" | "relationship" | "intersection_of")
    }
}

/// Quoted text and what follows it.
pub(super) struct Quoted<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) rest: &'a str,
    /// Whether it holds quotes that should have been escaped.
    pub(super) mended: bool,
}

/// Real files have unescaped quotes inside quoted text. So a quote closes the text only if what
/// follows it is valid there: a scope, a type, or a list of xrefs.
pub(super) fn quoted(value: &str) -> Option<Quoted<'_>> {
    let inner = value.strip_prefix('"')?;
    let fits = |&at: &usize| {
        let rest = &inner[at + 1..];
        let (words, list) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
        !words.contains('"')
            && (list.is_empty()
                || (list.ends_with(']') && unescaped_quotes(list).count().is_multiple_of(2)))
    };
    let first = unescaped_quotes(inner).next()?;
    let end = unescaped_quotes(inner).take(64).find(fits).unwrap_or(first);
    Some(Quoted {
        text: unescape(&inner[..end]),
        rest: inner[end + 1..].trim(),
        mended: end != first,
    })
}

/// An xref and its description, if it has one.
pub(super) fn xref(value: &str) -> (Cow<'_, str>, Option<Cow<'_, str>>) {
    let described = unescaped_quotes(value)
        .next()
        .zip(value.strip_suffix('"'))
        .filter(|(at, rest)| *at < rest.len());
    match described {
        Some((at, rest)) => (unescape(value[..at].trim_end()), Some(unescape(&rest[at + 1..]))),
        None => (unescape(value), None),
    }
}

/// The items of the text between `[` and `]`.
pub(super) fn xrefs(list: &str) -> impl Iterator<Item = (Cow<'_, str>, Option<Cow<'_, str>>)> {
    split_outside_quotes(list, b',').into_iter().map(xref)
}

pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if memchr::memchr(b'\\', text.as_bytes()).is_none() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(next) = chars.next() {
        plain.push(match (next == '\\').then(|| chars.next()).flatten() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('W') => ' ',
            Some(other) => other,
            None => next,
        });
    }
    plain.into()
}
