//! One version in memory: interned terms, sorted triples and content-addressed blank nodes.
//!
//! Terms are numbered in the order of their text and blank nodes are named after their content, so
//! two files that say the same give the same `Graph`, bit for bit. Whatever is computed from a
//! graph is therefore the same for both files.

mod builder;
mod canonical;
pub(crate) mod iri;
mod literal;
mod modules;
mod number;
mod side;
mod snapshot;
mod sort;
mod tally;
mod terms;
mod vocabulary;
mod warnings;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use xxhash_rust::xxh3::Xxh3;

pub(crate) use builder::Builder;
pub(crate) use canonical::mix;
pub(crate) use literal::{Literal, escaped_char, write_literal};
pub(crate) use modules::Modules;
pub(crate) use side::{Side, Sides};
pub(crate) use sort::{Groups, group};
pub(crate) use tally::Tally;
pub(crate) use terms::{Id, Terms, split_line};
pub(crate) use vocabulary::{Vocab, ns};
pub(crate) use warnings::{Warning, located};

/// Subject, predicate and object.
pub(crate) type Triple = [Id; 3];

/// Namespaces by prefix.
pub(crate) type Prefixes = BTreeMap<String, String>;

/// The content of one version of an ontology.
///
/// ```
/// # use ontotrace::{Document, Limits, Source};
/// let read = |text: &str| Document::read(Source::new("zoo.ttl", text), &Limits::default());
/// let one = read("<urn:zoo:Cat> <urn:zoo:eats> [] .")?.graph;
/// let other = read("<urn:zoo:Cat> <urn:zoo:eats> _:mouse .")?.graph;
/// assert_eq!((one.len(), one.content_hash()), (1, other.content_hash()));
/// # Ok::<(), ontotrace::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    terms: Arc<Terms>,
    triples: Arc<Vec<Triple>>,
    /// Where the triples of each subject start, and one entry more for the end.
    starts: Arc<Vec<u32>>,
    /// The prefixes the file declared. They are for display, and no part of the content.
    pub(crate) prefixes: Prefixes,
    pub(crate) modules: Option<Arc<Modules>>,
    hash: OnceLock<u128>,
}

impl Graph {
    /// `triples` must be sorted and distinct.
    fn new(terms: Arc<Terms>, triples: Vec<Triple>, prefixes: Prefixes) -> Self {
        let mut starts = vec![0; terms.len() + 1];
        for [subject, ..] in &triples {
            starts[subject.index() + 1] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let (triples, starts) = (Arc::new(triples), Arc::new(starts));
        Self { terms, triples, starts, prefixes, modules: None, hash: OnceLock::new() }
    }

    pub(crate) fn empty() -> Self {
        Builder::default().sorted()
    }

    /// The number of triples.
    pub fn len(&self) -> usize {
        self.triples.len()
    }

    /// Whether there are no triples.
    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    /// A hash that two graphs share when they are the same up to the names of blank nodes.
    pub fn content_hash(&self) -> String {
        format!("{:032x}", self.hash())
    }

    pub(crate) fn hash(&self) -> u128 {
        self.hash_by(&OnceCell::new())
    }

    /// The hashes of two graphs that share their table of terms.
    pub(crate) fn hashes_of_aligned(old: &Self, new: &Self) -> (u128, u128) {
        let of_terms = OnceCell::new();
        (old.hash_by(&of_terms), new.hash_by(&of_terms))
    }

    fn hash_by(&self, of_terms: &OnceCell<Vec<u64>>) -> u128 {
        *self.hash.get_or_init(|| {
            let hashes = of_terms.get_or_init(|| self.terms.hashes());
            let mut hasher = Xxh3::new();
            let mut bytes = Vec::new();
            for chunk in self.triples.chunks(1024) {
                bytes.clear();
                bytes.extend(
                    chunk.as_flattened().iter().flat_map(|id| hashes[id.index()].to_le_bytes()),
                );
                hasher.update(&bytes);
            }
            hasher.digest128()
        })
    }

    /// Every triple as a line of N-Triples, sorted, with canonical names for blank nodes.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.triples.iter().map(|triple| self.terms.line(triple))
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn shared_terms(&self) -> Arc<Terms> {
        Arc::clone(&self.terms)
    }

    pub(crate) fn triples(&self) -> &[Triple] {
        &self.triples
    }

    /// The triples whose subject is `subject`.
    pub(crate) fn about(&self, subject: Id) -> &[Triple] {
        match self.starts.get(subject.index()..subject.index() + 2) {
            Some(&[start, end]) => &self.triples[start as usize..end as usize],
            _ => &[],
        }
    }

    pub(crate) fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> + Clone {
        let triples = self.about(subject);
        let start = triples.partition_point(|triple| triple[1] < predicate);
        triples[start..]
            .iter()
            .take_while(move |triple| triple[1] == predicate)
            .map(|triple| triple[2])
    }

    /// The objects of `subject` under a well-known predicate.
    pub(crate) fn values(&self, subject: Id, predicate: Vocab) -> impl Iterator<Item = Id> + Clone {
        self.objects(subject, self.terms.id(predicate))
    }

    pub(crate) fn contains(&self, triple: &Triple) -> bool {
        self.about(triple[0]).binary_search(triple).is_ok()
    }

    /// Whether `subject` has a well-known predicate with a well-known object.
    pub(crate) fn says(&self, subject: Id, predicate: Vocab, object: Vocab) -> bool {
        self.contains(&[subject, self.terms.id(predicate), self.terms.id(object)])
    }

    /// The IRIs that something is said about, in order.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = Id> {
        self.terms.iris().filter(|&id| !self.about(id).is_empty())
    }

    /// Both graphs over one table of terms, so that their ids can be compared.
    pub(crate) fn align(old: &Self, new: &Self) -> (Self, Self) {
        let (terms, [old_ids, new_ids]) = Terms::merge(&old.terms, &new.terms);
        let terms = Arc::new(terms);
        // Merging keeps the order of terms, and so of triples.
        let renumber = |graph: &Self, ids: &[Id]| {
            let triples =
                graph.triples.iter().map(|triple| triple.map(|id| ids[id.index()])).collect();
            Self {
                hash: graph.hash.clone(),
                modules: graph.modules.clone(),
                ..Self::new(Arc::clone(&terms), triples, graph.prefixes.clone())
            }
        };
        rayon::join(|| renumber(old, &old_ids), || renumber(new, &new_ids))
    }

    /// The triples that an aligned `other` lacks, in order.
    pub(crate) fn without(&self, other: &Self) -> Vec<Triple> {
        sort::without(&self.triples, other.triples.iter().copied()).collect()
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Graph({} triples, {})", self.len(), self.content_hash())
    }
}
