//! A graph that remembers how often its file stated each triple, so that a part of the file can be
//! taken out again. A triple goes only with the last part that states it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Graph, Id, Prefixes, Terms, Triple, split_line};

pub(crate) struct Tally {
    pub(crate) graph: Graph,
    /// The line of each triple that is stated more than once, and how often it is. A triple with a
    /// blank node belongs to one structure, and so always counts once.
    repeats: BTreeMap<String, usize>,
}

impl Tally {
    /// `triples` must be sorted, and has each as often as it is stated. `restated` gives those that
    /// are stated so many times more.
    pub(super) fn new(
        terms: Terms,
        mut triples: Vec<Triple>,
        restated: impl Iterator<Item = (Triple, usize)>,
        prefixes: Prefixes,
    ) -> Self {
        let runs = triples.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
        let mut repeats = BTreeMap::new();
        for (triple, more) in runs.map(|run| (run[0], run.len() - 1)).chain(restated) {
            if !triple.iter().any(|&id| terms.is_blank(id)) {
                *repeats.entry(terms.line(&triple)).or_insert(1) += more;
            }
        }
        triples.dedup();
        Self { graph: Graph::new(Arc::new(terms), triples, prefixes), repeats }
    }

    /// How often the file states the triple that [`Graph::lines`] writes as `line`.
    pub(crate) fn times(&self, line: &str) -> usize {
        let is_stated = || {
            let [subject, predicate, object] =
                split_line(line)?.map(|term| self.graph.terms().find(term));
            Some(self.graph.contains(&[subject?, predicate?, object?]))
        };
        let repeats = self.repeats.get(line).copied();
        repeats.unwrap_or_else(|| usize::from(is_stated() == Some(true)))
    }

    /// The tally of the file once `new` stands in the place of its part `old`.
    ///
    /// Copies of one blank-node structure are numbered across the whole file. So this is None if
    /// the rest of the file has a copy of a structure that is in either part.
    pub(crate) fn replacing(&self, old: &Self, new: &Self) -> Option<Self> {
        let is_all_in_old = |part: &Terms, blank: Id| {
            let shared = part.content_of(blank);
            self.graph.terms().count_starting(shared) == old.graph.terms().count_starting(shared)
        };
        for part in [old.graph.terms(), new.graph.terms()] {
            part.blanks().all(|blank| is_all_in_old(part, blank)).then_some(())?;
        }

        let (before, after) = Graph::align(&old.graph, &new.graph);
        let differing = [before.without(&after), after.without(&before)].concat();
        let differing = differing.iter().map(|triple| after.terms().line(triple));
        let repeated = old.repeats.keys().chain(new.repeats.keys()).cloned();
        let lines: BTreeSet<String> = differing.chain(repeated).collect();

        let (mut repeats, mut edits) = (self.repeats.clone(), Vec::new());
        for line in &lines {
            let times = self.times(line).checked_sub(old.times(line))? + new.times(line);
            match times {
                0 | 1 => repeats.remove(line),
                _ => repeats.insert(line.clone(), times),
            };
            edits.push((line.as_str(), times > 0));
        }
        let graph = self.graph.edited(edits.into_iter(), new.graph.prefixes.clone())?;
        Some(Self { graph, repeats })
    }
}
