//! KGCL as records with fields, which OAK writes in YAML, JSON and TSV. Each record is turned into
//! the words of the command that says the same.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser};

use super::{entries, text};
use crate::changelog::written::Written;
use crate::changelog::{Entries, LogEntry};
use crate::error::Problem;
use crate::formats::table;

/// The command of each type of record. `$field` is a name and `'field` is a text. The first command
/// whose fields are all there is taken.
const COMMANDS: [(&[&str], &str); 25] = [
    (&["NodeRename"], "rename $about_node from 'old_value to 'new_value"),
    (&["NodeRename"], "rename 'old_value to 'new_value"),
    (&["NodeCreation", "ClassCreation"], "create node $about_node 'name"),
    (&["NodeCreation", "ClassCreation"], "create $about_node"),
    (&["NodeDeletion"], "delete $about_node"),
    (&OBSOLETIONS, "obsolete $about_node with replacement $has_direct_replacement"),
    (&OBSOLETIONS, "obsolete $about_node"),
    (&["NodeUnobsoletion"], "unobsolete $about_node"),
    (&["EdgeCreation", "PlaceUnder"], "create edge $subject $predicate $object"),
    (&["EdgeDeletion", "RemoveUnder"], "delete edge $subject $predicate $object"),
    (&["NodeMove"], "move $subject $predicate $old_value from $old_value to $new_value"),
    (&["NodeDeepening"], "deepen $subject from $old_value to $new_value"),
    (&["NodeShallowing"], "shallow $subject from $old_value to $new_value"),
    (
        &["PredicateChange"],
        "change relationship between $subject and $object from $old_value to $new_value",
    ),
    (&["NewSynonym"], "create synonym 'new_value for $about_node"),
    (&["RemoveSynonym"], "remove synonym 'old_value for $about_node"),
    (&["SynonymReplacement"], "change synonym 'old_value for $about_node to 'new_value"),
    (&["NewTextDefinition"], "add definition 'new_value to $about_node"),
    (&["RemoveTextDefinition"], "remove definition for $about_node"),
    (&["NodeTextDefinitionChange"], "change definition of $about_node to 'new_value"),
    (&["AddNodeToSubset"], "add $about_node to subset $in_subset"),
    (&["RemoveNodeFromSubset"], "remove $about_node from subset $in_subset"),
    (&["MappingCreation"], "create mapping 'object for $subject"),
    (&["RemoveMapping"], "remove mapping 'object for $about_node"),
    (
        &["NodeAnnotationChange"],
        "change annotation of $about_node with $annotation_property from 'old_value to 'new_value",
    ),
];

const OBSOLETIONS: [&str; 4] = [
    "NodeObsoletion",
    "NodeObsoletionWithDirectReplacement",
    "NodeObsoletionWithNoDirectReplacement",
    "NodeDirectMerge",
];

#[derive(Default)]
struct Record {
    line: usize,
    fields: BTreeMap<String, String>,
}

/// None if the text holds no such record.
pub(super) fn read(text: &str) -> Option<Entries> {
    let mut names = COMMANDS.iter().flat_map(|(names, _)| *names);
    names.any(|name| text.contains(name)).then_some(())?;
    let (records, fault) = of_table(text).map_or_else(|| of_yaml(text), |rows| (rows, None));
    records.iter().any(|record| record.commands().next().is_some()).then_some(())?;
    let mut log = Entries { problems: Vec::from_iter(fault), ..Entries::default() };
    for record in records {
        let line = Some(record.line);
        match record.words().and_then(|words| entries(&words)) {
            Ok(found) => {
                log.entries.extend(found.into_iter().map(|entry| LogEntry { line, ..entry }))
            }
            Err(cause) => log.problems.push(Problem::at(line, cause)),
        }
    }
    Some(log)
}

impl Record {
    fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn type_name(&self) -> Option<&str> {
        self.field("type").or(self.field("@type"))
    }

    fn commands(&self) -> impl Iterator<Item = &'static str> {
        let is_own = |names: &[&str]| self.type_name().is_some_and(|name| names.contains(&name));
        COMMANDS.iter().filter(move |(names, _)| is_own(names)).map(|(_, command)| *command)
    }

    fn words(&self) -> Result<Vec<Written>, String> {
        let name = self.type_name().ok_or("the record has no type")?;
        let mut cause = format!("the KGCL type {name} is not supported");
        for command in self.commands() {
            match command.split(' ').map(|word| self.word(word)).collect() {
                Ok(words) => return Ok(words),
                Err(field) => cause = format!("this {name} has no {field}"),
            }
        }
        Err(cause)
    }

    /// Fails with the name of a field that is missing.
    fn word(&self, word: &'static str) -> Result<Written, &'static str> {
        if let Some(field) = word.strip_prefix('$') {
            let name = self.field(field).ok_or(field)?;
            Ok(Written::Name(name.trim_matches(['<', '>']).to_owned()))
        } else if let Some(field) = word.strip_prefix('\'') {
            let language = self
                .field(&field.replace("_value", "_language"))
                .filter(|_| field.ends_with("_value"));
            let language = language.or(self.field("language")).map(str::to_owned);
            Ok(Written::Text {
                text: text(self.field(field).ok_or(field)?),
                language,
                datatype: None,
            })
        } else {
            Ok(Written::Name(word.to_owned()))
        }
    }
}

fn of_table(text: &str) -> Option<Vec<Record>> {
    let rows = table::rows(text).ok()?;
    let is_header = |row: &table::Row| {
        row.column(&["type"]).is_some() && row.column(&["aboutnode", "subject"]).is_some()
    };
    let (header, rows) = rows[rows.iter().take(12).position(is_header)?..].split_first()?;
    let record = |row: &table::Row| Record {
        line: row.line,
        fields: header
            .cells
            .iter()
            .map(|name| name.to_lowercase().replace(' ', "_"))
            .zip(row.cells.iter().cloned())
            .collect(),
    };
    Some(rows.iter().filter(|row| !is_header(row)).map(record).collect())
}

/// A mapping that is being read, and the key that waits for its value.
type Open = (Record, Option<String>);

/// The records in YAML or in JSON, which is YAML too, and the fault at which reading stopped. A
/// mapping with a type is a record. One without, such as `about_edge`, adds to the one around it.
fn of_yaml(text: &str) -> (Vec<Record>, Option<Problem>) {
    // None stands for a sequence.
    let (mut records, mut open) = (Vec::new(), Vec::<Option<Open>>::new());
    let mut fault = None;
    for event in Parser::new_from_str(text) {
        let (event, span) = match event {
            Ok(found) => found,
            Err(error) => {
                fault = Some(Problem::at(error.marker().line(), error.info().to_owned()));
                break;
            }
        };
        let key = open.last_mut().and_then(|inner| inner.as_mut()?.1.take());
        match (event, open.last_mut().and_then(Option::as_mut)) {
            (Event::Scalar(value, ..), Some((record, waiting))) => match key {
                Some(key) => _ = record.fields.insert(key, value.into_owned()),
                None => *waiting = Some(value.into_owned()),
            },
            (Event::MappingStart(..), _) => {
                open.push(Some((Record { line: span.start.line(), ..Record::default() }, None)));
            }
            (Event::SequenceStart(..), _) => open.push(None),
            (Event::MappingEnd | Event::SequenceEnd, _) => {
                match (open.pop().flatten(), open.last_mut()) {
                    (Some((record, _)), _) if record.type_name().is_some() => records.push(record),
                    (Some((inner, _)), Some(Some((outer, _)))) => outer.fields.extend(inner.fields),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    (records, fault)
}
