//! Which term of the old version is which of the new. The log is heard first, then hints, then what the ontology
//! declares; similarity decides only what they leave open.

mod declared;
mod likeness;
mod namespaces;
mod profile;
mod score;
mod told;

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::step::Step;
use crate::change::{Effect, Origin, Suggestion};
use crate::changelog::{Hints, Logged};
use crate::graph::Id;
use crate::model::Role;

pub(super) struct Succession {
    pub(super) effect: Effect,
    /// By their old names.
    pub(super) sources: Vec<Id>,
    pub(super) targets: Vec<Id>,
    pub(super) origin: Origin,
    pub(super) confidence: Option<f64>,
    pub(super) evidence: Vec<String>,
    /// The place of its operation in the log.
    pub(super) logged: Option<usize>,
}

impl Succession {
    fn new(effect: Effect, sources: Vec<Id>, targets: Vec<Id>, origin: Origin) -> Self {
        Self {
            effect,
            sources,
            targets,
            origin,
            confidence: None,
            evidence: Vec::new(),
            logged: None,
        }
    }

    pub(super) fn keeps_source(&self) -> bool {
        matches!(self.effect, Effect::Obsoletes | Effect::Spawns)
    }
}

pub(super) struct Move {
    pub(super) old: String,
    pub(super) new: String,
    pub(super) terms: usize,
    pub(super) logged: Option<usize>,
}

#[derive(Default)]
pub(super) struct Identity {
    /// For each id, its name in the new version.
    pub(super) same: Vec<Id>,
    former: HashMap<Id, Id>,
    pub(super) moves: Vec<Move>,
    /// The terms that moved, with their new names.
    pub(super) moved: Vec<(Id, Id)>,
    moved_by: HashMap<Id, usize>,
    pub(super) successions: Vec<Succession>,
    renamed_by: HashMap<Id, usize>,
    /// By side and new name: the term that one is taken for when statements are paired, and the succession that says so.
    joins: HashMap<(bool, Id), (Id, usize)>,
    /// The ends of successions, by side.
    settled: HashSet<(bool, Id)>,
    forbidden: HashSet<(Id, Id)>,
    /// The old and new name of the ontology itself, if no namespace move explains the difference.
    pub(super) ontology: Option<(Id, Id)>,
    pub(super) suggestions: Vec<Suggestion>,
    pub(super) hints_used: BTreeSet<usize>,
}

impl Identity {
    pub(super) fn find(step: &Step<'_>, log: &[Logged], hints: Option<&Hints>) -> Self {
        let mut identity = Self { same: step.terms.all().collect(), ..Self::default() };
        told::by_log(&mut identity, step, log);
        if let Some(hints) = hints {
            told::by_hints(&mut identity, step, hints);
        }
        namespaces::find(&mut identity, step, log);
        identity.pair_ontologies(step);
        declared::find(&mut identity, step);
        likeness::find(&mut identity, step);
        declared::find_replacements(&mut identity, step);
        identity.index_joins(step);
        identity
    }

    pub(super) fn same(&self, id: Id) -> Id {
        self.same[id.index()]
    }

    pub(super) fn former(&self, id: Id) -> Id {
        if self.former.is_empty() { id } else { self.former.get(&id).copied().unwrap_or(id) }
    }

    pub(super) fn moved_by(&self, old: Id) -> Option<usize> {
        self.moved_by.get(&old).copied()
    }

    pub(super) fn renamed_by(&self, old: Id) -> Option<usize> {
        self.renamed_by.get(&old).copied()
    }

    pub(super) fn has_joins(&self) -> bool {
        !self.joins.is_empty()
    }

    /// What a term, by its new name, is taken for on one side, and by which succession.
    pub(super) fn joined(&self, id: Id, added: bool) -> (Id, Option<usize>) {
        self.joins
            .get(&(added, id))
            .map_or((id, None), |&(other, succession)| (other, Some(succession)))
    }

    /// The term that this one was merged into, or itself.
    pub(super) fn merged(&self, id: Id) -> Id {
        let merge =
            self.joins.get(&(false, id)).filter(|join| !self.successions[join.1].keeps_source());
        merge.map_or(id, |join| join.0)
    }

    /// Whether the log or a succession accounts for the term's being on that side only.
    pub(super) fn is_settled(&self, id: Id, added: bool) -> bool {
        self.settled.contains(&(added, id))
    }

    fn equate(&mut self, old: Id, new: Id) {
        self.same[old.index()] = new;
        self.former.insert(new, old);
    }

    /// Whether the term is on that side only, and nothing accounts for that yet.
    fn is_unexplained(&self, step: &Step<'_>, id: Id, added: bool) -> bool {
        let (this, other) = (step.side(added), step.side(!added));
        this.roles(id).is_term()
            && !other.has(id)
            && (if added { self.former(id) } else { self.same(id) }) == id
            && !self.is_settled(id, added)
    }

    fn unexplained(&self, step: &Step<'_>, added: bool) -> Vec<Id> {
        step.terms.iris().filter(|&id| self.is_unexplained(step, id, added)).collect()
    }

    fn add(&mut self, step: &Step<'_>, succession: Succession) {
        if let (Effect::Renames, &[old], &[new]) =
            (succession.effect, &succession.sources[..], &succession.targets[..])
            && !step.new.has(old)
            && self.former(new) == new
        {
            self.equate(old, new);
            self.renamed_by.insert(old, self.successions.len());
        }
        if succession.effect != Effect::Obsoletes {
            self.settled.extend(
                succession
                    .targets
                    .iter()
                    .filter(|_| succession.effect != Effect::Absorbs)
                    .map(|&id| (true, id)),
            );
            self.settled.extend(
                succession
                    .sources
                    .iter()
                    .filter(|_| !succession.keeps_source())
                    .map(|&id| (false, id)),
            );
        }
        self.successions.push(succession);
    }

    /// Adds the successions that pairs of a term that went and its successor amount to.
    fn add_pairs(&mut self, step: &Step<'_>, mut pairs: Vec<(Id, Id, String)>, origin: Origin) {
        pairs.retain(|&(old, new, _)| old != new && !self.forbidden.contains(&(old, new)));
        pairs.sort();
        pairs.dedup_by_key(|pair| (pair.0, pair.1));
        let mut single = Vec::new();
        let confidence = (origin == Origin::Inferred).then_some(0.9);
        let evidence = |group: &[(Id, Id, String)]| {
            group.iter().map(|pair| pair.2.clone()).filter(|text| !text.is_empty()).collect()
        };
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            if group.len() == 1 {
                single.push(group[0].clone());
            } else {
                let split = Succession::new(
                    Effect::Splits,
                    vec![group[0].0],
                    group.iter().map(|pair| pair.1).collect(),
                    origin,
                );
                self.add(step, Succession { evidence: evidence(group), confidence, ..split });
            }
        }
        single.sort_by_key(|pair| (pair.1, pair.0));
        for group in single.chunk_by(|a, b| a.1 == b.1) {
            let (source, target) = (group[0].0, group[0].1);
            let effect = match group.len() {
                _ if !self.is_unexplained(step, target, true) => Effect::Absorbs,
                1 if !step.new.roles(source).is_merged() => Effect::Renames,
                _ => Effect::Merges,
            };
            let succession = Succession::new(
                effect,
                group.iter().map(|pair| pair.0).collect(),
                vec![target],
                origin,
            );
            self.add(step, Succession { evidence: evidence(group), confidence, ..succession });
        }
    }

    fn pair_ontologies(&mut self, step: &Step<'_>) {
        let lone = |added: bool| {
            let own = step.terms.iris().filter(|&id| {
                step.side(added).roles(id).is(Role::Ontology) && !step.side(!added).has(id)
            });
            own.filter(|&id| self.same(id) == id && self.former(id) == id).collect::<Vec<_>>()
        };
        if let (&[old], &[new]) = (&lone(false)[..], &lone(true)[..]) {
            self.equate(old, new);
            self.ontology = Some((old, new));
        }
    }

    fn index_joins(&mut self, step: &Step<'_>) {
        for (index, succession) in self.successions.iter().enumerate() {
            let sources = succession.sources.iter().map(|&source| self.same[source.index()]);
            match (succession.effect, &succession.targets[..]) {
                (Effect::Splits | Effect::Spawns, targets) => {
                    let fresh = targets.iter().filter(|&&target| {
                        !step.old.has(self.former.get(&target).copied().unwrap_or(target))
                    });
                    self.joins.extend(
                        fresh
                            .zip(sources.cycle())
                            .map(|(&target, source)| ((true, target), (source, index))),
                    );
                }
                (_, &[target]) => self.joins.extend(
                    sources
                        .filter(|&source| source != target)
                        .map(|source| ((false, source), (target, index))),
                ),
                _ => {}
            }
        }
    }
}
