//! Changes in KGCL. It has no comments, so what it cannot express is told apart from the commands.

use std::collections::BTreeMap;

use super::Listing;
use super::terminal::inert;
use crate::change::{Change, ChangeType, Effect, Parameter, Relationship, Value};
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

/// None, or no command, if KGCL cannot express the change.
fn commands(change: &Change) -> Option<Vec<String>> {
    let writer = Writer { change, about: id(&change.about) };
    let Some(change_type) = change.change_type() else { return writer.of_retirement() };
    (writer.of_term(change_type))
        .or_else(|| writer.of_edges(change_type))
        .or_else(|| writer.of_annotation(change_type))
}

/// What a command does to an edge.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "lowercase")]
enum Verb {
    Create,
    Delete,
}

struct Writer<'a> {
    change: &'a Change,
    about: String,
}

impl Writer<'_> {
    fn all(&self, parameter: Parameter) -> &[Value] {
        self.change.arguments.of(parameter)
    }

    fn one(&self, parameter: Parameter) -> Option<&Value> {
        if let [only] = self.all(parameter) { Some(only) } else { None }
    }

    /// The predicate that puts the term under its parent.
    fn under(&self) -> &'static str {
        match self.change.role {
            Some(Role::Property) => "rdfs:subPropertyOf",
            _ => "rdfs:subClassOf",
        }
    }

    /// Creates or deletes an edge to each value of a parameter.
    fn edges(&self, verb: Verb, predicate: &str, parameter: Parameter) -> Option<Vec<String>> {
        let edge = |to| Some(format!("{verb} edge {} {predicate} {}", self.about, entity(to)?));
        self.all(parameter).iter().map(edge).collect()
    }

    fn relationship(&self, verb: Verb, value: &Value) -> Option<String> {
        let Relationship { property, filler } = value.relationship()?;
        Some(format!("{verb} edge {} {} {}", self.about, id(property), id(filler)))
    }

    /// A merge or an obsoletion is known by its effect, also in a user's own language.
    fn of_retirement(&self) -> Option<Vec<String>> {
        match self.change.effect? {
            Effect::Merges | Effect::Absorbs => Some(self.merge()),
            Effect::Obsoletes => Some(vec![self.obsolete()]),
            Effect::Revives => Some(vec![format!("unobsolete {}", self.about)]),
            _ => None,
        }
    }

    fn of_term(&self, change_type: ChangeType) -> Option<Vec<String>> {
        match self.change.effect? {
            Effect::Introduces => Some(self.create(change_type)),
            Effect::Removes => Some(vec![format!("delete {}", self.about)]),
            _ => self.of_retirement(),
        }
    }

    fn create(&self, change_type: ChangeType) -> Vec<String> {
        let about = &self.about;
        let mut commands = vec![match self.all(Parameter::Labels).first().and_then(tagged) {
            Some(label) => format!("create node {about} {label}"),
            None => format!("create {about}"),
        }];
        let definitions = self.all(Parameter::Definitions).iter().filter_map(quoted);
        commands.extend(definitions.map(|text| format!("add definition {text} to {about}")));
        // The parents of an individual are broader concepts, which KGCL does not have.
        if change_type != ChangeType::Add_Individual {
            let parents = self.edges(Verb::Create, self.under(), Parameter::Parents);
            commands.extend(parents.unwrap_or_default());
        }
        let axioms = self.all(Parameter::Axioms).iter();
        commands.extend(axioms.filter_map(|axiom| self.relationship(Verb::Create, axiom)));
        commands
    }

    fn obsolete(&self) -> String {
        match self.one(Parameter::Replacements).and_then(entity) {
            Some(other) => format!("obsolete {} with replacement {other}", self.about),
            None => format!("obsolete {}", self.about),
        }
    }

    /// KGCL has no merge, and this is the nearest to one.
    fn merge(&self) -> Vec<String> {
        let sources = self.change.sources.iter().map(|source| id(source));
        sources.map(|source| format!("obsolete {source} with replacement {}", self.about)).collect()
    }

    fn of_edges(&self, change_type: ChangeType) -> Option<Vec<String>> {
        use ChangeType::*;
        use Verb::{Create, Delete};
        let (about, under) = (&self.about, self.under());
        let relationship = |verb, parameter| self.relationship(verb, self.one(parameter)?);
        let members = |verb: Verb| {
            let edge = |member| Some(format!("{verb} edge {} {under} {about}", entity(member)?));
            self.all(Parameter::Members).iter().map(edge).collect()
        };
        let [old, new] = [Parameter::Old, Parameter::New].map(|end| entity(self.one(end)?));
        match (change_type, old.zip(new)) {
            (Add_Superclass | Add_Superproperty, _) => self.edges(Create, under, Parameter::Parent),
            (Delete_Superclass | Delete_Superproperty, _) => {
                self.edges(Delete, under, Parameter::Parent)
            }
            (Add_Type_To_Individual, _) => self.edges(Create, "rdf:type", Parameter::Type),
            (Delete_Type_From_Individual, _) => self.edges(Delete, "rdf:type", Parameter::Type),
            (Pull_Down_Class, Some((old, new))) => {
                Some(vec![format!("deepen {about} from {old} to {new}")])
            }
            (Pull_Up_Class, Some((old, new))) => {
                Some(vec![format!("shallow {about} from {old} to {new}")])
            }
            (Pull_Down_Class | Pull_Up_Class | Move_Class | Change_Superclasses, _)
            | (Pull_Down_Property | Pull_Up_Property | Move_Property | Change_Superproperties, _) =>
            {
                let deleted = self.edges(Delete, under, Parameter::Old)?;
                Some([deleted, self.edges(Create, under, Parameter::New)?].concat())
            }
            (Group_Classes | Group_Properties, _) => members(Create),
            (Ungroup_Classes | Ungroup_Properties, _) => members(Delete),
            (Add_Relationship, _) => Some(vec![relationship(Create, Parameter::Relationship)?]),
            (Delete_Relationship, _) => Some(vec![relationship(Delete, Parameter::Relationship)?]),
            (Change_Relationship, _) => Some(vec![
                relationship(Delete, Parameter::Old)?,
                relationship(Create, Parameter::New)?,
            ]),
            _ => None,
        }
    }

    fn of_annotation(&self, change_type: ChangeType) -> Option<Vec<String>> {
        use ChangeType::*;
        use Parameter::{Definition, New, Old, Subset, Synonym};
        let about = &self.about;
        let [text, tagged, entity] = [quoted, tagged, entity]
            .map(|write| move |parameter: Parameter| write(self.one(parameter)?));
        let create_synonym = |parameter| {
            Some(format!("create {}synonym {} for {about}", self.scope(), tagged(parameter)?))
        };
        let remove_synonym =
            |parameter| Some(format!("remove synonym {} for {about}", tagged(parameter)?));
        let command = match change_type {
            Change_Label => format!("rename {about} from {} to {}", tagged(Old)?, tagged(New)?),
            Add_Definition => format!("add definition {} to {about}", text(Definition)?),
            Delete_Definition => format!("remove definition for {about}"),
            Change_Definition => {
                format!("change definition of {about} from {} to {}", text(Old)?, text(New)?)
            }
            Add_Synonym => create_synonym(Synonym)?,
            Delete_Synonym => remove_synonym(Synonym)?,
            Change_Synonym => return Some(vec![remove_synonym(Old)?, create_synonym(New)?]),
            Add_Subset => format!("add {about} to subset {}", entity(Subset)?),
            Delete_Subset => format!("remove {about} from subset {}", entity(Subset)?),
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
        let predicate = self.one(Parameter::Predicate).and_then(Value::iri);
        scopes
            .into_iter()
            .find(|(property, _)| predicate == Some(property.iri()))
            .map_or("", |(_, scope)| scope)
    }
}
