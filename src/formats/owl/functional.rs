//! OWL 2 functional syntax.

use super::lexer::{Token, Tokens, scan};
use super::{Mapping, Node};
use crate::error::Result;
use crate::formats::pieces::Piece;
use crate::formats::syntax::{Notation, Signature, Syntax};
use crate::graph::{Builder, Id, ns};
use crate::limits::Limits;

pub(in crate::formats) const SYNTAX: Syntax = Syntax {
    name: "OWL functional syntax",
    notation: Notation::Functional,
    signature: Signature::Text(|opening| {
        matches!(opening.word, "Prefix" | "Ontology") && opening.rest.trim_start().starts_with('(')
    }),
    read: |input, builder| read(input.text, builder, input.limits),
};

fn read(text: &str, builder: &mut Builder, limits: &Limits) -> Result<()> {
    let mut tokens = Tokens::new(text, limits)?;
    document(&mut tokens, builder, None)?;
    if tokens.peek() == Token::End { Ok(()) } else { Err(tokens.unexpected("the end of the file")) }
}

/// Cuts a file after each axiom. The first piece has the prefixes and the ontology's name too, and
/// the last is what closes the file.
pub(in crate::formats) fn pieces(text: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut start, mut depth, mut is_closed) = (Vec::new(), 0, 0isize, false);
    let scanned = scan(text, |token, _, end| match token {
        Token::Word("(") => depth += 1,
        Token::Word(")") => {
            depth -= 1;
            is_closed |= depth < 1 && !pieces.is_empty();
            if depth == 1 && !is_closed {
                pieces.push(Piece { bytes: start..end, is_context: pieces.is_empty() });
                start = end;
            }
        }
        _ => {}
    });
    pieces.push(Piece { bytes: start..text.len(), is_context: true });
    scanned.ok().map(|()| pieces)
}

/// Reads the `owl-axioms` of an OBO file into its ontology. The OWL API writes a whole document
/// there, and the OBO specification has bare axioms.
pub(in crate::formats) fn read_embedded(
    text: &str,
    builder: &mut Builder,
    ontology: Id,
    limits: &Limits,
) -> Result<()> {
    let mut tokens = Tokens::new(text, limits)?;
    tokens.prefixes.insert(String::new(), ns::OBO.to_owned());
    loop {
        match tokens.peek() {
            Token::End => return Ok(()),
            Token::Word("Prefix" | "Ontology") => document(&mut tokens, builder, Some(ontology))?,
            _ => axiom(&mut tokens, &mut Mapping::within(builder, ontology))?,
        }
    }
}

/// Reads the prefixes and the `Ontology(…)`. Its axioms go to `ontology`, if one is given.
fn document(tokens: &mut Tokens<'_>, builder: &mut Builder, ontology: Option<Id>) -> Result<()> {
    while tokens.eat("Prefix") {
        tokens.expect("(")?;
        tokens.declare_prefix(Some("="), builder)?;
        tokens.expect(")")?;
    }
    tokens.expect("Ontology")?;
    tokens.expect("(")?;
    let mut names = Vec::new();
    while names.len() < 2
        && tokens.ahead(1) != Token::Word("(")
        && tokens.peek() != Token::Word(")")
    {
        names.push(tokens.term(builder)?);
    }
    let mut mapping = match ontology {
        Some(ontology) => Mapping::within(builder, ontology),
        None => Mapping::new(builder, names.first().copied(), names.get(1).copied()),
    };
    while !tokens.eat(")") {
        axiom(tokens, &mut mapping)?;
    }
    Ok(())
}

fn axiom(tokens: &mut Tokens<'_>, mapping: &mut Mapping<'_>) -> Result<()> {
    let line = tokens.line();
    let axiom = node(tokens, mapping.builder, 0)?;
    mapping.add(&axiom, line)
}

fn node(tokens: &mut Tokens<'_>, builder: &mut Builder, depth: usize) -> Result<Node> {
    tokens.check_depth(depth)?;
    let name = match (tokens.peek(), tokens.ahead(1)) {
        (Token::Word("("), _) => "",
        (Token::Word(name), Token::Word("("))
            if name.bytes().all(|byte| byte.is_ascii_alphabetic()) =>
        {
            tokens.skip();
            name
        }
        _ => return tokens.count(builder).map_or_else(|| tokens.term(builder), Ok).map(Node::Term),
    };
    tokens.skip();
    let mut arguments = Vec::new();
    while !tokens.eat(")") {
        arguments.push(node(tokens, builder, depth + 1)?);
    }
    Ok(Node::call(name, arguments))
}
