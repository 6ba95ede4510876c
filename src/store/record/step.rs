//! Writing the objects of one version and its step.

use std::collections::BTreeMap;

use super::deltas::{self, WriteDelta};
use super::format::change::ChangeRecord;
use super::format::details::{DetailsRecord, LogRecord};
use super::format::state::StateLine;
use super::objects::{Objects, compress};
use super::states::State;
use super::version::{Branch, Details, Hashes, KeptLog, Run, Stored};
use super::{blocks, ids, keys};
use crate::change::{Change, Language, Severity, Suggestion};
use crate::changelog::Hint;
use crate::error::Result;
use crate::graph::{Graph, ns};
use crate::model::Conventions;

/// All that is worked out from a version, the one before it, and what the user said of them.
#[derive(Default)]
pub(crate) struct Derived {
    /// The new state of each term that has one, by its IRI.
    pub(crate) states: Vec<(String, State)>,
    /// The first version of a history has none.
    pub(crate) step: Option<NewStep>,
    pub(crate) conventions: Conventions,
}

/// A step that is to be stored.
pub(crate) struct NewStep {
    pub(crate) changes: Vec<Change>,
    pub(crate) write_delta: Box<WriteDelta>,
    pub(crate) triples_added: usize,
    pub(crate) triples_deleted: usize,
    pub(crate) suggestions: Vec<Suggestion>,
    pub(crate) log: Option<KeptLog>,
    pub(crate) hints: Vec<Hint>,
    pub(crate) branch: Branch,
    /// The language that defines the types of the changes.
    pub(crate) language: Language,
}

pub(super) fn put_snapshot(objects: Objects<'_>, graph: &Graph) -> Result<String> {
    objects.put(&compress(&graph.to_snapshot())?)
}

pub(super) fn put_modules(objects: Objects<'_>, graph: &Graph) -> Result<Option<String>> {
    graph.modules.as_ref().map(|modules| objects.put_json(modules)).transpose()
}

/// Stores the states of one version, and the keys that they are found by.
pub(crate) fn put_states(
    objects: Objects<'_>,
    mut states: Vec<(String, State)>,
    hashes: &mut Hashes,
) -> Result<()> {
    (hashes.states, hashes.keys) = (None, None);
    if !states.is_empty() {
        states.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        let line = |(iri, state): &(String, State)| StateLine(iri.clone(), state.clone().into());
        hashes.states = Some(objects.put(&blocks::encode_lines(&states, line)?)?);
        hashes.keys = Some(objects.put(&keys::encode(&states))?);
    }
    Ok(())
}

fn put_synonyms(objects: Objects<'_>, states: &[(String, State)]) -> Result<Option<String>> {
    let gained = states.iter().filter(|(_, state)| !state.synonyms.is_empty());
    let synonyms: Vec<_> = gained.map(|(iri, state)| (iri, &state.synonyms)).collect();
    (!synonyms.is_empty()).then(|| objects.put_json(&synonyms)).transpose()
}

impl Derived {
    /// Keeps all these hints with the step, and not only those that applied. One that detection has
    /// no use for today is still the user's word.
    pub(crate) fn keeping_hints(mut self, hints: &[Hint]) -> Self {
        if let Some(step) = &mut self.step {
            step.hints = hints.to_vec();
        }
        self
    }

    /// Stores its objects, and notes them in the version's entry.
    pub(crate) fn put(self, objects: Objects<'_>, stored: &mut Stored) -> Result<()> {
        stored.conventions = self.conventions;
        stored.objects.synonyms = put_synonyms(objects, &self.states)?;
        put_states(objects, self.states, &mut stored.objects)?;
        let Some(mut step) = self.step else { return Ok(()) };
        if stored.is_rereading() {
            // The file is the same, so whatever differs is only another way to write it.
            step.changes.iter_mut().for_each(|change| change.severity = Severity::Cosmetic);
        }
        step.summarise(stored);

        let NewStep { changes, write_delta, suggestions, log, branch, .. } = step;
        let records = blocks::encode_lines(&changes, |change| ChangeRecord::from(change.clone()))?;
        let ids = ids::encode(changes.iter().map(|change| change.id.as_str()));
        let details = Details { suggestions, touched: touched(&changes) };
        let hashes = &mut stored.objects;
        hashes.changes = Some(objects.put(&records)?);
        hashes.ids = Some(objects.put(&ids)?);
        hashes.deltas = Some(objects.put(&deltas::encode(changes.len(), &write_delta)?)?);
        hashes.details = Some(objects.put_json(&DetailsRecord::from(details))?);
        hashes.log = log.map(|log| objects.put_json(&LogRecord::from(log))).transpose()?;
        let contributions = Some(branch.contributions).filter(|all| !all.is_empty());
        hashes.contributions = contributions.map(|all| objects.put_json(&all)).transpose()?;
        stored.branch = branch.commits;
        Ok(())
    }
}

impl NewStep {
    /// Notes what is to be known of the step without reading its changes.
    fn summarise(&self, stored: &mut Stored) {
        let are_alike =
            |a: &Change, b: &Change| a.type_name == b.type_name && a.severity == b.severity;
        let run = |alike: &[Change]| Run {
            type_name: alike[0].type_name.clone(),
            family: alike[0].family.clone(),
            severity: alike[0].severity,
            count: alike.len(),
        };
        stored.runs = self.changes.chunk_by(are_alike).map(run).collect();
        let moves = self.changes.iter().filter(|change| change.is_namespace_move());
        stored.moves =
            moves.map(|change| (change.sources[0].clone(), change.targets[0].clone())).collect();
        let types = stored.runs.iter().filter_map(|run| self.language.find(&run.type_name));
        let foreign = types.filter(|known| known.iri.strip_prefix(ns::CHANGE) != Some(&known.name));
        stored.type_iris = foreign.map(|known| (known.name.clone(), known.iri.clone())).collect();
        stored.version.changes = self.changes.len();
        stored.triples_added = self.triples_added;
        stored.triples_deleted = self.triples_deleted;
        stored.has_suggestions = !self.suggestions.is_empty();
        stored.hints = self.hints.clone();
    }
}

/// Each resource that is changed more than cosmetically, and how often.
fn touched(changes: &[Change]) -> Vec<(String, usize)> {
    let counts_as_edit =
        |change: &&Change| change.severity != Severity::Cosmetic && !change.is_namespace_move();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for resource in changes.iter().filter(counts_as_edit).flat_map(about) {
        *counts.entry(resource).or_default() += 1;
    }
    counts.into_iter().map(|(resource, count)| (resource.to_owned(), count)).collect()
}

/// The resources that a change is about, with the sources and targets of a succession. They are
/// sorted and distinct.
pub(crate) fn about(change: &Change) -> Vec<&str> {
    distinct(change.subjects())
}

pub(crate) fn distinct<'a>(iris: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut iris: Vec<&str> = iris.filter(|iri| !iri.is_empty()).collect();
    iris.sort_unstable();
    iris.dedup();
    iris
}
