//! Changes and verdicts as text.

use super::terminal::Pen;
use super::{Listing, headline, outcome, remarks};
use crate::change::{Change, Severity};
use crate::check::{Level, Verdict};
use crate::prose;

const SHOW_ALL: &str = "--limit 0 shows all";

pub(super) fn changes(listing: &Listing<'_>, pen: Pen) -> String {
    let mut lines = vec![format!(
        "{} → {}  {}",
        pen.version(listing.from),
        pen.version(listing.to),
        pen.bold(&headline(listing.summary))
    )];
    let has_several_steps =
        listing.changes.iter().any(|change| change.to != listing.to || change.from != listing.from);
    for severity in Severity::ALL {
        let mut own: Vec<&Change> =
            listing.changes.iter().filter(|change| change.severity == severity).collect();
        if own.is_empty() {
            continue;
        }
        lines.push(format!(
            "\n{}",
            pen.severity(
                severity,
                &format!("{} ({})", prose::capitalised(severity.name()), prose::number(own.len()))
            )
        ));
        if own.len() <= listing.limit {
            lines.extend(own.iter().flat_map(|change| line(change, has_several_steps, pen)));
            continue;
        }
        // Too many to list, so each type has its count and a share of the lines.
        let mut order: Vec<&str> = Vec::new();
        for change in &own {
            if !order.contains(&&*change.type_name) {
                order.push(&change.type_name);
            }
        }
        own.sort_by_key(|change| order.iter().position(|name| *name == change.type_name));
        for same in own.chunk_by(|a, b| a.type_name == b.type_name) {
            let shown = (listing.limit / order.len()).max(2).min(same.len());
            lines.extend(
                same[..shown].iter().flat_map(|change| line(change, has_several_steps, pen)),
            );
            lines.extend((shown < same.len()).then(|| {
                pen.dim(&format!(
                    "    … and {} more {}",
                    prose::number(same.len() - shown),
                    same[0].type_name
                ))
            }));
        }
    }
    if !listing.suggestions.is_empty() {
        lines.push(format!(
            "\n{}",
            pen.notice(&format!(
                "Possible renames, not applied ({}); --hints confirms one",
                listing.suggestions.len()
            ))
        ));
        lines.extend(
            listing
                .suggestions
                .iter()
                .take(listing.limit)
                .map(|suggestion| pen.plain(&format!("  ? {}", listing.suggestion(suggestion)))),
        );
    }
    if listing
        .summary
        .by_severity
        .values()
        .chain([&listing.suggestions.len()])
        .any(|&count| count > listing.limit)
    {
        lines.push(format!(
            "\n{}",
            pen.dim(&format!("Some are left out: --type, --severity and --resource narrow the list, and {SHOW_ALL}."))
        ));
    }
    lines.join("\n") + "\n"
}

fn line(change: &Change, with_version: bool, pen: Pen) -> Vec<String> {
    let version =
        if with_version { format!("{}  ", pen.version(&change.to)) } else { String::new() };
    let mut first = format!(
        "  {}  {version}{}",
        pen.dim(change.reference.as_ref().unwrap_or(&change.id)),
        pen.plain(&change.summary)
    );
    first.extend(
        Some(remarks(change).join("; "))
            .filter(|text| !text.is_empty())
            .map(|text| pen.dim(&format!("  ({text})"))),
    );
    [first].into_iter().chain(triples(change, "      ", pen)).collect()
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
    (change.author.is_some() || said.is_some()).then(|| {
        Some(who.join(", "))
            .filter(|who| !who.is_empty())
            .into_iter()
            .chain(said)
            .collect::<Vec<_>>()
            .join(": ")
    })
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
    for same in verdict.violations.chunk_by(|a, b| a.rule == b.rule) {
        let heading =
            format!("{} [{}] ({})", same[0].level, same[0].rule, prose::number(same.len()));
        lines.push(format!(
            "\n{}",
            if same[0].level == Level::Error {
                pen.severity(Severity::Breaking, &heading)
            } else {
                pen.notice(&heading)
            }
        ));
        let shown = &same[..same.len().min(listing.limit)];
        for (index, violation) in shown.iter().enumerate() {
            lines.push(pen.plain(&format!("  • {}", violation.message)));
            // One remedy for several in a row is given once.
            lines.extend(
                shown
                    .get(index + 1)
                    .is_none_or(|next| next.remedy != violation.remedy)
                    .then(|| pen.dim(&format!("    ↳ {}", violation.remedy))),
            );
        }
        lines.extend((shown.len() < same.len()).then(|| {
            pen.dim(&format!(
                "    … and {} more; {SHOW_ALL}",
                prose::number(same.len() - shown.len())
            ))
        }));
    }
    lines.extend((!verdict.waived.is_empty()).then(|| format!("\n{}", pen.dim("waived"))));
    let waived = verdict.waived.iter().take(listing.limit);
    lines.extend(waived.map(|waived| {
        pen.dim(&format!(
            "  • [{}] {}: {}",
            waived.rule,
            waived.message,
            waived.waiver.as_deref().unwrap_or_default()
        ))
    }));
    lines.push(format!(
        "\n{}",
        pen.severity(
            if verdict.passed { Severity::Additive } else { Severity::Breaking },
            &outcome(verdict)
        )
    ));
    lines.join("\n") + "\n"
}
