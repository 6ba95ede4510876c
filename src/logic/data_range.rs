//! What is known of datatypes, their facets and their values.

use std::cmp::Ordering;

use super::concept::Shape;
use crate::graph::{Id, Terms, iri, ns};
use crate::model::is_derived_datatype;

/// Whether every value in one datatype, facet or literal is in another.
pub(super) fn is_within(terms: &Terms, lower: &Shape, upper: &Shape) -> bool {
    let number = |id: &Id| terms.literal(*id)?.number();
    let facet_name = |id: &Id| iri::local_name(terms.iri(*id));
    match (lower, upper) {
        (Shape::Class(lower), Shape::Class(upper)) => {
            is_derived_datatype(terms.iri(*lower), terms.iri(*upper))
        }
        (Shape::One(value), Shape::Class(upper)) => {
            terms.literal(*value).is_some_and(|value| match (value.datatype, value.language) {
                (Some(datatype), _) => is_derived_datatype(datatype, terms.iri(*upper)),
                (None, None) => terms.iri(*upper).strip_prefix(ns::XSD) == Some("string"),
                (None, Some(_)) => terms.iri(*upper).strip_prefix(ns::RDF) == Some("langString"),
            })
        }
        (Shape::One(value), Shape::Facet(facet, bound)) => {
            let order = number(value).zip(number(bound)).map(|(value, bound)| value.cmp(&bound));
            order.is_some_and(|order| satisfies(facet_name(facet), order))
        }
        (Shape::Facet(given, own), Shape::Facet(wanted, bound)) => {
            let (given, wanted) = (facet_name(given), facet_name(wanted));
            let is_same_measure = given.ends_with("clusive") == wanted.ends_with("clusive");
            let is_same_end = given.get(..3) == wanted.get(..3);
            let order = number(own).zip(number(bound)).map(|(own, bound)| own.cmp(&bound));
            is_same_measure
                && is_same_end
                && order.is_some_and(|order| {
                    satisfies(&wanted.replace("Length", "Inclusive"), order)
                        || (order.is_eq() && given == wanted)
                })
        }
        _ => false,
    }
}

/// Whether a value meets a bound, given how it compares with that bound.
fn satisfies(facet: &str, order: Ordering) -> bool {
    match facet {
        "minInclusive" => order.is_ge(),
        "minExclusive" => order.is_gt(),
        "maxInclusive" => order.is_le(),
        "maxExclusive" => order.is_lt(),
        _ => false,
    }
}
