//! Light-weight inference: hierarchies, domains and ranges, and symmetric, transitive and inverse
//! properties.
//!
//! This is not an OWL reasoner. It knows nothing of class expressions, and what it does not derive
//! may still follow.

use foldhash::{HashMap, HashSet};

use super::{Model, Role};
use crate::graph::{Id, Triple, Vocab, iri};

impl Model {
    /// The stated triples whose predicate is a property of the ontology's own, other than an
    /// annotation property.
    pub(crate) fn assertions(&self) -> impl Iterator<Item = Triple> {
        let is_own = |predicate: Id| {
            self.roles(predicate).is(Role::Property)
                && self.terms().vocab(predicate).is_none()
                && !self.graph.says(predicate, Vocab::Type, Vocab::AnnotationProperty)
        };
        let mut own: HashSet<Id> = self.graph.subjects().filter(|&id| is_own(id)).collect();
        // An inverse is often named and never declared.
        let inverses: Vec<Id> =
            own.iter().flat_map(|&id| self.graph.values(id, Vocab::InverseOf)).collect();
        own.extend(inverses);
        let any = !own.is_empty();
        self.graph
            .triples()
            .iter()
            .take_while(move |_| any)
            .filter(move |triple| own.contains(&triple[1]))
            .copied()
    }

    /// All that follows for the values of properties, or None if that is more than `max` triples.
    pub(crate) fn facts(&self, max: usize) -> Option<HashSet<Triple>> {
        let (graph, terms) = (&self.graph, self.terms());
        let mut open: Vec<Triple> = self.assertions().collect();
        let mut inverses: HashMap<Id, Vec<Id>> = HashMap::default();
        for property in graph.subjects().filter(|_| !open.is_empty()) {
            let symmetric =
                graph.says(property, Vocab::Type, Vocab::SymmetricProperty).then_some(property);
            for other in graph
                .values(property, Vocab::InverseOf)
                .filter(|&other| terms.is_iri(other))
                .chain(symmetric)
            {
                inverses.entry(property).or_default().push(other);
                inverses.entry(other).or_default().push(property);
            }
        }
        let mut triples = HashSet::default();
        // The facts so far with a transitive property, by that property and by each of their ends.
        let mut objects: HashMap<(Id, Id), Vec<Id>> = HashMap::default();
        let mut subjects: HashMap<(Id, Id), Vec<Id>> = HashMap::default();
        while let Some(triple @ [subject, property, object]) = open.pop() {
            if !triples.insert(triple) {
                continue;
            } else if triples.len() > max {
                return None;
            }
            let parents = self.hierarchy().parents(property);
            let mut derived: Vec<Triple> =
                parents.map(|parent| [subject, parent, object]).collect();
            if !terms.is_literal(object) {
                let inverses = inverses.get(&property).into_iter().flatten();
                derived.extend(inverses.map(|&inverse| [object, inverse, subject]));
                if graph.says(property, Vocab::Type, Vocab::TransitiveProperty) {
                    let further = objects.get(&(property, object)).into_iter().flatten();
                    derived.extend(further.map(|&further| [subject, property, further]));
                    let earlier = subjects.get(&(property, subject)).into_iter().flatten();
                    derived.extend(earlier.map(|&earlier| [earlier, property, object]));
                    objects.entry((property, subject)).or_default().push(object);
                    subjects.entry((property, object)).or_default().push(subject);
                }
            }
            open.extend(derived.into_iter().filter(|triple| !triples.contains(triple)));
        }
        Some(triples)
    }

    /// The stated triples and all that follows from them, sorted, or None if more than `max`
    /// follow.
    pub(super) fn closure(&self, max: usize) -> Option<Vec<Triple>> {
        let (graph, terms, hierarchy) = (&self.graph, self.terms(), self.hierarchy());
        let mut all: Vec<Triple> = self.facts(max)?.into_iter().collect();
        let mut typed: Vec<(Id, Id)> = graph
            .triples()
            .iter()
            .filter(|triple| triple[1] == terms.id(Vocab::Type))
            .map(|triple| (triple[0], triple[2]))
            .collect();
        for &[subject, property, object] in &all {
            typed.extend(graph.values(property, Vocab::Domain).map(|class| (subject, class)));
            typed.extend(
                graph
                    .values(property, Vocab::Range)
                    .filter(|_| !terms.is_literal(object))
                    .map(|class| (object, class)),
            );
        }
        typed.retain(|&(_, class)| terms.is_iri(class) && !iri::is_reserved(terms.iri(class)));
        typed.sort_unstable();
        typed.dedup();
        let instances = typed.into_iter().flat_map(|(individual, class)| {
            [class]
                .into_iter()
                .chain(hierarchy.ancestors(class))
                .map(move |class| [individual, terms.id(Vocab::Type), class])
        });
        let below = graph.subjects().flat_map(|term| {
            let predicate = match self.roles(term).main() {
                Some(Role::Class) => Some(Vocab::SubClassOf),
                Some(Role::Property) => Some(Vocab::SubPropertyOf),
                _ => None,
            };
            predicate.into_iter().flat_map(move |predicate| {
                hierarchy.ancestors(term).map(move |above| [term, terms.id(predicate), above])
            })
        });
        all.extend(instances.chain(below).take(max + 1));
        (all.len() <= max).then(|| {
            all.extend_from_slice(graph.triples());
            all.sort_unstable();
            all.dedup();
            all
        })
    }
}
