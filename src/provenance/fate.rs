//! The path forwards: what became of a term.

use std::collections::BTreeSet;

use serde::Serialize;
use strum::IntoStaticStr;
use utoipa::ToSchema;

use super::Window;
use super::path::Path;
use super::resolve::Resolved;
use super::walk::{Visited, Walk};
use crate::change::{Change, Effect, Origin};
use crate::error::Result;
use crate::store::History;

/// How a term stands now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema, IntoStaticStr)]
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
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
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
        // With no version given, a name that was used twice means its latest bearer.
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

        let status = match () {
            () if ends.current.contains(&start) => FateStatus::Present,
            () if !ends.current.is_empty() => FateStatus::Replaced,
            () if ends.obsolete => FateStatus::Obsolete,
            () => FateStatus::Deleted,
        };
        let current = ends
            .current
            .iter()
            .map(|&place| walk.visited[place].term.iri_at(to).to_owned())
            .collect::<BTreeSet<_>>();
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

fn go_forwards(walk: &mut Walk<'_>, start: usize, first: usize, last: usize) -> Result<()> {
    let mut open = std::collections::VecDeque::from([(start, first)]);
    while let Some((place, since)) = open.pop_front() {
        for succession in walk.take_all(place, since..=last, |_| true)? {
            // An earlier merge of others into a successor is not this term's fate, and neither are their sources.
            if walk.visited[place].term.is_any(&succession.sources) {
                for target in &succession.targets {
                    open.push_back((walk.visit(target)?, succession.place.version));
                }
            }
        }
    }
    Ok(())
}

/// Where the successions of a term end.
#[derive(Default)]
struct Ends {
    /// The places in the walk of those that are in use.
    current: BTreeSet<usize>,
    obsolete: bool,
    candidates: BTreeSet<String>,
}

impl Ends {
    fn follow(&mut self, walk: &mut Walk<'_>, start: usize, since: usize, to: usize) -> Result<()> {
        let (mut open, mut seen) = (vec![(start, since)], BTreeSet::new());
        while let Some((place, since)) = open.pop() {
            if !seen.insert((place, since)) {
                continue;
            }
            let Some((successors, version)) = self.successors(&walk.visited[place], since, to)
            else {
                self.current.insert(place);
                continue;
            };
            for successor in successors {
                open.push((walk.visit(&successor)?, version));
            }
        }
        Ok(())
    }

    /// What a term gives way to, and in which version. None if it is in use, or is of another ontology.
    fn successors(
        &mut self,
        Visited { term, changes, .. }: &Visited,
        since: usize,
        to: usize,
    ) -> Option<(Vec<String>, usize)> {
        self.obsolete |= term.at(to).is_some_and(|state| state.obsolete && !state.gone);
        let mut endings = changes.iter().filter(|change| {
            (since..=to).contains(&change.place.version) && term.ends_with(change)
        });
        // A term that the step itself brought is not ended by what that step did to an earlier bearer of its name.
        let ending = endings.find(|change| {
            change.place.version > since || term.at(since).is_none_or(|state| state.gone)
        });
        if let Some(change) = ending.filter(|change| change.is_succession()) {
            return Some((change.targets.clone(), change.place.version));
        }
        let state = term.at(to).filter(|state| state.gone || state.obsolete)?;
        let successors = if state.obsolete && !state.replaced_by.is_empty() {
            Some(state.replaced_by.clone())
        } else if state.gone {
            state
                .version
                .checked_sub(1)
                .and_then(|before| term.at(before))
                .map(|before| before.replaced_by.clone())
        } else {
            let is_own = |change: &&Change| {
                change.place.version <= to
                    && (term.is(&change.about) || term.is_any(&change.sources))
            };
            let obsoletion = changes
                .iter()
                .filter(is_own)
                .rfind(|change| change.effect == Some(Effect::Obsoletes));
            self.candidates.extend(
                obsoletion
                    .iter()
                    .flat_map(|change| change.arguments.iris("candidates"))
                    .map(str::to_owned),
            );
            // A hint may have named a replacement that the ontology does not.
            obsoletion
                .filter(|change| change.origin == Origin::Hint)
                .map(|change| change.targets.clone())
        };
        Some((successors.unwrap_or_default(), state.version))
    }
}
