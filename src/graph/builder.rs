//! Collects the triples that a reader finds, and puts them in canonical form.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::sort::{sort_strings, sort_triples};
use super::terms::{Arena, UNNAMED};
use super::{Graph, Id, Prefixes, Terms, Triple, Vocab, canonical, iri, ns, write_literal};
use crate::error::{Problem, Result};
use crate::limits::Limits;

const MAX_WARNINGS: usize = 20;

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
    prefixes: Prefixes,
    /// A warning whose line is not known comes with a text to look for in the file.
    warnings: Vec<(Problem, Option<String>)>,
}

impl Builder {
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
    pub(crate) fn warn(&mut self, warning: Problem) {
        self.warnings.push((warning, None));
    }

    /// A warning at the line where `text` first stands.
    pub(crate) fn warn_about(&mut self, text: &str, cause: String) {
        self.warnings.push((Problem::new(cause), Some(text.to_owned())));
    }

    /// The first warnings about the file `source`, and a count of the rest.
    pub(crate) fn take_warnings(&mut self, source: &str) -> Vec<Problem> {
        let more = self.warnings.len().saturating_sub(MAX_WARNINGS);
        let located = self.warnings.drain(..).take(MAX_WARNINGS).map(|(warning, text)| match text
            .and_then(|text| source.find(&text))
        {
            Some(offset) => Problem::at_offset(source.as_bytes(), offset, warning.message),
            None => warning,
        });
        located
            .chain((more > 0).then(|| Problem::new(format!("and {more} more warnings"))))
            .collect()
    }

    /// Names the blank nodes and sorts everything.
    pub(crate) fn finish(mut self, limits: &Limits) -> Result<Graph> {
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
        self.numbered(&[], &order)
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

    fn numbered(self, names: &[canonical::Name], order: &[(u64, u32)]) -> Graph {
        let Self { arena, mut triples, prefixes, .. } = self;
        let slot = |id: Id| {
            if id.0 & UNNAMED == 0 { id.index() } else { arena.len() + (id.0 ^ UNNAMED) as usize }
        };
        let mut used = vec![false; arena.len() + names.len()];
        triples.as_flattened().iter().for_each(|&id| used[slot(id)] = true);
        let mut blanks: Vec<_> =
            names.iter().copied().zip(arena.len()..).filter(|&(_, slot)| used[slot]).collect();
        blanks.sort_unstable();

        let mut sorted =
            Arena::with_capacity(order.len() + blanks.len(), arena.bytes() + 24 * blanks.len());
        let mut ids = vec![Id(0); used.len()];
        for &(_, index) in order {
            ids[index as usize] = sorted.push(arena.get(index as usize));
        }
        let mut label = String::new();
        for (name, slot) in blanks {
            name.write(&mut label);
            ids[slot] = sorted.push(&label);
        }
        triples.iter_mut().for_each(|triple| *triple = triple.map(|id| ids[slot(id)]));
        sort_triples(&mut triples, sorted.len());
        Graph::new(Arc::new(Terms::from_sorted(sorted)), triples, prefixes)
    }
}

/// The hash table wants 64 bits, and reads both ends of them.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
