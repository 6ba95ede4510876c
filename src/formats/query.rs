//! SPARQL as text.

use spargebra::{Query, SparqlParser};

use crate::error::{Error, Result};
use crate::graph::{iri, ns};

const MAX_QUERY_BYTES: usize = 50_000;
const MAX_QUERY_NESTING: usize = 16;
/// The parser and the evaluator recurse once for each operand of a long expression.
const STACK_PER_BYTE: usize = 10 << 10;
const LEAST_STACK: usize = 16 << 20;
/// The most [`parsing_cost`] of a query that is parsed where it cannot be stopped.
const MAX_PARSING_COST: u64 = 100_000_000;

/// Does some work on a query of this length, on a thread with enough stack for it.
pub(crate) fn with_stack_for<T: Send>(
    bytes: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(LEAST_STACK + STACK_PER_BYTE * bytes.min(MAX_QUERY_BYTES))
            .spawn_scoped(scope, work)
            .map_err(|error| Error::system("cannot run the query", error))?;
        thread.join().unwrap_or_else(|stopped| {
            Err(stopped
                .downcast::<Error>()
                .map_or_else(|_| Error::input("the query could not be evaluated"), |error| *error))
        })
    })
}

/// How many brackets are open at each byte, leaving out those in strings and comments.
fn depths(text: &str) -> Vec<usize> {
    let (mut depths, mut depth, mut rest) = (Vec::new(), 0usize, text);
    while let Some(first) = rest.chars().next() {
        let is_past_iri = |next: char| next.is_whitespace() || "<>\"(){}".contains(next);
        let length = match first {
            '"' | '\'' => string_length(rest, first),
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '<' => rest[1..]
                .find(is_past_iri)
                .filter(|&end| rest[1 + end..].starts_with('>'))
                .map_or(1, |end| end + 2),
            _ => first.len_utf8(),
        };
        depth = (depth + usize::from("({[".contains(first)))
            .saturating_sub(usize::from(")}]".contains(first)));
        depths.extend(std::iter::repeat_n(depth, length));
        rest = &rest[length..];
    }
    depths
}

/// The length of the string that `text` begins with, or 1 if it is never closed.
fn string_length(text: &str, quote: char) -> usize {
    let long = quote.to_string().repeat(3);
    let quotes = if text.starts_with(&long) { &long[..] } else { &long[..1] };
    let mut chars = text[quotes.len()..].chars();
    while !chars.as_str().starts_with(quotes) {
        match chars.next() {
            Some('\\') => _ = chars.next(),
            Some(_) => {}
            None => return 1,
        }
    }
    text.len() - chars.as_str().len() + quotes.len()
}

/// A bound on how many bytes the parser reads. It may go back and read again what is in brackets
/// and what follows a `!` or a `<<`. It counts the brackets in strings too.
fn parsing_cost(text: &str) -> u64 {
    let (mut weights, mut cost) = (vec![1u64], 0u64);
    let mut is_negated = false;
    for byte in text.bytes() {
        let weight = weights.last().copied().unwrap_or(1);
        match byte {
            b'(' | b'{' | b'[' => {
                weights.push(weight.saturating_mul(if is_negated { 4 } else { 2 }))
            }
            b')' | b'}' | b']' if weights.len() > 1 => _ = weights.pop(),
            _ => {}
        }
        is_negated = byte == b'!' || (is_negated && !b"({[".contains(&byte));
        cost = cost.saturating_add(weight);
    }
    text.matches("<<").fold(cost, |cost, _| cost.saturating_mul(2))
}

fn parser(text: &str) -> Result<SparqlParser> {
    if text.len() > MAX_QUERY_BYTES || depths(text).into_iter().max() > Some(MAX_QUERY_NESTING) {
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
    if parsing_cost(text) > MAX_PARSING_COST {
        return Err(Error::limit("the query is nested too deeply to be read in good time"));
    }
    with_stack_for(text.len(), || match parser(text)?.parse_update(text) {
        Ok(update) => Ok(update.to_string()),
        Err(_) => parse(text).map(|query| query.to_string()),
    })
}
