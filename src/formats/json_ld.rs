//! JSON-LD. Oxigraph's parser recurses into nested values, and into each term that a context defines
//! by another. So both are bounded here, once the contexts from files nearby are put in their place.

use std::borrow::Cow;

use foldhash::HashMap;
use oxigraph::io::{JsonLdProfileSet, RdfFormat};
use serde_json::{Map, Value};

use super::syntax::{Input, Nearby, Notation, Opening, Signature, Syntax};
use super::{TRUNCATED, rdf, rdf_1_2, too_deep};
use crate::error::{Error, Problem, Result, line_at};
use crate::graph::{Builder, iri};
use crate::limits::Limits;

pub(super) const SYNTAX: Syntax = Syntax {
    name: "JSON-LD",
    notation: Notation::JsonLd,
    signature: Signature::Text(is_json),
    read,
};

/// One context may take in so many files.
const MAX_FILES: usize = 32;
/// The parser keeps a chain of the contexts that each `null` has reset.
const MAX_RESETS: usize = 4;

/// TriG may begin with `{` and Turtle with `[`, so what follows the bracket decides.
fn is_json(opening: &Opening<'_>) -> bool {
    opening.after('{').is_some_and(|inside| inside.starts_with(['"', '}']))
        || opening.after('[').is_some_and(|inside| inside.starts_with('{'))
}

fn read(Input { text, nearby, limits }: Input<'_>, builder: &mut Builder) -> Result<()> {
    let mut contexts = Contexts { nearby, limits, files: 0, bytes: 0 };
    let (mut whole, mut copied, mut checked) = (String::new(), 0, 0);
    for start in context_starts(text, limits)? {
        if start < checked {
            continue;
        }
        let at_its_line =
            |problem: Problem| Problem::at_offset(text.as_bytes(), start, problem.message);
        let mut values = serde_json::Deserializer::from_str(&text[start..]).into_iter::<Value>();
        let Some(context) = values.next() else { continue };
        let mut context = context.map_err(|error| {
            let cause = if error.is_eof() { TRUNCATED } else { "the @context cannot be read" };
            let line = line_at(text.as_bytes(), start) + error.line().saturating_sub(1);
            Problem::at(line, format!("{cause} ({})", super::without_position(&error)))
        })?;
        checked = start + values.byte_offset();
        contexts.files = 0;
        let bounded = contexts.complete(&mut context, "").and_then(|()| depth(&context, 0, limits));
        bounded.map_err(|error| match error {
            Error::Limit(problem) => Error::Limit(at_its_line(problem)),
            other => other,
        })?;
        if contexts.files > 0 {
            // Every line keeps its number.
            whole.extend([&text[copied..start], &context.to_string()]);
            whole.extend(text[start..checked].matches('\n'));
            copied = checked;
        }
    }
    let text = if copied == 0 { Cow::from(text) } else { Cow::from(whole + &text[copied..]) };
    let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
    Ok(rdf::read_quads(&text, format, builder)?)
}

/// Where the value of each `@context` begins. Fails if the file is nested too deeply.
fn context_starts(text: &str, limits: &Limits) -> Result<Vec<usize>> {
    let (mut starts, mut depth, mut opening, mut escaped) = (Vec::new(), 0usize, None, false);
    for (at, byte) in text.bytes().enumerate() {
        match (byte, opening) {
            _ if escaped => escaped = false,
            (b'\\', Some(_)) => escaped = true,
            (b'"', None) => opening = Some(at),
            (b'"', Some(start)) => {
                opening = None;
                let Some(value) = text[at + 1..].trim_start().strip_prefix(':') else { continue };
                let key = &text[start..=at];
                let is = |keyword: &str| {
                    key[1..key.len() - 1] == *keyword
                        || (key.contains('\\')
                            && serde_json::from_str::<String>(key).is_ok_and(|key| key == keyword))
                };
                if is("@annotation") {
                    return Err(
                        rdf_1_2::refusal(line_at(text.as_bytes(), at), "@annotation").into()
                    );
                }
                starts.extend(is("@context").then(|| text.len() - value.trim_start().len()));
            }
            (b'{' | b'[', None) => depth += 1,
            (b'}' | b']', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits.nesting {
            return Err(too_deep(line_at(text.as_bytes(), at), limits));
        }
    }
    Ok(starts)
}

struct Contexts<'a> {
    nearby: Nearby<'a>,
    limits: &'a Limits,
    /// How many files the present context has taken in.
    files: usize,
    /// The size of all files that were taken in, each as often as it was.
    bytes: u64,
}

impl Contexts<'_> {
    /// Puts the context of each file that a context names in its place. `folder` is where the
    /// context is from, as a path from the ontology's folder.
    fn complete(&mut self, context: &mut Value, folder: &str) -> Result<()> {
        match context {
            Value::String(reference) => *context = self.load(reference, folder)?,
            Value::Array(list) => {
                for mut one in std::mem::take(list) {
                    self.complete(&mut one, folder)?;
                    match one {
                        Value::Array(several) => list.extend(several),
                        one => list.push(one),
                    }
                }
            }
            Value::Object(terms) => {
                for scoped in terms.values_mut().filter_map(|term| term.get_mut("@context")) {
                    self.complete(scoped, folder)?;
                }
                if let Some(Value::String(reference)) = terms.shift_remove("@import") {
                    let Value::Object(mut imported) = self.load(&reference, folder)? else {
                        let cause = format!("the @import {reference} is not a single context");
                        return Err(Error::input(cause));
                    };
                    imported.append(terms);
                    *terms = imported;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, reference: &str, folder: &str) -> Result<Value> {
        if iri::is_absolute(reference) || reference.starts_with('/') {
            return Err(Error::input(format!(
                "the JSON-LD @context {reference} is remote, and nothing is ever fetched; put it in \
                 the file, or in a file beside it"
            )));
        }
        let path = percent_encoding::percent_decode_str(reference).decode_utf8_lossy();
        let path = [folder, path.trim_start_matches("./")].concat();
        let source = (self.nearby)(&path).ok_or_else(|| {
            Error::input(format!(
                "the JSON-LD @context is the file {path}: it takes --imports, and that file"
            ))
        })?;
        let (name, text) = source.decode(self.limits)?;
        (self.files, self.bytes) = (self.files + 1, self.bytes + text.len() as u64);
        if self.files > MAX_FILES {
            let cause =
                format!("the @context takes in over {MAX_FILES} files, or one takes in itself");
            return Err(Error::limit(cause));
        } else if self.bytes > self.limits.entity_bytes {
            let limit = self.limits.entity_bytes;
            let cause =
                format!("the contexts add more than the limit (--max-entity-bytes {limit})");
            return Err(Error::limit(cause));
        }
        let mut file: Map<String, Value> = serde_json::from_str(&text).map_err(|error| {
            Problem::at(error.line(), super::without_position(&error)).in_file(&name)
        })?;
        let missing = || Problem::new("the file has no @context").in_file(&name);
        let mut context = file.shift_remove("@context").ok_or_else(missing)?;
        self.complete(&mut context, &path[..path.rfind('/').map_or(0, |slash| slash + 1)])?;
        // A context from another file does not set the base.
        let parts = match &mut context {
            Value::Array(list) => &mut list[..],
            one => std::slice::from_mut(one),
        };
        parts
            .iter_mut()
            .filter_map(Value::as_object_mut)
            .for_each(|it| _ = it.shift_remove("@base"));
        Ok(context)
    }
}

/// How deep the parser goes for a context, at which it arrives `above` levels down.
fn depth(context: &Value, above: usize, limits: &Limits) -> Result<usize> {
    let parts = context.as_array().map_or(std::slice::from_ref(context), Vec::as_slice);
    if parts.iter().filter(|part| part.is_null()).count() > MAX_RESETS {
        return Err(Error::limit(format!("a @context may have null at most {MAX_RESETS} times")));
    }
    let mut deepest = 0;
    for terms in parts.iter().filter_map(Value::as_object) {
        let mut known = HashMap::default();
        for term in terms.keys() {
            deepest = deepest.max(depth_of_term(term, terms, &mut known, above, limits)?);
        }
    }
    Ok(deepest)
}

fn depth_of_term<'a>(
    term: &'a str,
    terms: &'a Map<String, Value>,
    known: &mut HashMap<&'a str, usize>,
    above: usize,
    limits: &Limits,
) -> Result<usize> {
    let Some(definition) = terms.get(term).filter(|_| !term.starts_with('@')) else { return Ok(0) };
    if above + known.get(term).unwrap_or(&1) > limits.nesting {
        return Err(Error::limit(format!(
            "the terms of the @context are defined by one another in a circle, or deeper than the \
             limit (--max-nesting {})",
            limits.nesting
        )));
    } else if let Some(&depth) = known.get(term) {
        return Ok(depth);
    }
    let values = ["@id", "@reverse", "@type"].iter().filter_map(|key| definition.get(key));
    let names = values.chain([definition]).filter_map(Value::as_str).chain([term]);
    let prefix = |name: &'a str| {
        let (prefix, rest) = name.strip_prefix(':').unwrap_or(name).split_once(':')?;
        (name == term || !rest.starts_with("//")).then_some(prefix)
    };
    let scoped = definition.get("@context").map(|scoped| depth(scoped, above + 1, limits));
    let mut below = scoped.transpose()?.unwrap_or(0);
    for name in names {
        for other in [name].into_iter().chain(prefix(name)).filter(|other| *other != term) {
            below = below.max(depth_of_term(other, terms, known, above + 1, limits)?);
        }
    }
    known.insert(term, below + 1);
    Ok(below + 1)
}
