//! The table of a graph's terms, each held as its N-Triples text.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Write;

use std::sync::OnceLock;

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::{Triple, Word, ns};

/// A term's place in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) u32);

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
/// A [`Word`] that the graph does not use still has an id, past the end of the table, so callers need no special case.
pub(crate) struct Terms {
    arena: Arena,
    first_iri: u32,
    first_blank: u32,
    ids: Vec<Id>,
    words: Vec<Option<Word>>,
    by_iri: OnceLock<HashTable<Id>>,
}

impl Terms {
    pub(super) fn from_sorted(arena: Arena) -> Self {
        let (first_iri, first_blank) = (arena.lower_bound("<") as u32, arena.lower_bound("_") as u32);
        let mut words = vec![None; arena.len() + Word::ALL.len()];
        let mut terms =
            Self { arena, first_iri, first_blank, ids: Vec::new(), words: Vec::new(), by_iri: OnceLock::new() };
        for &word in Word::ALL {
            let id = terms.find(word.text()).unwrap_or(Id((terms.len() + word as usize) as u32));
            words[id.index()] = Some(word);
            terms.ids.push(id);
        }
        Self { words, ..terms }
    }

    /// The union of two tables, and where each of their terms went.
    pub(super) fn merge(left: &Self, right: &Self) -> (Self, [Vec<Id>; 2]) {
        let mut arena = Arena::with_capacity(left.len() + right.len(), left.arena.bytes() + right.arena.bytes());
        let (mut lefts, mut rights) = (Vec::with_capacity(left.len()), Vec::with_capacity(right.len()));
        loop {
            let next = |terms: &'_ Self, done: usize| (done < terms.len()).then_some(done);
            let a = next(left, lefts.len()).map(|index| left.arena.get(index));
            let b = next(right, rights.len()).map(|index| right.arena.get(index));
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

    pub(crate) fn len(&self) -> usize {
        self.arena.len()
    }

    /// One more than the highest id, counting unused words. Tables indexed by id have this length.
    pub(crate) fn id_count(&self) -> usize {
        self.words.len()
    }

    pub(super) fn hashes(&self) -> Vec<u64> {
        (0..self.len()).map(|index| xxh3_64(self.arena.get(index).as_bytes())).collect()
    }

    /// The term as N-Triples writes it.
    pub(crate) fn text(&self, id: Id) -> &str {
        if id.index() < self.len() { self.arena.get(id.index()) } else { self.word(id).map_or("", Word::text) }
    }

    /// The id of the term that N-Triples writes as `text`.
    pub(crate) fn find(&self, text: &str) -> Option<Id> {
        let index = self.arena.lower_bound(text);
        (index < self.len() && self.arena.get(index) == text).then_some(Id(index as u32))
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

    pub(crate) fn id(&self, word: Word) -> Id {
        self.ids[word as usize]
    }

    pub(crate) fn word(&self, id: Id) -> Option<Word> {
        self.words[id.index()]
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

    /// Every id, counting unused words.
    pub(crate) fn all(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.id_count() as u32).map(Id)
    }

    pub(crate) fn iris(&self) -> impl Iterator<Item = Id> + use<> {
        (self.first_iri..self.first_blank).map(Id)
    }

    /// The IRI without its brackets, or the text of any other term.
    pub(crate) fn iri(&self, id: Id) -> &str {
        let text = self.text(id);
        text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text)
    }

    pub(crate) fn literal(&self, id: Id) -> Option<Literal<'_>> {
        self.is_literal(id).then(|| Literal::parse(self.text(id))).flatten()
    }

    /// What the blank nodes of one connected structure have in common.
    pub(crate) fn structure(&self, blank: Id) -> &str {
        let text = self.text(blank);
        text.split_once('n').map_or(text, |(structure, _)| structure)
    }

    pub(crate) fn line(&self, triple: &Triple) -> String {
        let [subject, predicate, object] = triple.map(|id| self.text(id));
        [subject, " ", predicate, " ", object, " ."].concat()
    }
}

/// The parts of a literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) language: Option<&'a str>,
    /// None for a string, with or without a language.
    pub(crate) datatype: Option<&'a str>,
}

impl<'a> Literal<'a> {
    /// Reads what [`write_literal`] wrote.
    pub(crate) fn parse(term: &'a str) -> Option<Self> {
        let (escaped, suffix) = term.strip_prefix('"')?.rsplit_once('"')?;
        let datatype = suffix.strip_prefix("^^<").and_then(|rest| rest.strip_suffix('>'));
        Some(Self { text: unescape(escaped), language: suffix.strip_prefix('@'), datatype })
    }
}

fn unescape(escaped: &str) -> Cow<'_, str> {
    if !escaped.contains('\\') {
        return Cow::Borrowed(escaped);
    }
    let mut text = String::with_capacity(escaped.len());
    let mut chars = escaped.chars();
    while let Some(next) = chars.next() {
        text.extend(match next {
            '\\' => match chars.next() {
                Some('n') => Some('\n'),
                Some('r') => Some('\r'),
                Some('t') => Some('\t'),
                Some('u') => {
                    u32::from_str_radix(&chars.by_ref().take(4).collect::<String>(), 16).ok().and_then(char::from_u32)
                }
                other => other,
            },
            _ => Some(next),
        });
    }
    Cow::Owned(text)
}

/// Appends a literal in N-Triples, in the one spelling that this crate gives it.
pub(crate) fn write_literal(out: &mut String, text: &str, language: Option<&str>, datatype: Option<&str>) {
    let special = |byte: u8| byte < 0x20 || byte == b'"' || byte == b'\\' || byte == 0x7f;
    out.push('"');
    // No early exit, so that the compiler checks many bytes at once.
    if text.bytes().fold(false, |found, byte| found | special(byte)) {
        for next in text.chars() {
            match next {
                '"' => out.push_str("\\\""),
                '\\' => out.push_str("\\\\"),
                '\n' => out.push_str("\\n"),
                '\r' => out.push_str("\\r"),
                '\t' => out.push_str("\\t"),
                _ if next.is_ascii_control() => _ = write!(out, "\\u{:04X}", u32::from(next)),
                _ => out.push(next),
            }
        }
    } else {
        out.push_str(text);
    }
    out.push('"');
    match (language, datatype) {
        (Some(language), _) => {
            out.push('@');
            out.extend(language.chars().map(|letter| letter.to_ascii_lowercase()));
        }
        (None, Some(datatype)) if datatype.strip_prefix(ns::XSD) != Some("string") => {
            out.extend(["^^<", datatype, ">"])
        }
        _ => {}
    }
}
