//! Adding the steps of a log that comes with no versions.

use super::logged_step::{Before, StepLabels, changes_of, derive_next};
use super::{IngestOptions, Ingested, Metadata, label, mend};
use crate::change::Place;
use crate::changelog::Log;
use crate::error::{Error, Result};
use crate::model::Header;
use crate::store::{Derived, Edit, NewVersion, Store, Stored};

impl Store {
    /// Adds the step of a log that comes with no versions. `from` must be the history's last
    /// version, if it has one.
    ///
    /// A log that says which versions its operations lie between needs no labels, and may hold
    /// several steps.
    pub fn ingest_log(
        &self,
        name: &str,
        log: &Log,
        from: Option<&str>,
        to: Metadata,
        options: &IngestOptions<'_>,
    ) -> Result<Ingested> {
        let mut edit = self.edit(name, options.revision.as_deref())?;
        let steps = steps_of(log, from, to.label.clone(), edit.last_label())?;
        let mut ingested = Ingested { warnings: log.warnings.clone(), ..Ingested::default() };
        let describe = |label: &str, metadata: Metadata| {
            let metadata = Metadata { label: Some(label.to_owned()), ..metadata };
            label::describe(&log.source.name, &Header::default(), metadata)
        };
        for step in steps {
            let part = log.for_step(&step.from, &step.to);
            let version = describe(&step.to, to.clone())?;
            if step.from == step.to {
                let from = step.from;
                return Err(Error::input(format!("a step cannot lead from {from} to itself")));
            }
            if let Some(stored) = edit.find(&step.to) {
                check_same(&edit, &part, &step, stored)?;
                ingested.passed_over(stored);
                let (place, given) = (stored.place, mend::Given { graph: None, log: Some(&part) });
                ingested.warnings.extend(mend::if_damaged(&mut edit, place, given, options)?);
                continue;
            }
            match edit.last_label() {
                None => {
                    let first = describe(&step.from, Metadata::default())?;
                    edit.push(NewVersion::logged(first, part.prefixes()), Derived::default())?;
                }
                Some(last) if last == step.from => {}
                Some(last) => {
                    return Err(Error::Conflict(format!(
                        "{name} ends at {last}, so the next step must start there and not at {}",
                        step.from
                    )));
                }
            }
            let derived = derive_next(&edit, &part, &step.to, None)?;
            ingested.added(edit.push(NewVersion::logged(version, part.prefixes()), derived)?);
        }
        ingested.finish(edit, options)
    }
}

/// The steps of a log. A single step starts, by default, at the `last` version that is stored.
fn steps_of(
    log: &Log,
    from: Option<&str>,
    to: Option<String>,
    last: Option<String>,
) -> Result<Vec<StepLabels>> {
    let stated = log.steps();
    if stated.len() > 1 {
        return Ok(stated.into_iter().map(|(from, to)| StepLabels { from, to }).collect());
    }
    let (stated_from, stated_to) = stated.into_iter().next().unzip();
    let from = from.map(str::to_owned).or(stated_from).or(last);
    if let (Some(from), Some(to)) = (from, to.or(stated_to)) {
        return Ok(vec![StepLabels { from, to }]);
    }
    // The log's own faults come first, since the file may be no log at all.
    let (_, problems) = log.resolve(&|_| Vec::new());
    log.refuse(problems)?;
    Err(Error::input("a log that comes alone needs --from and --to, to label its two versions"))
}

/// Refuses a log for a stored version, unless it gives the changes that led to that version.
fn check_same(edit: &Edit<'_>, log: &Log, step: &StepLabels, stored: &Stored) -> Result<()> {
    // Names cannot be looked up in a version that is damaged, or in those after it.
    let mut sound = Place::FIRST;
    while sound < stored.place && !edit.is_damaged(sound)? {
        sound += 1;
    }
    let before = Before::place(edit, sound);
    let (history, (logged, problems)) = (&before.history, before.resolve(log));
    log.refuse(problems)?;
    if edit.has_changes(stored.place, &changes_of(history, &logged, step))? {
        return Ok(());
    }
    Err(Error::Conflict(format!(
        "{} already has a version {}, which another step led to; give this one another label",
        history.name(),
        step.to
    )))
}
