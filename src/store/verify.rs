//! Checking a store: every object against its hash, every step against its versions, and the index
//! against them both.

use serde::Serialize;
use utoipa::ToSchema;

use super::fault::Fault;
use super::objects::hash_of;
use super::{History, Store, Stored, deltas, ids};
use crate::error::{Error, Result};
use crate::graph::Graph;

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

impl Store {
    /// Verifies every history, as [`History::verify`] does. The error names all that are damaged.
    pub fn verify(&self) -> Result<Vec<Verified>> {
        let verified = self.steadily(|| self.verify_record());
        let index = self.index.upkeep(self).verify();
        verified.and_then(|verified| index.map(|()| verified))
    }

    /// Verifies the journals and objects, and leaves the index alone.
    pub(super) fn verify_record(&self) -> Result<Vec<Verified>> {
        self.inspect_record()?.map_err(|findings| damaged(&findings))
    }

    /// What was checked of each history, or else a line for each finding. It fails only if the
    /// machine does.
    pub(super) fn inspect_record(&self) -> Result<Result<Vec<Verified>, Vec<String>>> {
        let (mut sound, mut findings) = (Vec::new(), Vec::new());
        for name in self.names()? {
            let outcome = self.checked_content(&name).and_then(|content| {
                let history = History::new(self, content);
                if history.stored().is_empty() { Ok(None) } else { history.inspect().map(Some) }
            });
            match outcome {
                Ok(verified) => sound.extend(verified),
                Err(Fault::Damage(what)) if self.checked_content(&name).is_ok() => {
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
}

fn lost_journal(name: &str, what: &str) -> String {
    format!(
        "{name}, every version: {what}. Put one of them back from a backup, or remove the rest \
         with `ontotrace delete {name}` and ingest it again."
    )
}

impl History<'_> {
    /// Checks that every object matches its hash, that every change can be read, and that applying
    /// each step to the version before it gives the version after it, with no triple to spare. The
    /// error names the versions that are affected.
    ///
    /// It also checks the store's index, and builds it again if it is not what the histories give.
    pub fn verify(&self) -> Result<Verified> {
        let verified = self.inspect().map_err(|fault| match fault {
            Fault::Damage(findings) => damaged(&[findings]),
            Fault::Machine(error) => error,
        })?;
        self.store.index.upkeep(self.store).verify()?;
        Ok(verified)
    }

    fn inspect(&self) -> Result<Verified, Fault> {
        self.inspect_journal()?;
        self.inspect_objects()?;
        let mut verified = Verified {
            history: self.name().to_owned(),
            versions: self.stored().len(),
            replayed: 0,
            changes: self.change_count(),
        };
        let mut before: Option<Graph> = None;
        for stored in self.stored() {
            self.inspect_changes(stored)?;
            verified.replayed += usize::from(before.is_some() && stored.has_content());
            before = self.inspect_content(stored, before)?;
        }
        Ok(verified)
    }

    /// Reads the journal's files again, since a server may have read them long ago.
    fn inspect_journal(&self) -> Result<(), Fault> {
        let _writer = self.store.writer.lock();
        self.check_current()?;
        match self.store.load_journal(self.name()) {
            Err(Fault::Damage(what)) => Err(Fault::Damage(lost_journal(self.name(), &what))),
            outcome => outcome.map(drop),
        }
    }

    fn finding(&self, stored: &Stored, what: &str) -> String {
        format!("{}, version {}: {what}.", self.name(), stored.version.label)
    }

    fn inspect_objects(&self) -> Result<(), Fault> {
        let objects = self.store.objects_of(self.name());
        let (mut findings, mut damaged, mut unbuildable) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_buildable = true;
        for stored in self.stored() {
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
        self.check_current()?;
        if findings.is_empty() {
            return Ok(());
        }
        let name = self.name();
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
        self.states_in(stored.place)?;
        self.details(stored.place)?;
        let changes = self.step_changes(stored.place).map(|change| Ok(change?.id));
        let change_ids = changes.collect::<Result<Vec<String>>>()?;
        let expected = hash_of(&ids::encode(change_ids.iter().map(String::as_str)));
        if stored.place > 0 && stored.objects.ids != Some(expected) {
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
            let replayed = self.replay(&before, stored.place - 1, stored.place)?;
            let (old, new) = Graph::align(&before, &replayed);
            let differing = old.without(&new).len() + new.without(&old).len();
            let listed = deltas::edits(&self.delta_lines(stored.place)?).count();
            if differing != listed || replayed.content_hash() != *hash {
                return fault("it is not what its changes lead to");
            }
            after = Some(replayed);
        }
        if after.is_none() || stored.objects.snapshot.is_some() {
            let snapshot = self.rebuild(stored.place)?;
            if snapshot.content_hash() != *hash {
                return fault("its snapshot does not match its content hash");
            }
            after = Some(snapshot);
        }
        Ok(after)
    }
}
