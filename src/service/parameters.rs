//! The parameters of requests. Each is a flag of the CLI and a query parameter of the API, under
//! one name.
//!
//! A comment on a field is its help, and its description in the OpenAPI document. The document
//! keeps line breaks, so a long one is written as a `#[doc]` string that continues.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use super::message::{Message, Parameters, QueryGroup};
use crate::change::Severity;
use crate::error::{Error, Result};
use crate::model::lexicon;
use crate::provenance::{ChangeQuery, Scope};
use crate::report::Format;
use crate::report::terminal::Pen;

/// How many lines of each kind a text report has, unless more are asked for.
const TEXT_LIMIT: usize = 100;

/// How many terms a search or a ranking lists, unless more are asked for.
const TERM_LIMIT: usize = 20;

/// In every request, a limit of 0 means that there is no limit.
fn limit_or(limit: Option<usize>, default: usize) -> usize {
    match limit {
        None => default,
        Some(0) => usize::MAX,
        Some(limit) => limit,
    }
}

/// On the command line, JSON has all rows unless a limit is given.
pub(super) fn no_limit_in_json(limit: &mut Option<usize>, options: &OutputOptions) {
    if options.format() == Format::Json {
        limit.get_or_insert(0);
    }
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct OutputOptions {
    /// How to write the answer
    #[arg(long, default_value = "text")]
    #[param(inline)]
    pub(crate) format: Option<Format>,
    /// The languages for labels, the most wanted first, such as de,en
    #[arg(long, value_name = "TAGS")]
    pub(crate) lang: Option<String>,
    /// Whether text has the colours of a terminal
    #[arg(skip)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) color: bool,
}

impl QueryGroup for OutputOptions {}

impl OutputOptions {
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
pub(crate) struct VersionRange {
    /// The version to start from: its label, a tag, a commit or a date. The default is the first
    #[arg(long, value_name = "VERSION")]
    pub(crate) from: Option<String>,
    /// The version to stop at, likewise. The default is the latest
    #[arg(long, value_name = "VERSION")]
    pub(crate) to: Option<String>,
}

impl QueryGroup for VersionRange {}

#[derive(Clone, Debug, Args, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct TermName {
    /// The term: an IRI, a CURIE, a local name or a label, from any version
    pub(crate) resource: String,
}

impl QueryGroup for TermName {}

impl TermName {
    pub(crate) fn new(resource: &str) -> Self {
        Self { resource: resource.to_owned() }
    }
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct PathStart {
    /// The term: an IRI, a CURIE, a local name or a label, from any version
    #[arg(required_unless_present = "change")]
    pub(crate) resource: Option<String>,
    /// Start from this change instead: its id, the start of that, or its label in the log
    #[arg(long, value_name = "ID", conflicts_with = "resource")]
    pub(crate) change: Option<String>,
    #[doc = "Which changes count as a term's: those about it, or also those that mention it in \
             any argument"]
    #[arg(long, default_value = "about", value_parser = scope_parser())]
    #[param(inline)]
    pub(crate) scope: Scope,
    /// Tell instead since when, and why, it follows that the term is under this class
    #[arg(long, value_name = "PARENT", conflicts_with_all = ["change", "scope"])]
    pub(crate) under: Option<String>,
}

impl QueryGroup for PathStart {}

fn scope_parser() -> impl TypedValueParser<Value = Scope> {
    PossibleValuesParser::new(["about", "mentions"]).try_map(|name| name.parse::<Scope>())
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct WithTriples {
    /// Give the triples that each change adds and deletes
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) triples: bool,
}

impl QueryGroup for WithTriples {}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct WithInferred {
    /// Add the parents that follow and are not stated, each with the change that made it follow
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) inferred: bool,
}

impl QueryGroup for WithInferred {}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Folding {
    /// In the text or the picture of a long path, show the editorial changes too
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) unfold: bool,
}

impl QueryGroup for Folding {}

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
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) triples: bool,
    /// Show the parents that classes gained and lost by inference, under the edits that caused that
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) inferred: bool,
    /// The most to show of each kind in text, or to give in a page of the API; 0 for all
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<usize>,
}

impl QueryGroup for Selection {}

/// A form sends an empty value for a field that was left blank.
pub(super) fn without_blanks(values: &[String]) -> Vec<String> {
    values.iter().filter(|value| !value.is_empty()).cloned().collect()
}

fn split_at_commas(values: &[String]) -> Vec<String> {
    let items = values.iter().flat_map(|value| value.split(',')).map(str::trim);
    items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
}

impl Selection {
    pub(crate) fn query(&self) -> Result<ChangeQuery> {
        let severity = |name: &String| {
            Severity::named(name).ok_or_else(|| {
                Error::input(format!("`{name}` is not breaking, additive, editorial or cosmetic"))
            })
        };
        Ok(ChangeQuery {
            types: split_at_commas(&self.types),
            severities: split_at_commas(&self.severity)
                .iter()
                .map(severity)
                .collect::<Result<_>>()?,
            namespaces: without_blanks(&self.namespace),
            resources: without_blanks(&self.resource),
            modules: split_at_commas(&self.module),
            ..ChangeQuery::default()
        })
    }

    /// Whether it leaves no change out.
    pub(super) fn is_everything(&self) -> bool {
        [&self.types, &self.severity, &self.namespace, &self.resource, &self.module]
            .iter()
            .all(|values| values.iter().all(String::is_empty))
    }

    /// The limit, with `default` if none is given.
    pub(super) fn limit_or(&self, default: usize) -> usize {
        limit_or(self.limit, default)
    }

    pub(super) fn text_limit(&self) -> usize {
        self.limit_or(TEXT_LIMIT)
    }
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct StepOptions {
    /// Only changes by this author or co-author, given by any part of the name
    #[arg(long, value_name = "NAME")]
    pub(crate) author: Vec<String>,
    /// Give the net effect of the steps, as one
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) net: bool,
    /// Where to go on from: the `next` of the page before
    #[arg(long)]
    pub(crate) cursor: Option<String>,
}

impl QueryGroup for StepOptions {}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct AtVersion {
    /// The version. The default is the latest
    #[arg(long)]
    pub(crate) version: Option<String>,
}

impl QueryGroup for AtVersion {}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct TermLimit {
    /// How many terms to list; 0 for all. The default is 20
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<usize>,
}

impl QueryGroup for TermLimit {}

impl TermLimit {
    pub(crate) fn count(&self) -> usize {
        limit_or(self.limit, TERM_LIMIT)
    }
}

#[derive(Clone, Debug, Args, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct SearchText {
    /// Words of a name, label or synonym, in any language and from any version
    #[arg(value_name = "TEXT")]
    pub(crate) q: String,
}

impl QueryGroup for SearchText {}

#[derive(Clone, Debug, Default, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct FeedTopic {
    /// A term, to follow its changes and not the history's versions
    pub(crate) resource: Option<String>,
}

impl QueryGroup for FeedTopic {}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct MigrateOptions {
    /// Write the SPARQL Update that makes the same replacements
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) sparql: bool,
}

impl QueryGroup for MigrateOptions {}

/// It goes in the path, as `{id}`.
#[derive(Args)]
pub(crate) struct ChangeId {
    /// The change's id, the start of that, or its label in the log
    #[arg(value_name = "ID")]
    pub(crate) change: String,
}

impl Parameters for ChangeId {
    fn read(message: &mut Message) -> Result<Self> {
        Ok(Self { change: message.take_segment("id") })
    }

    fn write(&self, message: &mut Message) {
        message.segments.insert("id".to_owned(), self.change.clone());
    }
}

/// It goes in the path, as `{label}`.
#[derive(Args)]
pub(crate) struct VersionLabel {
    /// The version that the step led to
    pub(crate) version: String,
}

impl Parameters for VersionLabel {
    fn read(message: &mut Message) -> Result<Self> {
        Ok(Self { version: message.take_segment("label") })
    }

    fn write(&self, message: &mut Message) {
        message.segments.insert("label".to_owned(), self.version.clone());
    }
}
