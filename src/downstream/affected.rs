//! From the fate of a term to what that means for those who use it.

use super::{Affected, Happened};
use crate::change::{Change, Effect};
use crate::provenance::{Fate, FateStatus, Path};

/// A change that ended a term or one of its successors.
struct Event<'a> {
    happened: Happened,
    change: &'a Change,
}

fn events_on(path: &Path) -> Vec<Event<'_>> {
    let mut events = Vec::new();
    for (index, change) in path.changes.iter().enumerate() {
        let happened = match change.effect {
            Some(Effect::Removes) => Happened::Deleted,
            Some(Effect::Splits) => Happened::Split,
            Some(Effect::Obsoletes) => Happened::Obsoleted,
            Some(Effect::Merges | Effect::Absorbs) => Happened::Merged,
            Some(Effect::Renames) => Happened::Renamed,
            _ => continue,
        };
        // The path also has changes that only lead into its terms, such as a merge of others.
        let ends_a_term = path.lanes.iter().filter(|lane| lane.has(index)).any(|lane| {
            lane.holds_any(&change.sources)
                || (change.targets.is_empty() && lane.iris.contains(&change.about))
        });
        if ends_a_term {
            events.push(Event { happened, change });
        }
    }
    events
}

/// None if the term can still be used as it is written.
pub(super) fn affected_by(fate: Fate) -> Option<Affected> {
    let Fate { resource, label, status, current, candidates, path, .. } = fate;
    let events = events_on(&path);
    let happened = match status {
        // Ids that were exchanged may have been exchanged back.
        _ if current == [resource.clone()] && fate.inverted.is_empty() => return None,
        FateStatus::Present => Happened::Moved,
        FateStatus::Deleted => Happened::Deleted,
        FateStatus::Obsolete => Happened::Obsoleted,
        FateStatus::Replaced => {
            // The term lives on, so the deletion of one of its successors is not what happened to
            // it.
            let kinds = events.iter().map(|event| event.happened);
            kinds.filter(|&kind| kind != Happened::Deleted).min().unwrap_or(Happened::Obsoleted)
        }
    };
    let cause = match happened {
        Happened::Moved => path.changes.iter().rfind(|change| change.is_namespace_move()),
        _ => events.iter().find(|event| event.happened == happened).map(|event| event.change),
    };
    let confidence =
        events.iter().filter_map(|event| event.change.confidence).min_by(f64::total_cmp);
    Some(Affected {
        version: cause.map(|change| change.to.clone()),
        resource,
        label,
        uses: 0,
        happened,
        current,
        candidates,
        confidence,
        inverted: fate.inverted,
        suggestions: fate.suggestions,
        other_lifetimes: fate.other_lifetimes,
        ambiguous: false,
    })
}
