//! The path forwards: what became of a term.

use std::collections::{BTreeSet, VecDeque};

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use super::Window;
use super::path::Path;
use super::resolve::Resolved;
use super::walk::{Visit, Visited, Walk};
use crate::change::{Change, Effect, Origin, Parameter};
use crate::error::Result;
use crate::store::History;

/// How a term stands now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum FateStatus {
    /// It is there and in use, though perhaps in another namespace.
    Present,
    /// Other terms stand for it.
    Replaced,
    /// It, or what succeeded it, is deprecated with no replacement.
    Obsolete,
    /// It, or what succeeded it, is gone with no successor.
    Deleted,
}

impl FateStatus {
    /// The name in lower case, as JSON has it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What became of a term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Fate {
    /// The term's IRI.
    pub resource: String,
    /// Its last label.
    pub label: Option<String>,
    /// How it stands.
    pub status: FateStatus,
    /// The IRIs of the terms in use that stand for it now.
    pub current: Vec<String>,
    /// The terms that its obsoletion asks people to consider.
    pub candidates: Vec<String>,
    /// The changes about it and its successors.
    #[serde(flatten)]
    pub path: Path,
}

impl History<'_> {
    /// The changes about a term and its successors, ending in what stands for it now.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let fate = history.fate("Violin", &Window::default())?;
    /// assert_eq!(fate.status, FateStatus::Replaced);
    /// assert_eq!(fate.current, [history.resolve("Fiddle")?]);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn fate(&self, resource: &str, window: &Window) -> Result<Fate> {
        self.fate_of(self.resolved_by(resource, window)?, window)
    }

    pub(crate) fn fate_of(
        &self,
        Resolved { iri, term }: Resolved,
        window: &Window,
    ) -> Result<Fate> {
        let (from, to) = self.places(window)?;
        let label = term.label(to, &window.languages).map(str::to_owned);
        // An IRI may have been used for several terms in turn. It means the term that had it at the
        // start of the window or, if no start is given, the latest.
        let spans = term.spans();
        let bearer = match window.from {
            Some(_) => spans.iter().rev().find(|span| span.start <= from).or(spans.first()),
            None => spans.iter().rev().find(|span| span.start <= to),
        };
        let since = bearer.map_or(from, |span| span.start);
        let mut walk = Walk::new(self);
        let start = walk.enter(term)?;
        go_forwards(&mut walk, start, from + 1, to)?;
        let mut ends = Ends::default();
        ends.follow(&mut walk, start, since, to)?;

        let status = if ends.current.contains(&start) {
            FateStatus::Present
        } else if !ends.current.is_empty() {
            FateStatus::Replaced
        } else if ends.has_obsolete {
            FateStatus::Obsolete
        } else {
            FateStatus::Deleted
        };
        let current: BTreeSet<String> =
            ends.current.iter().map(|&end| walk[end].term.iri_at(to).to_owned()).collect();
        let candidates = ends.candidates.into_iter().collect();
        Ok(Fate {
            resource: iri,
            label,
            status,
            current: current.into_iter().collect(),
            candidates,
            path: walk.finish(&window.languages),
        })
    }
}

fn go_forwards(walk: &mut Walk<'_>, start: Visit, first: usize, last: usize) -> Result<()> {
    let mut open = VecDeque::from([(start, first)]);
    while let Some((visit, since)) = open.pop_front() {
        for succession in walk.take_all(visit, since..=last, |_| true)? {
            // Only a succession that leads away from the term is followed. One that merges other
            // terms into it says nothing of its fate.
            if walk[visit].term.is_any(&succession.sources) {
                for target in &succession.targets {
                    open.push_back((walk.visit(target)?, succession.place.version));
                }
            }
        }
    }
    Ok(())
}

/// What a term gives way to. There may be no successor.
struct Ending {
    successors: Vec<String>,
    version: usize,
}

/// Where the successions of a term end.
#[derive(Default)]
struct Ends {
    /// The terms that are in use.
    current: BTreeSet<Visit>,
    /// Whether a term on the way is still there, and obsolete.
    has_obsolete: bool,
    candidates: BTreeSet<String>,
}

impl Ends {
    fn follow(&mut self, walk: &mut Walk<'_>, start: Visit, since: usize, to: usize) -> Result<()> {
        let (mut open, mut seen) = (vec![(start, since)], BTreeSet::new());
        while let Some((visit, since)) = open.pop() {
            if !seen.insert((visit, since)) {
                continue;
            }
            let Some(Ending { successors, version }) = self.ending(&walk[visit], since, to) else {
                self.current.insert(visit);
                continue;
            };
            for successor in successors {
                open.push((walk.visit(&successor)?, version));
            }
        }
        Ok(())
    }

    /// How a term ends. None if it is still in use, or belongs to another ontology.
    fn ending(
        &mut self,
        Visited { term, changes, .. }: &Visited,
        since: usize,
        to: usize,
    ) -> Option<Ending> {
        self.has_obsolete |= term.at(to).is_some_and(|state| state.obsolete && !state.gone);
        let mut endings = changes.iter().filter(|change| {
            (since..=to).contains(&change.place.version) && term.ends_with(change)
        });
        // One step may both end a term and give its IRI to a new one. That ending is not the new
        // term's.
        let ending = endings.find(|change| {
            change.place.version > since || term.at(since).is_none_or(|state| state.gone)
        });
        if let Some(change) = ending.filter(|change| change.is_succession()) {
            return Some(Ending {
                successors: change.targets.clone(),
                version: change.place.version,
            });
        }
        let state = term.at(to).filter(|state| state.gone || state.obsolete)?;
        let successors = if state.obsolete && !state.replaced_by.is_empty() {
            state.replaced_by.clone()
        } else if state.gone {
            // A term that was deprecated before it was deleted keeps the replacement it had then.
            let before = state.version.checked_sub(1).and_then(|version| term.at(version));
            before.map(|before| before.replaced_by.clone()).unwrap_or_default()
        } else {
            let obsoletion = changes.iter().rfind(|change| {
                change.effect == Some(Effect::Obsoletes)
                    && change.place.version <= to
                    && (term.is(&change.about) || term.is_any(&change.sources))
            });
            obsoletion.map(|change| self.note_obsoletion(change)).unwrap_or_default()
        };
        Some(Ending { successors, version: state.version })
    }

    /// Keeps the candidates of an obsoletion for which the ontology names no replacement. Gives the
    /// replacements that a hint has named instead.
    fn note_obsoletion(&mut self, change: &Change) -> Vec<String> {
        self.candidates
            .extend(change.arguments.iris(Parameter::Candidates.name()).map(str::to_owned));
        if change.origin == Origin::Hint { change.targets.clone() } else { Vec::new() }
    }
}
