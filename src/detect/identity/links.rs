//! A term's neighbourhood: the axioms that tie it to other terms.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::matcher::Matcher;
use crate::detect::difference::StatementEdit;
use crate::graph::{Id, Side, Terms, iri};
use crate::model::AxiomKind;

/// One tie from a term to a neighbour. `Kitten subClassOf Cat` gives `Kitten` an outgoing link to
/// `Cat`, and `Cat` an incoming link from `Kitten`. An old and a new term that have the same link
/// stand in the same place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link {
    /// By its name in the new version.
    neighbour: Id,
    kind: AxiomKind,
    direction: Direction,
    is_to_built_in: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Direction {
    /// The term's own axiom names the neighbour.
    Outgoing,
    /// The neighbour's axiom names the term.
    Incoming,
    /// The axiom says the same from either end, as disjointness does.
    Symmetric,
}

impl Link {
    /// Whether it says that the term is the neighbour's inverse. A property has only one.
    pub(super) fn is_inverse(self) -> bool {
        self.kind == AxiomKind::Inverse
    }

    /// Whether the neighbour is one that any term may have, as `xsd:string` and `owl:Thing` are.
    pub(super) fn is_to_built_in(self) -> bool {
        self.is_to_built_in
    }

    pub(super) fn has_neighbour_of(self, other: Self) -> bool {
        self.neighbour == other.neighbour
    }

    /// Whether it shows the neighbour using the term.
    pub(super) fn is_use(self) -> bool {
        self.direction != Direction::Outgoing
    }
}

/// The sorted links of some unmatched terms of one side. A link between two of those terms is left
/// out, since it cannot agree with the other side until one of them is matched.
pub(super) fn of_terms(
    matcher: &Matcher<'_>,
    side: Side,
    wanted: &HashSet<Id>,
) -> HashMap<Id, Vec<Link>> {
    let names_a_wanted_term = |edit: &&StatementEdit| {
        let mut found =
            wanted.contains(&edit.resource) || wanted.contains(&edit.statement.predicate);
        edit.statement.object.walk(&mut |id| found |= wanted.contains(&id));
        found
    };
    // Every statement that names a term of one side only is an edit, so the edits are enough.
    let axioms = matcher.edits.all().par_iter().filter(|edit| {
        edit.side == side && !edit.annotates_axiom() && edit.kind != AxiomKind::Declaration
    });
    let axioms: Vec<&StatementEdit> = axioms.filter(names_a_wanted_term).collect();

    let mut links: HashMap<Id, Vec<Link>> = HashMap::default();
    for edit in axioms {
        let is_symmetric = edit.statement.is_symmetric(matcher.terms);
        let mut link = |term: Id, direction: Direction, neighbour: Id| {
            if wanted.contains(&term) && !wanted.contains(&neighbour) {
                links.entry(term).or_default().push(Link {
                    neighbour: side.pick(
                        matcher.identity.successor(neighbour).unwrap_or(neighbour),
                        neighbour,
                    ),
                    kind: edit.kind,
                    is_to_built_in: iri::is_reserved(matcher.terms.iri(neighbour)),
                    direction: if is_symmetric { Direction::Symmetric } else { direction },
                });
            }
        };
        for named in named_in_object(matcher.terms, edit) {
            if edit.kind.is_logical() {
                link(edit.resource, Direction::Outgoing, named);
            }
            link(named, Direction::Incoming, edit.resource);
        }
        link(edit.statement.predicate, Direction::Incoming, edit.resource);
    }
    for own in links.values_mut() {
        own.sort_unstable();
        own.dedup();
    }
    links
}

/// The object if it is an IRI, or else the terms in it, without OWL's own vocabulary.
fn named_in_object(terms: &Terms, edit: &StatementEdit) -> Vec<Id> {
    let object = &edit.statement.object;
    let mut named = Vec::new();
    object.walk(&mut |id| {
        if terms.is_iri(id) && (terms.vocab(id).is_none() || object.term().is_some()) {
            named.push(id);
        }
    });
    named
}
