//! OWL/XML. Its elements have the names of the functional syntax, so only the leaves need
//! translating.

use super::{Mapping, Node, literal};
use crate::error::Result;
use crate::formats::Element;
use crate::formats::syntax::{Notation, Signature, Syntax};
use crate::graph::{Builder, Id, Prefixes, iri, ns};
use crate::limits::Limits;

pub(in crate::formats) const SYNTAX: Syntax = Syntax {
    name: "OWL/XML",
    notation: Notation::OwlXml,
    signature: Signature::Xml(|root| root.local_name == "Ontology" && !root.tag.contains(":about")),
    read: |input, builder| read(input.text, builder, input.limits),
};

fn read(text: &str, builder: &mut Builder, limits: &Limits) -> Result<()> {
    let root = Element::parse(text, limits)?;
    let base = root.attribute("base").or(root.attribute("ontologyIRI")).unwrap_or(ns::RELATIVE);
    let mut names = IriResolver { base: iri::mend(base).into_owned(), prefixes: Prefixes::new() };
    let (prefixes, axioms): (Vec<_>, Vec<_>) =
        root.children.iter().partition(|child| child.name == "Prefix");
    for prefix in prefixes {
        let (name, namespace) = (prefix.required("name")?, prefix.required("IRI")?);
        builder.prefix(name, namespace);
        names.prefixes.insert(name.to_owned(), namespace.to_owned());
    }
    let [ontology, version] =
        ["ontologyIRI", "versionIRI"].map(|name| root.attribute(name).map(|iri| builder.iri(iri)));
    let mut mapping = Mapping::new(builder, ontology, version);
    for element in axioms {
        let axiom = names.node(element, mapping.builder)?;
        mapping.add(&axiom, element.line)?;
    }
    Ok(())
}

struct IriResolver {
    base: String,
    prefixes: Prefixes,
}

impl IriResolver {
    fn resolve(&self, reference: &str) -> String {
        iri::resolve_in_owl_xml(reference, &self.base)
    }

    fn expand(&self, element: &Element, curie: &str) -> Result<String> {
        let curie = if curie.contains(':') { curie.to_owned() } else { format!(":{curie}") };
        iri::expand(&curie, &self.prefixes)
            .ok_or_else(|| element.fault(format!("the prefix of {curie} is not declared")))
    }

    fn entity(&self, element: &Element, builder: &mut Builder) -> Result<Id> {
        Ok(builder.iri(&match element.attribute("abbreviatedIRI") {
            Some(curie) => self.expand(element, curie)?,
            None => self.resolve(element.required("IRI")?),
        }))
    }

    fn node(&self, element: &Element, builder: &mut Builder) -> Result<Node> {
        let text = element.text.trim();
        Ok(match element.name.as_str() {
            "IRI" => Node::Term(builder.iri(&self.resolve(text))),
            "AbbreviatedIRI" => Node::Term(builder.iri(&self.expand(element, text)?)),
            "Import" => Node::call("Import", [Node::Term(builder.iri(&self.resolve(text)))]),
            "AnonymousIndividual" => {
                Node::Term(builder.labelled_blank(element.required("nodeID")?))
            }
            "Literal" => {
                let datatype = element.attribute("datatypeIRI").map(|iri| self.resolve(iri));
                Node::Term(literal(
                    builder,
                    &element.text,
                    element.attribute("lang"),
                    datatype.as_deref(),
                ))
            }
            name if element.children.is_empty() && !element.attributes.is_empty() => {
                Node::call(name, [Node::Term(self.entity(element, builder)?)])
            }
            name => {
                let mut arguments = Vec::new();
                arguments.extend(
                    element.attribute("cardinality").map(|count| Node::Term(builder.count(count))),
                );
                if element.attribute("IRI").or(element.attribute("abbreviatedIRI")).is_some() {
                    arguments.push(Node::Term(self.entity(element, builder)?));
                }
                for child in &element.children {
                    if child.name == "FacetRestriction" {
                        arguments.push(Node::Term(builder.iri(child.required("facet")?)));
                        for value in &child.children {
                            arguments.push(self.node(value, builder)?);
                        }
                    } else {
                        arguments.push(self.node(child, builder)?);
                    }
                }
                Node::call(name, arguments)
            }
        })
    }
}
