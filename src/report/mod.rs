//! Answers as text, Markdown, HTML and the rest. Each format escapes the text that it takes from an
//! ontology, so that a label can never become markup, a formula or a command.

mod answers;
mod ci;
mod format;
mod html;
mod json;
mod kgcl;
mod log;
mod markdown;
mod patch;
mod path;
pub(crate) mod property_graph;
pub(crate) mod reference;
mod sssom;
mod tables;
pub(crate) mod terminal;
mod text;
mod writers;

use std::collections::BTreeMap;

use crate::change::wording::{self, Style};
use crate::change::{Change, Severity, Suggestion, Summary};
use crate::check::{Level, Verdict};
use crate::graph::iri;
use crate::model::lexicon::squeeze;
use crate::prose;
pub(crate) use answers::{
    blame, dates, hits, how, impact, migrated, opening, standing, statistics, versions, when,
};
pub(crate) use format::Format;
pub(crate) use html::{STYLE, badge};
pub(crate) use json::{json, write_with_changes};
pub(crate) use path::{cycle_sentence, fate, why};
pub(crate) use tables::{dates_csv, impact_csv};
pub(crate) use text::change_in_full;

/// Some changes between two versions, to be written.
pub(crate) struct Listing<'a> {
    pub(crate) from: &'a str,
    pub(crate) to: &'a str,
    pub(crate) summary: &'a Summary,
    pub(crate) changes: &'a [Change],
    pub(crate) suggestions: &'a [Suggestion],
    pub(crate) labels: wording::Labels<'a>,
    /// The outcome, if this is the report of a check.
    pub(crate) verdict: Option<&'a Verdict>,
    /// The file that was checked.
    pub(crate) file: &'a str,
    /// The most that text shows of each kind.
    pub(crate) limit: usize,
}

impl Listing<'_> {
    /// A term's label and short name.
    fn title(&self, resource: &str) -> String {
        let short = iri::short_name(resource);
        let label = (self.labels)(resource).filter(|label| squeeze(label) != squeeze(&short));
        label.map_or_else(
            || short.to_string(),
            |label| format!("{} ({short})", prose::one_line(&label, 120)),
        )
    }

    /// The changes of one severity by the term they are about, in the order of each term's first.
    fn by_term(&self, severity: Severity) -> Vec<(&str, Vec<&Change>)> {
        let mut groups: Vec<(&str, Vec<&Change>)> = Vec::new();
        let mut indexes = BTreeMap::new();
        for change in self.changes.iter().filter(|change| change.severity == severity) {
            let index = *indexes.entry(change.about.as_str()).or_insert(groups.len());
            match groups.get_mut(index) {
                Some((_, changes)) => changes.push(change),
                None => groups.push((&change.about, vec![change])),
            }
        }
        groups
    }

    /// The types with their counts, the most frequent first.
    fn types(&self) -> Vec<(&str, usize)> {
        let mut types: Vec<(&str, usize)> =
            self.summary.by_type.iter().map(|(name, &count)| (name.as_str(), count)).collect();
        types.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        types
    }

    fn suggestion(&self, suggestion: &Suggestion) -> String {
        let [source, target] = [&suggestion.source, &suggestion.target]
            .map(|iri| wording::name(iri, Style::Id, self.labels));
        format!(
            "{source} → {target} ({:.0}%: {})",
            100.0 * suggestion.confidence,
            suggestion.evidence.join("; ")
        )
    }
}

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
    let inferred =
        change.confidence.map(|confidence| format!("inferred, {:.0}% sure", 100.0 * confidence));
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
    format!(
        "Check {}{with}. Required version bump: {}.",
        if verdict.passed { "passed" } else { "failed" },
        verdict.required_bump
    )
}
