//! The cells of a list or a table, each as a slice of the text, so that it can be changed in place.

use crate::formats::table::separator;

pub(super) struct Table<'a> {
    /// The rows that have something in them. A cell has no quotes or space around it.
    pub(super) rows: Vec<Vec<&'a str>>,
    pub(super) comments: Vec<&'a str>,
}

const LINE_ENDS: [char; 2] = ['\n', '\r'];

impl<'a> Table<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let is_comment = |line: &str| line.starts_with(['#', '!', '`']) || line.starts_with("sep=");
        let lines = text.split(LINE_ENDS).filter(|line| !is_comment(line));
        let ends = [char::from(separator(lines)), '\n', '\r'];
        let mut table = Self { rows: Vec::new(), comments: Vec::new() };
        let (mut rest, mut row) = (text, Vec::new());
        while !rest.is_empty() {
            let length;
            if row.is_empty() && is_comment(rest) {
                length = rest.find(LINE_ENDS).unwrap_or(rest.len());
                table.comments.push(&rest[..length]);
            } else {
                let quoted = quoted_length(rest, ends).unwrap_or(0);
                length = rest[quoted..].find(ends).map_or(rest.len(), |end| quoted + end);
                row.push(bare(&rest[..length]));
            }
            let is_row_end = !rest[length..].starts_with(ends[0]) || length + 1 == rest.len();
            rest = rest.get(length + 1..).unwrap_or_default();
            if is_row_end {
                let row = std::mem::take(&mut row);
                table.rows.extend(row.iter().any(|cell| is_filled(cell)).then_some(row));
            }
        }
        table
    }
}

/// Whether a cell is more than a dash or a rule.
pub(super) fn is_filled(cell: &str) -> bool {
    cell.contains(char::is_alphanumeric)
}

/// The length of the quoted cell that a text begins with. A stray quote begins none.
fn quoted_length(text: &str, ends: [char; 3]) -> Option<usize> {
    let mut rest = text.trim_start_matches(' ').strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        let Some(after_doubled) = rest.strip_prefix('"') else { break };
        rest = after_doubled;
    }
    let after = rest.trim_start_matches(' ');
    (after.is_empty() || after.starts_with(ends)).then_some(text.len() - rest.len())
}

fn bare(cell: &str) -> &str {
    // DOS tools end a file with a control character.
    let is_blank = |next: char| next.is_whitespace() || next.is_control();
    [('"', '"'), ('<', '>')].into_iter().fold(cell.trim_matches(is_blank), |cell, (open, close)| {
        let inside = cell.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        inside.map_or(cell, |inside| inside.trim_matches(is_blank))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_cell_keeps_its_separators_and_line_ends() {
        let table = Table::of("# note\r\na, \"b,\n\"\"c\"\"\" ,<d>\r\n,,\r\n5\" nail,\"e,f,");
        assert_eq!(table.comments, ["# note"]);
        assert_eq!(table.rows, [["a", "b,\n\"\"c\"\"", "d"], ["5\" nail", "\"e", "f"]]);
    }
}
