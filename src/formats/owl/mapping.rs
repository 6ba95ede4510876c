//! OWL 2 axioms to triples, by the W3C's "Mapping to RDF Graphs", with SWRL rules.
//!
//! A property is declared by its use, because RDF cannot tell its kind otherwise. A class is not
//! declared by its use, so that a reference to a deleted class still shows as dangling.

use super::Node;
use crate::error::{Problem, Result};
use crate::graph::{Builder, Id, Vocab, iri};

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// The cause of a fault in one axiom.
type Mapped<T> = Result<T, String>;

pub(in crate::formats) struct Mapping<'a> {
    pub(in crate::formats) builder: &'a mut Builder,
    ontology: Id,
}

fn malformed<T>(name: &str) -> Mapped<T> {
    Err(format!("{name}(…) is not OWL 2 here, or has the wrong number of arguments"))
}

/// The kind of property that a construct with this name is about.
fn property_kind(name: &str) -> Vocab {
    match name {
        _ if name.contains("Annotation") => Vocab::AnnotationProperty,
        _ if name.contains("Data") => Vocab::DatatypeProperty,
        _ => Vocab::ObjectProperty,
    }
}

fn entity_kind(name: &str) -> Option<Vocab> {
    Some(match name {
        "Class" => Vocab::Class,
        "Datatype" => Vocab::Datatype,
        "NamedIndividual" => Vocab::NamedIndividual,
        "ObjectProperty" | "DataProperty" | "AnnotationProperty" => property_kind(name),
        _ => return None,
    })
}

fn characteristic(name: &str) -> Option<Vocab> {
    Some(match name.strip_suffix("ObjectProperty").or(name.strip_suffix("DataProperty"))? {
        "Functional" => Vocab::FunctionalProperty,
        "InverseFunctional" => Vocab::InverseFunctionalProperty,
        "Transitive" => Vocab::TransitiveProperty,
        "Symmetric" => Vocab::SymmetricProperty,
        "Asymmetric" => Vocab::AsymmetricProperty,
        "Reflexive" => Vocab::ReflexiveProperty,
        "Irreflexive" => Vocab::IrreflexiveProperty,
        _ => return None,
    })
}

/// The property `p`, if the node is `ObjectInverseOf(p)`.
fn inverted(node: &Node) -> Option<&Node> {
    match node {
        Node::Call(name, arguments) if name == "ObjectInverseOf" && arguments.len() == 1 => {
            arguments.first()
        }
        _ => None,
    }
}

/// The annotations at the start of `arguments`, and the rest.
fn split_annotations(arguments: &[Node]) -> (&[Node], &[Node]) {
    let count = arguments
        .iter()
        .take_while(|node| matches!(node, Node::Call(name, _) if name == "Annotation"))
        .count();
    arguments.split_at(count)
}

impl<'a> Mapping<'a> {
    pub(in crate::formats) fn new(
        builder: &'a mut Builder,
        name: Option<Id>,
        version: Option<Id>,
    ) -> Self {
        let ontology = name.unwrap_or_else(|| builder.blank());
        builder.declare(ontology, Vocab::Ontology);
        if let Some(version) = version {
            builder.state(ontology, Vocab::VersionIri, version);
        }
        Self { builder, ontology }
    }

    pub(in crate::formats) fn within(builder: &'a mut Builder, ontology: Id) -> Self {
        Self { builder, ontology }
    }

    /// Adds an axiom, an import or an annotation of the ontology.
    pub(in crate::formats) fn add(&mut self, axiom: &Node, line: usize) -> Result<()> {
        let mapped = match axiom {
            Node::Call(name, _) if name == "Annotation" => {
                self.annotate(self.ontology, std::slice::from_ref(axiom))
            }
            Node::Call(name, arguments) => self.axiom(name, arguments),
            Node::Term(_) => Err("expected an axiom, found a name or a value".to_owned()),
        };
        Ok(mapped.map_err(|cause| Problem::at(line, cause))?)
    }

    fn axiom(&mut self, name: &str, arguments: &[Node]) -> Mapped<()> {
        let (notes, arguments) = split_annotations(arguments);
        let kind = property_kind(name);
        let (subject, predicate, object) = match (name, arguments) {
            ("Import", [imported]) => (self.ontology, Vocab::Imports, self.node(imported)?),
            ("Declaration", [entity @ Node::Call(class, _)]) => {
                let class = entity_kind(class).map_or_else(|| malformed(class), Ok)?;
                (self.resource(entity)?, Vocab::Type, self.builder.vocab(class))
            }
            ("SubClassOf", [sub, sup]) => {
                (self.resource(sub)?, Vocab::SubClassOf, self.resource(sup)?)
            }
            ("DatatypeDefinition", [named, range]) => {
                (self.resource(named)?, Vocab::EquivalentClass, self.resource(range)?)
            }
            ("DisjointUnion", [class, parts @ ..]) => {
                (self.resource(class)?, Vocab::DisjointUnionOf, self.list(parts)?)
            }
            ("ClassAssertion", [class, individual]) => {
                (self.resource(individual)?, Vocab::Type, self.resource(class)?)
            }
            ("HasKey", [class, properties @ ..]) => {
                (self.resource(class)?, Vocab::HasKey, self.key(properties)?)
            }
            ("SubObjectPropertyOf", [Node::Call(chain, links), sup])
                if chain == "ObjectPropertyChain" =>
            {
                let links = self.properties(links, kind)?;
                (self.property(sup, kind)?, Vocab::PropertyChainAxiom, self.builder.list(&links))
            }
            (
                "SubObjectPropertyOf" | "SubDataPropertyOf" | "SubAnnotationPropertyOf",
                [sub, sup],
            ) => (self.property(sub, kind)?, Vocab::SubPropertyOf, self.property(sup, kind)?),
            ("InverseObjectProperties", [a, b]) => {
                let [a, b] = self.inverses(a, b)?;
                (a, Vocab::InverseOf, b)
            }
            (
                "ObjectPropertyDomain" | "DataPropertyDomain" | "AnnotationPropertyDomain",
                [property, class],
            ) => (self.property(property, kind)?, Vocab::Domain, self.resource(class)?),
            (
                "ObjectPropertyRange" | "DataPropertyRange" | "AnnotationPropertyRange",
                [property, class],
            ) => (self.property(property, kind)?, Vocab::Range, self.resource(class)?),
            (_, [property]) if let Some(class) = characteristic(name) => {
                (self.property(property, kind)?, Vocab::Type, self.builder.vocab(class))
            }
            _ => return self.assertion_or_rule(name, arguments, notes),
        };
        let predicate = self.builder.vocab(predicate);
        self.assert([subject, predicate, object], notes, Vocab::Axiom)
    }

    /// The subject and the object that say that two properties are inverses. The subject has a
    /// name, since on `inverse p` a second `owl:inverseOf` could not be told from its own.
    fn inverses(&mut self, a: &Node, b: &Node) -> Mapped<[Id; 2]> {
        let [a, b] = match (inverted(a), inverted(b)) {
            (Some(a), Some(b)) => [a, b],
            (Some(_), None) => [b, a],
            (None, _) => [a, b],
        };
        Ok([self.property(a, Vocab::ObjectProperty)?, self.property(b, Vocab::ObjectProperty)?])
    }

    /// Property assertions and SWRL rules. Any other axiom is passed on.
    fn assertion_or_rule(&mut self, name: &str, arguments: &[Node], notes: &[Node]) -> Mapped<()> {
        let kind = property_kind(name);
        match (name, arguments) {
            ("ObjectPropertyAssertion", [property, from, to])
                if let Some(named) = inverted(property) =>
            {
                self.axiom(name, &[notes, &[named.clone(), to.clone(), from.clone()]].concat())
            }
            (
                "ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion",
                [property, from, to],
            ) => {
                let triple =
                    [self.resource(from)?, self.predicate(property, kind)?, self.node(to)?];
                self.assert(triple, notes, Vocab::Axiom)
            }
            (
                "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion",
                [property, from, to],
            ) => {
                let target = if kind == Vocab::ObjectProperty {
                    Vocab::TargetIndividual
                } else {
                    Vocab::TargetValue
                };
                let parts = [
                    (Vocab::SourceIndividual, self.resource(from)?),
                    (Vocab::AssertionProperty, self.property(property, kind)?),
                    (target, self.node(to)?),
                ];
                let node = self.builder.structure(Vocab::NegativePropertyAssertion, &parts);
                self.annotate(node, notes)
            }
            ("DLSafeRule", [Node::Call(_, body), Node::Call(_, head)]) => {
                let parts = [("body", self.atoms(body)?), ("head", self.atoms(head)?)];
                let rule = self.swrl("Imp", &parts);
                self.annotate(rule, notes)
            }
            _ => self.among_several(name, arguments, notes),
        }
    }

    /// Equivalence and disjointness.
    fn among_several(&mut self, name: &str, arguments: &[Node], notes: &[Node]) -> Mapped<()> {
        let (pair, group) = match name {
            _ if arguments.is_empty() => return malformed(name),
            "EquivalentClasses" => (Vocab::EquivalentClass, None),
            "EquivalentObjectProperties" | "EquivalentDataProperties" => {
                (Vocab::EquivalentProperty, None)
            }
            "SameIndividual" => (Vocab::SameAs, None),
            "DisjointClasses" => (Vocab::DisjointWith, Some(Vocab::AllDisjointClasses)),
            "DisjointObjectProperties" | "DisjointDataProperties" => {
                (Vocab::PropertyDisjointWith, Some(Vocab::AllDisjointProperties))
            }
            "DifferentIndividuals" => (Vocab::DifferentFrom, Some(Vocab::AllDifferent)),
            _ => return malformed(name),
        };
        let mut members = match name.ends_with("Properties") {
            true => self.properties(arguments, property_kind(name))?,
            false => arguments.iter().map(|node| self.resource(node)).collect::<Mapped<_>>()?,
        };
        if let Some(group) = group.filter(|_| members.len() != 2) {
            let members = self.builder.list(&members);
            let node = self.builder.structure(group, &[(Vocab::Members, members)]);
            return self.annotate(node, notes);
        }
        // A set of equivalents becomes a chain: the first with the second, the second with the
        // third. Two members keep the order that the file gives them, unless only one has a name.
        if members.len() > 2 {
            members.sort_by_key(|&member| self.builder.iri_of(member));
        }
        members.sort_by_key(|&member| self.builder.iri_of(member).is_none());
        let predicate = self.builder.vocab(pair);
        members
            .windows(2)
            .try_for_each(|link| self.assert([link[0], predicate, link[1]], notes, Vocab::Axiom))
    }

    fn assert(
        &mut self,
        triple @ [subject, predicate, object]: [Id; 3],
        notes: &[Node],
        class: Vocab,
    ) -> Mapped<()> {
        self.builder.add(subject, predicate, object);
        if notes.is_empty() {
            return Ok(());
        }
        let node = self.builder.reify(triple, class);
        self.annotate(node, notes)
    }

    fn annotate(&mut self, subject: Id, notes: &[Node]) -> Mapped<()> {
        for note in notes {
            let Node::Call(_, arguments) = note else { continue };
            let (nested, [property, value]) = split_annotations(arguments) else {
                return malformed("Annotation");
            };
            let triple =
                [subject, self.predicate(property, Vocab::AnnotationProperty)?, self.node(value)?];
            self.assert(triple, nested, Vocab::Annotation)?;
        }
        Ok(())
    }

    fn nodes(&mut self, nodes: &[Node]) -> Mapped<Vec<Id>> {
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn list(&mut self, nodes: &[Node]) -> Mapped<Id> {
        self.nodes(nodes).map(|items| self.builder.list(&items))
    }

    /// The functional syntax has the object and the data properties of a key in two lists, and the
    /// others in one.
    fn key(&mut self, properties: &[Node]) -> Mapped<Id> {
        match properties {
            [Node::Call(a, objects), Node::Call(b, data)] if a.is_empty() && b.is_empty() => {
                let both = [
                    self.properties(objects, Vocab::ObjectProperty)?,
                    self.properties(data, Vocab::DatatypeProperty)?,
                ];
                Ok(self.builder.list(&both.concat()))
            }
            _ => self.list(properties),
        }
    }

    fn properties(&mut self, nodes: &[Node], kind: Vocab) -> Mapped<Vec<Id>> {
        nodes.iter().map(|node| self.property(node, kind)).collect()
    }

    fn property(&mut self, node: &Node, kind: Vocab) -> Mapped<Id> {
        let property = self.resource(node)?;
        if self.builder.iri_of(property).is_some_and(|iri| !iri::is_reserved(iri)) {
            self.builder.declare(property, kind);
        }
        Ok(property)
    }

    fn predicate(&mut self, node: &Node, kind: Vocab) -> Mapped<Id> {
        let property = self.property(node, kind)?;
        self.builder
            .iri_of(property)
            .map(|_| property)
            .ok_or_else(|| "a property here must have a name".to_owned())
    }

    /// A node that is not a literal.
    fn resource(&mut self, node: &Node) -> Mapped<Id> {
        let id = self.node(node)?;
        if self.builder.is_literal(id) {
            Err("a literal stands where a name is needed".to_owned())
        } else {
            Ok(id)
        }
    }

    fn node(&mut self, node: &Node) -> Mapped<Id> {
        let (name, arguments) = match node {
            Node::Term(id) => return Ok(*id),
            Node::Call(name, arguments) => (name.as_str(), arguments.as_slice()),
        };
        let data = name.starts_with("Data");
        let construct = name.strip_prefix("Object").or(name.strip_prefix("Data")).unwrap_or(name);
        let (predicate, object) = match (construct, arguments) {
            (_, [Node::Term(id)]) if entity_kind(name).is_some() => return Ok(*id),
            ("Variable", [variable]) => {
                let (variable, class) =
                    (self.resource(variable)?, self.builder.iri(&format!("{SWRL}Variable")));
                self.builder.state(variable, Vocab::Type, class);
                return Ok(variable);
            }
            ("InverseOf", [property]) => {
                let (property, node) =
                    (self.property(property, Vocab::ObjectProperty)?, self.builder.blank());
                self.builder.state(node, Vocab::InverseOf, property);
                return Ok(node);
            }
            ("typeRestriction", [datatype, facets @ ..]) => {
                return self.restricted_datatype(datatype, facets);
            }
            ("IntersectionOf", _) => (Vocab::IntersectionOf, self.list(arguments)?),
            ("UnionOf", _) => (Vocab::UnionOf, self.list(arguments)?),
            ("OneOf", _) => (Vocab::OneOf, self.list(arguments)?),
            ("ComplementOf", [range]) if data => {
                (Vocab::DatatypeComplementOf, self.resource(range)?)
            }
            ("ComplementOf", [class]) => (Vocab::ComplementOf, self.resource(class)?),
            _ => return self.restriction(name, construct, arguments),
        };
        Ok(self
            .builder
            .structure(if data { Vocab::Datatype } else { Vocab::Class }, &[(predicate, object)]))
    }

    fn restricted_datatype(&mut self, datatype: &Node, facets: &[Node]) -> Mapped<Id> {
        let mut limits = Vec::new();
        for facet in facets.chunks(2) {
            let [facet, value] = self.nodes(facet)?[..] else {
                return malformed("DatatypeRestriction");
            };
            self.builder.iri_of(facet).ok_or("a facet must be an IRI")?;
            let node = self.builder.blank();
            self.builder.add(node, facet, value);
            limits.push(node);
        }
        let parts = [
            (Vocab::OnDatatype, self.resource(datatype)?),
            (Vocab::WithRestrictions, self.builder.list(&limits)),
        ];
        Ok(self.builder.structure(Vocab::Datatype, &parts))
    }

    fn restriction(&mut self, name: &str, construct: &str, arguments: &[Node]) -> Mapped<Id> {
        let kind = property_kind(name);
        let cardinality = match construct {
            "MinCardinality" => Some((Vocab::MinCardinality, Vocab::MinQualifiedCardinality)),
            "MaxCardinality" => Some((Vocab::MaxCardinality, Vocab::MaxQualifiedCardinality)),
            "ExactCardinality" => Some((Vocab::Cardinality, Vocab::QualifiedCardinality)),
            _ => None,
        };
        let (property, mut parts) = match (construct, cardinality, arguments) {
            ("SomeValuesFrom", _, [property, filler]) => {
                (property, vec![(Vocab::SomeValuesFrom, self.resource(filler)?)])
            }
            ("AllValuesFrom", _, [property, filler]) => {
                (property, vec![(Vocab::AllValuesFrom, self.resource(filler)?)])
            }
            ("HasValue", _, [property, value]) => {
                (property, vec![(Vocab::HasValue, self.node(value)?)])
            }
            ("HasSelf", _, [property]) => {
                (property, vec![(Vocab::HasSelf, self.builder.boolean(true))])
            }
            (_, Some((plain, _)), [count, property]) => {
                (property, vec![(plain, self.node(count)?)])
            }
            (_, Some((plain, qualified)), [count, property, filler]) => {
                let (count, filler) = (self.node(count)?, self.resource(filler)?);
                let on =
                    if kind == Vocab::ObjectProperty { Vocab::OnClass } else { Vocab::OnDataRange };
                let anything = [Vocab::Thing, Vocab::RdfsLiteral]
                    .map(|top| self.builder.vocab(top))
                    .contains(&filler);
                (
                    property,
                    if anything {
                        vec![(plain, count)]
                    } else {
                        vec![(qualified, count), (on, filler)]
                    },
                )
            }
            _ => return malformed(name),
        };
        parts.push((Vocab::OnProperty, self.property(property, kind)?));
        Ok(self.builder.structure(Vocab::Restriction, &parts))
    }

    fn swrl(&mut self, class: &str, parts: &[(&str, Id)]) -> Id {
        let (node, class) = (self.builder.blank(), self.builder.iri(&format!("{SWRL}{class}")));
        self.builder.state(node, Vocab::Type, class);
        for &(predicate, object) in parts {
            let predicate = self.builder.iri(&format!("{SWRL}{predicate}"));
            self.builder.add(node, predicate, object);
        }
        node
    }

    fn atoms(&mut self, atoms: &[Node]) -> Mapped<Id> {
        let mut items = Vec::new();
        for atom in atoms {
            let Node::Call(name, arguments) = atom else { return malformed("DLSafeRule") };
            let mut values = self.nodes(arguments)?;
            let (class, predicates): (_, &[&str]) = match name.as_str() {
                "ClassAtom" => ("ClassAtom", &["classPredicate", "argument1"]),
                "DataRangeAtom" => ("DataRangeAtom", &["dataRange", "argument1"]),
                "ObjectPropertyAtom" => {
                    ("IndividualPropertyAtom", &["propertyPredicate", "argument1", "argument2"])
                }
                "DataPropertyAtom" => {
                    ("DatavaluedPropertyAtom", &["propertyPredicate", "argument1", "argument2"])
                }
                "SameIndividualAtom" | "DifferentIndividualsAtom" => {
                    (name, &["argument1", "argument2"])
                }
                "BuiltInAtom" if !values.is_empty() => {
                    values = vec![values[0], self.builder.list(&values[1..])];
                    ("BuiltinAtom", &["builtin", "arguments"])
                }
                _ => return malformed(name),
            };
            if values.len() != predicates.len() {
                return malformed(name);
            }
            items.push(
                self.swrl(class, &predicates.iter().copied().zip(values).collect::<Vec<_>>()),
            );
        }
        Ok(self.builder.list(&items))
    }
}
