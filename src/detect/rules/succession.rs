//! Renames, merges, splits and namespace moves.

use super::{Open, extract, obsoletion};
use crate::change::{Effect, Value};
use crate::detect::draft::Draft;
use crate::detect::identity::{Move, Succession};
use crate::detect::step::{Item, ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, lexicon};

pub(super) fn draft(step: &Step<'_>, succession: &Succession, open: &mut Open) -> Draft {
    let Succession { effect, sources, targets, origin, confidence, logged, .. } = succession;
    let draft = if *effect == Effect::Obsoletes {
        obsoletion::draft(step, succession, open)
    } else {
        let kind = sources.first().map_or("Class", |&source| step.kind(source, false));
        let plural = if kind.ends_with('y') {
            kind.replace("ty", "ties")
        } else if kind.ends_with('s') {
            format!("{kind}es")
        } else {
            format!("{kind}s")
        };
        let type_name = match effect {
            Effect::Merges => format!("Merge_{plural}"),
            Effect::Absorbs => format!("Merge_{plural}_Into_Existing"),
            Effect::Splits => format!("Split_{kind}"),
            Effect::Spawns => format!("Split_{kind}_Into_Existing"),
            _ => format!("Rename_{kind}"),
        };
        let values = |ids: &[Id]| ids.iter().map(|&id| step.value(id)).collect::<Vec<_>>();
        Draft::new(type_name, absorb(step, succession, open))
            .with_all("old", values(sources))
            .with_all("new", values(targets))
    };
    let role = sources.first().and_then(|&source| step.old.roles(source).main());
    Draft {
        origin: *origin,
        confidence: *confidence,
        evidence: succession.evidence.clone(),
        logged: *logged,
        role,
        ..draft
    }
}

/// Takes all that is said of the ends that begin or end here, and from the others what only records the succession.
fn absorb(step: &Step<'_>, succession: &Succession, open: &mut Open) -> Vec<ItemId> {
    let ends = || {
        succession
            .sources
            .iter()
            .map(|&id| (step.identity.same(id), false))
            .chain(succession.targets.iter().map(|&id| (id, true)))
    };
    let is_end: foldhash::HashSet<Id> =
        succession.sources.iter().chain(&succession.targets).copied().collect();
    let names: foldhash::HashSet<_> = succession
        .sources
        .iter()
        .flat_map(|&source| lexicon::labels(&step.old.graph, source))
        .map(|label| label.text)
        .collect();
    let records =
        |index: ItemId, item: &Item| match (item.facet, step.terms.vocab(item.statement.predicate))
        {
            (AxiomKind::AlternativeId, _) | (_, Some(Vocab::Replaces)) => step
                .named_object(index)
                .and_then(|object| step.new.named(object))
                .is_some_and(|named| is_end.contains(&named)),
            (AxiomKind::Synonym, _) => {
                succession.effect == Effect::Absorbs
                    && item.added
                    && step.text(index).is_some_and(|name| names.contains(&name.text))
            }
            (_, Some(Vocab::OboId)) => succession.effect == Effect::Renames,
            _ => false,
        };
    let mut items = Vec::new();
    for (id, added) in ends() {
        let whole = !step.side(!added).has(step.on_side(id, !added));
        items.extend(
            open.get_mut(&id)
                .into_iter()
                .flat_map(|own| extract(step, own, |index, item| whole || records(index, item))),
        );
    }
    items
}

pub(super) fn draft_move(found: &Move) -> Draft {
    let draft = Draft::new("Rename_Namespace", [])
        .with("old", Value::of_iri(&found.old))
        .with("new", Value::of_iri(&found.new));
    Draft {
        logged: found.logged,
        ..draft.with("terms", Value::of_text(&found.terms.to_string(), None, None))
    }
}
