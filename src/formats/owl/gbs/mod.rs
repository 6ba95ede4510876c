//! GraphBRAIN's schemas for property graphs (GBS), mapped to OWL as section 4.2 of its paper maps
//! them.

mod schema;

use std::collections::{BTreeMap, BTreeSet};

use self::schema::{Attribute, Item, Schema, Values};
use super::{Mapping, Node};
use crate::error::{Problem, Result, in_file};
use crate::formats::syntax::{Nearby, Notation, Signature, Syntax};
use crate::formats::{Element, too_deep};
use crate::graph::{Builder, Vocab, iri, ns};
use crate::limits::Limits;

pub(in crate::formats) const SYNTAX: Syntax = Syntax {
    name: "GBS",
    notation: Notation::OtherXml,
    signature: Signature::Xml(|root| root.local_name == "domain"),
    read: |input, builder| read(input.text, builder, input.nearby, input.limits),
};

const NAMESPACE: &str = "http://owl.api.ontology#";
/// More siblings than this are made disjoint by one axiom, since an axiom for each pair would be
/// too many.
const MAX_PAIRED: usize = 64;

struct Imports<'a> {
    nearby: Nearby<'a>,
    limits: &'a Limits,
    /// A schema is entered here as empty while it is being read, so that a cycle of imports ends.
    known: BTreeMap<String, Schema>,
    /// How many schemas are being read, each for the one before.
    depth: usize,
}

impl Imports<'_> {
    fn schema(&mut self, name: &str, warnings: &mut Vec<Problem>) -> Result<Option<Schema>> {
        if let Some(schema) = self.known.get(name) {
            return Ok(Some(schema.clone()));
        }
        let Some(source) = (self.nearby)(name) else { return Ok(None) };
        if self.depth >= self.limits.nesting {
            return Err(too_deep(1, self.limits).in_file(&source.name));
        }
        self.depth += 1;
        self.known.insert(name.to_owned(), Schema::default());
        let (file, mut own) = (source.name.clone(), Vec::new());
        let schema = Element::read(source, self.limits)
            .and_then(|domain| {
                Schema::read(&domain, &mut |name, warnings| self.schema(name, warnings), &mut own)
            })
            .map_err(|error| error.in_file(&file))?;
        self.depth -= 1;
        warnings.extend(in_file(own, &file));
        self.known.insert(name.to_owned(), schema.clone());
        Ok(Some(schema))
    }
}

fn read(text: &str, builder: &mut Builder, nearby: Nearby<'_>, limits: &Limits) -> Result<()> {
    let (domain, mut warnings) = (Element::parse(text, limits)?, Vec::new());
    let name = domain.required("name")?;
    let known = BTreeMap::from([(name.to_owned(), Schema::default())]);
    let mut imports = Imports { nearby, limits, known, depth: 0 };
    let schema =
        Schema::read(&domain, &mut |name, warnings| imports.schema(name, warnings), &mut warnings)?;
    warnings.into_iter().for_each(|warning| builder.warn(warning));
    builder.prefix("", NAMESPACE);

    let ontology = builder.iri(NAMESPACE.trim_end_matches('#'));
    let mut writer =
        Writer { mapping: Mapping::new(builder, Some(ontology), None), line: domain.line };
    for (key, property) in
        [("name", Vocab::Label.iri()), ("version", Vocab::VersionInfo.iri()), ("author", AUTHOR)]
    {
        if let Some(value) = domain.attribute(key) {
            writer.annotate(Node::Term(ontology), property, value)?;
        }
    }
    writer.classes(&schema.entities, "Entity")?;
    writer.classes(&schema.relationships, "Relationship")?;
    schema
        .relationships
        .iter()
        .try_for_each(|(name, item)| writer.relationship(name, item, &schema))
}

const AUTHOR: &str = "http://purl.org/dc/terms/creator";

struct Writer<'a> {
    mapping: Mapping<'a>,
    line: usize,
}

impl Writer<'_> {
    fn named(&mut self, name: &str) -> Node {
        Node::Term(self.mapping.builder.iri(&format!("{NAMESPACE}{}", iri::encode(name))))
    }

    fn add(&mut self, axiom: &str, arguments: impl Into<Vec<Node>>) -> Result<()> {
        self.mapping.add(&Node::call(axiom, arguments), self.line)
    }

    /// An axiom whose arguments are all names of the schema.
    fn state(&mut self, axiom: &str, names: &[&str]) -> Result<()> {
        let arguments: Vec<Node> = names.iter().map(|name| self.named(name)).collect();
        self.add(axiom, arguments)
    }

    fn annotate(&mut self, subject: Node, property: &str, value: &str) -> Result<()> {
        let (property, value) =
            (self.mapping.builder.iri(property), self.mapping.builder.literal(value, None, None));
        self.add("AnnotationAssertion", [Node::Term(property), subject, Node::Term(value)])
    }

    fn declare(&mut self, kind: &str, name: &str, notes: &[(String, String)]) -> Result<Node> {
        let term = self.named(name);
        self.add("Declaration", [Node::call(kind, [term.clone()])])?;
        for (key, value) in notes {
            let own = format!("{NAMESPACE}gbs-{}", iri::encode(key));
            self.annotate(
                term.clone(),
                if key == "description" { Vocab::Comment.iri() } else { &own },
                value,
            )?;
        }
        Ok(term)
    }

    /// A relationship is a class too, since its instances have attributes.
    fn classes(&mut self, items: &BTreeMap<String, Item>, top: &str) -> Result<()> {
        self.declare("Class", top, &[])?;
        let mut siblings: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, item) in items {
            self.declare("Class", name, &item.notes)?;
            if name != top {
                let parent = item.parent.as_deref().unwrap_or(top);
                self.state("SubClassOf", &[name, parent])?;
                siblings.entry(parent).or_default().push(name);
            }
            item.attributes.iter().try_for_each(|attribute| self.attribute(name, attribute))?;
        }
        for names in siblings.values().filter(|_| top == "Entity") {
            if names.len() > MAX_PAIRED {
                self.state("DisjointClasses", names)?;
                continue;
            }
            for (index, name) in names.iter().enumerate() {
                names[index + 1..]
                    .iter()
                    .try_for_each(|other| self.state("DisjointClasses", &[name, other]))?;
            }
        }
        Ok(())
    }

    fn attribute(&mut self, owner: &str, attribute: &Attribute) -> Result<()> {
        let name = format!("{}_{owner}", attribute.name);
        let (kind, range) = match &attribute.values {
            Values::Datatype(datatype) => {
                ("Data", Node::Term(self.mapping.builder.iri(&[ns::XSD, datatype].concat())))
            }
            Values::OneOf(values) => {
                let values = values
                    .iter()
                    .map(|value| Node::Term(self.mapping.builder.literal(value, None, None)));
                ("Data", Node::call("DataOneOf", values.collect::<Vec<_>>()))
            }
            Values::Entity(target) => {
                self.state("FunctionalObjectProperty", &[&name])?;
                ("Object", self.named(target))
            }
        };
        let property = self.declare(&format!("{kind}Property"), &name, &attribute.notes)?;
        self.state(&format!("{kind}PropertyDomain"), &[&name, owner])?;
        self.add(&format!("{kind}PropertyRange"), [property.clone(), range])?;
        if attribute.mandatory {
            let (owner, one) = (self.named(owner), Node::Term(self.mapping.builder.count("1")));
            self.add(
                "SubClassOf",
                [owner, Node::call(format!("{kind}MinCardinality"), [one, property])],
            )?;
        }
        Ok(())
    }

    fn relationship(&mut self, name: &str, item: &Item, schema: &Schema) -> Result<()> {
        let property = self.declare("ObjectProperty", name, &[])?;
        match item.inverse.as_deref() {
            Some(inverse) if inverse == name => self.state("SymmetricObjectProperty", &[name])?,
            Some(inverse) => self.state("InverseObjectProperties", &[name, inverse])?,
            None => {}
        }
        if let Some(parent) =
            item.parent.as_ref().filter(|parent| schema.relationships.contains_key(*parent))
        {
            self.state("SubObjectPropertyOf", &[name, parent])?;
        }
        for (end, axiom) in ["ObjectPropertyDomain", "ObjectPropertyRange"].into_iter().enumerate()
        {
            let names: BTreeSet<&String> = item.references.iter().map(|ends| &ends[end]).collect();
            let mut classes: Vec<Node> = names.into_iter().map(|name| self.named(name)).collect();
            let class = if classes.len() > 1 {
                Some(Node::call("ObjectUnionOf", classes))
            } else {
                classes.pop()
            };
            class.into_iter().try_for_each(|class| self.add(axiom, [property.clone(), class]))?;
            for ends in &item.references {
                let specific = format!("{name}_{}_{}", ends[0], ends[1]);
                self.state("SubObjectPropertyOf", &[&specific, name])?;
                self.state(axiom, &[&specific, &ends[end]])?;
            }
        }
        Ok(())
    }
}
