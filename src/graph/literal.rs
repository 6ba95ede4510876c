//! A literal as N-Triples writes it.

use std::borrow::Cow;
use std::fmt::Write;

use super::ns;

/// The parts of a literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) language: Option<&'a str>,
    /// None for a string, with or without a language.
    pub(crate) datatype: Option<&'a str>,
}

impl<'a> Literal<'a> {
    /// Reads what [`write_literal`] wrote.
    pub(crate) fn parse(term: &'a str) -> Option<Self> {
        let (escaped, suffix) = term.strip_prefix('"')?.rsplit_once('"')?;
        let datatype = suffix.strip_prefix("^^<").and_then(|rest| rest.strip_suffix('>'));
        Some(Self { text: unescape(escaped), language: suffix.strip_prefix('@'), datatype })
    }
}

/// The character of an escape whose backslash has just been read.
pub(crate) fn escaped_char(chars: &mut std::str::Chars<'_>) -> Option<char> {
    match chars.next()? {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'u' => u32::from_str_radix(&chars.take(4).collect::<String>(), 16)
            .ok()
            .and_then(char::from_u32),
        other => Some(other),
    }
}

fn unescape(escaped: &str) -> Cow<'_, str> {
    if !escaped.contains('\\') {
        return Cow::Borrowed(escaped);
    }
    let mut text = String::with_capacity(escaped.len());
    let mut chars = escaped.chars();
    while let Some(next) = chars.next() {
        text.extend(if next == '\\' { escaped_char(&mut chars) } else { Some(next) });
    }
    Cow::Owned(text)
}

/// Appends a literal in N-Triples, in the one spelling that this crate gives it.
pub(crate) fn write_literal(
    out: &mut String,
    text: &str,
    language: Option<&str>,
    datatype: Option<&str>,
) {
    let special = |byte: u8| byte < 0x20 || byte == b'"' || byte == b'\\' || byte == 0x7f;
    out.push('"');
    // No early exit, so that the compiler checks many bytes at once.
    if text.bytes().fold(false, |found, byte| found | special(byte)) {
        for next in text.chars() {
            match next {
                '"' => out.push_str("\\\""),
                '\\' => out.push_str("\\\\"),
                '\n' => out.push_str("\\n"),
                '\r' => out.push_str("\\r"),
                '\t' => out.push_str("\\t"),
                _ if next.is_ascii_control() => _ = write!(out, "\\u{:04X}", u32::from(next)),
                _ => out.push(next),
            }
        }
    } else {
        out.push_str(text);
    }
    out.push('"');
    match (language, datatype) {
        (Some(language), _) => {
            out.push('@');
            out.extend(language.chars().map(|letter| letter.to_ascii_lowercase()));
        }
        (None, Some(datatype)) if datatype.strip_prefix(ns::XSD) != Some("string") => {
            out.extend(["^^<", datatype, ">"])
        }
        _ => {}
    }
}
