//! What an ontology says about itself.

use chrono::NaiveDate;

use crate::graph::{Graph, Id, Vocab, ns};

#[derive(Debug, Default)]
pub(crate) struct Header {
    pub(crate) iri: Option<String>,
    pub(crate) version_iri: Option<String>,
    pub(crate) version: Option<String>,
    /// In ISO 8601, if it could be read.
    pub(crate) date: Option<String>,
    pub(crate) imports: Vec<String>,
}

impl Header {
    /// The header of the ontology that no other in the graph imports.
    pub(crate) fn of(graph: &Graph) -> Self {
        let terms = graph.terms();
        let declaration = [terms.id(Vocab::Type), terms.id(Vocab::Ontology)];
        let all: Vec<Id> = graph
            .triples()
            .iter()
            .filter(|triple| triple[1..] == declaration)
            .map(|triple| triple[0])
            .collect();
        let imported: foldhash::HashSet<Id> =
            all.iter().flat_map(|&id| graph.values(id, Vocab::Imports)).collect();
        let Some(&ontology) = all.iter().find(|id| !imported.contains(id)).or(all.first()) else {
            return Self::default();
        };
        let texts = |predicate: Vocab| {
            graph
                .values(ontology, predicate)
                .map(|id| terms.literal(id).map_or(terms.iri(id).into(), |literal| literal.text))
        };
        let iri = terms.is_iri(ontology).then(|| terms.iri(ontology).to_owned());
        let from_iri = texts(Vocab::VersionIri)
            .find_map(|version| version_in(&version, iri.as_deref().unwrap_or_default()));
        let stated = texts(Vocab::VersionInfo)
            .map(|text| text.trim().to_owned())
            .find(|text| !text.is_empty());
        // versionInfo is sometimes a paragraph.
        let version = stated.filter(|text| text.len() <= 80 && !text.contains('\n')).or(from_iri);
        let dates = [Vocab::Modified, Vocab::Issued, Vocab::Date, Vocab::DcDate]
            .into_iter()
            .flat_map(texts);
        let date = dates
            .chain(version.clone().map(Into::into))
            .chain(texts(Vocab::OboDate))
            .find_map(|text| date_in(&text));
        Self {
            iri,
            version_iri: texts(Vocab::VersionIri).next().map(String::from),
            version,
            date,
            imports: texts(Vocab::Imports).map(String::from).collect(),
        }
    }
}

/// The part of a version IRI that tells versions apart.
fn version_in(version_iri: &str, ontology: &str) -> Option<String> {
    let stem = ontology.trim_end_matches(['#', '/']).trim_end_matches(".owl");
    let own =
        version_iri.strip_prefix(stem).or(version_iri.strip_prefix(ns::OBO)).unwrap_or(version_iri);
    let segment = own
        .rsplit(['/', '#'])
        .find(|segment| segment.contains(|next: char| next.is_ascii_digit()))?;
    Some(
        segment
            .trim_end_matches(".owl")
            .trim_end_matches(".ttl")
            .trim_start_matches(['-', '_', ':'])
            .to_owned(),
    )
}

fn date_in(text: &str) -> Option<String> {
    let start = text.trim().get(..10)?;
    ["%Y-%m-%d", "%d:%m:%Y"]
        .iter()
        .find_map(|format| NaiveDate::parse_from_str(start, format).ok())
        .map(|date| date.to_string())
}
