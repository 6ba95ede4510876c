//! The outcome of matching: the successions and namespace moves of a step, and look-ups in them.

use std::collections::BTreeSet;
use std::ops::Index;

use foldhash::{HashMap, HashSet};

use crate::change::{Effect, Origin, Suggestion};
use crate::changelog::OperationId;
use crate::detect::difference::EditId;
use crate::graph::{Id, Side, Sides, Terms};
use crate::model::Model;

/// A rename, merge, split or obsoletion.
pub(in crate::detect) struct Succession {
    /// `Absorbs` is a merge into a term that was already there, and `Spawns` is a split whose
    /// source stays.
    pub(in crate::detect) effect: Effect,
    pub(in crate::detect) manner: Manner,
    /// By their names in the old version.
    pub(in crate::detect) sources: Vec<Id>,
    /// By their names in the new version. An obsolete term with no replacement has none.
    pub(in crate::detect) targets: Vec<Id>,
    pub(in crate::detect) origin: Origin,
    pub(in crate::detect) confidence: Option<f64>,
    pub(in crate::detect) evidence: Vec<String>,
    /// The operation of the log that states it.
    pub(in crate::detect) operation: Option<OperationId>,
}

/// How the source of a rename goes on in its target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::detect) enum Manner {
    /// It is the same term. Merges, splits and obsoletions have this manner too.
    Plain,
    /// The target is the inverse property. These edits of other terms only follow that.
    Inverse { followers: Vec<EditId> },
}

/// Terms that kept their local names, and went from one namespace to another.
pub(in crate::detect) struct Move {
    pub(in crate::detect) namespaces: Sides<String>,
    /// How many terms moved.
    pub(in crate::detect) terms: usize,
    /// The operation of the log that states it.
    pub(in crate::detect) operation: Option<OperationId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::detect) struct SuccessionId(pub(in crate::detect) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::detect) struct MoveId(pub(in crate::detect) usize);

/// The term that another is read as when statements are compared. If `A` is merged into `B` or
/// replaced by it, `A` is read as `B`. If `A` is split into `B` and `C`, both are read as `A`.
#[derive(Clone, Copy)]
pub(in crate::detect) struct StandIn {
    pub(in crate::detect) term: Id,
    pub(in crate::detect) succession: SuccessionId,
}

/// Which term of the old version is which of the new.
#[derive(Default)]
pub(in crate::detect) struct Identity {
    pub(in crate::detect) successions: Vec<Succession>,
    pub(in crate::detect) moves: Vec<Move>,
    /// The IRIs of the ontology itself, if it was renamed and no namespace move explains that.
    pub(in crate::detect) ontology: Option<Sides<Id>>,
    pub(in crate::detect) suggestions: Vec<Suggestion>,
    /// The indexes of the hints that applied.
    pub(in crate::detect) hints_used: BTreeSet<usize>,
    /// For each id, its name in the new version. Only renames and moves change a name.
    pub(in crate::detect) new_names: Vec<Id>,
    /// The reverse of `new_names`, for the names that changed.
    old_names: HashMap<Id, Id>,
    /// The old and the new name of each IRI that followed a namespace move.
    pub(in crate::detect) moved: Vec<(Id, Id)>,
    move_by_old_name: HashMap<Id, MoveId>,
    rename_by_old_name: HashMap<Id, SuccessionId>,
    /// By the new name of the term that is stood in for.
    stand_ins: Sides<HashMap<Id, StandIn>>,
    /// The one term that each term which ended goes on in, if there is just one.
    successors: HashMap<Id, Id>,
    reused_ids: HashSet<Id>,
    /// The obsolete ids whose replacement is the same, and only written another way.
    pub(in crate::detect) new_notations: Vec<Id>,
    /// The terms whose vanishing or appearing is explained by a succession or by the log.
    explained: Sides<HashSet<Id>>,
}

impl Succession {
    pub(super) fn new(effect: Effect, sources: Vec<Id>, targets: Vec<Id>, origin: Origin) -> Self {
        let (confidence, evidence, operation) = (None, Vec::new(), None);
        Self {
            effect,
            manner: Manner::Plain,
            sources,
            targets,
            origin,
            confidence,
            evidence,
            operation,
        }
    }

    /// Whether the source is still there afterwards.
    pub(in crate::detect) fn keeps_source(&self) -> bool {
        matches!(self.effect, Effect::Obsoletes | Effect::Spawns)
    }
}

impl Identity {
    /// Each term is itself, and nothing has been matched.
    pub(super) fn new(terms: &Terms) -> Self {
        Self { new_names: terms.all().collect(), ..Self::default() }
    }

    pub(in crate::detect) fn new_name(&self, old: Id) -> Id {
        self.new_names[old.index()]
    }

    pub(in crate::detect) fn old_name(&self, new: Id) -> Id {
        self.old_names.get(&new).copied().unwrap_or(new)
    }

    pub(in crate::detect) fn move_of(&self, old: Id) -> Option<MoveId> {
        self.move_by_old_name.get(&old).copied()
    }

    pub(in crate::detect) fn rename_of(&self, old: Id) -> Option<SuccessionId> {
        self.rename_by_old_name.get(&old).copied()
    }

    pub(in crate::detect) fn has_stand_ins(&self) -> bool {
        Side::BOTH.iter().any(|&side| !self.stand_ins[side].is_empty())
    }

    /// What stands in for a term, given by its new name, in the statements of one side.
    pub(in crate::detect) fn stand_in(&self, id: Id, side: Side) -> Option<StandIn> {
        self.stand_ins[side].get(&id).copied()
    }

    /// The term that this one was merged into, or else itself.
    pub(in crate::detect) fn after_merges(&self, id: Id) -> Id {
        match self.stand_in(id, Side::Old) {
            Some(stand_in) if !self[stand_in.succession].keeps_source() => stand_in.term,
            _ => id,
        }
    }

    /// Whether a succession or the log explains why the term is on that side only.
    pub(in crate::detect) fn is_explained(&self, id: Id, side: Side) -> bool {
        self.explained[side].contains(&id)
    }

    /// Whether the id is in both versions, but stands for another term in the new one.
    pub(in crate::detect) fn is_reused(&self, id: Id) -> bool {
        self.reused_ids.contains(&id)
    }

    /// What an old term is called now, or what it was merged into. None if its id went to another
    /// term, and it has not been found elsewhere.
    pub(super) fn successor(&self, old: Id) -> Option<Id> {
        let kept = || (!self.is_reused(old)).then(|| self.new_name(old));
        self.successors.get(&old).copied().or_else(kept)
    }

    pub(super) fn mark_reused(&mut self, id: Id) {
        self.reused_ids.insert(id);
    }

    pub(super) fn mark_explained(&mut self, ids: impl IntoIterator<Item = Id>, side: Side) {
        self.explained[side].extend(ids);
    }

    /// Records that two IRIs are the old and the new name of one thing.
    pub(super) fn equate(&mut self, old: Id, new: Id) {
        self.new_names[old.index()] = new;
        self.old_names.insert(new, old);
    }

    /// Records that an IRI followed a namespace move.
    pub(super) fn add_moved(&mut self, namespace_move: MoveId, old: Id, new: Id) {
        self.equate(old, new);
        self.moved.push((old, new));
        self.move_by_old_name.insert(old, namespace_move);
    }

    /// Records that a term followed the move between two namespaces, which may be its first.
    pub(super) fn carry(&mut self, namespaces: Sides<&str>, term: Sides<Id>) {
        let is_it = |known: &Move| Side::BOTH.iter().all(|&s| known.namespaces[s] == namespaces[s]);
        let index = self.moves.iter().rposition(is_it).unwrap_or_else(|| {
            let namespaces = Sides::from_fn(|side| namespaces[side].to_owned());
            self.moves.push(Move { namespaces, terms: 0, operation: None });
            self.moves.len() - 1
        });
        self.moves[index].terms += 1;
        self.add_moved(MoveId(index), term.old, term.new);
    }

    pub(super) fn add(&mut self, succession: Succession, new_version: &Model) {
        let Succession { effect, sources, targets, .. } = &succession;
        // A log may also call it a rename when the old term stays behind as an obsolete one. The
        // two are then different terms.
        if let (Effect::Renames, &[old], &[new]) = (effect, &sources[..], &targets[..])
            && succession.manner == Manner::Plain
            && !new_version.has(old)
            && !self.is_reused(new)
            && self.old_name(new) == new
        {
            self.equate(old, new);
            self.rename_by_old_name.insert(old, SuccessionId(self.successions.len()));
        }
        if let (false, &[target]) = (succession.keeps_source(), &targets[..])
            && succession.manner == Manner::Plain
        {
            self.successors.extend(sources.iter().map(|&source| (source, target)));
        }
        if !succession.keeps_source() {
            self.mark_explained(sources.iter().copied(), Side::Old);
        }
        if !matches!(effect, Effect::Obsoletes | Effect::Absorbs) {
            self.mark_explained(targets.iter().copied(), Side::New);
        }
        self.successions.push(succession);
    }

    /// Works out the stand-ins, once all successions are known.
    pub(super) fn index_stand_ins(&mut self, old_version: &Model) {
        let mut stand_ins = Sides::<HashMap<Id, StandIn>>::default();
        for (index, Succession { effect, manner, sources, targets, .. }) in
            self.successions.iter().enumerate()
        {
            let stand_in = |term: Id| StandIn { term, succession: SuccessionId(index) };
            let sources = sources.iter().map(|&source| self.new_name(source));
            if matches!(effect, Effect::Splits | Effect::Spawns) {
                let is_new = |target: &&Id| !old_version.has(self.old_name(**target));
                for (&target, source) in targets.iter().filter(is_new).zip(sources.cycle()) {
                    stand_ins.new.insert(target, stand_in(source));
                }
            } else if let &[target] = &targets[..]
                && !matches!(manner, Manner::Inverse { .. })
            {
                for source in sources.filter(|&source| source != target) {
                    stand_ins.old.insert(source, stand_in(target));
                }
            }
        }
        self.stand_ins = stand_ins;
    }
}

impl Index<SuccessionId> for Identity {
    type Output = Succession;

    fn index(&self, id: SuccessionId) -> &Succession {
        &self.successions[id.0]
    }
}
