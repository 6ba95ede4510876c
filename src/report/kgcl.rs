//! Changes in KGCL. It has no comments, so what it cannot express is told apart from the commands.

use std::collections::BTreeMap;

use super::Listing;
use super::terminal::inert;
use crate::change::{Change, Piece, Value};
use crate::graph::{Vocab, iri};
use crate::model::Role;
use crate::prose;

/// The commands, and a remark if some changes have none.
pub(super) fn write(listing: &Listing<'_>) -> (String, Option<String>) {
    let (mut text, mut missed) = (String::new(), BTreeMap::<&str, usize>::new());
    for change in listing.changes {
        match commands(change).filter(|commands| !commands.is_empty()) {
            Some(commands) => text.extend(commands.iter().map(|command| inert(command) + "\n")),
            None => *missed.entry(&change.type_name).or_default() += 1,
        }
    }
    let kinds: Vec<String> =
        missed.iter().map(|(name, &count)| format!("{} {name}", prose::number(count))).collect();
    (
        text,
        (!missed.is_empty()).then(|| {
            format!(
                "KGCL cannot express {}: {}",
                prose::counted(missed.values().sum(), "change"),
                kinds.join(", ")
            )
        }),
    )
}

fn id(resource: &str) -> String {
    iri::obo_curie(resource)
        .filter(|curie| iri::expand_obo(curie).as_deref() == Some(resource))
        .unwrap_or_else(|| format!("<{resource}>"))
}

fn entity(value: &Value) -> Option<String> {
    value.iri().map(id)
}

/// KGCL has no escapes, so a quote and a line end are percent-encoded, as its own tools do it.
fn quoted(value: &Value) -> Option<String> {
    let text = value.literal()?.text;
    let text = ["%25", "%27", "%0A", "%0D"]
        .iter()
        .fold(text.into_owned(), |text, code| text.replace(code, &format!("%25{}", &code[1..])));
    Some(format!("'{}'", text.replace('\'', "%27").replace('\n', "%0A").replace('\r', "%0D")))
}

fn tagged(value: &Value) -> Option<String> {
    Some(
        quoted(value)?
            + &value.literal()?.language.map(|language| format!("@{language}")).unwrap_or_default(),
    )
}

/// The property and filler of `property some filler`.
fn edge(value: &Value) -> Option<(String, String)> {
    match &value
        .pieces()
        .skip_while(|piece| matches!(piece, Piece::Syntax("SubClassOf ")))
        .collect::<Vec<_>>()[..]
    {
        [Piece::Iri(property), Piece::Syntax(" some "), Piece::Iri(filler)] => {
            Some((id(property), id(filler)))
        }
        _ => None,
    }
}

/// None, or no command, if KGCL cannot express the change.
fn commands(change: &Change) -> Option<Vec<String>> {
    let (verb, noun) = change.type_name.split_once('_')?;
    let writer = Writer { change, about: id(&change.about), verb, noun };
    writer.of_term().or_else(|| writer.of_edges()).or_else(|| writer.of_annotation())
}

struct Writer<'a> {
    change: &'a Change,
    about: String,
    /// The first word of the type's name, and the rest.
    verb: &'a str,
    noun: &'a str,
}

impl Writer<'_> {
    fn all(&self, parameter: &str) -> &[Value] {
        self.change.arguments.values(parameter)
    }

    fn one(&self, parameter: &str) -> Option<&Value> {
        if let [only] = self.all(parameter) { Some(only) } else { None }
    }

    fn under(&self) -> &'static str {
        if self.change.role == Some(Role::Property) {
            "rdfs:subPropertyOf"
        } else {
            "rdfs:subClassOf"
        }
    }

    /// Creates or deletes an edge to each value of a parameter.
    fn edges(&self, edit: &str, link: &str, parameter: &str) -> Option<Vec<String>> {
        self.all(parameter)
            .iter()
            .map(|to| Some(format!("{edit} edge {} {link} {}", self.about, entity(to)?)))
            .collect()
    }

    fn relationship(&self, edit: &str, value: &Value) -> Option<String> {
        edge(value)
            .map(|(property, filler)| format!("{edit} edge {} {property} {filler}", self.about))
    }

    fn of_term(&self) -> Option<Vec<String>> {
        let about = &self.about;
        let is_whole =
            matches!(self.noun, "Class" | "Property" | "Individual" | "Metaclass" | "Metaproperty");
        Some(match self.verb {
            "Add" if is_whole => {
                let label = self.all("labels").first().and_then(tagged);
                let node = label.map_or_else(
                    || format!("create {about}"),
                    |label| format!("create node {about} {label}"),
                );
                let definitions = self
                    .all("definitions")
                    .iter()
                    .filter_map(quoted)
                    .map(|text| format!("add definition {text} to {about}"));
                let parents = self
                    .edges("create", self.under(), "parents")
                    .filter(|_| self.noun != "Individual");
                let related = self
                    .all("axioms")
                    .iter()
                    .filter_map(|axiom| self.relationship("create", axiom));
                [node]
                    .into_iter()
                    .chain(definitions)
                    .chain(parents.unwrap_or_default())
                    .chain(related)
                    .collect()
            }
            "Delete" if is_whole => vec![format!("delete {about}")],
            "Obsolete" => match self.one("replacements").and_then(entity) {
                Some(other) => vec![format!("obsolete {about} with replacement {other}")],
                None => vec![format!("obsolete {about}")],
            },
            "Unobsolete" => vec![format!("unobsolete {about}")],
            // The nearest that KGCL has to a merge.
            "Merge" => self
                .change
                .sources
                .iter()
                .map(|source| format!("obsolete {} with replacement {about}", id(source)))
                .collect(),
            _ => return None,
        })
    }

    fn of_edges(&self) -> Option<Vec<String>> {
        let (about, under) = (&self.about, self.under());
        let edit = if matches!(self.verb, "Add" | "Group") { "create" } else { "delete" };
        match (self.verb, self.noun) {
            ("Add" | "Delete", "Superclass" | "Superproperty") => self.edges(edit, under, "parent"),
            ("Add" | "Delete", "Type_To_Individual" | "Type_From_Individual") => {
                self.edges(edit, "rdf:type", "type")
            }
            ("Pull", "Down_Class" | "Up_Class")
                if let Some((old, new)) =
                    self.one("old").and_then(entity).zip(self.one("new").and_then(entity)) =>
            {
                let way = if self.noun == "Down_Class" { "deepen" } else { "shallow" };
                Some(vec![format!("{way} {about} from {old} to {new}")])
            }
            (
                "Pull" | "Move",
                "Down_Class" | "Up_Class" | "Class" | "Down_Property" | "Up_Property" | "Property",
            )
            | ("Change", "Superclasses" | "Superproperties") => Some(
                [self.edges("delete", under, "old")?, self.edges("create", under, "new")?].concat(),
            ),
            ("Group" | "Ungroup", "Classes" | "Properties") => self
                .all("members")
                .iter()
                .map(|member| Some(format!("{edit} edge {} {under} {about}", entity(member)?)))
                .collect(),
            ("Add" | "Delete", "Relationship") => {
                Some(vec![self.relationship(edit, self.one("relationship")?)?])
            }
            ("Change", "Relationship") => Some(vec![
                self.relationship("delete", self.one("old")?)?,
                self.relationship("create", self.one("new")?)?,
            ]),
            _ => None,
        }
    }

    fn of_annotation(&self) -> Option<Vec<String>> {
        let about = &self.about;
        let [text, tagged, entity] = [quoted, tagged, entity]
            .map(|write| move |parameter: &str| write(self.one(parameter)?));
        let create_synonym = |parameter| {
            Some(format!("create {}synonym {} for {about}", self.scope(), tagged(parameter)?))
        };
        let remove_synonym =
            |parameter| Some(format!("remove synonym {} for {about}", tagged(parameter)?));
        let command = match (self.verb, self.noun) {
            ("Change", "Label") => {
                format!("rename {about} from {} to {}", tagged("old")?, tagged("new")?)
            }
            ("Add", "Definition") => format!("add definition {} to {about}", text("definition")?),
            ("Delete", "Definition") => format!("remove definition for {about}"),
            ("Change", "Definition") => {
                format!("change definition of {about} from {} to {}", text("old")?, text("new")?)
            }
            ("Add", "Synonym") => create_synonym("synonym")?,
            ("Delete", "Synonym") => remove_synonym("synonym")?,
            ("Change", "Synonym") => {
                return Some(vec![remove_synonym("old")?, create_synonym("new")?]);
            }
            ("Add", "Subset") => format!("add {about} to subset {}", entity("subset")?),
            ("Delete", "Subset") => format!("remove {about} from subset {}", entity("subset")?),
            _ => return None,
        };
        Some(vec![command])
    }

    fn scope(&self) -> &'static str {
        let scopes = [
            (Vocab::HasExactSynonym, "exact "),
            (Vocab::HasBroadSynonym, "broad "),
            (Vocab::HasNarrowSynonym, "narrow "),
            (Vocab::HasRelatedSynonym, "related "),
        ];
        let predicate = self.one("predicate").and_then(Value::iri);
        scopes
            .into_iter()
            .find(|(word, _)| predicate == Some(word.iri()))
            .map_or("", |(_, scope)| scope)
    }
}
