//! Changes, violations, dates and impacts as CSV for a spreadsheet.

use super::{Listing, terminal};
use crate::check::Verdict;
use crate::downstream::Impact;
use crate::error::{Error, Result};
use crate::provenance::Dates;

pub(super) fn write<const N: usize>(
    separator: u8,
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<String> {
    let failed =
        |error: &dyn std::fmt::Display| Error::system("cannot write the table", error.to_string());
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    for row in [headings.map(str::to_owned)].into_iter().chain(rows) {
        writer
            .write_record(row.map(|cell| terminal::inert(&cell)))
            .map_err(|error| failed(&error))?;
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|error| failed(&error))?).into_owned())
}

/// A heading, and how a row gives its cell there.
type Column<'a, Row> = (&'static str, &'a dyn Fn(&Row) -> String);

fn csv<'a, Row: 'a, const N: usize>(
    rows: impl IntoIterator<Item = &'a Row>,
    columns: [Column<'_, Row>; N],
) -> Result<String> {
    write(
        b',',
        columns.map(|column| column.0),
        rows.into_iter()
            .map(|row| columns.map(|column| no_formula(&terminal::inert(&column.1(row))))),
    )
}

pub(super) fn cell(value: &Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

pub(super) fn changes_csv(listing: &Listing<'_>) -> Result<String> {
    csv(
        listing.changes,
        [
            ("id", &|change| change.id.clone()),
            ("ref", &|change| cell(&change.reference)),
            ("from", &|change| change.from.clone()),
            ("to", &|change| change.to.clone()),
            ("type", &|change| change.type_name.clone()),
            ("severity", &|change| change.severity.name().into()),
            ("origin", &|change| change.origin.name().into()),
            ("confidence", &|change| cell(&change.confidence)),
            ("about", &|change| change.about.clone()),
            ("label", &|change| cell(&(listing.labels)(&change.about))),
            ("summary", &|change| change.summary.clone()),
            ("sources", &|change| change.sources.join(" ")),
            ("targets", &|change| change.targets.join(" ")),
            ("module", &|change| cell(&change.module)),
            ("author", &|change| cell(&change.author)),
        ],
    )
}

pub(super) fn violations_csv(verdict: &Verdict) -> Result<String> {
    csv(
        verdict.violations.iter().chain(&verdict.waived),
        [
            ("level", &|violation| violation.level.to_string()),
            ("rule", &|violation| violation.rule.to_string()),
            ("resource", &|violation| cell(&violation.resource)),
            ("message", &|violation| violation.message.clone()),
            ("remedy", &|violation| violation.remedy.clone()),
            ("waiver", &|violation| cell(&violation.waiver)),
            ("change", &|violation| cell(&violation.change)),
            ("required_bump", &|_| verdict.required_bump.to_string()),
        ],
    )
}

pub(crate) fn dates_csv(dates: &Dates) -> Result<String> {
    csv(
        &dates.terms,
        [
            ("resource", &|term| term.resource.clone()),
            ("label", &|term| cell(&term.label)),
            ("baseline", &|term| term.baseline.to_string()),
            ("created", &|term| term.created.clone()),
            ("created_date", &|term| cell(&term.created_date)),
            ("changed", &|term| cell(&term.changed)),
            ("changed_date", &|term| cell(&term.changed_date)),
            ("obsoleted", &|term| cell(&term.obsoleted)),
            ("obsoleted_date", &|term| cell(&term.obsoleted_date)),
            ("gone", &|term| cell(&term.gone)),
            ("gone_date", &|term| cell(&term.gone_date)),
        ],
    )
}

pub(crate) fn impact_csv(impact: &Impact) -> Result<String> {
    csv(
        &impact.affected,
        [
            ("resource", &|term| term.resource.clone()),
            ("label", &|term| cell(&term.label)),
            ("uses", &|term| term.uses.to_string()),
            ("happened", &|term| term.happened.name().into()),
            ("version", &|term| cell(&term.version)),
            ("current", &|term| term.current.join(" ")),
            ("candidates", &|term| term.candidates.join(" ")),
        ],
    )
}

/// Text for a cell that no spreadsheet will take for a formula.
fn no_formula(cell: &str) -> String {
    let risky =
        cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    if risky { format!("'{cell}") } else { cell.to_owned() }
}
