//! Bringing the index of one history from an earlier revision to the latest.
//!
//! The index has a mark for each history: how many versions it holds, and a digest of their entries
//! in the journal. If the mark fits the start of the journal, the rest is added. If it fits the
//! revision before an edit, the triples of both revisions are worked out, and the difference is
//! written. If it fits neither, the index is stale.

use foldhash::HashSet;
use oxigraph::model::{GraphNameRef, Quad, Triple};
use oxigraph::store::{BulkLoader, Transaction};

use super::database::{Database, Mode, Trouble, mark_triple};
use super::triples;
use crate::change::Place;
use crate::error::{Error, Result};
use crate::store::record::{HistoryReader, Stored};
use crate::store::views::RdfView;

/// From this many changes on, a bulk load is faster than a transaction.
const BULK_CHANGES: usize = 3000;
/// The triples that one thread of a bulk load sorts at a time.
const BATCH: usize = 300_000;
/// Taking out fewer changes than this is never a reason to build the index again.
const MANY_CHANGES: usize = 5000;
/// The mark of a history during a bulk load, which cannot remove the old mark itself.
const UNFINISHED: &str = "unfinished";

/// The mark of an index that holds these versions: their number, that of their changes, and their
/// digest.
fn mark_of(versions: &[Stored]) -> Option<String> {
    let changes: usize = versions.iter().map(|stored| stored.version.changes).sum();
    Some(format!("{} {changes} {:016x}", versions.len(), versions.last()?.digest))
}

/// The numbers of versions and of changes in a mark.
fn counts(mark: &str) -> (usize, usize) {
    let mut numbers = mark.split(' ').map(|number| number.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

/// The part of a history that a database holds. None if its mark does not fit that history.
pub(super) fn indexed_part<'a>(
    database: &Database,
    history: &HistoryReader<'a>,
) -> Option<HistoryReader<'a>> {
    let mark = database.marks.read().get(history.name()).cloned();
    let (versions, _) = mark.as_deref().map_or((0, 0), counts);
    (mark_of(history.stored().get(..versions)?) == mark)
        .then(|| history.before(Place::new(versions)))
}

/// The versions of `history` whose changes `other` does not have in the same way.
fn missing_from(other: &HistoryReader<'_>, history: &HistoryReader<'_>) -> Vec<Place> {
    let identity = |stored: &Stored| {
        let Stored { version, objects, type_iris, branch, .. } = stored.clone();
        let on_branch = Vec::from_iter(branch.into_iter().map(|commit| commit.authors));
        (version.label, objects.changes, type_iris, version.author, version.co_authors, on_branch)
    };
    let others: HashSet<_> = other.stored().iter().map(identity).collect();
    let missing = history.stored().iter().filter(|stored| !others.contains(&identity(stored)));
    missing.map(|stored| stored.place).collect()
}

/// What is to be done to the index of one history.
pub(super) struct Update<'a> {
    /// What it holds now.
    old: HistoryReader<'a>,
    /// What it will hold: the latest revision, up to the first version that is damaged.
    new: HistoryReader<'a>,
    /// Why it will not hold the rest.
    damage: Option<Error>,
    /// The number of changes in the steps that are added.
    pub(super) changes: usize,
}

impl<'a> Update<'a> {
    /// `before` is the revision that an edit started from. None if there is nothing to do.
    pub(super) fn plan(
        database: &Database,
        latest: &HistoryReader<'a>,
        before: Option<&HistoryReader<'a>>,
    ) -> Result<Option<Self>> {
        let name = latest.name();
        if database.marks.read().get(name) == mark_of(latest.stored()).as_ref() {
            database.covered.write().insert(name.to_owned(), latest.stored().len());
            return Ok(None);
        }
        let old = indexed_part(database, latest)
            .or_else(|| indexed_part(database, before?))
            .ok_or_else(|| database.fail(Trouble::Stale))?;
        let mut update = Self { old, new: latest.clone(), damage: None, changes: 0 };
        for place in missing_from(&update.old, latest) {
            let checked = latest.read_object(
                place,
                |hashes| &hashes.changes,
                |objects, hash| objects.get(hash),
            );
            if let Err(error) = checked {
                update.new = latest.before(place);
                update.damage = Some(error);
                break;
            }
            update.changes += latest.stored()[place].version.changes;
        }
        Ok(Some(update))
    }

    /// Whether it changes the index. One that cannot get past a damaged version does not.
    pub(super) fn writes(&self) -> bool {
        mark_of(self.old.stored()) != mark_of(self.new.stored())
    }

    /// Whether the index holds exactly this revision.
    pub(super) fn starts_from(&self, revision: &HistoryReader<'_>) -> bool {
        mark_of(self.old.stored()) == mark_of(revision.stored())
    }

    /// Whether it takes out so much of the index that building the rest again is quicker. That also
    /// frees the space at once.
    pub(super) fn is_mostly_removal(&self, database: &Database) -> bool {
        let removed = self.old.change_count().saturating_sub(self.new.change_count());
        let total: usize = database.marks.read().values().map(|mark| counts(mark).1).sum();
        removed > MANY_CHANGES && 4 * removed > total
    }

    pub(super) fn apply(self, database: &Database) -> Result<()> {
        if self.writes() {
            self.write(database)?;
        }
        database.covered.write().insert(self.new.name().to_owned(), self.new.stored().len());
        self.damage.map_or(Ok(()), Err)
    }

    fn write(&self, database: &Database) -> Result<()> {
        let mut obsolete: HashSet<Triple> = RdfView(&self.old).describe().into_iter().collect();
        for place in missing_from(&self.new, &self.old) {
            let mut collect = |triple| {
                obsolete.insert(triple);
                Ok(())
            };
            // If the old objects cannot be read, nothing says which triples must go.
            triples::of_step(&self.old, place, &mut collect)
                .map_err(|_| database.fail(Trouble::Stale))?;
        }
        let mut writer = Writer::new(database, self.changes)?;
        let mut add = |triple| if obsolete.remove(&triple) { Ok(()) } else { writer.add(triple) };
        RdfView(&self.new).describe().into_iter().try_for_each(&mut add)?;
        for place in missing_from(&self.old, &self.new) {
            triples::of_step(&self.new, place, &mut add)?;
        }
        writer.commit(self.new.name(), &obsolete, mark_of(self.new.stored()))
    }
}

/// Triples on their way into a database. None of them shows until the commit.
struct Writer<'a> {
    database: &'a Database,
    transaction: Transaction<'a>,
    /// With a bulk load, the transaction only removes.
    bulk: Option<(BulkLoader<'a>, Vec<Quad>)>,
}

impl<'a> Writer<'a> {
    fn new(database: &'a Database, changes: usize) -> Result<Self> {
        let bulk = (database.mode != Mode::Memory && changes >= BULK_CHANGES).then(|| {
            let threads = rayon::current_num_threads().min(4);
            // The loader takes a megabyte to be a thousand triples.
            let loader = database.oxigraph.bulk_loader().with_num_threads(threads);
            (loader.with_max_memory_size_in_megabytes(threads * BATCH / 1000), Vec::new())
        });
        let transaction = database.check(database.oxigraph.start_transaction())?;
        Ok(Self { database, transaction, bulk })
    }

    fn add(&mut self, triple: Triple) -> Result<()> {
        let quad = triple.in_graph(GraphNameRef::DefaultGraph);
        let Some((loader, batch)) = &mut self.bulk else {
            self.transaction.insert(&quad);
            return Ok(());
        };
        batch.push(quad);
        if batch.len() == BATCH {
            self.database.check(loader.load_quads(batch.drain(..)))?;
        }
        Ok(())
    }

    fn commit(self, history: &str, obsolete: &HashSet<Triple>, mark: Option<String>) -> Result<()> {
        let Self { database, mut transaction, bulk } = self;
        for triple in obsolete {
            transaction.remove(triple.as_ref().in_graph(GraphNameRef::DefaultGraph));
        }
        if let Some((mut loader, batch)) = bulk {
            database.check(loader.load_quads(batch))?;
            commit_with_mark(database, transaction, history, Some(UNFINISHED.to_owned()))?;
            database.check(loader.commit())?;
            transaction = database.check(database.oxigraph.start_transaction())?;
        }
        commit_with_mark(database, transaction, history, mark)
    }
}

fn commit_with_mark(
    database: &Database,
    mut transaction: Transaction<'_>,
    history: &str,
    mark: Option<String>,
) -> Result<()> {
    let quad = |mark: &str| mark_triple(history, mark).in_graph(GraphNameRef::DefaultGraph);
    // The history is listed before its triples show, so that no query takes them for another's.
    let old = database.marks.write().insert(history.to_owned(), UNFINISHED.to_owned());
    old.inspect(|old| transaction.remove(&quad(old)));
    mark.as_ref().inspect(|mark| transaction.insert(&quad(mark)));
    database.check(transaction.commit())?;
    match mark {
        Some(mark) => database.marks.write().insert(history.to_owned(), mark),
        None => database.marks.write().remove(history),
    };
    database.flush()
}
