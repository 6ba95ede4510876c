//! The ids in the clauses of an OBO file.

use super::{Form, Known, Scan, range_in};
use crate::graph::iri;

/// The tags whose values are ids. In any other, such as `xref` or `def`, an id is only text.
const ID_TAGS: &str = "id is_a relationship intersection_of union_of equivalent_to disjoint_from \
    instance_of domain range inverse_of transitive_over holds_over_chain equivalent_to_chain \
    property_value subset replaced_by consider use_term";

/// The qualifiers whose values are ids.
const ID_QUALIFIERS: [&str; 2] = ["gci_relation=", "gci_filler="];

pub(super) fn scan(text: &str, known: &Known<'_>, scan: &mut Scan) {
    let mut is_in_typedef = false;
    for line in text.split(['\n', '\r']).map(str::trim) {
        if line.starts_with('[') {
            is_in_typedef = line.starts_with("[Typedef");
        }
        let Some((tag, value)) = line.split_once(':') else { continue };
        let mut ids = value.split(['!', '{', '"']).next().unwrap_or_default().split_whitespace();
        match tag.trim_end() {
            "idspace" => {
                if let Some((prefix, namespace)) = ids.next().zip(ids.next()) {
                    scan.bind(prefix, namespace, range_in(text, namespace), 0);
                }
            }
            // The xref of a relation such as `part_of` is what gives it its IRI.
            "xref" if is_in_typedef => ids.for_each(|id| note(text, id, known, scan)),
            tag if ID_TAGS.split(' ').any(|with_ids| with_ids == tag) => {
                let qualified = ID_QUALIFIERS.iter().filter_map(|name| {
                    let after = value.split_once(name)?.1.trim_start_matches('"');
                    after.split(['"', ',', '}']).next()
                });
                ids.chain(qualified).for_each(|id| note(text, id, known, scan));
            }
            _ => {}
        }
    }
}

fn note(text: &str, id: &str, known: &Known<'_>, scan: &mut Scan) {
    let place = range_in(text, id);
    if iri::is_absolute(id) {
        scan.note(text, id.to_owned(), place.into(), Form::OboId);
    } else if !id.contains(':') {
        if let Some(iri) = known.only_named(id) {
            scan.note(text, iri.to_owned(), place.into(), Form::OboId);
        }
    } else if !scan.note_prefixed(text, place.clone().into(), Form::OboId)
        && let Some(iri) = iri::expand_obo(id)
    {
        scan.note(text, iri, place.into(), Form::OboId);
    }
}
