//! The terms that are named in the cells of a table, or in free text.

use std::ops::Range;

use foldhash::HashMap;

use super::scan::range_in;
use super::words::{self, words};
use crate::change::Place;
use crate::error::Result;
use crate::graph::{Prefixes, iri};
use crate::model::lexicon::{narrow, readings};
use crate::provenance::Resolved;
use crate::store::{History, Key};

/// One id is taken to be at most this many of the [`words::pieces`].
const MAX_PIECES: usize = 3;

/// A place where a term is named.
pub(super) struct Naming {
    pub(super) range: Range<usize>,
    /// The index of the term among those that were found.
    pub(super) term: usize,
    pub(super) standing: Standing,
}

/// What a name is taken for in its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It refers to the term, and is replaced with it.
    Reference,
    /// It is the term's id in a comment, a string, an address or the like, and is only listed.
    Text,
    /// It is the term's bare name, where that may be just a word.
    Doubtful,
}

/// How much a name may leave unsaid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    /// It may be a local name or a label.
    AnyName,
    Id,
}

/// Finds the terms that a text names, and looks each name up once.
pub(super) struct TermFinder<'a> {
    history: &'a History<'a>,
    text: &'a str,
    /// The file's own prefixes, and then those of the history.
    prefixes: Vec<&'a Prefixes>,
    looked_up: HashMap<(&'a str, Reading), Option<usize>>,
    /// The index of the version that the file was written against.
    from: Place,
    pub(super) terms: Vec<Resolved>,
    pub(super) namings: Vec<Naming>,
}

impl<'a> TermFinder<'a> {
    pub(super) fn new(
        history: &'a History<'a>,
        text: &'a str,
        own: &'a Prefixes,
        from: Place,
    ) -> Self {
        Self {
            history,
            text,
            prefixes: [own].into_iter().chain(history.prefixes()).collect(),
            looked_up: HashMap::default(),
            from,
            terms: Vec::new(),
            namings: Vec::new(),
        }
    }

    /// Finds the ids in a cell, and says whether any of them is a reference.
    pub(super) fn read_cell(&mut self, cell: &'a str) -> Result<bool> {
        if let Some(term) = self.find(cell, Reading::Id)? {
            self.note(cell, term, Standing::Reference);
            return Ok(true);
        }
        let first = self.namings.len();
        for run in cell.split(|next: char| next.is_whitespace() || "|\"<>".contains(next)) {
            self.read_run(run)?;
        }
        let found = &mut self.namings[first..];
        let terms = found.iter().map(|naming| &self.terms[naming.term].term);
        let labels = Vec::from_iter(terms.filter_map(|term| term.label(self.from, &[])));
        if cell.starts_with('=') || words::is_prose(cell, &labels) {
            found.iter_mut().for_each(|naming| naming.standing = Standing::Text);
        }
        Ok(found.iter().any(|naming| naming.standing == Standing::Reference))
    }

    /// A part of a cell with no space in it. What follows an address there belongs to the address.
    fn read_run(&mut self, run: &'a str) -> Result<()> {
        let mut is_in_address = false;
        for word in words(run) {
            let is_address = words::is_address(word);
            is_in_address &= !is_address || run[..range_in(run, word).start].ends_with('=');
            let standing = if is_in_address { Standing::Text } else { Standing::Reference };
            is_in_address |= !self.read_word(word, standing)? && is_address;
        }
        Ok(())
    }

    /// Finds the ids in a part of the text that is a comment, a string or the like.
    pub(super) fn read_text(&mut self, part: &'a str) -> Result<()> {
        words(part).try_for_each(|word| self.read_word(word, Standing::Text).map(drop))
    }

    /// Finds each id in a word, and says whether it has nothing but ids. If it has, as
    /// `images/GO_0001.png` does, they are text.
    fn read_word(&mut self, word: &'a str, standing: Standing) -> Result<bool> {
        if let Some(term) = self.find(word, Reading::Id)? {
            self.note(word, term, standing);
            return Ok(true);
        }
        let (pieces, mut found, mut is_list) = (words::pieces(word), Vec::new(), true);
        let mut rest = &pieces[..];
        'pieces: while let Some(first) = rest.first() {
            for (index, last) in rest.iter().enumerate().take(MAX_PIECES).rev() {
                let id = &word[first.start..last.end];
                // An ontology's IRI with a `#` after it is its namespace.
                let is_namespace = words::is_address(id) && word[last.end..] == *"#";
                if let Some(term) = self.find(id, Reading::Id)?.filter(|_| !is_namespace) {
                    found.push((id, term));
                    rest = &rest[index + 1..];
                    continue 'pieces;
                }
            }
            is_list &= words::is_id(&word[first.clone()]);
            rest = &rest[1..];
        }
        for (id, term) in found {
            self.note(id, term, if is_list { standing } else { Standing::Text });
        }
        Ok(is_list)
    }

    pub(super) fn note(&mut self, name: &str, term: usize, standing: Standing) {
        self.namings.push(Naming { range: range_in(self.text, name), term, standing });
    }

    /// The index of the one term with this local name or label.
    pub(super) fn by_name(&mut self, name: &'a str) -> Result<Option<usize>> {
        self.find(name, Reading::AnyName)
    }

    fn find(&mut self, name: &'a str, reading: Reading) -> Result<Option<usize>> {
        if reading == Reading::Id && !name.contains([':', '_']) {
            return Ok(None);
        }
        if let Some(&term) = self.looked_up.get(&(name, reading)) {
            return Ok(term);
        }
        let found = self.look_up(name, reading)?;
        let term = found.is_some().then_some(self.terms.len());
        self.terms.extend(found);
        self.looked_up.insert((name, reading), term);
        Ok(term)
    }

    /// A name means what it did when the file was written.
    fn look_up(&self, name: &str, reading: Reading) -> Result<Option<Resolved>> {
        let mut found = match reading {
            Reading::AnyName => self.history.described_matches(name)?,
            Reading::Id => self.by_id(name)?,
        };
        found.retain(|found| super::is_term(&found.term));
        narrow(&mut found, |found| found.term.at(self.from).is_some_and(|state| !state.gone));
        let is_spelled_out = reading == Reading::Id && name.contains(':');
        if is_spelled_out {
            narrow(&mut found, |found| found.term.iri_at(self.from) == found.iri);
            return Ok(found.into_iter().next());
        }
        let Ok([mut only]) = <[_; 1]>::try_from(found) else { return Ok(None) };
        only.iri = only.term.iri_at(self.from).to_owned();
        Ok(Some(only))
    }

    /// The terms that an id may stand for, since a prefix may have had several namespaces.
    fn by_id(&self, name: &str) -> Result<Vec<Resolved>> {
        let mut found: Vec<Resolved> = Vec::new();
        let mut iris = readings(name, &self.prefixes);
        if let Some(declared) = iri::expand(name, self.prefixes[0]) {
            iris = vec![declared];
        }
        iris.dedup();
        for iri in iris {
            let term = self.history.term(&iri)?;
            found.extend((!term.states.is_empty()).then(|| Resolved::new(&iri, term)));
        }
        // `ZOO:0001` and `ZOO_0001` are ids in whatever namespace has that local name.
        let local_name = name.replacen(':', "_", 1);
        let is_numbered = words::is_numbered(name) && !iri::split(&local_name).0.is_empty();
        if found.is_empty() && is_numbered {
            let only =
                <[_; 1]>::try_from(self.history.term_view().named(Key::Name, &local_name)?).ok();
            found.extend(only.map(|[term]| Resolved::new(term.iri_at(self.from), term.clone())));
        }
        Ok(found)
    }
}

/// A new IRI, written as a name writes the old one. None if the name is a label.
pub(super) fn respell(name: &str, old: &str, new: &str, prefixes: &[&Prefixes]) -> Option<String> {
    let Some((prefix, id)) = name.split_once(':') else {
        return (name == iri::local_name(old)).then(|| iri::local_name(new).to_owned());
    };
    if iri::is_absolute(name) {
        return Some(new.to_owned());
    }
    let namespace = old.strip_suffix(id)?;
    if let Some(new_id) = new.strip_prefix(namespace).filter(|id| !id.contains(['/', '#'])) {
        return Some(format!("{prefix}:{new_id}"));
    }
    let mut curies = prefixes.iter().map(|prefixes| iri::curie(new, prefixes));
    Some(curies.find(|curie| curie.contains(':')).map_or(new.into(), Into::into))
}
