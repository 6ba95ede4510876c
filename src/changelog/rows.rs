//! Logs written as a table, with the columns `eNum`, `URI`, `Operation` and `URI2`, and more
//! arguments after those.

use super::calls::directive;
use super::written::{Scanner, Written};
use super::{Entries, Given, LogEntry};
use crate::change::Language;
use crate::error::Problem;
use crate::formats::table::{self, Row};
use crate::graph::iri;
use crate::model::lexicon::squeeze;

const OPERATION: [&str; 5] = ["operation", "changetype", "type", "change", "op"];

struct Columns {
    reference: Option<usize>,
    operation: usize,
    arguments: Vec<usize>,
    versions: [Option<usize>; 2],
    width: usize,
}

impl Columns {
    fn of_header(row: &Row) -> Option<Self> {
        let operation = row.column(&OPERATION).filter(|_| row.cells.len() > 1)?;
        let is_argument = |cell: &String| {
            let name = squeeze(cell);
            ["uri", "iri", "resource", "subject", "argument", "arg", "target"]
                .contains(&name.trim_end_matches(char::is_numeric))
        };
        let mut arguments: Vec<usize> =
            (0..row.cells.len()).filter(|&column| is_argument(&row.cells[column])).collect();
        // The number in a column's name wins over its position.
        arguments.sort_by_key(|&column| {
            row.cells[column].chars().filter(char::is_ascii_digit).collect::<String>()
        });
        (!arguments.is_empty()).then(|| Self {
            reference: row.column(&["enum", "ref", "id", "num", "no", "label"]),
            operation,
            arguments,
            versions: [row.column(&["fromversion", "from"]), row.column(&["toversion", "to"])],
            width: row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
        })
    }

    /// With no header, the columns are taken to be in the usual order.
    fn of_first_row(row: &Row, language: &Language) -> Option<Self> {
        let operation = row
            .cells
            .iter()
            .position(|cell| language.find(cell).is_some())
            .filter(|column| (1..=2).contains(column))?;
        let arguments = vec![operation - 1, operation + 1];
        Some(Self {
            reference: operation.checked_sub(2),
            operation,
            arguments,
            versions: [None; 2],
            width: operation + 2,
        })
    }
}

/// None if the text is not such a table.
pub(super) fn read(text: &str, language: &Language) -> Option<Entries> {
    let rows = table::rows(text).ok()?;
    let header = rows
        .iter()
        .take(12)
        .enumerate()
        .find_map(|(index, row)| Some((index + 1, Columns::of_header(row)?)));
    let first_row = || {
        rows.iter()
            .take(4)
            .enumerate()
            .find_map(|(index, row)| Some((index, Columns::of_first_row(row, language)?)))
    };
    let (start, columns) = header.or_else(first_row)?;
    let mut log = Entries::default();
    for (index, row) in rows.iter().enumerate() {
        let repeats_header = Columns::of_header(row).is_some();
        if directive(&row.cells.join(" "), row.line, &mut log) || index < start || repeats_header {
            continue;
        }
        match entry(row, &columns) {
            Ok(entry) => log.entries.push(entry),
            Err(cause) => log.problems.push(Problem::at(row.line, cause)),
        }
    }
    Some(log)
}

fn entry(row: &Row, columns: &Columns) -> Result<LogEntry, String> {
    let type_name = row.cell(Some(columns.operation));
    if type_name.is_empty() {
        return Err("the row has no operation".to_owned());
    }
    let mut positional = Vec::new();
    for (index, &column) in columns.arguments.iter().enumerate() {
        let mut given = cell(row.cell(Some(column)))?;
        // The last column may hold all the remaining arguments. Anywhere else, several names are a
        // set.
        if index + 1 < columns.arguments.len() && given.len() != 1 {
            given =
                vec![(!given.is_empty()).then(|| given.into_iter().flatten().flatten().collect())];
        }
        positional.extend(given);
    }
    // Cells past the header's last are more arguments.
    positional.extend(cell(&row.cells.get(columns.width..).unwrap_or_default().join(","))?);
    while positional.pop_if(|last| last.is_none()).is_some() {}
    let [from, to] = columns.versions.map(|column| row.cell(column).to_owned());
    Ok(LogEntry {
        reference: Some(row.cell(columns.reference).to_owned())
            .filter(|reference| !reference.is_empty()),
        line: Some(row.line),
        type_name: type_name.to_owned(),
        positional,
        step: (!from.is_empty() && !to.is_empty()).then_some((from, to)),
        ..LogEntry::default()
    })
}

fn cell(text: &str) -> Result<Vec<Given>, String> {
    // An IRI alone in its cell may hold any sign.
    if iri::is_absolute(text)
        && text.matches("://").count() == 1
        && !text.starts_with(['<', '{', '"'])
        && !text.contains(", ")
    {
        return Ok(vec![Some(vec![Written::Name(text.to_owned())])]);
    }
    Scanner { rest: text }.arguments(None)
}
