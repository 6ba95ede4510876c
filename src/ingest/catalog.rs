//! XML catalogs, which say what file stands for an IRI (OASIS XML Catalogs 1.1, section 7.2).

use std::collections::{BTreeSet, VecDeque};

use crate::error::Result;
use crate::formats::{Element, Source};
use crate::limits::Limits;

pub(super) const CATALOG: &str = "catalog-v001.xml";
/// The most catalogs that are read for one version.
const MAX_CATALOGS: usize = 64;

pub(super) fn is_catalog(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.starts_with("catalog") && name.ends_with(".xml")
}

/// The ways in which an entry fits an IRI, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    Start,
    End,
}

struct Mapping {
    /// Which catalog it is in, counted in the order in which they were read.
    catalog: usize,
    fit: Fit,
    key: String,
    path: String,
}

/// The catalog beside a version's main file, with those that it leads to.
#[derive(Default)]
pub(super) struct Catalog(Vec<Mapping>);

impl Catalog {
    /// `load` is given paths from the main file's folder.
    pub(super) fn read(
        mut load: impl FnMut(&str) -> Result<Option<Source>>,
        limits: &Limits,
    ) -> Result<Self> {
        let (mut mappings, mut seen) = (Vec::new(), BTreeSet::new());
        let mut waiting = VecDeque::from([CATALOG.to_owned()]);
        while let Some(path) = waiting.pop_front().filter(|_| seen.len() < MAX_CATALOGS) {
            let source = if seen.insert(path.clone()) { load(&path)? } else { None };
            let Some(source) = source else { continue };
            let mut open = vec![(Element::read(source, limits)?, path)];
            while let Some((element, base)) = open.pop() {
                let Some(base) = joined(&base, element.attribute("base").unwrap_or_default())
                else {
                    continue;
                };
                let path = |attribute| joined(&base, element.attribute(attribute)?);
                let (fit, key, target) = match element.name.as_str() {
                    "rewriteURI" => (Fit::Start, "uriStartString", "rewritePrefix"),
                    "uriSuffix" => (Fit::End, "uriSuffix", "uri"),
                    _ => (Fit::Whole, "name", "uri"),
                };
                if let Some((key, path)) = element.attribute(key).zip(path(target)) {
                    mappings.push(Mapping { catalog: seen.len(), fit, key: key.to_owned(), path });
                }
                // Both `nextCatalog` and `delegateURI` have this.
                waiting.extend(path("catalog"));
                open.extend(element.children.into_iter().rev().map(|child| (child, base.clone())));
            }
        }
        mappings.sort_by_key(|one| (one.catalog, one.fit, std::cmp::Reverse(one.key.len())));
        Ok(Self(mappings))
    }

    /// The paths that an IRI may be at, the best first.
    pub(super) fn paths(&self, iri: &str) -> Vec<String> {
        let path = |Mapping { fit, key, path, .. }: &Mapping| match fit {
            Fit::Whole => (iri == key).then(|| path.clone()),
            Fit::Start => Some(format!("{path}{}", iri.strip_prefix(key)?)),
            Fit::End => iri.ends_with(key).then(|| path.clone()),
        };
        self.0.iter().filter_map(path).collect()
    }
}

/// The path that a reference means in the file at `base`. None if it points at the network, since
/// nothing is ever fetched.
fn joined(base: &str, reference: &str) -> Option<String> {
    let local = reference.strip_prefix("file:").unwrap_or(reference);
    // A single letter before the colon is a drive on Windows.
    let has_scheme = local.split('/').next()?.find(':').is_some_and(|colon| colon > 1);
    let path = percent_encoding::percent_decode_str(local).decode_utf8_lossy().replace('\\', "/");
    let folder = &base[..base.rfind('/').map_or(0, |slash| slash + 1)];
    match path.trim_start_matches("./") {
        _ if has_scheme => None,
        "" if reference.is_empty() => Some(base.to_owned()),
        path if path.starts_with('/') || path.get(1..2) == Some(":") => Some(path.to_owned()),
        path => Some(format!("{folder}{path}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_entry_leads_to_its_file() {
        let inner = r#"<uri name="urn:a/m.owl" uri="m.owl"/><nextCatalog catalog="catalog.xml"/>"#;
        for (entries, expected) in [
            (r#"<group xml:base="in/"><uri name="urn:a/m.owl" uri="m.owl"/></group>"#, "in/m.owl"),
            (
                r#"<group xml:base=""><uri name="urn:a/m.owl" uri="./m%20n.owl"/></group>"#,
                "m n.owl",
            ),
            (r#"<rewriteURI uriStartString="urn:a/" rewritePrefix="../in/"/>"#, "../in/m.owl"),
            (r#"<uriSuffix uriSuffix="/m.owl" uri="file:in/n.owl"/>"#, "in/n.owl"),
            (r#"<nextCatalog catalog="in/catalog.xml"/>"#, "in/m.owl"),
            (r#"<uri name="urn:a/m.owl" uri="http-vocab/m.owl"/>"#, "http-vocab/m.owl"),
            (r#"<uri name="urn:a/m.owl" uri="https://example.org/m.owl"/>"#, ""),
            (r#"<group xml:base="http://a.org/"><uri name="urn:a/m.owl" uri="m"/></group>"#, ""),
            (
                r#"<rewriteURI uriStartString="urn:" rewritePrefix="x/"/>
                   <rewriteURI uriStartString="urn:a/" rewritePrefix="y/"/>
                   <uri name="urn:a/m.owl" uri="z"/>"#,
                "z y/m.owl x/a/m.owl",
            ),
        ] {
            let load = |path: &str| {
                let entries = if path == CATALOG { entries } else { inner };
                Ok(Some(Source::new(path, format!("<catalog>{entries}</catalog>"))))
            };
            let catalog = Catalog::read(load, &Limits::default()).unwrap();
            assert_eq!(catalog.paths("urn:a/m.owl").join(" "), expected);
        }
    }
}
