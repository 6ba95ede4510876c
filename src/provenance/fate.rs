//! The path forwards: what became of a term.

use std::collections::BTreeSet;

use serde::Serialize;
use utoipa::ToSchema;

use super::Window;
use super::path::{Path, Walk};
use super::resolve::Resolved;
use crate::change::{Change, Effect};
use crate::error::Result;
use crate::store::History;

/// How a term stands now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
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
        ["present", "replaced", "obsolete", "deleted"][self as usize]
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
        self.fate_of(self.resolved(resource)?, window)
    }

    pub(crate) fn fate_of(&self, Resolved { iri, term }: Resolved, window: &Window) -> Result<Fate> {
        let (from, to) = self.places(window)?.into_inner();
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
        let current =
            ends.current.iter().map(|&place| walk.visited[place].term.iri_at(to).to_owned()).collect::<BTreeSet<_>>();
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
            if succession.sources.iter().any(|source| walk.visited[place].term.is(source)) {
                for target in &succession.targets {
                    open.push_back((walk.visit(target)?, succession.place.0));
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
            let (term, changes) = (&walk.visited[place].term, &walk.visited[place].changes);
            let is_own = |change: &&Change| {
                change.place.0 <= to && (term.is(&change.about) || change.sources.iter().any(|source| term.is(source)))
            };
            let ends_it = |change: &&Change| {
                (since..=to).contains(&change.place.0) && term.iris.iter().any(|iri| change.removes(iri))
            };
            let obsoletion = changes.iter().filter(is_own).rfind(|change| change.effect == Some(Effect::Obsoletes));
            // A term that the step itself brought is not ended by what that step did to an earlier bearer of its name.
            let ending = changes
                .iter()
                .filter(ends_it)
                .find(|change| change.place.0 > since || term.at(since).is_none_or(|state| state.gone));
            let (successors, version) = match (ending, term.at(to)) {
                (Some(change), _) if change.is_succession() => (change.targets.clone(), change.place.0),
                (_, Some(state)) if state.obsolete && !state.replaced_by.is_empty() => {
                    (state.replaced_by.clone(), state.version)
                }
                (_, Some(state)) if state.gone => {
                    let replaced = term
                        .states
                        .iter()
                        .rev()
                        .map(|(_, state)| state)
                        .find(|earlier| earlier.version < state.version);
                    (replaced.map(|state| state.replaced_by.clone()).unwrap_or_default(), state.version)
                }
                (_, Some(state)) if state.obsolete => {
                    self.obsolete = true;
                    self.candidates.extend(
                        obsoletion.iter().flat_map(|change| change.arguments.iris("candidates")).map(str::to_owned),
                    );
                    // A hint may have named a replacement that the ontology does not.
                    (
                        obsoletion
                            .filter(|change| change.origin == crate::change::Origin::Hint)
                            .map(|change| change.targets.clone())
                            .unwrap_or_default(),
                        state.version,
                    )
                }
                // In use, or a term of another ontology.
                _ => {
                    self.current.insert(place);
                    continue;
                }
            };
            self.obsolete |= term.at(to).is_some_and(|state| state.obsolete && !state.gone);
            for successor in successors {
                open.push((walk.visit(&successor)?, version));
            }
        }
        Ok(())
    }
}
