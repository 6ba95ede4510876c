//! A version, or a whole history, for other tools.

use super::changes::ListChanges;
use crate::error::{Error, Result};
use crate::formats::ExportFormat;
use crate::report::Format;
use crate::report::property_graph::{self, PropertyGraph};
use crate::report::{self};
use crate::service::parameters::{AtVersion, Selection, StepOptions, VersionRange};
use crate::service::reply::Reply;
use crate::service::request::{Command, Context, Method, Question, Route};

pub(crate) struct Export;

impl Question for Export {
    type Parameters = (AtVersion,);
    /// The format decides what is exported, so the answer is already written.
    type Answer = Reply;

    const IS_HEAVY: bool = true;
    const ROUTE: Route = Route {
        id: "export",
        method: Method::Get,
        path: "/export",
        summary: "A version in an RDF syntax, or the whole history as N-Quads, SQL, SSSOM or a property \
                  graph.",
        formats: Format::EXPORTS,
        schema: None,
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new(
            "export",
            "Write a version as RDF, or the whole history as N-Quads, SQL, SSSOM or a property graph",
        )
        .examples(&[
            "ontotrace export zoo --version 1.0 --format rdfxml",
            "ontotrace export zoo --format neo4j | tar x",
        ]),
    );

    fn answer((at,): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let format = context.options.format.unwrap_or(Format::Turtle);
        let range = VersionRange { from: None, to: at.version.clone() };
        let syntax = match format {
            Format::Json => Some(ExportFormat::Jsonld),
            other => other.rdf_syntax(),
        };
        if let Some(syntax) = syntax {
            return version(format, syntax, &range, context);
        }
        if format == Format::Sssom {
            return ListChanges::reply(
                &(range, Selection::default(), StepOptions::default()),
                context,
            );
        }
        if at.version.is_some() {
            let name = format.name();
            return Err(Error::input(format!(
                "{name} is the whole history, so it takes no version"
            )));
        }
        whole_history(format, context)
    }

    fn write(reply: Self::Answer, _: &Self::Parameters, _: &Context<'_>) -> Result<Reply> {
        Ok(reply)
    }
}

/// The last version of the range as RDF.
fn version(
    format: Format,
    syntax: ExportFormat,
    range: &VersionRange,
    context: &Context<'_>,
) -> Result<Reply> {
    let (_, last) = context.history.places(&context.window(range))?;
    let mut body = Vec::new();
    context.history.model(last)?.graph.write(syntax, &mut body).map_err(|error| {
        Error::input(format!("this version cannot be written as {}: {error}", format.name()))
    })?;
    Ok(Reply::new(format, body))
}

fn whole_history(format: Format, context: &Context<'_>) -> Result<Reply> {
    let property_graph = || PropertyGraph::of(context.history, &context.languages);
    let mut body = Vec::new();
    match format {
        Format::Nquads => context.history.write_nquads(&mut body)?,
        Format::Cypher => body = property_graph()?.cypher().into(),
        Format::Neo4j => body = property_graph()?.neo4j()?,
        Format::Sql => body = report::sql::write(context.history, &context.languages)?.into(),
        Format::Gbs => body = property_graph::SCHEMA.into(),
        other => return Err(other.refused(Format::EXPORTS)),
    }
    Ok(Reply::new(format, body))
}
