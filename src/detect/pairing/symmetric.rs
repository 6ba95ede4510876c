//! Pairs the edits that state the same symmetric axioms in another way.
//!
//! RDF can only say that A, B and C are equivalent as pairs. One tool writes A–B and B–C, another
//! A–B and A–C, and a third all three. The set is the same, so these are one axiom. Likewise,
//! Manchester syntax repeats an axiom such as `A DisjointWith B`, and its annotations, at each end.

use foldhash::{HashMap, HashSet};

use super::keys::{Keyed, sorted_by_key};
use super::{Cause, Paired};
use crate::detect::difference::{EditId, Status};
use crate::detect::step::Step;
use crate::graph::{Graph, Id, Side, Sides, Vocab, mix};
use crate::model::{Expr, Root, Statement};

/// Annotations on annotations are followed down to their axiom through at most so many levels.
const MAX_NESTING: usize = 8;

pub(super) fn pair(step: &mut Step<'_>) -> Vec<Paired> {
    let mut links: HashMap<EditId, Link> = HashMap::default();
    for (id, edit) in step.edits.unexplained() {
        links.extend(Link::of(step, edit.side, &edit.statement).map(|link| (id, link)));
    }
    if links.is_empty() {
        return Vec::new();
    }
    let (old, new) = rayon::join(|| Sets::of(step, Side::Old), || Sets::of(step, Side::New));
    let sets = Sides { old, new };
    links.retain(|&id, link| {
        let side = step[id].side;
        sets[side.other()].stated.contains(&sets[side].statement_key(link))
    });
    let edits = links.keys().copied().collect();
    let keyed = sorted_by_key(edits, |id| sets[step[id].side].set_key(&links[&id]));
    step.edits.mark(links.into_keys(), Status::Paired);
    let rewrite = |same: &[Keyed<u64>]| Paired {
        cause: Cause::Rewrite,
        edits: same.iter().map(|keyed| keyed.edit).collect(),
    };
    keyed.chunk_by(Keyed::has_same_key).map(rewrite).collect()
}

/// A symmetric axiom, or the annotations on one.
struct Link {
    predicate: Vocab,
    /// The keys of its two ends, with new names.
    ends: [u64; 2],
    /// The key of the annotations, or None for the axiom itself.
    annotations: Option<u64>,
}

impl Link {
    fn of(step: &Step<'_>, side: Side, statement: &Statement) -> Option<Self> {
        Self::nested(step, side, statement, 0)
    }

    fn nested(step: &Step<'_>, side: Side, statement: &Statement, depth: usize) -> Option<Self> {
        let (graph, terms) = (&step.version(side).graph, step.terms);
        let rename = |id| step.new_name(id, side);
        let key_of = |end: &Expr| end.key_under(statement.predicate, terms, &rename);
        let annotations =
            || statement.annotations.as_ref().map(|all| Expr::parts_key(all, terms, &rename));
        if statement.is_symmetric(terms) {
            let ends = [&statement.subject, &statement.object].map(key_of);
            let predicate = terms.vocab(statement.predicate)?;
            return Some(Self { predicate, ends, annotations: annotations() });
        }
        // The statement may annotate one of the annotations on a link.
        let Root::Node(node) = statement.root else { return None };
        let source = graph.values(node, Vocab::AnnotatedSource).next();
        let source = source.filter(|&source| depth < MAX_NESTING && is_reified(graph, source))?;
        let link = Self::nested(step, side, &Statement::new(graph, Root::Node(source)), depth + 1)?;
        let own = mix(key_of(&statement.object), annotations()?);
        Some(Self { annotations: Some(mix(link.annotations?, own)), ..link })
    }
}

/// Whether the term is a node that stands for a triple, as an `owl:Axiom` does.
fn is_reified(graph: &Graph, id: Id) -> bool {
    graph.terms().is_blank(id) && graph.values(id, Vocab::AnnotatedProperty).next().is_some()
}

/// The sets that the symmetric axioms of one version link. Only equivalents come in sets of more
/// than two.
struct Sets {
    /// The key of each equivalent, with a key for all the members of its set.
    by_member: HashMap<u64, u64>,
    /// The [`Self::statement_key`] of each link.
    stated: HashSet<u64>,
}

impl Sets {
    fn of(step: &Step<'_>, side: Side) -> Self {
        let graph = &step.version(side).graph;
        let is_symmetric = |id: Id| step.terms.vocab(id).is_some_and(Vocab::is_symmetric);
        let mut links = Vec::new();
        for &triple @ [node, predicate, object] in graph.triples() {
            let root = match step.terms.vocab(predicate) {
                Some(Vocab::AnnotatedProperty) if is_symmetric(object) => Root::Node(node),
                Some(Vocab::AnnotatedSource) if is_reified(graph, object) => Root::Node(node),
                Some(known) if known.is_symmetric() => Root::Triple(triple),
                _ => continue,
            };
            links.extend(Link::of(step, side, &Statement::new(graph, root)));
        }
        let equivalences = links
            .iter()
            .filter(|link| link.predicate.is_equivalence() && link.annotations.is_none());
        let by_member = components(equivalences.map(|link| link.ends));
        let sets = Self { by_member, stated: HashSet::default() };
        Self { stated: links.iter().map(|link| sets.statement_key(link)).collect(), ..sets }
    }

    /// The key of the set that a link is in.
    fn set_key(&self, link: &Link) -> u64 {
        let [one, other] = link.ends;
        self.by_member.get(&one).copied().unwrap_or(one.wrapping_add(other))
    }

    /// A key for what a link says of its whole set.
    fn statement_key(&self, link: &Link) -> u64 {
        mix(self.set_key(link), link.annotations.unwrap_or_default())
    }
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
