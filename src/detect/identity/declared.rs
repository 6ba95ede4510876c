//! The identities that the ontology itself states.

use foldhash::HashSet;

use super::{Identity, Succession};
use crate::change::{Effect, Origin};
use crate::detect::step::Step;
use crate::graph::{Id, Vocab, iri};
use crate::model::AxiomKind;

pub(super) fn find(identity: &mut Identity, step: &Step<'_>) {
    let name = |id: Id| iri::short_name(step.terms.iri(id));
    let mut pairs = Vec::new();
    for source in
        identity.unexplained(step, false).into_iter().filter(|&id| step.new.roles(id).is_merged())
    {
        let targets =
            step.new.replacements(source).into_iter().filter(|&target| step.new.has(target));
        pairs.extend(targets.map(|target| {
            (source, target, format!("{} is an alternative id of {}", name(source), name(target)))
        }));
    }
    let claims = step.items.iter().enumerate().filter(|(_, item)| {
        item.added && item.statement.annotations.is_none() && step.new.has(item.owner)
    });
    for (index, item) in claims {
        let relation = match step.terms.vocab(item.statement.predicate) {
            _ if item.facet == AxiomKind::AlternativeId => "is an alternative id of",
            Some(Vocab::Replaces) => "is replaced by",
            _ => continue,
        };
        let source = step.named_object(index).and_then(|object| step.new.named(object));
        if let Some(source) = source.filter(|&source| identity.is_unexplained(step, source, false))
        {
            pairs.push((
                source,
                item.owner,
                format!("{} {relation} {}", name(source), name(item.owner)),
            ));
        }
    }
    identity.add_pairs(step, pairs, Origin::Declared);

    // An alternative id that is a term again has been split off.
    let revived =
        identity.unexplained(step, true).into_iter().filter(|&id| step.old.roles(id).is_merged());
    let mut pairs: Vec<(Id, Id)> =
        revived.filter_map(|id| Some((*step.old.replacements(id).first()?, id))).collect();
    pairs.retain(|&(source, target)| {
        step.old.has(source) && !identity.forbidden.contains(&(source, target))
    });
    pairs.sort_unstable();
    for group in pairs.chunk_by(|a, b| a.0 == b.0) {
        let (source, targets) = (group[0].0, group.iter().map(|pair| pair.1).collect::<Vec<_>>());
        let effect = if identity.is_unexplained(step, source, false) {
            Effect::Splits
        } else {
            Effect::Spawns
        };
        let evidence = targets
            .iter()
            .map(|&target| format!("{} was an alternative id of {}", name(target), name(source)))
            .collect();
        identity.add(
            step,
            Succession {
                evidence,
                ..Succession::new(effect, vec![source], targets, Origin::Declared)
            },
        );
    }
}

/// The terms that became obsolete, each with its replacements if it has any.
pub(super) fn find_replacements(identity: &mut Identity, step: &Step<'_>) {
    let told: HashSet<Id> = identity
        .successions
        .iter()
        .filter(|s| s.effect == Effect::Obsoletes)
        .flat_map(|s| s.sources.clone())
        .collect();
    let successors = step.items.iter().enumerate().filter(|(_, item)| {
        item.added && step.terms.vocab(item.statement.predicate) == Some(Vocab::Replaces)
    });
    let mut successors: Vec<(Id, Id)> = successors
        .filter_map(|(index, item)| Some((step.new.named(step.named_object(index)?)?, item.owner)))
        .collect();
    successors.sort_unstable();
    for id in step
        .terms
        .iris()
        .filter(|&id| step.new.roles(id).is_obsolete() && step.new.roles(id).is_term())
    {
        let former = identity.former(id);
        if step.old.has(former) && !step.old.roles(former).is_obsolete() && !told.contains(&former)
        {
            let mut targets = step.new.replacements(id);
            let claimed = successors[successors.partition_point(|pair| pair.0 < id)..]
                .iter()
                .take_while(|pair| pair.0 == id);
            targets.extend(
                claimed
                    .map(|pair| pair.1)
                    .filter(|target| !targets.contains(target))
                    .collect::<Vec<_>>(),
            );
            targets.retain(|&target| !identity.forbidden.contains(&(former, target)));
            let origin = if targets.is_empty() { Origin::Exact } else { Origin::Declared };
            identity.add(step, Succession::new(Effect::Obsoletes, vec![former], targets, origin));
        }
    }
}
