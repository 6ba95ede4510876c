//! The identities that the ontology itself states.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use super::matcher::{Match, Matcher};
use super::table::Succession;
use crate::change::{Effect, Origin};
use crate::detect::difference::StatementEdit;
use crate::graph::{Id, Side, Vocab};
use crate::model::AxiomKind;

/// An `alt_id` that becomes an obsolete term with the same replacement, or the reverse, is dead and
/// leads to the same term in both versions. Nothing has been split or merged.
pub(super) fn find_new_notations(matcher: &mut Matcher<'_>) {
    for side in Side::BOTH {
        for id in matcher.unmatched(side) {
            if !matcher.version(side.other()).roles(id).is_merged() {
                continue;
            }
            let before = matcher.old.replacements(id).into_iter();
            let before: Vec<Id> = before.map(|old| matcher.identity.new_name(old)).collect();
            if !before.is_empty() && before == matcher.new.replacements(id) {
                matcher.identity.mark_explained([id], side);
                matcher.identity.new_notations.push(id);
            }
        }
    }
}

/// The terms that vanished, and that a new term names as its `alt_id` or as what it replaces.
pub(super) fn find_merges(matcher: &mut Matcher<'_>) {
    let found = |source: Id, relation: &str, target: Id| {
        let evidence = format!("{} {relation} {}", matcher.name(source), matcher.name(target));
        Match { source, target, evidence: Some(evidence) }
    };
    let (new, mut matches) = (matcher.new, Vec::new());
    // In OWL, a merged id leaves a small obsolete class that points at the term it was merged into.
    for source in matcher.unmatched(Side::Old) {
        if new.roles(source).is_merged() {
            let targets = new.replacements(source).into_iter().filter(|&target| new.has(target));
            matches.extend(targets.map(|target| found(source, "is an alternative id of", target)));
        }
    }
    for edit in matcher.edits.all() {
        let relation = match edit.kind {
            _ if !edit.is_added() || edit.annotates_axiom() || !new.has(edit.resource) => continue,
            AxiomKind::AlternativeId => "is an alternative id of",
            _ if edit.has_predicate(matcher.terms, Vocab::Replaces) => "is replaced by",
            _ => continue,
        };
        if let Some(source) = named_term(matcher, edit)
            && matcher.is_unmatched(source, Side::Old)
        {
            matches.push(found(source, relation, edit.resource));
        }
    }
    matcher.add_matches(matches, Origin::Declared);
}

/// An `alt_id` that is a term again has been split off from the term that had it.
pub(super) fn find_splits(matcher: &mut Matcher<'_>) {
    let old = matcher.old;
    let mut split_off: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
    for target in matcher.unmatched(Side::New) {
        if old.roles(target).is_merged()
            && let Some(&source) = old.replacements(target).first()
            && old.has(source)
            && !matcher.is_forbidden(source, target)
        {
            split_off.entry(source).or_default().push(target);
        }
    }
    for (source, targets) in split_off {
        let has_vanished = matcher.is_unmatched(source, Side::Old);
        let effect = if has_vanished { Effect::Splits } else { Effect::Spawns };
        let reason = |&target: &Id| {
            format!("{} was an alternative id of {}", matcher.name(target), matcher.name(source))
        };
        let evidence = targets.iter().map(reason).collect();
        let split = Succession::new(effect, vec![source], targets, Origin::Declared);
        matcher.add(Succession { evidence, ..split });
    }
}

/// The terms that became obsolete, each with its replacements if it has any.
pub(super) fn find_obsoletions(matcher: &mut Matcher<'_>) {
    let (old, new) = (matcher.old, matcher.new);
    let successions = matcher.identity.successions.iter();
    let stated = successions.filter(|succession| succession.effect == Effect::Obsoletes);
    let stated: HashSet<Id> = stated.flat_map(|obsoletion| obsoletion.sources.clone()).collect();
    // For each term, those that newly say that they replace it.
    let mut replacing: BTreeMap<Id, BTreeSet<Id>> = BTreeMap::new();
    for edit in matcher.edits.all() {
        if edit.is_added()
            && edit.has_predicate(matcher.terms, Vocab::Replaces)
            && let Some(replaced) = named_term(matcher, edit)
        {
            replacing.entry(replaced).or_default().insert(edit.resource);
        }
    }
    for id in matcher.terms.iris() {
        if !new.roles(id).is_obsolete() || !new.roles(id).is_term() {
            continue;
        }
        let source = matcher.identity.old_name(id);
        if !old.has(source) || old.roles(source).is_obsolete() || stated.contains(&source) {
            continue;
        }
        let mut targets = replacing.remove(&id).unwrap_or_default();
        targets.extend(new.replacements(id));
        targets.retain(|&target| !matcher.is_forbidden(source, target));
        let origin = if targets.is_empty() { Origin::Exact } else { Origin::Declared };
        let targets = targets.into_iter().collect();
        matcher.add(Succession::new(Effect::Obsoletes, vec![source], targets, origin));
    }
}

/// The term that an added statement points at, by its IRI or by its id as text.
fn named_term(matcher: &Matcher<'_>, edit: &StatementEdit) -> Option<Id> {
    matcher.new.named(edit.named_object(matcher.terms)?)
}
