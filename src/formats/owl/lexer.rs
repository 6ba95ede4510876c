//! The tokens of the functional and Manchester syntaxes, and the terms they stand for.

use std::borrow::Cow;

use foldhash::HashMap;

use super::is_plain_text;
use crate::error::{Error, Problem, Result};
use crate::formats::{TRUNCATED, too_deep};
use crate::graph::{Builder, Id, Prefixes, iri, ns};
use crate::limits::Limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Without its angle brackets.
    Iri(&'a str),
    /// Without its quotes, still escaped.
    Text(&'a str),
    /// A keyword, name, number or sign.
    Word(&'a str),
    End,
}

impl<'a> Token<'a> {
    /// The word, if it begins a frame or a section of Manchester syntax, as `Class:` does.
    pub(super) fn keyword(self) -> Option<&'a str> {
        if let Self::Word(word) = self { word.ends_with(':').then_some(word) } else { None }
    }
}

pub(super) struct Tokens<'a> {
    tokens: Vec<(Token<'a>, usize)>,
    next: usize,
    pub(super) prefixes: Prefixes,
    /// In Manchester syntax, the keyword of the frame that each IRI has, such as `Class:`.
    pub(super) frames: HashMap<String, &'a str>,
    pub(super) limits: &'a Limits,
}

/// Gives `take` each token, with the line that it begins on and the offset at which it ends.
pub(super) fn scan<'a>(text: &'a str, mut take: impl FnMut(Token<'a>, usize, usize)) -> Result<()> {
    let (mut line, mut rest) = (1, text);
    while let Some(first) = rest.chars().next() {
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            '"' => {
                let end = closing_quote(rest)
                    .ok_or_else(|| Problem::at(line, format!("{TRUNCATED}: in a string")))?;
                (Some(Token::Text(&rest[1..end])), end + 1)
            }
            '<' if !is_less_than(rest) => match memchr::memchr2(b'>', b'\n', rest.as_bytes()) {
                Some(end) if rest.as_bytes()[end] == b'>' => {
                    (Some(Token::Iri(&rest[1..end])), end + 1)
                }
                Some(_) => return Err(Problem::at(line, "an IRI has no closing >").into()),
                None => return Err(Problem::at(line, format!("{TRUNCATED}: in an IRI")).into()),
            },
            _ => {
                let length = match rest.as_bytes() {
                    [b'^', b'^', ..] | [b'<' | b'>', b'=', ..] => 2,
                    _ if is_sign(first) => 1,
                    _ => word_length(rest),
                };
                (Some(Token::Word(&rest[..length])), length)
            }
        };
        rest = &rest[length..];
        if let Some(token) = token {
            take(token, line, text.len() - rest.len());
        }
        line += match token {
            Some(Token::Text(text)) => memchr::memchr_iter(b'\n', text.as_bytes()).count(),
            _ => usize::from(first == '\n'),
        };
    }
    Ok(())
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, limits: &'a Limits) -> Result<Self> {
        let mut tokens = Vec::new();
        scan(text, |token, line, _| tokens.push((token, line)))?;
        Ok(Self { tokens, next: 0, prefixes: Prefixes::new(), frames: HashMap::default(), limits })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.tokens.iter().map(|&(token, _)| token)
    }

    pub(super) fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens.get(self.next + distance).map_or(Token::End, |&(token, _)| token)
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub(super) fn skip(&mut self) {
        self.next += 1;
    }

    pub(super) fn line(&self) -> usize {
        self.tokens.get(self.next).or(self.tokens.last()).map_or(1, |&(_, line)| line)
    }

    /// Takes the next token if it is `word`.
    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.peek() == Token::Word(word);
        self.next += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let cause = match self.peek() {
            Token::End => format!("{TRUNCATED}: expected {expected}"),
            Token::Iri(iri) => format!("expected {expected}, found <{iri}>"),
            Token::Text(_) => format!("expected {expected}, found a string"),
            Token::Word(word) => format!("expected {expected}, found `{word}`"),
        };
        Problem::at(self.line(), cause).into()
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > self.limits.nesting { Err(too_deep(self.line(), self.limits)) } else { Ok(()) }
    }

    /// Reads `name:`, then `separator` if there is one, then the namespace.
    pub(super) fn declare_prefix(
        &mut self,
        separator: Option<&str>,
        builder: &mut Builder,
    ) -> Result<()> {
        let Token::Word(name) = self.peek() else { return Err(self.unexpected("a prefix")) };
        self.skip();
        separator.map(|separator| self.expect(separator)).transpose()?;
        let Token::Iri(namespace) = self.peek() else {
            return Err(self.unexpected("a namespace in <>"));
        };
        self.skip();
        builder.prefix(name.trim_end_matches(':'), namespace);
        self.prefixes.insert(name.trim_end_matches(':').to_owned(), namespace.to_owned());
        Ok(())
    }

    /// The IRI that a token stands for, if it is a name and its prefix is declared.
    pub(super) fn expand(&self, token: Token<'a>) -> Option<Cow<'a, str>> {
        match token {
            Token::Iri(iri) => Some(iri.into()),
            Token::Word(word) if word.starts_with(is_sign) => None,
            Token::Word(word) if word.contains(':') => {
                iri::expand(word, &self.prefixes).map(Cow::from)
            }
            Token::Word(word) => Some(
                format!("{}{word}", self.prefixes.get("").map_or(ns::RELATIVE, |ns| ns)).into(),
            ),
            Token::Text(_) | Token::End => None,
        }
    }

    fn full_iri(&mut self) -> Result<Cow<'a, str>> {
        let iri = self
            .expand(self.peek())
            .ok_or_else(|| self.unexpected("an IRI, or a name with a declared prefix"))?;
        self.skip();
        Ok(iri)
    }

    /// Reads an IRI, an anonymous individual or a quoted literal.
    pub(super) fn term(&mut self, builder: &mut Builder) -> Result<Id> {
        match self.peek() {
            Token::Text(escaped) => {
                self.skip();
                self.literal(&unescape(escaped), builder)
            }
            Token::Word(word) if word.starts_with("_:") => {
                self.skip();
                Ok(builder.labelled_blank(word))
            }
            _ => Ok(builder.iri(&self.full_iri()?)),
        }
    }

    /// Reads the language or the datatype that may follow the text of a literal.
    fn literal(&mut self, text: &str, builder: &mut Builder) -> Result<Id> {
        if let Token::Word(word) = self.peek()
            && let Some(language) = word.strip_prefix('@')
        {
            self.skip();
            return Ok(builder.literal(text, Some(language), None));
        }
        if !self.eat("^^") {
            return Ok(builder.literal(text, None, None));
        }
        let datatype = self.class_or_datatype()?;
        if !is_plain_text(&datatype) {
            return Ok(builder.literal(text, None, Some(&datatype)));
        }
        // The long form of `"cat"@en` is `"cat@en"^^rdf:PlainLiteral`.
        let is_tag =
            |tag: &str| tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let tagged = text.rsplit_once('@').filter(|(_, language)| is_tag(language));
        let (text, language) = tagged.unwrap_or((text, ""));
        Ok(builder.literal(text, Some(language), None))
    }

    /// Reads a name. A few classes and datatypes need no prefix, unless the file declares a term of
    /// its own by that name.
    pub(super) fn class_or_datatype(&mut self) -> Result<Cow<'a, str>> {
        let written = self.peek();
        let own = self.full_iri()?;
        let (namespace, name) = match written {
            Token::Word(name @ ("integer" | "decimal" | "float" | "string")) => (ns::XSD, name),
            Token::Word(name @ ("Thing" | "Nothing")) => (ns::OWL, name),
            _ => return Ok(own),
        };
        Ok(if self.frames.contains_key(&*own) { own } else { [namespace, name].concat().into() })
    }

    /// Reads the number of a cardinality.
    pub(super) fn count(&mut self, builder: &mut Builder) -> Option<Id> {
        let Token::Word(word) = self.peek() else { return None };
        word.bytes().all(|byte| byte.is_ascii_digit()).then(|| {
            self.skip();
            builder.count(word)
        })
    }
}

/// Whether the `<` that the text begins with is the sign of a facet, as in `[<-1]` or `[<= 5]`, and
/// does not open an IRI.
fn is_less_than(text: &str) -> bool {
    let after = &text[1..];
    let digits = after.trim_start_matches(['+', '-', '.']);
    let may_be = after.starts_with(|next: char| next == '=' || next == '"' || next.is_whitespace())
        || digits.starts_with(|next: char| next.is_ascii_digit());
    // Editors write a date where an IRI belongs, as in `<2020-01-02T03:04:05Z>`.
    may_be && after.matches(['>', '<', ']', ',', '"', '\n']).next() != Some(">")
}

fn word_length(text: &str) -> usize {
    // Most words are plain names, whose bytes need no decoding.
    let is_plain = |byte: &u8| matches!(byte, b'0'..=b':' | b'A'..=b'Z' | b'_' | b'a'..=b'z');
    let plain = text.bytes().take_while(is_plain).count();
    let ends = |next: char| next.is_whitespace() || next == '"' || is_sign(next);
    text[plain..].find(ends).map_or(text.len(), |more| plain + more)
}

fn is_sign(next: char) -> bool {
    matches!(next, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '=' | '<' | '>' | '^')
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', text.as_bytes().get(at..)?)?;
        if text.as_bytes()[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}

/// Only `\"` and `\\` are escapes.
fn unescape(escaped: &str) -> Cow<'_, str> {
    if !escaped.contains('\\') {
        return escaped.into();
    }
    escaped
        .split("\\\\")
        .map(|part| part.replace("\\\"", "\""))
        .collect::<Vec<_>>()
        .join("\\")
        .into()
}
