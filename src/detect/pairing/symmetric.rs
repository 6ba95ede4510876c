//! Pairs the edits that state the same symmetric axioms in another way.
//!
//! RDF can only say that A, B and C are equivalent as pairs. One tool writes A–B and B–C, another
//! A–B and A–C, and a third all three. The set is the same, so these are one axiom. Likewise,
//! Manchester syntax repeats an axiom such as `A DisjointWith B`, and its annotations, at each end.

use foldhash::{HashMap, HashSet};

use super::keys::{Keyed, sorted_by_key};
use super::{Cause, Paired};
use crate::detect::difference::Status;
use crate::detect::step::Step;
use crate::graph::{Id, Side, Sides, Vocab, mix};
use crate::model::{Expr, Root, Statement};

pub(super) fn pair(step: &mut Step<'_>) -> Vec<Paired> {
    let links =
        step.edits.unexplained().filter(|(_, edit)| is_link(step, edit.statement.predicate));
    let mut edits: Vec<_> = links.map(|(id, _)| id).collect();
    if edits.is_empty() {
        return Vec::new();
    }
    let (old, new) = rayon::join(|| Sets::of(step, Side::Old), || Sets::of(step, Side::New));
    let sets = Sides { old, new };
    edits.retain(|&id| {
        let edit = &step[id];
        sets[edit.side.other()].stated.contains(&sets[edit.side].key(step, &edit.statement))
    });
    let keyed = sorted_by_key(edits, |id| sets[step[id].side].set_of(step, &step[id].statement));
    step.edits.mark(keyed.iter().map(|keyed| keyed.edit), Status::Paired);
    let rewrite = |same: &[Keyed<u64>]| Paired {
        cause: Cause::Rewrite,
        edits: same.iter().map(|keyed| keyed.edit).collect(),
    };
    keyed.chunk_by(Keyed::has_same_key).map(rewrite).collect()
}

fn is_link(step: &Step<'_>, predicate: Id) -> bool {
    step.terms.vocab(predicate).is_some_and(Vocab::is_symmetric)
}

/// The sets that the symmetric axioms of one version link. Only equivalents come in sets of more
/// than two.
struct Sets {
    side: Side,
    /// The key of each equivalent, with a key for all the members of its set.
    by_member: HashMap<u64, u64>,
    /// The [`Self::key`] of each link, and of the annotations on each.
    stated: HashSet<u64>,
}

impl Sets {
    fn of(step: &Step<'_>, side: Side) -> Self {
        let graph = &step.version(side).graph;
        let annotated = step.terms.id(Vocab::AnnotatedProperty);
        let roots = graph.triples().iter().filter_map(|&triple @ [node, predicate, object]| {
            let is_annotation = predicate == annotated && is_link(step, object);
            let link = is_link(step, predicate).then_some(Root::Triple(triple));
            link.or(is_annotation.then_some(Root::Node(node)))
        });
        let statements: Vec<Statement> = roots.map(|root| Statement::new(graph, root)).collect();
        let links = statements.iter().filter(|statement| {
            let is_equivalence =
                step.terms.vocab(statement.predicate).is_some_and(Vocab::is_equivalence);
            is_equivalence && statement.annotations.is_none()
        });
        let by_member = components(links.map(|link| members(step, side, link)));
        let sets = Self { side, by_member, stated: HashSet::default() };
        Self { stated: statements.iter().map(|each| sets.key(step, each)).collect(), ..sets }
    }

    /// The key of the set that a link is in.
    fn set_of(&self, step: &Step<'_>, link: &Statement) -> u64 {
        let [subject, object] = members(step, self.side, link);
        self.by_member.get(&subject).copied().unwrap_or(subject.wrapping_add(object))
    }

    /// A key for what a statement says of its whole set.
    fn key(&self, step: &Step<'_>, statement: &Statement) -> u64 {
        let rename = |id| step.new_name(id, self.side);
        let annotations = statement.annotations.as_deref().unwrap_or_default();
        mix(self.set_of(step, statement), Expr::parts_key(annotations, step.terms, &rename))
    }
}

/// The keys of the two ends of a link, with new names.
fn members(step: &Step<'_>, side: Side, link: &Statement) -> [u64; 2] {
    let rename = |id| step.new_name(id, side);
    [&link.subject, &link.object].map(|end| end.key_under(link.predicate, step.terms, &rename))
}

/// For each end of a link, a key for all that it is connected with.
fn components(links: impl Iterator<Item = [u64; 2]>) -> HashMap<u64, u64> {
    let mut neighbours: HashMap<u64, Vec<u64>> = HashMap::default();
    for [one, other] in links {
        neighbours.entry(one).or_default().push(other);
        neighbours.entry(other).or_default().push(one);
    }
    let mut components = HashMap::default();
    for start in neighbours.keys().copied().collect::<Vec<_>>() {
        let (mut open, mut members) = (vec![start], Vec::new());
        while let Some(member) = open.pop() {
            if let Some(next) = neighbours.remove(&member) {
                members.push(member);
                open.extend(next);
            }
        }
        let key = members.iter().copied().fold(0, u64::wrapping_add);
        components.extend(members.into_iter().map(|member| (member, key)));
    }
    components
}
