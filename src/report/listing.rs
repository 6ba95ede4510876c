//! What the reports of changes and verdicts have in common: their parts, order and sentences.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::headline;
use super::sweeps::{self, Likeness, Sweep};
use crate::change::wording::{self, Style};
use crate::change::{Change, Inferences, Severity, Suggestion, Summary};
use crate::check::{Glossary, Verdict, Violation};
use crate::graph::iri;
use crate::model::lexicon::squeeze;
use crate::prose;

/// How many other terms a folded line names.
const EXAMPLES: usize = 3;

pub(super) const CANDIDATES: &str = "Possible successors, not applied";

/// Some changes between two versions, to be written.
pub(crate) struct Listing<'a> {
    pub(crate) from: &'a str,
    pub(crate) to: &'a str,
    pub(crate) summary: &'a Summary,
    pub(crate) changes: &'a [Change],
    pub(crate) suggestions: &'a [Suggestion],
    pub(crate) labels: wording::Labels<'a>,
    /// The prefixes and own terms of the two versions, if the changes are those of one diff.
    pub(crate) glossary: Option<&'a Glossary<'a>>,
    /// What the changes did to the hierarchy that follows, if that is to be shown.
    pub(crate) inferences: Option<&'a Inferences>,
    /// The outcome, if this is the report of a check.
    pub(crate) verdict: Option<&'a Verdict>,
    /// The file that was checked.
    pub(crate) file: &'a str,
    /// The most that text shows of each kind. With no limit, nothing is folded either.
    pub(crate) limit: usize,
}

/// The changes under one heading.
pub(super) struct Part<'a> {
    /// None for the changes to borrowed terms, which have one part whatever their severity.
    pub(super) severity: Option<Severity>,
    pub(super) count: usize,
    /// The doubtful matches first, then the edits that were made to many terms, then the rest.
    pub(super) sweeps: Vec<Sweep<&'a Change>>,
}

/// The violations of one rule.
pub(super) struct Breaches<'a> {
    pub(super) first: &'a Violation,
    pub(super) count: usize,
    pub(super) sweeps: Vec<Sweep<&'a Violation>>,
}

impl<'a> Listing<'a> {
    /// A term's label and short name.
    pub(super) fn title(&self, resource: &str) -> String {
        self.title_as(resource, (self.labels)(resource))
    }

    pub(super) fn title_as(&self, resource: &str, label: Option<String>) -> String {
        let short = self.name(resource, Style::Name);
        let says_more = |label: &String| squeeze(label) != squeeze(&iri::short_name(resource));
        match label.filter(says_more) {
            Some(label) => format!("{} ({short})", prose::one_line(&label, 120)),
            None => short,
        }
    }

    pub(super) fn name(&self, iri: &str, style: Style) -> String {
        match self.glossary {
            Some(glossary) => glossary.name(iri, style),
            None => wording::name(iri, style, self.labels),
        }
    }

    pub(super) fn sentence(&self, change: &Change) -> String {
        self.glossary.map_or_else(|| change.summary.clone(), |known| known.sentence(change))
    }

    pub(super) fn is_borrowed(&self, change: &Change) -> bool {
        self.glossary.is_some_and(|glossary| glossary.is_borrowed(change))
    }

    /// "12 changes: 3 breaking, 9 editorial; and 40 to borrowed terms".
    pub(super) fn headline(&self) -> String {
        let mut own = self.summary.clone();
        for change in self.changes.iter().filter(|change| self.is_borrowed(change)) {
            own.total -= 1;
            own.by_severity.entry(change.severity).and_modify(|count| *count -= 1);
        }
        own.by_severity.retain(|_, count| *count > 0);
        match self.summary.total - own.total {
            0 => headline(&own),
            all if own.total == 0 => {
                format!("{}, to borrowed terms only", prose::counted(all, "change"))
            }
            more => format!("{}; and {} to borrowed terms", headline(&own), prose::number(more)),
        }
    }

    fn likenesses(&self, all: &'static [Likeness]) -> &'static [Likeness] {
        let has_triples = self.changes.first().is_some_and(|change| change.added.is_some());
        if self.limit == usize::MAX || has_triples { &[] } else { all }
    }

    /// The changes to own terms by severity, and then those to borrowed terms.
    pub(super) fn parts(&self) -> Vec<Part<'a>> {
        let mut by_heading: HashMap<Option<Severity>, Vec<&Change>> = HashMap::default();
        for change in self.changes {
            let severity = (!self.is_borrowed(change)).then_some(change.severity);
            by_heading.entry(severity).or_default().push(change);
        }
        let mut parts = Vec::new();
        for severity in Severity::ALL.map(Some).into_iter().chain([None]) {
            let Some(mut changes) = by_heading.remove(&severity) else { continue };
            changes.sort_by(|a, b| doubt(b).total_cmp(&doubt(a)));
            let mut sweeps = sweeps::find(&changes, Some, self.likenesses(Likeness::OF_CHANGES));
            sweeps.sort_by_key(|sweep| {
                let is_lone_match = sweep.first.confidence.is_some() && sweep.rest.is_empty();
                (sweep.first.severity, !is_lone_match, Reverse(sweep.len()))
            });
            parts.push(Part { severity, count: changes.len(), sweeps });
        }
        parts
    }

    /// Some violations by rule. Within a rule, the doubtful matches come first.
    pub(super) fn breaches<'v>(&self, violations: &'v [Violation]) -> Vec<Breaches<'v>> {
        let causes: HashSet<&str> =
            violations.iter().filter_map(|each| each.change.as_deref()).collect();
        let changes = self.changes.iter().filter(|change| causes.contains(change.id.as_str()));
        let by_id: HashMap<&str, &Change> = changes.map(|change| (&*change.id, change)).collect();
        let cause = |violation: &Violation| by_id.get(violation.change.as_deref()?).copied();
        let doubt_of = |violation: &Violation| cause(violation).map_or(0.0, doubt);
        let mut breaches = Vec::new();
        for of_rule in violations.chunk_by(|a, b| a.rule == b.rule && a.waiver == b.waiver) {
            let mut sorted: Vec<&Violation> = of_rule.iter().collect();
            sorted.sort_by(|a, b| doubt_of(b).total_cmp(&doubt_of(a)));
            let mut sweeps = sweeps::find(&sorted, cause, self.likenesses(Likeness::OF_VIOLATIONS));
            sweeps.sort_by_key(|sweep| {
                let is_lone_match = doubt_of(sweep.first) > 0.0 && sweep.rest.is_empty();
                (!is_lone_match, Reverse(sweep.len()))
            });
            breaches.push(Breaches { first: &of_rule[0], count: of_rule.len(), sweeps });
        }
        breaches
    }

    /// The sentence of an edit's first change, and which other terms had the same.
    pub(super) fn line(&self, sweep: &Sweep<&Change>, longest: usize) -> String {
        let terms = sweep.iter().map(|change| change.sources.first().unwrap_or(&change.about));
        cut(self.sentence(sweep.first), longest) + &self.likewise(terms)
    }

    /// The message of the first violation, and which other terms have the same.
    pub(super) fn message(&self, sweep: &Sweep<&Violation>, longest: usize) -> String {
        let terms = sweep.iter().filter_map(|violation| violation.resource.as_ref());
        cut(sweep.first.message.clone(), longest) + &self.likewise(terms)
    }

    /// "; likewise for A, B, C and 20 more". The first term has been named already.
    fn likewise<'t>(&self, terms: impl Iterator<Item = &'t String>) -> String {
        let mut seen = HashSet::default();
        let others: Vec<&String> = terms.filter(|term| seen.insert(*term)).skip(1).collect();
        if others.is_empty() {
            return String::new();
        }
        let shown = if others.len() > EXAMPLES + 1 { EXAMPLES } else { others.len() };
        let mut names: Vec<String> =
            others[..shown].iter().map(|term| self.example(term)).collect();
        if shown < others.len() {
            names.push(format!("{} more", prose::number(others.len() - shown)));
        }
        format!("; likewise for {}", prose::list(names))
    }

    fn example(&self, resource: &str) -> String {
        match iri::local_name(resource) {
            // It is an ontology, whose whole IRI would crowd the line.
            "" => iri::last_part(resource).to_owned(),
            _ => self.name(resource, Style::Label),
        }
    }

    /// The types with their counts, the most frequent first.
    pub(super) fn types(&self) -> Vec<(&str, usize)> {
        let mut types: Vec<(&str, usize)> =
            self.summary.by_type.iter().map(|(name, &count)| (name.as_str(), count)).collect();
        types.sort_by_key(|&(_, count)| Reverse(count));
        types
    }

    /// The suggestions for each term that went. Both they and the terms have the likeliest first.
    pub(super) fn candidates(&self) -> Vec<Vec<&'a Suggestion>> {
        let mut likeliest_first: Vec<&Suggestion> = self.suggestions.iter().collect();
        likeliest_first.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
        grouped(likeliest_first, |suggestion| &suggestion.source)
    }

    /// A term's candidates on one line. Only the likeliest is given with its reasons.
    pub(super) fn candidates_line(&self, candidates: &[&Suggestion]) -> String {
        let Some((best, others)) = candidates.split_first() else { return String::new() };
        let reasons = prose::one_line(&best.evidence.join("; "), 160);
        let mut line = format!(
            "{} → {} ({}: {reasons})",
            self.name(&best.source, Style::Id),
            self.candidate(best, candidates),
            wording::strength(best.confidence)
        );
        line.extend(
            others.iter().map(|other| format!(", or {}", self.candidate(other, candidates))),
        );
        line
    }

    /// A candidate's name, or its IRI if the term or another of `all` its candidates has that name.
    pub(super) fn candidate(&self, suggestion: &Suggestion, all: &[&Suggestion]) -> String {
        let name = self.name(&suggestion.target, Style::Id);
        let rivals = all.iter().map(|other| &other.target).filter(|&it| *it != suggestion.target);
        if rivals.chain([&suggestion.source]).any(|other| self.name(other, Style::Id) == name) {
            suggestion.target.clone()
        } else {
            name
        }
    }
}

/// Items with the same key, in the order of each key's first.
pub(super) fn grouped<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut indexes = HashMap::default();
    for item in items {
        let index = *indexes.entry(key(&item)).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

fn cut(text: String, longest: usize) -> String {
    if text.len() > longest { prose::one_line(&text, longest) } else { text }
}

/// How much a change needs a look: nothing if it is known, and over 1 if it is inferred.
fn doubt(change: &Change) -> f64 {
    change.confidence.map_or(0.0, |confidence| 2.0 - confidence)
}
