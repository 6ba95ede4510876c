//! Changes and verdicts as text.

use super::listing::{Breaches, CANDIDATES, Part, grouped};
use super::sweeps::Sweep;
use super::terminal::Pen;
use super::{Listing, background, inferred, outcome, remarks};
use crate::change::{Change, Severity};
use crate::check::{Level, Verdict, Violation};
use crate::prose;

const SHOW_ALL: &str = "--limit 0 shows all";
/// How many lines the changes to borrowed terms get, beside changes to own terms.
const BORROWED_LINES: usize = 3;

/// Writes a list of changes, and notes whether it had to leave any out.
struct Writer<'a> {
    listing: &'a Listing<'a>,
    pen: Pen,
    has_several_steps: bool,
    lines: Vec<String>,
    is_whole: bool,
}

pub(super) fn changes(listing: &Listing<'_>, pen: Pen) -> String {
    let (from, to) = (pen.version(listing.from), pen.version(listing.to));
    let is_of_other_step = |change: &Change| change.to != listing.to || change.from != listing.from;
    let mut writer = Writer {
        listing,
        pen,
        has_several_steps: listing.changes.iter().any(is_of_other_step),
        lines: vec![format!("{from} → {to}  {}", pen.bold(&listing.headline()))],
        is_whole: true,
    };
    let parts = listing.parts();
    for part in &parts {
        let is_folded = part.severity.is_none() && parts.len() > 1 && listing.limit != usize::MAX;
        writer.heading(part);
        if is_folded { writer.first_few(part) } else { writer.by_share(part) }
    }
    writer.lines.extend(inferred::section(listing, pen));
    writer.candidates();
    if !writer.is_whole {
        let advice = format!(
            "Some are left out: --type, --severity and --resource narrow the list, and {SHOW_ALL}."
        );
        writer.lines.push(format!("\n{}", pen.dim(&advice)));
    }
    writer.lines.join("\n") + "\n"
}

impl Writer<'_> {
    fn heading(&mut self, part: &Part<'_>) {
        let count = prose::number(part.count);
        let heading = match part.severity {
            Some(severity) => {
                let name = prose::capitalised(severity.name());
                self.pen.severity(severity, &format!("{name} ({count})"))
            }
            None => self.pen.dim(&format!("Borrowed terms ({count})")),
        };
        self.lines.push(format!("\n{heading}"));
    }

    fn first_few(&mut self, part: &Part<'_>) {
        let (shown, left_out) = part.sweeps.split_at(part.sweeps.len().min(BORROWED_LINES));
        shown.iter().for_each(|sweep| self.entry(sweep));
        self.count_left_out(left_out.iter().map(Sweep::len).sum(), "");
    }

    /// If there are too many to list, each type gets a share of the lines, and a count of the rest.
    fn by_share(&mut self, part: &Part<'_>) {
        if part.sweeps.len() <= self.listing.limit {
            part.sweeps.iter().for_each(|sweep| self.entry(sweep));
            return;
        }
        let types = grouped(&part.sweeps, |sweep| &sweep.first.type_name);
        let share = (self.listing.limit / types.len()).max(2);
        for of_type in types {
            let (shown, left_out) = of_type.split_at(of_type.len().min(share));
            shown.iter().for_each(|sweep| self.entry(sweep));
            let count = left_out.iter().map(|sweep| sweep.len()).sum();
            self.count_left_out(count, &of_type[0].first.type_name);
        }
    }

    fn count_left_out(&mut self, count: usize, kind: &str) {
        if count > 0 {
            let line = format!("    … and {} more {kind}", prose::number(count));
            self.lines.push(self.pen.dim(line.trim_end()));
            self.is_whole = false;
        }
    }

    /// The line of an edit, and its triples if they were asked for. An edit that was made to many
    /// terms has their count in place of an id.
    fn entry(&mut self, sweep: &Sweep<&Change>) {
        let (pen, change) = (self.pen, sweep.first);
        let mut line = match sweep.len() {
            1 => format!("  {}  ", pen.dim(change.reference.as_ref().unwrap_or(&change.id))),
            count => format!("  {}  ", pen.bold(&format!("{:>12}", prose::number(count) + " ×"))),
        };
        if self.has_several_steps {
            line += &format!("{}  ", pen.version(&change.to));
        }
        line += &pen.plain(&self.listing.line(sweep, usize::MAX));
        let remarks = sweep.remarks().join("; ");
        if !remarks.is_empty() {
            line += &pen.dim(&format!("  ({remarks})"));
        }
        self.lines.push(line);
        self.lines.extend(triples(change, "      ", pen));
        self.is_whole &= sweep.rest.is_empty();
    }

    fn candidates(&mut self) {
        let terms = self.listing.candidates();
        if terms.is_empty() {
            return;
        }
        let count = prose::counted(terms.len(), "term");
        let heading = format!("{CANDIDATES} ({count}); --hints confirms one");
        self.lines.push(format!("\n{}", self.pen.notice(&heading)));
        for candidates in terms.iter().take(self.listing.limit) {
            let line = format!("  ? {}", self.listing.candidates_line(candidates));
            self.lines.push(self.pen.plain(&line));
        }
        self.count_left_out(terms.len().saturating_sub(self.listing.limit), "");
    }
}

fn triples(change: &Change, indent: &str, pen: Pen) -> Vec<String> {
    let sides =
        [(&change.deleted, "-", Severity::Breaking), (&change.added, "+", Severity::Additive)];
    sides
        .into_iter()
        .flat_map(|(lines, sign, colour)| {
            lines
                .iter()
                .flatten()
                .map(move |line| pen.severity(colour, &format!("{indent}{sign} {line}")))
        })
        .collect()
}

pub(super) fn notes(change: &Change) -> impl Iterator<Item = String> {
    change.notes.iter().map(|note| {
        format!(
            "{} noted: {}",
            note.author.as_deref().unwrap_or("Someone"),
            prose::one_line(&note.text, 400)
        )
    })
}

/// All that is known of one change.
pub(crate) fn change_in_full(change: &Change, pen: Pen) -> String {
    let facts = [&*change.type_name, change.origin.name()]
        .into_iter()
        .chain(change.reference.as_deref())
        .chain([&*change.id])
        .collect::<Vec<_>>()
        .join(", ");
    let mut lines = vec![
        pen.bold(&change.summary),
        format!(
            "  {} → {}  {}  {}",
            pen.version(&change.from),
            pen.version(&change.to),
            pen.severity(change.severity, change.severity.name()),
            pen.dim(&facts)
        ),
    ];
    let details = background::all_lines(change)
        .into_iter()
        .chain(remarks(change))
        .chain(change.evidence.iter().cloned())
        .chain(notes(change));
    lines.extend(details.map(|detail| pen.plain(&format!("  · {detail}"))));
    lines.extend(triples(change, "  ", pen));
    lines.join("\n") + "\n"
}

pub(super) fn verdict(listing: &Listing<'_>, verdict: &Verdict, pen: Pen) -> String {
    let (from, to) = (pen.version(listing.from), pen.version(listing.to));
    let mut lines = vec![format!("{from} → {to}  {}", listing.headline())];
    for breaches in listing.breaches(&verdict.violations) {
        lines.extend(violations(listing, &breaches, pen));
    }
    if !verdict.waived.is_empty() {
        lines.push(format!("\n{}", pen.dim("waived")));
    }
    let waived = listing.breaches(&verdict.waived);
    for sweep in waived.iter().flat_map(|breaches| &breaches.sweeps).take(listing.limit) {
        let Violation { rule, waiver, .. } = sweep.first;
        let message = listing.message(sweep, usize::MAX);
        let reason = waiver.as_deref().unwrap_or_default();
        lines.push(pen.dim(&format!("  • [{rule}] {message}: {reason}")));
    }
    lines.extend(inferred::section(listing, pen));
    let colour = if verdict.passed { Severity::Additive } else { Severity::Breaking };
    lines.push(format!("\n{}", pen.severity(colour, &outcome(verdict))));
    lines.join("\n") + "\n"
}

/// The violations of one rule, under their heading.
fn violations(listing: &Listing<'_>, breaches: &Breaches<'_>, pen: Pen) -> Vec<String> {
    let Violation { level, rule, .. } = breaches.first;
    let heading = format!("{level} [{rule}] ({})", prose::number(breaches.count));
    let heading = match level {
        Level::Error => pen.severity(Severity::Breaking, &heading),
        _ => pen.notice(&heading),
    };
    let mut lines = vec![format!("\n{heading}")];
    let (shown, left_out) = breaches.sweeps.split_at(breaches.sweeps.len().min(listing.limit));
    for same_remedy in shown.chunk_by(|a, b| a.first.remedy == b.first.remedy) {
        for sweep in same_remedy {
            let message = listing.message(sweep, usize::MAX);
            lines.push(pen.plain(&format!("  • {}{message}", sweep.times())));
        }
        lines.push(pen.dim(&format!("    ↳ {}", same_remedy[0].first.remedy)));
    }
    if !left_out.is_empty() {
        let more = prose::number(left_out.iter().map(Sweep::len).sum());
        lines.push(pen.dim(&format!("    … and {more} more; {SHOW_ALL}")));
    }
    lines
}
