//! Finds the ids that were given to another concept within one step.
//!
//! `ZOO:2` was "aviary" and is now "shark tank", while the new `ZOO:3` has the aviary's label and
//! definition. The aviary was renamed to `ZOO:3`, and the shark tank is a new term.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::matcher::Matcher;
use super::table::{Manner, Succession};
use crate::change::{Effect, Origin};
use crate::graph::{Id, Side};
use crate::model::{AxiomKind, lexicon};

/// The texts have moved word for word, which leaves little doubt.
const CONFIDENCE: f64 = 0.95;

pub(super) fn find(matcher: &mut Matcher<'_>) {
    let of_kind = |side: Side, kind: AxiomKind| {
        let edits =
            matcher.edits.all().iter().filter(move |edit| edit.side == side && edit.kind == kind);
        let stated = edits.filter(|edit| !edit.annotates_axiom());
        stated.filter_map(|edit| Some((edit.resource, edit.named_object(matcher.terms)?)))
    };
    let is_live = |id: Id, side: Side| {
        let roles = matcher.version(side).roles(id);
        roles.is_term() && !roles.is_obsolete()
    };
    // The pairs of a term that stays and a new term to which a text of this kind has moved.
    let moved = |kind: AxiomKind| -> BTreeSet<(Id, Id)> {
        let mut losers: HashMap<Id, Vec<Id>> = HashMap::default();
        for (term, text) in of_kind(Side::Old, kind) {
            if is_live(term, Side::Old) && is_live(term, Side::New) {
                losers.entry(text).or_default().push(term);
            }
        }
        let gained =
            of_kind(Side::New, kind).filter_map(|(term, text)| match losers.get(&text)?[..] {
                [loser] if matcher.is_unmatched(term, Side::New) => Some((loser, term)),
                _ => None,
            });
        gained.collect()
    };
    let labels = moved(AxiomKind::Label);
    if labels.is_empty() {
        return;
    }
    let pairs: Vec<(Id, Id)> =
        labels.intersection(&moved(AxiomKind::Definition)).copied().collect();
    for &(source, target) in &pairs {
        let is_alone =
            pairs.iter().filter(|pair| pair.0 == source || pair.1 == target).count() == 1;
        let Some(label) = lexicon::label(&matcher.new.graph, source, &[]) else { continue };
        let is_relabelled =
            lexicon::label(&matcher.old.graph, source, &[]).is_some_and(|old| old != label);
        if is_alone
            && is_relabelled
            && matcher.is_own(source)
            && matcher.may_succeed(source, target)
        {
            let (old, new) = (matcher.name(source), matcher.name(target));
            matcher.add(Succession {
                manner: Manner::IdReused,
                confidence: Some(CONFIDENCE),
                evidence: vec![
                    format!("its label and definition moved to {new}"),
                    format!("{old} now stands for \"{label}\""),
                ],
                ..Succession::new(Effect::Renames, vec![source], vec![target], Origin::Inferred)
            });
        }
    }
}
