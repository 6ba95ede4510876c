//! The ways to write an answer.

use serde::{Deserialize, Serialize};
use strum::{EnumProperty, EnumString, IntoStaticStr};
use utoipa::ToSchema;

use crate::error::Error;
use crate::formats::ExportFormat;

/// A way to write an answer. Each command has some of them.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    EnumProperty,
    EnumString,
    IntoStaticStr,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub(crate) enum Format {
    Text,
    #[strum(props(media_type = "application/json"))]
    Json,
    #[serde(alias = "md")]
    #[strum(to_string = "markdown", serialize = "md")]
    #[strum(props(media_type = "text/markdown; charset=utf-8"))]
    Markdown,
    #[strum(props(media_type = "text/markdown; charset=utf-8"))]
    Notes,
    #[strum(props(media_type = "text/html; charset=utf-8"))]
    Html,
    #[strum(props(media_type = "text/csv; charset=utf-8"))]
    Csv,
    #[strum(props(media_type = "text/tab-separated-values; charset=utf-8"))]
    Tsv,
    #[strum(props(media_type = "application/xml"))]
    Xml,
    Kgcl,
    #[serde(alias = "patch")]
    #[strum(to_string = "rdf-patch", serialize = "patch")]
    #[strum(props(media_type = "application/rdf-patch"))]
    RdfPatch,
    Log,
    #[strum(props(media_type = "text/tab-separated-values; charset=utf-8"))]
    Sssom,
    #[strum(props(media_type = "application/xml"))]
    Junit,
    Github,
    #[strum(props(media_type = "image/svg+xml"))]
    Svg,
    Dot,
    Mermaid,
    #[strum(props(media_type = "application/atom+xml"))]
    Atom,
    #[strum(props(media_type = "text/turtle; charset=utf-8"))]
    Turtle,
    #[strum(props(media_type = "application/n-triples"))]
    Ntriples,
    #[strum(props(media_type = "application/rdf+xml"))]
    Rdfxml,
    #[strum(props(media_type = "application/ld+json"))]
    Jsonld,
    #[strum(props(media_type = "application/n-quads"))]
    Nquads,
    #[strum(props(media_type = "application/sql"))]
    Sql,
    Cypher,
    #[strum(props(media_type = "application/x-tar"))]
    Neo4j,
    #[strum(props(media_type = "application/xml"))]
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
        Self::Sql,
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

    /// The short name that it also goes by.
    pub(crate) fn alias(self) -> Option<&'static str> {
        match self {
            Self::Markdown => Some("md"),
            Self::RdfPatch => Some("patch"),
            _ => None,
        }
    }

    /// Whether it is written from the triples of each change.
    pub(crate) fn needs_triples(self) -> bool {
        matches!(self, Self::RdfPatch | Self::Kgcl)
    }

    /// A format that declares no media type is plain text.
    pub(crate) fn media_type(self) -> &'static str {
        self.get_str("media_type").unwrap_or("text/plain; charset=utf-8")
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
