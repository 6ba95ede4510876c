//! One value of an argument: an IRI, a literal or an expression.

use std::borrow::Cow;

use serde::{Deserialize, Serialize, Serializer};

use crate::graph::{Literal, Terms, write_literal};
use crate::model::{Expr, Statement, manchester};

/// Each variant holds its [`encoded`](Self::encoded) text, by which values are sorted, hashed into
/// the ids of changes, and stored.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(from = "String")]
pub(crate) enum Value {
    /// As N-Triples writes it.
    Literal(String),
    /// In angle brackets.
    Iri(String),
    /// A class expression, an axiom or a part of one: `=` and then Manchester syntax, whose terms
    /// are written as in N-Triples.
    Expression(String),
    /// Text that could be any of those, as in a change that was read back from its JSON.
    Untyped(String),
}

/// A stretch of a value, for those who show each term in it by its label or as a link.
#[derive(Debug)]
pub(crate) enum Piece<'a> {
    Iri(&'a str),
    Literal(Literal<'a>),
    /// Keywords and punctuation.
    Syntax(&'a str),
}

impl Value {
    /// Reads what [`Self::encoded`] gave, or a term in N-Triples.
    pub(crate) fn decode(encoded: impl Into<String>) -> Self {
        let encoded = encoded.into();
        match encoded.as_bytes().first() {
            Some(b'"') => Self::Literal(encoded),
            Some(b'<') => Self::Iri(encoded),
            Some(b'=') => Self::of_expression(&encoded[1..]),
            _ => Self::Untyped(encoded),
        }
    }

    pub(crate) fn of_iri(iri: &str) -> Self {
        Self::Iri(format!("<{iri}>"))
    }

    pub(crate) fn of_text(text: &str, language: Option<&str>, datatype: Option<&str>) -> Self {
        let mut term = String::new();
        write_literal(&mut term, text, language, datatype);
        Self::Literal(term)
    }

    /// A term or a class expression of a graph.
    pub(crate) fn of_expr(terms: &Terms, expr: &Expr) -> Self {
        match expr.named(terms) {
            Some(id) => Self::decode(terms.text(id)),
            None => Self::of_expression(&manchester::expression(terms, expr)),
        }
    }

    /// What an axiom says of its subject, such as `SubClassOf part_of some Cell`.
    pub(crate) fn of_clause(terms: &Terms, statement: &Statement) -> Self {
        Self::of_expression(&manchester::clause(terms, statement))
    }

    /// Reads Manchester syntax with full IRIs, as a log or a store has it.
    pub(crate) fn of_expression(manchester: &str) -> Self {
        Self::Expression(["=", manchester].concat())
    }

    pub(crate) fn encoded(&self) -> &str {
        let (Self::Literal(encoded)
        | Self::Iri(encoded)
        | Self::Expression(encoded)
        | Self::Untyped(encoded)) = self;
        encoded
    }

    pub(crate) fn iri(&self) -> Option<&str> {
        let Self::Iri(bracketed) = self else { return None };
        bracketed.strip_prefix('<')?.strip_suffix('>')
    }

    pub(crate) fn literal(&self) -> Option<Literal<'_>> {
        let Self::Literal(term) = self else { return None };
        Literal::parse(term)
    }

    /// The Manchester syntax of an expression.
    pub(crate) fn expression(&self) -> Option<&str> {
        let Self::Expression(encoded) = self else { return None };
        encoded.strip_prefix('=')
    }

    /// The IRI, the text or the expression, with nothing to say which it is.
    pub(crate) fn plain(&self) -> Cow<'_, str> {
        match self.literal() {
            Some(literal) => literal.text,
            None => self.iri().or(self.expression()).unwrap_or(self.encoded()).into(),
        }
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        pieces(self.expression().unwrap_or(self.encoded()))
    }

    /// The same value with each IRI put through `rename`.
    pub(crate) fn renamed(&self, rename: &mut impl FnMut(&str) -> String) -> Self {
        let mut encoded = String::from(if self.expression().is_some() { "=" } else { "" });
        for piece in self.pieces() {
            match piece {
                Piece::Iri(iri) => encoded.extend(["<", &rename(iri), ">"]),
                Piece::Literal(Literal { text, language, datatype }) => {
                    write_literal(&mut encoded, &text, language, datatype);
                }
                Piece::Syntax(syntax) => encoded.push_str(syntax),
            }
        }
        Self::decode(encoded)
    }
}

impl From<String> for Value {
    fn from(encoded: String) -> Self {
        Self::decode(encoded)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.encoded())
    }
}

/// Cuts Manchester syntax, or one term, into its IRIs, its literals and what lies between them.
fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        // In a facet such as `[< 5]` or `[<= 5]`, the bracket is a comparison.
        let is_iri = rest.starts_with('<') && !rest.starts_with("< ") && !rest.starts_with("<=");
        let length = match rest.chars().next()? {
            '"' => literal_length(rest),
            _ if is_iri => rest.find('>').map(|end| end + 1),
            first => {
                let skipped = first.len_utf8();
                rest[skipped..].find(['<', '"']).map(|next| skipped + next)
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

/// The length of the literal that `text` begins with, with its language or datatype.
fn literal_length(text: &str) -> Option<usize> {
    // The opening quote is passed over as if it were escaped.
    let mut escaped = true;
    let end = 1 + text.bytes().position(|byte| {
        let was_escaped = std::mem::take(&mut escaped);
        escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    })?;
    let suffix = &text[end..];
    Some(match suffix.strip_prefix('@') {
        Some(tag) => {
            let ends_tag = |next: char| !next.is_ascii_alphanumeric() && next != '-';
            end + 1 + tag.find(ends_tag).unwrap_or(tag.len())
        }
        None if suffix.starts_with("^^<") => end + suffix.find('>')? + 1,
        None => end,
    })
}
