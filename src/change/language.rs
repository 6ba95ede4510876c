//! A language of changes, loaded from a change ontology.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::definition::read_types;
use super::{Argument, Arguments, Pattern, Severity, Value};
use crate::error::Result;
use crate::formats::{self, Document, Source};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::lexicon::squeeze;

/// The change ontology, in Turtle.
pub(crate) const ONTOLOGY: &str = concat!(
    include_str!("../../change-ontology/core.ttl"),
    "\n",
    include_str!("../../change-ontology/types.ttl")
);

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
pub(crate) struct ParameterDefinition {
    pub(crate) name: String,
    pub(crate) many: bool,
    pub(crate) kind: ValueKind,
}

#[derive(Debug)]
pub(crate) struct TypeDefinition {
    pub(crate) iri: String,
    pub(crate) name: String,
    pub(crate) family: String,
    pub(crate) parameters: Vec<ParameterDefinition>,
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

impl TypeDefinition {
    /// Puts named values in the order of the parameters.
    pub(crate) fn arguments(&self, mut given: Vec<(Cow<'static, str>, Vec<Value>)>) -> Arguments {
        let ordered = self.parameters.iter().filter_map(|parameter| {
            let (name, values) =
                given.swap_remove(given.iter().position(|(name, _)| *name == parameter.name)?);
            (!values.is_empty()).then_some(Argument { name, many: parameter.many, values })
        });
        Arguments(ordered.collect())
    }

    /// How a log writes it, with the names of the parameters.
    pub(crate) fn signature(&self) -> String {
        let names = self
            .parameters
            .iter()
            .map(|p| if p.many { format!("{{{}}}", p.name) } else { p.name.clone() });
        format!("{}({})", self.name, names.collect::<Vec<_>>().join(", "))
    }
}

/// The types of change that logs may use.
#[derive(Clone, Debug)]
pub struct Language {
    /// By name, without case or punctuation.
    types: Arc<BTreeMap<String, Arc<TypeDefinition>>>,
    /// The change ontology that added to the built-in one.
    pub(crate) source: Option<Arc<Source>>,
}

// A test reads the same text and fails on any error, so neither of these is ever empty.
static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
    let read = formats::read_text(ONTOLOGY.to_owned(), &Limits::default());
    Arc::new(Model::new(read.map_or_else(|_| Graph::empty(), |(graph, _)| graph)))
});
static BUILT_IN: LazyLock<Language> = LazyLock::new(|| Language {
    types: Arc::new(read_types(&MODEL.graph).unwrap_or_default()),
    source: None,
});

/// The change ontology, read.
pub(crate) fn ontology() -> &'static Arc<Model> {
    &MODEL
}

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
    pub(crate) fn find(&self, name: &str) -> Option<&Arc<TypeDefinition>> {
        self.types.get(&squeeze(name))
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Arc<TypeDefinition>> {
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
            Some((_, nearest)) => {
                format!("`{name}` is not a type of change; did you mean {}?", nearest.name)
            }
            None => format!("`{name}` is not a type of change; `ontotrace types` lists them"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_ontology_loads_and_each_inverse_leads_back() {
        let (graph, warnings) =
            formats::read_text(ONTOLOGY.to_owned(), &Limits::default()).unwrap();
        assert_eq!(warnings, []);
        assert!(read_types(&graph).unwrap().len() > 100);
        let language = Language::built_in();
        for name in language.type_names() {
            assert_eq!(
                language.inverse(name).and_then(|inverse| language.inverse(inverse)),
                Some(name)
            );
        }
    }
}
