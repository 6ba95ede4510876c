//! The terms in use that have the very name of one that went. They need not be new, or unmatched.
//!
//! A name alone makes a candidate. With more, the term was merged into its twin: it was a
//! duplicate, or one of several namesakes that were folded into one.

use foldhash::HashMap;
use rayon::prelude::*;

use super::direction;
use super::matcher::{Match, Matcher};
use super::profile::Profile;
use super::score::Described;
use super::uses::Uses;
use super::wording::{self, Wording};
use crate::change::Origin;
use crate::graph::{Id, Sides, iri};
use crate::model::{Model, Role, lexicon};

/// A name that more terms have, as "other" may be, points at none of them.
const MAX_TWINS: usize = 8;

/// For each old term, its twins by their new names.
#[derive(Default)]
pub(super) struct Twins(HashMap<Id, Vec<Id>>);

/// The keys of a term's label and, unless it is a mere number, of its local name.
fn names(model: &Model, id: Id) -> impl Iterator<Item = u64> {
    let iri = model.terms().iri(id);
    let local = (!iri::is_opaque(iri)).then(|| wording::key(iri::local_name(iri)));
    let label = wording::label_key(model, id).filter(|&label| Some(label) != local);
    local.into_iter().chain(label).filter(|&name| name != wording::key(""))
}

impl Twins {
    pub(super) fn of(matcher: &Matcher<'_>, sources: impl Iterator<Item = Id>) -> Self {
        let mut by_name: HashMap<u64, Vec<Id>> = HashMap::default();
        let wanted: Vec<(Id, u64)> =
            sources.flat_map(|id| names(matcher.old, id).map(move |name| (id, name))).collect();
        if wanted.is_empty() {
            return Self::default();
        }
        by_name.extend(wanted.iter().map(|&(_, name)| (name, Vec::new())));
        let new = matcher.new;
        let terms: Vec<Id> = new.graph.subjects().filter(|&id| new.roles(id).is_term()).collect();
        let named =
            terms.into_par_iter().flat_map_iter(|id| names(new, id).map(move |name| (name, id)));
        let named: Vec<(u64, Id)> = named.filter(|(name, _)| by_name.contains_key(name)).collect();
        named.into_iter().for_each(|(name, id)| by_name.entry(name).or_default().push(id));

        let mut twins: HashMap<Id, Vec<Id>> = HashMap::default();
        for (source, name) in
            wanted.into_iter().filter(|(_, name)| by_name[name].len() <= MAX_TWINS)
        {
            let known = twins.entry(source).or_default();
            known.extend(by_name[&name].iter().filter(|&&twin| matcher.may_succeed(source, twin)));
            known.sort_unstable();
            known.dedup();
        }
        Self(twins)
    }

    pub(super) fn of_term(&self, old: Id) -> &[Id] {
        self.0.get(&old).map_or(&[], Vec::as_slice)
    }

    /// Merges each term into its twin, if there is a reason for just one.
    pub(super) fn merge(
        &self,
        matcher: &mut Matcher<'_>,
        vanished: &[Described],
        uses: &HashMap<Id, Uses>,
    ) {
        let mut matches = Vec::new();
        for term in vanished.iter().filter(|term| matcher.needs_successor(term.id)) {
            let with_reason = self.of_term(term.id).iter().filter_map(|&target| {
                let evidence = Some(reason(matcher, term, target, uses.get(&term.id))?);
                Some(Match { source: term.id, target, evidence })
            });
            let with_reason: Vec<Match> = with_reason.collect();
            if with_reason.len() == 1 {
                matches.extend(with_reason);
            }
        }
        matcher.add_matches(matches, Origin::Inferred);
    }
}

/// What shows that a term lives on in its twin.
fn reason(
    matcher: &Matcher<'_>,
    term: &Described,
    twin: Id,
    uses: Option<&Uses>,
) -> Option<String> {
    let pair = Sides { old: term.id, new: twin };
    let Sides { old, new } = Sides::from_fn(|side| Wording::of(matcher.version(side), pair[side]));
    let taken = uses.and_then(|uses| uses.takers.get(&twin));
    let is_property = matcher.old.roles(term.id).main() == Some(Role::Property);
    if uses.is_some_and(|uses| uses.went_elsewhere_than(twin))
        || (is_property && !direction::between(matcher, pair, taken).may_be_same())
    {
        return None;
    }
    let label = lexicon::label(&matcher.old.graph, term.id, &[]);
    let name = label.unwrap_or_else(|| matcher.name(term.id));
    let are_both_defined = !old.definitions.is_empty() && !new.definitions.is_empty();
    let why = if uses.is_some_and(|uses| uses.heirs().any(|heir| heir == twin)) {
        "and one took all the uses of the other"
    } else if term.profile.differs_in_values(&Profile::of(matcher.new, twin)) {
        return None;
    } else if old.shares_a_definition(&new) {
        "with the same definition"
    } else if old.differs_in_label(&new) {
        return None;
    } else if is_property
        && !term.profile.is_obsolete
        && matcher.held_back.contains_key(&(term.id, twin))
        && direction::fits_within(matcher, pair)
    {
        "and the new domain and range take in the old"
    } else {
        match kinship(matcher, pair)? {
            Kinship::Siblings => "under the same parent",
            Kinship::SameBranch if are_both_defined => return None,
            Kinship::SameBranch => "in the same branch",
        }
    };
    Some(format!("both are called \"{name}\", {why}"))
}

enum Kinship {
    Siblings,
    /// One was somewhere under the other's parent.
    SameBranch,
}

/// How two terms stood to each other, if the old version had both under one label.
fn kinship(matcher: &Matcher<'_>, pair: Sides<Id>) -> Option<Kinship> {
    let (old, hierarchy) = (matcher.old, matcher.old.hierarchy());
    let (term, twin) = (pair.old, matcher.identity.old_name(pair.new));
    if matcher.successor(twin) != Some(pair.new)
        || wording::label_key(old, term)? != wording::label_key(old, twin)?
    {
        return None;
    }
    let is_under_parent_of = |lower: Id, other: Id| {
        let mut parents = hierarchy.parents(other).filter(|&id| matcher.terms.vocab(id).is_none());
        parents.any(|parent| hierarchy.is_within(lower, parent))
    };
    if hierarchy.parents(term).any(|parent| hierarchy.parents(twin).any(|other| other == parent)) {
        Some(Kinship::Siblings)
    } else {
        // A term that is above its twin, or under it, says less or more.
        let is_nested = hierarchy.is_within(term, twin) || hierarchy.is_within(twin, term);
        (!is_nested && (is_under_parent_of(twin, term) || is_under_parent_of(term, twin)))
            .then_some(Kinship::SameBranch)
    }
}
