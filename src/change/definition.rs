//! What a change ontology says of one type of change.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::arguments::{Argument, Arguments};
use super::template::Pattern;
use super::value::Value;
use super::{Family, Severity};
use crate::graph::ns;
use crate::model::Role;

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

/// What a parameter takes.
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
    /// Whether it takes a set.
    pub(crate) many: bool,
    pub(crate) kind: ValueKind,
}

/// A type of change, built in or of a user's language. `core.ttl` explains each field.
#[derive(Debug)]
pub(crate) struct TypeDefinition {
    pub(crate) iri: String,
    pub(crate) name: String,
    pub(crate) family: String,
    /// The role that its terms must have, if its name says "Class" or "Property".
    pub(crate) role: Option<Role>,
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
    pub(crate) fn parameter(&self, name: &str) -> Option<&ParameterDefinition> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }

    /// Whether it is a built-in type for adding, deleting or replacing logical axioms.
    pub(crate) fn is_logical(&self) -> bool {
        use Family::{Axiom, Hierarchy, Kind, Signature};
        let is_classification = || self.name.contains("_Type_") || self.name.contains("Reclassify");
        self.iri.starts_with(ns::CHANGE)
            && match self.family.parse() {
                Ok(Hierarchy | Signature | Axiom) => true,
                Ok(Kind) => is_classification(),
                _ => false,
            }
    }

    /// Puts named values in the order of the parameters.
    pub(crate) fn arguments(&self, mut given: Vec<(Cow<'static, str>, Vec<Value>)>) -> Arguments {
        let ordered = self.parameters.iter().filter_map(|parameter| {
            let index = given.iter().position(|(name, _)| *name == parameter.name)?;
            let (name, values) = given.swap_remove(index);
            (!values.is_empty()).then_some(Argument { name, many: parameter.many, values })
        });
        Arguments(ordered.collect())
    }

    /// How a log writes it, with the names of the parameters.
    pub(crate) fn signature(&self) -> String {
        let written = |ParameterDefinition { name, many, .. }: &ParameterDefinition| {
            if *many { format!("{{{name}}}") } else { name.clone() }
        };
        let parameters: Vec<String> = self.parameters.iter().map(written).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }
}
