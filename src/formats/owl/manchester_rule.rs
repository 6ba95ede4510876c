//! SWRL rules, as the OWL API writes them in Manchester syntax: `Cat(?x) -> Pet(?x)`.

use super::Node;
use super::lexer::Token;
use super::manchester_expression::{Family, Parser};
use crate::error::Result;

/// The namespace of SWRL's built-in predicates, such as `greaterThan`.
pub(super) const BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";

/// The namespace of a variable that is written without one.
const VARIABLES: &str = "urn:swrl:var#";

impl Parser<'_> {
    /// The body and the head of a rule.
    pub(super) fn rule(&mut self) -> Result<[Node; 2]> {
        let body = self.atoms()?;
        self.tokens.expect("-")?;
        self.tokens.expect(">")?;
        Ok([Node::call("Body", body), Node::call("Head", self.atoms()?)])
    }

    /// There may be none: a rule with no body is a fact, and one with no head is a constraint.
    fn atoms(&mut self) -> Result<Vec<Node>> {
        let next = self.tokens.peek();
        if matches!(next, Token::Word("-") | Token::End) || next.keyword().is_some() {
            return Ok(Vec::new());
        }
        self.commas(Self::atom)
    }

    fn atom(&mut self) -> Result<Node> {
        if self.tokens.eat("SameAs") {
            return Ok(Node::call("SameIndividualAtom", self.arguments()?));
        }
        if self.tokens.eat("DifferentFrom") {
            return Ok(Node::call("DifferentIndividualsAtom", self.arguments()?));
        }
        let predicate = self.expression(Family::Object, 0)?;
        let arguments = self.arguments()?;
        let is_built_in = self.iri_of(&predicate).is_some_and(|iri| iri.starts_with(BUILT_INS));
        let is_data = self.is_data(&predicate);
        let name = match &arguments[..] {
            _ if is_built_in => "BuiltInAtom",
            [_] if is_data => "DataRangeAtom",
            // No class or property applies to a literal, so this is a built-in of the user's own.
            [first, ..] if self.is_data(first) => "BuiltInAtom",
            [_] => "ClassAtom",
            [_, value] if is_data || self.is_data(value) => "DataPropertyAtom",
            [_, _] => "ObjectPropertyAtom",
            _ => "BuiltInAtom",
        };
        Ok(Node::call(name, [vec![predicate], arguments].concat()))
    }

    fn arguments(&mut self) -> Result<Vec<Node>> {
        self.tokens.expect("(")?;
        let arguments = self.commas(Self::argument)?;
        self.tokens.expect(")").map(|()| arguments)
    }

    fn argument(&mut self) -> Result<Node> {
        let variable = match self.tokens.peek() {
            Token::Word("?") => {
                self.tokens.skip();
                self.term()?
            }
            Token::Word(word) if let Some(name) = word.strip_prefix('?') => {
                let prefixed = self.tokens.expand(Token::Word(name)).filter(|_| name.contains(':'));
                let iri = prefixed.unwrap_or_else(|| [VARIABLES, name].concat().into());
                self.tokens.skip();
                Node::Term(self.mapping.builder.iri(&iri))
            }
            _ => return self.value(),
        };
        Ok(Node::call("Variable", [variable]))
    }
}
