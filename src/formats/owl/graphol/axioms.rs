//! The axioms that a diagram's edges stand for: the function Ψ of the Graphol paper, in the forms
//! that OWL has for them.

use super::expression::{Diagram, Expression, Kind};
use crate::error::Result;
use crate::formats::Element;
use crate::formats::owl::{Mapping, Node};
use crate::graph::{Builder, Vocab, iri};

impl Diagram<'_> {
    pub(super) fn state(&mut self, mapping: &mut Mapping<'_>) -> Result<()> {
        for element in &self.element.children {
            let axiom = match (element.name.as_str(), element.required("type")?) {
                ("edge", "input") => self.end(element, "target").map(|_| None)?,
                ("edge", edge) => Some(self.edge(element, edge, mapping.builder)?),
                (_, "disjoint-union" | "has-key") => self.of_node(element, mapping.builder)?,
                // A term is declared even if nothing is said of it. An operator node with no
                // outgoing edge gives no axiom.
                (_, "concept" | "role" | "attribute" | "individual" | "value-domain") => {
                    self.expression(element, mapping.builder, 0).map(|_| None)?
                }
                _ => None,
            };
            if let Some(Node::Call(name, arguments)) = axiom {
                let notes = self.names.annotations(element, mapping.builder).into_iter();
                let arguments: Vec<Node> =
                    notes.map(|note| Node::call("Annotation", note)).chain(arguments).collect();
                mapping.add(&Node::call(name, arguments), element.line)?;
            }
        }
        for (&term, &kind) in &self.predicates {
            if mapping.builder.iri_of(term).is_some_and(|name| !iri::is_reserved(name)) {
                mapping.add(
                    &Node::call("Declaration", [Node::call(kind, [Node::Term(term)])]),
                    self.element.line,
                )?;
            }
        }
        Ok(())
    }

    fn of_node(&mut self, node: &Element, builder: &mut Builder) -> Result<Option<Node>> {
        let inputs = self.inputs(node, builder, 0)?;
        let of_kind = |kind: Kind| {
            inputs.iter().filter(|input| input.0 == kind).map(|input| input.1.clone()).collect()
        };
        let [mut concepts, roles, attributes]: [Vec<Node>; 3] =
            [Kind::Concept, Kind::Role, Kind::Attribute].map(of_kind);
        if node.attribute("type") != Some("has-key") {
            return Ok((concepts.len() > 1).then(|| Node::call("DisjointClasses", concepts)));
        }
        match concepts
            .pop()
            .filter(|_| inputs.len() > 1 && roles.len() + attributes.len() + 1 == inputs.len())
        {
            Some(class) => Ok(Some(Node::call(
                "HasKey",
                [class, Node::call("", roles), Node::call("", attributes)],
            ))),
            None => Err(self.refuse(node, "a key takes one concept, and roles or attributes")),
        }
    }

    fn edge(&mut self, edge: &Element, kind: &str, builder: &mut Builder) -> Result<Node> {
        let (from, to) = (self.end(edge, "source")?, self.end(edge, "target")?);
        let (source, target) =
            (self.expression(from, builder, 0)?, self.expression(to, builder, 0)?);
        let axiom = match kind {
            "inclusion" if edge.attribute("equivalence") != Some("1") => {
                inclusion(source, target, builder)
            }
            "inclusion" | "equivalence" => equivalence(source, target),
            "membership" | "instance-of" => membership(source, target),
            "same" | "different"
                if matches!((&source.1, &target.1), (Node::Term(_), Node::Term(_))) =>
            {
                Some(Node::call(
                    if kind == "same" { "SameIndividual" } else { "DifferentIndividuals" },
                    [source.1, target.1],
                ))
            }
            _ => None,
        };
        axiom.ok_or_else(|| {
            self.refuse(from, &format!("it cannot have this {kind} edge to {}", self.called(to)))
        })
    }
}

/// The arguments, if the node is a call of this name.
fn arguments<'a>(node: &'a Node, name: &str) -> &'a [Node] {
    match node {
        Node::Call(own, arguments) if own == name => arguments,
        _ => &[],
    }
}

fn inclusion(
    (from, source): Expression,
    (to, target): Expression,
    builder: &mut Builder,
) -> Option<Node> {
    let name = match (from, to) {
        (Kind::Concept, Kind::Concept) => return Some(between_concepts(source, target, builder)),
        (Kind::Role | Kind::Chain, Kind::Role) => "SubObjectPropertyOf",
        (Kind::Role, Kind::NotRole) => "DisjointObjectProperties",
        (Kind::Attribute, Kind::Attribute) => "SubDataPropertyOf",
        (Kind::Attribute, Kind::NotAttribute) => "DisjointDataProperties",
        (Kind::RangeOfAttribute, Kind::ValueDomain) => "DataPropertyRange",
        _ => return None,
    };
    Some(Node::call(name, [source, target]))
}

fn between_concepts(source: Node, target: Node, builder: &mut Builder) -> Node {
    let tops = [Vocab::Thing, Vocab::RdfsLiteral].map(|top| builder.vocab(top));
    for prefix in ["Object", "Data"] {
        if let [property, Node::Term(filler)] =
            arguments(&source, &format!("{prefix}SomeValuesFrom"))
            && tops.contains(filler)
        {
            return match arguments(property, "ObjectInverseOf") {
                [named] => Node::call("ObjectPropertyRange", [named.clone(), target]),
                _ => Node::call(format!("{prefix}PropertyDomain"), [property.clone(), target]),
            };
        }
    }
    match arguments(&target, "ObjectComplementOf") {
        [other] => Node::call("DisjointClasses", [source, other.clone()]),
        _ => Node::call("SubClassOf", [source, target]),
    }
}

fn equivalence((from, source): Expression, (to, target): Expression) -> Option<Node> {
    let (named, other) =
        if matches!(source, Node::Term(_)) { (source, target) } else { (target, source) };
    Some(match from {
        _ if from != to => return None,
        Kind::Concept => Node::call("EquivalentClasses", [named, other]),
        Kind::Role => match (&named, arguments(&other, "ObjectInverseOf")) {
            (Node::Term(_), [inverse]) => {
                Node::call("InverseObjectProperties", [named, inverse.clone()])
            }
            _ => Node::call("EquivalentObjectProperties", [named, other]),
        },
        Kind::Attribute => Node::call("EquivalentDataProperties", [named, other]),
        Kind::ValueDomain if matches!(named, Node::Term(_)) => {
            Node::call("DatatypeDefinition", [named, other])
        }
        _ => return None,
    })
}

fn membership((from, source): Expression, (to, target): Expression) -> Option<Node> {
    let name = match (from, to) {
        (Kind::Pair, Kind::Role) => "ObjectPropertyAssertion",
        (Kind::Pair, Kind::NotRole) => "NegativeObjectPropertyAssertion",
        (Kind::Pair, Kind::Attribute) => "DataPropertyAssertion",
        (Kind::Pair, Kind::NotAttribute) => "NegativeDataPropertyAssertion",
        // Any named term can be an individual too.
        (_, Kind::Concept) if from != Kind::Value && matches!(source, Node::Term(_)) => {
            return Some(Node::call("ClassAssertion", [target, source]));
        }
        _ => return None,
    };
    Some(Node::call(name, [&[target], arguments(&source, "")].concat()))
}
