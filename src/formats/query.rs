//! SPARQL as text.

use spargebra::{Query, SparqlParser};

use crate::error::{Error, Result};
use crate::graph::{iri, ns};

const MAX_QUERY_BYTES: usize = 50_000;
const MAX_QUERY_NESTING: usize = 16;
/// The parser and the evaluator recurse once for each operand of a long expression.
const STACK: usize = 512 << 20;

pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, work)
            .map_err(|error| Error::system("cannot run the query", error))?;
        thread.join().unwrap_or_else(|stopped| {
            Err(stopped
                .downcast::<Error>()
                .map_or_else(|_| Error::input("the query could not be evaluated"), |error| *error))
        })
    })
}

fn parser(text: &str) -> Result<SparqlParser> {
    let mut depth = 0usize;
    let deepest = text.bytes().map(|byte| {
        depth = (depth + usize::from(b"({[".contains(&byte)))
            .saturating_sub(usize::from(b")}]".contains(&byte)));
        depth
    });
    if text.len() > MAX_QUERY_BYTES || deepest.max() > Some(MAX_QUERY_NESTING) {
        return Err(Error::limit(format!(
            "a query may have at most {MAX_QUERY_BYTES} bytes and {MAX_QUERY_NESTING} levels of brackets"
        )));
    }
    let mut known = iri::WELL_KNOWN.into_iter().chain([("ot", ns::CHANGE)]);
    let parser = SparqlParser::new().with_base_iri(ns::RELATIVE).and_then(|parser| {
        known.try_fold(parser, |parser, (prefix, iri)| parser.with_prefix(prefix, iri))
    });
    parser.map_err(|error| Error::input(error.to_string()))
}

pub(crate) fn parse(text: &str) -> Result<Query> {
    parser(text)?.parse_query(text).map_err(|error| {
        match parser(text).map(|parser| parser.parse_update(text)) {
            Ok(Ok(update)) if !update.operations.is_empty() => {
                Error::input("this is an update, and SPARQL here is read-only")
            }
            _ => Error::input(format!("the query is not valid SPARQL: {:.300}", error.to_string())),
        }
    })
}

/// A query or an update, written out again with every IRI in full.
pub(crate) fn expanded(text: &str) -> Result<String> {
    on_large_stack(|| match parser(text)?.parse_update(text) {
        Ok(update) => Ok(update.to_string()),
        Err(_) => parse(text).map(|query| query.to_string()),
    })
}
