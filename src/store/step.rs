//! Writing one step: its objects, and the quads by which its changes and states are found.

use std::collections::BTreeMap;

use oxigraph::model::{Literal, NamedNode, Quad};
use rayon::prelude::*;

use super::deltas::{self, WriteDelta};
use super::layout::{self, Part, node, quad};
use super::records::{self, DetailsRecord, StateRecord};
use super::{Details, Inputs, Key, Run, State, Store, Stored};
use crate::change::{Change, Language, Severity, Suggestion};
use crate::error::Result;
use crate::graph::{Vocab, iri, ns};
use crate::model::lexicon::fold;

/// All that is worked out from a version, the one before it, and what the user said of them.
#[derive(Default)]
pub(crate) struct Derived {
    /// The new state of each term that has one, by its IRI.
    pub(crate) states: Vec<(String, State)>,
    /// The first version of a history has none.
    pub(crate) step: Option<NewStep>,
}

/// A step that is to be stored.
pub(crate) struct NewStep {
    pub(crate) changes: Vec<Change>,
    pub(crate) write_delta: Box<WriteDelta>,
    pub(crate) triples_added: usize,
    pub(crate) triples_deleted: usize,
    pub(crate) suggestions: Vec<Suggestion>,
    pub(crate) inputs: Inputs,
    /// The language that defines the types of the changes.
    pub(crate) language: Language,
}

/// Stores the objects of a version's step and states, notes them in `stored`, and gives its quads.
pub(super) fn fill(
    store: &Store,
    name: &str,
    stored: &mut Stored,
    Derived { states, step }: Derived,
) -> Result<Vec<Quad>> {
    let synonyms = states
        .iter()
        .map(|(resource, state)| (resource, &state.synonyms))
        .filter(|pair| !pair.1.is_empty());
    let synonyms: Vec<_> = synonyms.collect();
    stored.synonyms =
        (!synonyms.is_empty()).then(|| store.objects.put_json(&synonyms)).transpose()?;
    let predicates =
        [Part::Key, Part::State].map(|part| layout::predicate(name, stored.place, part));
    let of_states = states.into_par_iter().map(|(resource, state)| {
        state_quads(name, &predicates, resource, State { version: stored.place, ..state })
    });
    let mut quads: Vec<Quad> =
        of_states.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    if let Some(step) = step {
        step.summarise(stored);
        let NewStep { changes, write_delta, suggestions, inputs, .. } = step;
        stored.deltas = Some(store.objects.put(deltas::encode(changes.len(), &write_delta)?)?);
        stored.details = Some(store.objects.put_json(&DetailsRecord::from(Details {
            touched: touched(&changes),
            suggestions,
            inputs,
        }))?);
        stored.records = Some(store.objects.put(records::change::encode(&changes)?)?);
        add_keys(name, stored.place, &changes, &mut quads);
        quads.par_extend(
            changes.into_par_iter().flat_map_iter(|change| instance(name, stored, &change)),
        );
    }
    Ok(quads)
}

impl NewStep {
    /// Notes what is to be known of the step without reading its changes.
    fn summarise(&self, stored: &mut Stored) {
        let run = |alike: &[Change]| {
            let Change { type_name, family, severity, .. } = &alike[0];
            Run {
                type_name: type_name.clone(),
                family: family.clone(),
                severity: *severity,
                count: alike.len(),
            }
        };
        stored.runs = self
            .changes
            .chunk_by(|a, b| a.type_name == b.type_name && a.severity == b.severity)
            .map(run)
            .collect();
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
    }
}

/// A term's state, and the keys for those of its names that have none yet.
fn state_quads(
    name: &str,
    [of_key, of_state]: &[NamedNode; 2],
    resource: String,
    state: State,
) -> Result<Vec<Quad>> {
    let mut names = Vec::new();
    if state.moved_to.is_none() {
        if !state.keeps_labels {
            names.extend(state.labels.iter().map(|(_, label)| (Key::Label, fold(label))));
        }
        let local = fold(iri::local_name(&resource));
        if !state.continues && layout::obo_iri(&local) != resource {
            names.push((Key::Name, local));
        }
    }
    let key = |(kind, text): (Key, String)| {
        quad(layout::key(name, kind, &text), of_key.clone(), node(&*resource))
    };
    let mut quads: Vec<Quad> = names.into_iter().map(key).collect();
    quads.push(quad(node(resource), of_state.clone(), layout::json(&StateRecord::from(state))?));
    Ok(quads)
}

/// The keys that lead from resources and ids to the places of a step's changes.
fn add_keys(name: &str, version: usize, changes: &[Change], quads: &mut Vec<Quad>) {
    let predicate = layout::predicate(name, version, Part::Key);
    let key = |kind: Key, text: &str, found: Literal| {
        quad(layout::key(name, kind, text), predicate.clone(), found)
    };
    for (relation, resources) in [Key::About, Key::Mentions].into_iter().zip(links(changes)) {
        quads.par_extend(
            resources
                .into_par_iter()
                .map(|(resource, places)| key(relation, resource, layout::places(&places))),
        );
    }
    let mut buckets: BTreeMap<&str, String> = BTreeMap::new();
    for (place, change) in changes.iter().enumerate() {
        let (bucket, rest) = layout::bucket(&change.id);
        buckets.entry(bucket).or_default().push_str(&format!(" {rest}={place}"));
    }
    quads.extend(buckets.into_iter().map(|(bucket, ids)| key(Key::Id, bucket, ids.into())));
}

/// For each resource, the places of the changes that are about it, and of those that mention it.
fn links(changes: &[Change]) -> [foldhash::HashMap<&str, Vec<usize>>; 2] {
    let mut links: [foldhash::HashMap<&str, Vec<usize>>; 2] = Default::default();
    for (place, change) in changes.iter().enumerate() {
        for (links, iris) in links.iter_mut().zip(resources(change)) {
            iris.into_iter().for_each(|iri| links.entry(iri).or_default().push(place));
        }
    }
    links
}

fn touched(changes: &[Change]) -> Vec<(String, usize)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for change in changes
        .iter()
        .filter(|change| change.severity != Severity::Cosmetic && !change.is_namespace_move())
    {
        distinct(change.subjects())
            .into_iter()
            .for_each(|resource| *counts.entry(resource).or_default() += 1);
    }
    counts.into_iter().map(|(resource, count)| (resource.to_owned(), count)).collect()
}

fn distinct<'a>(iris: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut iris: Vec<&str> = iris.filter(|iri| !iri.is_empty()).collect();
    iris.sort_unstable();
    iris.dedup();
    iris
}

/// The resources that a change is about, and the others that it mentions. The vocabularies of RDF,
/// OWL and OBO are in so many changes that an index of them would be large and useless.
pub(super) fn resources(change: &Change) -> [Vec<&str>; 2] {
    let about = distinct(change.subjects());
    let is_vocabulary = |iri: &str| {
        (iri::is_reserved(iri) && !iri.starts_with(ns::XSD))
            || iri.starts_with(ns::OBO_IN_OWL)
            || iri == Vocab::OboDefinition.iri()
    };
    let mentions = distinct(
        change
            .arguments
            .mentions()
            .filter(|iri| about.binary_search(iri).is_err() && !is_vocabulary(iri)),
    );
    [about, mentions]
}

pub(super) fn type_of(stored: &Stored, change: &Change) -> NamedNode {
    stored.type_iris.get(&change.type_name).map_or_else(|| layout::word(&change.type_name), node)
}

fn instance(name: &str, stored: &Stored, change: &Change) -> Vec<Quad> {
    let subject = layout::change(name, &change.id);
    let mut quads = vec![quad(subject.clone(), node(Vocab::Type.iri()), type_of(stored, change))];
    for (property, iris) in [("rename_from", &change.sources), ("rename_to", &change.targets)] {
        quads.extend(
            iris.iter().map(|iri| quad(subject.clone(), layout::word(property), node(iri))),
        );
    }
    let label = change.reference.as_ref().map(|reference| layout::key(name, Key::Ref, reference));
    quads.extend(
        label.map(|key| quad(key, layout::predicate(name, stored.place, Part::Key), subject)),
    );
    quads
}
