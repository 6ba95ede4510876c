//! Which terms are an ontology's own, and which it borrows from others.
//!
//! Terms are judged by the *site* of their IRI: its host or, on a host that many projects share,
//! the project's part of it. An ontology owns the site of its own IRI. Calling an own term borrowed
//! could hide a deletion, so where the version gives nothing to go by, all its terms are its own.

use std::collections::{BTreeMap, BTreeSet};

use super::{Model, Role};
use crate::error::{Error, Result};
use crate::graph::{Graph, Id, Vocab, iri, ns};

/// Hosts on which each project has the first segment of the path.
const SHARED_HOSTS: [&str; 7] = [
    "purl.org",
    "w3id.org",
    "purl.oclc.org",
    "github.com",
    "raw.githubusercontent.com",
    "identifiers.org",
    "purl.bioontology.org",
];

/// Tells the own terms of one or more versions from the borrowed ones.
#[derive(Debug)]
pub(crate) enum Ownership {
    /// The user has named the beginnings of the own IRIs.
    Stated(Vec<String>),
    Inferred {
        /// None if all sites are own.
        sites: Option<BTreeSet<String>>,
        /// The IRIs of the ontologies. A standard vocabulary is borrowed, unless it is one of them.
        ontologies: Vec<String>,
    },
}

impl Ownership {
    /// A term is own if it is so in any of the versions. `stated` overrides that, with beginnings
    /// of IRIs, prefixes or OBO id spaces. They may be those of a whole history, so they count only
    /// if these versions have a term in one of them.
    pub(crate) fn of(versions: &[&Model], stated: &[String]) -> Self {
        let graphs: Vec<&Graph> = versions.iter().map(|model| &model.graph).collect();
        let namespaces: Vec<String> =
            stated.iter().filter_map(|name| namespaces_meant(&graphs, name)).flatten().collect();
        if !namespaces.is_empty() {
            return Self::Stated(namespaces);
        }
        let (mut sites, mut ontologies) = (Some(BTreeSet::new()), Vec::new());
        for model in versions {
            let roots = root_ontologies(model);
            sites = sites.zip(own_sites(model, &roots)).map(|(known, more)| &known | &more);
            ontologies.extend(roots.iter().map(|root| root.trim_end_matches(['#', '/']).into()));
        }
        Self::Inferred { sites, ontologies }
    }

    /// Refuses a stated name that fits no term of these versions, unless it `fits_others`. If it is
    /// misspelt, the terms that were meant would be borrowed, and no deletion of one breaking.
    pub(crate) fn check(
        stated: &[String],
        versions: &[&Graph],
        fits_others: impl Fn(&str) -> Result<bool>,
    ) -> Result<()> {
        for name in stated {
            if !Self::fits(name, versions) && !fits_others(name)? {
                return Err(Error::input(format!(
                    "no term is in the own namespace `{name}`; give a prefix or the start of an IRI"
                )));
            }
        }
        Ok(())
    }

    /// Whether a term of these versions is in a stated namespace.
    pub(crate) fn fits(name: &str, versions: &[&Graph]) -> bool {
        namespaces_meant(versions, name).is_some()
    }

    pub(crate) fn is_own(&self, term: &str) -> bool {
        match self {
            Self::Stated(namespaces) => namespaces.iter().any(|own| term.starts_with(own)),
            Self::Inferred { ontologies, .. } if is_of_standard_vocabulary(term) => {
                let namespace = iri::split(term).0.trim_end_matches(['#', '/']);
                ontologies.iter().any(|own| own.starts_with(namespace))
            }
            Self::Inferred { sites, .. } => {
                sites.as_ref().is_none_or(|sites| sites.contains(&site(term)))
            }
        }
    }
}

/// None if no term of the versions is in them.
fn namespaces_meant(versions: &[&Graph], name: &str) -> Option<Vec<String>> {
    let prefixes: Vec<_> = versions.iter().map(|graph| &graph.prefixes).collect();
    let meant = iri::namespaces(name, &prefixes);
    let mut iris =
        versions.iter().flat_map(|graph| graph.terms().iris().map(|id| graph.terms().iri(id)));
    iris.any(|iri| meant.iter().any(|namespace| iri.starts_with(namespace))).then_some(meant)
}

fn is_of_standard_vocabulary(term: &str) -> bool {
    iri::WELL_KNOWN
        .iter()
        .any(|&(_, namespace)| namespace != ns::OBO && term.starts_with(namespace))
}

/// The IRIs of the version's ontologies that none of the others imports.
fn root_ontologies(model: &Model) -> Vec<&str> {
    let all: Vec<Id> =
        model.graph.subjects().filter(|&id| model.roles(id).is(Role::Ontology)).collect();
    let imported: BTreeSet<Id> =
        all.iter().flat_map(|&id| model.graph.values(id, Vocab::Imports)).collect();
    all.iter().filter(|id| !imported.contains(id)).map(|&id| model.terms().iri(id)).collect()
}

/// None if the version has no ontology IRI, or nothing in it singles out a site.
fn own_sites(model: &Model, ontologies: &[&str]) -> Option<BTreeSet<String>> {
    let mut by_namespace: BTreeMap<&str, (usize, &str)> = BTreeMap::new();
    for id in model.graph.subjects().filter(|&id| model.roles(id).is_term()) {
        let term = model.terms().iri(id);
        // One triple is a bare declaration, which defines nothing.
        if model.graph.about(id).len() > 1 && !is_of_standard_vocabulary(term) {
            // An OBO id such as `NCIT_C17` is no plain number, yet its id space is its namespace.
            let id_space = term.strip_prefix(ns::OBO).and_then(|id| id.split_once('_'));
            let (namespace, _) = id_space.unwrap_or_else(|| iri::split(term));
            by_namespace.entry(namespace).or_insert((0, term)).0 += 1;
        }
    }
    let mut defined: BTreeMap<String, usize> = BTreeMap::new();
    for (count, example) in by_namespace.into_values() {
        *defined.entry(site(example)).or_default() += count;
    }
    let mut sites: BTreeSet<String> = ontologies.iter().map(|ontology| site(ontology)).collect();
    let defines_terms_at_home = sites.iter().any(|site| defined.contains_key(site));
    // An OBO release often holds more imported terms than own ones, but its IRI names its id space.
    if defines_terms_at_home && ontologies.iter().all(|ontology| ontology.starts_with(ns::OBO)) {
        return Some(sites);
    }
    // Elsewhere the terms may have another host than the ontology, so a large share counts too.
    let total: usize = defined.values().sum();
    let large = defined.into_iter().filter(|(_, count)| count * 3 >= total).map(|(site, _)| site);
    let large: Vec<String> = large.collect();
    if ontologies.is_empty() || (!defines_terms_at_home && large.is_empty()) {
        return None;
    }
    sites.extend(large);
    Some(sites)
}

/// `obo/cl` for both `…/obo/CL_0000001` and `…/obo/cl/cl-edit.owl`, `w3id.org/dpv` for a term of
/// that project, and the host for most other IRIs.
fn site(iri: &str) -> String {
    if let Some(rest) = iri.strip_prefix(ns::OBO) {
        let project = rest.split(['_', '/', '#', '.', '-']).next().unwrap_or(rest);
        return format!("obo/{}", project.to_lowercase());
    }
    let Some((_, rest)) = iri.split_once("://") else {
        // A URN has no host, so its scheme and namespace stand for one.
        return iri.split(':').take(2).collect::<Vec<_>>().join(":");
    };
    let mut segments = rest.split(['/', '#']);
    let host = segments.next().unwrap_or(rest).trim_start_matches("www.").to_lowercase();
    match segments.next() {
        Some(project) if SHARED_HOSTS.contains(&host.as_str()) => format!("{host}/{project}"),
        _ => host,
    }
}
