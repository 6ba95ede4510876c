//! Fits what a reader found to the types of a language.

use std::sync::Arc;

use super::{Entry, Given, Operation};
use crate::change::{Effect, Language};
use crate::error::Result;
use crate::model::lexicon::squeeze;

/// Matches an entry's arguments to the parameters of its type.
pub(super) fn bind(entry: &Entry, language: &Language) -> Result<Operation, String> {
    let change_type =
        language.find(&entry.type_name).ok_or_else(|| language.unknown(&entry.type_name))?;
    let (parameters, signature) = (&change_type.parameters, change_type.signature());
    let place = |name: &str| {
        parameters.iter().position(|parameter| squeeze(&parameter.name) == squeeze(name))
    };
    let mut arguments: Vec<Given> = vec![None; parameters.len()];
    let count = entry.positional.len();
    if count > parameters.len() {
        return Err(format!("{count} arguments are too many for {signature}"));
    }
    let short =
        (count == change_type.short_parameters.len()).then_some(&change_type.short_parameters);
    for (index, given) in entry.positional.iter().enumerate() {
        arguments[short.and_then(|names| place(&names[index])).unwrap_or(index)].clone_from(given);
    }
    for (name, members) in &entry.named {
        let alias = match squeeze(name).as_str() {
            "renamefrom" | "source" => change_type.source.as_deref(),
            "renameto" | "target" => change_type.target.as_deref(),
            "about" | "uri" => change_type.about.first().map(String::as_str),
            _ => None,
        };
        let index = place(name)
            .or(alias.and_then(place))
            .or(parameters.get(1).filter(|_| squeeze(name) == "uri2").map(|_| 1));
        let known = arguments
            [index.ok_or_else(|| format!("{name} is not a parameter of {signature}"))?]
        .get_or_insert_default();
        known.extend(
            members.iter().filter(|member| !known.contains(member)).cloned().collect::<Vec<_>>(),
        );
    }
    let ends = [&change_type.source, &change_type.target].into_iter().flatten();
    let needed: Vec<&String> = ends
        .filter(|_| change_type.effect.is_some_and(Effect::needs_both_ends))
        .chain(change_type.about.first())
        .collect();
    for (index, (parameter, given)) in parameters.iter().zip(&arguments).enumerate() {
        let size = given.as_ref().map_or(0, Vec::len);
        if size == 0 && (index == 0 || needed.contains(&&parameter.name)) {
            return Err(format!("`{}` is missing in {signature}", parameter.name));
        } else if size > 1 && !parameter.many {
            return Err(format!("`{}` takes one value, not a set, in {signature}", parameter.name));
        }
    }
    let Entry { reference, line, step, .. } = entry;
    Ok(Operation {
        reference: reference.clone(),
        line: *line,
        change_type: Arc::clone(change_type),
        arguments,
        step: step.clone(),
    })
}
