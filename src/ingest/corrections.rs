//! Editing what is stored: corrections, notes, and taking versions out.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{repeats, with_step};
use crate::change::{Change, Language, Note, Summary};
use crate::changelog::{Hint, Hints, Log};
use crate::detect::{Diff, DiffOptions};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::graph::iri;
use crate::limits::Limits;
use crate::prose;
use crate::store::{Edit, History, Store};

/// A person's word on which terms of a step succeed which.
///
/// One source and one target are a rename, several sources a merge, and several targets a split.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Correction {
    /// Terms of the version before, by any of their names.
    pub sources: Vec<String>,
    /// Terms of the version after.
    pub targets: Vec<String>,
    /// Whether it says that they do not succeed one another.
    #[serde(default)]
    pub reject: bool,
}

/// What an edit did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Edited {
    /// The name of the history.
    pub history: String,
    /// Its revision afterwards.
    pub revision: String,
    /// What was done, in a sentence.
    pub message: String,
    /// The counts of a step that was derived again.
    pub summary: Option<Summary>,
}

impl Edited {
    fn commit(edit: Edit<'_>, message: String) -> Result<Self> {
        let history = edit.history().name().to_owned();
        Ok(Self { history, revision: edit.commit()?, message, summary: None })
    }
}

impl Store {
    /// Starts an edit of a history that must exist.
    fn edit_existing(&self, name: &str, revision: Option<&str>) -> Result<(Edit<'_>, History<'_>)> {
        self.history(name)?;
        let edit = self.edit(name, revision)?;
        Ok((edit, self.history(name)?))
    }

    /// Derives the step that led to `version` again, with one more correction. Earlier ones stay, as do the notes on
    /// changes that it leaves alone.
    ///
    /// If `revision` is given, the history must still be at it. A correction that overturns an earlier one needs it.
    pub fn correct(
        &self,
        name: &str,
        version: &str,
        correction: &Correction,
        revision: Option<&str>,
    ) -> Result<Edited> {
        let (mut edit, history) = self.edit_existing(name, revision)?;
        let place = history.place(version)?;
        if place == 0 {
            return Err(Error::input(format!(
                "{version} is the first version, so no step leads to it"
            )));
        }
        let (old, new, details) =
            (history.model(place - 1)?, history.model(place)?, history.details(place)?);
        let pairs = pairs_of(&history, place, correction)?;

        let mut hints = hints_kept(&history, place, details.hints, &pairs, revision.is_some())?;
        let first = hints.len();
        hints.extend(pairs);

        let (limits, source) =
            (Limits::default(), |(name, text): (String, String)| Source::new(name, text));
        let language = details
            .language
            .map(|kept| Language::read(source(kept), &limits))
            .transpose()?
            .unwrap_or_default();
        let log =
            details.log.map(|kept| Log::read(source(kept), &language, &limits)).transpose()?;
        let known = DiffOptions {
            log: log.map(|log| log.for_step(history.label(place - 1), history.label(place))),
            hints: Some(Hints { pairs: hints.clone(), ..Hints::default() }),
            repeat: repeats(history.stored(), place, &new.graph),
            ..DiffOptions::default()
        };
        let mut diff = Diff::between(&old.graph, &new.graph, &known)?;
        if let Some(unused) = (first..hints.len())
            .find(|index| !diff.hints_used.contains(index))
            .map(|index| &hints[index])
        {
            let [old, new] = [&unused.old, &unused.new].map(|iri| iri::short_name(iri));
            return Err(Error::input(format!(
                "{old} → {new} does not fit this step: {old} must go or become obsolete in it, and {new} must be there afterwards. What a log says cannot be corrected"
            )));
        }
        let is_undone = |noted: &Change| {
            noted.place.version == place && diff.changes.iter().all(|change| change.id != noted.id)
        };
        let hidden: usize = history
            .noted_changes()?
            .into_iter()
            .filter(is_undone)
            .map(|change| change.notes.len())
            .sum();
        let summary = diff.summary();
        with_step(&mut diff, &known, |step, states| edit.replace_step(place, step, states))?;
        let mut message = format!(
            "Derived the step from {} to {} again.",
            history.label(place - 1),
            history.label(place)
        );
        if hidden > 0 {
            let notes = prose::counted(hidden, "note");
            message += &format!(
                " This hides {notes} on changes that it no longer has, until those come back."
            );
        }
        Ok(Edited { summary: Some(summary), ..Edited::commit(edit, message)? })
    }

    /// Attaches a note, such as a rationale, to a change.
    pub fn add_note(
        &self,
        name: &str,
        change: &str,
        text: &str,
        author: Option<&str>,
        revision: Option<&str>,
    ) -> Result<Edited> {
        if text.trim().is_empty()
            || text.len() > 20_000
            || author.is_some_and(|author| author.len() > 200)
        {
            return Err(Error::input(
                "a note needs some text, of at most 20,000 bytes, and its author's name at most 200",
            ));
        }
        let (mut edit, history) = self.edit_existing(name, revision)?;
        let change = history.change(change)?;
        let date = chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true);
        edit.add_note(
            &change,
            Note {
                text: text.to_owned(),
                author: author.filter(|author| !author.is_empty()).map(str::to_owned),
                date,
            },
        )?;
        Edited::commit(edit, format!("Added a note to {}.", change.id))
    }

    /// Takes out the last version, which must be the one named, and its step.
    pub fn drop_version(
        &self,
        name: &str,
        version: &str,
        revision: Option<&str>,
    ) -> Result<Edited> {
        let (mut edit, history) = self.edit_existing(name, revision)?;
        if history.place(version)? != history.last() {
            return Err(Error::Conflict(format!(
                "only the last version can be dropped, and that is {}",
                history.label(history.last())
            )));
        }
        edit.truncate(history.last())?;
        Edited::commit(edit, format!("Dropped version {version}."))
    }

    /// Takes out a whole history.
    pub fn delete(&self, name: &str, revision: Option<&str>) -> Result<Edited> {
        let (mut edit, _) = self.edit_existing(name, revision)?;
        edit.truncate(0)?;
        Edited::commit(edit, format!("Deleted the history {name}."))
    }
}

fn pairs_of(
    history: &History<'_>,
    place: usize,
    Correction { sources, targets, reject }: &Correction,
) -> Result<Vec<Hint>> {
    if sources.is_empty() || targets.is_empty() || (sources.len() > 1 && targets.len() > 1) {
        return Err(Error::input(
            "a correction needs one source and one or more targets, or several sources and one target",
        ));
    }
    let iris = |names: &[String], place: usize| {
        names
            .iter()
            .map(|name| Ok(history.resolved(name)?.term.iri_at(place).to_owned()))
            .collect::<Result<Vec<_>>>()
    };
    let (sources, targets) = (iris(sources, place - 1)?, iris(targets, place)?);
    let pairs = sources.iter().flat_map(|old| {
        targets.iter().map(|new| Hint {
            old: old.clone(),
            new: new.clone(),
            forbidden: *reject,
            line: None,
        })
    });
    Ok(pairs.collect())
}

/// The hints of a step that new `pairs` neither repeat nor overturn.
fn hints_kept(
    history: &History<'_>,
    place: usize,
    stored: Vec<Hint>,
    pairs: &[Hint],
    may_overturn: bool,
) -> Result<Vec<Hint>> {
    let named = |name: &str, place: usize| {
        history
            .resolved(name)
            .map_or_else(|_| name.to_owned(), |found| found.term.iri_at(place).to_owned())
    };
    let mut hints: Vec<Hint> = stored
        .into_iter()
        .map(|hint| Hint { old: named(&hint.old, place - 1), new: named(&hint.new, place), ..hint })
        .collect();
    let is_overturned = |earlier: &Hint| {
        !pairs.contains(earlier)
            && pairs.iter().any(|pair| {
                pair.old == earlier.old
                    && (pair.new == earlier.new || !(pair.forbidden || earlier.forbidden))
            })
    };
    if let Some(earlier) = hints.iter().find(|earlier| !may_overturn && is_overturned(earlier)) {
        let said = format!("{} → {}", iri::short_name(&earlier.old), iri::short_name(&earlier.new));
        let verdict = if earlier.forbidden { "rejected" } else { "confirmed" };
        return Err(Error::Conflict(format!(
            "{said} has been {verdict}; to overturn that, repeat this with --revision {} or If-Match",
            history.revision()
        )));
    }
    hints.retain(|earlier| !is_overturned(earlier) && !pairs.contains(earlier));
    Ok(hints)
}
