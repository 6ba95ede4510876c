//! Triples in three orders, so that those which fit any pattern lie side by side.

use std::sync::OnceLock;

use super::Model;
use crate::graph::{Id, Triple};

/// The triples in SPO order, and in POS and OSP order once those are needed. The latter two hold
/// each triple rotated by one or two turns.
pub(crate) struct Index {
    triples: Vec<Triple>,
    turned: [OnceLock<Vec<Triple>>; 2],
}

impl Index {
    /// The triples that fit a pattern, in which None stands for anything.
    pub(crate) fn find(
        &self,
        mut pattern: [Option<Id>; 3],
    ) -> impl Iterator<Item = Triple> + use<'_> {
        let turns = match pattern {
            [None, Some(_), _] => 1,
            [_, None, Some(_)] => 2,
            _ => 0,
        };
        let sorted = if turns == 0 {
            &self.triples
        } else {
            self.turned[turns - 1].get_or_init(|| self.sorted(turns))
        };
        pattern.rotate_left(turns);
        let prefix: Vec<Id> = pattern.into_iter().flatten().collect();
        let [start, end] = [std::cmp::Ordering::Equal, std::cmp::Ordering::Greater].map(|bound| {
            sorted.partition_point(|triple| triple[..prefix.len()].cmp(&prefix) < bound)
        });
        sorted[start..end].iter().map(move |&(mut triple)| {
            triple.rotate_right(turns);
            triple
        })
    }

    fn sorted(&self, turns: usize) -> Vec<Triple> {
        let mut turned = self.triples.clone();
        turned.iter_mut().for_each(|triple| triple.rotate_left(turns));
        turned.sort_unstable();
        turned
    }
}

impl Model {
    /// The stated triples, or those and all that is inferred from them. None if more than `most`
    /// are inferred.
    pub(crate) fn index(&self, infer: bool, most: usize) -> Option<&Index> {
        let index = self.indexes[usize::from(infer)].get_or_init(|| {
            let triples = if infer { self.closure(most)? } else { self.graph.triples().to_vec() };
            Some(Index { triples, turned: Default::default() })
        });
        index.as_ref()
    }
}
