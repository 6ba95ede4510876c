//! Changes and verdicts as text.

use super::terminal::Pen;
use super::{Listing, headline, outcome, remarks};
use crate::change::{Change, Severity};
use crate::check::{Level, Verdict, Violation};
use crate::prose;

const SHOW_ALL: &str = "--limit 0 shows all";

pub(super) fn changes(listing: &Listing<'_>, pen: Pen) -> String {
    let (from, to) = (pen.version(listing.from), pen.version(listing.to));
    let mut lines = vec![format!("{from} → {to}  {}", pen.bold(&headline(listing.summary)))];
    for severity in Severity::ALL {
        lines.extend(section(listing, severity, pen));
    }
    let suggestions = listing.suggestions;
    if !suggestions.is_empty() {
        let count = suggestions.len();
        let heading = format!("Possible renames, not applied ({count}); --hints confirms one");
        lines.push(format!("\n{}", pen.notice(&heading)));
        for suggestion in suggestions.iter().take(listing.limit) {
            lines.push(pen.plain(&format!("  ? {}", listing.suggestion(suggestion))));
        }
    }
    let mut counts = listing.summary.by_severity.values().copied().chain([suggestions.len()]);
    if counts.any(|count| count > listing.limit) {
        let advice = format!(
            "Some are left out: --type, --severity and --resource narrow the list, and {SHOW_ALL}."
        );
        lines.push(format!("\n{}", pen.dim(&advice)));
    }
    lines.join("\n") + "\n"
}

/// The changes of one severity under their heading, or nothing if there are none.
fn section(listing: &Listing<'_>, severity: Severity, pen: Pen) -> Vec<String> {
    let mut changes: Vec<&Change> =
        listing.changes.iter().filter(|change| change.severity == severity).collect();
    if changes.is_empty() {
        return Vec::new();
    }
    let has_several_steps =
        listing.changes.iter().any(|change| change.to != listing.to || change.from != listing.from);
    let entry = |change: &&Change| entry(change, has_several_steps.then_some(&change.to), pen);
    let heading =
        format!("{} ({})", prose::capitalised(severity.name()), prose::number(changes.len()));
    let mut lines = vec![format!("\n{}", pen.severity(severity, &heading))];
    if changes.len() <= listing.limit {
        lines.extend(changes.iter().flat_map(entry));
        return lines;
    }
    // There are too many to list, so each type gets a share of the lines, and a count of the rest.
    let mut types: Vec<&str> = Vec::new();
    for change in &changes {
        if !types.contains(&&*change.type_name) {
            types.push(&change.type_name);
        }
    }
    changes.sort_by_key(|change| types.iter().position(|name| *name == change.type_name));
    let share = (listing.limit / types.len()).max(2);
    for of_type in changes.chunk_by(|a, b| a.type_name == b.type_name) {
        lines.extend(of_type.iter().take(share).flat_map(entry));
        if of_type.len() > share {
            let more = prose::number(of_type.len() - share);
            lines.push(pen.dim(&format!("    … and {more} more {}", of_type[0].type_name)));
        }
    }
    lines
}

/// The line of a change, and its triples if they were asked for.
fn entry(change: &Change, version: Option<&String>, pen: Pen) -> Vec<String> {
    let id = pen.dim(change.reference.as_ref().unwrap_or(&change.id));
    let version = version.map(|label| format!("{}  ", pen.version(label))).unwrap_or_default();
    let mut line = format!("  {id}  {version}{}", pen.plain(&change.summary));
    let remarks = remarks(change).join("; ");
    if !remarks.is_empty() {
        line += &pen.dim(&format!("  ({remarks})"));
    }
    [line].into_iter().chain(triples(change, "      ", pen)).collect()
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

/// Who made a change, and the reason they gave.
pub(super) fn attribution(change: &Change) -> Option<String> {
    let commit = change
        .commit
        .as_ref()
        .filter(|commit| !commit.starts_with(&change.to))
        .map(|commit| format!("commit {commit:.10}"));
    let day =
        change.date.as_ref().filter(|date| **date != change.to).map(|date| format!("{date:.10}"));
    let who: Vec<String> = change.author.iter().cloned().chain(day).chain(commit).collect();
    let said = change
        .comment
        .as_ref()
        .and_then(|comment| comment.lines().next())
        .map(|line| format!("\"{}\"", prose::one_line(line, 100)));
    let who = who.join(", ");
    match said {
        Some(said) if who.is_empty() => Some(said),
        Some(said) => Some(format!("{who}: {said}")),
        None => change.author.is_some().then_some(who),
    }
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
    let details = attribution(change)
        .into_iter()
        .chain(remarks(change))
        .chain(change.evidence.iter().cloned())
        .chain(notes(change));
    lines.extend(details.map(|detail| pen.plain(&format!("  · {detail}"))));
    lines.extend(triples(change, "  ", pen));
    lines.join("\n") + "\n"
}

pub(super) fn verdict(listing: &Listing<'_>, verdict: &Verdict, pen: Pen) -> String {
    let mut lines = vec![format!(
        "{} → {}  {}",
        pen.version(listing.from),
        pen.version(listing.to),
        headline(listing.summary)
    )];
    for of_rule in verdict.violations.chunk_by(|a, b| a.rule == b.rule) {
        lines.extend(violations(of_rule, listing.limit, pen));
    }
    if !verdict.waived.is_empty() {
        lines.push(format!("\n{}", pen.dim("waived")));
    }
    for Violation { rule, message, waiver, .. } in verdict.waived.iter().take(listing.limit) {
        let reason = waiver.as_deref().unwrap_or_default();
        lines.push(pen.dim(&format!("  • [{rule}] {message}: {reason}")));
    }
    let colour = if verdict.passed { Severity::Additive } else { Severity::Breaking };
    lines.push(format!("\n{}", pen.severity(colour, &outcome(verdict))));
    lines.join("\n") + "\n"
}

/// The violations of one rule, under their heading.
fn violations(of_rule: &[Violation], limit: usize, pen: Pen) -> Vec<String> {
    let Violation { level, rule, .. } = of_rule[0];
    let heading = format!("{level} [{rule}] ({})", prose::number(of_rule.len()));
    let heading = match level {
        Level::Error => pen.severity(Severity::Breaking, &heading),
        _ => pen.notice(&heading),
    };
    let mut lines = vec![format!("\n{heading}")];
    let (shown, left_out) = of_rule.split_at(of_rule.len().min(limit));
    for same_remedy in shown.chunk_by(|a, b| a.remedy == b.remedy) {
        for violation in same_remedy {
            lines.push(pen.plain(&format!("  • {}", violation.message)));
        }
        lines.push(pen.dim(&format!("    ↳ {}", same_remedy[0].remedy)));
    }
    if !left_out.is_empty() {
        let more = prose::number(left_out.len());
        lines.push(pen.dim(&format!("    … and {more} more; {SHOW_ALL}")));
    }
    lines
}
