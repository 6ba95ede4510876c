//! Logs in KGCL, the language of OBO curators.

mod records;

use super::calls::directive;
use super::written::Written;
use super::{Entries, LogEntry};
use crate::change::ChangeType::{self, *};
use crate::change::Parameter;
use crate::error::Problem;
use crate::graph::escaped_char;

/// Each command, and the type it stands for. A word with `$` is the parameter that takes what
/// stands there. The first that fits wins, and `is_a` is any way to write the subclass relation.
const COMMANDS: [(&str, ChangeType); 34] = [
    ("rename $resource from $old to $new", Change_Label),
    ("rename $old to $new", Change_Label),
    ("create edge $class is_a $parent", Add_Superclass),
    ("delete edge $class is_a $parent", Delete_Superclass),
    ("create edge $property rdfs:subPropertyOf $parent", Add_Superproperty),
    ("delete edge $property rdfs:subPropertyOf $parent", Delete_Superproperty),
    ("create edge $individual rdf:type $type", Add_Type_To_Individual),
    ("delete edge $individual rdf:type $type", Delete_Type_From_Individual),
    ("create edge $class $via $relationship", Add_Relationship),
    ("delete edge $class $via $relationship", Delete_Relationship),
    ("create node $class $labels", Add_Class),
    ("create $_ synonym $synonym for $resource", Add_Synonym),
    ("create synonym $synonym for $resource", Add_Synonym),
    ("create $class", Add_Class),
    ("delete $class", Delete_Class),
    ("remove synonym $synonym for $resource", Delete_Synonym),
    ("change $_ synonym $old for $resource to $new", Change_Synonym),
    ("change synonym $old for $resource to $new", Change_Synonym),
    ("obsolete $class with replacement $replacements", Obsolete_Class),
    ("obsolete $class", Obsolete_Class),
    ("unobsolete $class", Unobsolete_Class),
    ("deepen $class from $old to $new", Pull_Down_Class),
    ("shallow $class from $old to $new", Pull_Up_Class),
    ("move $class is_a $_ from $old to $new", Move_Class),
    ("move $class $via $_ from $old to $new", Change_Relationship),
    ("change annotation of $resource with $predicate from $old to $new", Change_Annotation),
    ("change definition of $resource from $old to $new", Change_Definition),
    ("change definition of $resource to $new", Change_Definition),
    ("add definition $definition to $resource", Add_Definition),
    ("remove definition for $resource", Delete_Definition),
    ("add $resource to subset $subset", Add_Subset),
    ("remove $resource from subset $subset", Delete_Subset),
    ("create mapping $xref for $resource", Add_Xref),
    ("remove mapping $xref for $resource", Delete_Xref),
];

/// None if the text is not KGCL, as commands or as records.
pub(super) fn read(text: &str) -> Option<Entries> {
    if has_commands(text) { Some(read_commands(text)) } else { records::read(text) }
}

fn has_commands(text: &str) -> bool {
    let first = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with(['#', '@']))
        .unwrap_or_default();
    let verb = first.split_whitespace().next().unwrap_or_default().to_lowercase();
    let outside_quotes = first.split(['\'', '"']).next().unwrap_or_default();
    COMMANDS.into_iter().any(|(command, _)| command.split(' ').next() == Some(&verb))
        && !outside_quotes.contains(['(', ',', '\t'])
        && text.lines().any(|line| words(line).and_then(|words| entries(&words)).is_ok())
}

fn read_commands(text: &str) -> Entries {
    let mut log = Entries::default();
    for (content, line) in text.lines().map(str::trim).zip(1..) {
        if content.is_empty() || content.starts_with('#') || directive(content, line, &mut log) {
            continue;
        }
        match words(content).and_then(|words| entries(&words)) {
            Ok(found) => log
                .entries
                .extend(found.into_iter().map(|entry| LogEntry { line: Some(line), ..entry })),
            Err(cause) => log.problems.push(Problem::at(line, cause)),
        }
    }
    log
}

fn entries(words: &[Written]) -> Result<Vec<LogEntry>, String> {
    let fitting = |command: &str, change_type: ChangeType| {
        Some(LogEntry {
            type_name: change_type.name().to_owned(),
            named: fit(command, words)?,
            ..LogEntry::default()
        })
    };
    // One edge becomes another, which are two changes here.
    if let Some(named) = fit("change relationship between $a and $b from $old to $new", words) {
        let [a, b, old, new] = [0, 1, 2, 3].map(|index| name(&named[index].1[0]));
        let edge = |verb, via| {
            entries(&[verb, "edge", a, via, b].map(|word| Written::Name(word.to_owned())))
        };
        return Ok(edge("delete", old)?.into_iter().chain(edge("create", new)?).collect());
    }
    let mut entry = COMMANDS
        .into_iter()
        .find_map(|(command, change_type)| fitting(command, change_type))
        .ok_or("this is not a KGCL command")?;
    // An edge by any other predicate is a relationship, so the predicate joins each filler.
    if let Some(at) = entry.named.iter().position(|(parameter, _)| parameter == "via") {
        let via = entry.named.remove(at).1;
        for (_, fillers) in &mut entry.named[at..] {
            *fillers =
                vec![Written::Relationship(name(&via[0]).to_owned(), name(&fillers[0]).to_owned())];
        }
    }
    // `rename 'cat' to 'house cat'` names the term by its old label.
    if entry.type_name == Change_Label.name() && entry.named.len() == 2 {
        entry.named.push((Parameter::Resource.name().to_owned(), entry.named[0].1.clone()));
    }
    Ok(vec![entry])
}

fn name(word: &Written) -> &str {
    let (Written::Iri(text)
    | Written::Name(text)
    | Written::Text { text, .. }
    | Written::Relationship(text, _)) = word;
    text
}

fn fit(command: &str, words: &[Written]) -> Option<Vec<(String, Vec<Written>)>> {
    let mut named = Vec::new();
    for (expected, word) in command.split(' ').zip(words).filter(|(expected, _)| *expected != "$_")
    {
        let alternatives: &[&str] = match expected {
            "is_a" => &["rdfs:subClassOf", "http://www.w3.org/2000/01/rdf-schema#subClassOf", "i"],
            "to" => &["as", "->"],
            _ => &[],
        };
        match expected.strip_prefix('$') {
            Some(parameter) => named.push((parameter.to_owned(), vec![word.clone()])),
            None if name(word).eq_ignore_ascii_case(expected)
                || alternatives.contains(&name(word)) => {}
            None => return None,
        }
    }
    (command.split(' ').count() == words.len()).then_some(named)
}

fn words(line: &str) -> Result<Vec<Written>, String> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote));
        let quoted = quote.map(|quote| unquote(&rest[quote.len()..], quote)).transpose()?;
        let after = quoted.as_ref().map_or(rest, |(_, after)| after);
        let (word, after) = after.split_once(char::is_whitespace).unwrap_or((after, ""));
        words.push(match quoted {
            Some((inside, _)) => {
                let [language, datatype] =
                    ["@", "^^"].map(|mark| word.strip_prefix(mark).map(str::to_owned));
                Written::Text { text: text(&inside), language, datatype }
            }
            None => Written::Name(word.trim_start_matches('<').trim_end_matches('>').to_owned()),
        });
        rest = after.trim_start();
    }
    Ok(words)
}

/// The text up to a closing quote, and what follows that. OAK escapes text as Python does.
fn unquote<'a>(after_quote: &'a str, quote: &str) -> Result<(String, &'a str), &'static str> {
    let (mut inside, mut chars) = (String::new(), after_quote.chars());
    while !chars.as_str().starts_with(quote) {
        let next = chars.next().ok_or("the closing quote is missing")?;
        let rest = chars.as_str();
        let byte = || u8::from_str_radix(rest.strip_prefix('x')?.get(..2)?, 16).ok();
        match next {
            '\\' if let Some(byte) = byte() => {
                inside.push(char::from(byte));
                chars = rest[3..].chars();
            }
            '\\' if rest.starts_with(['\\', '\'', '"', 'n', 'r', 't', 'u', 'U']) => {
                inside.extend(escaped_char(&mut chars));
            }
            _ => inside.push(next),
        }
    }
    Ok((inside, &chars.as_str()[quote.len()..]))
}

/// OAK leaves in a text the backslash that an OBO file puts before a quote.
fn text(written: &str) -> String {
    written.replace("\\\"", "\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_names_only_parameters_of_its_type() {
        for (command, change_type) in COMMANDS {
            for name in command.split(' ').filter_map(|word| word.strip_prefix('$')) {
                let is_known = change_type.definition().parameter(name).is_some();
                assert!(is_known || ["_", "via"].contains(&name), "{name} in {command}");
            }
        }
    }
}
