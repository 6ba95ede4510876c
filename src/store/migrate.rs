//! From format 1, which kept versions, notes and the states of terms in RocksDB alone.
//!
//! The new journals and objects have names that format 1 does not use, so they are written beside
//! the old store. Replacing the `FORMAT` file then turns the old store into the new one at once.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::Path;

use oxigraph::model::{GraphNameRef, NamedOrBlankNode, Term};
use serde::de::DeserializeOwned;

use super::index;
use super::record::files::Files;
use super::record::format::change::ChangeRecord;
use super::record::format::details::LogRecord;
use super::record::format::format1::{OldDetails, OldNote, OldVersion};
use super::record::format::state::StateRecord;
use super::record::journal::{self, Copies, Journal};
use super::record::names::{INDEX, OBJECTS};
use super::record::objects::{Objects, decompress, hash_of};
use super::record::{Fault, State, Stored, StoredNote, blocks, ids, step, storage};
use super::views::iris;
use crate::change::{Change, Place};
use crate::error::{Error, Result};

const VERSION: &str = "urn:ontotrace:_/version";
const NOTE: &str = "urn:ontotrace:_/note";

/// A store of format 1, which is only read.
struct OldStore<'a> {
    path: &'a Path,
    index: oxigraph::store::Store,
    objects: Files,
}

/// A quad of the old index whose object is JSON.
struct Row {
    subject: String,
    json: String,
}

/// Writes the journals and objects for the store of format 1 in a folder.
pub(super) fn convert(path: &Path, journals: &Files, objects: &Files) -> Result<()> {
    let old = OldStore::open(path)?;
    let (versions, notes) = (old.rows(VERSION)?, old.rows(NOTE)?);
    let histories: BTreeSet<&str> =
        versions.iter().filter_map(|row| iris::parse_history(&row.subject)).collect();

    // An attempt that was killed may have left the journal of a history that was deleted since.
    for file in journals.list().map_err(storage)? {
        if let Some(history) = journal::parse_file(&file).filter(|name| !histories.contains(name)) {
            Objects { files: objects, history }.keep_only(&BTreeSet::new())?;
            journals.remove(&file).map_err(storage)?;
        }
    }
    for history in histories {
        let copies = Copies { files: journals, history };
        copies.write(&Journal::default())?;
        let subject = iris::history(history);
        let is_own = |row: &&Row| row.subject == subject.as_str();
        let journal = old.history(
            Objects { files: objects, history },
            &Vec::from_iter(versions.iter().filter(is_own)),
            &Vec::from_iter(notes.iter().filter(is_own)),
        )?;
        objects.sync().map_err(storage)?;
        copies.write(&journal)?.unfinished.map_or(Ok(()), |error| Err(storage(error)))?;
    }
    Ok(())
}

fn unreadable(path: &Path, cause: impl Display) -> Error {
    let doing = format!(
        "the store {} has format 1, and stays as it is, since its index cannot be read",
        path.display()
    );
    Error::system(doing, cause.to_string())
}

impl<'a> OldStore<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let index = oxigraph::store::Store::open_read_only(path.join(INDEX))
            .map_err(|error| unreadable(path, error))?;
        let old = Self { path, index, objects: Files::Folder(path.join(OBJECTS)) };
        if !old.rows(index::MARK)?.is_empty() {
            return Err(unreadable(path, "it is of a later format than the FORMAT file says"));
        }
        Ok(old)
    }

    fn rows(&self, predicate: &str) -> Result<Vec<Row>> {
        let predicate = iris::node(predicate);
        let graph = Some(GraphNameRef::DefaultGraph);
        let mut rows = Vec::new();
        for quad in self.index.quads_for_pattern(None, Some(predicate.as_ref()), None, graph) {
            let quad = quad.map_err(|error| unreadable(self.path, error))?;
            if let (NamedOrBlankNode::NamedNode(subject), Term::Literal(json)) =
                (quad.subject, quad.object)
            {
                rows.push(Row { subject: subject.into_string(), json: json.value().to_owned() });
            }
        }
        Ok(rows)
    }

    fn parse<T: DeserializeOwned>(&self, row: &Row) -> Result<T> {
        serde_json::from_str(&row.json).map_err(|error| unreadable(self.path, error))
    }

    /// Converts the objects of one history, and gives its journal.
    fn history(&self, objects: Objects<'_>, versions: &[&Row], notes: &[&Row]) -> Result<Journal> {
        // The history keeps its revision, so that an ETag from before the migration still holds.
        let hashes = versions.iter().chain(notes).map(|row| row.json.as_bytes());
        let revision = hashes.map(xxhash_rust::xxh3::xxh3_64).fold(0, u64::wrapping_add);
        let mut journal = Journal { edits: 1, revision, ..Journal::default() };

        for row in versions {
            journal.versions.push(self.parse::<OldVersion>(row)?.into());
        }
        journal.versions.sort_by_key(|stored| stored.place);
        if journal.versions.iter().enumerate().any(|(place, stored)| stored.place.index() != place)
        {
            return Err(unreadable(self.path, format_args!("{} lacks a version", objects.history)));
        }
        let mut notes: Vec<OldNote> =
            notes.iter().map(|row| self.parse(row)).collect::<Result<_>>()?;
        notes.sort_by_key(|note| note.place);

        // The label of the version that each change with a note led to.
        let mut noted: BTreeMap<String, Option<String>> =
            notes.iter().map(|note| (note.change.clone(), None)).collect();
        for stored in &mut journal.versions {
            for id in self.convert_version(objects, stored)? {
                noted.entry(id).and_modify(|label| *label = Some(stored.version.label.clone()));
            }
        }
        for note in notes {
            let (version, change) = (noted[&note.change].clone(), note.change.clone());
            journal.notes.push(StoredNote { version, change, note: note.into() });
        }
        Ok(journal)
    }

    /// Converts the objects of one version, and gives the ids of its changes.
    ///
    /// An object that is damaged keeps its old hash and gets no new file. So `verify` reports it
    /// afterwards, and the same input mends it.
    fn convert_version(&self, objects: Objects<'_>, stored: &mut Stored) -> Result<Vec<String>> {
        let hashes = &mut stored.objects;
        for unchanged in [&hashes.snapshot, &hashes.modules, &hashes.synonyms] {
            self.object(unchanged)?.map(|bytes| objects.put(&bytes)).transpose()?;
        }
        let malformed = |fault: Fault| fault.in_version(objects.history, &stored.version.label);
        if let Some(bytes) = self.object(&hashes.deltas)? {
            hashes.deltas = Some(objects.put(&blocks::assemble(&frames(&bytes)))?);
        }
        let mut change_ids = Vec::new();
        if let Some(bytes) = self.object(&hashes.changes)? {
            let frames = frames(&bytes);
            let text = blocks::text(&frames.concat()).map_err(malformed)?;
            for record in blocks::parse_lines::<ChangeRecord>(&text) {
                change_ids.push(Change::from(record.map_err(malformed)?).id);
            }
            hashes.changes = Some(objects.put(&blocks::assemble(&frames))?);
            hashes.ids = Some(objects.put(&ids::encode(change_ids.iter().map(String::as_str)))?);
        }
        if let Some(bytes) = self.object(&hashes.details)? {
            let json = decompress(&bytes).map_err(malformed)?;
            let OldDetails { details, log, language, hints } = serde_json::from_slice(&json)
                .map_err(|error| malformed(Fault::malformed(error)))?;
            hashes.details = Some(objects.put_json(&details)?);
            hashes.log =
                log.map(|log| objects.put_json(&LogRecord { log, language })).transpose()?;
            stored.hints = hints.into_iter().map(Into::into).collect();
        }
        step::put_states(objects, self.states(objects.history, stored.place)?, hashes)?;
        Ok(change_ids)
    }

    /// The bytes of an old object. None if there is none, or it is damaged.
    fn object(&self, hash: &Option<String>) -> Result<Option<Vec<u8>>> {
        let Some(hash) = hash else { return Ok(None) };
        match self.objects.read(hash).map_err(|error| Fault::reading(hash, error)) {
            Ok(bytes) => Ok((hash_of(&bytes) == *hash).then_some(bytes)),
            Err(Fault::Damage(_)) => Ok(None),
            Err(Fault::Machine(error)) => Err(error),
        }
    }

    fn states(&self, history: &str, place: Place) -> Result<Vec<(String, State)>> {
        let rows =
            self.rows(&format!("{}/{}/state", iris::history(history).as_str(), place.index()))?;
        let state = |row: Row| {
            let record: StateRecord = self.parse(&row)?;
            Ok((row.subject, record.into_state(place)))
        };
        rows.into_iter().map(state).collect()
    }
}

/// The compressed blocks of an old object, whose table had offsets and no checksums.
fn frames(bytes: &[u8]) -> Vec<Vec<u8>> {
    let (numbers, _) = bytes.as_chunks::<8>();
    let offsets = numbers.iter().map(|number| u64::from_le_bytes(*number) as usize);
    // The first block starts where the table ends.
    let count = offsets.clone().next().unwrap_or_default() / 8;
    let offsets: Vec<usize> = offsets.take(count).collect();
    offsets.windows(2).filter_map(|ends| Some(bytes.get(ends[0]..ends[1])?.to_vec())).collect()
}
