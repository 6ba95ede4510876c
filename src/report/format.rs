//! The ways to write an answer.

use serde::{Deserialize, Serialize};
use strum::{EnumString, IntoStaticStr};
use utoipa::ToSchema;

use crate::error::Error;
use crate::formats::ExportFormat;

/// A way to write an answer. Each command has some of them.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, EnumString, IntoStaticStr,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub(crate) enum Format {
    Text,
    Json,
    Markdown,
    Html,
    Csv,
    Tsv,
    Xml,
    Kgcl,
    RdfPatch,
    Log,
    Sssom,
    Junit,
    Github,
    Svg,
    Dot,
    Mermaid,
    Atom,
    Turtle,
    Ntriples,
    Rdfxml,
    Jsonld,
    Nquads,
    Cypher,
    Neo4j,
    Gbs,
}

impl Format {
    pub(crate) const PLAIN: &[Self] = &[Self::Text, Self::Json];
    pub(crate) const TABLES: &[Self] = &[Self::Text, Self::Json, Self::Csv];
    pub(crate) const PATHS: &[Self] =
        &[Self::Text, Self::Json, Self::Svg, Self::Dot, Self::Mermaid];
    pub(crate) const LINKED: &[Self] =
        &[Self::Text, Self::Json, Self::Turtle, Self::Jsonld, Self::Ntriples, Self::Rdfxml];
    pub(crate) const TYPES: &[Self] = &[
        Self::Text,
        Self::Json,
        Self::Markdown,
        Self::Turtle,
        Self::Jsonld,
        Self::Ntriples,
        Self::Rdfxml,
    ];
    pub(crate) const EXPORTS: &[Self] = &[
        Self::Turtle,
        Self::Ntriples,
        Self::Rdfxml,
        Self::Jsonld,
        Self::Json,
        Self::Nquads,
        Self::Sssom,
        Self::Cypher,
        Self::Neo4j,
        Self::Gbs,
    ];

    pub(crate) fn rdf_syntax(self) -> Option<ExportFormat> {
        match self {
            Self::Turtle => Some(ExportFormat::Turtle),
            Self::Ntriples => Some(ExportFormat::Ntriples),
            Self::Rdfxml => Some(ExportFormat::Rdfxml),
            Self::Jsonld => Some(ExportFormat::Jsonld),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Markdown => "text/markdown; charset=utf-8",
            Self::Html => "text/html; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Tsv | Self::Sssom => "text/tab-separated-values; charset=utf-8",
            Self::Xml | Self::Junit | Self::Gbs => "application/xml",
            Self::RdfPatch => "application/rdf-patch",
            Self::Svg => "image/svg+xml",
            Self::Atom => "application/atom+xml",
            Self::Turtle => "text/turtle; charset=utf-8",
            Self::Ntriples => "application/n-triples",
            Self::Rdfxml => "application/rdf+xml",
            Self::Jsonld => "application/ld+json",
            Self::Nquads => "application/n-quads",
            Self::Neo4j => "application/x-tar",
            Self::Text
            | Self::Kgcl
            | Self::Log
            | Self::Github
            | Self::Dot
            | Self::Mermaid
            | Self::Cypher => "text/plain; charset=utf-8",
        }
    }

    /// The error for a format that an answer does not have.
    pub(crate) fn refused(self, offered: &[Self]) -> Error {
        Error::input(format!(
            "this cannot be written as {}; use {}",
            self.name(),
            offered.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
        ))
    }
}
