//! Adding versions that come as files.

use std::collections::{BTreeSet, VecDeque};

use super::aside::Aside;
use super::insertion::Successor;
use super::rereading::{self, SameFile};
use super::{IngestOptions, Ingested, Metadata, Remake, derive, label, logged_step, mend, order};
use crate::change::Place;
use crate::changelog::{Hint, Log};
use crate::detect::{Diff, unused_hints};
use crate::error::{Error, Problem, Result};
use crate::formats::Document;
use crate::graph::Graph;
use crate::model::{Conventions, Header, Ownership};
use crate::store::{Branch, Derived, Edit, NewVersion, Reading, Store, Version};

impl Store {
    /// Adds versions to a history, which is made if there is none. Either all are stored or none
    /// is.
    ///
    /// A version that the history already has is passed over, or mended if it is damaged. Other
    /// content under a label that is in use is refused. A new version goes at the end, unless a
    /// stored one is given after it or is named by [`IngestOptions::before`].
    ///
    /// ```
    /// use ontotrace::{Document, IngestOptions, Metadata, Store};
    ///
    /// let mut metadata = Metadata::default();
    /// metadata.author = Some("the catalogue team".to_owned());
    /// let versions = vec![
    ///     (Document::open("datasets/instruments/1.1.0.ttl")?, Metadata::default()),
    ///     (Document::open("datasets/instruments/2.0.0.ttl")?, metadata),
    /// ];
    /// let ingested = Store::in_memory()?.ingest("music", versions, &IngestOptions::default())?;
    /// assert_eq!(ingested.versions[1].label, "2.0.0");
    /// assert!(ingested.versions[1].summary.by_type.contains_key("Rename_Class"));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn ingest(
        &self,
        name: &str,
        versions: Vec<(Document, Metadata)>,
        options: &IngestOptions<'_>,
    ) -> Result<Ingested> {
        let mut edit = self.edit(name, options.revision.as_deref())?;
        let graphs: Vec<&Graph> = versions.iter().map(|(document, _)| &document.graph).collect();
        let remembered = derive::latest_conventions(edit.versions()).own;
        if !options.repository.as_ref().is_some_and(|from| from.has_checked_own) {
            Ownership::check(&options.own, &graphs, |name| {
                Ok(remembered.iter().any(|own| own == name)
                    || edit.history().has_namespace(name)?)
            })?;
        }
        let (mut aside, mut conventions) = (Aside::of(&edit), options.conventions());
        if let Some(remake) = options.repository.as_ref().and_then(|from| from.remake) {
            if versions.is_empty() {
                return Err(Error::input("a history cannot be made again with no versions"));
            }
            if remake == Remake::Inheriting {
                conventions = conventions.or(&derive::latest_conventions(edit.versions()));
            }
            aside.empty(&mut edit)?;
        }
        let count = versions.len();
        let logs = log_for_each(count, &options.logs, edit.versions().is_empty())?;
        let mut waiting = VecDeque::new();
        for ((document, metadata), log) in versions.into_iter().zip(logs) {
            waiting.push_back(Given::new(document, metadata, log)?);
        }
        let mut ingest = Ingest {
            before: options.before.as_deref().map(|name| label_at(&edit, name)).transpose()?,
            is_new: edit.versions().is_empty(),
            edit,
            aside,
            conventions,
            options,
            waiting,
            ingested: Ingested::default(),
            hints_used: BTreeSet::new(),
            latest: options.previous.clone(),
            has_found_damage: false,
        };
        while let Some(given) = ingest.waiting.pop_front() {
            ingest.take(given)?;
        }
        ingest.finish()
    }
}

fn label_at(edit: &Edit<'_>, version: &str) -> Result<String> {
    let history = edit.history();
    Ok(history.label(history.place(version)?).to_owned())
}

/// The log that leads to each of `count` versions. The first may lack one, and in a new history it
/// must.
fn log_for_each(count: usize, logs: &[Log], is_new_history: bool) -> Result<Vec<Option<&Log>>> {
    let steps = count.saturating_sub(usize::from(is_new_history));
    if !logs.is_empty() && logs.len() + 1 != count && logs.len() != steps {
        return Err(Error::input(format!(
            "the number of logs is {} and of steps {steps}; give one log for each step, in order",
            logs.len()
        )));
    }
    let without_log = std::iter::repeat_n(None, count - logs.len());
    Ok(without_log.chain(logs.iter().map(Some)).collect())
}

/// One version as it was given.
struct Given<'a> {
    document: Document,
    version: Version,
    reading: Reading,
    branch: Branch,
    has_followed_imports: bool,
    log: Option<&'a Log>,
}

impl<'a> Given<'a> {
    fn new(document: Document, mut metadata: Metadata, log: Option<&'a Log>) -> Result<Self> {
        let reading = rereading::reading(metadata.fingerprint.take());
        let branch = std::mem::take(&mut metadata.from_git.branch);
        let has_followed_imports =
            metadata.from_git.has_followed_imports || document.graph.modules.is_some();
        let version = label::describe(&document.name, &Header::of(&document.graph), metadata)?;
        Ok(Self { document, version, reading, branch, has_followed_imports, log })
    }
}

/// An ingest that is under way.
struct Ingest<'a> {
    edit: Edit<'a>,
    options: &'a IngestOptions<'a>,
    /// Whether the history began with no versions.
    is_new: bool,
    aside: Aside,
    /// Those that were given, which go before those of the neighbouring version.
    conventions: Conventions,
    /// The label of the version that the options put the new ones before.
    before: Option<String>,
    /// The versions that are still to be taken.
    waiting: VecDeque<Given<'a>>,
    ingested: Ingested,
    /// The indexes of the hints that have applied to some step.
    hints_used: BTreeSet<usize>,
    /// The content of the version that was taken last, which the next is usually compared with.
    latest: Option<Graph>,
    has_found_damage: bool,
}

impl Ingest<'_> {
    fn report(&self, doing: &str) {
        if let Some(progress) = self.options.progress {
            let done = self.ingested.versions.len();
            progress(doing, done, done + self.waiting.len() + 1);
        }
    }

    /// Adds one version, unless the history already has it.
    fn take(&mut self, mut given: Given<'_>) -> Result<()> {
        self.ingested.warnings.append(&mut given.document.warnings);
        self.ingested.warnings.extend(given.log.iter().flat_map(|log| log.warnings.clone()));
        if let Some(stored) = self.edit.find(&given.version.label) {
            return self.take_again(stored.place, given);
        }
        let place = self.place_for(&given.version)?;
        let previous = place.previous().map(|previous| &self.edit.versions()[previous]);
        let backwards =
            previous.and_then(|one| order::going_backwards(&one.version, &given.version));
        self.ingested.warnings.extend(backwards);
        self.add(place, given)?;

        let versions = self.edit.versions();
        let neighbours = [place.previous(), Some(place + 1)].into_iter().flatten();
        let neighbours = neighbours.filter_map(|neighbour| versions.get(neighbour.index()));
        let doubts: Vec<Problem> = neighbours
            .filter(|neighbour| !self.was_given(&neighbour.version.label))
            .filter_map(|neighbour| rereading::doubt(neighbour, &versions[place]))
            .collect();
        self.ingested.warnings.extend(doubts);
        Ok(())
    }

    fn was_given(&self, label: &str) -> bool {
        self.ingested.versions.iter().any(|version| version.label == label)
    }

    /// Where a new version goes.
    fn place_for(&self, new: &Version) -> Result<Place> {
        let later = self.waiting.iter().map(|given| &given.version.label);
        let next_stored =
            later.filter(|label| !self.was_given(label)).find_map(|label| self.edit.find(label));
        let named = self.before.as_ref().and_then(|label| self.edit.find(label));
        let Some(next) = named.or(next_stored) else { return Ok(self.edit.end()) };
        match order::sign_of_age(new, &next.version) {
            Some(sign) if named.is_none() => {
                let (label, next) = (&new.label, &next.version.label);
                Err(Error::Conflict(format!(
                    "{label} is given before {next}, though its {sign} is later; to put it there \
                     all the same, give --before {next}"
                )))
            }
            _ => Ok(next.place),
        }
    }

    /// Takes a file under the label of the version at `place`.
    fn take_again(&mut self, place: Place, given: Given<'_>) -> Result<()> {
        let stored = &self.edit.versions()[place];
        if given.version.commit.is_none() {
            self.ingested.warnings.extend(label::unused_metadata(&given.version, &stored.version));
        }
        self.ingested.passed_over(stored);

        let graph = &given.document.graph;
        let (hash, readings) = (Some(graph.content_hash()), rereading::readings(&self.edit, place));
        let Some(same) = readings.iter().find(|reading| reading.version.hash == hash) else {
            return self.take_other_triples(place, given);
        };
        let (same, again) = (same.place, mend::Given { graph: Some(graph), log: given.log });
        let mended = mend::if_damaged(&mut self.edit, same, again, self.options)?;
        self.has_found_damage |= mended.is_some();
        self.ingested.warnings.extend(mended);
        self.latest = Some(given.document.graph);
        Ok(())
    }

    /// Takes a file that has the label of the version at `place`, and other triples.
    fn take_other_triples(&mut self, place: Place, given: Given<'_>) -> Result<()> {
        let readings = rereading::readings(&self.edit, place);
        let (original, latest) = (&readings[0], &readings[readings.len() - 1]);
        let label = original.version.label.clone();
        let same_file = match SameFile::of(original, &given.version, &given.reading) {
            SameFile::Perhaps => SameFile::of(latest, &given.version, &given.reading),
            known => known,
        };
        if same_file == SameFile::No {
            let (file, name) = (&given.document.name, self.edit.name());
            return Err(Error::Conflict(format!(
                "{file}: {name} already has a version {label} with other content; give this one \
                 another label with --version"
            )));
        }
        // A file that is given along with a new version stands for what that one starts from.
        let is_followed =
            self.waiting.iter().any(|one| self.edit.find(&one.version.label).is_none());
        let end = self.edit.end();
        let is_last = latest.place + 1 == end;
        if is_last && (same_file == SameFile::Yes || self.options.reread || is_followed) {
            let version = rereading::version(&self.edit, &original.version);
            self.ingested.warnings.push(rereading::done(&label, &version.label, same_file));
            let reading = Reading { is_repeat: true, ..given.reading };
            let branch = Branch::default();
            return self.add(end, Given { version, reading, branch, log: None, ..given });
        }
        if same_file == SameFile::Perhaps {
            self.ingested.warnings.push(rereading::passed_over(&label, is_last));
        }
        Ok(())
    }

    /// Stores a new version at `place`.
    fn add(&mut self, place: Place, mut given: Given<'_>) -> Result<()> {
        self.report(&format!("Comparing {}", given.version.label));
        let is_insertion = place < self.edit.end();
        let successor = is_insertion.then(|| Successor::at(&self.edit, place)).transpose()?;
        let kept = self.aside.hints(&given.version.label);
        let inherited = successor.as_ref().map_or(&kept[..], Successor::hints);
        let mut derived = self.derive(place, &mut given, inherited)?;
        if let Some(step) = &mut derived.step {
            // One that detection has no use for today is still the user's word.
            let unused: Vec<Hint> =
                kept.into_iter().filter(|one| !step.hints.contains(one)).collect();
            step.hints.extend(unused);
        }

        let Given { document: Document { graph, .. }, version, reading, .. } = given;
        let prefixes = graph.prefixes.clone();
        let new = NewVersion { version, graph: Some(&graph), prefixes, reading };
        self.ingested.added(self.edit.insert(place, new, derived)?);
        self.ingested.warnings.extend(self.aside.take_up(&mut self.edit, place)?);
        if let Some(successor) = successor {
            self.ingested.warnings.extend(successor.follow(&mut self.edit, &graph)?);
        }
        self.latest = Some(graph);
        Ok(())
    }

    /// Finds the step that leads to a new version at `place`. If that splits a stored step, it
    /// takes the `inherited` hints from it.
    fn derive(
        &mut self,
        place: Place,
        given: &mut Given<'_>,
        inherited: &[Hint],
    ) -> Result<Derived> {
        let (graph, label, log) = (&given.document.graph, &given.version.label, given.log);
        let (earlier, later) = self.edit.versions().split_at(place.index());
        let mut conventions = self.conventions.clone();
        if let Some(neighbour) = later.first().or(earlier.last()) {
            conventions = conventions.or(&neighbour.conventions);
        }
        let Some(last) = earlier.last() else {
            return Ok(derive::first_version(graph, conventions));
        };
        let old_label = &last.version.label;
        if !last.has_content() {
            let log = log.ok_or_else(|| {
                Error::Conflict(format!(
                    "{old_label} is known only from a log, so there is nothing to compare {label} \
                     with; give its log too"
                ))
            })?;
            return logged_step::derive_next(&self.edit, log, label, Some(graph));
        }
        if last.has_modules()
            && !given.has_followed_imports
            && !Header::of(graph).imports.is_empty()
        {
            return Err(Error::Conflict(format!(
                "{old_label} was read with its imports and {label} is not, so their terms would \
                 count as deleted; give --imports"
            )));
        }
        let at_hand =
            self.latest.take().filter(|old| Some(old.content_hash()) == last.version.hash);
        let old = at_hand.map_or_else(|| self.edit.graph(last.place), Ok)?;
        let mut hints = self.options.hints.clone();
        if !inherited.is_empty() {
            hints.get_or_insert_default().pairs.extend_from_slice(inherited);
        }
        let options = derive::diff_options(earlier, label, graph, log, hints);
        let options = options.with_conventions(conventions);
        let diff = Diff::in_history(&old, graph, &options)?;
        self.hints_used.extend(&diff.hints_used);
        self.ingested.warnings.extend(diff.unsettled().map(|warning| warning.in_file(label)));
        Ok(derive::of_diff(diff, &options, std::mem::take(&mut given.branch)))
    }

    fn finish(mut self) -> Result<Ingested> {
        let IngestOptions { logs, hints, repository, .. } = self.options;
        if repository.as_ref().is_some_and(|from| from.is_batch) {
            self.ingested.warnings.extend(hints.iter().flat_map(|hints| hints.warnings.clone()));
        } else if self.ingested.versions.iter().any(|version| version.is_new) {
            let unused = hints.iter().flat_map(|hints| unused_hints(hints, &self.hints_used));
            self.ingested.warnings.extend(unused);
        } else if !self.has_found_damage && (!logs.is_empty() || hints.is_some()) {
            self.ingested.warnings.push(Problem::new(
                "the history already has these versions, so the log or hints were not used; \
                 `correct` changes a stored step",
            ));
        }
        if let Some(from) = repository {
            from.record(&mut self.edit, self.is_new, std::mem::take(&mut self.aside.0));
        }
        self.report("Storing");
        self.latest = None;
        self.ingested.finish(self.edit, self.options)
    }
}
