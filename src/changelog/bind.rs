//! Fits what a reader found to the types of a language.

use std::sync::Arc;

use super::{Given, LogEntry, Operation};
use crate::change::{Effect, Language};
use crate::error::Result;
use crate::model::lexicon::squeeze;

/// Matches an entry's arguments to the parameters of its type.
pub(super) fn bind(entry: &LogEntry, language: &Language) -> Result<Operation, String> {
    let definition =
        language.find(&entry.type_name).ok_or_else(|| language.unknown(&entry.type_name))?;
    let (parameters, signature) = (&definition.parameters, definition.signature());
    let index_of = |name: &str| {
        parameters.iter().position(|parameter| squeeze(&parameter.name) == squeeze(name))
    };
    let mut arguments: Vec<Given> = vec![None; parameters.len()];
    let count = entry.positional.len();
    if count > parameters.len() {
        return Err(format!("{count} arguments are too many for {signature}"));
    }
    let short =
        (count == definition.short_parameters.len()).then_some(&definition.short_parameters);
    for (index, given) in entry.positional.iter().enumerate() {
        arguments[short.and_then(|names| index_of(&names[index])).unwrap_or(index)]
            .clone_from(given);
    }
    for (name, members) in &entry.named {
        let alias = match squeeze(name).as_str() {
            "renamefrom" | "source" => definition.source.as_deref(),
            "renameto" | "target" => definition.target.as_deref(),
            "about" | "uri" => definition.about.first().map(String::as_str),
            _ => None,
        };
        // The paper's tables call the second argument of every type `URI2`.
        let second = (squeeze(name) == "uri2" && parameters.len() > 1).then_some(1);
        let index = index_of(name).or(alias.and_then(index_of)).or(second);
        let known = arguments
            [index.ok_or_else(|| format!("{name} is not a parameter of {signature}"))?]
        .get_or_insert_default();
        known.extend(
            members.iter().filter(|member| !known.contains(member)).cloned().collect::<Vec<_>>(),
        );
    }
    let ends = [&definition.source, &definition.target].into_iter().flatten();
    let needed: Vec<&String> = ends
        .filter(|_| definition.effect.is_some_and(Effect::needs_both_ends))
        .chain(definition.about.first())
        .collect();
    for (index, (parameter, given)) in parameters.iter().zip(&arguments).enumerate() {
        let size = given.as_ref().map_or(0, Vec::len);
        if size == 0 && (index == 0 || needed.contains(&&parameter.name)) {
            return Err(format!("`{}` is missing in {signature}", parameter.name));
        } else if size > 1 && !parameter.many {
            return Err(format!("`{}` takes one value, not a set, in {signature}", parameter.name));
        }
    }
    let LogEntry { reference, line, step, .. } = entry;
    Ok(Operation {
        reference: reference.clone(),
        line: *line,
        definition: Arc::clone(definition),
        arguments,
        step: step.clone(),
    })
}
