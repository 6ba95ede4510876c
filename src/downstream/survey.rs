//! The terms of a history that a file uses, where it does, and what has become of them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::affected::affected_by;
use super::dependent::Dependent;
use super::edits::{Edits, Replacement, Replacements};
use super::left::{Obstacle, Outcome};
use super::names::{self, Names};
use super::rewrite::Rewriter;
use super::scan::{Known, Scan};
use super::{Affected, Impact, is_term, update};
use crate::error::{Error, Problem, Result};
use crate::graph::Prefixes;
use crate::limits::Limits;
use crate::prose;
use crate::provenance::{Fates, Resolved, Window};
use crate::store::History;

/// A warning shows at most this many of the names that match no term.
const MAX_UNKNOWN: usize = 10;

/// A name of a changed term, in a cell or in text.
struct StaleName {
    iri: String,
    range: Range<usize>,
    is_text: bool,
}

pub(super) struct Survey<'a> {
    history: &'a History<'a>,
    file: &'a Dependent,
    /// It is empty for a list.
    scan: Scan,
    stale_names: Vec<StaleName>,
    /// The changed terms that the file has other than in text.
    in_use: BTreeSet<String>,
    pub(super) impact: Impact,
}

/// A term that a file names.
struct Used {
    found: Resolved,
    uses: usize,
    is_only_in_text: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn of(
        history: &'a History<'a>,
        file: &'a Dependent,
        window: &Window,
    ) -> Result<Self> {
        let (from, to) = history.places(window)?;
        let prefixes = file.parsed.as_ref().map_or_else(Prefixes::new, |(_, said)| said.prefixes());
        let mut names = Names::new(history, &file.text, &prefixes, from);
        let (scan, mut used) = read(history, file, &prefixes, &mut names)?;
        let warnings = file.warnings.iter().cloned().chain(unknown_names(&names, file)).collect();

        let iris: Vec<String> = names.terms.iter().map(|found| found.iri.clone()).collect();
        for found in names.terms {
            used.entry(found.iri.clone()).or_insert(Used { found, uses: 0, is_only_in_text: true });
        }
        for naming in &names.namings {
            if let Some(term) = used.get_mut(&iris[naming.term]) {
                term.uses += usize::from(!naming.is_text);
                term.is_only_in_text &= naming.is_text;
            }
        }
        let mut in_use: BTreeSet<String> = used.keys().cloned().collect();
        in_use.retain(|iri| !used[iri].is_only_in_text);
        if in_use.is_empty() && file.parsed.is_none() {
            let message = format!(
                "this is not RDF, an ontology or SPARQL, and as a list it has no term of {}",
                history.name()
            );
            return Err(Error::input(message).in_file(&file.name));
        }
        let mut affected = assess(history, used, window)?;
        let changed: BTreeSet<String> = affected.iter().map(|term| term.resource.clone()).collect();
        let terms_used = in_use.union(&changed).count();
        in_use.retain(|iri| changed.contains(iri));
        let stale = names.namings.into_iter().filter(|naming| changed.contains(&iris[naming.term]));
        let stale_names = stale.map(|names::Naming { range, term, is_text }| StaleName {
            iri: iris[term].clone(),
            range,
            is_text,
        });
        affected.sort_by_key(|term| term.happened);
        let (from, to) = (history.label(from).to_owned(), history.label(to).to_owned());
        let impact = Impact { from, to, terms_used, affected, warnings };
        Ok(Self { history, file, scan, stale_names: stale_names.collect(), in_use, impact })
    }

    fn replacements(&self) -> Replacements {
        let in_use =
            self.impact.affected.iter().filter(|term| self.in_use.contains(&term.resource));
        let replacement = |term: &Affected| {
            let (new, is_inverse) = (term.successor()?.clone(), !term.inverted.is_empty());
            Some((term.resource.clone(), Replacement { new, is_inverse }))
        };
        in_use.filter_map(replacement).collect()
    }

    pub(super) fn update(&self) -> Outcome {
        let replacements = self.replacements();
        let text = update::write(&replacements);
        let replaced = replacements.into_keys().collect();
        let mut outcome = Outcome { text, replaced, ..Outcome::default() };
        self.leave_undecided(&mut outcome);
        outcome
    }

    pub(super) fn rewrite(&self, limits: &Limits) -> Outcome {
        let replacements = self.replacements();
        let mut outcome = match &self.file.parsed {
            Some(parsed) => {
                Rewriter::new(self.file, parsed, &self.scan, limits).rewrite(&replacements)
            }
            None => self.rewrite_list(&replacements),
        };
        self.leave_undecided(&mut outcome);
        outcome
    }

    fn rewrite_list(&self, replacements: &Replacements) -> Outcome {
        let (text, prefixes) = (&self.file.text, self.history.prefixes());
        let (mut outcome, mut edits) = (Outcome::default(), Edits::default());
        for StaleName { iri, range, .. } in self.stale_names.iter().filter(|name| !name.is_text) {
            let Some(to) = replacements.get(iri) else { continue };
            match names::respell(&text[range.clone()], iri, &to.new, &prefixes) {
                _ if to.is_inverse => outcome.leave(iri, Obstacle::Inverse, Some(range.start)),
                None => outcome.leave(iri, Obstacle::Label, Some(range.start)),
                Some(new) if new.contains(names::SEPARATORS) => {
                    outcome.leave(iri, Obstacle::Unwritable, Some(range.start));
                }
                Some(new) => {
                    edits.put(range.clone(), new);
                    outcome.replaced.insert(iri.clone());
                }
            }
        }
        Outcome { text: edits.apply(text), ..outcome }
    }

    /// Lists the terms that have no one successor, and the ids that stand in text.
    fn leave_undecided(&self, outcome: &mut Outcome) {
        let mut reasons = BTreeMap::new();
        for term in self.impact.affected.iter().filter(|term| term.successor().is_none()) {
            let reason = if term.ambiguous {
                Obstacle::SeveralLifetimes
            } else {
                Obstacle::NoSingleSuccessor
            };
            outcome.leave(&term.resource, reason, None);
            reasons.insert(&term.resource, reason);
        }
        for mention in &self.scan.mentions {
            if let Some(&reason) = reasons.get(&mention.iri) {
                outcome.leave(&mention.iri, reason, Some(mention.range.start));
            }
        }
        for StaleName { iri, range, is_text } in &self.stale_names {
            if let Some(reason) = reasons.get(iri).copied().or(is_text.then_some(Obstacle::InText))
            {
                outcome.leave(iri, reason, Some(range.start));
            }
        }
    }
}

/// The places of the IRIs in a file, and the terms among them. All other names go to `names`.
fn read<'a>(
    history: &History<'_>,
    file: &'a Dependent,
    prefixes: &Prefixes,
    names: &mut Names<'a>,
) -> Result<(Scan, BTreeMap<String, Used>)> {
    let mut used = BTreeMap::new();
    let Some((notation, meaning)) = &file.parsed else {
        names.read_list()?;
        return Ok((Scan::default(), used));
    };
    let all = meaning.uses();
    for (&iri, &uses) in &all {
        let term = history.term(iri)?;
        if is_term(&term) {
            let found = Resolved::new(iri, term);
            used.insert(iri.to_owned(), Used { found, uses, is_only_in_text: false });
        }
    }
    let scan = Scan::of(&file.text, *notation, &Known::new(all.into_keys(), prefixes));
    let mentions = scan.mentions.iter().map(|mention| &mention.range);
    let mut taken = Vec::from_iter(mentions.chain(scan.bindings.iter().map(|bound| &bound.range)));
    taken.sort_by_key(|range| range.start);
    let mut done = 0;
    for range in taken {
        names.read_text(&file.text[done..range.start.max(done)])?;
        done = done.max(range.end);
    }
    names.read_text(&file.text[done..])?;
    Ok((scan, used))
}

/// RDF is full of other ontologies' IRIs, but a list should name only our terms.
fn unknown_names(names: &Names<'_>, file: &Dependent) -> Option<Problem> {
    let unknown = Vec::from_iter(&names.unknown);
    let count = prose::counted(unknown.len(), "name");
    let some = prose::list_some(&unknown, MAX_UNKNOWN, |name| prose::one_line(name, 60));
    let message = format!("{count} in the list match no term, or several: {some}");
    (!unknown.is_empty()).then(|| Problem::new(message).in_file(&file.name))
}

/// Those of the terms that have changed.
fn assess(
    history: &History<'_>,
    used: BTreeMap<String, Used>,
    window: &Window,
) -> Result<Vec<Affected>> {
    let (from, to) = history.places(window)?;
    let window = Window { from: Some(history.label(from).to_owned()), ..window.clone() };
    let mut fates = Fates::new(history, &window);
    let mut affected = Vec::new();
    for Used { found, uses, .. } in used.into_values() {
        let was_absent = found.term.at(from).is_none_or(|state| state.gone);
        let Some(term) = affected_by(fates.of(found)?) else { continue };
        let is_in_window = |label: &str| history.place(label).is_ok_and(|at| at > from && at <= to);
        let ambiguous =
            was_absent && term.other_lifetimes.iter().any(|other| is_in_window(&other.from));
        affected.push(Affected { uses: uses.max(1), ambiguous, ..term });
    }
    Ok(affected)
}
