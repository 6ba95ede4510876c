//! The lines of an OBO file, read as forgivingly as real releases need.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};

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
        } else if let Some(kind) = stanza_kind(content) {
            let clauses = Vec::with_capacity(12);
            stanzas.push(std::mem::replace(&mut open, Stanza { kind, line, clauses }));
        } else if let Some(colon) =
            colon.filter(|&colon| colon > 0 && !content[..colon].trim_end().contains(' '))
        {
            open.clauses.push(Clause {
                tag: current_tag(content[..colon].trim_end()),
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

/// The kind of stanza that a line opens, if it opens one. The line must not be indented.
pub(super) fn stanza_kind(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.split_once(']')?.0.trim())
}

/// What a tag of an older version of the format is now called.
fn current_tag(tag: &str) -> &str {
    match tag {
        "xref_analog" | "xref_unknown" => "xref",
        "use_term" => "consider",
        "is_metadata" => "is_metadata_tag",
        "inverse_of_on_instance_level" => "inverse_of",
        "instance_level_is_transitive" => "is_transitive",
        current => current,
    }
}

/// Makes one stanza of those that have the same kind and id.
pub(super) fn combined(stanzas: Vec<Stanza<'_>>) -> Vec<Stanza<'_>> {
    let mut combined: Vec<Stanza<'_>> = Vec::with_capacity(stanzas.len());
    let mut positions = HashMap::with_capacity(stanzas.len());
    for stanza in stanzas {
        let position =
            *positions.entry((stanza.kind, stanza.first("id"))).or_insert(combined.len());
        match combined.get_mut(position) {
            Some(earlier) => earlier.clauses.extend(stanza.clauses),
            None => combined.push(stanza),
        }
    }
    combined
}

/// The places at which `sign` is not escaped.
fn occurrences(text: &str, sign: u8) -> impl Iterator<Item = Occurrence> {
    let (mut is_quoted, mut escaped) = (false, false);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match byte {
            _ if std::mem::take(&mut escaped) => {}
            b'\\' => escaped = true,
            b'"' => is_quoted = !is_quoted,
            _ if byte == sign => return Some(Occurrence { at, is_quoted }),
            _ => {}
        }
        None
    })
}

struct Occurrence {
    at: usize,
    is_quoted: bool,
}

/// With an odd number of quotes, such as the inch sign in a name, they cannot all be delimiters.
fn has_paired_quotes(text: &str) -> bool {
    unescaped_quotes(text).count().is_multiple_of(2)
}

/// The offsets at which `sign` is neither escaped nor in quotes.
fn outside_quotes(text: &str, sign: u8) -> impl Iterator<Item = usize> {
    let is_paired = has_paired_quotes(text);
    occurrences(text, sign)
        .filter(move |found| !(is_paired && found.is_quoted))
        .map(|found| found.at)
}

fn unescaped_quotes(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'"', bytes).filter(|&at| {
        bytes[..at].iter().rev().take_while(|&&b| b == b'\\').count().is_multiple_of(2)
    })
}

/// The items of a list. It is cut at each comma outside quotes whose offset passes `is_separator`.
fn items(list: &str, is_separator: impl Fn(usize) -> bool) -> Vec<&str> {
    let mut items = Vec::new();
    let mut start = 0;
    if list.as_bytes().contains(&b',') {
        for comma in outside_quotes(list, b',').filter(|&comma| is_separator(comma)) {
            items.push(list[start..comma].trim());
            start = comma + 1;
        }
    }
    items.push(list[start..].trim());
    items.retain(|item| !item.is_empty());
    items
}

pub(super) type Qualifiers<'a> = Vec<(&'a str, Cow<'a, str>)>;

impl<'a> Clause<'a> {
    /// The value, still escaped, and its `{name="value"}` qualifiers. A `! comment` is dropped.
    pub(super) fn parts(&self) -> (&'a str, Qualifiers<'a>) {
        if memchr::memchr2(b'!', b'{', self.raw.as_bytes()).is_none() {
            return (self.raw, Vec::new());
        }
        qualified(self.raw[..self.comment_start().unwrap_or(self.raw.len())].trim_end())
    }

    /// The comment may have quotes of its own, so only those before a `!` count.
    fn comment_start(&self) -> Option<usize> {
        // In text, a `!` that follows a word is an exclamation mark that should have been escaped.
        let is_spaced = |at: usize| at == 0 || self.raw.as_bytes()[at - 1].is_ascii_whitespace();
        let marks =
            || occurrences(self.raw, b'!').filter(|mark| is_spaced(mark.at) || self.holds_id());
        let after_stray_quote = || marks().next().filter(|_| !has_paired_quotes(self.raw));
        marks().find(|mark| !mark.is_quoted).or_else(after_stray_quote).map(|mark| mark.at)
    }

    fn holds_id(&self) -> bool {
        matches!(self.tag, "id" | "is_a" | "relationship" | "intersection_of")
    }
}

/// Splits the `{name="value"}` qualifiers off the end of a value.
pub(super) fn qualified(value: &str) -> (&str, Qualifiers<'_>) {
    let split = || {
        let unclosed = value.strip_suffix('}')?;
        let (before, block) = unclosed.split_at(outside_quotes(unclosed, b'{').last()?);
        let pairs = items(&block[1..], |_| true).into_iter().map(qualifier);
        Some((before.trim_end(), pairs.collect::<Option<_>>()?))
    };
    split().unwrap_or((value, Vec::new()))
}

fn qualifier(pair: &str) -> Option<(&str, Cow<'_, str>)> {
    let (name, value) = pair.split_once('=')?;
    let value = value.trim();
    let unquoted = value.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
    Some((name.trim(), unescape(unquoted.unwrap_or(value))))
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
            && (list.is_empty() || (list.ends_with(']') && has_paired_quotes(list)))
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

/// The items of the text between `[` and `]`. As for the OWL API, a comma with no space after it is
/// part of an id, such as that of `1,2-diol`.
pub(super) fn xref_list(list: &str) -> Vec<&str> {
    items(list, |comma| {
        let (before, after) = (&list[..comma], &list[comma + 1..]);
        after.is_empty() || after.starts_with(char::is_whitespace) || before.ends_with(['"', '}'])
    })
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
