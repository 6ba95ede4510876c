//! Names blank nodes after their content.
//!
//! A *structure* is a connected set of blank nodes with every triple that touches them, so it
//! includes the named resource that it describes. Each node is named by the hash of its structure,
//! by which copy of that structure it is in, and by its canonical position there. Stored histories
//! depend on these names: changing them changes the store format.

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::sort::{Groups, group};
use super::terms::{Arena, UNNAMED};
use super::{Id, Triple};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// How many nested guesses the search may make before the stack is in danger.
const MAX_GUESSES: usize = 256;

/// A blank node's name. Names sort as their labels do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Name {
    structure: u64,
    copy: u32,
    position: u32,
}

impl Name {
    /// Writes `_:b`, the hash, `c` and the copy, `n` and the position. Each of the two numbers
    /// starts with its count of digits, so that labels sort as names do.
    pub(super) fn write(&self, label: &mut String) {
        let hex = |label: &mut String, value: u64, digits: u32| {
            label.extend(
                (0..digits)
                    .rev()
                    .filter_map(|digit| char::from_digit((value >> (4 * digit)) as u32 & 15, 16)),
            );
        };
        label.clear();
        label.push_str("_:b");
        hex(label, self.structure, 16);
        for (mark, number) in [('c', self.copy), ('n', self.position)] {
            let digits = (32 - number.leading_zeros()).div_ceil(4);
            label.push(mark);
            label.extend(char::from_digit(digits, 10));
            hex(label, number.into(), digits);
        }
    }
}

/// A hash of two hashes, in order.
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    xxh3_64(&(u128::from(a) << 64 | u128::from(b)).to_le_bytes())
}

fn blank(id: Id) -> Option<usize> {
    (id.0 & UNNAMED != 0).then_some((id.0 ^ UNNAMED) as usize)
}

/// The name of each of the `count` blank nodes in `triples`.
pub(super) fn name_blank_nodes(
    arena: &Arena,
    triples: &[Triple],
    count: usize,
    limits: &Limits,
) -> Result<Vec<Name>> {
    let hashes: Vec<u64> =
        (0..arena.len()).map(|index| xxh3_64(arena.get(index).as_bytes())).collect();
    let roots = connect(triples, count);
    let touching = triples
        .iter()
        .filter_map(|&triple| Some((roots[blank(triple[0]).or(blank(triple[2]))?], triple)));
    let mut structures = group(touching, count);
    let members = group(roots.iter().copied().zip(0..count), count);
    let mut positions = vec![0; count];
    let mut budget = limits.canonical_steps;
    let mut names = vec![Name::default(); count];
    let mut hashed = Vec::new();
    let mut structure = Structure::default();
    for root in (0..count).filter(|&node| roots[node] == node) {
        let (nodes, triples) = (members.get(root), structures.get_mut(root));
        nodes.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
        triples.sort_unstable();
        structure.fill(nodes.len(), triples, &positions, &hashes);
        let (hash, order) = structure.canonical(&mut budget).ok_or_else(|| {
            Error::limit(format!(
                "{} blank nodes are too alike to tell apart within the limit on \
                 canonicalisation work (--max-canonical-steps {})",
                nodes.len(),
                limits.canonical_steps
            ))
        })?;
        for (position, node) in order.into_iter().enumerate() {
            names[nodes[node]] = Name { structure: hash, copy: 0, position: position as u32 };
        }
        hashed.push((hash, root));
    }
    hashed.sort_unstable();
    for (copy, &(_, root)) in
        hashed.chunk_by(|a, b| a.0 == b.0).flat_map(|same| same.iter().enumerate().skip(1))
    {
        members.get(root).iter().for_each(|&node| names[node].copy = copy as u32);
    }
    Ok(names)
}

/// For each blank node, the one that stands for its structure.
fn connect(triples: &[Triple], count: usize) -> Vec<usize> {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let mut parents: Vec<usize> = (0..count).collect();
    for (a, b) in triples.iter().filter_map(|triple| blank(triple[0]).zip(blank(triple[2]))) {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        parents[a.max(b)] = a.min(b);
    }
    (0..count).map(|node| root(&mut parents, node)).collect()
}

/// One structure, with its nodes numbered from 0.
#[derive(Default)]
struct Structure {
    /// For each node, a hash of its triples with named terms.
    colours: Vec<u64>,
    /// The triples between its nodes: subject, hash of the predicate, object.
    edges: Vec<(usize, u64, usize)>,
}

/// A structure's hash, and its nodes in canonical order.
type Numbering = (u64, Vec<usize>);

impl Structure {
    fn fill(&mut self, nodes: usize, sorted: &[Triple], positions: &[usize], hashes: &[u64]) {
        self.colours.clear();
        self.colours.resize(nodes, 0);
        self.edges.clear();
        for &[subject, predicate, object] in sorted.chunk_by(|a, b| a == b).map(|same| &same[0]) {
            let predicate = hashes[predicate.index()];
            let (node, colour) = match (blank(subject), blank(object)) {
                (Some(from), Some(to)) => {
                    self.edges.push((positions[from], predicate, positions[to]));
                    continue;
                }
                (Some(node), None) => (node, mix(predicate, hashes[object.index()])),
                (None, Some(node)) => (node, mix(!predicate, hashes[subject.index()])),
                (None, None) => continue,
            };
            self.colours[positions[node]] = self.colours[positions[node]].wrapping_add(colour);
        }
    }

    fn canonical(&self, budget: &mut u64) -> Option<Numbering> {
        if self.edges.is_empty() {
            return Some((self.colours[0], vec![0]));
        }
        if self.edges.len() >= self.colours.len() {
            return self.search(self.colours.clone(), 0, budget);
        }
        // With no cycle, nodes that refinement cannot tell apart are interchangeable, and any guess
        // is right.
        self.rooted_tree().or_else(|| self.first_guess(self.colours.clone(), 0, budget))
    }

    /// The numbering of a tree with one root, or None for any other shape. OWL's restrictions and
    /// lists are such trees, and this takes linear time however long or deep they are.
    fn rooted_tree(&self) -> Option<Numbering> {
        let count = self.colours.len();
        let mut has_parent = vec![false; count];
        if self.edges.iter().any(|&(_, _, child)| std::mem::replace(&mut has_parent[child], true)) {
            return None;
        }
        let root = has_parent.iter().position(|&has| !has)?;
        let mut children = group(
            self.edges.iter().map(|&(parent, predicate, child)| (parent, (predicate, child))),
            count,
        );
        let downwards = |children: &Groups<(u64, usize)>| {
            let mut order = vec![root];
            for next in 0..count {
                order.extend(children.get(order[next]).iter().map(|&(_, child)| child));
            }
            order
        };
        let mut hashes = self.colours.clone();
        for node in downwards(&children).into_iter().rev() {
            let below = children.get_mut(node);
            below.sort_unstable_by_key(|&(predicate, child)| (predicate, hashes[child]));
            hashes[node] = below
                .iter()
                .fold(hashes[node], |hash, &(p, child)| mix(mix(hash, p), hashes[child]));
        }
        Some((hashes[root], downwards(&children)))
    }

    /// Colours each node by its neighbours' colours until that tells no more of them apart.
    /// Gives the nodes of the first colour that several still share.
    fn refine(&self, colours: &mut Vec<u64>, budget: &mut u64) -> Option<Vec<usize>> {
        let mut classes = 0;
        loop {
            *budget = budget.checked_sub(8 * (colours.len() + self.edges.len()) as u64)?;
            let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour, 0)).collect();
            for &(from, predicate, to) in &self.edges {
                next[from] = next[from].wrapping_add(mix(predicate, colours[to]));
                next[to] = next[to].wrapping_add(mix(!predicate, colours[from]));
            }
            *colours = next;
            let order = by_colour(colours);
            let mut cells = order.chunk_by(|&a, &b| colours[a] == colours[b]);
            let found = cells.clone().count();
            if found <= classes || found == colours.len() {
                return Some(cells.find(|cell| cell.len() > 1).unwrap_or_default().to_vec());
            }
            classes = found;
        }
    }

    /// The numbering reached by always singling out the first of the nodes that look alike.
    fn first_guess(
        &self,
        mut colours: Vec<u64>,
        mut depth: usize,
        budget: &mut u64,
    ) -> Option<Numbering> {
        while let Some(&node) = self.refine(&mut colours, budget)?.first() {
            depth += 1;
            colours[node] = mix(colours[node], depth as u64);
        }
        Some(self.numbering(&colours))
    }

    /// The least numbering over all guesses. A guess that mirrors an earlier one is skipped.
    fn search(&self, mut colours: Vec<u64>, depth: usize, budget: &mut u64) -> Option<Numbering> {
        let alike = self.refine(&mut colours, budget).filter(|_| depth < MAX_GUESSES)?;
        let mut seen = HashSet::default();
        let mut found = Vec::new();
        for node in alike {
            let mut guess = colours.clone();
            guess[node] = mix(guess[node], depth as u64 + 1);
            if seen.insert(self.first_guess(guess.clone(), depth + 1, budget)?.0) {
                found.push(self.search(guess, depth + 1, budget)?);
            }
        }
        Some(found.into_iter().min().unwrap_or_else(|| self.numbering(&colours)))
    }

    fn numbering(&self, colours: &[u64]) -> Numbering {
        let edges = self
            .edges
            .iter()
            .map(|&(from, predicate, to)| mix(mix(colours[from], predicate), colours[to]));
        (edges.fold(0, u64::wrapping_add), by_colour(colours))
    }
}

fn by_colour(colours: &[u64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..colours.len()).collect();
    order.sort_unstable_by_key(|&node| colours[node]);
    order
}
