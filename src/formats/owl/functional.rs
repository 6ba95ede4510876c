//! OWL 2 functional syntax.

use super::lexer::{Token, Tokens};
use super::{Mapping, Node};
use crate::error::Result;
use crate::formats::syntax::{Notation, Signature, Syntax};
use crate::graph::{Builder, Id};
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
    read_into(text, builder, None, limits)
}

/// Reads the axioms into `ontology`, if the file around them has already declared one.
pub(in crate::formats) fn read_into(
    text: &str,
    builder: &mut Builder,
    ontology: Option<Id>,
    limits: &Limits,
) -> Result<()> {
    let mut tokens = Tokens::new(text, limits)?;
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
        let line = tokens.line();
        let axiom = node(&mut tokens, mapping.builder, 0)?;
        mapping.add(&axiom, line)?;
    }
    if tokens.peek() == Token::End { Ok(()) } else { Err(tokens.unexpected("the end of the file")) }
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
