//! The places where a successor would make a file say something false.
//!
//! A file with `hound` merged into `dog` may have its own copy of `hound`, marked as obsolete, and
//! may say that the two are disjoint. Those places stay, while `Rex a hound` is replaced.
//!
//! The triples tell which terms are concerned. To tell which of their places are, in any syntax, each
//! place is given a name of its own and the file is read again.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::dependent::Dependent;
use super::edits::{Edits, Replacements};
use super::left::Obstacle;
use super::scan::{Form, Mention, Scan};
use super::spelling::{MovedPrefixes, Speller};
use super::{Affected, Happened};
use crate::graph::{Graph, Id, Vocab};
use crate::limits::Limits;
use crate::model::{Model, lexicon};

/// The terms that cannot be replaced in all their places.
#[derive(Default)]
pub(super) struct Held {
    /// Those that the file describes as another term than their successor.
    pub(super) copies: BTreeSet<String>,
    /// Those that it relates to a term with the same successor, or to their own.
    pub(super) related: BTreeSet<String>,
    successors: BTreeMap<String, String>,
}

impl Held {
    pub(super) fn of(file: &Dependent, affected: &[Affected], wanted: &Replacements) -> Self {
        let Some(graph) = file.graph() else { return Self::default() };
        let plain = wanted.iter().filter(|(_, to)| !to.is_inverse);
        let successors = plain.map(|(old, to)| (old.clone(), to.new.clone())).collect();
        let mut held = Self { successors, ..Self::default() };
        let terms = graph.terms();
        let model = std::cell::LazyCell::new(|| Model::new(graph.clone()));
        let is_described = |iri: &str| {
            terms.find_iri(iri).is_some_and(|id| {
                graph.values(id, Vocab::Type).next().is_some()
                    && lexicon::labels(graph, id).next().is_some()
            })
        };
        for Affected { resource, happened, .. } in affected {
            let Some(new) = held.successors.get(resource) else { continue };
            let subject = terms.find_iri(resource).filter(|&id| !graph.about(id).is_empty());
            let is_another_term = matches!(happened, Happened::Merged | Happened::Obsoleted)
                || (is_described(new) && !wanted.contains_key(new));
            if (is_another_term && is_described(resource))
                || subject.is_some_and(|id| model.roles(id).is_obsolete())
            {
                held.copies.insert(resource.clone());
            }
        }
        let related = held.becoming_one(graph, |id| terms.iri(id));
        held.related = related.into_iter().map(|id| terms.iri(id).to_owned()).collect();
        held
    }

    pub(super) fn reason(&self, iri: &str) -> Option<Obstacle> {
        let related = self.related.contains(iri).then_some(Obstacle::SelfReference);
        self.copies.contains(iri).then_some(Obstacle::OwnCopy).or(related)
    }

    /// The start of each place that must stay. In any doubt, a place does.
    pub(super) fn places(
        &self,
        file: &Dependent,
        scan: &Scan,
        limits: &Limits,
    ) -> BTreeMap<usize, Obstacle> {
        // The name of an element is a class or a property in use, and must match its end tag.
        let is_tag = |place: &Mention| matches!(place.form, Form::XmlStartTag | Form::XmlEndTag);
        let marked: HashMap<String, &Mention> = (scan.mentions.iter())
            .filter(|place| self.reason(&place.iri).is_some() && !is_tag(place))
            .map(|place| (format!("{}at{}", place.iri, place.range.start), place))
            .collect();
        if marked.is_empty() {
            return BTreeMap::new();
        }
        let (none, mut edits) = (Replacements::new(), Edits::default());
        let speller = Speller::new(&file.text, scan, &none, MovedPrefixes::Stay);
        for (mark, place) in &marked {
            if let Some(written) = speller.spell(place, mark) {
                edits.put(place.range.clone(), written);
            }
        }
        let probe = Dependent::of_bytes(file.saved.encode(&edits.apply(&file.text)), limits).ok();
        let empty = Graph::empty();
        let graph = probe.as_ref().and_then(Dependent::graph).unwrap_or(&empty);
        let terms = graph.terms();
        let unmarked = |id| marked.get(terms.iri(id)).map_or(terms.iri(id), |place| &place.iri);
        let (related, references) = (self.becoming_one(graph, unmarked), references(graph));
        let reason_at = |mark: &str, iri: &str| match terms.find_iri(mark) {
            None => self.reason(iri),
            Some(id) if self.copies.contains(iri) && !references.contains(&id) => {
                Some(Obstacle::OwnCopy)
            }
            Some(id) => related.contains(&id).then_some(Obstacle::SelfReference),
        };
        let places = marked.iter();
        places.filter_map(|(mark, at)| Some((at.range.start, reason_at(mark, &at.iri)?))).collect()
    }

    /// The nodes that are to be replaced, and would then be the same as one that they are related to.
    fn becoming_one<'a>(&'a self, graph: &Graph, iri_of: impl Fn(Id) -> &'a str) -> HashSet<Id> {
        let mut found = HashSet::default();
        each_related_group(graph, |group| {
            let named = group.iter().filter(|&&id| graph.terms().is_iri(id));
            let named = named.map(|&id| (id, iri_of(id), self.successors.get(iri_of(id))));
            if named.clone().all(|(_, _, successor)| successor.is_none()) {
                return;
            }
            let mut origins: HashMap<&str, HashSet<&str>> = HashMap::default();
            for (_, iri, successor) in named.clone() {
                origins.entry(successor.map_or(iri, |new| new)).or_default().insert(iri);
            }
            let joins_another = |new: &String| origins[new.as_str()].len() > 1;
            found.extend(named.filter(|it| it.2.is_some_and(joins_another)).map(|(id, ..)| id));
        });
        found
    }
}

/// Visits the two ends of each triple and of each annotated axiom, a class and one whose complement
/// it is under, and each list of things that are said to differ.
fn each_related_group(graph: &Graph, mut visit: impl FnMut(&[Id])) {
    let first = |id, predicate| graph.values(id, predicate).next();
    for &[subject, predicate, object] in graph.triples() {
        visit(&[subject, object]);
        let (near, far) = match graph.terms().vocab(predicate) {
            Some(Vocab::AnnotatedSource) => (object, first(subject, Vocab::AnnotatedTarget)),
            Some(Vocab::SubClassOf | Vocab::EquivalentClass) => {
                (subject, first(object, Vocab::ComplementOf))
            }
            Some(Vocab::Members | Vocab::DistinctMembers | Vocab::DisjointUnionOf) => {
                let mut seen = HashSet::default();
                let cells = std::iter::successors(Some(object), |&cell| first(cell, Vocab::Rest));
                let cells = cells.take_while(|&cell| seen.insert(cell));
                visit(&Vec::from_iter(cells.filter_map(|cell| first(cell, Vocab::First))));
                continue;
            }
            _ => continue,
        };
        far.into_iter().for_each(|far| visit(&[near, far]));
    }
}

/// The nodes that are referred to and not described. A declaration does not describe one, since the
/// readers of OWL and OBO declare what is used.
fn references(graph: &Graph) -> HashSet<Id> {
    let [source, declaring] = [Vocab::AnnotatedSource, Vocab::Type].map(|it| graph.terms().id(it));
    let (mut used, mut described) = (HashSet::default(), HashSet::default());
    for &[subject, predicate, object] in graph.triples() {
        used.extend([predicate, object]);
        described.extend((predicate != declaring).then_some(subject));
        described.extend((predicate == source).then_some(object));
    }
    used.retain(|id| !described.contains(id));
    used
}
