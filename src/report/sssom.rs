//! Successions as an SSSOM mapping set, from old terms to new ones.

use std::collections::BTreeMap;

use super::Listing;
use super::tables::{self, cell};
use crate::change::{Change, ChangeType, Effect, Origin};
use crate::error::Result;
use crate::graph::{iri, ns};

const HEADINGS: [&str; 10] = [
    "subject_id",
    "subject_label",
    "predicate_id",
    "object_id",
    "object_label",
    "mapping_justification",
    "subject_source_version",
    "object_source_version",
    "confidence",
    "comment",
];

/// The prefix of each namespace. SSSOM has no place for a full IRI.
#[derive(Default)]
struct CurieMap(BTreeMap<String, String>);

impl CurieMap {
    fn curie(&mut self, full: &str) -> String {
        let (namespace, local) = iri::split(full);
        let space = namespace.strip_prefix(ns::OBO).and_then(|space| space.strip_suffix('_'));
        let prefix = space
            .filter(|space| !space.is_empty())
            .map_or(format!("ns{}", self.0.len() + 1), str::to_owned);
        format!("{}:{local}", self.0.entry(namespace.to_owned()).or_insert(prefix))
    }

    fn comments(mut self) -> String {
        self.0.insert(format!("{}IAO_", ns::OBO), "IAO".to_owned());
        self.0.insert(ns::OWL.to_owned(), "owl".to_owned());
        self.0.insert(ns::SKOS.to_owned(), "skos".to_owned());
        self.0.insert("https://w3id.org/semapv/vocab/".to_owned(), "semapv".to_owned());
        self.0.iter().map(|(namespace, prefix)| format!("#  {prefix}: \"{namespace}\"\n")).collect()
    }
}

fn predicate(change: &Change) -> &'static str {
    match change.effect {
        _ if change.is(ChangeType::Invert_Property) => "owl:inverseOf",
        Some(Effect::Renames) => "skos:exactMatch",
        Some(Effect::Splits | Effect::Spawns) => "skos:narrowMatch",
        _ => "IAO:0100001",
    }
}

pub(super) fn write(listing: &Listing<'_>) -> Result<String> {
    let (mut map, mut rows) = (CurieMap::default(), Vec::new());
    let label = |iri: &str| cell(&(listing.labels)(iri));
    for change in listing.changes.iter().filter(|change| change.is_succession()) {
        let justification = if change.origin == Origin::Inferred {
            "semapv:CompositeMatching"
        } else {
            "semapv:ManualMappingCuration"
        };
        for source in &change.sources {
            for target in &change.targets {
                rows.push([
                    map.curie(source),
                    label(source),
                    predicate(change).into(),
                    map.curie(target),
                    label(target),
                    justification.into(),
                    change.from.clone(),
                    change.to.clone(),
                    cell(&change.confidence),
                    change.type_name.clone(),
                ]);
            }
        }
    }
    let id = xxhash_rust::xxh3::xxh3_64(rows.as_flattened().concat().as_bytes());
    let (map, table) = (map.comments(), tables::write(b'\t', HEADINGS, rows.into_iter())?);
    Ok(format!(
        "#curie_map:\n{map}#mapping_set_id: urn:ontotrace:successions:{id:016x}\n#license: https://w3id.org/sssom/license/unspecified\n{table}"
    ))
}
