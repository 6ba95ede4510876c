//! The class expressions and data ranges of Manchester syntax.

use foldhash::HashMap;

use super::lexer::{Token, Tokens};
use super::{Mapping, Node};
use crate::error::Result;
use crate::graph::{Id, Vocab, ns};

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
    /// The frame that declares each property and datatype.
    pub(super) kinds: HashMap<Id, &'a str>,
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

    /// Whether this is a literal, a data range or a data property.
    pub(super) fn is_data(&self, node: &Node) -> bool {
        match node {
            Node::Call(name, _) => {
                ["DatatypeRestriction", "DataOneOf", "DataUnionOf"].contains(&name.as_str())
            }
            Node::Term(id) => {
                let builder = &self.mapping.builder;
                builder.is_literal(*id)
                    || self.kinds.get(id).is_some_and(|frame| frame.starts_with("Data"))
                    || builder.iri_of(*id).is_some_and(|iri| {
                        iri.starts_with(ns::XSD) || iri == Vocab::RdfsLiteral.iri()
                    })
            }
        }
    }

    pub(super) fn term(&mut self) -> Result<Node> {
        let builtin = match self.tokens.peek() {
            Token::Word(word @ ("integer" | "decimal" | "float" | "string")) => {
                format!("{}{word}", ns::XSD)
            }
            Token::Word(word @ ("Thing" | "Nothing")) => format!("{}{word}", ns::OWL),
            _ => return self.tokens.term(self.mapping.builder).map(Node::Term),
        };
        // If the file declares a term of this name, that term is meant, and not the built-in one.
        let own = self.tokens.term(self.mapping.builder)?;
        Ok(Node::Term(if self.kinds.contains_key(&own) {
            own
        } else {
            self.mapping.builder.iri(&builtin)
        }))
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
        Ok(if items.len() == 1 {
            items.remove(0)
        } else {
            Node::call(format!("{family}{name}"), items)
        })
    }

    fn primary(&mut self, family: Family, depth: usize) -> Result<Node> {
        self.tokens.check_depth(depth)?;
        if self.tokens.eat("not") {
            return Ok(Node::call(
                format!("{family}ComplementOf"),
                [self.primary(family, depth + 1)?],
            ));
        }
        if self.tokens.eat("(") {
            let inner = self.expression(family, depth + 1)?;
            return self.tokens.expect(")").map(|()| inner);
        }
        if self.tokens.eat("{") {
            let members = self.commas(Self::value)?;
            let family = Family::data_if(members.iter().any(|member| self.is_data(member)));
            let name = format!("{family}OneOf");
            return self.tokens.expect("}").map(|()| Node::call(name, members));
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
