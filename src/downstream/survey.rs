//! The terms of a history that a file uses, where it does, and what has become of them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::affected::affected_by;
use super::dependent::{Dependent, Meaning};
use super::edits::{Edits, Replacement, Replacements};
use super::held::Held;
use super::left::{Obstacle, Outcome};
use super::names::{self, Naming, Standing, TermFinder};
use super::namespaces::{self, StaleNamespace};
use super::rewrite::Rewriter;
use super::scan::{Known, Scan, tokens};
use super::{Affected, Impact, is_term, list, scheduled, update};
use crate::error::{Error, Problem, Result};
use crate::formats::Notation;
use crate::graph::Prefixes;
use crate::limits::Limits;
use crate::prose;
use crate::provenance::{Fates, Resolved, Window};
use crate::store::History;

/// A warning shows at most this many names.
const MAX_SHOWN: usize = 10;
/// What separates the cells of a table, or the names in one cell.
const SEPARATORS: [char; 9] = ['\n', '\r', '\t', ',', ';', '"', '<', '>', '|'];

/// A name of a changed term, in a cell or in text.
struct StaleName {
    iri: String,
    range: Range<usize>,
    standing: Standing,
}

pub(super) struct Survey<'a> {
    history: &'a History<'a>,
    file: &'a Dependent,
    /// It is empty for a list.
    scan: Scan,
    stale_names: Vec<StaleName>,
    stale_namespaces: Vec<StaleNamespace>,
    /// The terms that the file has other than in text.
    in_use: BTreeSet<String>,
    pub(super) impact: Impact,
}

/// A term that a file names.
struct Used {
    found: Resolved,
    /// How often the file refers to it, other than in text.
    uses: usize,
}

impl<'a> Survey<'a> {
    pub(super) fn of(
        history: &'a History<'a>,
        file: &'a Dependent,
        window: &Window,
    ) -> Result<Self> {
        let (from, to) = history.places(window)?;
        let prefixes = file.parsed.as_ref().map_or_else(Prefixes::new, |(_, said)| said.prefixes());
        let mut names = TermFinder::new(history, &file.text, &prefixes, from);
        let mut warnings = file.warnings.clone();
        let (scan, mut used) = match &file.parsed {
            Some(parsed) => read(history, &file.text, parsed, &prefixes, &mut names)?,
            None => {
                warnings.extend(unknown_names(list::read(&file.text, &mut names)?, file));
                Default::default()
            }
        };
        let TermFinder { terms, namings, .. } = names;
        if namings.is_empty() && file.parsed.is_none() {
            let message = format!(
                "this is not RDF, an ontology or SPARQL, and as a list it has no term of {}",
                history.name()
            );
            return Err(Error::input(message).in_file(&file.name));
        }
        let iris: Vec<String> = terms.iter().map(|found| found.iri.clone()).collect();
        let mut terms: Vec<Option<Resolved>> = terms.into_iter().map(Some).collect();
        let mut surely_named: BTreeSet<String> = used.keys().cloned().collect();
        for Naming { term, standing, .. } in &namings {
            let iri = &iris[*term];
            if let Some(found) = terms[*term].take() {
                used.entry(iri.clone()).or_insert(Used { found, uses: 0 });
            }
            if let Some(used) = used.get_mut(iri).filter(|_| *standing != Standing::Doubtful) {
                used.uses += usize::from(*standing == Standing::Reference);
                surely_named.insert(iri.clone());
            }
        }
        let in_use: BTreeSet<String> =
            used.iter().filter(|(_, term)| term.uses > 0).map(|(iri, _)| iri.clone()).collect();
        let mut affected = assess(history, used, window)?;
        let changed: BTreeSet<String> = affected.iter().map(|term| term.resource.clone()).collect();
        affected.retain(|term| surely_named.contains(&term.resource));
        affected.sort_by_key(|term| term.happened);

        let moves = namespaces::moves(history.steps(from, to), file, &affected);
        let stale_namespaces = namespaces::find(file, &scan, &namings, moves, &changed);
        let stale = namings.into_iter().filter(|naming| changed.contains(&iris[naming.term]));
        let (doubtful, stale_names): (Vec<_>, Vec<_>) = stale
            .map(|Naming { range, term, standing }| StaleName {
                iri: iris[term].clone(),
                range,
                standing,
            })
            .partition(|name| name.standing == Standing::Doubtful);
        warnings.extend(doubtful_names(&doubtful, file));
        let only_in_text = affected.iter().filter(|term| !in_use.contains(&term.resource));
        let terms_used = in_use.len() + only_in_text.count();
        let successors = affected.iter().flat_map(|term| &term.current);
        let kept: BTreeSet<&String> = in_use.difference(&changed).chain(successors).collect();
        let scheduled = scheduled::among(history, to, kept, &window.languages)?;
        let (from, to) = (history.label(from).to_owned(), history.label(to).to_owned());
        let impact = Impact { from, to, terms_used, affected, scheduled, warnings };
        Ok(Self { history, file, scan, stale_names, stale_namespaces, in_use, impact })
    }

    /// With a warning for each old namespace, which a migration lists among what it has left.
    pub(super) fn into_impact(mut self) -> Impact {
        for StaleNamespace { old, new, offsets } in self.stale_namespaces {
            let message =
                format!("this names the namespace {old}, from which terms have gone to {new}");
            let problem = Problem::at_offset(self.file.text.as_bytes(), offsets[0], message);
            self.impact.warnings.push(problem.in_file(&self.file.name));
        }
        self.impact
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
        let mut replacements = self.replacements();
        let held = Held::of(self.file, &self.impact.affected, &replacements);
        let mut outcome = Outcome::default();
        for iri in held.copies.iter().chain(&held.related) {
            outcome.leave(iri, held.reason(iri).unwrap_or(Obstacle::Unwritable), None);
        }
        // An update cannot tell the lists of disjoint classes from any others.
        replacements.retain(|iri, _| held.reason(iri) != Some(Obstacle::SelfReference));
        outcome.text = update::write(&replacements, &held.copies);
        outcome.replaced = replacements.into_keys().collect();
        self.leave_undecided(&mut outcome);
        outcome
    }

    pub(super) fn rewrite(&self, limits: &Limits) -> Outcome {
        let replacements = self.replacements();
        let mut outcome = match &self.file.parsed {
            Some(parsed) => {
                let held = Held::of(self.file, &self.impact.affected, &replacements);
                Rewriter::new(self.file, parsed, &self.scan, &held, limits).rewrite(&replacements)
            }
            None => self.rewrite_list(&replacements),
        };
        self.leave_undecided(&mut outcome);
        outcome
    }

    fn rewrite_list(&self, replacements: &Replacements) -> Outcome {
        let (text, prefixes) = (&self.file.text, self.history.prefixes());
        let (mut outcome, mut edits) = (Outcome::default(), Edits::default());
        let references =
            self.stale_names.iter().filter(|name| name.standing == Standing::Reference);
        for StaleName { iri, range, .. } in references {
            let Some(to) = replacements.get(iri) else { continue };
            match names::respell(&text[range.clone()], iri, &to.new, &prefixes) {
                _ if to.is_inverse => outcome.leave(iri, Obstacle::Inverse, Some(range.start)),
                None => outcome.leave(iri, Obstacle::Label, Some(range.start)),
                Some(new) if new.contains(SEPARATORS) => {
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

    /// Lists the terms that have no one successor, and the ids and namespaces that stand in text.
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
        for StaleNamespace { old, offsets, .. } in &self.stale_namespaces {
            offsets.iter().for_each(|&at| outcome.leave(old, Obstacle::Namespace, Some(at)));
        }
        for StaleName { iri, range, standing } in &self.stale_names {
            let is_text = *standing == Standing::Text;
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
    text: &'a str,
    (notation, meaning): &(Notation, Meaning),
    prefixes: &Prefixes,
    names: &mut TermFinder<'a>,
) -> Result<(Scan, BTreeMap<String, Used>)> {
    let mut used = BTreeMap::new();
    let all = meaning.uses();
    for (&iri, &uses) in &all {
        let term = history.term(iri)?;
        if is_term(&term) {
            used.insert(iri.to_owned(), Used { found: Resolved::new(iri, term), uses });
        }
    }
    let scan = Scan::of(text, *notation, &Known::new(all.into_keys(), prefixes));
    scan.between(text).into_iter().try_for_each(|part| names.read_text(part))?;
    if *notation == Notation::Sparql {
        // A query may pick a term by the end of its IRI, as in `REGEX(STR(?p), "#town$")`.
        let tokens = tokens::statements(text, *notation).into_iter();
        for string in tokens.filter(|token| token.kind == tokens::Kind::Text) {
            let name = text[string.range].trim_matches(|next: char| !next.is_alphanumeric());
            if let Some(term) = names.by_name(name)?.filter(|_| !name.contains([':', '/'])) {
                names.note(name, term, Standing::Doubtful);
            }
        }
    }
    Ok((scan, used))
}

fn some_of(names: BTreeSet<&str>) -> String {
    prose::list_some(&Vec::from_iter(names), MAX_SHOWN, |name| prose::one_line(name, 60))
}

/// RDF is full of other ontologies' IRIs, but a column of terms should name only ours.
fn unknown_names(unknown: BTreeSet<&str>, file: &Dependent) -> Option<Problem> {
    unknown.first()?;
    let count = prose::counted(unknown.len(), "name");
    let message = format!("{count} in the list match no term, or several: {}", some_of(unknown));
    Some(Problem::new(message).in_file(&file.name))
}

fn doubtful_names(doubtful: &[StaleName], file: &Dependent) -> Option<Problem> {
    let place = if file.parsed.is_some() {
        "in a string"
    } else {
        "in a heading, or in a column that is not one of terms"
    };
    let names = some_of(doubtful.iter().map(|name| &file.text[name.range.clone()]).collect());
    let message = format!("the name of a changed term is taken for a plain word {place}: {names}");
    let problem = Problem::at_offset(file.text.as_bytes(), doubtful.first()?.range.start, message);
    Some(problem.in_file(&file.name))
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
