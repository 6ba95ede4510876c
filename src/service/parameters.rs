//! The parameters of requests. Each is a flag of the CLI and a query parameter of the API, under one name.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::change::Severity;
use crate::error::{Error, Result};
use crate::model::lexicon;
use crate::provenance::{ChangeQuery, Scope, Window};
use crate::report::Format;
use crate::report::terminal::Pen;

/// How many lines of each kind a text report has, unless more are asked for.
const TEXT_LIMIT: usize = 100;

/// Everywhere, a limit of 0 is none.
fn limit_or(limit: Option<usize>, usual: usize) -> usize {
    limit.map_or(usual, |limit| if limit == 0 { usize::MAX } else { limit })
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Look {
    /// How to write the answer
    #[arg(long, default_value = "text")]
    #[param(inline)]
    pub(crate) format: Option<Format>,
    /// The languages for labels, the most wanted first, such as de,en
    #[arg(long, value_name = "TAGS")]
    pub(crate) lang: Option<String>,
    /// Whether text has the colours of a terminal
    #[arg(skip)]
    pub(crate) color: bool,
}

impl Look {
    pub(crate) fn format(&self) -> Format {
        self.format.unwrap_or(Format::Json)
    }

    pub(crate) fn languages(&self) -> Vec<String> {
        lexicon::languages(self.lang.as_deref().unwrap_or_default())
    }

    pub(crate) fn pen(&self) -> Pen {
        Pen { color: self.color }
    }
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Between {
    /// The version to start from. The default is the first
    #[arg(long, value_name = "VERSION")]
    pub(crate) from: Option<String>,
    /// The version to stop at. The default is the latest
    #[arg(long, value_name = "VERSION")]
    pub(crate) to: Option<String>,
}

impl Between {
    pub(crate) fn window(&self, look: &Look) -> Window {
        Window { from: self.from.clone(), to: self.to.clone(), languages: look.languages() }
    }
}

#[derive(Clone, Debug, Args, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Subject {
    /// The term: an IRI, a CURIE, a local name or a label, from any version
    pub(crate) resource: String,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Start {
    /// The term: an IRI, a CURIE, a local name or a label, from any version
    #[arg(required_unless_present = "change")]
    pub(crate) resource: Option<String>,
    /// Start from this change instead: its id, the start of that, or its label in the log
    #[arg(long, value_name = "ID", conflicts_with = "resource")]
    pub(crate) change: Option<String>,
    /// Which changes count as a term's: those about it, or also those that mention it in any argument
    #[arg(long, default_value = "about", value_parser = PossibleValuesParser::new(["about", "mentions"]).try_map(|name| name.parse::<Scope>()))]
    #[param(inline)]
    pub(crate) scope: Scope,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Triples {
    /// Give the triples that each change adds and deletes
    #[arg(long)]
    pub(crate) triples: bool,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Folding {
    /// In a picture of a long path, show the editorial changes too
    #[arg(long)]
    pub(crate) unfold: bool,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Selection {
    /// Only these types of change, or kinds such as Rename, or families such as hierarchy
    #[arg(long = "type", value_name = "TYPE")]
    #[serde(rename = "type")]
    pub(crate) types: Vec<String>,
    /// Only these severities: breaking, additive, editorial, cosmetic
    #[arg(long)]
    pub(crate) severity: Vec<String>,
    /// Only changes to terms in this namespace, given as an IRI or a prefix
    #[arg(long)]
    pub(crate) namespace: Vec<String>,
    /// Only changes about this term
    #[arg(long)]
    pub(crate) resource: Vec<String>,
    /// Only changes in this module, given as its IRI or its last part
    #[arg(long)]
    pub(crate) module: Vec<String>,
    /// Give the triples that each change adds and deletes
    #[arg(long)]
    pub(crate) triples: bool,
    /// The most to show of each kind in text, or to give in a page of the API; 0 for all
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<usize>,
}

impl Selection {
    pub(crate) fn query(&self) -> Result<ChangeQuery> {
        let given = |values: &[String]| {
            values.iter().filter(|value| !value.is_empty()).cloned().collect::<Vec<_>>()
        };
        let listed = |values: &[String]| {
            given(
                &values
                    .iter()
                    .flat_map(|value| value.split(','))
                    .map(|value| value.trim().to_owned())
                    .collect::<Vec<_>>(),
            )
        };
        let severity = |name: &String| {
            Severity::named(name).ok_or_else(|| {
                Error::input(format!("`{name}` is not breaking, additive, editorial or cosmetic"))
            })
        };
        Ok(ChangeQuery {
            types: listed(&self.types),
            severities: listed(&self.severity).iter().map(severity).collect::<Result<_>>()?,
            namespaces: given(&self.namespace),
            resources: given(&self.resource),
            modules: listed(&self.module),
            ..ChangeQuery::default()
        })
    }

    /// Whether it leaves no change out.
    pub(super) fn is_everything(&self) -> bool {
        [&self.types, &self.severity, &self.namespace, &self.resource, &self.module]
            .iter()
            .all(|values| values.iter().all(String::is_empty))
    }

    /// The limit, with `usual` if none is given.
    pub(super) fn limit_or(&self, usual: usize) -> usize {
        limit_or(self.limit, usual)
    }

    pub(super) fn text_limit(&self) -> usize {
        self.limit_or(TEXT_LIMIT)
    }
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Steps {
    /// Give the net effect of the steps, as one
    #[arg(long)]
    pub(crate) net: bool,
    /// Where to go on from: the `next` of the page before
    #[arg(long)]
    pub(crate) cursor: Option<String>,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct At {
    /// The version. The default is the latest
    #[arg(long)]
    pub(crate) version: Option<String>,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Top {
    /// How many terms to list; 0 for all. The default is 20
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<usize>,
}

impl Top {
    pub(crate) fn count(&self) -> usize {
        limit_or(self.limit, 20)
    }
}

#[derive(Clone, Debug, Args, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Words {
    /// Words of a name, label or synonym, in any language and from any version
    #[arg(value_name = "TEXT")]
    pub(crate) q: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Topic {
    /// A term, to follow its changes and not the history's versions
    pub(crate) resource: Option<String>,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Rewrite {
    /// Write the SPARQL Update that makes the same replacements
    #[arg(long)]
    pub(crate) sparql: bool,
}
