//! The ways in which a version says that one term replaces another.
//!
//! - A predicate for that: OBO's `replaced_by`, `dcterms:isReplacedBy`, a project's own with such a
//!   name, or one that the user names.
//! - A deprecated term that is equivalent to, or the same as, a term that is in use.
//!
//! The replacement may be an IRI, or an id written as text.

use foldhash::HashMap;

use super::Model;
use crate::graph::{Graph, Id, Terms, Triple, Vocab, iri};

/// What projects call a predicate from a term to its replacement, without case or punctuation.
const NAMES: [&str; 12] = [
    "replacedby",
    "isreplacedby",
    "termreplacedby",
    "replacedwith",
    "hasreplacement",
    "supersededby",
    "issupersededby",
    "supercededby",
    "issupercededby",
    "deprecatedby",
    "obsoletedby",
    "useinstead",
];

/// Whether the predicate's IRI says that it leads from a term to its replacement.
fn is_named_replaced_by(terms: &Terms, predicate: Id) -> bool {
    if let Some(known) = terms.vocab(predicate) {
        return matches!(known, Vocab::ReplacedBy | Vocab::IsReplacedBy);
    }
    let local = iri::local_name(terms.iri(predicate));
    let letters = local.bytes().filter(u8::is_ascii_alphanumeric).map(|b| b.to_ascii_lowercase());
    NAMES.iter().any(|name| name.bytes().eq(letters.clone()))
}

/// The predicates of a graph that lead to a replacement. `named` are the user's: IRIs, CURIEs or
/// local names.
pub(super) fn predicates(graph: &Graph, named: &[String]) -> Vec<Id> {
    let terms = graph.terms();
    let is_users = |id: Id| {
        let full = terms.iri(id);
        named.iter().map(|name| name.trim().trim_matches(['<', '>'])).any(|name| {
            name == full
                || name == iri::local_name(full)
                || iri::expand(name, &graph.prefixes).or_else(|| iri::expand_obo(name)).as_deref()
                    == Some(full)
        })
    };
    terms.iris().filter(|&id| is_named_replaced_by(terms, id) || is_users(id)).collect()
}

fn is_equivalence(terms: &Terms, predicate: Id) -> bool {
    match terms.vocab(predicate) {
        Some(known) => {
            matches!(known, Vocab::EquivalentClass | Vocab::EquivalentProperty | Vocab::SameAs)
        }
        // OWL has no such predicate, but ontologies write it for datatypes.
        None => terms.iri(predicate).ends_with("/owl#equivalentDatatype"),
    }
}

/// The form in which two spellings of an id are the same: `zoo_0001` for `ZOO:0001`.
fn id_key(name: &str) -> String {
    name.to_lowercase().replace(':', "_")
}

impl Model {
    /// The objects with which the version names a term's replacements, whether or not they resolve.
    pub(crate) fn stated_replacements(&self, id: Id) -> Vec<Id> {
        if !self.roles(id).is_obsolete() {
            return Vec::new();
        }
        let said = self.graph.about(id).iter();
        let stated = said.filter(|triple| self.replaced_by.contains(&triple[1]));
        let stated: Vec<Id> = stated.map(|triple| triple[2]).collect();
        if !stated.is_empty() {
            return stated;
        }
        let mut equivalents = self.equivalents_of_obsolete().get(&id).cloned().unwrap_or_default();
        // They all mean the same, so one that the version defines is preferred to a mapping.
        super::lexicon::narrow(&mut equivalents, |&other| self.has(other));
        equivalents
    }

    /// The terms that replace a term.
    pub(crate) fn replacements(&self, id: Id) -> Vec<Id> {
        let named =
            self.stated_replacements(id).into_iter().filter_map(|object| self.named(object));
        // Data cannot be moved to an inverse as it stands, so that does not count as a replacement.
        let is_inverse = |a: Id, b: Id| self.graph.values(a, Vocab::InverseOf).any(|id| id == b);
        let usable =
            named.filter(|&other| other != id && !is_inverse(id, other) && !is_inverse(other, id));
        let mut found: Vec<Id> = usable.collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Whether the triple names a replacement of its subject.
    pub(crate) fn states_replacement(&self, [subject, predicate, object]: Triple) -> bool {
        self.roles(subject).is_obsolete()
            && (self.replaced_by.contains(&predicate)
                || (is_equivalence(self.terms(), predicate)
                    && self.stated_replacements(subject).contains(&object)))
    }

    /// For each obsolete term, the terms in use that are stated to be equivalent, from either end.
    fn equivalents_of_obsolete(&self) -> &HashMap<Id, Vec<Id>> {
        self.equivalents.get_or_init(|| {
            let (terms, mut equivalents) = (self.terms(), HashMap::<Id, Vec<Id>>::default());
            for &[a, predicate, b] in self.graph.subjects().flat_map(|id| self.graph.about(id)) {
                let (obsolete, other) = match [a, b].map(|id| self.roles(id).is_obsolete()) {
                    [true, false] => (a, b),
                    [false, true] => (b, a),
                    _ => continue,
                };
                // A class that is equivalent to `owl:Nothing` is empty, and not replaced.
                let is_term = || terms.is_iri(other) && terms.vocab(other) != Some(Vocab::Nothing);
                if is_equivalence(terms, predicate) && is_term() {
                    equivalents.entry(obsolete).or_default().push(other);
                }
            }
            equivalents
        })
    }

    /// The term that an object names: itself, or the one whose IRI or id it spells.
    ///
    /// `ZOO:0000005`, `ZOO_0000005`, `zoo:0000005 ! beak rot` and `<http://…/ZOO_0000005>` all name
    /// the one term with that local name, in whatever namespace it is.
    pub(crate) fn named(&self, object: Id) -> Option<Id> {
        let terms = self.terms();
        let literal = terms.literal(object);
        let written = match &literal {
            Some(literal) => literal.text.split_whitespace().next()?.trim_matches(['<', '>']),
            None if terms.is_iri(object) => terms.iri(object),
            None => return None,
        };
        let exact = match &literal {
            Some(_) => terms.find_iri(iri::expand_obo(written).as_deref().unwrap_or(written)),
            None => Some(object),
        };
        if exact.is_some_and(|id| !self.graph.about(id).is_empty()) {
            return exact;
        }
        let is_one_word =
            literal.as_ref().is_some_and(|text| text.text.split_whitespace().count() == 1);
        self.with_id(written, is_one_word).or(exact)
    }

    /// The only term whose local name is the id. A plain name counts if `may_be_name`.
    fn with_id(&self, written: &str, may_be_name: bool) -> Option<Id> {
        let is_full = iri::is_absolute(written);
        let whole = if is_full { iri::local_name(written) } else { written };
        // In `efo:ZOO_0000005` the id follows a prefix.
        let unprefixed = whole.split_once(':').map(|(_, rest)| rest);
        let is_id = |name: &str| {
            let space_and_number = name.rsplit_once([':', '_']);
            space_and_number.is_some_and(|(_, number)| number.parse::<u64>().is_ok())
        };
        let is_name = |name: &str| may_be_name && !is_full && name.starts_with(char::is_alphabetic);
        let index = self.by_local_name.get_or_init(|| {
            let mut index = HashMap::<String, Vec<Id>>::default();
            for id in self.graph.subjects().filter(|&id| self.roles(id).is_term()) {
                index.entry(id_key(iri::local_name(self.terms().iri(id)))).or_default().push(id);
            }
            index
        });
        let spellings = [Some(whole), unprefixed].into_iter().flatten();
        let mut usable = spellings.filter(|name| is_id(name) || is_name(name));
        let &[only] = &usable.find_map(|name| index.get(&id_key(name)))?[..] else { return None };
        // `schema:Person` is not our `Person`, if the file says what that prefix stands for.
        let expanded = iri::expand(written, &self.graph.prefixes);
        (is_id(whole) || expanded.is_none_or(|full| full == self.terms().iri(only))).then_some(only)
    }
}
