//! The class expressions and data ranges of Manchester syntax.

use super::lexer::{Token, Tokens};
use super::{Mapping, Node};
use crate::error::Result;
use crate::graph::{Vocab, iri, ns};

const FACETS: [(&str, &str); 4] =
    [("<=", "maxInclusive"), ("<", "maxExclusive"), (">=", "minInclusive"), (">", "minExclusive")];

const RESTRICTIONS: [(&str, &str); 7] = [
    ("some", "SomeValuesFrom"),
    ("only", "AllValuesFrom"),
    ("value", "HasValue"),
    ("Self", "HasSelf"),
    ("min", "MinCardinality"),
    ("max", "MaxCardinality"),
    ("exactly", "ExactCardinality"),
];

pub(super) struct Parser<'a> {
    pub(super) tokens: Tokens<'a>,
    pub(super) mapping: Mapping<'a>,
}

/// Whether an expression is about individuals or about literals. OWL begins the names of its
/// constructs with this, as in `ObjectUnionOf` and `DataUnionOf`.
#[derive(Clone, Copy, PartialEq, strum::Display)]
pub(super) enum Family {
    Object,
    Data,
}

impl Family {
    pub(super) fn data_if(is_data: bool) -> Self {
        if is_data { Self::Data } else { Self::Object }
    }
}

/// Whether the IRI is one of OWL's own datatypes or data properties.
fn is_built_in_data(name: &str) -> bool {
    let others = ["PlainLiteral", "XMLLiteral", "langString", "real", "rational"];
    let local = iri::local_name(name);
    name.starts_with(ns::XSD)
        || name == Vocab::RdfsLiteral.iri()
        || (iri::is_reserved(name) && (others.contains(&local) || local.ends_with("DataProperty")))
}

impl Parser<'_> {
    pub(super) fn separated(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Result<Node>,
    ) -> Result<Vec<Node>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(separator) || (separator == "and" && self.tokens.eat("that")) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn commas(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<Node>,
    ) -> Result<Vec<Node>> {
        self.separated(",", item)
    }

    pub(super) fn iri_of(&self, node: &Node) -> Option<&str> {
        if let Node::Term(id) = node { self.mapping.builder.iri_of(*id) } else { None }
    }

    /// Whether this is a literal, a data range or a data property.
    pub(super) fn is_data(&self, node: &Node) -> bool {
        match (node, self.iri_of(node)) {
            (Node::Call(name, _), _) => {
                let ranges =
                    ["typeRestriction", "OneOf", "UnionOf", "IntersectionOf", "ComplementOf"];
                name.strip_prefix("Data").is_some_and(|construct| ranges.contains(&construct))
            }
            (_, Some(iri)) => match self.tokens.frames.get(iri) {
                Some(frame) => frame.starts_with("Data"),
                None => is_built_in_data(iri),
            },
            (Node::Term(id), None) => self.mapping.builder.is_literal(*id),
        }
    }

    pub(super) fn term(&mut self) -> Result<Node> {
        let id = match self.tokens.peek() {
            Token::Word(word) if !word.contains(':') => {
                self.mapping.builder.iri(&self.tokens.class_or_datatype()?)
            }
            _ => self.tokens.term(self.mapping.builder)?,
        };
        Ok(Node::Term(id))
    }

    /// A term, or a number or truth value without quotes.
    pub(super) fn value(&mut self) -> Result<Node> {
        let Token::Word(word) = self.tokens.peek() else { return self.term() };
        let number =
            word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first));
        let (text, datatype) = match word.strip_suffix(['f', 'F']) {
            _ if word == "true" || word == "false" => (word, "boolean"),
            Some(float) if number && float.parse::<f64>().is_ok() => (float, "float"),
            None if number && word.parse::<f64>().is_ok() => (
                word,
                if word.contains(['e', 'E']) {
                    "double"
                } else if word.contains('.') {
                    "decimal"
                } else {
                    "integer"
                },
            ),
            _ => return self.term(),
        };
        self.tokens.skip();
        Ok(Node::Term(self.mapping.builder.literal(
            text,
            None,
            Some(&format!("{}{datatype}", ns::XSD)),
        )))
    }

    pub(super) fn property(&mut self) -> Result<Node> {
        if !self.tokens.eat("inverse") {
            return self.tokens.term(self.mapping.builder).map(Node::Term);
        }
        let bracketed = self.tokens.eat("(");
        let named = self.term()?;
        if bracketed {
            self.tokens.expect(")")?;
        }
        Ok(Node::call("ObjectInverseOf", [named]))
    }

    /// A class expression or, in the data family, a data range.
    pub(super) fn expression(&mut self, family: Family, depth: usize) -> Result<Node> {
        self.joined("or", "UnionOf", family, |parser| {
            parser.joined("and", "IntersectionOf", family, |parser| parser.primary(family, depth))
        })
    }

    fn joined(
        &mut self,
        word: &str,
        name: &str,
        family: Family,
        item: impl FnMut(&mut Self) -> Result<Node>,
    ) -> Result<Node> {
        let mut items = self.separated(word, item)?;
        Ok(if items.len() == 1 { items.remove(0) } else { self.operation(family, name, items) })
    }

    /// Where the context does not show that it is a data range, as in a rule, its operands do.
    fn operation(&self, family: Family, name: &str, operands: Vec<Node>) -> Node {
        let has_data = operands.iter().any(|operand| self.is_data(operand));
        let family = if has_data { Family::Data } else { family };
        Node::call(format!("{family}{name}"), operands)
    }

    fn primary(&mut self, family: Family, depth: usize) -> Result<Node> {
        self.tokens.check_depth(depth)?;
        if self.tokens.eat("not") {
            let operand = self.primary(family, depth + 1)?;
            return Ok(self.operation(family, "ComplementOf", vec![operand]));
        }
        if self.tokens.eat("(") {
            let inner = self.expression(family, depth + 1)?;
            return self.tokens.expect(")").map(|()| inner);
        }
        if self.tokens.eat("{") {
            let members = self.commas(Self::value)?;
            self.tokens.expect("}")?;
            return Ok(self.operation(Family::Object, "OneOf", members));
        }
        let named = if self.tokens.peek() == Token::Word("inverse") {
            self.property()?
        } else {
            self.term()?
        };
        if self.tokens.eat("[") {
            return self.facets(named);
        }
        match RESTRICTIONS.into_iter().find(|(word, _)| self.tokens.eat(word)) {
            Some((word, construct)) => self.restriction(named, word, construct, depth),
            None => Ok(named),
        }
    }

    fn restriction(
        &mut self,
        property: Node,
        word: &str,
        construct: &str,
        depth: usize,
    ) -> Result<Node> {
        let family = Family::data_if(self.is_data(&property));
        let arguments = match word {
            "Self" => vec![property],
            "value" => vec![property, self.value()?],
            "some" if self.tokens.eat("Self") => {
                return Ok(Node::call("ObjectHasSelf", [property]));
            }
            "some" | "only" => vec![property, self.primary(family, depth + 1)?],
            _ => {
                let count = self
                    .tokens
                    .count(self.mapping.builder)
                    .ok_or_else(|| self.tokens.unexpected("a number"))?;
                let unqualified = match self.tokens.peek() {
                    Token::Word(next) => {
                        next.ends_with(':') || ["and", "or", "that", ")", ","].contains(&next)
                    }
                    other => other == Token::End,
                };
                let filler =
                    if unqualified { None } else { Some(self.primary(family, depth + 1)?) };
                [Node::Term(count), property].into_iter().chain(filler).collect()
            }
        };
        let filled = arguments.len() > usize::from(construct.ends_with("Cardinality")) + 1;
        let has_data_filler = filled && arguments.last().is_some_and(|filler| self.is_data(filler));
        let family = if has_data_filler { Family::Data } else { family };
        Ok(Node::call(format!("{family}{construct}"), arguments))
    }

    fn facets(&mut self, datatype: Node) -> Result<Node> {
        let mut arguments = vec![datatype];
        loop {
            let Token::Word(word) = self.tokens.peek() else {
                return Err(self.tokens.unexpected("a facet"));
            };
            self.tokens.skip();
            let name = FACETS
                .iter()
                .find(|(sign, _)| *sign == word)
                .map_or(word.trim_start_matches("xsd:"), |facet| facet.1);
            let namespace = if name == "langRange" { ns::RDF } else { ns::XSD };
            arguments.extend([
                Node::Term(self.mapping.builder.iri(&format!("{namespace}{name}"))),
                self.value()?,
            ]);
            if !self.tokens.eat(",") {
                return self
                    .tokens
                    .expect("]")
                    .map(|()| Node::call("DatatypeRestriction", arguments));
            }
        }
    }
}
