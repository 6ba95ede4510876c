//! A language of changes, loaded from a change ontology.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::{Argument, Arguments, Pattern, Severity, Value, wording};
use crate::error::{Error, Problem, Result};
use crate::formats::{self, Document, Source};
use crate::graph::{Graph, Id, Word, iri, ns};
use crate::limits::Limits;
use crate::model::lexicon::squeeze;

/// The change ontology, in Turtle.
pub(crate) const ONTOLOGY: &str =
    concat!(include_str!("../../change-ontology/core.ttl"), "\n", include_str!("../../change-ontology/types.ttl"));

/// What a type of change does to the existence and identity of terms. `core.ttl` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Effect {
    Introduces,
    Removes,
    Renames,
    Merges,
    Absorbs,
    Splits,
    Spawns,
    Moves,
    Obsoletes,
    Redirects,
    Revives,
}

impl Effect {
    /// Whether a change makes no sense without both its sources and its targets.
    pub(crate) fn needs_both_ends(self) -> bool {
        !matches!(self, Self::Introduces | Self::Removes | Self::Obsoletes | Self::Revives)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Resource,
    Text,
    /// Text or a resource.
    Value,
    Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) many: bool,
    pub(crate) kind: ValueKind,
}

#[derive(Debug)]
pub(crate) struct ChangeType {
    pub(crate) iri: String,
    pub(crate) name: String,
    pub(crate) family: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) short_parameters: Vec<String>,
    pub(crate) about: Vec<String>,
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) effect: Option<Effect>,
    pub(crate) adds: Vec<Pattern>,
    pub(crate) deletes: Vec<Pattern>,
    pub(crate) inverse: Option<String>,
    pub(crate) severity: Severity,
    pub(crate) wording: String,
}

impl ChangeType {
    /// Puts named values in the order of the parameters.
    pub(crate) fn arguments(&self, mut given: Vec<(Cow<'static, str>, Vec<Value>)>) -> Arguments {
        let ordered = self.parameters.iter().filter_map(|parameter| {
            let (name, values) = given.swap_remove(given.iter().position(|(name, _)| *name == parameter.name)?);
            (!values.is_empty()).then_some(Argument { name, many: parameter.many, values })
        });
        Arguments(ordered.collect())
    }

    /// How a log writes it, with the names of the parameters.
    pub(crate) fn signature(&self) -> String {
        let names = self.parameters.iter().map(|p| if p.many { format!("{{{}}}", p.name) } else { p.name.clone() });
        format!("{}({})", self.name, names.collect::<Vec<_>>().join(", "))
    }
}

/// The types of change that logs may use.
#[derive(Clone, Debug)]
pub struct Language {
    /// By name, without case or punctuation.
    types: Arc<BTreeMap<String, Arc<ChangeType>>>,
    /// The change ontology that added to the built-in one.
    pub(crate) source: Option<Arc<Source>>,
}

static BUILT_IN: LazyLock<Language> = LazyLock::new(|| {
    // A test loads the same text and fails on any error, so this is never empty.
    let loaded = formats::read_text(ONTOLOGY.to_owned(), &Limits::default()).and_then(|(graph, _)| read_types(&graph));
    Language { types: Arc::new(loaded.unwrap_or_default()), source: None }
});

impl Default for Language {
    fn default() -> Self {
        Self::built_in().clone()
    }
}

impl Language {
    pub(crate) fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// The built-in types together with those of another change ontology, which win where names clash.
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        let document = Document::read(source.clone(), limits)?;
        let mut types = BTreeMap::clone(&BUILT_IN.types);
        types.extend(read_types(&document.graph).map_err(|error| error.in_file(&document.name))?);
        Ok(Self { types: Arc::new(types), source: Some(Arc::new(source)) })
    }

    /// The type with this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<&Arc<ChangeType>> {
        self.types.get(&squeeze(name))
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Arc<ChangeType>> {
        self.types.values()
    }

    /// The names of all its types.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.types().map(|change_type| change_type.name.as_str())
    }

    /// The name of the type that undoes the named one.
    pub fn inverse(&self, type_name: &str) -> Option<&str> {
        self.find(type_name)?.inverse.as_deref()
    }

    /// Says that there is no such type, and names the nearest.
    pub(crate) fn unknown(&self, name: &str) -> String {
        let likeness = |known: &str| strsim::normalized_damerau_levenshtein(known, &squeeze(name));
        let nearest = self.types.iter().max_by(|a, b| likeness(a.0).total_cmp(&likeness(b.0)));
        match nearest.filter(|(known, _)| likeness(known) > 0.6) {
            Some((_, nearest)) => format!("`{name}` is not a type of change; did you mean {}?", nearest.name),
            None => format!("`{name}` is not a type of change; `ontotrace types` lists them"),
        }
    }
}

fn read_types(graph: &Graph) -> Result<BTreeMap<String, Arc<ChangeType>>> {
    let (mut types, mut problems) = (BTreeMap::new(), Vec::new());
    for id in graph.subjects() {
        let definition = Definition { graph, id };
        if let Some(parameters) = definition.text("parameters") {
            match definition.change_type(&parameters) {
                Ok(change_type) => _ = types.insert(squeeze(&change_type.name), Arc::new(change_type)),
                Err(cause) => problems.push(Problem::new(format!("{}: {cause}", definition.name()))),
            }
        }
    }
    if types.is_empty() && problems.is_empty() {
        problems
            .push(Problem::new(format!("no class has <{}parameters>, so it defines no type of change", ns::CHANGE)));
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
        let value = self.graph.objects(self.id, terms.find_iri(&format!("{}{property}", ns::CHANGE))?).next()?;
        Some(
            terms
                .literal(value)
                .map_or_else(|| iri::local_name(terms.iri(value)).to_owned(), |literal| literal.text.into()),
        )
    }

    fn change_type(&self, parameters: &str) -> Result<ChangeType, String> {
        let parameters = parameters.split(',').map(parameter).collect::<Result<Vec<_>, _>>()?;
        let names = |property: &str| {
            let names: Vec<String> =
                self.text(property).iter().flat_map(|text| text.split(',')).map(|name| name.trim().into()).collect();
            match names.iter().find(|name| parameters.iter().all(|known| known.name != **name)) {
                Some(unknown) => Err(format!("{property} names `{unknown}`, which is not one of its parameters")),
                None => Ok(names),
            }
        };
        let patterns =
            |property| Pattern::parse_all(&self.text(property).unwrap_or_default(), &parameters, &self.graph.prefixes);
        let effect = self.text("effect").map(|name| serde_json::from_value(name.into())).transpose();
        let effect: Option<Effect> = effect.map_err(|error| format!("effect: {error}"))?;
        let (source, target) = (names("sourceParameter")?.pop(), names("targetParameter")?.pop());
        if effect.is_some_and(Effect::needs_both_ends) && (source.is_none() || target.is_none()) {
            return Err("its effect needs a sourceParameter and a targetParameter".to_owned());
        }
        let severity = self.text("defaultSeverity").and_then(|name| Severity::named(&name));
        let slots: Vec<String> = parameters.iter().map(|parameter| format!("{{{}}}", parameter.name)).collect();
        let wording = self.text("wording").unwrap_or_else(|| format!("{}({})", self.name(), slots.join(", ")));
        if let Some(unknown) =
            wording::parameters(&wording).find(|name| parameters.iter().all(|known| known.name != *name))
        {
            return Err(format!("its wording names `{unknown}`, which is not one of its parameters"));
        }
        let terms = self.graph.terms();
        let parent = self.graph.values(self.id, Word::SubClassOf).map(|parent| iri::local_name(terms.iri(parent)));
        let parent = parent.min_by_key(|name| !name.ends_with("_Change"));
        Ok(ChangeType {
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
            severity: severity.ok_or("defaultSeverity must be breaking, additive, editorial or cosmetic")?,
            source,
            target,
            effect,
            wording,
            parameters,
        })
    }
}

fn parameter(text: &str) -> Result<Parameter, String> {
    let (name, kind) = text.trim().split_once(':').unwrap_or((text.trim(), "resource"));
    let kind = match kind {
        "resource" => ValueKind::Resource,
        "text" => ValueKind::Text,
        "value" => ValueKind::Value,
        "expression" => ValueKind::Expression,
        _ => return Err(format!("`{kind}` is not resource, text, value or expression")),
    };
    match name.trim_end_matches('*') {
        bare if bare.is_empty() || !bare.chars().all(|next| next.is_alphanumeric() || next == '_') => {
            Err(format!("`{name}` is not a name for a parameter"))
        }
        bare => Ok(Parameter { name: bare.to_owned(), many: name.ends_with('*'), kind }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_ontology_loads_and_each_inverse_leads_back() {
        let (graph, warnings) = formats::read_text(ONTOLOGY.to_owned(), &Limits::default()).unwrap();
        assert_eq!(warnings, []);
        assert!(read_types(&graph).unwrap().len() > 100);
        let language = Language::built_in();
        for name in language.type_names() {
            assert_eq!(language.inverse(name).and_then(|inverse| language.inverse(inverse)), Some(name));
        }
    }
}
