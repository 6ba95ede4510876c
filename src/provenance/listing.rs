//! The changes between two versions, filtered and paged.

use std::collections::BTreeSet;

use serde::Serialize;
use utoipa::ToSchema;

use super::Window;
use crate::change::{Change, Language, Place, Severity};
use crate::error::{Error, Result};
use crate::graph::{Prefixes, iri};
use crate::model::lexicon::squeeze;
use crate::store::{History, Key, Stored};

/// Which changes to list. An empty list lets everything pass.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ChangeQuery {
    /// Names of types or families.
    pub types: Vec<String>,
    /// Severities.
    pub severities: Vec<Severity>,
    /// Beginnings of IRIs, or prefixes.
    pub namespaces: Vec<String>,
    /// Terms, by any of their names.
    pub resources: Vec<String>,
    /// Modules.
    pub modules: Vec<String>,
    /// Where to go on from: the `next` of the page before.
    pub cursor: Option<String>,
    /// The most to give.
    pub limit: Option<usize>,
}

/// A page of changes.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Changes {
    /// How many there are on all pages.
    pub total: usize,
    /// Those on this page, step by step.
    pub changes: Vec<Change>,
    /// The cursor of the next page, if there is one.
    pub next: Option<String>,
}

/// A query whose names are resolved.
#[derive(Default)]
pub(crate) struct Filter {
    types: Vec<String>,
    severities: Vec<Severity>,
    namespaces: Vec<String>,
    resources: Option<BTreeSet<String>>,
    modules: Vec<String>,
}

impl Filter {
    /// `other_types` are those that may occur besides the built-in ones, and `find` gives the IRIs of a term.
    pub(crate) fn new(
        query: &ChangeQuery,
        other_types: &[&str],
        prefixes: &[&Prefixes],
        find: impl Fn(&str) -> Result<Vec<String>>,
    ) -> Result<Self> {
        let language = Language::built_in();
        let is_known = |name: &str| {
            language.find(name).is_some()
                || language
                    .types()
                    .map(|known| &*known.family)
                    .chain(other_types.iter().copied())
                    .any(|known| squeeze(known) == squeeze(name))
        };
        if let Some(unknown) = query.types.iter().find(|name| !is_known(name)) {
            return Err(Error::input(language.unknown(unknown)));
        }
        let resources = query.resources.iter().map(|name| find(name)).collect::<Result<Vec<_>>>()?;
        Ok(Self {
            types: query.types.iter().map(|name| squeeze(name)).collect(),
            severities: query.severities.clone(),
            namespaces: query.namespaces.iter().flat_map(|name| iri::namespaces(name, prefixes)).collect(),
            resources: (!resources.is_empty()).then(|| resources.into_iter().flatten().collect()),
            modules: query.modules.clone(),
        })
    }

    fn passes_kind(&self, type_name: &str, family: &str, severity: Severity) -> bool {
        (self.types.is_empty() || [type_name, family].iter().any(|name| self.types.contains(&squeeze(name))))
            && (self.severities.is_empty() || self.severities.contains(&severity))
    }

    pub(crate) fn passes_resource(&self, iri: &str) -> bool {
        (self.namespaces.is_empty() || self.namespaces.iter().any(|namespace| iri.starts_with(namespace)))
            && self.resources.as_ref().is_none_or(|resources| resources.contains(iri))
    }

    pub(crate) fn passes(&self, change: &Change) -> bool {
        self.passes_kind(&change.type_name, &change.family, change.severity)
            && change.subjects().any(|iri| self.passes_resource(iri))
            && crate::graph::Modules::is_among(change.module.as_deref(), &self.modules)
    }
}

impl History<'_> {
    pub(crate) fn filter(&self, query: &ChangeQuery) -> Result<Filter> {
        let stored: Vec<&str> = self
            .stored()
            .iter()
            .flat_map(|stored| &stored.runs)
            .flat_map(|run| [&*run.type_name, &*run.family])
            .collect();
        Filter::new(query, &stored, &self.prefixes(), |name| Ok(self.resolved(name)?.term.iris))
    }

    /// The changes of the steps in a window.
    pub fn changes(&self, window: &Window, query: &ChangeQuery) -> Result<Changes> {
        let (from, to) = self.places(window)?;
        let filter = self.filter(query)?;
        // Type and severity are known for each run, so only the other filters need changes to be read.
        let mut places = Vec::new();
        for (run, own) in self.stored()[from + 1..=to].iter().flat_map(Stored::runs) {
            if filter.resources.is_none() && filter.passes_kind(&run.type_name, &run.family, run.severity) {
                places.extend(own);
            }
        }
        if !filter.namespaces.is_empty() || !filter.modules.is_empty() {
            places = self
                .changes_at(&places)?
                .iter()
                .filter(|change| filter.passes(change))
                .map(|change| change.place)
                .collect();
        }
        for iri in filter.resources.iter().flatten() {
            let own = self
                .changes_with(Key::About, iri)?
                .into_iter()
                .filter(|change| change.is_between(from, to) && filter.passes(change));
            places.extend(own.map(|change| change.place));
        }
        places.sort_unstable();
        places.dedup();

        let cursor = query.cursor.as_deref().map(parse_cursor).transpose()?.unwrap_or_default();
        let rest = &places[places.partition_point(|&place| place < cursor)..];
        let (page, later) = rest.split_at(query.limit.unwrap_or(usize::MAX).min(rest.len()));
        let mut changes = self.changes_at(page)?;
        self.translate(&mut changes, &window.languages);
        Ok(Changes {
            total: places.len(),
            changes,
            next: later.first().map(|Place { version, index }| format!("{version}.{index}")),
        })
    }
}

fn parse_cursor(cursor: &str) -> Result<Place> {
    let numbers = cursor
        .split_once('.')
        .and_then(|(version, index)| Some(Place { version: version.parse().ok()?, index: index.parse().ok()? }));
    numbers.ok_or_else(|| Error::input(format!("\"{cursor}\" is not a cursor; use the `next` of the page before")))
}
