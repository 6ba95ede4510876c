//! Adding versions that come as files.

use std::collections::BTreeSet;

use super::{IngestOptions, Ingested, Metadata, derive, label, logged_step, mend};
use crate::changelog::Log;
use crate::detect::{Diff, unused_hints};
use crate::error::{Error, Problem, Result};
use crate::formats::Document;
use crate::graph::Graph;
use crate::model::{Conventions, Header};
use crate::store::{Derived, Edit, Store, Stored, Version};

impl Store {
    /// Adds versions to the end of a history, which is made if there is none. Either all are stored
    /// or none is.
    ///
    /// A version that the history already has is passed over, or mended if it is damaged. Other
    /// content under a label that is in use is refused.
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
        let edit = self.edit(name, options.revision.as_deref())?;
        let count = versions.len();
        let logs = log_for_each(count, &options.logs, edit.versions().is_empty())?;
        let mut ingest = Ingest {
            edit,
            options,
            count,
            ingested: Ingested::default(),
            hints_used: BTreeSet::new(),
            latest: None,
            has_found_damage: false,
        };
        for ((document, metadata), log) in versions.into_iter().zip(logs) {
            ingest.take(document, metadata, log)?;
        }
        ingest.finish()
    }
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

/// An ingest that is under way.
struct Ingest<'a> {
    edit: Edit<'a>,
    options: &'a IngestOptions<'a>,
    /// The number of versions that were given.
    count: usize,
    ingested: Ingested,
    /// The indexes of the hints that have applied to some step.
    hints_used: BTreeSet<usize>,
    /// The content of the version that was added last, which the next one is compared with.
    latest: Option<Graph>,
    has_found_damage: bool,
}

impl Ingest<'_> {
    fn report(&self, doing: &str) {
        if let Some(progress) = self.options.progress {
            progress(doing, self.ingested.versions.len(), self.count + 1);
        }
    }

    /// Adds one version, unless the history already has it.
    fn take(&mut self, document: Document, metadata: Metadata, log: Option<&Log>) -> Result<()> {
        let Document { name: file, graph, warnings } = document;
        let version = label::describe(&file, &Header::of(&graph), metadata)?;
        self.ingested.warnings.extend(warnings);
        self.ingested.warnings.extend(log.iter().flat_map(|log| log.warnings.clone()));

        if let Some(stored) = self.edit.find(&version.label) {
            self.check_same(&file, &graph, stored)?;
            self.ingested.warnings.extend(label::unused_metadata(&version, &stored.version));
            self.ingested.passed_over(stored);
            let (place, given) = (stored.place, mend::Given { graph: Some(&graph), log });
            let mended = mend::if_damaged(&mut self.edit, place, given, self.options)?;
            self.has_found_damage |= mended.is_some();
            self.ingested.warnings.extend(mended);
            return Ok(());
        }
        self.report(&format!("Comparing {}", version.label));
        if let Some(last) = self.edit.last() {
            self.ingested.warnings.extend(label::going_backwards(&last.version, &version));
        }
        let derived = self.derive(&version, &graph, log)?;
        let stored = self.edit.push(version, Some(&graph), graph.prefixes.clone(), derived)?;
        self.ingested.added(stored);
        self.latest = Some(graph);
        Ok(())
    }

    /// Refuses a file under the label of a stored version, unless it has that version's content and
    /// comes in its place among the others.
    fn check_same(&self, file: &str, graph: &Graph, stored: &Stored) -> Result<()> {
        let (name, label) = (self.edit.name(), &stored.version.label);
        if stored.version.hash != Some(graph.content_hash()) {
            return Err(Error::Conflict(format!(
                "{file}: {name} already has a version {label} with other content; give this one \
                 another label with --version"
            )));
        }
        let given = &self.ingested.versions;
        let is_given_twice = given.iter().any(|version| version.label == *label);
        match given.iter().find(|version| version.is_new) {
            Some(new) if !is_given_twice => Err(Error::Conflict(format!(
                "{} is given before {label}, which {name} already has, and a history grows only at \
                 its end; to start earlier, ingest all under a new name",
                new.label
            ))),
            _ => Ok(()),
        }
    }

    /// Finds the step from the history's last version to a new one.
    fn derive(&mut self, version: &Version, graph: &Graph, log: Option<&Log>) -> Result<Derived> {
        let IngestOptions { own, replaced_by, .. } = self.options;
        let given = Conventions { own: own.clone(), replaced_by: replaced_by.clone() };
        let Some(last) = self.edit.last() else { return Ok(derive::first_version(graph, given)) };
        let conventions = given.or(&last.conventions);
        let (old_label, label) = (&last.version.label, &version.label);
        if !last.has_content() {
            let log = log.ok_or_else(|| {
                Error::Conflict(format!(
                    "{old_label} is known only from a log, so there is nothing to compare {label} \
                     with; give its log too"
                ))
            })?;
            return logged_step::derive_next(&self.edit, log, label, Some(graph));
        }
        if last.has_modules() && graph.modules.is_none() && !Header::of(graph).imports.is_empty() {
            return Err(Error::Conflict(format!(
                "{old_label} was read with its imports and {label} is not, so their terms would \
                 count as deleted; give --imports"
            )));
        }
        let old = self.latest.take().map_or_else(|| self.edit.graph(last.place), Ok)?;
        let hints = self.options.hints.clone();
        let options = derive::diff_options(self.edit.versions(), label, graph, log, hints);
        let options = options.with_conventions(conventions);
        let diff = Diff::between(&old, graph, &options)?;
        self.hints_used.extend(&diff.hints_used);
        Ok(derive::of_diff(diff, &options))
    }

    fn finish(mut self) -> Result<Ingested> {
        let IngestOptions { logs, hints, .. } = self.options;
        if self.ingested.versions.iter().any(|version| version.is_new) {
            let unused = hints.iter().flat_map(|hints| unused_hints(hints, &self.hints_used));
            self.ingested.warnings.extend(unused);
        } else if !self.has_found_damage && (!logs.is_empty() || hints.is_some()) {
            self.ingested.warnings.push(Problem::new(
                "the history already has these versions, so the log or hints were not used; \
                 `correct` changes a stored step",
            ));
        }
        self.report("Storing");
        self.latest = None;
        self.ingested.finish(self.edit, self.options)
    }
}
