//! The frames of OWL 2 Manchester syntax.

use foldhash::HashMap;

use super::lexer::{Token, Tokens};
use super::manchester_expression::{Family, Parser};
use super::manchester_rule::BUILT_INS;
use super::{Mapping, Node};
use crate::error::Result;
use crate::formats::syntax::{Notation, Signature, Syntax};
use crate::graph::Builder;
use crate::limits::Limits;

pub(in crate::formats) const SYNTAX: Syntax = Syntax {
    name: "Manchester syntax",
    notation: Notation::Manchester,
    signature: Signature::Text(|opening| {
        let mut keywords = ["Prefix:", "Ontology:"].iter().chain(&FRAMES);
        opening.rest.starts_with(':')
            && keywords.any(|keyword| keyword.strip_suffix(':') == Some(opening.word))
    }),
    read: |input, builder| read(input.text, builder, input.limits),
};

const FRAMES: [&str; 6] = [
    "Class:",
    "ObjectProperty:",
    "DataProperty:",
    "AnnotationProperty:",
    "Individual:",
    "Datatype:",
];

fn read(text: &str, builder: &mut Builder, limits: &Limits) -> Result<()> {
    let mut tokens = Tokens::new(text, limits)?;
    // The OWL API writes the built-ins of SWRL with this prefix, and does not declare it.
    tokens.prefixes.insert("swrlb".to_owned(), BUILT_INS.to_owned());
    while tokens.eat("Prefix:") {
        tokens.declare_prefix(None, builder)?;
    }
    tokens.frames = frames(&tokens);
    let mut names = Vec::new();
    if tokens.eat("Ontology:") {
        while names.len() < 2
            && !matches!(tokens.peek(), Token::End)
            && tokens.peek().keyword().is_none()
        {
            names.push(tokens.term(builder)?);
        }
    }
    let mapping = Mapping::new(builder, names.first().copied(), names.get(1).copied());
    let mut parser = Parser { tokens, mapping };
    while parser.tokens.peek() != Token::End {
        parser.frame()?;
    }
    Ok(())
}

/// The frame that each name has. An expression cannot be read without the kinds of its names, and a
/// frame may come after their use.
fn frames<'a>(tokens: &Tokens<'a>) -> HashMap<String, &'a str> {
    let mut frames = HashMap::default();
    for (token, name) in tokens.all().zip(tokens.all().skip(1)) {
        if let Some(frame) = token.keyword().filter(|word| FRAMES.contains(word))
            && let Some(iri) = tokens.expand(name)
        {
            // A property may also be a class or an individual, and the frame of a class expression
            // may begin with one. Its kind of property is what matters.
            let known = frames.entry(iri.into_owned()).or_insert(frame);
            if matches!(frame, "ObjectProperty:" | "DataProperty:" | "Datatype:") {
                *known = frame;
            }
        }
    }
    frames
}

impl Parser<'_> {
    fn emit(
        &mut self,
        name: impl Into<String>,
        notes: Vec<Node>,
        arguments: impl IntoIterator<Item = Node>,
    ) -> Result<()> {
        let arguments: Vec<Node> = notes.into_iter().chain(arguments).collect();
        self.mapping.add(&Node::call(name, arguments), self.tokens.line())
    }

    fn frame(&mut self) -> Result<()> {
        let unknown = self
            .tokens
            .unexpected("a frame such as `Class:`, or a section that this frame can have");
        let Some(frame) = self.tokens.peek().keyword() else { return Err(unknown) };
        if frame == "Annotations:" {
            return self
                .annotations(0)?
                .iter()
                .try_for_each(|note| self.mapping.add(note, self.tokens.line()));
        }
        self.tokens.skip();
        let name = frame.trim_end_matches(':');
        if FRAMES.contains(&frame) {
            return self.entity_frame(name);
        }
        let notes = self.annotations(0)?;
        match name {
            "Import" => self.term().and_then(|imported| self.emit(name, notes, [imported])),
            "EquivalentClasses" | "DisjointClasses" => {
                self.commas(Self::class).and_then(|classes| self.emit(name, notes, classes))
            }
            "SameIndividual" | "DifferentIndividuals" => {
                self.commas(Self::term).and_then(|all| self.emit(name, notes, all))
            }
            "EquivalentProperties" | "DisjointProperties" => {
                let properties = self.commas(Self::property)?;
                let kind = if properties.iter().any(|property| self.is_data(property)) {
                    "Data"
                } else {
                    "Object"
                };
                self.emit(name.replace("Prop", &format!("{kind}Prop")), notes, properties)
            }
            "Rule" => self.rule().and_then(|parts| self.emit("DLSafeRule", notes, parts)),
            _ => Err(unknown),
        }
    }

    fn entity_frame(&mut self, frame: &str) -> Result<()> {
        let notes = self.annotations(0)?;
        let subject = match frame {
            "Class" => self.class()?,
            "ObjectProperty" => self.property()?,
            _ => self.term()?,
        };
        if matches!(subject, Node::Term(id) if self.mapping.builder.iri_of(id).is_some()) {
            let entity = if frame == "Individual" { "NamedIndividual" } else { frame };
            self.emit("Declaration", notes, [Node::call(entity, [subject.clone()])])?;
        }
        while let Some(section) = self.tokens.peek().keyword().and_then(|word| section(frame, word))
        {
            self.tokens.skip();
            loop {
                let notes = self.annotations(0)?;
                let (axiom, arguments) = self.item(frame, section, subject.clone())?;
                self.emit(axiom, notes, arguments)?;
                if !self.tokens.eat(",") {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The name and arguments of the axiom that one item of a section stands for.
    fn item(&mut self, frame: &str, section: &str, subject: Node) -> Result<(String, Vec<Node>)> {
        let plural = frame.replace("Property", "Properties");
        Ok(match (frame, section) {
            (_, "Annotations:") => {
                ("AnnotationAssertion".into(), vec![self.term()?, subject, self.value()?])
            }
            ("Datatype", _) => {
                ("DatatypeDefinition".into(), vec![subject, self.expression(Family::Data, 0)?])
            }
            ("Class", "SubClassOf:") => ("SubClassOf".into(), vec![subject, self.class()?]),
            ("Class", "SuperClassOf:") => ("SubClassOf".into(), vec![self.class()?, subject]),
            ("Class", "EquivalentTo:") => {
                ("EquivalentClasses".into(), vec![subject, self.class()?])
            }
            ("Class", "DisjointWith:") => ("DisjointClasses".into(), vec![subject, self.class()?]),
            (_, "DisjointUnionOf:") => {
                ("DisjointUnion".into(), [vec![subject], self.commas(Self::class)?].concat())
            }
            (_, "HasKey:") => ("HasKey".into(), [vec![subject], self.key()?].concat()),
            (_, "Domain:") => (format!("{frame}Domain"), vec![subject, self.class()?]),
            (_, "Range:") => (
                format!("{frame}Range"),
                vec![subject, self.expression(Family::data_if(frame == "DataProperty"), 0)?],
            ),
            (_, "SubPropertyOf:") => (format!("Sub{frame}Of"), vec![subject, self.property()?]),
            (_, "SuperPropertyOf:") => (format!("Sub{frame}Of"), vec![self.property()?, subject]),
            (_, "EquivalentTo:") => {
                (format!("Equivalent{plural}"), vec![subject, self.property()?])
            }
            (_, "DisjointWith:") => (format!("Disjoint{plural}"), vec![subject, self.property()?]),
            (_, "InverseOf:") => {
                ("InverseObjectProperties".into(), vec![subject, self.property()?])
            }
            (_, "SubPropertyChain:") => {
                let chain = Node::call("ObjectPropertyChain", self.separated("o", Self::property)?);
                ("SubObjectPropertyOf".into(), vec![chain, subject])
            }
            (_, "Characteristics:") => {
                let Token::Word(word) = self.tokens.peek() else {
                    return Err(self.tokens.unexpected("a characteristic"));
                };
                self.tokens.skip();
                (format!("{word}{frame}"), vec![subject])
            }
            (_, "Types:") => ("ClassAssertion".into(), vec![self.class()?, subject]),
            (_, "SameAs:") => ("SameIndividual".into(), vec![subject, self.term()?]),
            (_, "DifferentFrom:") => ("DifferentIndividuals".into(), vec![subject, self.term()?]),
            _ => {
                let negative = if self.tokens.eat("not") { "Negative" } else { "" };
                let (property, value) = (self.property()?, self.value()?);
                let kind = if self.is_data(&value) { "Data" } else { "Object" };
                (format!("{negative}{kind}PropertyAssertion"), vec![property, subject, value])
            }
        })
    }

    fn class(&mut self) -> Result<Node> {
        self.expression(Family::Object, 0)
    }

    /// The properties of a key, with or without commas between them.
    fn key(&mut self) -> Result<Vec<Node>> {
        let mut properties = Vec::new();
        while self.tokens.peek() != Token::End && self.tokens.peek().keyword().is_none() {
            properties.push(self.property()?);
            self.tokens.eat(",");
        }
        Ok(properties)
    }

    fn annotations(&mut self, depth: usize) -> Result<Vec<Node>> {
        self.tokens.check_depth(depth)?;
        if !self.tokens.eat("Annotations:") {
            return Ok(Vec::new());
        }
        self.commas(|parser| {
            let nested = parser.annotations(depth + 1)?;
            Ok(Node::call("Annotation", [nested, vec![parser.term()?, parser.value()?]].concat()))
        })
    }
}

/// The keyword itself, if it begins a section that a frame of this kind can have.
fn section<'a>(frame: &str, word: &'a str) -> Option<&'a str> {
    let sections = match frame {
        "Class" => "SubClassOf: SuperClassOf: EquivalentTo: DisjointWith: DisjointUnionOf: HasKey:",
        "Individual" => "Types: Facts: SameAs: DifferentFrom:",
        "Datatype" => "EquivalentTo:",
        _ => {
            "Domain: Range: SubPropertyOf: SuperPropertyOf: EquivalentTo: DisjointWith: InverseOf: \
             SubPropertyChain: Characteristics:"
        }
    };
    (word == "Annotations:" || sections.split(' ').any(|section| section == word)).then_some(word)
}
