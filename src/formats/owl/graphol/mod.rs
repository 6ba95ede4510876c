//! The Eddy editor's Graphol projects, file versions 2 and 3. Where a node stands, and how it
//! looks, is not read.

mod axioms;
mod expression;

use self::expression::Diagram;
use super::{Mapping, Node, literal};
use crate::error::{Problem, Result};
use crate::formats::Element;
use crate::formats::syntax::{Notation, Signature, Syntax};
use crate::graph::{Builder, Id, Prefixes, Vocab, iri, ns};
use crate::limits::Limits;

pub(in crate::formats) const SYNTAX: Syntax = Syntax {
    name: "Graphol",
    notation: Notation::OtherXml,
    signature: Signature::Xml(|root| root.local_name == "graphol"),
    read: |input, builder| read(input.text, builder, input.limits),
};

const CHARACTERISTICS: [(&str, &str); 7] = [
    ("functional", "Functional"),
    ("inverseFunctional", "InverseFunctional"),
    ("symmetric", "Symmetric"),
    ("asymmetric", "Asymmetric"),
    ("reflexive", "Reflexive"),
    ("irreflexive", "Irreflexive"),
    ("transitive", "Transitive"),
];

/// How the names in a project become IRIs.
#[derive(Default)]
struct ProjectIris {
    prefixes: Prefixes,
    /// The ontology's own IRI.
    own: Option<String>,
}

impl ProjectIris {
    fn of(ontology: &Element) -> Self {
        let mut names = Self {
            own: ontology.attribute("iri").or(ontology.text_of("iri")).map(str::to_owned),
            ..Self::default()
        };
        let declared = ontology
            .grandchildren("prefixes")
            .map(|one| (one.text_of("value"), one.text_of("namespace")));
        for (prefix, namespace) in
            declared.chain([(ontology.text_of("prefix"), ontology.text_of("iri"))])
        {
            names
                .prefixes
                .extend(namespace.map(|namespace| {
                    (prefix.unwrap_or_default().to_owned(), namespace.to_owned())
                }));
        }
        for entry in ontology.grandchildren("IRI_prefixes_nodes_dict") {
            let namespace = entry.attribute("iri_value").unwrap_or_default();
            let prefixes = entry
                .grandchildren("prefixes")
                .filter_map(|prefix| prefix.attribute("prefix_value"));
            names.prefixes.extend(prefixes.map(|prefix| (prefix.to_owned(), closed(namespace))));
            if entry
                .grandchildren("properties")
                .any(|one| one.attribute("property_value") == Some("Project_IRI"))
            {
                names.own = Some(namespace.to_owned());
            }
        }
        names
    }

    /// A name is an IRI, a CURIE, or a local name of the ontology's own. A label may be broken over
    /// lines.
    fn iri(&self, name: &str) -> String {
        let name: String = name.lines().map(str::trim).collect();
        match iri::expand(&name, &self.prefixes) {
            Some(expanded) if !name.contains("://") => expanded,
            _ if name.trim_start_matches(':').contains(':') => name,
            _ => closed(self.own.as_deref().unwrap_or(ns::RELATIVE)) + name.trim_start_matches(':'),
        }
    }

    /// A literal or an IRI, as file version 3 writes them.
    fn value(&self, element: &Element, builder: &mut Builder) -> Id {
        match element.text_of("iri") {
            Some(name) => builder.iri(&self.iri(name)),
            None => {
                let text = element.child("lexicalForm").map_or("", |form| &form.text);
                let datatype = element.text_of("datatype").map(|name| self.iri(name));
                literal(builder, text, element.text_of("language"), datatype.as_deref())
            }
        }
    }

    fn annotations(&self, element: &Element, builder: &mut Builder) -> Vec<[Node; 2]> {
        let annotation = |one: &Element| {
            let (property, object) =
                (builder.iri(&self.iri(one.text_of("property")?)), one.child("object")?);
            Some([property, self.value(object, builder)].map(Node::Term))
        };
        element.grandchildren("annotations").filter_map(annotation).collect()
    }
}

fn closed(namespace: &str) -> String {
    if namespace.ends_with(['#', '/', ':']) {
        namespace.to_owned()
    } else {
        format!("{namespace}#")
    }
}

fn read(text: &str, builder: &mut Builder, limits: &Limits) -> Result<()> {
    let root = Element::parse(text, limits)?;
    let project = match root.attribute("version") {
        Some("2") => Some(&root),
        Some("3") => root.child("project"),
        _ => {
            return Err(root.fault(
                "only Graphol file versions 2 and 3 are read; open and save it in a newer Eddy",
            ));
        }
    };
    let Some((project, ontology)) =
        project.and_then(|project| Some((project, project.child("ontology")?)))
    else {
        return Err(root.fault("this Graphol file has no <ontology>"));
    };
    let names = ProjectIris::of(ontology);
    names.prefixes.iter().for_each(|(prefix, namespace)| builder.prefix(prefix, namespace));
    let own = builder.iri(names.own.as_deref().unwrap_or(ns::RELATIVE));
    if let Some(version) = project
        .child("ontology")
        .and_then(|one| one.text_of("version"))
        .or(root.child("project").and_then(|one| one.attribute("version")))
        .filter(|version| !version.is_empty())
    {
        let (property, value) = match version.contains(':') {
            true => (Vocab::VersionIri, builder.iri(version)),
            false => (Vocab::VersionInfo, builder.literal(version, None, None)),
        };
        builder.state(own, property, value);
    }
    let mut mapping = Mapping::new(builder, Some(own), None);
    for import in ontology.grandchildren("imports") {
        let imported = Node::Term(mapping.builder.iri(import.required("iri")?));
        mapping.add(&Node::call("Import", [imported]), import.line)?;
    }
    let mut drawn = foldhash::HashMap::default();
    for diagram in project.grandchildren("diagrams") {
        let mut diagram = Diagram::new(diagram, &names, limits)?;
        diagram.state(&mut mapping)?;
        drawn.extend(diagram.predicates);
    }
    for entry in ontology.grandchildren("iris").chain(project.grandchildren("predicates")) {
        let Some(name) = entry.text_of("value").or(entry.attribute("name")) else { continue };
        let term = mapping.builder.iri(&names.iri(name));
        describe(entry, term, drawn.get(&term).copied(), &names, &mut mapping)?;
    }
    Ok(())
}

/// What the project says of a term besides drawing it. `kind` is that of its nodes, such as
/// `ObjectProperty`.
fn describe(
    entry: &Element,
    term: Id,
    kind: Option<&str>,
    names: &ProjectIris,
    mapping: &mut Mapping<'_>,
) -> Result<()> {
    for [property, value] in names.annotations(entry, mapping.builder) {
        mapping.add(
            &Node::call("AnnotationAssertion", [property, Node::Term(term), value]),
            entry.line,
        )?;
    }
    if let Some(description) = entry.text_of("description") {
        let description = mapping.builder.literal(description, None, None);
        mapping.builder.state(term, Vocab::Comment, description);
    }
    // File version 3 has the element only if the flag is set. Version 2 always has it, with 0 or 1.
    let holds = |flag: &str| entry.child(flag).is_some_and(|flag| flag.text.trim() != "0");
    for (flag, axiom) in CHARACTERISTICS.into_iter().filter(|(flag, _)| holds(flag)) {
        match kind.filter(|&kind| {
            kind == "ObjectProperty" || (kind == "DataProperty" && flag == "functional")
        }) {
            Some(kind) => {
                mapping.add(&Node::call([axiom, kind].concat(), [Node::Term(term)]), entry.line)?
            }
            None => {
                let cause = format!(
                    "this term is marked {flag}, which is left out, since no diagram has it as a role"
                );
                mapping.builder.warn(Problem::at(entry.line, cause));
            }
        }
    }
    Ok(())
}
