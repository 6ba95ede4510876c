//! The expression that a node stands for: the function Λ of section 4.2 of the Graphol paper.

use foldhash::HashMap;

use super::ProjectIris;
use crate::error::{Error, Result};
use crate::formats::Element;
use crate::formats::owl::{Node, literal};
use crate::formats::too_deep;
use crate::graph::{Builder, Id, Vocab, ns};
use crate::limits::Limits;

/// A node may be the input of many, so an expression can be far larger than its drawing. This
/// bounds how much.
const USES_OF_A_NODE: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Concept,
    Role,
    Attribute,
    ValueDomain,
    Individual,
    Value,
    Facet,
    // These have no expression of their own in OWL 2, so they hold what they are made from.
    NotRole,
    NotAttribute,
    Chain,
    RangeOfAttribute,
    Pair,
}

pub(super) type Expression = (Kind, Node);

pub(super) struct Diagram<'a> {
    pub(super) element: &'a Element,
    pub(super) names: &'a ProjectIris,
    limits: &'a Limits,
    nodes: HashMap<&'a str, &'a Element>,
    /// The input edges of each node.
    inputs: HashMap<&'a str, Vec<&'a Element>>,
    uses_left: usize,
    /// Each term that is drawn, with its kind in OWL.
    pub(super) predicates: HashMap<Id, &'static str>,
}

impl<'a> Diagram<'a> {
    pub(super) fn new(
        element: &'a Element,
        names: &'a ProjectIris,
        limits: &'a Limits,
    ) -> Result<Self> {
        let (mut nodes, mut inputs) = (HashMap::default(), HashMap::<_, Vec<_>>::default());
        for child in &element.children {
            match (child.name.as_str(), child.attribute("type")) {
                ("node", _) => _ = nodes.insert(child.required("id")?, child),
                ("edge", Some("input")) => {
                    inputs.entry(child.required("target")?).or_default().push(child)
                }
                _ => {}
            }
        }
        let uses_left = USES_OF_A_NODE * nodes.len();
        Ok(Self {
            element,
            names,
            limits,
            nodes,
            inputs,
            uses_left,
            predicates: HashMap::default(),
        })
    }

    /// The node at the `source` or `target` of an edge.
    pub(super) fn end(&self, edge: &Element, end: &str) -> Result<&'a Element> {
        let id = edge.required(end)?;
        self.nodes
            .get(id)
            .copied()
            .ok_or_else(|| edge.fault(format!("this edge's {end}, {id}, is not in its diagram")))
    }

    pub(super) fn called(&self, node: &Element) -> String {
        let name = node
            .text_of("iri")
            .or(node.text_of("label"))
            .map(|name| format!(" ({})", name.replace('\n', "")));
        let [kind, id] = ["type", "id"].map(|name| node.attribute(name).unwrap_or_default());
        format!("the {kind} node {id}{}", name.unwrap_or_default())
    }

    pub(super) fn refuse(&self, node: &Element, cause: &str) -> Error {
        let diagram = self.element.attribute("name").unwrap_or_default();
        node.fault(format!(
            "in diagram \"{diagram}\", {} is outside OWL 2: {cause}",
            self.called(node)
        ))
    }

    /// The expressions of a node's inputs, in its own order if it has one.
    pub(super) fn inputs(
        &mut self,
        node: &Element,
        builder: &mut Builder,
        depth: usize,
    ) -> Result<Vec<Expression>> {
        let mut edges = self.inputs.get(node.required("id")?).cloned().unwrap_or_default();
        let order = node.attribute("inputs");
        edges.sort_by_key(|edge| {
            order.and_then(|order| order.split(',').position(|id| Some(id) == edge.attribute("id")))
        });
        let input = |edge: &Element| self.expression(self.end(edge, "source")?, builder, depth + 1);
        let mut inputs = edges.into_iter().map(input).collect::<Result<Vec<_>>>()?;
        if order.is_none() {
            // The edges are in the order in which they were drawn, which must not affect the
            // result.
            inputs.sort_by_cached_key(|(_, input)| spelling(input, builder));
        }
        Ok(inputs)
    }

    pub(super) fn expression(
        &mut self,
        node: &Element,
        builder: &mut Builder,
        depth: usize,
    ) -> Result<Expression> {
        if depth > self.nodes.len() {
            return Err(self.refuse(node, "it is an input of itself"));
        } else if depth > self.limits.nesting {
            return Err(too_deep(node.line, self.limits));
        }
        self.uses_left = self
            .uses_left
            .checked_sub(1)
            .ok_or_else(|| self.refuse(node, "its expression is too large"))?;
        let shape = node.required("type")?;
        if let Some(leaf) = self.leaf(node, shape, builder) {
            return Ok(leaf);
        }
        let inputs = self.inputs(node, builder, depth)?;
        let built = match shape {
            "domain-restriction" | "range-restriction" => restriction(
                node.text_of("label").unwrap_or("exists"),
                shape == "range-restriction",
                inputs,
                builder,
            ),
            _ => operator(shape, inputs),
        };
        built.ok_or_else(|| {
            self.refuse(node, "its label or its inputs are not those that such a node takes")
        })
    }

    fn leaf(&mut self, node: &Element, shape: &str, builder: &mut Builder) -> Option<Expression> {
        let name = node.text_of("iri").or(node.text_of("label")).unwrap_or_default();
        // File version 2 has a value or a facet in its label: `"text"^^datatype`, or
        // `facet^^"text"`.
        let written = name
            .rsplit_once("^^")
            .map(|(left, right)| [left, right].map(|part| part.trim().trim_matches('"')));
        let (kind, declared, top) = match shape {
            "literal" => {
                return Some((
                    Kind::Value,
                    Node::Term(self.names.value(node.child("literal")?, builder)),
                ));
            }
            "individual" if let Some([text, datatype]) = written => {
                return Some((
                    Kind::Value,
                    Node::Term(literal(builder, text, None, Some(&self.names.iri(datatype)))),
                ));
            }
            "facet" => {
                let (facet, value) = match node.child("facet") {
                    Some(facet) => (
                        facet.text_of("constrainingFacet")?,
                        self.names.value(facet.child("literal")?, builder),
                    ),
                    None => (written?[0], builder.literal(written?[1], None, None)),
                };
                let facet = builder.iri(&self.names.iri(facet));
                return Some((Kind::Facet, Node::call("", [facet, value].map(Node::Term))));
            }
            "concept" => (Kind::Concept, "Class", ["Thing", "Nothing"]),
            "role" => (Kind::Role, "ObjectProperty", ["topObjectProperty", "bottomObjectProperty"]),
            "attribute" => {
                (Kind::Attribute, "DataProperty", ["topDataProperty", "bottomDataProperty"])
            }
            "value-domain" => (Kind::ValueDomain, "Datatype", ["", ""]),
            "individual" => (Kind::Individual, "NamedIndividual", ["", ""]),
            _ => return None,
        };
        let special = ["top", "bottom"]
            .iter()
            .position(|word| name.eq_ignore_ascii_case(word) && node.child("iri").is_none());
        let term = match special.map(|index| top[index]).filter(|name| !name.is_empty()) {
            Some(name) => builder.iri(&[ns::OWL, name].concat()),
            None if name.is_empty() => return None,
            None => builder.iri(&self.names.iri(name)),
        };
        self.predicates.insert(term, declared);
        Some((kind, Node::Term(term)))
    }
}

fn spelling(node: &Node, builder: &Builder) -> String {
    match node {
        Node::Term(id) => builder.text(*id).to_owned(),
        Node::Call(name, arguments) => {
            format!(
                "{name}({})",
                arguments.iter().map(|node| spelling(node, builder)).collect::<String>()
            )
        }
    }
}

fn inverse(role: Node) -> Node {
    match role {
        Node::Call(_, mut named) if named.len() == 1 => named.remove(0),
        named => Node::call("ObjectInverseOf", [named]),
    }
}

fn operator(shape: &str, mut inputs: Vec<Expression>) -> Option<Expression> {
    use Kind::{
        Attribute, Chain, Concept, Facet, Individual, NotAttribute, NotRole, Pair, Role, Value,
        ValueDomain,
    };
    if shape == "datatype-restriction" {
        let datatype = inputs.remove(inputs.iter().position(|input| input.0 == ValueDomain)?).1;
        let facets = inputs.into_iter().map(|input| match input {
            (Facet, Node::Call(_, parts)) => Some(parts),
            _ => None,
        });
        let arguments = [vec![datatype], facets.collect::<Option<Vec<_>>>()?.concat()].concat();
        return Some((ValueDomain, Node::call("DatatypeRestriction", arguments)));
    }
    let (kinds, mut nodes): (Vec<Kind>, Vec<Node>) = inputs.into_iter().unzip();
    let kind = *kinds.first()?;
    let prefix = if matches!(kind, ValueDomain | Value) { "Data" } else { "Object" };
    let call = |name: &str, nodes| Node::call([prefix, name].concat(), nodes);
    Some(match (shape, kind, nodes.len()) {
        ("property-assertion", Individual, 2) if matches!(kinds[1], Individual | Value) => {
            (Pair, Node::call("", nodes))
        }
        _ if kinds.iter().any(|&other| other != kind) => return None,
        ("union" | "disjoint-union" | "intersection", Concept | ValueDomain, 1) => {
            (kind, nodes.remove(0))
        }
        ("union" | "disjoint-union", Concept | ValueDomain, _) => (kind, call("UnionOf", nodes)),
        ("intersection", Concept | ValueDomain, _) => (kind, call("IntersectionOf", nodes)),
        ("complement", Concept | ValueDomain, 1) => (kind, call("ComplementOf", nodes)),
        ("complement", Role, 1) => (NotRole, nodes.remove(0)),
        ("complement", Attribute, 1) => (NotAttribute, nodes.remove(0)),
        ("enumeration", Individual, _) => (Concept, call("OneOf", nodes)),
        ("enumeration", Value, _) => (ValueDomain, call("OneOf", nodes)),
        ("role-inverse", Role, 1) => (Role, inverse(nodes.remove(0))),
        ("role-chain", Role, 2..) => (Chain, Node::call("ObjectPropertyChain", nodes)),
        _ => return None,
    })
}

fn restriction(
    label: &str,
    is_range: bool,
    mut inputs: Vec<Expression>,
    builder: &mut Builder,
) -> Option<Expression> {
    let (kind, property) = inputs
        .remove(inputs.iter().position(|input| matches!(input.0, Kind::Role | Kind::Attribute))?);
    let (prefix, filler_kind, top) = match kind {
        Kind::Role => ("Object", Kind::Concept, Vocab::Thing),
        _ if is_range => {
            return (label == "exists" && inputs.is_empty())
                .then_some((Kind::RangeOfAttribute, property));
        }
        _ => ("Data", Kind::ValueDomain, Vocab::RdfsLiteral),
    };
    let property = if is_range { inverse(property) } else { property };
    let filler = match inputs.pop() {
        None => Node::Term(builder.vocab(top)),
        Some((kind, filler)) if kind == filler_kind && inputs.is_empty() => filler,
        Some(_) => return None,
    };
    let call = |name: &str, arguments: &[&Node]| {
        Node::call([prefix, name].concat(), arguments.iter().copied().cloned().collect::<Vec<_>>())
    };
    let mut bound = |name: &str, digits: &str| {
        let count = Node::Term(builder.count(&digits.parse::<u32>().ok()?.to_string()));
        Some(call(name, &[&count, &property, &filler]))
    };
    let bounds =
        label.trim_matches(['(', ')']).split_once(',').map(|(min, max)| (min.trim(), max.trim()));
    let concept = match (label, bounds) {
        ("exists", _) => call("SomeValuesFrom", &[&property, &filler]),
        ("forall", _) => call("AllValuesFrom", &[&property, &filler]),
        ("self", _) if kind == Kind::Role => call("HasSelf", &[&property]),
        (_, Some((min, "-"))) => bound("MinCardinality", min)?,
        (_, Some(("-", max))) => bound("MaxCardinality", max)?,
        (_, Some((min, max))) if min == max => bound("ExactCardinality", min)?,
        (_, Some((min, max))) => Node::call(
            "ObjectIntersectionOf",
            [bound("MinCardinality", min)?, bound("MaxCardinality", max)?],
        ),
        _ => return None,
    };
    Some((Kind::Concept, concept))
}
