//! SKOS-XL, in which a label is a node that holds its text.
//!
//! The triples of such a node are read as the plain SKOS statement that they stand for. So
//! `:teff xl:prefLabel :label3` and `:label3 xl:literalForm "teff"` both say
//! `:teff skos:prefLabel "teff"`, and all that deals with labels needs to know no more.

use foldhash::HashMap;

use crate::graph::{Graph, Id, Triple, Vocab};

/// Each property of SKOS-XL, and its plain counterpart.
const PROPERTIES: [(Vocab, Vocab); 3] = [
    (Vocab::XlPrefLabel, Vocab::PrefLabel),
    (Vocab::XlAltLabel, Vocab::AltLabel),
    (Vocab::XlHiddenLabel, Vocab::HiddenLabel),
];

fn plain_property(graph: &Graph, predicate: Id) -> Option<Id> {
    let known = graph.terms().vocab(predicate)?;
    let (_, plain) = PROPERTIES.iter().find(|(extended, _)| *extended == known)?;
    Some(graph.terms().id(*plain))
}

/// The plain triple that a link to a label node stands for. Any other triple stands for itself.
pub(crate) fn plain(graph: &Graph, triple @ [concept, predicate, node]: Triple) -> Triple {
    let with_text = |plain| Some([concept, plain, graph.values(node, Vocab::LiteralForm).next()?]);
    plain_property(graph, predicate).and_then(with_text).unwrap_or(triple)
}

/// The texts of the label nodes that a term has under a property of SKOS-XL.
pub(crate) fn texts(graph: &Graph, id: Id, property: Vocab) -> impl Iterator<Item = Id> {
    graph.values(id, property).flat_map(|node| graph.values(node, Vocab::LiteralForm))
}

/// The label nodes that a term has under any property of SKOS-XL.
pub(crate) fn nodes(graph: &Graph, id: Id) -> impl Iterator<Item = Id> {
    PROPERTIES.into_iter().flat_map(move |(extended, _)| graph.values(id, extended))
}

/// For each named label node, the plain triple that the first link to it stands for.
pub(super) fn by_node(graph: &Graph) -> HashMap<Id, Triple> {
    let (terms, mut found) = (graph.terms(), HashMap::default());
    if terms.find(Vocab::LiteralForm.text()).is_some() {
        for &link in graph.triples().iter().filter(|link| terms.is_iri(link[0])) {
            let stated = plain(graph, link);
            if stated != link {
                found.entry(link[2]).or_insert(stated);
            }
        }
    }
    found
}
