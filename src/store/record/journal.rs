//! The journal of a history: its versions, the hashes of their objects, and its notes.
//!
//! It is a line of JSON for each entry, and then a checksum. An edit writes a whole new journal and
//! renames it over the old one, which commits the edit. So a journal that is cut short is always
//! damage, and never a write that was interrupted. There are two copies, so that damage to one file
//! loses nothing.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::fault::{Fault, storage};
use super::files::Files;
use super::format::journal::{HeaderRecord, JournalLine, VersionRecord};
use super::names::{self, JOURNAL};
use super::objects::hash_of;
use super::version::{Stored, StoredNote, Upstream};
use crate::change::Place;
use crate::error::{Error, Result};

/// The suffixes of the two copies, in the order in which they are replaced.
const COPIES: [&str; 2] = ["1", "2"];

#[derive(Clone, Default)]
pub(crate) struct Journal {
    /// How many edits there have been. If the copies differ, the one with more is right.
    pub(crate) edits: u64,
    pub(crate) revision: u64,
    pub(crate) versions: Vec<Stored>,
    /// Oldest first.
    pub(crate) notes: Vec<StoredNote>,
    /// Its git repository, if it has one.
    pub(crate) upstream: Option<Upstream>,
}

/// The history that a file is a copy of the journal of. None if the file is not ours.
pub(crate) fn parse_file(name: &str) -> Option<&str> {
    let (history, suffix) = names::parse_file(name)?;
    COPIES.contains(&suffix).then_some(history)
}

fn line(entry: &JournalLine) -> Result<String> {
    serde_json::to_string(entry).map(|json| json + "\n").map_err(storage)
}

impl Journal {
    /// The lines after the header.
    fn body(&self) -> Result<String> {
        let mut text = String::new();
        let mut previous = None;
        for stored in &self.versions {
            text += &line(&JournalLine::Version(Box::new(VersionRecord::new(stored, previous))))?;
            previous = Some(stored);
        }
        for note in &self.notes {
            text += &line(&JournalLine::Note(note.clone().into()))?;
        }
        if let Some(upstream) = &self.upstream {
            text += &line(&JournalLine::Upstream(upstream.clone()))?;
        }
        Ok(text)
    }

    /// A hash of all that it says about the history.
    pub(super) fn fingerprint(&self) -> Result<u64> {
        Ok(if self.versions.is_empty() { 0 } else { xxh3_64(self.body()?.as_bytes()) })
    }

    fn encode(&self) -> Result<String> {
        let header = HeaderRecord { edits: self.edits, revision: self.revision };
        let text = line(&JournalLine::Header(header))? + &self.body()?;
        Ok(format!("{text}{}\n", hash_of(text.as_bytes())))
    }

    /// Reads the entries of a copy that has passed its checksum.
    fn decode(history: &str, entries: &str) -> Result<Self> {
        let mut journal = Self::default();
        for line in entries.split_terminator('\n') {
            match serde_json::from_str(line).map_err(|error| too_new(history, error))? {
                JournalLine::Header(header) => {
                    journal.edits = header.edits;
                    journal.revision = header.revision;
                }
                JournalLine::Version(record) => {
                    let previous = journal.versions.last();
                    let seed = previous.map_or(0, |previous| previous.digest);
                    journal.versions.push(Stored {
                        place: Place::new(journal.versions.len()),
                        digest: xxh3_64_with_seed(line.as_bytes(), seed),
                        ..record.into_stored(previous)
                    });
                }
                JournalLine::Note(record) => journal.notes.push(record.into()),
                JournalLine::Upstream(upstream) => journal.upstream = Some(upstream),
            }
        }
        Ok(journal)
    }
}

fn too_new(history: &str, cause: serde_json::Error) -> Error {
    Error::input(format!(
        "the journal of {history} was written by a newer ontotrace ({cause}); upgrade ontotrace"
    ))
}

/// The entries in a copy, if they match the checksum after them.
fn checked(bytes: &[u8]) -> Option<&str> {
    let text = std::str::from_utf8(bytes).ok()?.strip_suffix('\n')?;
    let (entries, checksum) = text.split_at(text.rfind('\n')? + 1);
    (hash_of(entries.as_bytes()) == checksum).then_some(entries)
}

/// What was found in the two copies.
#[derive(Default)]
pub(crate) struct BothCopies {
    /// None if neither copy is sound.
    pub(crate) journal: Option<Journal>,
    /// Whether there is any file at all.
    pub(super) has_files: bool,
    /// Whether one copy is damaged, missing, or older than the other because of a kill.
    pub(super) copies_differ: bool,
    /// What is wrong with each copy that is not sound.
    pub(crate) damage: Vec<String>,
}

/// The two copies of one history's journal.
#[derive(Clone, Copy)]
pub(crate) struct Copies<'a> {
    pub(crate) files: &'a Files,
    pub(crate) history: &'a str,
}

/// A journal that has been committed.
pub(crate) struct Written {
    /// As it will be read back.
    pub(crate) journal: Journal,
    /// Why the second copy was not replaced, or the first may not survive a loss of power.
    pub(crate) unfinished: Option<std::io::Error>,
}

impl Copies<'_> {
    pub(crate) fn read(&self) -> Result<BothCopies> {
        let mut found = BothCopies::default();
        let mut sound: Vec<String> = Vec::new();
        for copy in COPIES {
            let file = names::file(self.history, copy);
            let path = format!("{JOURNAL}/{file}");
            match self.files.read(&file).map_err(|error| Fault::reading(&path, error)) {
                Ok(bytes) => {
                    found.has_files = true;
                    match checked(&bytes) {
                        Some(entries) => sound.push(entries.to_owned()),
                        None => found.damage.push(format!("{path} does not match its checksum")),
                    }
                }
                Err(Fault::Damage(what)) => found.damage.push(what),
                Err(Fault::Machine(error)) => return Err(error),
            }
        }
        sound.dedup();
        found.copies_differ = sound.len() > 1 || !found.damage.is_empty();
        let journals = sound.iter().map(|entries| Journal::decode(self.history, entries));
        let journals = journals.collect::<Result<Vec<_>>>()?;
        found.journal = journals.into_iter().max_by_key(|journal| journal.edits);
        Ok(found)
    }

    /// Replaces both copies. If this fails, neither has changed.
    pub(crate) fn write(&self, journal: &Journal) -> Result<Written> {
        let text = journal.encode()?;
        let journal = Journal::decode(self.history, checked(text.as_bytes()).unwrap_or_default())?;
        // Both are written out first, so that a full disk cannot come between them.
        let [first, second] =
            COPIES.map(|copy| self.files.stage(&names::file(self.history, copy), text.as_bytes()));
        let (first, second) = (first.map_err(storage)?, second.map_err(storage)?);
        first.publish().map_err(storage)?;
        let unfinished = second.publish().and_then(|()| self.files.sync()).err();
        Ok(Written { journal, unfinished })
    }

    pub(crate) fn remove(&self) -> Result<()> {
        // The second goes first, since a kill may have left it older than the first.
        for copy in COPIES.iter().rev() {
            self.files.remove(&names::file(self.history, copy)).map_err(storage)?;
        }
        Ok(())
    }
}
