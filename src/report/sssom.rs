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

/// The prefixes that SSSOM fixes, and that of the predicate for a replacement.
const KNOWN: [(&str, &str); 6] = [
    ("http://purl.obolibrary.org/obo/IAO_", "IAO"),
    (ns::OWL, "owl"),
    (ns::RDF, "rdf"),
    (ns::RDFS, "rdfs"),
    (ns::SKOS, "skos"),
    ("https://w3id.org/semapv/vocab/", "semapv"),
];

/// The prefix of each namespace. SSSOM has no place for a full IRI.
struct CurieMap(BTreeMap<String, String>);

impl CurieMap {
    fn new() -> Self {
        Self(KNOWN.map(|(namespace, prefix)| (namespace.to_owned(), prefix.to_owned())).into())
    }

    fn curie(&mut self, full: &str) -> String {
        let (namespace, local) = iri::split(full);
        let space = namespace.strip_prefix(ns::OBO).and_then(|space| space.strip_suffix('_'));
        let is_free = |space: &&str| {
            space.starts_with(char::is_uppercase) && space.chars().all(char::is_alphanumeric)
        };
        let numbered = || format!("ns{}", self.0.len() + 1 - KNOWN.len());
        let prefix = space.filter(is_free).map_or_else(numbered, str::to_owned);
        format!("{}:{local}", self.0.entry(namespace.to_owned()).or_insert(prefix))
    }

    fn comments(&self) -> String {
        let line = |(namespace, prefix): (&String, &String)| {
            // YAML takes these words for values of other types, unless they are quoted.
            let words = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
            let quote = if words.contains(&&*prefix.to_lowercase()) { "\"" } else { "" };
            format!("#  {quote}{prefix}{quote}: \"{namespace}\"\n")
        };
        self.0.iter().map(line).collect()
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
    let (mut map, mut rows) = (CurieMap::new(), Vec::new());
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
