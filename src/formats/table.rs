//! Tables as spreadsheets save them: any usual separator, a title above the header, empty rows.

use crate::error::{Problem, Result};
use crate::graph::iri;
use crate::model::lexicon::squeeze;

/// A row with something in it.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
}

impl Row {
    /// The cell in a column, or nothing.
    pub(crate) fn cell(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", String::as_str)
    }

    /// The column of this header that has one of the `names`, whatever its case, spaces and
    /// punctuation.
    pub(crate) fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.cells.iter().position(|cell| squeeze(cell) == *name))
    }
}

/// The rows, with trimmed cells. Comments (`#`) and Excel's `sep=` line are left out.
pub(crate) fn rows(text: &str) -> Result<Vec<Row>> {
    let skipped =
        |line: &str| line.starts_with('#') || line.starts_with("\"#") || line.starts_with("sep=");
    let lines: Vec<&str> = text.lines().map(|line| if skipped(line) { "" } else { line }).collect();
    let separator = separator(lines.iter().copied());
    let text = lines.join("\n");
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| Problem::new(format!("not a table: {error}")))?;
        // The CSV reader counts the empty lines before a record as part of it, so they are added to
        // get its real line.
        let (line, byte) = record
            .position()
            .map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let line =
            line + text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        let cells: Vec<String> =
            record.iter().map(|cell| unquote(cell.trim()).to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}

/// The separator that most lines have outside quotes. On a tie a comma loses, since it is also found
/// inside cells.
pub(crate) fn separator<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> u8 {
    let spread = |separator: &u8| {
        let has_it =
            |line: &&str| line.split('"').step_by(2).any(|it| it.as_bytes().contains(separator));
        lines.clone().take(200).filter(has_it).count()
    };
    [b',', b'|', b';', b'\t'].into_iter().max_by_key(spread).unwrap_or(b',')
}

/// The CSV reader keeps the quotes of a cell that has a space before it.
fn unquote(cell: &str) -> &str {
    let inner = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
    inner.filter(|inner| iri::is_absolute(inner) && !inner.contains('"')).unwrap_or(cell)
}
