//! Renames, merges, splits and namespace moves.

use foldhash::HashSet;

use super::obsoletion;
use super::resource::{Remaining, extract};
use super::term_kind::{CLASS, TermKind};
use crate::change::{ChangeType, Effect, Parameter, Value};
use crate::detect::difference::{EditId, StatementEdit};
use crate::detect::draft::Draft;
use crate::detect::identity::{Manner, Move, Succession};
use crate::detect::step::Step;
use crate::graph::{Id, Side, Vocab};
use crate::model::{AxiomKind, lexicon};

pub(super) fn draft(step: &Step<'_>, succession: &Succession, remaining: &mut Remaining) -> Draft {
    let Succession { effect, sources, targets, .. } = succession;
    let draft = if *effect == Effect::Obsoletes {
        obsoletion::draft(step, succession, remaining)
    } else {
        // Only a log can state a succession whose source neither version has.
        let term = sources.first().map_or(&CLASS, |&source| TermKind::of(step.old, source));
        let change_type = match effect {
            Effect::Merges => term.merge,
            Effect::Absorbs => term.merge_into_existing,
            Effect::Splits => term.split,
            Effect::Spawns => term.split_into_existing,
            _ if matches!(succession.manner, Manner::Inverse { .. }) => ChangeType::Invert_Property,
            _ => term.rename,
        };
        Draft::new(change_type, own_edits(step, succession, remaining))
            .with_all(Parameter::Old, sources.iter().map(|&id| step.value(id)))
            .with_all(Parameter::New, targets.iter().map(|&id| step.value(id)))
    };
    Draft {
        origin: succession.origin,
        confidence: succession.confidence,
        evidence: succession.evidence.clone(),
        role: sources.first().and_then(|&source| step.old.roles(source).main()),
        ..draft
    }
}

/// Takes the edits that are a part of the succession itself.
///
/// A term that begins or ends in a merge or split does so with all that is said of it. A term that
/// is in both versions, as a renamed one is, gives up only the statements that record the
/// succession. Its other edits are changes of their own.
fn own_edits(step: &Step<'_>, succession: &Succession, remaining: &mut Remaining) -> Vec<EditId> {
    let Succession { effect, manner, sources, targets, .. } = succession;
    let terms: HashSet<Id> = sources.iter().chain(targets).copied().collect();
    let old_labels = sources.iter().flat_map(|&source| lexicon::labels(&step.old.graph, source));
    let old_labels: HashSet<_> = old_labels.map(|label| label.text).collect();
    let records_it = |id: EditId, edit: &StatementEdit| {
        if edit.kind == AxiomKind::AlternativeId || edit.has_predicate(step.terms, Vocab::Replaces)
        {
            let named = step.named_object(id).and_then(|object| step.new.named(object));
            named.is_some_and(|named| terms.contains(&named))
        } else if edit.kind == AxiomKind::Synonym {
            let is_old_label = || step.text(id).is_some_and(|name| old_labels.contains(&name.text));
            *effect == Effect::Absorbs && edit.is_added() && is_old_label()
        } else {
            *effect == Effect::Renames && edit.has_predicate(step.terms, Vocab::OboId)
        }
    };
    let mut edits = Vec::new();
    if let Manner::Inverse { followers } = manner {
        for &follower in followers {
            edits.extend(extract(step, remaining.of(step[follower].resource), |id, _| {
                id == follower
            }));
        }
    }
    for side in Side::BOTH {
        for &term in side.pick(sources, targets) {
            let term = step.new_name(term, side);
            let is_in_both = step.version(side.other()).has(step.name_on(term, side.other()));
            let belongs = |id, edit: &StatementEdit| match step.identity.is_reused(term) {
                // What the other version says with a reused id is about another term.
                true => edit.side == side,
                false => !is_in_both || records_it(id, edit),
            };
            edits.extend(extract(step, remaining.of(term), belongs));
        }
    }
    edits
}

pub(super) fn draft_move(Move { namespaces, terms, .. }: &Move) -> Draft {
    Draft::new(ChangeType::Rename_Namespace, [])
        .with(Parameter::Old, Value::of_iri(&namespaces.old))
        .with(Parameter::New, Value::of_iri(&namespaces.new))
        .with(Parameter::Terms, Value::of_text(&terms.to_string(), None, None))
}
