//! The identities that the user has stated, in a log or in hints.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::matcher::{Match, Matcher};
use super::table::{Manner, Succession};
use super::wording::Wording;
use crate::change::{ChangeType, Effect, Origin};
use crate::changelog::{Hints, Logged, operations};
use crate::graph::{Id, Side};
use crate::model::lexicon::Lexicon;

pub(super) fn by_log(matcher: &mut Matcher<'_>, log: &[Logged]) {
    let (old, new) = (matcher.old, matcher.new);
    // A log may rename `town` to `city` and then merge `city` into `address`, so that neither
    // version has `city`. This maps such an intermediate name to the old terms that it stands for.
    let mut intermediates: HashMap<&str, Vec<Id>> = HashMap::default();
    for (id, Logged { change, .. }) in operations(log) {
        let effect = match change.effect {
            Some(Effect::Introduces) => {
                matcher.identity.mark_explained(new.find(&change.about), Side::New);
                continue;
            }
            Some(Effect::Removes) => {
                matcher.identity.mark_explained(old.find(&change.about), Side::Old);
                continue;
            }
            Some(Effect::Moves | Effect::Redirects | Effect::Revives) | None => continue,
            Some(effect) => effect,
        };
        // An obsoletion with no replacement has no sources, and names its term only as `about`.
        let named = match &change.sources[..] {
            [] => std::slice::from_ref(&change.about),
            sources => sources,
        };
        let mut sources = Vec::new();
        // A log may list the term that absorbs the others among those that are merged.
        for iri in named.iter().filter(|iri| effect != Effect::Absorbs || !change.leads_to(iri)) {
            match intermediates.get(iri.as_str()) {
                Some(origins) => sources.extend(origins),
                None => sources.extend(old.find(iri)),
            }
        }
        let mut targets = Vec::new();
        for iri in &change.targets {
            match new.find(iri) {
                Some(target) => targets.push(target),
                None => _ = intermediates.insert(iri, sources.clone()),
            }
        }
        let succession = Succession::new(effect, sources, targets, Origin::Log);
        let manner = match change.change_type() {
            Some(ChangeType::Invert_Property) => Manner::Inverse { followers: Vec::new() },
            _ => Manner::Plain,
        };
        matcher.add(Succession { operation: Some(id), manner, ..succession });
    }
}

/// A hint applies if its old term vanished or became obsolete in this step. One that forbids a pair
/// also applies if that id was relabelled, since that may look as if its term had moved.
pub(super) fn by_hints(matcher: &mut Matcher<'_>, hints: &Hints) {
    let (old, new) = (Lexicon::new(matcher.old), Lexicon::new(matcher.new));
    let mut matches = Vec::new();
    let mut replacements: BTreeMap<Id, BTreeSet<Id>> = BTreeMap::new();
    for (index, hint) in hints.pairs.iter().enumerate() {
        let (&[source], &[target]) = (&old.find(&hint.old)[..], &new.find(&hint.new)[..]) else {
            continue;
        };
        let has_vanished = matcher.is_unmatched(source, Side::Old);
        let is_newly_obsolete = matcher.new.roles(source).is_obsolete()
            && matcher.old.has(source)
            && !matcher.old.roles(source).is_obsolete();
        let is_relabelled =
            || Wording::of(matcher.old, source).differs_in_label(&Wording::of(matcher.new, source));
        let applies = has_vanished || is_newly_obsolete || (hint.forbidden && is_relabelled());
        if !applies || (source == target && !hint.forbidden) {
            continue;
        }
        matcher.identity.hints_used.insert(index);
        if hint.forbidden {
            matcher.forbid(source, target);
        } else if has_vanished {
            matches.push(Match { source, target, evidence: None });
        } else {
            replacements.entry(source).or_default().insert(target);
        }
    }
    for (source, targets) in replacements {
        let targets = targets.into_iter().collect();
        matcher.add(Succession::new(Effect::Obsoletes, vec![source], targets, Origin::Hint));
    }
    matcher.add_matches(matches, Origin::Hint);
}
