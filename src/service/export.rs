//! A version, or a whole history, for other tools.

use super::listing::changes;
use super::{At, Look, Reply, Selection, Steps};
use crate::error::{Error, Result};
use crate::formats::ExportFormat;
use crate::provenance::Window;
use crate::report::Format;
use crate::report::property_graph::{self, PropertyGraph};
use crate::store::History;

pub(super) fn export(history: &History<'_>, At { version }: &At, look: &Look) -> Result<Reply> {
    let (format, mut body) = (look.format.unwrap_or(Format::Turtle), Vec::new());
    let whole = Window { to: version.clone(), languages: look.languages(), ..Window::default() };
    match (format, format.rdf_syntax().or((format == Format::Json).then_some(ExportFormat::Jsonld)))
    {
        (_, Some(syntax)) => {
            let model = history.model(history.places(&whole)?.1)?;
            model.graph.write(syntax, &mut body).map_err(|error| {
                Error::input(format!(
                    "this version cannot be written as {}: {error}",
                    format.name()
                ))
            })?;
        }
        (Format::Sssom, _) => {
            return changes(history, &whole, &Selection::default(), &Steps::default(), look);
        }
        (Format::Nquads | Format::Cypher | Format::Neo4j | Format::Gbs, _) if version.is_some() => {
            return Err(Error::input(format!(
                "{} is the whole history, so it takes no version",
                format.name()
            )));
        }
        (Format::Nquads, _) => history.write_nquads(&mut body)?,
        (Format::Cypher, _) => body = PropertyGraph::of(history, &whole.languages)?.cypher().into(),
        (Format::Neo4j, _) => body = PropertyGraph::of(history, &whole.languages)?.neo4j()?,
        (Format::Gbs, _) => body = property_graph::SCHEMA.into(),
        _ => return Err(format.refused(Format::EXPORTS)),
    }
    Ok(Reply::new(format, body))
}
