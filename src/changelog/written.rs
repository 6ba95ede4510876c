//! The arguments of an operation, as they are written in a call or in a cell.

use super::Given;
use crate::graph::escaped_char;

const EMPTY: [&str; 9] = ["φ", "ϕ", "Φ", "∅", "Ø", "ø", "⌀", "$\\phi$", "-"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Written {
    /// Without its angle brackets.
    Iri(String),
    /// An IRI, CURIE, local name or label with no brackets or quotes.
    Name(String),
    Text {
        text: String,
        language: Option<String>,
        datatype: Option<String>,
    },
    /// `property some filler`, by their names.
    Relationship(String, String),
}

/// Reads a list of arguments from the start of some text.
pub(super) struct Scanner<'a> {
    pub(super) rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn eat(&mut self, signs: &[char]) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(signs).map(|rest| self.rest = rest).is_some()
    }

    /// Arguments up to and with `close`, or else up to the end.
    pub(super) fn arguments(&mut self, close: Option<char>) -> Result<Vec<Given>, String> {
        let mut arguments = vec![self.argument()?];
        while self.eat(&[',', ';']) {
            arguments.push(self.argument()?);
        }
        let found = self.rest.split_whitespace().next().unwrap_or_default().to_owned();
        match close {
            Some(close) if self.eat(&[close]) => {}
            None if found.is_empty() => {}
            Some(close) if found.is_empty() || found.ends_with(':') => {
                return Err(format!("the closing {close} is missing"));
            }
            Some(close) => return Err(format!("expected a comma or {close}, found `{found}`")),
            None => return Err(format!("expected a comma, found `{found}`")),
        }
        while arguments.pop_if(|last| last.is_none()).is_some() {}
        Ok(arguments)
    }

    fn argument(&mut self) -> Result<Given, String> {
        if !self.eat(&['{']) {
            let only = self.member()?;
            let empty =
                matches!(&only, Some(Written::Name(name)) if EMPTY.contains(&name.as_str()));
            return Ok(if empty { Some(Vec::new()) } else { only.map(|only| vec![only]) });
        }
        let mut members = Vec::from_iter(self.member()?);
        while self.eat(&[',', ';']) {
            members.extend(self.member()?);
        }
        if self.eat(&['}']) {
            Ok(Some(members))
        } else {
            Err("the closing } of a set is missing".to_owned())
        }
    }

    fn member(&mut self) -> Result<Option<Written>, String> {
        if self.eat(&['<']) {
            let iri = self.until(&['>', '\n']);
            return if self.eat(&['>']) {
                Ok(Some(Written::Iri(iri.to_owned())))
            } else {
                Err("the closing > of an IRI is missing".to_owned())
            };
        }
        let quotes = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
        match quotes.into_iter().find(|&(open, _)| self.eat(&[open])) {
            Some((_, close)) => self.quoted(close).map(Some),
            None => {
                let name = self.until(&[',', ';', '(', ')', '{', '}', '\n']);
                Ok((!name.is_empty()).then(|| Written::Name(name.to_owned())))
            }
        }
    }

    fn until(&mut self, ends: &[char]) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken.trim()
    }

    fn quoted(&mut self, close: char) -> Result<Written, String> {
        let (mut text, mut chars) = (String::new(), self.rest.chars());
        loop {
            match chars.next() {
                None | Some('\n') => return Err("the closing quote is missing".to_owned()),
                Some(next) if next == close => break,
                Some('\\') => text.extend(escaped_char(&mut chars)),
                Some(next) => text.push(next),
            }
        }
        self.rest = chars.as_str();
        let suffix = self.until(&[',', ';', ')', '}', '\n', ' ']);
        let (language, datatype) = (suffix.strip_prefix('@'), suffix.strip_prefix("^^"));
        let is_tag = language.is_some_and(|tag| {
            !tag.is_empty() && tag.chars().all(|next| next.is_ascii_alphanumeric() || next == '-')
        });
        if !suffix.is_empty() && !is_tag && datatype.is_none() {
            return Err(format!("expected a comma after the closing quote, found `{suffix}`"));
        }
        Ok(Written::Text {
            text,
            language: language.map(str::to_owned),
            datatype: datatype.map(str::to_owned),
        })
    }
}
