//! Puts reading, detection and the store together, for files, logs and git.

mod corrections;
pub(crate) mod git;
pub(crate) mod imports;
mod label;
mod logs;

use std::collections::BTreeSet;

use serde::Serialize;
use utoipa::ToSchema;

pub use corrections::{Correction, Edited};
pub(crate) use label::{in_version_order, label_for_display};

use crate::change::{Language, Summary};
use crate::changelog::{Hints, Log};
use crate::detect::{Diff, DiffOptions, unused_hints};
use crate::error::{Error, Problem, Result};
use crate::formats::{Document, Source, text};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::{Header, Model};
use crate::store::{Details, Edit, NewStep, State, Store, Stored, Version, states_between};

/// What is said of a new version. What is not said is taken from its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Metadata {
    /// Its label. The default is the file's name if that has a digit, and otherwise the version that it declares.
    pub label: Option<String>,
    /// Its date, in ISO 8601. The default is the date that it declares.
    pub date: Option<String>,
    /// Who made it.
    pub author: Option<String>,
    /// What they said of it.
    pub comment: Option<String>,
    /// The git commit that it came from.
    pub commit: Option<String>,
}

/// What else is known about the steps of an ingest.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct IngestOptions<'a> {
    /// One log for each step, or none.
    pub logs: Vec<Log>,
    /// Matches to assert or forbid, in whichever step they fit.
    pub hints: Option<Hints>,
    /// The revision that the history must still be at.
    pub revision: Option<String>,
    /// Whether to do all but store the result.
    pub dry_run: bool,
    /// Is told what is being done, how many parts are done, and how many there are.
    pub progress: Option<Progress<'a>>,
}

type Progress<'a> = &'a (dyn Fn(&str, usize, usize) + Sync);

/// What became of one version.
#[derive(Clone, Debug, PartialEq, Serialize, serde::Deserialize, ToSchema)]
#[non_exhaustive]
pub struct IngestedVersion {
    /// Its label.
    pub label: String,
    /// False if the history already had it.
    pub is_new: bool,
    /// The number of its triples, if they are known.
    pub triples: Option<usize>,
    /// The changes that led to it.
    pub summary: Summary,
}

/// What an ingest did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, serde::Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Ingested {
    /// The name of the history.
    pub history: String,
    /// Its revision afterwards.
    pub revision: String,
    /// Whether nothing was stored, since this was only a trial.
    pub dry_run: bool,
    /// Each version that was given.
    pub versions: Vec<IngestedVersion>,
    /// What had to be mended or left out.
    pub warnings: Vec<Problem>,
}

impl Ingested {
    fn record(&mut self, stored: Option<&Stored>, is_new: bool) {
        self.versions.extend(stored.map(|stored| {
            let Version { label, triples, .. } = stored.version.clone();
            IngestedVersion { label, is_new, triples, summary: stored.summary() }
        }));
    }

    fn finish(self, edit: Edit<'_>, options: &IngestOptions<'_>) -> Result<Self> {
        let history = edit.history();
        let revision = if options.dry_run { history.revision() } else { edit.commit()? };
        Ok(Self { history: history.name().to_owned(), revision, dry_run: options.dry_run, ..self })
    }
}

impl Store {
    /// Adds versions to the end of a history, which is made if there is none. Either all are stored or none is.
    ///
    /// A version that the history already has is passed over. Other content under a label that is in use is refused.
    pub fn ingest(
        &self,
        name: &str,
        versions: Vec<(Document, Metadata)>,
        options: &IngestOptions<'_>,
    ) -> Result<Ingested> {
        let mut edit = self.edit(name, options.revision.as_deref())?;
        let (count, logs) = (versions.len(), options.logs.len());
        if logs != 0 && logs + 1 != count && (logs != count || edit.versions().is_empty()) {
            let steps = count - usize::from(edit.versions().is_empty()).min(count);
            return Err(Error::input(format!(
                "the number of logs is {logs} and of steps {steps}; give one log for each step, in order"
            )));
        }
        let report = |doing: &str, done: usize| {
            options.progress.map(|progress| progress(doing, done, count + 1))
        };
        let (mut ingested, mut hints_used) = (Ingested::default(), BTreeSet::new());
        let mut previous: Option<Graph> = None;
        for (index, (document, metadata)) in versions.into_iter().enumerate() {
            let Document { name: file, graph, warnings } = document;
            let version = label::describe(&file, &Header::of(&graph), metadata)?;
            let log = (index + logs).checked_sub(count).and_then(|index| options.logs.get(index));
            ingested.warnings.extend(
                warnings.into_iter().chain(log.iter().flat_map(|log| log.warnings.clone())),
            );
            if let Some(stored) = edit.find(&version.label) {
                check_same(name, &file, &graph, stored, &ingested)?;
                ingested.warnings.extend(label::unused_metadata(&version, &stored.version));
                ingested.record(Some(stored), false);
                continue;
            }
            report(&format!("Comparing {}", version.label), index);
            ingested.warnings.extend(
                edit.last().and_then(|last| label::going_backwards(&last.version, &version)),
            );
            hints_used.extend(push(
                &mut edit,
                version,
                previous.take(),
                &graph,
                log,
                options.hints.as_ref(),
            )?);
            ingested.record(edit.last(), true);
            previous = Some(graph);
        }
        if ingested.versions.iter().any(|version| version.is_new) {
            ingested
                .warnings
                .extend(options.hints.iter().flat_map(|hints| unused_hints(hints, &hints_used)));
        } else if logs > 0 || options.hints.is_some() {
            ingested.warnings.push(Problem::new("the history already has these versions, so the log or hints were not used; `correct` changes a stored step"));
        }
        report("Storing", count);
        ingested.finish(edit, options)
    }
}

/// Refuses a file under the label of a stored version, unless it is that version, in its place among the others.
fn check_same(
    name: &str,
    file: &str,
    graph: &Graph,
    stored: &Stored,
    so_far: &Ingested,
) -> Result<()> {
    let label = &stored.version.label;
    if stored.version.hash != Some(graph.content_hash()) {
        return Err(Error::Conflict(format!(
            "{file}: {name} already has a version {label} with other content; give this one another label with --version"
        )));
    }
    let is_repeat = so_far.versions.iter().any(|version| version.label == *label);
    match so_far.versions.iter().find(|version| version.is_new && !is_repeat) {
        Some(IngestedVersion { label: new, .. }) => Err(Error::Conflict(format!(
            "{new} is given before {label}, which {name} already has, and a history grows only at its end; to start earlier, ingest all under a new name"
        ))),
        None => Ok(()),
    }
}

/// Adds one version with the step that leads to it, and gives the places of the hints that applied there.
/// `previous` is the content of the version before, if that is at hand.
fn push(
    edit: &mut Edit<'_>,
    version: Version,
    previous: Option<Graph>,
    graph: &Graph,
    log: Option<&Log>,
    hints: Option<&Hints>,
) -> Result<BTreeSet<usize>> {
    let prefixes = graph.prefixes.clone();
    match (edit.last(), log) {
        (None, _) => edit.push(
            version,
            Some(graph),
            prefixes,
            None,
            states_between(None, &Model::new(graph.clone()), &[]),
        )?,
        (Some(last), _) if last.version.hash.is_some() => {
            if last.modules.is_some()
                && graph.modules.is_none()
                && !Header::of(graph).imports.is_empty()
            {
                return Err(Error::Conflict(format!(
                    "{} was read with its imports and {} is not, so their terms would count as deleted; give --imports",
                    last.version.label, version.label
                )));
            }
            let old = previous.map_or_else(|| edit.graph(last.place), Ok)?;
            let known = DiffOptions {
                log: log.map(|log| log.for_step(&last.version.label, &version.label)),
                hints: hints.cloned(),
                repeat: repeats(edit.versions(), last.place + 1, graph),
                ..DiffOptions::default()
            };
            let mut diff = Diff::between(&old, graph, &known)?;
            with_step(&mut diff, &known, |step, states| {
                edit.push(version, Some(graph), prefixes, Some(step), states)
            })?;
            return Ok(diff.hints_used);
        }
        (Some(_), Some(log)) => logs::push(edit, log, version, Some(graph))?,
        (Some(last), None) => {
            return Err(Error::Conflict(format!(
                "{} is known only from a log, so there is nothing to compare {} with; give its log too",
                last.version.label, version.label
            )));
        }
    }
    Ok(BTreeSet::new())
}

/// How often the history has gone from the content before `place` to that of `new`, before.
fn repeats(versions: &[Stored], place: usize, new: &Graph) -> u64 {
    let step = [versions[place - 1].version.hash.clone(), Some(new.content_hash())];
    versions[..place]
        .windows(2)
        .filter(|pair| pair[0].version.hash == step[0] && pair[1].version.hash == step[1])
        .count() as u64
}

/// The name and text of a file, for deriving a step again.
fn kept(source: &Source) -> Option<(String, String)> {
    let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    text::decode(source.bytes.clone(), &Limits::default()).ok().map(|text| (name, text))
}

fn details_of(log: Option<&Log>) -> Details {
    let language = log.and_then(|log| log.language.source.as_deref());
    Details {
        log: log.and_then(|log| kept(&log.source)),
        language: language.and_then(kept),
        ..Details::default()
    }
}

/// Gives `store` the step and the states of a diff, whose changes are taken.
fn with_step(
    diff: &mut Diff,
    known: &DiffOptions,
    store: impl FnOnce(NewStep<'_>, Vec<(String, State)>) -> Result<()>,
) -> Result<()> {
    let Summary { triples_added, triples_deleted, .. } = diff.summary();
    let changes = std::mem::take(&mut diff.changes);
    let hints = known
        .hints
        .iter()
        .flat_map(|hints| diff.hints_used.iter().map(|&index| hints.pairs[index].clone()))
        .collect();
    let details =
        Details { suggestions: diff.suggestions.clone(), hints, ..details_of(known.log.as_ref()) };
    let (terms, deltas) = (diff.terms(), &diff.deltas);
    let write_delta = |change: usize, out: &mut String| {
        for (mark, triples) in [("D ", &deltas[change].deleted), ("A ", &deltas[change].added)] {
            for [subject, predicate, object] in
                triples.iter().map(|triple| triple.map(|id| terms.text(id)))
            {
                out.extend([mark, subject, " ", predicate, " ", object, " .\n"]);
            }
        }
    };
    let language = known.log.as_ref().map_or(Language::built_in(), |log| &log.language);
    let states = states_between(Some(&diff.old), &diff.new, &diff.moved);
    store(
        NewStep {
            changes,
            write_delta: &write_delta,
            triples_added,
            triples_deleted,
            details,
            language,
        },
        states,
    )
}
