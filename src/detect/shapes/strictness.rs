//! Tells whether data that one shape accepts is sure to meet a constraint of another.

use std::cell::Cell;
use std::cmp::Ordering;

use foldhash::HashSet;

use super::shape::{Constraint, Shape};

/// How many shapes may be open inside one another, and how many may be compared in all. Shapes can
/// refer to themselves.
const MAX_DEPTH: usize = 16;
const MAX_COMPARED: usize = 10_000;

/// The constraints that each value meets or fails by itself, whatever the other values are.
const PER_VALUE: [&str; 18] = [
    "class",
    "datatype",
    "nodeKind",
    "minInclusive",
    "minExclusive",
    "maxInclusive",
    "maxExclusive",
    "minLength",
    "maxLength",
    "pattern",
    "languageIn",
    "in",
    "node",
    "not",
    "and",
    "or",
    "xone",
    "closed",
];
/// The other constraints that hold where there is no value.
const MET_BY_NO_VALUE: [&str; 7] = [
    "maxCount",
    "qualifiedMaxCount",
    "uniqueLang",
    "disjoint",
    "lessThan",
    "lessThanOrEquals",
    "property",
];

#[derive(Default)]
pub(super) struct Comparison {
    depth: Cell<usize>,
    compared: Cell<usize>,
}

/// Whether a property that has no value meets the constraint.
pub(super) fn is_met_by_no_value(constraint: Constraint<'_>) -> bool {
    PER_VALUE.contains(&constraint.name) || MET_BY_NO_VALUE.contains(&constraint.name)
}

impl Comparison {
    /// Whether all that meets the given constraints meets the wanted one.
    pub(super) fn guarantees(&self, given: &[Constraint<'_>], wanted: Constraint<'_>) -> bool {
        let is_open_to_values = |member: Shape<'_>| {
            let constraints = member.constraints();
            member.get("path").is_none()
                && constraints.iter().all(|each| PER_VALUE.contains(&each.name))
                && self.guarantees_all(given, &constraints)
        };
        given.iter().any(|&each| self.implies(each, wanted))
            || match wanted.name {
                "node" => is_open_to_values(wanted.inner()),
                "or" => wanted.items().any(|member| is_open_to_values(member.inner())),
                "and" => wanted.items().all(|member| is_open_to_values(member.inner())),
                "property" => {
                    let path = wanted.inner().path_key();
                    let properties = given.iter().filter(|each| each.name == "property");
                    let alike = properties.filter(|each| each.inner().path_key() == path);
                    let given: Vec<_> = alike.flat_map(|each| each.inner().constraints()).collect();
                    self.guarantees_all(&given, &wanted.inner().constraints())
                }
                _ => false,
            }
    }

    fn guarantees_all(&self, given: &[Constraint<'_>], wanted: &[Constraint<'_>]) -> bool {
        if self.depth.get() == MAX_DEPTH || self.compared.get() == MAX_COMPARED {
            return false;
        }
        self.compared.set(self.compared.get() + 1);
        self.depth.set(self.depth.get() + 1);
        let holds = wanted.iter().all(|&each| each.is_target() || self.guarantees(given, each));
        self.depth.set(self.depth.get() - 1);
        holds
    }

    /// Whether every node that conforms to one shape conforms to another. A named shape that both
    /// versions refer to counts as unchanged here, since its changes are judged by themselves.
    fn is_within(&self, lower: Shape<'_>, upper: Shape<'_>) -> bool {
        (lower.name().is_some() && lower.name() == upper.name())
            || (lower.path_key() == upper.path_key()
                && self.guarantees_all(&lower.constraints(), &upper.constraints()))
    }

    fn implies(&self, given: Constraint<'_>, wanted: Constraint<'_>) -> bool {
        let order = || {
            let number = |each: Constraint<'_>| each.terms().literal(each.value)?.number();
            Some(number(given)?.cmp(&number(wanted)?))
        };
        let is = |passes: fn(Ordering) -> bool| order().is_some_and(passes);
        let is_within = |lower: Constraint<'_>, upper: Constraint<'_>| {
            self.is_within(lower.inner(), upper.inner())
        };
        match (given.name, wanted.name) {
            ("closed", "closed") => {
                let allowed = wanted.shape.allowed_paths();
                given.shape.allowed_paths().iter().all(|path| allowed.contains(path))
            }
            ("qualifiedMinCount", "qualifiedMinCount") => {
                is(Ordering::is_ge) && self.counts_within(given.shape, wanted.shape)
            }
            ("qualifiedMaxCount", "qualifiedMaxCount") => {
                is(Ordering::is_le) && self.counts_within(wanted.shape, given.shape)
            }
            (a, b) if a == b && given.key() == wanted.key() => true,
            ("minCount" | "qualifiedMinCount", "minCount")
            | ("minLength", "minLength")
            | ("minInclusive" | "minExclusive", "minInclusive")
            | ("minExclusive", "minExclusive") => is(Ordering::is_ge),
            ("maxCount", "maxCount" | "qualifiedMaxCount")
            | ("maxLength", "maxLength")
            | ("maxInclusive" | "maxExclusive", "maxInclusive")
            | ("maxExclusive", "maxExclusive") => is(Ordering::is_le),
            ("minInclusive", "minExclusive") => is(Ordering::is_gt),
            ("maxInclusive", "maxExclusive") => is(Ordering::is_lt),
            ("lessThan", "lessThanOrEquals") => given.value == wanted.value,
            ("nodeKind", "nodeKind") => node_kinds(given).iter().all(|kind| allows(wanted, kind)),
            ("datatype", "nodeKind") => allows(wanted, "Literal"),
            ("class", "nodeKind") => allows(wanted, "BlankNode") && allows(wanted, "IRI"),
            ("in", "in") | ("languageIn", "languageIn") => {
                let allowed: HashSet<u64> = wanted.items().map(Constraint::key).collect();
                given.items().all(|item| allowed.contains(&item.key()))
            }
            ("node", "node") => is_within(given, wanted),
            ("not", "not") => is_within(wanted, given),
            ("node", "or") => wanted.items().any(|upper| is_within(given, upper)),
            ("or" | "xone", "or") => {
                given.items().all(|lower| wanted.items().any(|upper| is_within(lower, upper)))
            }
            ("and", "and") => {
                wanted.items().all(|upper| given.items().any(|lower| is_within(lower, upper)))
            }
            _ => false,
        }
    }

    /// Whether each value that one qualified constraint counts is counted by another.
    fn counts_within(&self, lower: Shape<'_>, upper: Shape<'_>) -> bool {
        const DISJOINT: &str = "qualifiedValueShapesDisjoint";
        let counted = lower.get("qualifiedValueShape").zip(upper.get("qualifiedValueShape"));
        (lower.is_set(DISJOINT) || !upper.is_set(DISJOINT))
            && counted.is_some_and(|(lower, upper)| self.is_within(lower.inner(), upper.inner()))
    }
}

/// `sh:BlankNodeOrIRI` gives `BlankNode` and `IRI`.
pub(super) fn node_kinds(constraint: Constraint<'_>) -> Vec<&str> {
    crate::graph::iri::local_name(constraint.terms().iri(constraint.value)).split("Or").collect()
}

fn allows(node_kind: Constraint<'_>, kind: &str) -> bool {
    node_kinds(node_kind).contains(&kind)
}
