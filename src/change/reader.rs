//! Reads the types of change that a change ontology defines.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::definition::{Effect, ParameterDefinition, TypeDefinition, ValueKind};
use super::template::Pattern;
use super::{Severity, wording};
use crate::error::{Error, Problem, Result};
use crate::graph::{Graph, Id, Vocab, iri, ns};
use crate::model::Role;
use crate::model::lexicon::squeeze;

/// The types, by their names without case or punctuation.
pub(super) fn read_types(graph: &Graph) -> Result<BTreeMap<String, Arc<TypeDefinition>>> {
    let (mut types, mut problems) = (BTreeMap::new(), Vec::new());
    for id in graph.subjects() {
        let class = Class { graph, id };
        let Some(parameters) = class.text("parameters") else { continue };
        match class.definition(&parameters) {
            Ok(definition) => _ = types.insert(squeeze(&definition.name), Arc::new(definition)),
            Err(cause) => problems.push(Problem::new(format!("{}: {cause}", class.name()))),
        }
    }
    if types.is_empty() && problems.is_empty() {
        problems.push(Problem::new(format!(
            "no class has <{}parameters>, so it defines no type of change",
            ns::CHANGE
        )));
    }
    if problems.is_empty() { Ok(types) } else { Err(Error::Input(problems)) }
}

/// One class of a change ontology.
struct Class<'a> {
    graph: &'a Graph,
    id: Id,
}

impl Class<'_> {
    fn name(&self) -> &str {
        iri::local_name(self.graph.terms().iri(self.id))
    }

    /// The text of a property, or the local name of its value.
    fn text(&self, property: &str) -> Option<String> {
        let terms = self.graph.terms();
        let property = terms.find_iri(&format!("{}{property}", ns::CHANGE))?;
        let value = self.graph.objects(self.id, property).next()?;
        Some(match terms.literal(value) {
            Some(literal) => literal.text.into(),
            None => iri::local_name(terms.iri(value)).to_owned(),
        })
    }

    /// The names that a property lists, each of which must be among `known`.
    fn parameter_names(&self, property: &str, known: &[&str]) -> Result<Vec<String>, String> {
        let Some(list) = self.text(property) else { return Ok(Vec::new()) };
        let names: Vec<String> = list.split(',').map(|name| name.trim().into()).collect();
        match names.iter().find(|name| !known.contains(&name.as_str())) {
            Some(unknown) => {
                Err(format!("{property} names `{unknown}`, which is not one of its parameters"))
            }
            None => Ok(names),
        }
    }

    fn wording(&self, parameters: &[&str]) -> Result<String, String> {
        let wording = self.text("wording").unwrap_or_else(|| {
            let slots: Vec<String> = parameters.iter().map(|name| format!("{{{name}}}")).collect();
            format!("{}({})", self.name(), slots.join(", "))
        });
        let unknown = wording::parameters(&wording).find(|name| !parameters.contains(name));
        match unknown {
            Some(unknown) => {
                Err(format!("its wording names `{unknown}`, which is not one of its parameters"))
            }
            None => Ok(wording),
        }
    }

    /// `hierarchy` for a class under `Hierarchy_Change`.
    fn family(&self) -> String {
        let parents = self.graph.values(self.id, Vocab::SubClassOf);
        let names = parents.map(|parent| iri::local_name(self.graph.terms().iri(parent)));
        let family = names.min_by_key(|name| !name.ends_with("_Change"));
        family.unwrap_or("other").trim_end_matches("_Change").to_lowercase()
    }

    /// A change ontology has no property for this, so a type's name is all there is to go by.
    fn role(&self) -> Option<Role> {
        self.name().rsplit('_').find_map(|word| match word {
            "Class" | "Classes" => Some(Role::Class),
            "Property" | "Properties" => Some(Role::Property),
            _ => None,
        })
    }

    fn definition(&self, parameters: &str) -> Result<TypeDefinition, String> {
        let parameters = parameters.split(',').map(parameter).collect::<Result<Vec<_>, _>>()?;
        let known: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name).collect();
        let names = |property| self.parameter_names(property, &known);
        let patterns = |property| {
            let text = self.text(property).unwrap_or_default();
            Pattern::parse_all(&text, &known, &self.graph.prefixes)
        };
        let effect = self.text("effect").map(|name| serde_json::from_value(name.into()));
        let effect: Option<Effect> =
            effect.transpose().map_err(|error| format!("effect: {error}"))?;
        let (source, target) = (names("sourceParameter")?.pop(), names("targetParameter")?.pop());
        if effect.is_some_and(Effect::needs_both_ends) && (source.is_none() || target.is_none()) {
            return Err("its effect needs a sourceParameter and a targetParameter".to_owned());
        }
        let wording = self.wording(&known)?;
        let short_parameters = names("shortParameters")?;
        let mut about = names("aboutParameter")?;
        if about.is_empty() {
            about.push(known[0].to_owned());
        }
        let severity = self.text("defaultSeverity").and_then(|name| Severity::named(&name));
        Ok(TypeDefinition {
            iri: self.graph.terms().iri(self.id).to_owned(),
            name: self.name().to_owned(),
            family: self.family(),
            role: self.role(),
            adds: patterns("adds")?,
            deletes: patterns("deletes")?,
            inverse: self.text("inverse"),
            severity: severity
                .ok_or("defaultSeverity must be breaking, additive, editorial or cosmetic")?,
            short_parameters,
            about,
            source,
            target,
            effect,
            wording,
            parameters,
        })
    }
}

/// Reads one parameter, such as `labels*:text`.
fn parameter(text: &str) -> Result<ParameterDefinition, String> {
    let (name, kind) = text.trim().split_once(':').unwrap_or((text.trim(), "resource"));
    let kind = match kind {
        "resource" => ValueKind::Resource,
        "text" => ValueKind::Text,
        "value" => ValueKind::Value,
        "expression" => ValueKind::Expression,
        _ => return Err(format!("`{kind}` is not resource, text, value or expression")),
    };
    let bare = name.trim_end_matches('*');
    if bare.is_empty() || !bare.chars().all(|next| next.is_alphanumeric() || next == '_') {
        return Err(format!("`{name}` is not a name for a parameter"));
    }
    Ok(ParameterDefinition { name: bare.to_owned(), many: name.ends_with('*'), kind })
}
