//! Answers as text, Markdown, HTML and the rest. Each format escapes the text that it takes from an
//! ontology, so that a label can never become markup, a formula or a command.

mod answers;
pub(crate) mod background;
mod ci;
mod downstream;
mod format;
mod gist;
mod html;
mod inferred;
mod json;
mod kgcl;
mod listing;
mod log;
mod markdown;
mod notes;
mod patch;
mod path;
pub(crate) mod property_graph;
pub(crate) mod reference;
pub(crate) mod sql;
mod sssom;
mod sweeps;
mod tables;
pub(crate) mod terminal;
mod text;
mod writers;

use crate::change::{Change, Summary, wording};
use crate::check::{Level, Verdict};
use crate::graph::iri;
use crate::prose;
pub(crate) use answers::{
    blame, dates, hits, how, opening, reasons, standing, statistics, versions, when,
};
pub(crate) use downstream::{impact, migrated};
pub(crate) use format::Format;
pub(crate) use gist::Gist;
pub(crate) use html::{STYLE, badge};
pub(crate) use inferred::{inferred_parents, under};
pub(crate) use json::{json, write_with_changes};
pub(crate) use listing::Listing;
pub(crate) use notes::link_to_steps;
pub(crate) use path::{Opening, TreeStyle, cycle_sentence, fate, why};
pub(crate) use sweeps::{Sweep, fold};
pub(crate) use tables::{dates_csv, impact_csv};
pub(crate) use text::change_in_full;

/// "12 changes: 3 breaking, 9 editorial".
pub(crate) fn headline(summary: &Summary) -> String {
    let parts: Vec<String> = summary
        .by_severity
        .iter()
        .map(|(severity, &count)| format!("{} {}", prose::number(count), severity.name()))
        .collect();
    if parts.is_empty() {
        "no changes".to_owned()
    } else {
        format!("{}: {}", prose::counted(summary.total, "change"), parts.join(", "))
    }
}

/// What a reader should know of a change besides its sentence.
pub(crate) fn remarks(change: &Change) -> Vec<String> {
    let inferred = change
        .confidence
        .map(|confidence| format!("inferred, on {}", wording::strength(confidence)));
    let module = change.module.as_ref().map(|module| format!("in {}", iri::last_part(module)));
    inferred.into_iter().chain(change.consequences.iter().take(2).cloned()).chain(module).collect()
}

fn outcome(verdict: &Verdict) -> String {
    let count =
        |level| verdict.violations.iter().filter(|violation| violation.level == level).count();
    let counts = [
        (count(Level::Error), "error"),
        (count(Level::Warning), "warning"),
        (verdict.waived.len(), "waiver"),
    ];
    let counts: Vec<String> = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| prose::counted(count, noun))
        .collect();
    let with =
        if counts.is_empty() { String::new() } else { format!(" with {}", prose::list(counts)) };
    let result = if verdict.passed { "passed" } else { "failed" };
    match &verdict.notes[..] {
        [] => format!("Check {result}{with}. Required version bump: {}.", verdict.required_bump),
        notes => format!("Check {result}{with}. {}", notes.join(" ")),
    }
}
