//! Finds where a file spells out a namespace that terms have left, as a filter of a query may.

use std::collections::{BTreeMap, BTreeSet};

use super::Affected;
use super::dependent::{Dependent, Meaning};
use super::names::Naming;
use super::scan::{Scan, range_in};
use crate::graph::iri;
use crate::store::Stored;

pub(super) struct StaleNamespace {
    pub(super) old: String,
    pub(super) new: String,
    /// Where the file has it. There is at least one place.
    pub(super) offsets: Vec<usize>,
}

/// The namespaces that moved in some steps, each with the one that it moved to. A query is also
/// wrong if just one of its own terms has left the namespace that it filters by.
pub(super) fn moves(
    steps: &[Stored],
    file: &Dependent,
    affected: &[Affected],
) -> BTreeMap<String, String> {
    let mut moves: BTreeMap<String, String> = BTreeMap::new();
    for (old, new) in steps.iter().flat_map(|it| &it.moves) {
        moves.values_mut().filter(|latest| *latest == old).for_each(|it| it.clone_from(new));
        moves.insert(old.clone(), new.clone());
    }
    if let Some((_, Meaning::Query(_))) = file.parsed {
        for (old, new) in affected.iter().filter_map(|it| Some((&it.resource, it.successor()?))) {
            moves.entry(iri::split(old).0.to_owned()).or_insert(iri::split(new).0.to_owned());
        }
    }
    moves.retain(|old, new| old != new && !old.is_empty());
    moves
}

/// `changed` are the terms that are reported anyway, as an ontology named by its namespace may be.
pub(super) fn find(
    file: &Dependent,
    scan: &Scan,
    namings: &[Naming],
    moves: BTreeMap<String, String>,
    changed: &BTreeSet<String>,
) -> Vec<StaleNamespace> {
    let text = &file.text;
    let named: BTreeMap<usize, usize> =
        namings.iter().map(|naming| (naming.range.start, naming.range.end)).collect();
    let is_in_name = |at: usize| named.range(..=at).next_back().is_some_and(|(_, &end)| at < end);
    let mut stale = Vec::new();
    for (old, new) in moves {
        let as_iri = scan.mentions.iter().filter(|it| it.iri == old && !changed.contains(&old));
        let mut offsets: Vec<usize> = as_iri.map(|mention| mention.range.start).collect();
        // The rest of an ontology's text has its base and its entities, which do no harm.
        let is_in_a_value = file.graph().is_none_or(|graph| {
            let mut values = graph.triples().iter().filter_map(|it| graph.terms().literal(it[2]));
            values.any(|value| !places_in(&value.text, &old, &new).is_empty())
        });
        for part in scan.between(text).into_iter().filter(|_| is_in_a_value) {
            let start = range_in(text, part).start;
            let places = places_in(part, &old, &new).into_iter().map(|at| start + at);
            offsets.extend(places.filter(|&at| !is_in_name(at)));
        }
        offsets.sort_unstable();
        stale.extend((!offsets.is_empty()).then_some(StaleNamespace { old, new, offsets }));
    }
    stale
}

/// Where a text has the old namespace. It may lack its scheme or its last sign, be escaped as in a
/// regular expression, or be written as an OBO id space.
fn places_in(text: &str, old: &str, new: &str) -> Vec<usize> {
    let stem = old.trim_end_matches(['#', '/', '_']);
    let ending = &old[stem.len()..];
    let unschemed = stem.split_once("://").map(|(_, rest)| rest).filter(|it| !new.contains(it));
    let id_space = iri::obo_curie(old).filter(|curie| curie.ends_with(':'));
    let is_in_name = |next: char| next.is_alphanumeric() || "-_/#".contains(next);
    let mut places = Vec::new();
    for wanted in [unschemed.unwrap_or(stem)].into_iter().chain(id_space.as_deref()) {
        let Some(first) = wanted.chars().next() else { continue };
        for (at, _) in text.match_indices(first) {
            let Some(rest) = after(&text[at..], wanted) else { continue };
            let is_whole = !text[..at].ends_with(char::is_alphanumeric)
                && (!rest.starts_with(is_in_name) || after(rest, ending).is_some());
            // The new namespace may lie within the old one.
            let is_new = new.len() > old.len() && after(&text[at..], new).is_some();
            places.extend((is_whole && !is_new).then_some(at));
        }
    }
    places
}

/// What follows a prefix of a text, in which backslashes are passed over.
fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    prefix.chars().try_fold(text, |rest, next| rest.trim_start_matches('\\').strip_prefix(next))
}
