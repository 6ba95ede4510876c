//! Checking the record: every object against its hash, and every step against its versions.

use serde::Serialize;
use utoipa::ToSchema;

use super::changes::ChangeView;
use super::graphs::GraphView;
use super::terms::TermView;
use super::versions::VersionView;
use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::store::record::objects::hash_of;
use crate::store::record::{Fault, HistoryReader, Record, Stored, deltas, ids};

/// What was checked of a history that is sound.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Verified {
    /// Its name.
    pub history: String,
    /// The number of its versions.
    pub versions: usize,
    /// The number of steps that were replayed. One that is known only from a log cannot be.
    pub replayed: usize,
    /// The number of changes that were read.
    pub changes: usize,
}

fn damaged(findings: &[String]) -> Error {
    Error::Storage(format!("the store is damaged:\n{}", findings.join("\n")))
}

/// Verifies every history. The error names all that are damaged.
pub(crate) fn verify_record(record: &Record) -> Result<Vec<Verified>> {
    inspect_record(record)?.map_err(|findings| damaged(&findings))
}

pub(crate) fn verify_history(record: &Record, history: &HistoryReader<'_>) -> Result<Verified> {
    Inspection { record, history }.run().map_err(|fault| match fault {
        Fault::Damage(findings) => damaged(&[findings]),
        Fault::Machine(error) => error,
    })
}

/// What was checked of each history, or else a line for each finding. It fails only if the
/// machine does.
pub(crate) fn inspect_record(record: &Record) -> Result<Result<Vec<Verified>, Vec<String>>> {
    let (mut sound, mut findings) = (Vec::new(), Vec::new());
    for name in record.names()? {
        let outcome = record.checked_content(&name).and_then(|content| {
            let history = record.reader(content);
            let inspection = Inspection { record, history: &history };
            if history.stored().is_empty() { Ok(None) } else { inspection.run().map(Some) }
        });
        match outcome {
            Ok(verified) => sound.extend(verified),
            Err(Fault::Damage(what)) if record.checked_content(&name).is_ok() => {
                findings.push(what);
            }
            Err(Fault::Damage(what)) => findings.push(lost_journal(&name, &what)),
            Err(Fault::Machine(error)) => return Err(error),
        }
    }
    if findings.is_empty() {
        return Ok(Ok(sound));
    }
    findings.extend(sound.iter().map(|verified| format!("{} is sound.", verified.history)));
    Ok(Err(findings))
}

fn lost_journal(name: &str, what: &str) -> String {
    format!(
        "{name}, every version: {what}. Put one of them back from a backup, or remove the rest \
         with `ontotrace delete {name}` and ingest it again."
    )
}

struct Inspection<'r> {
    record: &'r Record,
    history: &'r HistoryReader<'r>,
}

impl Inspection<'_> {
    fn run(&self) -> Result<Verified, Fault> {
        self.inspect_journal()?;
        self.inspect_objects()?;
        let mut verified = Verified {
            history: self.history.name().to_owned(),
            versions: self.history.stored().len(),
            replayed: 0,
            changes: self.history.change_count(),
        };
        let mut before: Option<Graph> = None;
        for stored in self.history.stored() {
            self.inspect_changes(stored)?;
            verified.replayed += usize::from(before.is_some() && stored.has_content());
            before = self.inspect_content(stored, before)?;
        }
        Ok(verified)
    }

    /// Reads the journal's files again, since a server may have read them long ago.
    fn inspect_journal(&self) -> Result<(), Fault> {
        let _writer = self.record.writer.lock();
        self.history.check_current()?;
        match self.record.load_journal(self.history.name()) {
            Err(Fault::Damage(what)) => {
                Err(Fault::Damage(lost_journal(self.history.name(), &what)))
            }
            outcome => outcome.map(drop),
        }
    }

    fn finding(&self, stored: &Stored, what: &str) -> String {
        format!("{}, version {}: {what}.", self.history.name(), stored.version.label)
    }

    fn inspect_objects(&self) -> Result<(), Fault> {
        let objects = self.history.objects();
        let (mut findings, mut damaged, mut unbuildable) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_buildable = true;
        for stored in self.history.stored() {
            let (label, hashes) = (stored.version.label.as_str(), &stored.objects);
            // A version is rebuilt from its own snapshot, or else from the version before it.
            let source = hashes.snapshot.as_ref().or(hashes.deltas.as_ref());
            is_buildable |= hashes.snapshot.is_some();
            for hash in hashes.all() {
                if let Some(what) = objects.damage(hash)? {
                    findings.push(self.finding(stored, &what));
                    damaged.push(label);
                    is_buildable &= Some(hash) != source;
                }
            }
            unbuildable.extend((!is_buildable && stored.has_content()).then_some(label));
        }
        self.history.check_current()?;
        if findings.is_empty() {
            return Ok(());
        }
        let name = self.history.name();
        if !unbuildable.is_empty() {
            let labels = unbuildable.join(", ");
            findings.push(format!("So these versions of {name} cannot be rebuilt: {labels}."));
        }
        damaged.dedup();
        findings.push(format!("To mend {name}, ingest these again: {}.", damaged.join(", ")));
        Err(Fault::Damage(findings.join("\n")))
    }

    /// Reads all that was derived for a version.
    fn inspect_changes(&self, stored: &Stored) -> Result<(), Fault> {
        TermView(self.history).states_in(stored.place)?;
        VersionView(self.history).details(stored.place)?;
        let changes = ChangeView(self.history).of_step(stored.place).map(|change| Ok(change?.id));
        let change_ids = changes.collect::<Result<Vec<String>>>()?;
        let expected = hash_of(&ids::encode(change_ids.iter().map(String::as_str)));
        if stored.place > Place::FIRST && stored.objects.ids != Some(expected) {
            let what = "its changes do not have the ids that they should";
            return Err(Fault::Damage(self.finding(stored, what)));
        }
        Ok(())
    }

    /// Checks a version against its snapshot, and against its step applied to the version `before`.
    /// Gives its content.
    fn inspect_content(
        &self,
        stored: &Stored,
        before: Option<Graph>,
    ) -> Result<Option<Graph>, Fault> {
        let Some(hash) = &stored.version.hash else { return Ok(None) };
        let fault = |what: &str| Err(Fault::Damage(self.finding(stored, what)));
        let mut after = None;
        if let Some(before) = before {
            let replayed =
                GraphView(self.history).replay(&before, stored.place - 1, stored.place)?;
            let (old, new) = Graph::align(&before, &replayed);
            let differing = old.without(&new).len() + new.without(&old).len();
            let listed = deltas::edits(&GraphView(self.history).delta_lines(stored.place)?).count();
            if differing != listed || replayed.content_hash() != *hash {
                return fault("it is not what its changes lead to");
            }
            after = Some(replayed);
        }
        if after.is_none() || stored.objects.snapshot.is_some() {
            let snapshot = GraphView(self.history).rebuild(stored.place)?;
            if snapshot.content_hash() != *hash {
                return fault("its snapshot does not match its content hash");
            }
            after = Some(snapshot);
        }
        Ok(after)
    }
}
