//! The types of change, or the change ontology itself.

use super::parameters::OutputOptions;
use super::reply::Reply;
use crate::change::{ONTOLOGY, ontology};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::ingest::upload::read_language;
use crate::limits::Limits;
use crate::report::Format;
use crate::report::reference::Types;

/// Lists the built-in types of change, and those of `language` if it is given.
pub(crate) fn types(language: Option<Source>, options: &OutputOptions) -> Result<Reply> {
    let format = options.format();
    if let Some(syntax) = format.rdf_syntax() {
        if language.is_some() {
            return Err(Error::input(
                "only the built-in change ontology is written as RDF; leave out --language",
            ));
        } else if format == Format::Turtle {
            return Ok(Reply::new(format, ONTOLOGY));
        }
        let mut body = Vec::new();
        ontology()
            .graph
            .write(syntax, &mut body)
            .map_err(|error| Error::system("cannot write RDF", error))?;
        return Ok(Reply::new(format, body));
    }
    let types = Types::of(&read_language(language, &Limits::default())?);
    if format == Format::Markdown {
        return Ok(Reply::new(format, types.markdown()));
    }
    let rows = types.types.iter().map(|entry| {
        vec![entry.family.clone(), entry.severity.name().to_owned(), entry.signature.clone()]
    });
    Reply::json_or_text(options, &types, || {
        options.pen().table(&["family", "severity", "type"], &rows.collect::<Vec<_>>())
    })
}
