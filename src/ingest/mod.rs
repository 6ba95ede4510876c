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
    pub added: bool,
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
    /// Each version that was given.
    pub versions: Vec<IngestedVersion>,
    /// What had to be mended or left out.
    pub warnings: Vec<Problem>,
}

impl Ingested {
    fn note(&mut self, stored: &Stored, added: bool) {
        let Version { label, triples, .. } = stored.version.clone();
        self.versions.push(IngestedVersion { label, added, triples, summary: stored.summary() });
    }

    fn finish(mut self, edit: Edit<'_>, options: &IngestOptions<'_>) -> Result<Self> {
        let history = edit.history();
        (self.history, self.revision) =
            (history.name().to_owned(), if options.dry_run { history.revision() } else { edit.commit()? });
        Ok(self)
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
        let report =
            |doing: &str, done: usize| options.progress.iter().for_each(|progress| progress(doing, done, count + 1));
        let (mut ingested, mut hints_used) = (Ingested::default(), BTreeSet::new());
        let mut previous: Option<Graph> = None;
        for (index, (document, metadata)) in versions.into_iter().enumerate() {
            let Document { name: file, graph, warnings } = document;
            let version = label::describe(&file, &Header::of(&graph), metadata)?;
            let log = (index + logs).checked_sub(count).and_then(|index| options.logs.get(index));
            ingested.warnings.extend(warnings.into_iter().chain(log.iter().flat_map(|log| log.warnings.clone())));
            if let Some(stored) = edit.versions().iter().find(|stored| stored.version.label == version.label) {
                if stored.version.hash != Some(graph.content_hash()) {
                    return Err(Error::Conflict(format!(
                        "{file}: {name} already has a version {} with other content; give this one another label with --version",
                        version.label
                    )));
                }
                ingested.note(stored, false);
                continue;
            }
            report(&format!("Comparing {}", version.label), index);
            let last = edit
                .versions()
                .last()
                .map(|last| (last.place, last.version.hash.is_some(), last.version.label.clone()));
            match (last, log) {
                (None, _) => {
                    let model = Model::new(graph.clone());
                    edit.push(version, Some(&graph), graph.prefixes.clone(), None, states_between(None, &model, &[]))?;
                }
                (Some((place, true, from)), _) => {
                    let old = previous.take().map_or_else(|| edit.graph(place), Ok)?;
                    let log = log.map(|log| log.for_step(&from, &version.label));
                    let repeat = repeats(edit.versions(), place + 1, &graph);
                    let known = DiffOptions { log, hints: options.hints.clone(), repeat, ..DiffOptions::default() };
                    let mut diff = Diff::between(&old, &graph, &known)?;
                    hints_used.extend(diff.hints_used.iter().copied());
                    with_step(&mut diff, &known, |step, states| {
                        edit.push(version, Some(&graph), graph.prefixes.clone(), Some(step), states)
                    })?;
                }
                (Some(_), Some(log)) => logs::push(&mut edit, log, version, Some(&graph))?,
                (Some((.., from)), None) => {
                    return Err(Error::Conflict(format!(
                        "{from} is known only from a log, so there is nothing to compare {file} with; give its log too"
                    )));
                }
            }
            ingested.note(&edit.versions()[edit.versions().len() - 1], true);
            previous = Some(graph);
        }
        if ingested.versions.iter().any(|version| version.added) {
            ingested.warnings.extend(options.hints.iter().flat_map(|hints| unused_hints(hints, &hints_used)));
        } else if logs > 0 || options.hints.is_some() {
            ingested.warnings.push(Problem::new("the history already has these versions, so the log or hints were not used; `correct` changes a stored step"));
        }
        report("Storing", count);
        ingested.finish(edit, options)
    }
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
    Details { log: log.and_then(|log| kept(&log.source)), language: language.and_then(kept), ..Details::default() }
}

/// Gives `store` the step and the states of a diff, whose changes are taken.
fn with_step(
    diff: &mut Diff,
    known: &DiffOptions,
    store: impl FnOnce(NewStep<'_>, Vec<(String, State)>) -> Result<()>,
) -> Result<()> {
    let Summary { triples_added, triples_deleted, .. } = diff.summary();
    let changes = std::mem::take(&mut diff.changes);
    let hints =
        known.hints.iter().flat_map(|hints| diff.hints_used.iter().map(|&index| hints.pairs[index].clone())).collect();
    let details = Details { suggestions: diff.suggestions.clone(), hints, ..details_of(known.log.as_ref()) };
    let (terms, deltas) = (diff.terms(), &diff.deltas);
    let write_delta = |change: usize, out: &mut String| {
        for (mark, triples) in [("D ", &deltas[change].deleted), ("A ", &deltas[change].added)] {
            for [subject, predicate, object] in triples.iter().map(|triple| triple.map(|id| terms.text(id))) {
                out.extend([mark, subject, " ", predicate, " ", object, " .\n"]);
            }
        }
    };
    let language = known.log.as_ref().map_or(Language::built_in(), |log| &log.language);
    let states = states_between(Some(&diff.old), &diff.new, &diff.moved);
    store(NewStep { changes, write_delta: &write_delta, triples_added, triples_deleted, details, language }, states)
}
