//! The path forwards: what became of a term.

use std::collections::{BTreeMap, BTreeSet, VecDeque, btree_map};

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use super::lifetime::{Followed, Life};
use super::path::Path;
use super::resolve::Resolved;
use super::walk::{Visit, Walk};
use super::{Lifetime, Window, is_inversion};
use crate::change::{Change, ChangeType, Effect, Origin, Parameter, Place, Suggestion};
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
    /// Those of `current` that are its inverse, so that subject and object change places.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inverted: Vec<String>,
    /// The terms in use that may stand for it, if nothing surely does. None is ever applied.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suggestions: Vec<Suggestion>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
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
        Fates::new(self, window).of(self.resolved_by(resource, window)?)
    }
}

/// Finds the fates of any number of terms in one window.
pub(crate) struct Fates<'a> {
    history: &'a History<'a>,
    window: &'a Window,
    /// The suggestions of each step that has been read, by the index of its version.
    suggestions: BTreeMap<Place, Vec<Suggestion>>,
}

impl<'a> Fates<'a> {
    pub(crate) fn new(history: &'a History<'a>, window: &'a Window) -> Self {
        Self { history, window, suggestions: BTreeMap::new() }
    }

    /// An IRI that several terms have had means the one at the start of the window or, if no start
    /// is given, the last.
    pub(crate) fn of(&mut self, found: Resolved) -> Result<Fate> {
        let (history, languages) = (self.history, &self.window.languages);
        let (from, to) = history.places(self.window)?;
        let meant_in = if self.window.from.is_some() { from } else { to };
        let Followed { iri, life, others } = history.follow(found, meant_in, languages)?;
        let label = life.term.label(to, languages).map(str::to_owned);
        let spans = life.term.spans();
        let span = spans.iter().rfind(|span| span.start <= meant_in).or(spans.first());
        let since = span.map_or(from, |span| span.start);

        let mut walk = Walk::new(history);
        let start = walk.enter(life);
        go_forwards(&mut walk, start, from + 1, to)?;
        let ends = Ends::of(&mut walk, start, since, to)?;
        let status = if ends.current.get(&start) == Some(&Direction::Same) {
            FateStatus::Present
        } else if !ends.current.is_empty() {
            FateStatus::Replaced
        } else if ends.has_obsolete {
            FateStatus::Obsolete
        } else {
            FateStatus::Deleted
        };
        let (mut current, mut inverted) = (BTreeSet::new(), BTreeSet::new());
        for (&end, &direction) in &ends.current {
            let iri = walk[end].term.iri_at(to);
            current.insert(iri.to_owned());
            inverted.extend((direction == Direction::Inverse).then(|| iri.to_owned()));
        }
        let mut suggestions = Vec::new();
        for &(end, version) in ends.dead.iter().filter(|_| current.is_empty()) {
            suggestions.extend(self.suggested(&walk[end], version, to)?);
        }
        Ok(Fate {
            resource: iri,
            label,
            status,
            current: current.into_iter().collect(),
            candidates: ends.candidates.into_iter().collect(),
            inverted: inverted.into_iter().collect(),
            suggestions,
            other_lifetimes: others,
            path: walk.finish(languages),
        })
    }

    /// What was suggested for a term that ended in a version, the likeliest first. Each target is
    /// brought forward to what stands for it in `to`.
    fn suggested(&mut self, life: &Life, version: Place, to: Place) -> Result<Vec<Suggestion>> {
        let of_step = match self.suggestions.entry(version) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(new) => {
                new.insert(self.history.version_view().details(version)?.suggestions)
            }
        };
        let mut own: Vec<&Suggestion> =
            of_step.iter().filter(|suggestion| life.term.is(&suggestion.source)).collect();
        own.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
        let mut walk = Walk::new(self.history);
        let mut suggested: Vec<Suggestion> = Vec::new();
        for suggestion in own {
            let target = walk.visit_at(&suggestion.target, version)?;
            for (end, direction) in Ends::of(&mut walk, target, version, to)?.current {
                let target = walk[end].term.iri_at(to).to_owned();
                let mut evidence = suggestion.evidence.clone();
                if direction == Direction::Inverse {
                    evidence.push("it has since been replaced by this, its inverse".to_owned());
                }
                if suggested.iter().all(|known| known.target != target) {
                    suggested.push(Suggestion { target, evidence, ..suggestion.clone() });
                }
            }
        }
        Ok(suggested)
    }
}

fn go_forwards(walk: &mut Walk<'_>, start: Visit, first: Place, last: Place) -> Result<()> {
    let mut open = VecDeque::from([(start, first)]);
    while let Some((visit, since)) = open.pop_front() {
        for succession in walk.take_all(visit, since..=last, |_| true)? {
            // Only a succession that leads away from the term is followed. One that merges other
            // terms into it says nothing of its fate.
            if walk[visit].term.is_any(&succession.sources) {
                for target in &succession.targets {
                    open.push_back((walk.visit(target, &succession)?, succession.place.version));
                }
            }
        }
    }
    Ok(())
}

/// Which way a successor reads, if it is a property.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Direction {
    Same,
    Inverse,
}

impl Direction {
    /// The direction after one more succession. Two inversions cancel.
    fn after(self, succession: Option<&Change>) -> Self {
        match self {
            _ if !succession.is_some_and(is_inversion) => self,
            Self::Same => Self::Inverse,
            Self::Inverse => Self::Same,
        }
    }
}

/// What a term gives way to. There may be no successor.
struct Ending {
    successors: Vec<String>,
    version: Place,
    /// The succession, unless it is the term's state that names the successors.
    change: Option<Change>,
}

impl Ending {
    fn by(succession: &Change) -> Self {
        let (successors, version) = (succession.targets.clone(), succession.place.version);
        Self { successors, version, change: Some(succession.clone()) }
    }
}

/// Whether a term is borrowed, and merely no longer described. Its own ontology still has it.
fn lives_elsewhere(Life { term, changes, .. }: &Life, to: Place) -> bool {
    let described = term.states.iter().rfind(|(_, state)| state.version <= to && !state.gone);
    let last = changes.iter().rfind(|change| {
        change.place.version <= to
            && (change.is(ChangeType::Add_Borrowed_Term) || term.ends_with(change))
    });
    described.is_some_and(|(_, state)| !state.obsolete)
        && last.is_some_and(|change| {
            change.is(ChangeType::Add_Borrowed_Term) || change.is(ChangeType::Drop_Borrowed_Term)
        })
}

/// Where the successions of a term end.
#[derive(Default)]
struct Ends {
    /// The terms that are in use.
    current: BTreeMap<Visit, Direction>,
    /// The terms that have no successor, each with the version in which it ended.
    dead: BTreeSet<(Visit, Place)>,
    /// Whether a term on the way is still there, and obsolete.
    has_obsolete: bool,
    candidates: BTreeSet<String>,
}

impl Ends {
    fn of(walk: &mut Walk<'_>, start: Visit, since: Place, to: Place) -> Result<Self> {
        let mut ends = Self::default();
        let (mut open, mut seen) = (vec![(start, since, Direction::Same)], BTreeSet::new());
        while let Some((visit, since, direction)) = open.pop() {
            if !seen.insert((visit, since)) {
                continue;
            }
            let Some(Ending { successors, version, change }) = ends.ending(&walk[visit], since, to)
            else {
                ends.current.insert(visit, direction);
                continue;
            };
            if successors.is_empty() && visit != start && lives_elsewhere(&walk[visit], to) {
                ends.current.insert(visit, direction);
            } else if successors.is_empty() {
                ends.dead.insert((visit, version));
            }
            for successor in successors {
                let next = match &change {
                    Some(change) => walk.visit(&successor, change)?,
                    None => walk.visit_at(&successor, version)?,
                };
                open.push((next, version, direction.after(change.as_ref())));
            }
        }
        Ok(ends)
    }

    /// How a term ends. None if it is still in use, or belongs to another ontology.
    fn ending(
        &mut self,
        Life { term, changes, .. }: &Life,
        since: Place,
        to: Place,
    ) -> Option<Ending> {
        self.has_obsolete |= term.at(to).is_some_and(|state| state.obsolete && !state.gone);
        let mut endings = changes.iter().filter(|change| {
            (since..=to).contains(&change.place.version) && term.ends_with(change)
        });
        // A log may end a term and bring it back within one step. Then that is no ending.
        let ending = endings.find(|change| {
            change.place.version > since || term.at(since).is_none_or(|state| state.gone)
        });
        if let Some(change) = ending.filter(|change| change.is_succession()) {
            return Some(Ending::by(change));
        }
        let state = term.at(to).filter(|state| state.gone || state.obsolete)?;
        let successors = if state.obsolete && !state.replaced_by.is_empty() {
            state.replaced_by.clone()
        } else if state.gone {
            // A term that was deprecated before it was deleted keeps the replacement it had then.
            let before = state.version.previous().and_then(|version| term.at(version));
            before.map(|before| before.replaced_by.clone()).unwrap_or_default()
        } else {
            let obsoletion = changes.iter().rfind(|change| {
                change.effect == Some(Effect::Obsoletes)
                    && change.place.version <= to
                    && (term.is(&change.about) || term.is_any(&change.sources))
            });
            obsoletion.map(|change| self.note_obsoletion(change)).unwrap_or_default()
        };
        // A tombstone that names no replacement leaves standing the merge that ended its term.
        let in_use =
            term.states.iter().rfind(|(_, one)| one.version <= to && term.is_live(one.version));
        let last_used = in_use.map_or(Place::FIRST, |(_, state)| state.version);
        let is_ending = |change: &&Change| {
            change.is_between(last_used, to) && change.is_succession() && term.ends_with(change)
        };
        if let Some(change) = changes.iter().rfind(is_ending).filter(|_| successors.is_empty()) {
            return Some(Ending::by(change));
        }
        Some(Ending { successors, version: state.version, change: None })
    }

    /// Keeps the candidates of an obsoletion for which the ontology names no replacement. Gives the
    /// replacements that a hint has named instead.
    fn note_obsoletion(&mut self, change: &Change) -> Vec<String> {
        self.candidates
            .extend(change.arguments.iris(Parameter::Candidates.name()).map(str::to_owned));
        if change.origin == Origin::Hint { change.targets.clone() } else { Vec::new() }
    }
}
