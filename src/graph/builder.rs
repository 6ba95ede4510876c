//! Collects the triples that a reader finds, and puts them in canonical form.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::sort::{MANY_TERMS, sort_strings, sort_triples};
use super::terms::{Arena, UNNAMED};
use super::{
    Graph, Id, Prefixes, Tally, Terms, Triple, Vocab, Warning, canonical, iri, ns, write_literal,
};
use crate::error::{Problem, Result};
use crate::limits::Limits;

/// How many bytes of a file give one term, and one triple. Most files need more.
const BYTES_PER_TERM: usize = 64;
const BYTES_PER_TRIPLE: usize = 16;

/// A graph in the making. Finishing it numbers the terms again, so its ids are of no use
/// afterwards.
#[derive(Default)]
pub(crate) struct Builder {
    arena: Arena,
    /// Each term's id, with half of its hash so that growing the table does not read the text
    /// again.
    table: HashTable<(Id, u32)>,
    hasher: RandomState,
    scratch: String,
    /// The id of each [`Vocab`] that has been used.
    vocab_ids: Vec<Option<Id>>,
    labelled: HashMap<Box<str>, Id>,
    mended: HashMap<Box<str>, Id>,
    blanks: u32,
    triples: Vec<Triple>,
    /// Triples that count as stated so many times more than they are in `triples`.
    restated: Vec<(Triple, usize)>,
    prefixes: Prefixes,
    warnings: Vec<Warning>,
}

impl Builder {
    /// A builder with room for what a file of this size is likely to hold. Growing would copy it
    /// all, while room that is never used costs nothing.
    pub(crate) fn for_file(bytes: usize) -> Self {
        Self {
            arena: Arena::with_capacity(bytes / BYTES_PER_TERM, bytes),
            triples: Vec::with_capacity(bytes / BYTES_PER_TRIPLE),
            ..Self::default()
        }
    }

    /// The id of a term that is already in canonical N-Triples.
    pub(super) fn verbatim(&mut self, text: &str) -> Id {
        self.find(text).unwrap_or_else(|hash| self.insert(text, hash))
    }

    fn find(&self, text: &str) -> Result<Id, u32> {
        let hash = self.hasher.hash_one(text) as u32;
        let found = self
            .table
            .find(spread(hash), |&(id, half)| half == hash && self.arena.get(id.index()) == text);
        found.map(|&(id, _)| id).ok_or(hash)
    }

    fn insert(&mut self, text: &str, hash: u32) -> Id {
        let id = self.arena.push(text);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, half)| spread(half));
        id
    }

    /// The id of an IRI. One that is not valid is mended, with a warning.
    pub(crate) fn iri(&mut self, iri: &str) -> Id {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        text.extend(["<", iri, ">"]);
        let id = self.find(&text).unwrap_or_else(|hash| match iri::mend(iri) {
            mended if mended == iri => self.insert(&text, hash),
            mended => self.mended_iri(iri, &mended),
        });
        self.scratch = text;
        id
    }

    fn mended_iri(&mut self, written: &str, mended: &str) -> Id {
        let id = self.verbatim(&format!("<{mended}>"));
        if self.mended.insert(written.into(), id).is_none()
            && mended.strip_prefix(ns::RELATIVE) != Some(written)
        {
            self.warn_about(
                written,
                format!("<{written}> is not a valid IRI, and was read as <{mended}>"),
            );
        }
        id
    }

    pub(crate) fn vocab(&mut self, known: Vocab) -> Id {
        self.vocab_ids.resize(Vocab::ALL.len(), None);
        let id = self.vocab_ids[known as usize].unwrap_or_else(|| self.verbatim(known.text()));
        self.vocab_ids[known as usize] = Some(id);
        id
    }

    /// The id of a literal. With neither a language nor a datatype it is a string.
    pub(crate) fn literal(
        &mut self,
        value: &str,
        language: Option<&str>,
        datatype: Option<&str>,
    ) -> Id {
        let language = language.filter(|tag| !tag.is_empty()).map(|tag| self.language_tag(tag));
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        let datatype =
            datatype.map(|datatype| self.iri(datatype)).map(|id| self.arena.get(id.index()));
        write_literal(
            &mut text,
            value,
            language.as_deref(),
            datatype.map(|iri| &iri[1..iri.len() - 1]),
        );
        let id = self.verbatim(&text);
        self.scratch = text;
        id
    }

    pub(crate) fn boolean(&mut self, value: bool) -> Id {
        self.verbatim(&format!("\"{value}\"^^<{}boolean>", ns::XSD))
    }

    /// The number of a cardinality.
    pub(crate) fn count(&mut self, digits: &str) -> Id {
        self.literal(digits, None, Some(&format!("{}nonNegativeInteger", ns::XSD)))
    }

    /// The tag in a form that every syntax can write.
    fn language_tag(&mut self, tag: &str) -> String {
        let parts =
            tag.split(|next: char| !next.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
        let mended = parts.collect::<Vec<_>>().join("-");
        let usable = mended
            .split('-')
            .next()
            .is_some_and(|first| first.bytes().all(|b| b.is_ascii_alphabetic()));
        let mended = if usable && !mended.is_empty() { mended } else { format!("x-{mended}") };
        let mended = if mended == "x-" { "und".to_owned() } else { mended };
        if mended != tag && self.mended.insert(format!("@{tag}").into(), Id(0)).is_none() {
            self.warn_about(
                tag,
                format!("\"{tag}\" is not a valid language tag, and was read as \"{mended}\""),
            );
        }
        mended
    }

    /// A new blank node.
    pub(crate) fn blank(&mut self) -> Id {
        self.blanks += 1;
        Id(UNNAMED | (self.blanks - 1))
    }

    /// The blank node that the file calls `label`.
    pub(crate) fn labelled_blank(&mut self, label: &str) -> Id {
        if let Some(&id) = self.labelled.get(label) {
            return id;
        }
        let id = self.blank();
        self.labelled.insert(label.into(), id);
        id
    }

    pub(crate) fn has_labelled_blanks(&self) -> bool {
        !self.labelled.is_empty()
    }

    pub(crate) fn add(&mut self, subject: Id, predicate: Id, object: Id) {
        self.triples.push([subject, predicate, object]);
    }

    pub(crate) fn state(&mut self, subject: Id, predicate: Vocab, object: Id) {
        let predicate = self.vocab(predicate);
        self.add(subject, predicate, object);
    }

    pub(crate) fn declare(&mut self, subject: Id, class: Vocab) {
        let class = self.vocab(class);
        self.state(subject, Vocab::Type, class);
    }

    /// The same as declaring it so many times, but quicker.
    pub(crate) fn declare_times(&mut self, subject: Id, class: Vocab, times: usize) {
        let triple = [subject, self.vocab(Vocab::Type), self.vocab(class)];
        self.triples.push(triple);
        self.restated.extend((times > 1).then(|| (triple, times - 1)));
    }

    /// A new blank node of the given class.
    pub(crate) fn structure(&mut self, class: Vocab, parts: &[(Vocab, Id)]) -> Id {
        let node = self.blank();
        self.declare(node, class);
        parts.iter().for_each(|&(predicate, object)| self.state(node, predicate, object));
        node
    }

    /// The head of a new RDF list.
    pub(crate) fn list(&mut self, items: &[Id]) -> Id {
        let nil = self.vocab(Vocab::Nil);
        items.iter().rfold(nil, |rest, &item| {
            let cell = self.blank();
            self.state(cell, Vocab::First, item);
            self.state(cell, Vocab::Rest, rest);
            cell
        })
    }

    /// A new node of the given class that stands for a triple, so that it can be annotated.
    pub(crate) fn reify(&mut self, [subject, predicate, object]: Triple, class: Vocab) -> Id {
        let parts = [
            (Vocab::AnnotatedSource, subject),
            (Vocab::AnnotatedProperty, predicate),
            (Vocab::AnnotatedTarget, object),
        ];
        self.structure(class, &parts)
    }

    /// Adds a triple, and an `owl:Axiom` node for it if it has annotations.
    pub(crate) fn add_annotated(&mut self, triple: Triple, annotations: &[(Id, Id)]) {
        self.triples.push(triple);
        if !annotations.is_empty() {
            let axiom = self.reify(triple, Vocab::Axiom);
            annotations.iter().for_each(|&(property, value)| self.add(axiom, property, value));
        }
    }

    pub(crate) fn state_annotated(
        &mut self,
        subject: Id,
        predicate: Vocab,
        object: Id,
        annotations: &[(Id, Id)],
    ) {
        let predicate = self.vocab(predicate);
        self.add_annotated([subject, predicate, object], annotations);
    }

    /// A new restriction, such as `property some filler`.
    pub(crate) fn restriction(&mut self, property: Id, quantifier: Vocab, filler: Id) -> Id {
        self.structure(Vocab::Restriction, &[(Vocab::OnProperty, property), (quantifier, filler)])
    }

    /// A new intersection or union of classes. One operand stands for itself.
    pub(crate) fn joined(&mut self, operator: Vocab, operands: &[Id]) -> Id {
        if let [only] = operands {
            return *only;
        }
        let list = self.list(operands);
        self.structure(Vocab::Class, &[(operator, list)])
    }

    /// The IRI that an id stands for, if it is one.
    pub(crate) fn iri_of(&self, id: Id) -> Option<&str> {
        (id.0 & UNNAMED == 0)
            .then(|| self.arena.get(id.index()))?
            .strip_prefix('<')?
            .strip_suffix('>')
    }

    /// A named term or a literal, as N-Triples writes it.
    pub(crate) fn text(&self, id: Id) -> &str {
        if id.0 & UNNAMED == 0 { self.arena.get(id.index()) } else { "" }
    }

    pub(crate) fn is_literal(&self, id: Id) -> bool {
        id.0 & UNNAMED == 0 && self.arena.get(id.index()).starts_with('"')
    }

    /// Records a prefix that the file declares.
    pub(crate) fn prefix(&mut self, prefix: &str, namespace: &str) {
        self.prefixes.insert(prefix.to_owned(), namespace.to_owned());
    }

    /// Records something that was mended or left out.
    pub(crate) fn warn(&mut self, problem: Problem) {
        self.warnings.push(Warning { problem, about: None });
    }

    /// A warning at the line where `text` first stands.
    pub(crate) fn warn_about(&mut self, text: &str, cause: String) {
        self.warn_near(text, Problem::new(cause));
    }

    pub(crate) fn warn_near(&mut self, text: &str, problem: Problem) {
        self.warnings.push(Warning { problem, about: Some(text.to_owned()) });
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// Names the blank nodes and sorts everything.
    pub(crate) fn finish(mut self, limits: &Limits) -> Result<Tally> {
        self.table = HashTable::new();
        self.labelled = HashMap::default();
        let (names, order) = rayon::join(
            || {
                canonical::name_blank_nodes(
                    &self.arena,
                    &self.triples,
                    self.blanks as usize,
                    limits,
                )
            },
            || self.order(),
        );
        Ok(self.numbered(&names?, &order))
    }

    /// The graph, if it has no blank nodes that were made by [`Self::blank`].
    pub(super) fn sorted(self) -> Graph {
        let order = self.order();
        self.numbered(&[], &order).graph
    }

    /// The indexes of the named terms that are used, in the order of their text. The first number
    /// of each pair is working space for the sort.
    fn order(&self) -> Vec<(u64, u32)> {
        let mut used = vec![false; self.arena.len()];
        self.triples
            .as_flattened()
            .iter()
            .filter(|id| id.0 & UNNAMED == 0)
            .for_each(|id| used[id.index()] = true);
        let mut order: Vec<(u64, u32)> =
            (0..used.len() as u32).filter(|&i| used[i as usize]).map(|i| (0, i)).collect();
        sort_strings(&mut order, &self.arena, 0);
        order
    }

    fn numbered(self, names: &[canonical::Name], order: &[(u64, u32)]) -> Tally {
        let Self { arena, mut triples, restated, prefixes, .. } = self;
        let slot = |id: Id| {
            if id.0 & UNNAMED == 0 { id.index() } else { arena.len() + (id.0 ^ UNNAMED) as usize }
        };
        let mut used = vec![false; arena.len() + names.len()];
        triples.as_flattened().iter().for_each(|&id| used[slot(id)] = true);
        let mut blanks: Vec<_> =
            names.iter().copied().zip(arena.len()..).filter(|&(_, slot)| used[slot]).collect();
        blanks.sort_unstable();

        let mut ids = vec![Id(0); used.len()];
        let named = order.iter().map(|&(_, index)| index as usize);
        for (slot, id) in named.chain(blanks.iter().map(|&(_, slot)| slot)).zip(0..) {
            ids[slot] = Id(id);
        }
        let count = order.len() + blanks.len();
        let table = || {
            let mut sorted = Arena::with_capacity(count, arena.bytes() + 24 * blanks.len());
            order.iter().for_each(|&(_, index)| _ = sorted.push(arena.get(index as usize)));
            let mut label = String::new();
            for (name, _) in &blanks {
                name.write(&mut label);
                sorted.push(&label);
            }
            Terms::from_sorted(sorted)
        };
        let mut renumber = || {
            triples.iter_mut().for_each(|triple| *triple = triple.map(|id| ids[slot(id)]));
            sort_triples(&mut triples, count);
        };
        let (terms, ()) =
            if count > MANY_TERMS { rayon::join(table, renumber) } else { (table(), renumber()) };
        let restated =
            restated.iter().map(|&(triple, more)| (triple.map(|id| ids[slot(id)]), more));
        Tally::new(terms, triples, restated, prefixes)
    }
}

/// The hash table wants 64 bits, and reads both ends of them.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
