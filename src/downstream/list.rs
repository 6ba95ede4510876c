//! Tells which cells of a list or a table refer to terms.
//!
//! An id does so in any column. A bare name such as `town` is also a word, so it does only as the
//! whole of a cell, below the heading, in a column of terms.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Standing, TermFinder};
use super::table::{Table, is_filled};
use super::words;
use crate::error::Result;
use crate::graph::iri;

/// The words of a heading that announce a column of terms.
const HEADINGS: &str = "term class concept property predicate type category code notation subject";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// It has the id of a term, or of several.
    Ids,
    /// It is the name or the label of the term with this index.
    Name(usize),
    /// It is empty or has another ontology's id, which says nothing about its column.
    Neutral,
    Other,
}

#[derive(Clone, Copy)]
struct Cell<'a> {
    text: &'a str,
    content: Content,
}

impl Cell<'_> {
    fn is_term(&self) -> bool {
        matches!(self.content, Content::Ids | Content::Name(_))
    }
}

/// Reads a whole text as a list or a table. Gives the cells that stand among terms and name none.
pub(super) fn read<'a>(text: &'a str, names: &mut TermFinder<'a>) -> Result<BTreeSet<&'a str>> {
    let table = Table::of(text);
    table.comments.into_iter().try_for_each(|comment| names.read_text(comment))?;
    let mut rows: Vec<Vec<Cell<'a>>> = Vec::new();
    for row in table.rows {
        rows.push(row.into_iter().map(|text| read_cell(text, names)).collect::<Result<_>>()?);
    }
    // A title has fewer cells than the heading below it.
    let filled = |row: &Vec<Cell<'_>>| row.iter().filter(|cell| is_filled(cell.text)).count();
    let first_wide = rows.iter().position(|row| filled(row) > 1);
    let is_list = first_wide.is_none();
    let top = first_wide.filter(|_| rows.iter().filter(|row| filled(row) > 1).count() > 1);
    let mut columns: Vec<Column<'a>> = Vec::new();
    for (index, row) in rows.iter().enumerate().skip(top.unwrap_or(0)) {
        columns.resize_with(columns.len().max(row.len()), Column::default);
        for (column, &cell) in columns.iter_mut().zip(row) {
            column.add(cell, Some(index) == top);
        }
    }
    let of_terms: Vec<bool> = columns.iter().map(|column| column.is_of_terms(is_list)).collect();
    let first_data = top.map_or(0, |top| top + usize::from(!begin_with_data(&columns, &of_terms)));

    let mut unknown = BTreeSet::new();
    for (index, row) in rows.iter().enumerate() {
        // A list may have a line of its own above a heading.
        let is_data = index >= first_data || (Some(index) < top && row.iter().all(Cell::is_term));
        for (at, cell) in row.iter().enumerate() {
            let is_among_terms = is_data && of_terms.get(at) == Some(&true);
            match cell.content {
                // Beside ids that are surely ours, an unknown prefix is that of another ontology.
                Content::Name(term) => {
                    let is_sure =
                        is_among_terms && !(columns[at].has_ids && words::is_id(cell.text));
                    let standing = if is_sure { Standing::Reference } else { Standing::Doubtful };
                    names.note(cell.text, term, standing);
                }
                Content::Ids => {}
                _ => unknown.extend(Some(cell.text).filter(|it| is_among_terms && is_filled(it))),
            }
        }
    }
    Ok(unknown)
}

fn read_cell<'a>(text: &'a str, names: &mut TermFinder<'a>) -> Result<Cell<'a>> {
    let content = match () {
        _ if !is_filled(text) => Content::Neutral,
        _ if names.read_cell(text)? => Content::Ids,
        _ if iri::is_absolute(text) || words::is_numbered(text) => Content::Neutral,
        _ => names.by_name(text)?.map_or(Content::Other, Content::Name),
    };
    Ok(Cell { text, content })
}

#[derive(Default)]
struct Column<'a> {
    /// The cell that may be its heading.
    top: Option<Cell<'a>>,
    /// Each value below that, and whether it is a term.
    values: BTreeMap<&'a str, bool>,
    has_ids: bool,
}

impl<'a> Column<'a> {
    fn add(&mut self, cell: Cell<'a>, is_top: bool) {
        self.has_ids |= cell.content == Content::Ids;
        if is_top {
            self.top = Some(cell);
        } else if cell.content != Content::Neutral {
            self.values.insert(cell.text, cell.is_term());
        }
    }

    /// Most of its values must be terms. Half are enough if it is the only column, or if its heading
    /// announces terms. Numbers need one of those, since a count looks like a code.
    fn is_of_terms(&self, is_only: bool) -> bool {
        let heading = self.top.map(|top| top.text.to_lowercase()).unwrap_or_default();
        let announces = |word: &str| {
            HEADINGS.split(' ').any(|known| known == word || Some(known) == word.strip_suffix('s'))
        };
        let terms = Vec::from_iter(self.values.iter().filter(|(_, is_term)| **is_term));
        if is_only || heading.split(|next: char| !next.is_alphabetic()).any(announces) {
            return !terms.is_empty() && terms.len() * 2 >= self.values.len();
        }
        terms.len() * 2 > self.values.len()
            && terms.iter().any(|(value, _)| value.contains(char::is_alphabetic))
    }
}

/// Whether the top row shows that it is no heading: it has only terms, or one of its cells is an id,
/// has a number, or comes again further down.
fn begin_with_data(columns: &[Column<'_>], of_terms: &[bool]) -> bool {
    let tops = columns.iter().zip(of_terms).filter_map(|(column, &is_of_terms)| {
        Some((column.top.filter(|top| is_filled(top.text))?, column, is_of_terms))
    });
    let has_digit = |text: &str| text.contains(|next: char| next.is_ascii_digit());
    tops.clone().all(|(top, _, is_of_terms)| is_of_terms && top.is_term())
        || tops.clone().any(|(top, column, is_of_terms)| {
            let is_like_the_rest = column.values.contains_key(top.text)
                || (has_digit(top.text) && column.values.keys().all(|value| has_digit(value)));
            if is_of_terms { top.content == Content::Ids } else { is_like_the_rest }
        })
}
