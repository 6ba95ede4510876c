//! Turtle and its relatives, SPARQL, and the functional and Manchester syntaxes. All of them write
//! an IRI as `<IRI>` or as `prefix:name`.

use std::ops::Range;

use super::{Extent, Form, Scan, quoted_length, resolved};
use crate::formats::Notation;
use crate::graph::ns;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::downstream) enum Kind {
    Iri,
    Text,
    /// A name, keyword, variable or number.
    Word,
    Sign(char),
}

#[derive(Clone)]
pub(in crate::downstream) struct Token {
    pub(in crate::downstream) kind: Kind,
    pub(in crate::downstream) range: Range<usize>,
}

/// What a token declares.
enum Directive<'a> {
    Prefix(&'a str),
    Base,
}

pub(super) fn scan(text: &str, notation: Notation, scan: &mut Scan) {
    let all = split(text, notation);
    let mut base = ns::RELATIVE.to_owned();
    let mut rest = &all[..];
    while let Some(Token { kind, range }) = rest.first() {
        if let Some((directive, length)) = directive(text, rest) {
            let inside = inside(&rest[length - 1].range);
            let iri = resolved(&text[inside.clone()], &base);
            match directive {
                Directive::Prefix(prefix) => scan.bind(prefix, &iri, inside, range.start),
                Directive::Base => base = iri,
            }
            rest = &rest[length..];
            continue;
        }
        match kind {
            Kind::Iri => {
                let place = Extent { range: range.clone(), value: inside(range) };
                scan.note(text, resolved(&text[inside(range)], &base), place, Form::Bracketed);
            }
            Kind::Word if notation == Notation::Manchester || text[range.clone()].contains(':') => {
                scan.note_prefixed(text, range.clone().into(), Form::Prefixed);
            }
            _ => {}
        }
        rest = &rest[1..];
    }
}

/// The tokens of a text, without those that declare prefixes or a base.
pub(in crate::downstream) fn statements(text: &str, notation: Notation) -> Vec<Token> {
    let all = split(text, notation);
    let (mut kept, mut rest) = (Vec::new(), &all[..]);
    while let Some(first) = rest.first() {
        let length = directive(text, rest).map(|(_, length)| length);
        kept.extend(length.is_none().then(|| first.clone()));
        rest = &rest[length.unwrap_or(1)..];
    }
    kept
}

fn inside(iri: &Range<usize>) -> Range<usize> {
    iri.start + 1..iri.end - 1
}

/// The directive that some tokens begin with, and how many it takes. Its IRI is the last.
fn directive<'a>(text: &'a str, tokens: &[Token]) -> Option<(Directive<'a>, usize)> {
    let keyword = text[tokens.first()?.range.clone()].trim_start_matches('@').trim_end_matches(':');
    if keyword.eq_ignore_ascii_case("base") && !text[tokens[0].range.clone()].ends_with(':') {
        return (tokens.get(1)?.kind == Kind::Iri).then_some((Directive::Base, 2));
    }
    if !keyword.eq_ignore_ascii_case("prefix") {
        return None;
    }
    let is_operand = |(_, token): &(usize, &Token)| !matches!(token.kind, Kind::Sign('(' | '='));
    let mut operands = tokens.iter().enumerate().skip(1).filter(is_operand);
    let prefix = text[operands.next()?.1.range.clone()].strip_suffix(':')?;
    let (index, namespace) = operands.next()?;
    (namespace.kind == Kind::Iri).then_some((Directive::Prefix(prefix), index + 1))
}

fn split(text: &str, notation: Notation) -> Vec<Token> {
    let is_owl = matches!(notation, Notation::Functional | Notation::Manchester);
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            // A backtick begins the Markdown fence around a text that was copied from a page.
            '#' | '`' => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '"' if is_owl => (Some(Kind::Text), quoted_length(rest, "\"")),
            '"' | '\'' if !is_owl => {
                let long = ["\"\"\"", "'''"].into_iter().find(|quote| rest.starts_with(quote));
                (Some(Kind::Text), quoted_length(rest, long.unwrap_or(&rest[..1])))
            }
            '<' => match iri_length(rest, notation) {
                Some(length) => (Some(Kind::Iri), length),
                None => (Some(Kind::Sign('<')), 1),
            },
            _ => match if is_owl { owl_word_length(rest) } else { word_length(rest) } {
                0 => (Some(Kind::Sign(first)), first.len_utf8()),
                length => (Some(Kind::Word), length),
            },
        };
        tokens.extend(kind.map(|kind| Token { kind, range: at..at + length }));
        at += length;
    }
    tokens
}

/// None if the `<` that a text begins with means "less than".
fn iri_length(text: &str, notation: Notation) -> Option<usize> {
    let end = 1 + text[1..].find(['>', '<', '\n', '\r'])?;
    let is_comparison = match notation {
        Notation::Sparql => text[..end].contains([' ', '\t', '"']),
        Notation::Manchester => {
            text[1..].starts_with(|next: char| "= ".contains(next) || next.is_ascii_digit())
        }
        _ => false,
    };
    (text[end..].starts_with('>') && !is_comparison).then_some(end + 1)
}

fn owl_word_length(text: &str) -> usize {
    let ends_word = |next: char| next.is_whitespace() || "()[]{},=<>^\"".contains(next);
    text.find(ends_word).unwrap_or(text.len())
}

/// A word may have dots in it, but not at either end, and a variable has none.
fn word_length(text: &str) -> usize {
    let is_variable = text.starts_with(['?', '$']);
    let (mut length, mut is_escaped) = (0, false);
    for (at, next) in text.char_indices() {
        let is_in_word = match next {
            _ if std::mem::take(&mut is_escaped) => true,
            '?' | '$' | '@' => at == 0,
            '.' if at > 0 && !is_variable => continue,
            '\\' => {
                is_escaped = true;
                true
            }
            ':' | '-' | '%' => !is_variable,
            _ => {
                next.is_alphanumeric() || next == '_' || !(next.is_ascii() || next.is_whitespace())
            }
        };
        if !is_in_word {
            break;
        }
        length = at + next.len_utf8();
    }
    length
}
