//! Answers as text, Markdown, HTML and the rest. In every format an ontology's text stays text.

mod answers;
mod ci;
mod format;
mod html;
mod json;
mod kgcl;
mod markdown;
mod path;
pub(crate) mod property_graph;
pub(crate) mod reference;
mod sssom;
mod tables;
pub(crate) mod terminal;
mod text;

use std::collections::BTreeMap;

use self::terminal::Pen;
use crate::change::wording::{self, Style};
use crate::change::{Change, Severity, Suggestion, Summary};
use crate::changelog::write_call;
use crate::check::{Level, Verdict};
use crate::error::Result;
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
    pub(crate) const FORMATS: &'static [Format] = &[
        Format::Text,
        Format::Json,
        Format::Markdown,
        Format::Html,
        Format::Csv,
        Format::Kgcl,
        Format::RdfPatch,
        Format::Log,
        Format::Sssom,
    ];
    pub(crate) const CHECK_FORMATS: &'static [Format] = &[
        Format::Text,
        Format::Json,
        Format::Markdown,
        Format::Html,
        Format::Csv,
        Format::Kgcl,
        Format::RdfPatch,
        Format::Junit,
        Format::Github,
    ];

    /// Any format but JSON, with a remark on what it could not hold.
    pub(crate) fn write(&self, format: Format, pen: Pen) -> Result<(String, Option<String>)> {
        let whole = match (format, self.verdict) {
            (Format::Kgcl, _) => return Ok(kgcl::write(self)),
            (Format::Text, None) => text::changes(self, pen),
            (Format::Text, Some(verdict)) => text::verdict(self, verdict, pen),
            (Format::Markdown, _) => markdown::write(self),
            (Format::Html, _) => html::write(self),
            (Format::Csv, None) => tables::changes_csv(self)?,
            (Format::Csv, Some(verdict)) => tables::violations_csv(verdict)?,
            (Format::RdfPatch, _) => tables::patch(self.changes),
            (Format::Log, None) => self
                .changes
                .iter()
                .map(|change| terminal::inert(&write_call(change)) + "\n")
                .collect(),
            (Format::Sssom, None) => sssom::write(self)?,
            (Format::Junit, Some(verdict)) => ci::junit(self, verdict),
            (Format::Github, Some(verdict)) => ci::github(self, verdict),
            (_, verdict) => {
                return Err(format.refused(if verdict.is_some() {
                    Self::CHECK_FORMATS
                } else {
                    Self::FORMATS
                }));
            }
        };
        Ok((whole, None))
    }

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
        let (mut groups, mut places) = (Vec::<(&str, Vec<&Change>)>::new(), BTreeMap::new());
        for change in self.changes.iter().filter(|change| change.severity == severity) {
            let place = *places.entry(change.about.as_str()).or_insert(groups.len());
            groups.extend((place == groups.len()).then(|| (change.about.as_str(), Vec::new())));
            groups[place].1.push(change);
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
