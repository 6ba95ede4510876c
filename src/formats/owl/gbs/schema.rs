//! A GBS schema as its entities and relationships, with its imports applied.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Kind, Problem, Result};
use crate::formats::Element;

/// An entity or a relationship.
#[derive(Clone)]
pub(super) struct Item {
    pub(super) parent: Option<String>,
    /// The top-level item that it was defined under. Overriding that item removes this one too.
    top: String,
    pub(super) inverse: Option<String>,
    /// The subject and object of each way in which a relationship may be used.
    pub(super) references: Vec<[String; 2]>,
    pub(super) attributes: Vec<Attribute>,
    /// What else its element says, such as a description.
    pub(super) notes: Vec<(String, String)>,
}

#[derive(Clone)]
pub(super) struct Attribute {
    pub(super) name: String,
    pub(super) values: Values,
    pub(super) mandatory: bool,
    pub(super) notes: Vec<(String, String)>,
}

#[derive(Clone)]
pub(super) enum Values {
    /// The local name of an XSD datatype.
    Datatype(&'static str),
    /// The values that a `select` allows, or all the values in a `tree`.
    OneOf(BTreeSet<String>),
    Entity(String),
}

#[derive(Clone, Default)]
pub(super) struct Schema {
    pub(super) entities: BTreeMap<String, Item>,
    pub(super) relationships: BTreeMap<String, Item>,
}

/// Gives the schema of a name, with its own imports applied.
pub(super) type Import<'a> = &'a mut dyn FnMut(&str, &mut Vec<Problem>) -> Result<Option<Schema>>;

impl Schema {
    pub(super) fn read(
        domain: &Element,
        import: Import<'_>,
        warnings: &mut Vec<Problem>,
    ) -> Result<Self> {
        let mut schema = Self::default();
        for element in domain.grandchildren("imports") {
            match element.name.as_str() {
                "import" => match import(element.required("schema")?, warnings)? {
                    Some(imported) => schema.overlay(imported),
                    None => {
                        let name = element.required("schema")?;
                        let cause = format!(
                            "the schema {name} is left out: it takes --imports, and a file of that name"
                        );
                        warnings.push(Problem::at(element.line, cause).of_kind(Kind::LacksFile));
                    }
                },
                "delete" => schema
                    .delete(element.required("elementtype")?, element.required("elementname")?),
                _ => warnings.push(unknown(element)),
            }
        }
        let mut own = Self::default();
        for section in &domain.children {
            let items = match section.name.as_str() {
                "entities" => &mut own.entities,
                "relationships" => &mut own.relationships,
                "imports" => continue,
                _ => {
                    warnings.push(unknown(section));
                    continue;
                }
            };
            for element in &section.children {
                add(items, element, None, element.required("name")?, warnings)?;
            }
        }
        schema.overlay(own);
        Ok(schema)
    }

    /// A top-level definition replaces the whole of an earlier one of its name.
    fn overlay(&mut self, other: Self) {
        for (own, other) in
            [(&mut self.entities, other.entities), (&mut self.relationships, other.relationships)]
        {
            own.retain(|_, item| other.get(&item.top).is_none_or(|later| later.parent.is_some()));
            own.extend(other);
        }
    }

    /// Takes an item out, with its specializations and the references to them.
    fn delete(&mut self, kind: &str, name: &str) {
        let is_entity = kind.eq_ignore_ascii_case("entity");
        let items = if is_entity { &mut self.entities } else { &mut self.relationships };
        let (mut open, mut gone) = (vec![name.to_owned()], BTreeSet::new());
        while let Some(name) = open.pop() {
            items.remove(&name);
            open.extend(
                items
                    .iter()
                    .filter(|(_, item)| item.parent.as_ref() == Some(&name))
                    .map(|(name, _)| name.clone()),
            );
            gone.insert(name);
        }
        for item in self.relationships.values_mut().filter(|_| is_entity) {
            item.references.retain(|ends| ends.iter().all(|end| !gone.contains(end)));
        }
    }
}

fn unknown(element: &Element) -> Problem {
    Problem::at(
        element.line,
        format!("<{}> has no meaning here in GBS, and is left out", element.name),
    )
}

fn notes(element: &Element, known: &[&str]) -> Vec<(String, String)> {
    let said = |(name, value): &&(String, String)| {
        !known.contains(&name.as_str()) && !["", "false"].contains(&value.as_str())
    };
    element.attributes.iter().filter(said).cloned().collect()
}

fn add(
    items: &mut BTreeMap<String, Item>,
    element: &Element,
    parent: Option<&str>,
    top: &str,
    warnings: &mut Vec<Problem>,
) -> Result<()> {
    let name = element.required("name")?;
    let reference = |one: &Element| {
        Ok([one.required("subject")?.to_owned(), one.required("object")?.to_owned()])
    };
    let item = Item {
        parent: parent.map(str::to_owned),
        top: top.to_owned(),
        inverse: element.attribute("inverse").filter(|name| !name.is_empty()).map(str::to_owned),
        references: element.grandchildren("references").map(reference).collect::<Result<_>>()?,
        attributes: element.grandchildren("attributes").map(attribute).collect::<Result<_>>()?,
        notes: notes(element, &["name", "inverse"]),
    };
    if items.insert(name.to_owned(), item).is_some() {
        return Err(element.fault(format!("{name} is defined twice")));
    }
    let is_known =
        |child: &&Element| ["references", "attributes", "taxonomy"].contains(&child.name.as_str());
    warnings.extend(element.children.iter().filter(|child| !is_known(child)).map(unknown));
    element
        .grandchildren("taxonomy")
        .try_for_each(|child| add(items, child, Some(name), top, warnings))
}

fn attribute(element: &Element) -> Result<Attribute> {
    let values = match element.required("datatype")?.to_lowercase().as_str() {
        "integer" => Values::Datatype("integer"),
        "real" => Values::Datatype("decimal"),
        "boolean" => Values::Datatype("boolean"),
        "string" | "text" => Values::Datatype("string"),
        "date" => Values::Datatype("date"),
        "entity" => Values::Entity(element.required("target")?.to_owned()),
        "select" | "tree" => {
            let (mut open, mut names): (Vec<&Element>, _) =
                (element.children.iter().collect(), BTreeSet::new());
            while let Some(value) = open.pop() {
                names.extend(value.attribute("name").map(str::to_owned));
                open.extend(&value.children);
            }
            if names.is_empty() { Values::Datatype("string") } else { Values::OneOf(names) }
        }
        other => {
            let known = "integer, real, boolean, string, text, date, select, tree or entity";
            return Err(element.fault(format!("\"{other}\" is not a datatype of GBS; use {known}")));
        }
    };
    Ok(Attribute {
        name: element.required("name")?.to_owned(),
        values,
        mandatory: element
            .attribute("mandatory")
            .is_some_and(|flag| flag.eq_ignore_ascii_case("true")),
        notes: notes(element, &["name", "datatype", "target", "mandatory"]),
    })
}
