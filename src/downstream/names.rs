//! The terms that are named in a list, in the cells of a table, or in free text.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashMap;

use super::scan::range_in;
use crate::error::Result;
use crate::graph::{Prefixes, iri};
use crate::model::lexicon::readings;
use crate::provenance::Resolved;
use crate::store::{History, Key};

/// What separates the cells of a table, or the names in one cell.
pub(super) const SEPARATORS: [char; 9] = ['\n', '\r', '\t', ',', ';', '"', '<', '>', '|'];

/// A place where a term is named.
pub(super) struct Naming {
    pub(super) range: Range<usize>,
    /// The index of the term among those that were found.
    pub(super) term: usize,
    /// Whether it is in a comment or a string, and so is not replaced.
    pub(super) is_text: bool,
}

/// How much a name may leave unsaid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    /// It is a whole cell, so it may be a local name or a label.
    AnyName,
    /// It is one word among others, so it must be an id.
    Id,
}

/// Finds the terms that a text names, and looks each name up once.
pub(super) struct Names<'a> {
    history: &'a History<'a>,
    text: &'a str,
    /// The file's own prefixes, and then those of the history.
    prefixes: Vec<&'a Prefixes>,
    looked_up: HashMap<(&'a str, Reading), Option<usize>>,
    /// The index of the version that the file was written against.
    from: usize,
    pub(super) terms: Vec<Resolved>,
    pub(super) namings: Vec<Naming>,
    /// The cells in which no term was found.
    pub(super) unknown: BTreeSet<&'a str>,
}

impl<'a> Names<'a> {
    pub(super) fn new(
        history: &'a History<'a>,
        text: &'a str,
        own: &'a Prefixes,
        from: usize,
    ) -> Self {
        Self {
            history,
            text,
            prefixes: [own].into_iter().chain(history.prefixes()).collect(),
            looked_up: HashMap::default(),
            from,
            terms: Vec::new(),
            namings: Vec::new(),
            unknown: BTreeSet::new(),
        }
    }

    /// Reads the whole text as a list or a table.
    pub(super) fn read_list(&mut self) -> Result<()> {
        for line in self.text.split(['\n', '\r']) {
            if line.starts_with(['#', '!', '`']) {
                self.read_text(line)?;
                continue;
            }
            let cells = line.split(SEPARATORS).map(|cell| cell.trim_matches(is_blank));
            for cell in cells.filter(|cell| !cell.is_empty()) {
                let before = self.namings.len();
                if !self.note(cell, Reading::AnyName, false)? {
                    // Among spaces a word is prose, but `part_of(Violin)` names a term.
                    let reading = if cell.contains(' ') { Reading::Id } else { Reading::AnyName };
                    for word in words(cell) {
                        self.note_word(word, reading, false)?;
                    }
                }
                if self.namings.len() == before {
                    self.unknown.insert(cell);
                }
            }
        }
        Ok(())
    }

    /// Finds the ids in a part of the text that is a comment, a string or the like.
    pub(super) fn read_text(&mut self, part: &'a str) -> Result<()> {
        words(part).try_for_each(|word| self.note_word(word, Reading::Id, true))
    }

    fn note_word(&mut self, word: &'a str, reading: Reading, is_text: bool) -> Result<()> {
        // An id may end an address, as in `https://example.org/term/GO:0000040`.
        let last_part = word.rsplit('/').next().filter(|last| *last != word && last.contains(':'));
        if !self.note(word, reading, is_text)?
            && let Some(last_part) = last_part
        {
            self.note(last_part, Reading::Id, is_text)?;
        }
        Ok(())
    }

    /// Says whether the name is that of a term.
    fn note(&mut self, name: &'a str, reading: Reading, is_text: bool) -> Result<bool> {
        if reading == Reading::Id && !name.contains([':', '_']) {
            return Ok(false);
        }
        let term = match self.looked_up.get(&(name, reading)) {
            Some(&term) => term,
            None => {
                let found = self.look_up(name, reading)?;
                let term = found.is_some().then_some(self.terms.len());
                self.terms.extend(found);
                *self.looked_up.entry((name, reading)).or_insert(term)
            }
        };
        let range = range_in(self.text, name);
        self.namings.extend(term.map(|term| Naming { range, term, is_text }));
        Ok(term.is_some())
    }

    fn look_up(&self, name: &str, reading: Reading) -> Result<Option<Resolved>> {
        // `taxon:1` is not the term `1` of ours, though a person who asks for it may mean that.
        let is_numbered = name.split_once(':').is_some_and(|(_, id)| id.parse::<u64>().is_ok());
        let found = if reading == Reading::AnyName && !is_numbered {
            <[_; 1]>::try_from(self.history.matches(name)?).ok().map(|[found]| found)
        } else {
            self.by_id(name)?
        };
        let Some(mut found) = found.filter(|found| super::is_term(&found.term)) else {
            return Ok(None);
        };
        // A bare name or a label means the IRI that the term had when the file was written.
        if !name.contains(':') {
            found.iri = found.term.iri_at(self.from).to_owned();
        }
        Ok(Some(found))
    }

    fn by_id(&self, name: &str) -> Result<Option<Resolved>> {
        for iri in readings(name, &self.prefixes) {
            let term = self.history.term(&iri)?;
            if !term.states.is_empty() {
                return Ok(Some(Resolved::new(&iri, term)));
            }
        }
        // `ZOO:0001` and `ZOO_0001` are ids in whatever namespace has that local name.
        let local_name = name.replacen(':', "_", 1);
        if iri::is_absolute(name) || iri::split(&local_name).0.is_empty() {
            return Ok(None);
        }
        let only = <[_; 1]>::try_from(self.history.terms_named(Key::Name, &local_name)?).ok();
        Ok(only.map(|[term]| Resolved::new(term.iri(), term.clone())))
    }
}

/// A new IRI, written as a name writes the old one. None if the name is a label.
pub(super) fn respell(name: &str, old: &str, new: &str, prefixes: &[&Prefixes]) -> Option<String> {
    let Some((prefix, id)) = name.split_once(':') else {
        let is_local_name = name.eq_ignore_ascii_case(iri::local_name(old));
        return is_local_name.then(|| iri::local_name(new).to_owned());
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

/// White space, and what DOS tools end a file with.
fn is_blank(next: char) -> bool {
    next.is_whitespace() || next.is_control()
}

/// The runs of a text that could be ids.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let ends_word = |next: char| !next.is_alphanumeric() && !":_-./#%~".contains(next);
    let words = text.split(ends_word).map(|word| word.trim_end_matches(['.', ':']));
    words.map(|word| word.trim_start_matches(['#', '-'])).filter(|word| !word.is_empty())
}
