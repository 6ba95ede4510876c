//! The tables of the formats that changes and verdicts can be written in. The command line, the API
//! and the OpenAPI document all offer what is listed here, in this order.

use super::terminal::Pen;
use super::{Format, Listing, ci, html, kgcl, log, markdown, notes, patch, sssom, tables, text};
use crate::check::Verdict;
use crate::error::Result;

/// The text of a report, and perhaps a remark on what its format could not hold.
type Report = (String, Option<String>);

type WriteChanges = fn(&Listing<'_>, Pen) -> Result<Report>;
type WriteVerdict = fn(&Listing<'_>, &Verdict, Pen) -> Result<Report>;

/// The formats of `diff` and `changes`. JSON has no writer here, because each request has a reply
/// type of its own that is serialised.
const CHANGES: &[(Format, Option<WriteChanges>)] = &[
    (Format::Text, Some(|listing, pen| whole(text::changes(listing, pen)))),
    (Format::Json, None),
    (Format::Markdown, Some(|listing, _| whole(markdown::write(listing)))),
    (Format::Html, Some(|listing, _| whole(html::write(listing)))),
    (Format::Csv, Some(|listing, _| whole(tables::changes_csv(listing)?))),
    (Format::Kgcl, Some(|listing, _| Ok(kgcl::write(listing)))),
    (Format::RdfPatch, Some(|listing, _| whole(patch::write(listing)))),
    (Format::Log, Some(|listing, _| whole(log::write(listing)))),
    (Format::Sssom, Some(|listing, _| whole(sssom::write(listing)?))),
    (Format::Notes, Some(|listing, _| whole(notes::write(listing)))),
];

/// The formats of `check`.
const VERDICTS: &[(Format, Option<WriteVerdict>)] = &[
    (Format::Text, Some(|listing, verdict, pen| whole(text::verdict(listing, verdict, pen)))),
    (Format::Json, None),
    (Format::Markdown, Some(|listing, _, _| whole(markdown::write(listing)))),
    (Format::Html, Some(|listing, _, _| whole(html::write(listing)))),
    (Format::Csv, Some(|_, verdict, _| whole(tables::violations_csv(verdict)?))),
    (Format::Kgcl, Some(|listing, _, _| Ok(kgcl::write(listing)))),
    (Format::RdfPatch, Some(|listing, _, _| whole(patch::write(listing)))),
    (Format::Junit, Some(|listing, verdict, _| whole(ci::junit(listing, verdict)))),
    (Format::Github, Some(|listing, verdict, _| whole(ci::github(listing, verdict)))),
];

impl Listing<'_> {
    pub(crate) const FORMATS: &'static [Format] = &formats::<_, { CHANGES.len() }>(CHANGES);
    pub(crate) const CHECK_FORMATS: &'static [Format] = &formats::<_, { VERDICTS.len() }>(VERDICTS);

    /// Writes the listing in any format but JSON.
    pub(crate) fn write(&self, format: Format, pen: Pen) -> Result<Report> {
        match self.verdict {
            None => writer(CHANGES, format)?(self, pen),
            Some(verdict) => writer(VERDICTS, format)?(self, verdict, pen),
        }
    }
}

/// A report that leaves nothing out.
fn whole(text: String) -> Result<Report> {
    Ok((text, None))
}

fn writer<W: Copy>(table: &[(Format, Option<W>)], wanted: Format) -> Result<W> {
    let row = table.iter().find(|(format, _)| *format == wanted);
    row.and_then(|&(_, writer)| writer).ok_or_else(|| {
        let offered: Vec<Format> = table.iter().map(|&(format, _)| format).collect();
        wanted.refused(&offered)
    })
}

/// The first column of a table. Iterators cannot be used in a constant, so this is a plain loop.
const fn formats<W, const N: usize>(table: &[(Format, W)]) -> [Format; N] {
    let mut formats = [Format::Text; N];
    let mut row = 0;
    while row < N {
        formats[row] = table[row].0;
        row += 1;
    }
    formats
}
