//! Deriving a step from a log alone.

use std::collections::BTreeMap;

use super::derive;
use crate::change::{Change, Place, identify_all, wording};
use crate::changelog::{Log, Logged};
use crate::error::{Problem, Result};
use crate::graph::{Graph, iri};
use crate::provenance::Namer;
use crate::store::{
    ADDED, Branch, DELETED, Derived, Edit, History, NewStep, State, states_from_log,
};

/// The labels of the versions before and after a step.
pub(super) struct StepLabels {
    pub(super) from: String,
    pub(super) to: String,
}

/// The history that a step follows.
pub(super) struct Before<'a> {
    /// All its versions up to the step, even those of an edit that is under way.
    pub(super) history: History<'a>,
    /// As many of those as are stored, and so are known to the index.
    stored: History<'a>,
}

impl<'a> Before<'a> {
    /// The versions of an edit before the one at `place`.
    pub(super) fn place(edit: &Edit<'a>, place: Place) -> Self {
        let stored = edit.history();
        let stored =
            if place.index() < stored.stored().len() { stored.before(place) } else { stored };
        Self { history: edit.preview().before(place), stored }
    }

    /// The operations of a log, with its names looked up, and the faults of the others.
    pub(super) fn resolve(&self, log: &Log) -> (Vec<Logged>, Vec<Problem>) {
        log.resolve(&|name| {
            let mut matches = self.history.described_matches(name).unwrap_or_default();
            if matches.is_empty() {
                matches = self.stored.referred_matches(name).unwrap_or_default();
            }
            matches.into_iter().map(|found| found.iri).collect()
        })
    }
}

/// A fault for each operation that removes a term which the history has already lost.
fn removed_twice(history: &History<'_>, logged: &[Logged]) -> Result<Vec<Problem>> {
    let introduced: foldhash::HashSet<&str> = logged
        .iter()
        .flat_map(|Logged { change, .. }| change.subjects().filter(|iri| change.introduces(iri)))
        .collect();
    let mut problems = Vec::new();
    for operation in logged {
        let removed = operation.change.subjects().filter(|iri| operation.change.removes(iri));
        for iri in removed.filter(|iri| !introduced.contains(iri)) {
            let term = history.term(iri)?;
            if let Some(state) = term.at(history.last()).filter(|state| state.gone) {
                let (name, version) = (iri::short_name(iri), history.label(state.version));
                problems.push(operation.problem(&format!("{name} has been gone since {version}")));
            }
        }
    }
    Ok(problems)
}

/// The changes that some operations stand for, with their summaries and ids.
pub(super) fn changes_of(
    history: &History<'_>,
    logged: &[Logged],
    step: &StepLabels,
) -> Vec<Change> {
    let namer = Namer::new(history, &[]);
    let worded = |Logged { change, definition, .. }: &Logged| Change {
        summary: wording::sentence(&definition.wording, &change.arguments, &|iri| namer.label(iri)),
        ..change.clone()
    };
    let mut changes: Vec<Change> = logged.iter().map(worded).collect();
    let labels = format!("{}\n{}", step.from, step.to);
    identify_all(&mut changes, xxhash_rust::xxh3::xxh3_64(labels.as_bytes()));
    changes
}

/// The step from the last version of an edit, whose content is not known, to the version `label`.
pub(super) fn derive_next(
    edit: &Edit<'_>,
    log: &Log,
    label: &str,
    graph: Option<&Graph>,
) -> Result<Derived> {
    derive(
        &Before::place(edit, edit.end()),
        log,
        &edit.last_label().unwrap_or_default(),
        label,
        graph,
    )
}

/// The step of a log between two versions. There is nothing to check the log against, so the
/// triples are what the templates of its types give.
pub(super) fn derive(
    before: &Before<'_>,
    log: &Log,
    from: &str,
    to: &str,
    graph: Option<&Graph>,
) -> Result<Derived> {
    let (history, (logged, mut problems)) = (&before.history, before.resolve(log));
    problems.extend(removed_twice(history, &logged)?);
    history.check_reads()?;
    before.stored.check_reads()?;
    log.refuse(problems)?;

    let labels = StepLabels { from: from.to_owned(), to: to.to_owned() };
    let changes = changes_of(history, &logged, &labels);
    let states = states_of(history, &changes, graph)?;
    history.check_reads()?;
    let deltas: Vec<String> = logged.iter().map(delta).collect();
    let count = |mark: &str| {
        deltas.iter().flat_map(|delta| delta.lines()).filter(|line| line.starts_with(mark)).count()
    };
    let step = NewStep {
        changes,
        suggestions: Vec::new(),
        triples_added: count(ADDED),
        triples_deleted: count(DELETED),
        log: derive::keep(log),
        hints: Vec::new(),
        branch: Branch::default(),
        language: log.language.clone(),
        write_delta: Box::new(move |change, out| out.push_str(&deltas[change])),
    };
    Ok(Derived {
        states,
        step: Some(step),
        conventions: derive::latest_conventions(history.stored()),
    })
}

/// The states of terms after some logged changes. `graph` is the version that they lead to.
fn states_of(
    history: &History<'_>,
    changes: &[Change],
    graph: Option<&Graph>,
) -> Result<Vec<(String, State)>> {
    let mut present = Vec::new();
    if changes.iter().any(Change::is_namespace_move) {
        for entry in history.catalog()? {
            if entry.term.at(history.last()).is_some_and(|state| !state.gone) {
                present.push(entry.term.iri().to_owned());
            }
        }
    }
    // The caller learns of a read that fails from `check_reads`.
    let earlier = |iri: &str| history.term(iri).ok()?.at(history.last()).cloned();
    let mut states: BTreeMap<String, State> =
        states_from_log(changes, &present, &earlier).into_iter().collect();
    // The version says how each term stands, and the log only whether it is new.
    for (iri, mut state) in graph.into_iter().flat_map(|graph| {
        derive::first_version(graph, derive::latest_conventions(history.stored())).states
    }) {
        state.assumed = states.get(&iri).is_none_or(|logged| logged.assumed);
        states.insert(iri, state);
    }
    Ok(states.into_iter().collect())
}

/// The lines for the triples that an operation deletes and adds, by the templates of its type.
fn delta(Logged { change, definition, .. }: &Logged) -> String {
    let mut lines = String::new();
    for (mark, patterns) in [(DELETED, &definition.deletes), (ADDED, &definition.adds)] {
        let triples = patterns.iter().flat_map(|pattern| pattern.fill(&change.arguments));
        for [subject, predicate, object] in triples {
            if subject.iri().is_some() && predicate.iri().is_some() && object.expression().is_none()
            {
                let terms = [subject.encoded(), predicate.encoded(), object.encoded()];
                lines.extend([mark, &terms.join(" "), " .\n"]);
            }
        }
    }
    lines
}
