//! Logs written as calls: `u8: Merge_Properties({street, city}, address)`, or a line `<iri>:`
//! followed by calls that take it as their first argument.

use super::written::{Scanner, Written};
use super::{Entries, LogEntry};
use crate::change::{Change, Language, Value};
use crate::error::Problem;
use crate::graph::iri;

pub(super) fn read(text: &str) -> Entries {
    let mut log = Entries::default();
    let (mut rest, mut line, mut subject) = (text, 1, None);
    while !rest.is_empty() {
        let content = rest.split('\n').next().unwrap_or_default();
        let trimmed = content.trim_matches(|next: char| {
            next.is_whitespace() || next == ';' || next == ',' || next == '.'
        });
        let mut taken = content.len() + 1;
        match content.split_once('(') {
            _ if trimmed.is_empty() || trimmed.starts_with('#') || trimmed.starts_with("//") => {}
            _ if directive(trimmed, line, &mut log) => {}
            Some((head, _)) => {
                let mut scanner = Scanner { rest: &rest[head.len() + 1..] };
                match scanner.arguments(Some(')')) {
                    Ok(positional) => {
                        taken = rest.len() - scanner.rest.len();
                        log.entries.push(entry(
                            head,
                            LogEntry { line: Some(line), positional, ..LogEntry::default() },
                            &mut subject,
                        ));
                    }
                    Err(cause) => log.problems.push(Problem::at(line, cause)),
                }
            }
            None if let Some(name) = trimmed.strip_suffix(':') => subject = Some(resource(name)),
            None if line == 1 && !trimmed.contains([')', ':', '_']) && text.contains('(') => {
                log.warnings
                    .push(Problem::at(line, format!("\"{trimmed}\" was taken for a title")));
            }
            None => log.problems.push(Problem::at(
                line,
                "expected an operation, such as `u1: Rename_Class(Old, New)`",
            )),
        }
        let (done, after) = rest.split_at(taken.min(rest.len()));
        line += done.matches('\n').count();
        rest = after;
    }
    log
}

/// Completes an entry from what stands before its bracket.
fn entry(head: &str, mut entry: LogEntry, subject: &mut Option<Written>) -> LogEntry {
    let (label, type_name) =
        head.trim_start_matches([';', ',', ' ', '\t']).rsplit_once(':').unwrap_or(("", head));
    match label.trim() {
        "" => {}
        name if name.starts_with('<') || iri::is_absolute(name) => *subject = Some(resource(name)),
        reference => (entry.reference, *subject) = (Some(reference.to_owned()), None),
    }
    entry.positional.splice(..0, subject.clone().map(|subject| Some(vec![subject])));
    LogEntry {
        type_name: type_name.trim_matches(|next: char| !next.is_alphanumeric()).to_owned(),
        ..entry
    }
}

fn resource(name: &str) -> Written {
    let bracketed = name.trim().strip_prefix('<').and_then(|name| name.strip_suffix('>'));
    bracketed.map_or_else(
        || Written::Name(name.trim().to_owned()),
        |iri| Written::Iri(iri.trim().to_owned()),
    )
}

/// Reads `@base` or `@prefix`, with or without the `@`, and says whether the line was one.
pub(super) fn directive(text: &str, line: usize, log: &mut Entries) -> bool {
    let words: Vec<&str> = text.split_whitespace().filter(|word| *word != ".").collect();
    let namespace =
        |word: &str| word.trim_end_matches(['.', ',', ';']).trim_matches(['<', '>']).to_owned();
    match (
        words.first().map(|word| word.trim_start_matches('@').to_lowercase()).as_deref(),
        &words[..],
    ) {
        (Some("base"), [_, base, ..]) | (Some("prefix"), [_, ":", base, ..]) => {
            log.base = Some(namespace(base))
        }
        (Some("prefix"), [_, prefix, iri, ..]) => {
            _ = log.prefixes.insert(prefix.trim_end_matches(':').to_owned(), namespace(iri))
        }
        _ if text.starts_with('@') => {
            log.problems.push(Problem::at(line, "expected `@base <iri>` or `@prefix name: <iri>`"))
        }
        _ => return false,
    }
    true
}

/// A change as a line of a log.
pub(crate) fn write_call(change: &Change) -> String {
    let member = |value: &Value| match value.expression() {
        Some(expression) => Value::of_text(expression, None, None).encoded().to_owned(),
        None => value.encoded().to_owned(),
    };
    let set = |values: &[Value], many: bool| match values {
        [] => "φ".to_owned(),
        [only] if !many => member(only),
        _ => format!("{{{}}}", values.iter().map(member).collect::<Vec<_>>().join(", ")),
    };
    let arguments: Vec<String> = match Language::built_in().find(&change.type_name) {
        Some(known) => {
            known.parameters.iter().map(|p| set(change.arguments.values(&p.name), p.many)).collect()
        }
        None => {
            change.arguments.iter().map(|argument| set(&argument.values, argument.many)).collect()
        }
    };
    format!(
        "{}: {}({})",
        change.reference.as_ref().unwrap_or(&change.id),
        change.type_name,
        arguments.join(", ")
    )
}
