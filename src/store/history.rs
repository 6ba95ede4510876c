//! Reading one history: its versions, its changes, and its content at any version.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use oxigraph::model::{NamedNode, Term};
use rayon::prelude::*;

use super::catalog::Catalog;
use super::objects::decompress;
use super::records::{self, DetailsRecord, NoteRecord, VersionRecord};
use super::{Details, Key, Store, Stored, Version, blocks, damaged, deltas, layout};
use crate::change::{Change, ID_DIGITS, Note, Position};
use crate::error::{Error, Result};
use crate::graph::{Graph, Modules, Prefixes};
use crate::model::Model;

/// Rebuilt versions are kept in memory, up to so many and so many triples.
const KEPT_VERSIONS: usize = 64;
const KEPT_TRIPLES: usize = 8_000_000;

/// All that is loaded of a history before it is asked anything.
#[derive(Default)]
pub(super) struct Content {
    pub(super) name: String,
    pub(super) versions: Vec<Stored>,
    pub(super) notes: BTreeMap<String, Vec<Note>>,
    pub(super) revision: u64,
    pub(super) catalog: OnceLock<Catalog>,
}

impl Content {
    pub(super) fn load(index: &oxigraph::store::Store, name: &str) -> Result<Self> {
        let (mut content, mut notes) =
            (Self { name: name.to_owned(), ..Self::default() }, Vec::<NoteRecord>::new());
        for quad in layout::find(index, Some(layout::history(name).as_ref().into()), None, None) {
            let quad = quad?;
            match quad.predicate.as_str() {
                layout::VERSION => {
                    content.versions.push(layout::from_json::<VersionRecord>(&quad.object)?.into())
                }
                layout::NOTE => notes.push(layout::from_json(&quad.object)?),
                _ => continue,
            }
            if let Term::Literal(record) = &quad.object {
                content.revision = content
                    .revision
                    .wrapping_add(xxhash_rust::xxh3::xxh3_64(record.value().as_bytes()));
            }
        }
        content.versions.sort_by_key(|stored| stored.place);
        notes.sort_by_key(|stored| stored.place);
        for record in notes {
            content.notes.entry(record.change.clone()).or_default().push(record.into());
        }
        Ok(content)
    }
}

/// A named sequence of versions, and the changes between them.
///
/// ```
/// use ontotrace::{Document, IngestOptions, Metadata, Store, Window};
///
/// let store = Store::in_memory()?;
/// for version in ["1.1.0", "2.0.0"] {
///     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
///     store.ingest("music", vec![(document, Metadata::default())], &IngestOptions::default())?;
/// }
/// let history = store.history("music")?;
/// assert_eq!(history.versions().len(), 2);
/// assert_eq!(history.when("Fiddle", &Window::default())?.version, "2.0.0");
/// # Ok::<(), ontotrace::Error>(())
/// ```
#[derive(Clone)]
pub struct History<'a> {
    pub(super) store: &'a Store,
    pub(super) content: Arc<Content>,
}

impl std::fmt::Debug for History<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("History")
            .field("name", &self.name())
            .field("revision", &self.revision())
            .field("versions", &self.stored().len())
            .finish_non_exhaustive()
    }
}

impl History<'_> {
    /// Its name in the store.
    pub fn name(&self) -> &str {
        &self.content.name
    }

    /// Its versions, oldest first.
    pub fn versions(&self) -> Vec<Version> {
        self.stored().iter().map(|stored| stored.version.clone()).collect()
    }

    /// A token that changes whenever the history does.
    pub fn revision(&self) -> String {
        format!("{:016x}", self.content.revision)
    }

    pub(crate) fn stored(&self) -> &[Stored] {
        &self.content.versions
    }

    /// The place of the latest version.
    pub(crate) fn last(&self) -> usize {
        self.stored().len().saturating_sub(1)
    }

    /// The number of changes in all its steps.
    pub(crate) fn change_count(&self) -> usize {
        self.stored().iter().map(|stored| stored.version.changes).sum()
    }

    pub(crate) fn label(&self, place: usize) -> &str {
        self.stored().get(place).map_or("", |stored| &stored.version.label)
    }

    /// The place of the version with this label, or with a commit id that begins so.
    pub(crate) fn place(&self, label: &str) -> Result<usize> {
        let by_commit = |stored: &Stored| {
            label.len() >= 7
                && stored.version.commit.as_ref().is_some_and(|commit| commit.starts_with(label))
        };
        let place = self
            .stored()
            .iter()
            .position(|stored| stored.version.label == label)
            .or_else(|| self.stored().iter().position(by_commit));
        place.ok_or_else(|| {
            let labels: Vec<&str> = (self.last().saturating_sub(11)..=self.last())
                .map(|place| self.label(place))
                .collect();
            let which =
                if labels.len() < self.stored().len() { "the latest are" } else { "it has" };
            Error::NotFound(format!(
                "{} has no version \"{label}\"; {which} {}",
                self.name(),
                labels.join(", ")
            ))
        })
    }

    /// The prefixes of every version, the latest first.
    pub(crate) fn prefixes(&self) -> Vec<&Prefixes> {
        let mut all: Vec<&Prefixes> =
            self.stored().iter().rev().map(|stored| &stored.prefixes).collect();
        all.dedup();
        all
    }

    /// The change with this id or this label in a log, or else the one whose id begins with these
    /// four or more digits.
    pub fn change(&self, id: &str) -> Result<Change> {
        let mut found = Vec::from_iter(self.change_named(&layout::change(self.name(), id))?);
        if found.is_empty() {
            for iri in self.named(Key::Ref, id)? {
                found.extend(self.change_named(&layout::node(iri))?);
            }
        }
        if found.is_empty() && id.len() >= 4 {
            found = self.changes_at(&self.places_by_id(id)?)?;
        }
        found.sort_by_key(|change| change.place);
        match found.len() {
            0 => Err(Error::unknown(format!("{} has no change \"{id}\"", self.name()))),
            1 => Ok(found.remove(0)),
            _ => Err(Error::Ambiguous {
                message: format!("\"{id}\" fits several changes in {}", self.name()),
                matches: found
                    .iter()
                    .map(|change| format!("{}  {}: {}", change.id, change.to, change.summary))
                    .collect(),
            }),
        }
    }

    /// What a key leads to, with the version that says so.
    fn keyed(&self, kind: Key, name: &str) -> Result<Vec<(usize, Term)>> {
        let mut found = Vec::new();
        for quad in layout::find(
            &self.store.index,
            Some((&layout::key(self.name(), kind, name)).into()),
            None,
            None,
        ) {
            let quad = quad?;
            let version = layout::version_of(&quad.predicate, self.name())
                .filter(|&version| version <= self.last());
            found.extend(version.map(|version| (version, quad.object)));
        }
        Ok(found)
    }

    /// The IRIs that have a name of some kind.
    pub(super) fn named(&self, kind: Key, name: &str) -> Result<Vec<String>> {
        let nodes = self
            .keyed(kind, name)?
            .into_iter()
            .filter_map(|(_, node)| NamedNode::try_from(node).ok());
        let mut iris: Vec<String> = nodes.map(NamedNode::into_string).collect();
        iris.sort_unstable();
        iris.dedup();
        Ok(iris)
    }

    /// None if there is no such change, or it is of a version that came after this view of the
    /// history.
    pub(super) fn place_of(&self, iri: &NamedNode) -> Result<Option<Position>> {
        match layout::parse_change(iri.as_str()) {
            Some((owner, id)) if owner == self.name() && id.len() == ID_DIGITS => {
                Ok(self.places_by_id(id)?.pop())
            }
            _ => Ok(None),
        }
    }

    /// The places of the changes whose ids begin so.
    fn places_by_id(&self, start: &str) -> Result<Vec<Position>> {
        let ((bucket, rest), mut places) = (layout::bucket(start), Vec::new());
        for (version, ids) in self.keyed(Key::Id, bucket)? {
            let Term::Literal(ids) = ids else { continue };
            let entries = ids.value().split(' ').filter_map(|entry| entry.split_once('='));
            let indexes = entries
                .filter(|(end, _)| end.starts_with(rest))
                .filter_map(|(_, index)| index.parse().ok());
            places.extend(indexes.map(|index| Position { version, index }));
        }
        Ok(places)
    }

    pub(super) fn change_named(&self, iri: &NamedNode) -> Result<Option<Change>> {
        self.place_of(iri)?
            .map(|place| self.read(&mut blocks::Reader::default(), place))
            .transpose()
    }

    /// The changes that have notes.
    pub(crate) fn noted_changes(&self) -> Result<Vec<Change>> {
        self.content
            .notes
            .keys()
            .filter_map(|id| self.change_named(&layout::change(self.name(), id)).transpose())
            .collect()
    }

    pub(super) fn read(&self, reader: &mut blocks::Reader, place: Position) -> Result<Change> {
        let Some(Stored { version, records: Some(name), .. }) = self.stored().get(place.version)
        else {
            return Err(damaged(format_args!(
                "the changes of version {} are missing",
                self.label(place.version)
            )));
        };
        let mut change = Change {
            place,
            ..records::change::read(reader, &self.store.objects, name, place.index)?
        };
        (change.from, change.to) =
            (self.label(place.version.saturating_sub(1)).to_owned(), version.label.clone());
        (change.author, change.date) = (version.author.clone(), version.date.clone());
        (change.comment, change.commit) = (version.comment.clone(), version.commit.clone());
        change.notes = self.content.notes.get(&change.id).cloned().unwrap_or_default();
        Ok(change)
    }

    /// The changes of the step that led to a version.
    pub(super) fn step_changes(&self, version: usize) -> impl Iterator<Item = Result<Change>> {
        let mut reader = blocks::Reader::default();
        self.stored()[version].positions().map(move |place| self.read(&mut reader, place))
    }

    pub(crate) fn changes_at(&self, places: &[Position]) -> Result<Vec<Change>> {
        // A page is read on the caller's thread, so that it never queues behind an ingest.
        if places.len() > 2000 {
            return places
                .par_iter()
                .map_init(Default::default, |reader, &place| self.read(reader, place))
                .collect();
        }
        let mut reader = blocks::Reader::default();
        places.iter().map(|&place| self.read(&mut reader, place)).collect()
    }

    /// The places of the changes that are about a resource, or mention it.
    pub(super) fn places_with(&self, relation: Key, resource: &str) -> Result<Vec<Position>> {
        let mut places = Vec::new();
        for (version, list) in self.keyed(relation, resource)? {
            places.extend(
                layout::parse_places(&list)?.into_iter().map(|index| Position { version, index }),
            );
        }
        places.sort_unstable();
        Ok(places)
    }

    pub(crate) fn changes_with(&self, relation: Key, resource: &str) -> Result<Vec<Change>> {
        self.changes_at(&self.places_with(relation, resource)?)
    }

    /// The same for a term, under any of its IRIs, in order.
    pub(crate) fn changes_of(&self, relation: Key, term: &super::Term) -> Result<Vec<Change>> {
        let mut places = Vec::new();
        for iri in &term.iris {
            places.extend(self.places_with(relation, iri)?);
        }
        places.sort_unstable();
        places.dedup();
        self.changes_at(&places)
    }

    /// Fills in the `added` and `deleted` triples of changes of this history.
    pub fn add_triples(&self, changes: &mut [Change]) -> Result<()> {
        let mut reader = blocks::Reader::default();
        changes.iter_mut().try_for_each(|change| self.read_triples(&mut reader, change))
    }

    pub(super) fn read_triples(
        &self,
        reader: &mut blocks::Reader,
        change: &mut Change,
    ) -> Result<()> {
        if let Some(name) =
            self.stored().get(change.place.version).and_then(|stored| stored.deltas.as_ref())
        {
            [change.added, change.deleted] =
                deltas::read(reader, &self.store.objects, name, change.place.index)?.map(Some);
        }
        Ok(())
    }

    pub(crate) fn details(&self, place: usize) -> Result<Details> {
        let name = self.stored().get(place).and_then(|stored| stored.details.as_ref());
        let record = name.map(|name| self.store.objects.get_json::<DetailsRecord>(name));
        Ok(record.transpose()?.unwrap_or_default().into())
    }

    /// The modules of all its versions.
    pub(crate) fn module_names(&self) -> Result<BTreeSet<String>> {
        let objects: BTreeSet<&String> =
            self.stored().iter().flat_map(|stored| &stored.modules).collect();
        let mut names = BTreeSet::new();
        for object in objects {
            names.extend(self.store.objects.get_json::<Modules>(object)?.names);
        }
        Ok(names)
    }

    /// The content of a version, exactly as it was ingested.
    pub fn graph(&self, version: &str) -> Result<Graph> {
        Ok(self.model(self.place(version)?)?.graph.clone())
    }

    /// Rebuilds the latest versions ahead of the first question about them.
    pub(crate) fn warm(&self) {
        let latest =
            (0..self.stored().len()).rev().take(3).filter_map(|place| self.model(place).ok());
        latest.for_each(|model| _ = model.hierarchy());
    }

    pub(crate) fn model(&self, place: usize) -> Result<Arc<Model>> {
        let stored = &self.stored()[place];
        let key = format!("{:?} {:?} {:?}", stored.version.hash, stored.modules, stored.prefixes);
        let kept = || self.store.rebuilt.lock();
        if let Some((_, model)) = kept().iter().find(|(known, _)| *known == key) {
            return Ok(Arc::clone(model));
        }
        let model = Arc::new(Model::new(rebuild(self.store, self.stored(), place)?));
        let mut kept = kept();
        let mut triples = model.graph.len();
        kept.truncate(KEPT_VERSIONS - 1);
        kept.retain(|(_, other)| {
            triples += other.graph.len();
            triples <= KEPT_TRIPLES
        });
        kept.insert(0, (key, Arc::clone(&model)));
        Ok(model)
    }
}

/// A version from the last snapshot before it and the steps since.
pub(super) fn rebuild(store: &Store, versions: &[Stored], place: usize) -> Result<Graph> {
    let Stored { version, prefixes, modules, .. } = &versions[place];
    let start = versions[..=place]
        .iter()
        .enumerate()
        .rev()
        .find_map(|(start, stored)| Some((start, stored.snapshot.as_ref()?)));
    let Some((start, snapshot)) = start.filter(|_| version.hash.is_some()) else {
        return Err(Error::NotFound(format!(
            "version {} is known only from a log, so its triples are not stored",
            version.label
        )));
    };
    let mut graph =
        Graph::from_snapshot(&decompress(&store.objects.get(snapshot)?)?, prefixes.clone());
    if start < place {
        let steps = versions[start + 1..=place].iter().filter_map(|stored| stored.deltas.as_ref());
        let steps =
            steps.map(|name| blocks::all(&store.objects, name)).collect::<Result<Vec<_>>>()?;
        graph = graph.and_then(|graph| {
            graph.edited(steps.iter().flat_map(|lines| deltas::edits(lines)), prefixes.clone())
        });
    }
    let mut graph = graph
        .filter(|graph| Some(graph.len()) == version.triples)
        .ok_or_else(|| damaged(format_args!("version {} cannot be rebuilt", version.label)))?;
    graph.modules =
        modules.as_ref().map(|name| store.objects.get_json(name).map(Arc::new)).transpose()?;
    Ok(graph)
}
