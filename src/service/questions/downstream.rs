//! The questions about a file that depends on the ontology. `cli` writes their commands by hand,
//! since they read and write files.

use super::term::namer;
use crate::downstream::{self, Migration};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::report::{self, Format};
use crate::service::message::{BodyKind, Message, Parameters, schema};
use crate::service::parameters::{MigrateOptions, VersionRange};
use crate::service::reply::Reply;
use crate::service::request::{Context, Method, Question, Route};

/// RDF data, an ontology, a SPARQL query or a list of ids.
pub(crate) struct DependentFile(pub(crate) Source);

impl Parameters for DependentFile {
    fn read(message: &mut Message) -> Result<Self> {
        let missing = || Error::input("send the file as the body, or as the part `file` of a form");
        message.file.take().map(Self).ok_or_else(missing)
    }

    fn write(&self, message: &mut Message) {
        message.file = Some(self.0.clone());
    }

    fn body_kind() -> Option<BodyKind> {
        Some(BodyKind::File)
    }
}

pub(crate) struct Impact;

impl Question for Impact {
    type Parameters = (DependentFile, VersionRange);
    type Answer = downstream::Impact;

    const IS_HEAVY: bool = true;
    const ROUTE: Route = Route {
        id: "impact",
        method: Method::Post,
        path: "/impact",
        summary: "The terms in a file that have changed since a version.",
        formats: Format::TABLES,
        schema: Some(schema::<Self::Answer>),
    };

    fn answer(
        (DependentFile(file), range): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        context.history.impact(file.clone(), &context.window(range), &context.limits)
    }

    fn write(
        impact: Self::Answer,
        (_, range): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        let reply = match context.format() {
            Format::Csv => Reply::new(Format::Csv, report::impact_csv(&impact)?),
            _ => Reply::json_or_text(context.options, &impact, || {
                report::impact(&impact, &namer(range, context), context.pen())
            })?,
        };
        Ok(reply.with_warnings(&impact.warnings))
    }
}

pub(crate) struct Migrate;

impl Question for Migrate {
    type Parameters = (DependentFile, VersionRange, MigrateOptions);
    type Answer = Migration;

    const IS_HEAVY: bool = true;
    const ROUTE: Route = Route {
        id: "migrate",
        method: Method::Post,
        path: "/migrate",
        summary: "A file with its changed terms replaced. As text, the answer is the new file \
                  alone.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };

    fn answer(
        (DependentFile(file), range, rewrite): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        context.history.migrate(
            file.clone(),
            &context.window(range),
            rewrite.sparql,
            &context.limits,
        )
    }

    fn write(
        migration: Self::Answer,
        _: &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        if context.format() != Format::Text {
            return Reply::json_or_text(context.options, &migration, String::new);
        }
        let mut reply = Reply::new(Format::Text, migration.to_bytes());
        // The media type of text says UTF-8.
        if !migration.saved.is_utf8() {
            reply.media_type = "application/octet-stream".to_owned();
        }
        Ok(reply)
    }
}
