//! Reads the types of change that a change ontology defines.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Effect, ParameterDefinition, Pattern, Severity, TypeDefinition, ValueKind, wording};
use crate::error::{Error, Problem, Result};
use crate::graph::{Graph, Id, Vocab, iri, ns};
use crate::model::lexicon::squeeze;

pub(super) fn read_types(graph: &Graph) -> Result<BTreeMap<String, Arc<TypeDefinition>>> {
    let (mut types, mut problems) = (BTreeMap::new(), Vec::new());
    for id in graph.subjects() {
        let definition = Definition { graph, id };
        if let Some(parameters) = definition.text("parameters") {
            match definition.change_type(&parameters) {
                Ok(change_type) => {
                    _ = types.insert(squeeze(&change_type.name), Arc::new(change_type))
                }
                Err(cause) => {
                    problems.push(Problem::new(format!("{}: {cause}", definition.name())))
                }
            }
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

/// What a change ontology says about one class.
struct Definition<'a> {
    graph: &'a Graph,
    id: Id,
}

impl Definition<'_> {
    fn name(&self) -> &str {
        iri::local_name(self.graph.terms().iri(self.id))
    }

    /// The text of a property, or the local name of its value.
    fn text(&self, property: &str) -> Option<String> {
        let terms = self.graph.terms();
        let value = self
            .graph
            .objects(self.id, terms.find_iri(&format!("{}{property}", ns::CHANGE))?)
            .next()?;
        Some(terms.literal(value).map_or_else(
            || iri::local_name(terms.iri(value)).to_owned(),
            |literal| literal.text.into(),
        ))
    }

    fn change_type(&self, parameters: &str) -> Result<TypeDefinition, String> {
        let parameters = parameters.split(',').map(parameter).collect::<Result<Vec<_>, _>>()?;
        let names = |property: &str| {
            let names: Vec<String> = self
                .text(property)
                .iter()
                .flat_map(|text| text.split(','))
                .map(|name| name.trim().into())
                .collect();
            match names.iter().find(|name| parameters.iter().all(|known| known.name != **name)) {
                Some(unknown) => {
                    Err(format!("{property} names `{unknown}`, which is not one of its parameters"))
                }
                None => Ok(names),
            }
        };
        let patterns = |property| {
            Pattern::parse_all(
                &self.text(property).unwrap_or_default(),
                &parameters,
                &self.graph.prefixes,
            )
        };
        let effect =
            self.text("effect").map(|name| serde_json::from_value(name.into())).transpose();
        let effect: Option<Effect> = effect.map_err(|error| format!("effect: {error}"))?;
        let (source, target) = (names("sourceParameter")?.pop(), names("targetParameter")?.pop());
        if effect.is_some_and(Effect::needs_both_ends) && (source.is_none() || target.is_none()) {
            return Err("its effect needs a sourceParameter and a targetParameter".to_owned());
        }
        let severity = self.text("defaultSeverity").and_then(|name| Severity::named(&name));
        let slots: Vec<String> =
            parameters.iter().map(|parameter| format!("{{{}}}", parameter.name)).collect();
        let wording = self
            .text("wording")
            .unwrap_or_else(|| format!("{}({})", self.name(), slots.join(", ")));
        if let Some(unknown) = wording::parameters(&wording)
            .find(|name| parameters.iter().all(|known| known.name != *name))
        {
            return Err(format!(
                "its wording names `{unknown}`, which is not one of its parameters"
            ));
        }
        let terms = self.graph.terms();
        let parent = self
            .graph
            .values(self.id, Vocab::SubClassOf)
            .map(|parent| iri::local_name(terms.iri(parent)));
        let parent = parent.min_by_key(|name| !name.ends_with("_Change"));
        Ok(TypeDefinition {
            iri: terms.iri(self.id).to_owned(),
            name: self.name().to_owned(),
            family: parent.unwrap_or("other").trim_end_matches("_Change").to_lowercase(),
            short_parameters: names("shortParameters")?,
            about: Some(names("aboutParameter")?)
                .filter(|names| !names.is_empty())
                .unwrap_or(vec![parameters[0].name.clone()]),
            adds: patterns("adds")?,
            deletes: patterns("deletes")?,
            inverse: self.text("inverse"),
            severity: severity
                .ok_or("defaultSeverity must be breaking, additive, editorial or cosmetic")?,
            source,
            target,
            effect,
            wording,
            parameters,
        })
    }
}

fn parameter(text: &str) -> Result<ParameterDefinition, String> {
    let (name, kind) = text.trim().split_once(':').unwrap_or((text.trim(), "resource"));
    let kind = match kind {
        "resource" => ValueKind::Resource,
        "text" => ValueKind::Text,
        "value" => ValueKind::Value,
        "expression" => ValueKind::Expression,
        _ => return Err(format!("`{kind}` is not resource, text, value or expression")),
    };
    match name.trim_end_matches('*') {
        bare if bare.is_empty()
            || !bare.chars().all(|next| next.is_alphanumeric() || next == '_') =>
        {
            Err(format!("`{name}` is not a name for a parameter"))
        }
        bare => Ok(ParameterDefinition { name: bare.to_owned(), many: name.ends_with('*'), kind }),
    }
}
