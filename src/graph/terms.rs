//! The table of a graph's terms, each held as its N-Triples text.

use std::cmp::Ordering;
use std::sync::OnceLock;

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::{Literal, Triple, Vocab};

/// A term's index in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) u32);

/// While a graph is being built, this bit is set in the id of a blank node that has no name yet.
pub(super) const UNNAMED: u32 = 1 << 31;

/// The label of a blank node is `_:b` and 16 digits of a hash, which make up this length, and then
/// `c` and the copy, `n` and the position.
const HASHED_LABEL: usize = "_:b".len() + 16;

impl Id {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Strings laid end to end.
#[derive(Default)]
pub(super) struct Arena {
    text: String,
    ends: Vec<usize>,
}

impl Arena {
    pub(super) fn with_capacity(strings: usize, bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), ends: Vec::with_capacity(strings) }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(super) fn push(&mut self, text: &str) -> Id {
        self.text.push_str(text);
        self.ends.push(self.text.len());
        Id(self.ends.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    /// The first index whose string is not less than `text`, if the strings are sorted.
    fn lower_bound(&self, text: &str) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.get(middle) < text { low = middle + 1 } else { high = middle }
        }
        low
    }
}

/// Sorted terms: the literals, then the IRIs, then the blank nodes.
///
/// A [`Vocab`] that the graph does not use still has an id, past the end of the table, so callers
/// need no special case.
pub(crate) struct Terms {
    arena: Arena,
    first_iri: u32,
    first_blank: u32,
    vocab_ids: Vec<Id>,
    vocab_by_id: Vec<Option<Vocab>>,
    by_iri: OnceLock<HashTable<Id>>,
    is_plain: OnceLock<Vec<bool>>,
}

impl Terms {
    pub(super) fn from_sorted(arena: Arena) -> Self {
        let (first_iri, first_blank) =
            (arena.lower_bound("<") as u32, arena.lower_bound("_") as u32);
        let mut vocab_by_id = vec![None; arena.len() + Vocab::ALL.len()];
        let mut terms = Self {
            arena,
            first_iri,
            first_blank,
            vocab_ids: Vec::new(),
            vocab_by_id: Vec::new(),
            by_iri: OnceLock::new(),
            is_plain: OnceLock::new(),
        };
        for &known in Vocab::ALL {
            let id = terms.find(known.text()).unwrap_or(Id((terms.len() + known as usize) as u32));
            vocab_by_id[id.index()] = Some(known);
            terms.vocab_ids.push(id);
        }
        Self { vocab_by_id, ..terms }
    }

    /// The union of two tables, and where each of their terms went.
    pub(super) fn merge(left: &Self, right: &Self) -> (Self, [Vec<Id>; 2]) {
        let mut arena = Arena::with_capacity(
            left.len() + right.len(),
            left.arena.bytes() + right.arena.bytes(),
        );
        let (mut lefts, mut rights) =
            (Vec::with_capacity(left.len()), Vec::with_capacity(right.len()));
        loop {
            let a = (lefts.len() < left.len()).then(|| left.arena.get(lefts.len()));
            let b = (rights.len() < right.len()).then(|| right.arena.get(rights.len()));
            let (text, order) = match (a, b) {
                (Some(a), Some(b)) => match a.cmp(b) {
                    Ordering::Greater => (b, Ordering::Greater),
                    order => (a, order),
                },
                (Some(a), None) => (a, Ordering::Less),
                (None, Some(b)) => (b, Ordering::Greater),
                (None, None) => return (Self::from_sorted(arena), [lefts, rights]),
            };
            let id = arena.push(text);
            if order.is_le() {
                lefts.push(id);
            }
            if order.is_ge() {
                rights.push(id);
            }
        }
    }

    /// The table without the terms that no triple uses. The triples are given their ids in it.
    pub(super) fn used_by(self, triples: &mut [Triple]) -> Self {
        let mut is_used = vec![false; self.len()];
        triples.as_flattened().iter().for_each(|id| is_used[id.index()] = true);
        if !is_used.contains(&false) {
            return self;
        }
        let mut arena = Arena::with_capacity(self.len(), self.arena.bytes());
        let mut ids = vec![Id(0); self.len()];
        for index in (0..self.len()).filter(|&index| is_used[index]) {
            ids[index] = arena.push(self.arena.get(index));
        }
        triples.as_flattened_mut().iter_mut().for_each(|id| *id = ids[id.index()]);
        Self::from_sorted(arena)
    }

    pub(crate) fn len(&self) -> usize {
        self.arena.len()
    }

    /// One more than the highest id, counting the unused [`Vocab`]s. Tables indexed by id have this
    /// length.
    pub(crate) fn id_count(&self) -> usize {
        self.vocab_by_id.len()
    }

    pub(super) fn hashes(&self) -> Vec<u64> {
        (0..self.len()).map(|index| xxh3_64(self.arena.get(index).as_bytes())).collect()
    }

    /// The term as N-Triples writes it.
    pub(crate) fn text(&self, id: Id) -> &str {
        if id.index() < self.len() {
            self.arena.get(id.index())
        } else {
            self.vocab(id).map_or("", Vocab::text)
        }
    }

    /// The id of the term that N-Triples writes as `text`.
    pub(crate) fn find(&self, text: &str) -> Option<Id> {
        let index = self.arena.lower_bound(text);
        (index < self.len() && self.arena.get(index) == text).then_some(Id(index as u32))
    }

    /// The same, but a [`Vocab`] is found even if the graph does not use it.
    pub(crate) fn find_or_vocab(&self, text: &str) -> Option<Id> {
        self.find(text).or_else(|| {
            Vocab::ALL.iter().find(|known| known.text() == text).map(|&known| self.id(known))
        })
    }

    pub(crate) fn find_iri(&self, iri: &str) -> Option<Id> {
        let table = self.by_iri.get_or_init(|| {
            let hash = |id: &Id| xxh3_64(self.iri(*id).as_bytes());
            let mut table = HashTable::with_capacity((self.first_blank - self.first_iri) as usize);
            self.iris().for_each(|id| _ = table.insert_unique(hash(&id), id, hash));
            table
        });
        table.find(xxh3_64(iri.as_bytes()), |&id| self.iri(id) == iri).copied()
    }

    pub(crate) fn id(&self, known: Vocab) -> Id {
        self.vocab_ids[known as usize]
    }

    pub(crate) fn vocab(&self, id: Id) -> Option<Vocab> {
        self.vocab_by_id[id.index()]
    }

    pub(crate) fn is_literal(&self, id: Id) -> bool {
        id.0 < self.first_iri
    }

    pub(crate) fn is_blank(&self, id: Id) -> bool {
        id.0 >= self.first_blank && id.index() < self.len()
    }

    pub(crate) fn is_iri(&self, id: Id) -> bool {
        !self.is_literal(id) && !self.is_blank(id)
    }

    /// Every id, counting the unused [`Vocab`]s.
    pub(crate) fn all(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.id_count() as u32).map(Id)
    }

    pub(crate) fn iris(&self) -> impl Iterator<Item = Id> + use<> {
        (self.first_iri..self.first_blank).map(Id)
    }

    pub(crate) fn blanks(&self) -> impl Iterator<Item = Id> + use<> {
        (self.first_blank..self.len() as u32).map(Id)
    }

    /// The number of terms whose text begins so.
    pub(super) fn count_starting(&self, start: &str) -> usize {
        let after = format!("{start}{}", char::MAX);
        self.arena.lower_bound(&after) - self.arena.lower_bound(start)
    }

    /// The IRI without its brackets, or the text of any other term.
    pub(crate) fn iri(&self, id: Id) -> &str {
        let text = self.text(id);
        text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text)
    }

    pub(crate) fn literal(&self, id: Id) -> Option<Literal<'_>> {
        self.is_literal(id).then(|| Literal::parse(self.text(id))).flatten()
    }

    /// Whether the term is a literal with a datatype or a carriage return, and so may have other
    /// spellings. This reads no text, which for most terms would not be in the processor's cache.
    pub(crate) fn may_be_respelt(&self, id: Id) -> bool {
        let is_plain = |index: u32| {
            let text = self.arena.get(index as usize);
            let has_return =
                || memchr::memchr(b'\\', text.as_bytes()).is_some() && text.contains("\\r");
            !text.ends_with('>') && !has_return()
        };
        let all = || (0..self.first_iri).map(is_plain).collect();
        self.is_literal(id) && !self.is_plain.get_or_init(all)[id.index()]
    }

    /// The datatype of a literal, if that is a term of the table too.
    pub(crate) fn datatype(&self, literal: Id) -> Option<Id> {
        let text = Some(self.text(literal)).filter(|text| text.ends_with('>'))?;
        self.find(&text[text.rfind('<')?..])
    }

    /// What the blank nodes of one connected structure have in common.
    pub(crate) fn structure(&self, blank: Id) -> &str {
        let text = self.text(blank);
        text.split_once('n').map_or(text, |(structure, _)| structure)
    }

    /// What the blank nodes of all copies of one structure have in common.
    pub(super) fn content_of(&self, blank: Id) -> &str {
        let text = self.text(blank);
        text.get(..HASHED_LABEL).unwrap_or(text)
    }

    /// The node that corresponds to this one in the first copy of its structure, if this one is in
    /// a later copy.
    pub(crate) fn first_copy(&self, blank: Id) -> Option<Id> {
        let (structure, position) = self.text(blank).split_once('n')?;
        let (hash, _) =
            structure.split_at_checked(HASHED_LABEL).filter(|(_, copy)| *copy != "c0")?;
        self.find(&format!("{hash}c0n{position}"))
    }

    pub(crate) fn line(&self, triple: &Triple) -> String {
        let [subject, predicate, object] = triple.map(|id| self.text(id));
        [subject, " ", predicate, " ", object, " ."].concat()
    }
}

/// The three terms of a line that [`Terms::line`] gave.
pub(crate) fn split_line(line: &str) -> Option<[&str; 3]> {
    let (subject, rest) = line.strip_suffix(" .")?.split_once(' ')?;
    let (predicate, object) = rest.split_once(' ')?;
    Some([subject, predicate, object])
}
