//! What matters most in the path of a term, to be said first.

use super::answers::{Name, names};
use crate::change::{Change, Effect, Severity};
use crate::prose;
use crate::provenance::{Lane, Path};

/// The changes of the term that a path was asked for.
pub(crate) struct Gist<'a> {
    lane: &'a Lane,
    /// Oldest first.
    changes: Vec<&'a Change>,
}

impl<'a> Gist<'a> {
    pub(crate) fn of(path: &'a Path) -> Option<Self> {
        let lane = path.lanes.first()?;
        Some(Self {
            lane,
            changes: lane.changes.iter().map(|&index| &path.changes[index]).collect(),
        })
    }

    fn introduces(&self, change: &Change) -> bool {
        self.lane.iris.iter().any(|iri| change.introduces(iri))
    }

    /// The change that made it obsolete or took it away, unless it has come back since.
    pub(crate) fn ending(&self) -> Option<&'a Change> {
        let is_own = |change: &Change| self.lane.iris.contains(&change.about);
        let ends = |change: &Change| {
            change.effect == Some(Effect::Obsoletes) && is_own(change)
                || self.lane.iris.iter().any(|iri| change.removes(iri))
        };
        let returns = |change: &Change| {
            change.effect == Some(Effect::Revives) && is_own(change) || self.introduces(change)
        };
        let last = self.changes.iter().rfind(|change| ends(change) || returns(change))?;
        ends(last).then_some(last)
    }

    /// The successions that led to it while it was already there.
    fn absorptions(&self) -> Vec<&'a Change> {
        let absorbs = |change: &&Change| {
            let is_target = self.lane.holds_any(&change.targets);
            change.is_succession() && is_target && !self.introduces(change)
        };
        self.changes.iter().copied().filter(absorbs).collect()
    }

    /// The change whose author and reasons are given at the top of an answer.
    pub(crate) fn turning_point(&self) -> Option<&'a Change> {
        let introduction = || self.changes.iter().copied().rfind(|change| self.introduces(change));
        self.ending().or_else(|| self.absorptions().pop()).or_else(introduction)
    }

    /// "Absorbed Kitten and Tomcat in 2.0."
    pub(crate) fn absorbed(&self, name: Name<'_>) -> Option<String> {
        let absorptions = self.absorptions();
        let (first, last) = (&absorptions.first()?.to, &absorptions.last()?.to);
        let mut sources: Vec<String> = Vec::new();
        for source in absorptions.iter().flat_map(|change| &change.sources) {
            if !self.lane.iris.contains(source) && !sources.contains(source) {
                sources.push(source.clone());
            }
        }
        let are_merges = absorptions.iter().all(|change| change.effect == Some(Effect::Absorbs));
        let verb = if are_merges { "Absorbed" } else { "Took the place of" };
        let when =
            if first == last { format!("in {last}") } else { format!("from {first} to {last}") };
        (!sources.is_empty()).then(|| format!("{verb} {} {when}.", names(&sources, name)))
    }

    fn ended(&self, name: Name<'_>) -> Option<String> {
        let Change { to, targets, effect, .. } = self.ending()?;
        let successors = names(targets, name);
        Some(match effect {
            Some(Effect::Obsoletes) if targets.is_empty() => format!("Made obsolete in {to}."),
            Some(Effect::Obsoletes) => {
                format!("Made obsolete in {to}, and replaced by {successors}.")
            }
            _ if targets.is_empty() => format!("Deleted in {to}."),
            _ => format!("Gave way to {successors} in {to}."),
        })
    }

    /// The sentences that go before the one on how the term began. There are none if that is the
    /// main thing.
    pub(crate) fn sentences(&self, name: Name<'_>) -> Vec<String> {
        if self.turning_point().is_some() {
            return self.ended(name).into_iter().chain(self.absorbed(name)).collect();
        }
        let edits = self.changes.iter().filter(|change| change.severity != Severity::Cosmetic);
        let count = prose::counted(edits.clone().count(), "change");
        let last = edits.into_iter().next_back();
        Vec::from_iter(last.map(|last| format!("Has had {count}, most recently in {}.", last.to)))
    }
}
