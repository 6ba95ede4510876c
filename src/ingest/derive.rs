//! From two versions, and what the user said about them, to a step that can be stored.

use super::{credit, reasons};
use crate::change::{Language, Place, Summary};
use crate::changelog::{Hint, Hints, Log};
use crate::detect::{Diff, DiffOptions};
use crate::error::Result;
use crate::formats::Source;
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::{Conventions, Model};
use crate::store::{
    ADDED, Branch, DELETED, Derived, History, KeptLog, NewStep, Stored, TextFile, states_between,
};

/// What the user last said about how the history's ontology is written.
pub(super) fn latest_conventions(versions: &[Stored]) -> Conventions {
    versions.last().map(|last| last.conventions.clone()).unwrap_or_default()
}

/// What is stored of a first version, which has no step.
pub(super) fn first_version(graph: &Graph, conventions: Conventions) -> Derived {
    let model = Model::with_replaced_by(graph.clone(), &conventions.replaced_by);
    Derived { states: states_between(None, &model, &[]), step: None, conventions }
}

/// How to compare `new`, which is labelled `label`, with the last of the `earlier` versions.
pub(super) fn diff_options(
    earlier: &[Stored],
    label: &str,
    new: &Graph,
    log: Option<&Log>,
    hints: Option<Hints>,
) -> DiffOptions {
    let old_label = earlier.last().map_or("", |old| &old.version.label);
    DiffOptions {
        log: log.map(|log| log.for_step(old_label, label)),
        hints,
        repeat: repeats(earlier, new),
        ..DiffOptions::default()
    }
}

/// How often the `earlier` versions have gone from the content of their last one to that of `new`.
fn repeats(earlier: &[Stored], new: &Graph) -> u64 {
    let old_hash = earlier.last().and_then(|old| old.version.hash.clone());
    let new_hash = Some(new.content_hash());
    let is_same_step =
        |step: &&[Stored]| step[0].version.hash == old_hash && step[1].version.hash == new_hash;
    earlier.windows(2).filter(is_same_step).count() as u64
}

/// Compares the two versions of a stored step again, with its stored log and with these hints.
pub(super) fn compare_again(
    history: &History<'_>,
    place: Place,
    [old, new]: [&Graph; 2],
    hints: Vec<Hint>,
    conventions: Conventions,
) -> Result<(Diff, DiffOptions)> {
    let log = history.version_view().kept_log(place)?.map(read_log).transpose()?;
    let hints = Hints { pairs: hints, ..Hints::default() };
    let earlier = &history.stored()[..place.index()];
    let options = diff_options(earlier, history.label(place), new, log.as_ref(), Some(hints));
    let options = options.with_conventions(conventions);
    Ok((Diff::in_history(old, new, &options)?, options))
}

/// The step that a diff found, and the states of the terms that it changed. `branch` is the commits
/// that its changes are credited to.
pub(super) fn of_diff(mut diff: Diff, options: &DiffOptions, branch: Branch) -> Derived {
    credit::assign(&mut diff, &branch.contributions);
    reasons::assign(&mut diff);
    let Summary { triples_added, triples_deleted, .. } = diff.summary();
    let given_hints = options.hints.as_ref().map_or(&[][..], |hints| &hints.pairs);
    let hints = diff.hints_used.iter().map(|&index| given_hints[index].clone()).collect();
    let log = options.log.as_ref();
    let states = states_between(Some(&diff.old), &diff.new, &diff.moved);
    let step = NewStep {
        changes: std::mem::take(&mut diff.changes),
        suggestions: std::mem::take(&mut diff.suggestions),
        triples_added,
        triples_deleted,
        hints,
        branch,
        log: log.and_then(keep),
        language: log.map_or(Language::built_in(), |log| &log.language).clone(),
        write_delta: Box::new(move |change, out| write_delta(&diff, change, out)),
    };
    Derived { states, step: Some(step), conventions: options.conventions() }
}

fn write_delta(diff: &Diff, change: usize, out: &mut String) {
    let delta = &diff.deltas[change];
    for (mark, triples) in [(DELETED, &delta.deleted), (ADDED, &delta.added)] {
        for triple in triples {
            let [subject, predicate, object] = triple.map(|id| diff.terms().text(id));
            out.extend([mark, subject, " ", predicate, " ", object, " .\n"]);
        }
    }
}

/// The text of a log and of its language, to be kept with its step.
pub(super) fn keep(log: &Log) -> Option<KeptLog> {
    let language = log.language.source.as_deref().and_then(text_file);
    Some(KeptLog { log: text_file(&log.source)?, language })
}

fn text_file(source: &Source) -> Option<TextFile> {
    let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let text = Source::clone(source).decode_table(&Limits::default()).ok()?.0;
    Some(TextFile { name, text })
}

/// Reads the log that was kept with a step.
pub(super) fn read_log(kept: KeptLog) -> Result<Log> {
    let limits = Limits::default();
    let source = |file: TextFile| Source::new(file.name, file.text);
    let language = match kept.language {
        Some(file) => Language::read(source(file), &limits)?,
        None => Language::default(),
    };
    Log::read(source(kept.log), &language, &limits)
}
