//! The arguments of a change.

use std::borrow::Cow;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use crate::graph::{Literal, write_literal};

/// An IRI or a literal as N-Triples writes it, or `=` and Manchester syntax whose terms are written so.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Value(String);

/// A stretch of a value.
#[derive(Debug)]
pub(crate) enum Piece<'a> {
    Iri(&'a str),
    Literal(Literal<'a>),
    /// Keywords and punctuation.
    Syntax(&'a str),
}

impl Value {
    /// `text` is a term in N-Triples.
    pub(crate) fn term(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub(crate) fn of_iri(iri: &str) -> Self {
        Self(format!("<{iri}>"))
    }

    pub(crate) fn of_text(text: &str, language: Option<&str>, datatype: Option<&str>) -> Self {
        let mut term = String::new();
        write_literal(&mut term, text, language, datatype);
        Self(term)
    }

    pub(crate) fn of_expression(manchester: &str) -> Self {
        Self(format!("={manchester}"))
    }

    pub(crate) fn encoded(&self) -> &str {
        &self.0
    }

    pub(crate) fn iri(&self) -> Option<&str> {
        self.0.strip_prefix('<')?.strip_suffix('>')
    }

    pub(crate) fn literal(&self) -> Option<Literal<'_>> {
        Literal::parse(&self.0)
    }

    pub(crate) fn expression(&self) -> Option<&str> {
        self.0.strip_prefix('=')
    }

    /// The IRI, the text or the expression, with nothing to say which it is.
    pub(crate) fn plain(&self) -> Cow<'_, str> {
        self.literal().map_or_else(
            || self.iri().or(self.expression()).unwrap_or(&self.0).into(),
            |literal| literal.text,
        )
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let mut rest = self.expression().unwrap_or(&self.0);
        std::iter::from_fn(move || {
            let is_iri =
                rest.starts_with('<') && !rest.starts_with("< ") && !rest.starts_with("<=");
            let length = match rest.chars().next()? {
                '"' => literal_length(rest),
                _ if is_iri => rest.find('>').map(|end| end + 1),
                first => {
                    rest[first.len_utf8()..].find(['<', '"']).map(|next| next + first.len_utf8())
                }
            };
            let (piece, after) = rest.split_at(length.unwrap_or(rest.len()));
            rest = after;
            Some(match Literal::parse(piece) {
                Some(literal) => Piece::Literal(literal),
                None if is_iri => Piece::Iri(piece.trim_matches(['<', '>'])),
                None => Piece::Syntax(piece),
            })
        })
    }

    /// The same value with each IRI put through `rename`.
    pub(crate) fn renamed(&self, rename: &mut impl FnMut(&str) -> String) -> Self {
        let mut text = String::from(if self.expression().is_some() { "=" } else { "" });
        for piece in self.pieces() {
            match piece {
                Piece::Iri(iri) => text.extend(["<", &rename(iri), ">"]),
                Piece::Literal(literal) => {
                    write_literal(&mut text, &literal.text, literal.language, literal.datatype)
                }
                Piece::Syntax(syntax) => text.push_str(syntax),
            }
        }
        Self(text)
    }
}

/// The length of the literal that `text` begins with, with its language or datatype.
fn literal_length(text: &str) -> Option<usize> {
    let mut escaped = true;
    let end = 1 + text.bytes().position(|byte| {
        let was_escaped = std::mem::take(&mut escaped);
        escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    })?;
    let suffix = &text[end..];
    Some(match suffix.strip_prefix('@') {
        Some(tag) => {
            end + 1
                + tag
                    .find(|next: char| !next.is_ascii_alphanumeric() && next != '-')
                    .unwrap_or(tag.len())
        }
        None if suffix.starts_with("^^<") => end + suffix.find('>')? + 1,
        None => end,
    })
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Argument {
    pub(crate) name: Cow<'static, str>,
    /// Whether the parameter takes a set.
    pub(crate) many: bool,
    pub(crate) values: Vec<Value>,
}

/// The arguments of a change, in the order of its type's parameters. Those with no value are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arguments(pub(crate) Vec<Argument>);

impl Arguments {
    /// The values of one parameter: IRIs, text, or Manchester syntax with full IRIs.
    pub fn get(&self, name: &str) -> Vec<String> {
        self.values(name).iter().map(|value| value.plain().into_owned()).collect()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Argument> {
        self.0.iter()
    }

    pub(crate) fn values(&self, name: &str) -> &[Value] {
        self.0
            .iter()
            .find(|argument| argument.name == name)
            .map_or(&[], |argument| &argument.values)
    }

    pub(crate) fn iris(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.values(name).iter().filter_map(Value::iri)
    }

    /// The arguments `old` and `new`, if each is one value.
    pub(crate) fn replacement(&self) -> Option<(&Value, &Value)> {
        match (self.values("old"), self.values("new")) {
            ([old], [new]) => Some((old, new)),
            _ => None,
        }
    }

    /// Each with its name, as a type takes them.
    pub(crate) fn named(&self) -> Vec<(Cow<'static, str>, Vec<Value>)> {
        self.iter().map(|argument| (argument.name.clone(), argument.values.clone())).collect()
    }

    /// Every IRI in any argument.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = &str> {
        let pieces = self.0.iter().flat_map(|argument| &argument.values).flat_map(Value::pieces);
        pieces.filter_map(|piece| if let Piece::Iri(iri) = piece { Some(iri) } else { None })
    }
}

impl Serialize for Arguments {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for Argument { name, many, values } in &self.0 {
            match &values[..] {
                [only] if !many => map.serialize_entry(name, &only.plain())?,
                _ => {
                    map.serialize_entry(name, &values.iter().map(Value::plain).collect::<Vec<_>>())?
                }
            }
        }
        map.end()
    }
}
