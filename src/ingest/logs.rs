//! Steps that are known only from a log.

use super::{IngestOptions, Ingested, Metadata, details_of, label};
use crate::change::{Change, identify_all, wording};
use crate::changelog::{Log, Logged};
use crate::error::{Error, Result};
use crate::graph::{Graph, iri};
use crate::model::{Header, Model};
use crate::provenance::Namer;
use crate::store::{Edit, History, NewStep, Store, Version, states_between, states_from_log};

impl Store {
    /// Adds the step of a log that comes with no versions. `from` must be the history's last version, if it has one.
    ///
    /// A log that says which versions its operations lie between needs no labels, and may hold several steps.
    pub fn ingest_log(
        &self,
        name: &str,
        log: &Log,
        from: Option<&str>,
        to: Metadata,
        options: &IngestOptions<'_>,
    ) -> Result<Ingested> {
        let mut edit = self.edit(name, options.revision.as_deref())?;
        let last = edit.last_label();
        let steps = steps_of(log, from, to.label.clone(), last)?;
        let mut ingested = Ingested { warnings: log.warnings.clone(), ..Ingested::default() };
        let describe =
            |metadata: Metadata| label::describe(&log.source.name, &Header::default(), metadata);
        for (from, label) in steps {
            let (part, version) = (
                log.for_step(&from, &label),
                describe(Metadata { label: Some(label.clone()), ..to.clone() })?,
            );
            if from == label {
                return Err(Error::input(format!("a step cannot lead from {from} to itself")));
            }
            if let Some(stored) = edit.find(&label) {
                let history = edit.history();
                let (changes, _) = changes_of(&history, &part, &from, &label, false)?;
                if changes.len() != stored.version.changes
                    || changes.iter().any(|change| history.change(&change.id).is_err())
                {
                    return Err(Error::Conflict(format!(
                        "{name} already has a version {label}, which another step led to; give this one another label"
                    )));
                }
                ingested.record(Some(stored), false);
                continue;
            }
            match edit.last_label() {
                None => edit.push(
                    describe(Metadata { label: Some(from), ..Metadata::default() })?,
                    None,
                    part.prefixes(),
                    None,
                    Vec::new(),
                )?,
                Some(last) if last == from => {}
                Some(last) => {
                    return Err(Error::Conflict(format!(
                        "{name} ends at {last}, so the next step must start there and not at {from}"
                    )));
                }
            }
            push(&mut edit, &part, version, None)?;
            ingested.record(edit.last(), true);
        }
        ingested.finish(edit, options)
    }
}

/// The labels of the versions around each step of a log. A single step starts, by default, at the `last` that is stored.
fn steps_of(
    log: &Log,
    from: Option<&str>,
    to: Option<String>,
    last: Option<String>,
) -> Result<Vec<(String, String)>> {
    let stated = log.steps();
    if stated.len() > 1 {
        return Ok(stated);
    }
    let (stated_from, stated_to) = stated.into_iter().next().unzip();
    if let Some(step) = from.map(str::to_owned).or(stated_from).or(last).zip(to.or(stated_to)) {
        return Ok(vec![step]);
    }
    // The log's own faults come first, since the file may be no log at all.
    log.refuse(log.resolve(&|_| Vec::new()).1)?;
    Err(Error::input("a log that comes alone needs --from and --to, to label its two versions"))
}

/// The changes of a log, and their operations. If it `is_new`, it may not end a term that the history has already ended.
fn changes_of(
    history: &History<'_>,
    log: &Log,
    from: &str,
    to: &str,
    is_new: bool,
) -> Result<(Vec<Change>, Vec<Logged>)> {
    let find = |name: &str| {
        history.matches(name).unwrap_or_default().into_iter().map(|found| found.iri).collect()
    };
    let (logged, mut problems) = log.resolve(&find);
    let brought: foldhash::HashSet<&str> = logged
        .iter()
        .flat_map(|op| op.change.subjects().filter(|iri| op.change.introduces(iri)))
        .collect();
    for operation in logged.iter().filter(|_| is_new) {
        for iri in operation
            .change
            .subjects()
            .filter(|iri| operation.change.removes(iri) && !brought.contains(iri))
        {
            let ended = history
                .term(iri)?
                .at(history.last())
                .filter(|state| state.gone)
                .map(|state| history.label(state.version));
            problems.extend(ended.map(|version| {
                operation
                    .problem(&format!("{} has been gone since {version}", iri::short_name(iri)))
            }));
        }
    }
    log.refuse(problems)?;
    let namer = Namer::new(history, &[]);
    let worded = |operation: &Logged| Change {
        summary: wording::sentence(
            &operation.definition.wording,
            &operation.change.arguments,
            &|iri| namer.label(iri),
        ),
        ..operation.change.clone()
    };
    let mut changes: Vec<Change> = logged.iter().map(worded).collect();
    identify_all(&mut changes, xxhash_rust::xxh3::xxh3_64(format!("{from}\n{to}").as_bytes()));
    Ok((changes, logged))
}

/// Adds a version whose step has nothing to be checked against. Its triples are what the templates of its types give.
pub(super) fn push(
    edit: &mut Edit<'_>,
    log: &Log,
    version: Version,
    graph: Option<&Graph>,
) -> Result<()> {
    let history = edit.history();
    let from = edit.last_label().unwrap_or_default();
    let (changes, logged) = changes_of(
        &history,
        log,
        &from,
        &version.label,
        edit.versions().len() == history.stored().len(),
    )?;
    let deltas: Vec<String> = logged.iter().map(delta).collect();
    let count = |mark: char| {
        deltas.iter().flat_map(|delta| delta.lines()).filter(|line| line.starts_with(mark)).count()
    };
    let catalog =
        if changes.iter().any(Change::is_namespace_move) { history.catalog()? } else { &[] };
    let present = catalog
        .iter()
        .filter(|entry| entry.term.at(history.last()).is_some_and(|state| !state.gone));
    let mut states = states_from_log(
        &changes,
        &present.map(|entry| entry.term.iri().to_owned()).collect::<Vec<_>>(),
    );
    if let Some(graph) = graph {
        // The version says how each term stands, and the log only whether it is new.
        let mut by_log: std::collections::BTreeMap<_, _> = states.into_iter().collect();
        for (iri, mut state) in states_between(None, &Model::new(graph.clone()), &[]) {
            state.assumed = by_log.get(&iri).is_none_or(|known| known.assumed);
            by_log.insert(iri, state);
        }
        states = by_log.into_iter().collect();
    }
    let step = NewStep {
        changes,
        write_delta: &|change, out| out.push_str(&deltas[change]),
        triples_added: count('A'),
        triples_deleted: count('D'),
        details: details_of(Some(log)),
        language: &log.language,
    };
    edit.push(
        version,
        graph,
        graph.map_or_else(|| log.prefixes(), |graph| graph.prefixes.clone()),
        Some(step),
        states,
    )
}

fn delta(operation: &Logged) -> String {
    let sides = [("D", &operation.definition.deletes), ("A", &operation.definition.adds)];
    let triples = sides.into_iter().flat_map(|(mark, patterns)| {
        patterns
            .iter()
            .flat_map(|pattern| pattern.fill(&operation.change.arguments))
            .map(move |triple| (mark, triple))
    });
    let sound = triples.filter(|(_, [subject, predicate, object])| {
        subject.iri().is_some() && predicate.iri().is_some() && object.expression().is_none()
    });
    sound
        .map(|(mark, triple)| {
            format!("{mark} {} .\n", triple.map(|value| value.encoded()).join(" "))
        })
        .collect()
}
