//! Looks for an edit's statement among the triples that did not change.
//!
//! Suppose that the old version says both `A disjointWith B` and `B disjointWith A`, and the new
//! one only the first. One triple was deleted, but the new version still makes that statement.

use foldhash::{HashMap, HashSet};

use crate::detect::difference::StatementEdit;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Vocab};
use crate::model::{Root, Statement};

/// A cache of the keys of the statements whose object is a blank node.
#[derive(Default)]
pub(super) struct Unchanged {
    keys: HashMap<Lookup, HashSet<u64>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Lookup {
    side: Side,
    subject: Id,
    predicate: Id,
}

impl Unchanged {
    /// Whether the version that lacks the edit's triples makes its statement all the same.
    ///
    /// `key` is the key of that statement, and `rename` gives the names that it was made with.
    pub(super) fn includes(
        &mut self,
        step: &Step<'_>,
        edit: &StatementEdit,
        key: u64,
        rename: &impl Fn(Id, Side) -> Id,
    ) -> bool {
        let (statement, terms, side) = (&edit.statement, step.terms, edit.side.other());
        let graph = &step.version(side).graph;
        // The OWL API sometimes writes a structure twice, and one copy says all that both do.
        let first_copy = statement.root.blank(terms).and_then(|blank| terms.first_copy(blank));
        if first_copy.is_some_and(|blank| !graph.about(blank).is_empty()) {
            return true;
        }
        if edit.annotates_axiom() {
            return false;
        }
        let name_there = |id: Id| step.name_on(rename(id, edit.side), side);
        let Some(subject) = statement.subject.named(terms).map(name_there) else { return false };
        let predicate = name_there(statement.predicate);

        if let Some(object) = statement.object.named(terms).map(name_there) {
            // The predicate with which the same can be said from the object's end.
            let converse = match terms.vocab(predicate) {
                Some(Vocab::Broader) => Some(terms.id(Vocab::Narrower)),
                _ => statement.is_symmetric(terms).then_some(predicate),
            };
            return graph.contains(&[subject, predicate, object])
                || converse.is_some_and(|converse| graph.contains(&[object, converse, subject]));
        }
        if graph.about(subject).is_empty() {
            return false;
        }
        let keys = self.keys.entry(Lookup { side, subject, predicate }).or_insert_with(|| {
            let blanks = graph.objects(subject, predicate).filter(|&object| terms.is_blank(object));
            let statements = blanks
                .map(|object| Statement::new(graph, Root::Triple([subject, predicate, object])));
            statements.map(|statement| statement.key(terms, &|id| rename(id, side))).collect()
        });
        keys.contains(&key)
    }
}
